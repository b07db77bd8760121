"""What every family of elements offers to a structure.

Unknowns come in blocks of three: a node's translation, or a beam node's rotation vector.
"""

from abc import ABC, abstractmethod
from enum import Enum
from typing import NamedTuple

import numpy as np
from scipy import sparse

_ON_THE_YIELD_SURFACE = 1e-7


class Tangent(Enum):
    NONE = "forces only"
    NEWTON = "the derivative of the forces"
    UNLOADING = "for vibration: geometric stiffness always, and yielded steel responds elastically"
    LOADING = "for vibration: geometric stiffness always, and yielded steel goes on yielding"

    @property
    def margin(self) -> float:
        return _ON_THE_YIELD_SURFACE * (-1 if self is Tangent.LOADING else 1)

    def is_geometric(self, large: bool) -> bool:
        return large or self in (Tangent.UNLOADING, Tangent.LOADING)


class Target(NamedTuple):
    """Where a part adds its forces and stiffness. See `BlockMatrix` for `values` and `slots`."""

    force: np.ndarray
    values: np.ndarray
    slots: np.ndarray


class Part(ABC):
    state_names: tuple[str, ...] = ("scale",)
    """The arrays that a snapshot must hold."""
    has_friction = False
    """Its stiffness jumps between sticking and sliding, which needs a closer line search."""
    keeps_stiffness = False
    """Newton's method may reuse this steady part's stiffness while `stiffness_drift` is small.

    That suits a stout elastic part. A slender one is too sensitive to its stress and rotation.
    """

    def __init__(self, blocks: np.ndarray, large: bool, steady: bool = False) -> None:
        self.blocks = np.ascontiguousarray(blocks, np.int64)
        self.large = large
        self.steady = steady
        """Its stiffness changes little, so an old factorisation of it stays useful."""
        self.scale = np.ones(len(blocks))
        """The share of each element that exists: 0 before birth and after deletion."""

    @abstractmethod
    def assemble(self, motion: np.ndarray, tangent: Tangent, target: Target) -> None:
        """Add internal forces and stiffness at `motion`, starting from the committed state."""

    def commit(self) -> None:  # noqa: B027
        """Accept the state of the last `assemble`."""

    def stiffness_drift(self, step: np.ndarray) -> float:
        """The share by which a further displacement changes an elastic part's stiffness."""
        return np.inf

    def mass(self, block_count: int) -> sparse.csr_array:
        nodal = self.nodal_mass(block_count)
        if nodal is None:
            return sparse.csr_array((3 * block_count, 3 * block_count))
        return sparse.kron(nodal, sparse.eye_array(3), "csr")

    def nodal_mass(self, block_count: int) -> sparse.csr_array | None:
        """Between blocks, if the three directions have the same mass and do not couple."""
        return None


def summed(matrices: np.ndarray, indices: np.ndarray, size: int) -> sparse.csr_array:
    """Element matrices added into one sparse matrix."""
    rows = np.broadcast_to(indices[:, :, None], matrices.shape).ravel()
    columns = np.broadcast_to(indices[:, None, :], matrices.shape).ravel()
    return sparse.csr_array((matrices.ravel(), (rows, columns)), shape=(size, size))


def one_in_each_row(columns: np.ndarray, width: int) -> sparse.csr_array:
    """A matrix with a 1 in each row's given column. A negative column leaves its row empty."""
    kept = columns >= 0
    starts = np.append(0, np.cumsum(kept))
    return sparse.csr_array((np.ones(starts[-1]), columns[kept], starts), (len(columns), width))
