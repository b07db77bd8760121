"""Products with a mass matrix in which deleted parts hang on others."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from tendonfem.fem.part import Part
from tendonfem.numerics.compiled import kernel
from tendonfem.numerics.threads import in_parallel, shares_of

_USUAL_BANDS = 8


class MassTerms(NamedTuple):
    """M = `nodal` ⊗ I₃ + `coupled`. Solids have only the first, which is a third of the work."""

    nodal: sparse.csr_array
    coupled: sparse.csr_array

    @classmethod
    def of(cls, parts: Sequence[Part], block_count: int) -> Self:
        nodal = [part.nodal_mass(block_count) for part in parts]
        coupled = [p.mass(block_count) for p, m in zip(parts, nodal, strict=True) if m is None]
        terms = cls(_total(nodal, block_count), _total(coupled, 3 * block_count))
        terms.coupled.eliminate_zeros()
        return terms


def _total(matrices: Sequence[sparse.csr_array | None], size: int) -> sparse.csr_array:
    given = [matrix for matrix in matrices if matrix is not None]
    return sum(given[1:], given[0]) if given else sparse.csr_array((size, size))


class CarriedMass:
    """Cᵀ M C, without forming it. C moves block b by the mean of blocks `carriers[:, b]`.

    A block that is still attached carries itself. A negative carrier stands still.
    """

    def __init__(self, whole: MassTerms, carriers: np.ndarray) -> None:
        self._terms = [
            (term.indptr.astype(np.intp), term.indices.astype(np.int32, copy=False), term.data)
            for term in whole
            if term.nnz
        ]
        self._carriers = np.ascontiguousarray(carriers)
        self._carried = np.flatnonzero((carriers != np.arange(carriers.shape[1])).any(axis=0))

    def __matmul__(self, vectors: np.ndarray) -> np.ndarray:
        """`vectors` is (unknown, vector). It is borrowed, since a copy costs half the product."""
        moved, product = np.require(vectors, float, ["C", "W"]), np.zeros(vectors.shape)
        by_block = (self._carriers.shape[1], -1)
        own = moved.reshape(by_block)[self._carried]
        _follow(self._carried, self._carriers, moved.reshape(by_block))
        for starts, columns, values in self._terms:
            x, y = (array.reshape(len(starts) - 1, -1) for array in (moved, product))
            runs = [(rows.start, rows.stop) for rows in shares_of(len(x), len(values))]
            in_parallel(partial(_add_product, starts, columns, values, x, y), runs)
        moved.reshape(by_block)[self._carried] = own
        _hand_over(self._carried, self._carriers, product.reshape(by_block))
        return product

    def of_groups(self, groups: np.ndarray, count: int) -> np.ndarray:
        """The mass matrix of `count` groups of blocks that each move as one along x.

        `groups` numbers each block's group, with −1 for none. The matrix is in LAPACK's lower
        banded form, so groups that touch should have close numbers.
        """
        carrying = np.where(self._carriers < 0, -1, groups[self._carriers])
        bands = np.zeros((_USUAL_BANDS, count))
        while True:
            reach = max(_add_pairs_of_groups(*term, carrying, bands) for term in self._terms)
            if reach < len(bands):
                return bands[: reach + 1]
            bands = np.zeros((reach + 1, count))


@kernel
def add_by_group(groups: np.ndarray, rows: np.ndarray, sums: np.ndarray) -> None:
    """Add the first columns of each block's row to the row of its group, unless that is −1."""
    for block in range(len(groups)):
        for k in range(sums.shape[1] if groups[block] >= 0 else 0):
            sums[groups[block], k] += rows[block, k]


@kernel
def _add_product(
    starts: np.ndarray, columns: np.ndarray, values: np.ndarray, x: np.ndarray, y: np.ndarray,
    rows: tuple[int, int],
) -> None:  # fmt: skip
    """That range of rows of y += M x. Four entries at a time spare most passes over y."""
    for row in range(*rows):
        i, at = np.uintp(row), starts[row]
        while at + 4 <= starts[row + 1]:
            a, b = np.uintp(columns[at]), np.uintp(columns[at + 1])
            c, d = np.uintp(columns[at + 2]), np.uintp(columns[at + 3])
            p, q, r, s = values[at], values[at + 1], values[at + 2], values[at + 3]
            for k in range(x.shape[1]):
                y[i, k] += p * x[a, k] + q * x[b, k] + r * x[c, k] + s * x[d, k]
            at += 4
        for rest in range(at, starts[row + 1]):
            a, p = np.uintp(columns[rest]), values[rest]
            for k in range(x.shape[1]):
                y[i, k] += p * x[a, k]


@kernel
def _follow(carried: np.ndarray, carriers: np.ndarray, x: np.ndarray) -> None:
    for block in carried:
        a, b = carriers[0, block], carriers[1, block]
        for k in range(x.shape[1]):
            x[block, k] = 0.5 * ((a >= 0) * x[a, k] + (b >= 0) * x[b, k])


@kernel
def _hand_over(carried: np.ndarray, carriers: np.ndarray, y: np.ndarray) -> None:
    for block in carried:
        for side in range(2):
            carrier = carriers[side, block]
            for k in range(y.shape[1] if carrier >= 0 else 0):
                y[carrier, k] += 0.5 * y[block, k]
        for k in range(y.shape[1]):
            y[block, k] = 0.0


@kernel
def _add_pairs_of_groups(
    starts: np.ndarray, columns: np.ndarray, values: np.ndarray, groups: np.ndarray,
    bands: np.ndarray,
) -> int:  # fmt: skip
    """Returns how far from the diagonal the matrix reaches. Entries past `bands` are left out."""
    stride, reach = (len(starts) - 1) // groups.shape[1], 0
    for block in range(groups.shape[1]):
        for at in range(starts[stride * block], starts[stride * block + 1]):
            other, direction = divmod(columns[at], 3) if stride == 3 else (columns[at], 0)
            for pair in range(4 if direction == 0 else 0):
                row, column = groups[pair // 2, block], groups[pair % 2, other]
                if row >= column >= 0:
                    reach = max(reach, row - column)
                    if row - column < len(bands):
                        bands[row - column, column] += 0.25 * values[at]
    return reach
