"""The symbolic half of a supernodal Cholesky factorisation: where the factor has entries.

Blocks are numbered in their order of elimination, and fixed ones are −1.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse

from tendonfem.fem.kernels.cholesky import Layout


def supernode_rows(
    firsts: np.ndarray, owner: np.ndarray, a: np.ndarray, b: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """`starts` and `rows` of a `Layout`, for a matrix with entries at the blocks (a, b).

    A supernode's rows are its pivots, their neighbours, and the fill from its children in the
    elimination tree.
    """
    early, later = np.minimum(a, b), np.maximum(a, b)
    early, later = early[early >= 0], later[early >= 0]
    count = len(firsts) - 1
    neighbours = sparse.csr_array(
        (np.ones(len(early), bool), (owner[early], later)), shape=(count, len(owner))
    )
    fill: list[list[np.ndarray]] = [[] for _ in range(count)]
    rows = [np.zeros(0, int)]
    for s in range(count):
        pivots = np.arange(firsts[s], firsts[s + 1])
        near = neighbours.indices[neighbours.indptr[s] : neighbours.indptr[s + 1]]
        rows.append(np.unique(np.concatenate([pivots, near, *fill[s]])))
        below = rows[-1][len(pivots) :]
        if len(below):
            fill[owner[below[0]]].append(below)
    return np.cumsum([len(panel) for panel in rows]), np.concatenate(rows)


def locate(layout: Layout, owner: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The offset of each block (a, b) in the panels, and the strides of its rows and columns."""
    firsts, starts, rows, offsets, _ = layout
    places = np.full((len(a), 3), -1)
    kept = np.minimum(a, b) >= 0
    a, b = a[kept], b[kept]
    column, row = np.minimum(a, b), np.maximum(a, b)
    s, size = owner[column], len(owner)
    keys = np.repeat(np.arange(len(firsts) - 1), np.diff(starts)) * size + rows
    down = np.searchsorted(keys, s * size + row) - starts[s]
    height = 3 * np.diff(starts)[s]
    offset = offsets[s] + 3 * down + 3 * (column - firsts[s]) * height
    strides = np.where(a >= b, 1, height), np.where(a >= b, height, 1)
    places[kept] = np.column_stack([offset, *strides])
    return places


def updated_supernodes(layout: Layout, owner: np.ndarray) -> list[np.ndarray]:
    """For each supernode, the later ones that it updates, its parent first."""
    owners = owner[layout.rows]
    is_new = np.append(True, owners[1:] != owners[:-1])[: len(owners)]
    is_new[layout.starts[:-1]] = False
    ends = np.append(0, np.cumsum(is_new))[layout.starts].tolist()
    targets = owners[is_new]
    return [targets[first:last] for first, last in pairwise(ends)]
