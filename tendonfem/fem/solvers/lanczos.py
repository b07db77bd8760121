"""Block Lanczos iteration for K φ = ω² M φ, in shift-invert form: K⁻¹ M φ = θ φ with θ = 1/ω².

The blocks Q₁, Q₂, … are orthonormal in M and span a Krylov space:

    K⁻¹ M Q_j = Σ Q_i T_ij + R_j,    R_j = Q_j+1 B_j.

An eigenpair (θ, s) of the small matrix T gives the Ritz vector Q s. Its residual is R_j s_j, where
s_j is the part of s on the last block. Every block is orthogonalised against all earlier ones.
"""

from typing import Protocol

import numpy as np

from tendonfem.fem.solvers import tuning
from tendonfem.fem.solvers.cholesky import Cholesky
from tendonfem.numerics.tall import add_product, inner_products, product

_NEGLIGIBLE = 1e-9  # of the largest θ: a smaller remainder is round-off
_SPREAD_ONE_PASS_HANDLES = 1e3  # round-off grows with its square


class Mass(Protocol):
    def __matmul__(self, vectors: np.ndarray) -> np.ndarray: ...


class BlockLanczos:
    """Vectors are columns. Only modes that the columns of `start` excite are found."""

    name = "Lanczos"

    def __init__(self, factor: Cholesky, mass: Mass, free: np.ndarray, start: np.ndarray) -> None:
        self._factor, self._mass = factor, mass
        self._held = np.flatnonzero(~free)
        self._basis: list[tuple[np.ndarray, np.ndarray]] = []
        """Q_j and M Q_j."""
        self._projected = np.zeros((0, 0))
        self._negligible = 0.0
        self.size = 0
        self._set_remainder(start * free.reshape(-1, 1))

    def extend(self) -> bool:
        """Add a block, for one solve. False if the space is exhausted or at its limit."""
        block, inertia = self._orthonormal_remainder()
        if not block.shape[1] or self.size >= tuning.MOST_LANCZOS_VECTORS:
            return False
        self._basis.append((block, inertia))
        remainder = self._factor.solve(inertia.reshape(len(block) // 3, 3, -1)).reshape(block.shape)
        old, self.size = self.size, self.size + block.shape[1]
        projected = np.zeros((self.size, self.size))
        projected[:old, :old] = self._projected
        ends = np.cumsum([0] + [vectors.shape[1] for vectors, _ in self._basis]).tolist()
        # The recurrence takes off the last two blocks. From the third block on, round-off would
        # build up, and a full pass clears it.
        indices = range(len(self._basis))
        for i in [*indices[-2:], *(indices if len(indices) > 2 else ())]:
            overlap = inner_products(self._basis[i][1], remainder)
            add_product(remainder, self._basis[i][0], -overlap)
            projected[ends[i] : ends[i + 1], old:] += overlap
        self._projected, self._negligible = projected, _NEGLIGIBLE * projected.diagonal().max()
        self._set_remainder(remainder)
        return True

    def ritz_values(self) -> tuple[np.ndarray, np.ndarray]:
        """Frequencies in Hz, rising, and whether each has converged."""
        values, vectors = np.linalg.eigh(self._projected, "U")
        self._values, self._vectors = values[::-1].clip(1e-300), vectors[:, ::-1].copy()
        last = self._vectors[-len(self._gram) :]
        squared_residuals = np.einsum("ik,ik->k", last, self._gram @ last)
        converged = squared_residuals < (tuning.LANCZOS_TOLERANCE * self._values) ** 2
        return 1 / np.sqrt(self._values) / (2 * np.pi), converged

    def ritz_vectors(self, count: int) -> np.ndarray:
        """Of the first `ritz_values`, as K⁻¹ M Q s / θ. That also sets unknowns without mass."""
        parts = self._vectors[:, :count]
        shapes = product(self._remainder, parts[-len(self._gram) :] / self._values[:count])
        for block, _ in self._basis:
            add_product(shapes, block, parts[: block.shape[1]])
            parts = parts[block.shape[1] :]
        return shapes

    def _set_remainder(self, remainder: np.ndarray) -> None:
        self._remainder, self._inertia = remainder, self._mass @ remainder
        self._inertia[self._held] = 0
        self._gram = inner_products(remainder, self._inertia)

    def _orthonormal_remainder(self) -> tuple[np.ndarray, np.ndarray]:
        """Q and M Q, from the eigenvectors of Rᵀ M R. Dependent columns are dropped."""
        block, inertia, gram = self._remainder, self._inertia, self._gram
        for floor in (self._negligible**2, 0.0):
            squares, axes = np.linalg.eigh(gram)
            kept = squares > max(floor, 1e-14 * squares.max(initial=0))
            sizes = np.sqrt(squares[kept])
            scaled = axes[:, kept] / sizes
            block, inertia = product(block, scaled), product(inertia, scaled)
            if not len(sizes) or sizes[-1] < _SPREAD_ONE_PASS_HANDLES * sizes[0]:
                break
            gram = inner_products(block, inertia)
        return block, inertia
