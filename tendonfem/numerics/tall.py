"""Products of tall matrices, whose columns are vectors of all the unknowns, shared by rows."""

import numpy as np

from tendonfem.numerics.blas import gemm
from tendonfem.numerics.compiled import kernel
from tendonfem.numerics.threads import in_parallel, shares_of


def inner_products(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """aᵀ b"""
    first, *others = in_parallel(lambda rows: a[rows].T @ b[rows], _rows_of_threads(a))
    return sum(others, first)


def product(tall: np.ndarray, small: np.ndarray) -> np.ndarray:
    total = np.empty((len(tall), small.shape[1]))
    in_parallel(lambda rows: np.matmul(tall[rows], small, total[rows]), _rows_of_threads(tall))
    return total


def add_product(total: np.ndarray, tall: np.ndarray, small: np.ndarray) -> None:
    """`total` must be in C order, which BLAS reads as its transpose."""
    width, depth = total.shape[1], tall.shape[1]

    def add(rows: slice) -> None:
        _add_product(total[rows].ravel(), tall[rows].ravel(), small.ravel(), width, depth)

    if width and depth:
        in_parallel(add, _rows_of_threads(tall))


def _rows_of_threads(tall: np.ndarray) -> list[slice]:
    return shares_of(len(tall), tall.size)


@kernel
def _add_product(
    total: np.ndarray, tall: np.ndarray, small: np.ndarray, width: int, depth: int
) -> None:
    at = np.intp(0)
    gemm(
        False, width, len(total) // width, depth, 1.0, (small, at, width), (tall, at, depth), 1.0,
        (total, at, width),
    )  # fmt: skip
