"""Block Davidson iteration: correct nearly right modes of K φ = λ M φ, without factorising K.

The Ritz pairs (λ, x) of a basis V solve Vᵀ K V s = λ Vᵀ M V s with x = V s. Each that has not
converged adds the correction

    w = P⁻¹ (K x − λ M x)

to the basis, where P is a partly old factor of K. Only K and M decide the answer.
"""

from collections.abc import Sequence

import numpy as np

from tendonfem.fem.solvers import tuning
from tendonfem.fem.solvers.block_matrix import BlockMatrix
from tendonfem.fem.solvers.cholesky import Cholesky
from tendonfem.fem.solvers.lanczos import Mass
from tendonfem.numerics.lanes import LANES
from tendonfem.numerics.tall import add_product, inner_products, product

_DEPENDENT = 1e-7  # energy of a combination of basis vectors that each have an energy of 1


class BlockDavidson:
    """It follows as many modes as `start` has columns, and is used as `BlockLanczos` is."""

    name = "Davidson"

    def __init__(
        self,
        stiffness: Sequence[BlockMatrix],
        factor: Cholesky,
        mass: Mass,
        free: np.ndarray,
        start: np.ndarray,
    ) -> None:
        self._stiffness, self._factor, self._mass = stiffness, factor, mass
        self._held = np.flatnonzero(~free)
        self._basis: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        """Each block of V, with K V and M V."""
        self._projected = np.zeros((2, 0, 0))
        self.size = start.shape[1]
        self._errors = np.full(self.size, np.inf)
        self._is_sound = self._add(start * free.reshape(-1, 1))

    def extend(self) -> bool:
        """Correct the modes once. False if that is of no more use."""
        count = np.count_nonzero(self._errors >= tuning.DAVIDSON_TOLERANCE)
        if not self._is_sound or not count or len(self._basis) > tuning.MOST_MODE_CORRECTIONS:
            return False
        # Unused vector lanes cost nothing, so they take the modes with the next largest errors.
        active = np.argsort(-self._errors)[: -(-count // LANES) * LANES]
        before, parts = self._vectors, self._vectors[:, active]
        residuals = self._combination(1, parts)
        self._combination(2, -parts * self._values[active], residuals)
        residuals[self._held] = 0
        corrections = self._factor.solve(residuals.reshape(-1, 3, len(active)))
        corrections = corrections.reshape(residuals.shape)
        self._errors[active] = np.einsum("ik,ik->k", residuals, corrections)
        self._is_sound = self._add(corrections)
        if self._is_sound:
            # Modes may mix or change places. What is new in one also shows its error, which the
            # residual understates where P is too stiff.
            inherited = (before.T @ self._projected[0, : len(before)] @ self._vectors) ** 2
            self._errors = np.maximum(self._errors @ inherited, 1 - inherited.sum(axis=0))
        return self._is_sound

    def ritz_values(self) -> tuple[np.ndarray, np.ndarray]:
        """Frequencies in Hz, rising, and whether each has converged."""
        return np.sqrt(self._values) / (2 * np.pi), self._errors < tuning.DAVIDSON_TOLERANCE

    def ritz_vectors(self, count: int) -> np.ndarray:
        return self._combination(0, self._vectors[:, :count] * np.sqrt(self._values[:count]))

    def _combination(
        self, which: int, parts: np.ndarray, total: np.ndarray | None = None
    ) -> np.ndarray:
        """V s, K V s or M V s, added to `total`."""
        for blocks in self._basis:
            block, width = blocks[which], blocks[which].shape[1]
            if total is None:
                total = product(block, parts[:width])
            else:
                add_product(total, block, parts[:width])
            parts = parts[width:]
        assert total is not None
        return total

    def _add(self, block: np.ndarray) -> bool:
        """False if the basis shows K not to be positive definite, or holds too few modes."""
        forces = np.zeros(block.shape)
        for matrix in self._stiffness:
            matrix.add_products(block, forces)
        self._basis.append((block, forces, self._mass @ block))
        old = self._projected.shape[1]
        self._projected = np.pad(self._projected, [(0, 0), *[(0, block.shape[1])] * 2])
        for projected, images in zip(self._projected, self._basis[-1][1:], strict=True):
            projected[:, old:] = np.vstack([inner_products(v, images) for v, _, _ in self._basis])
            projected[old:, :old] = projected[:old, old:].T
        stiffness, mass = self._projected
        if not (stiffness.diagonal() > 0).all():
            return False
        scale = stiffness.diagonal()[:, None] ** -0.5
        energies, axes = np.linalg.eigh(scale * stiffness * scale.T)
        kept = energies > _DEPENDENT
        orthonormal = scale * axes[:, kept] / np.sqrt(energies[kept])
        inverses, vectors = np.linalg.eigh(orthonormal.T @ mass @ orthonormal)
        if energies[0] < -_DEPENDENT or np.count_nonzero(inverses > 0) < self.size:
            return False
        self._values = 1 / inverses[::-1][: self.size]
        self._vectors = orthonormal @ vectors[:, ::-1][:, : self.size]
        """With xᵀ K x = 1."""
        return True
