"""Solve K Δu = r by preconditioned conjugate gradients, on a partly old Cholesky factor of K.

The changing group is factorised whenever its diagonal has changed. The interface and the steady
group are each renewed once the extra iterations that their age has caused have cost as much as
renewing them. `PlainSolver` does none of this, and factorises K whole for every solve.
"""

from contextlib import suppress

import numpy as np

from tendonfem.fem.solvers import tuning
from tendonfem.fem.solvers.block_matrix import BlockMatrix, add_multiple, inner
from tendonfem.fem.solvers.cholesky import Cholesky
from tendonfem.fem.solvers.secants import Secants


class NotPositiveDefinite(Exception):
    """The tangent has a direction of no stiffness, or of negative stiffness."""


class TangentSolver:
    """K is the sum of the two matrices, as they are at each call."""

    def __init__(self, steady: BlockMatrix, changing: BlockMatrix, ranks: np.ndarray) -> None:
        self._matrices = (steady, changing)
        self.factor = Cholesky(steady, changing, ranks)
        self.secants = Secants()
        """What has been learnt of K since the last `solve` began."""
        self.method = ""
        """How the last `solve` went about it, for the log."""
        self._iterations_with_new_interface = 0
        self.forget()

    def forget(self) -> None:
        """The steady matrix has changed too much for its factor to serve."""
        self._wasted_on_steady = self._wasted_on_interface = np.inf
        self._factorised: tuple[np.ndarray, np.ndarray] | None = None
        """The free unknowns and the changing matrix's diagonal, as `solve` last factorised it."""

    def factorise(self, free: np.ndarray) -> Cholesky:
        """An exact factorisation of K. It holds until the next `solve`."""
        self._renew_steady(free)
        if not self.factor.factorise_changing(free):
            raise NotPositiveDefinite
        self._wasted_on_interface = 0
        return self.factor

    def preconditioner(self, free: np.ndarray) -> Cholesky | None:
        """K's factor with the old steady group, if that still serves and is costly to renew."""
        factor = self.factor
        if factor.steady_cost < tuning.LEAST_STEADY_COST_TO_KEEP or self._steady_is_due(free):
            return None
        self._factorised, self._wasted_on_interface = None, np.inf
        if not factor.factorise_changing(free):
            return None
        self._wasted_on_interface = 0
        factor.round_to_single()
        return factor

    def solve(
        self, load: np.ndarray, free: np.ndarray, tolerance: float = tuning.TIGHTEST_SOLVE
    ) -> tuple[np.ndarray, bool]:
        """Δu, and whether K was used unmodified. `tolerance` is the relative error allowed.

        Far from equilibrium, a wrong hydrostatic stress in yielded steel can make K indefinite
        through its geometric stiffness. K's diagonal is then raised (Levenberg-Marquardt).
        """
        factor = self.factor
        self.secants.clear()
        if is_exact := self._steady_is_due(free):
            self._renew_steady(free)
        wasted = self._wasted_on_interface * tuning.SPEED_OF_FACTORISING
        keep = wasted < factor.interface_cost - tuning.LEAST_INTERFACE_COST_TO_KEEP
        stiffenings = iter(tuning.STIFFENINGS)
        stiffening = 0.0
        keep_all = keep and not self._has_changed(free)
        while not (keep_all or factor.factorise_changing(free, keep)):
            stiffening, keep = next(stiffenings, 0.0), False
            if not stiffening:
                self.forget()
                raise NotPositiveDefinite
            self._matrices[1].stiffen_diagonal(stiffening)
        factor.round_to_single()
        if not keep_all:
            self._factorised = free, self._matrices[1].diagonal()
        tolerance = min(max(tolerance, tuning.TIGHTEST_SOLVE), tuning.LOOSEST_SOLVE)
        solution, iterations = (
            (factor.solve(load), 0) if is_exact else self._iterate(load, free, tolerance)
        )
        if solution is None:
            self._wasted_on_interface = np.inf
            if not keep:
                self.forget()
            solution, unmodified = self.solve(load, free)
            return solution, unmodified and not stiffening
        if not keep:
            self._iterations_with_new_interface, self._wasted_on_interface = iterations, 0
        baseline = min(iterations, max(self._iterations_with_new_interface, 1))
        self._wasted_on_interface += iterations - baseline
        self._wasted_on_steady += max(baseline - 1, 0)
        self.method = f"{iterations} conjugate gradients" if iterations else "new factor"
        return solution, not stiffening

    def estimate(self, load: np.ndarray) -> np.ndarray:
        """An approximate Δu, from the factor as the last `solve` left it and the `secants`."""
        return self.secants.solve(self.factor.solve, load)

    def _steady_is_due(self, free: np.ndarray) -> bool:
        wasted = self._wasted_on_steady * tuning.SPEED_OF_FACTORISING
        return wasted >= self.factor.steady_cost or not self.factor.suits(free)

    def _has_changed(self, free: np.ndarray) -> bool:
        if self._factorised is None or free is not self._factorised[0]:
            return True
        before = self._factorised[1]
        return bool(
            (abs(self._matrices[1].diagonal() - before) > tuning.NEGLIGIBLE_CHANGE * before).any()
        )

    def _renew_steady(self, free: np.ndarray) -> None:
        self.forget()
        if not self.factor.factorise_steady(free):
            raise NotPositiveDefinite
        self._wasted_on_steady = self._iterations_with_new_interface = 0

    def _iterate(
        self, load: np.ndarray, free: np.ndarray, tolerance: float
    ) -> tuple[np.ndarray | None, int]:
        """Conjugate gradients. No solution if K proves indefinite, or convergence is slow."""
        solution, residual = np.zeros_like(load), load.copy()
        direction = self.factor.solve(residual)
        energy = first_energy = inner(residual, direction)
        for iteration in range(1, tuning.MOST_GRADIENT_ITERATIONS + 1):
            product = np.zeros_like(load)
            for matrix in self._matrices:
                matrix.add_product(direction, product)
            product *= free
            curvature = inner(direction, product)
            if not curvature > 0:
                break
            self.secants.add(direction, product)
            add_multiple(solution, energy / curvature, direction)
            add_multiple(residual, -energy / curvature, product)
            preconditioned = self.factor.solve(residual)
            previous, energy = energy, inner(residual, preconditioned)
            direction = preconditioned + energy / previous * direction
            if energy <= tolerance**2 * first_energy:
                return solution + preconditioned, iteration
        return None, iteration


class PlainSolver(TangentSolver):
    """Solves on a new double-precision factor of the whole of K, and keeps nothing."""

    def preconditioner(self, free: np.ndarray) -> None:
        return None

    def solve(
        self, load: np.ndarray, free: np.ndarray, tolerance: float = 0.0
    ) -> tuple[np.ndarray, bool]:
        self.method = "new factor"
        for stiffening in (0.0, *tuning.STIFFENINGS):
            self._matrices[1].stiffen_diagonal(stiffening)
            with suppress(NotPositiveDefinite):
                return self.factorise(free).solve(load), not stiffening
        raise NotPositiveDefinite
