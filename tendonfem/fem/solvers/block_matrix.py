"""A symmetric sparse matrix of 3×3 blocks. Its pattern is built once and refilled."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import sparse

from tendonfem.numerics.compiled import inlined, kernel
from tendonfem.numerics.lanes import LANES, less_product, load, repeated, store
from tendonfem.numerics.tensors import ZERO, Matrix, combine, matrix_at, transpose
from tendonfem.numerics.threads import in_parallel, shares_of


class BlockMatrix:
    """Holds the blocks on and above the diagonal."""

    def __init__(self, connectivities: Sequence[np.ndarray], block_count: int) -> None:
        uppers = [blocks[:, :, None] <= blocks[:, None, :] for blocks in connectivities]
        keys = [
            (blocks[:, :, None] * block_count + blocks[:, None, :])[upper]
            for blocks, upper in zip(connectivities, uppers, strict=True)
        ]
        pattern, places = np.unique(np.concatenate([np.zeros(0, int), *keys]), return_inverse=True)
        self.rows, self.columns = np.divmod(pattern, block_count)
        self.values = np.zeros((len(pattern), 3, 3))
        self._diagonal_slots = np.flatnonzero(self.rows == self.columns)
        self.shares = shares_of(len(pattern), self.values.size)
        """The slots that each thread takes."""
        self.slots: list[np.ndarray] = []
        """For each family, where block (element, row, column) goes in `values`; -1 if nowhere."""
        for upper, key in zip(uppers, keys, strict=True):
            self.slots.append(np.full(upper.shape, -1, np.int32))
            self.slots[-1][upper], places = places[: len(key)], places[len(key) :]

    def reset(self, values: np.ndarray | None = None) -> None:
        """To these values, or to zero."""

        def write(slots: slice) -> None:
            if values is None:
                self.values[slots].view(np.uint8).fill(0)  # thrice as quick as with floats
            else:
                self.values[slots] = values[slots]

        in_parallel(write, self.shares)

    def add(self, matrix: sparse.csr_array) -> None:
        """Add a symmetric matrix of single unknowns, whose entries lie within the pattern."""
        entries, size = matrix.tocoo(), matrix.shape[0]
        (rows, i), (columns, k) = (np.divmod(at.astype(int), 3) for at in entries.coords)
        kept = (rows <= columns) & (entries.data != 0)
        slots = np.searchsorted(self.rows * size + self.columns, (rows * size + columns)[kept])
        np.add.at(self.values, (slots, i[kept], k[kept]), entries.data[kept])

    def diagonal(self) -> np.ndarray:
        """(block, 3), for the blocks that the matrix touches."""
        return self.values.reshape(-1, 9)[self._diagonal_slots, ::4]

    def stiffen_diagonal(self, share: float) -> None:
        self.values[self._diagonal_slots] *= 1 + share * np.eye(3)

    def add_product(self, vector: np.ndarray, product: np.ndarray) -> None:
        def multiply(slots: slice) -> np.ndarray:
            part = np.zeros_like(product) if slots.start else product
            _add_product(self.rows[slots], self.columns[slots], self.values[slots], vector, part)
            return part

        for part in in_parallel(multiply, self.shares)[1:]:
            product += part

    def add_products(self, vectors: np.ndarray, products: np.ndarray) -> None:
        """Likewise for many at once, as (unknown, vector)."""
        x, y = (array.reshape(len(array) // 3, 3, -1) for array in (vectors, products))
        cuts = [0, *(int(self.rows[slots.start]) for slots in self.shares[1:]), len(x)]
        entries = self.rows, self.columns, self.values
        in_parallel(lambda own: _add_products(*own, *entries, x, y), list(pairwise(cuts)))


def banded_ranks(matrices: Sequence[BlockMatrix], block_count: int) -> np.ndarray:
    """An order of elimination for any mesh: reverse Cuthill-McKee, eight blocks at a time."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee  # slow to load, and tendons do without

    rows, columns = np.hstack([(matrix.rows, matrix.columns) for matrix in matrices])
    graph = sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), (block_count, block_count))
    return np.argsort(reverse_cuthill_mckee(graph)) // 8


@kernel
def inner(a: np.ndarray, b: np.ndarray) -> float:
    """Of two (block, 3) arrays, at a fraction of the overhead of numpy's."""
    first, second, total = a.ravel(), b.ravel(), 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@kernel
def add_multiple(total: np.ndarray, factor: float, other: np.ndarray) -> None:
    """`total` must be in C order."""
    first, second = total.reshape(-1), other.ravel()
    for i in range(len(first)):
        first[i] += factor * second[i]


@kernel
def _add_product(
    rows: np.ndarray, columns: np.ndarray, values: np.ndarray, x: np.ndarray, y: np.ndarray
) -> None:
    flat = values.reshape(-1, 9)
    for slot in range(len(rows)):
        row, column = np.uintp(rows[slot]), np.uintp(columns[slot])
        a, b, c = x[column, 0], x[column, 1], x[column, 2]
        for i in range(3):
            y[row, i] += (
                flat[slot, 3 * i] * a + flat[slot, 3 * i + 1] * b + flat[slot, 3 * i + 2] * c
            )
        if row != column:
            a, b, c = x[row, 0], x[row, 1], x[row, 2]
            for i in range(3):
                y[column, i] += flat[slot, i] * a + flat[slot, 3 + i] * b + flat[slot, 6 + i] * c


@kernel
def _add_products(
    first: int, last: int, rows: np.ndarray, columns: np.ndarray, values: np.ndarray,
    x: np.ndarray, y: np.ndarray,
) -> None:  # fmt: skip
    """Into blocks `first` to `last` of y only, so that threads need no locks."""
    flat, width = values.reshape(1, -1, 9), x.shape[2]
    source, target = x.reshape(-1), y.reshape(-1)
    for slot in range(len(rows)):
        row, column = rows[slot], columns[slot]
        if row >= last or column < first:
            continue
        block = combine(-1.0, matrix_at(flat, 0, slot), 0.0, ZERO)
        if row >= first:
            _take_product(block, source, 3 * width * column, target, 3 * width * row, width)
        if row != column and column < last:
            block = transpose(block)
            _take_product(block, source, 3 * width * row, target, 3 * width * column, width)


@inlined
def _take_product(m: Matrix, x: np.ndarray, at: int, y: np.ndarray, to: int, width: int) -> None:
    """y ← y − m x, for three rows of each."""
    whole = width - width % LANES
    for k in range(0, whole, LANES):
        a, b, c = load(x, at + k), load(x, at + width + k), load(x, at + 2 * width + k)
        for i, (p, q, r) in enumerate((m[:3], m[3:6], m[6:])):
            rest = less_product(load(y, to + i * width + k), repeated(p), a)
            rest = less_product(less_product(rest, repeated(q), b), repeated(r), c)
            store(y, to + i * width + k, rest)
    for k in range(whole, width):
        a, b, c = x[at + k], x[at + width + k], x[at + 2 * width + k]
        for i, (p, q, r) in enumerate((m[:3], m[3:6], m[6:])):
            y[to + i * width + k] -= p * a + q * b + r * c


@kernel
def add_elements(
    blocks: np.ndarray,
    forces: np.ndarray,
    stiffnesses: np.ndarray,
    with_stiffness: bool,
    force: np.ndarray,
    values: np.ndarray,
    slots: np.ndarray,
) -> None:
    """Add dense element vectors and matrices."""
    for e in range(len(blocks)):
        for m in range(blocks.shape[1]):
            for i in range(3):
                force[blocks[e, m], i] += forces[e, 3 * m + i]
            for n in range(blocks.shape[1] if with_stiffness else 0):
                slot = slots[e, m, n]
                if slot >= 0:
                    for i in range(3):
                        for k in range(3):
                            values[slot, i, k] += stiffnesses[e, 3 * m + i, 3 * n + k]
