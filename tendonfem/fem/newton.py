"""Static equilibrium by the incremental Newton-Raphson method, with line search and cutback.

Within an increment the residual r(u) = f_external − f_internal(u) is driven to zero by

    K(u) Δu = r(u),    u ← u + α Δu,

where K is the consistent tangent and the line search gives α. An increment has converged when r
is small beside the forces, and the next Δu is small beside the increment's displacement. One that
does not converge is tried again at a third of its size.

Where K is costly, each Newton step is followed by quasi-Newton corrections for as long as they
converge well. They need only forces, and the factor of K that is at hand. A plain structure
gets none. Each iteration is logged at the level INFO, and the constants are in `solvers.tuning`.
"""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tendonfem.fem.history import Iteration, NoEquilibrium, Setback
from tendonfem.fem.part import Tangent
from tendonfem.fem.solvers import tuning
from tendonfem.fem.solvers.block_matrix import inner
from tendonfem.fem.solvers.line_search import backtrack, regula_falsi
from tendonfem.fem.solvers.linear import NotPositiveDefinite
from tendonfem.fem.solvers.tuning import FORCE_TOLERANCE, MOTION_TOLERANCE
from tendonfem.fem.structure import Structure

_log = logging.getLogger(__name__)


_Step = tuple[float, np.ndarray, np.ndarray, np.ndarray]
"""α, α Δu, and the displacements and internal forces after it."""


@dataclass
class Convergence:
    increments: int = 0
    iterations: int = 0
    cutbacks: int = 0
    residual: float = 0.0
    """The last out-of-balance force, as a share of the loads and reactions."""
    completed: float = 0.0
    """The load factor reached: 1 unless `enough` stopped the ramp."""


def equilibrate(
    structure: Structure,
    load: np.ndarray | None = None,
    supports: np.ndarray | None = None,
    increments: int = 1,
    enough: Callable[[], bool] | None = None,
    grow: bool = True,
) -> Convergence:
    """Ramp to the nodal forces `load` and to the displacements `supports` of fixed unknowns.

    The force of removed elements, `structure.lingering`, is ramped to zero at the same time.
    `enough` is asked after each increment, and may end the ramp early in equilibrium. With `grow`,
    an easy increment is followed by a larger one. On failure it raises `NoEquilibrium`, a
    `ConvergenceError`, and the structure stays at its last converged increment.
    """
    first_load, lingering = structure.load, structure.lingering
    added_load = 0 * first_load if load is None else load - first_load
    shift = 0 * first_load if supports is None else (supports - structure.motion) * structure.fixed
    record, history = Convergence(), list[Iteration]()
    size, rate = 1 / increments, shift  # the predictor is size × rate

    def note(iteration: int, residual: float, step: float, alpha: float, method: str) -> None:
        attempt = record.increments + record.cutbacks + 1
        history.append(Iteration(attempt, factor, iteration, residual, step, alpha, method))
        _log.info("%s", history[-1])

    while record.completed < 1:
        factor = record.completed + size
        factor = 1.0 if factor > 1 - size / 4 else factor
        size = factor - record.completed
        now_load, now_lingering = first_load + factor * added_load, (1 - factor) * lingering
        increment = _Increment(structure, now_load - now_lingering, size * rate, record, note)
        if setback := increment.solve():
            _log.info("  The increment is cut back, because %s.", setback)
            record.cutbacks += 1
            size, rate = size / tuning.CUTBACK, shift
            if size < tuning.SMALLEST_INCREMENT:
                structure.evaluate(structure.motion)
                raise NoEquilibrium.beyond(record.completed, setback, increment.imbalance, history)
            continue
        structure.load, structure.lingering = now_load, now_lingering
        record.completed, rate = factor, increment.displacement / size
        record.increments += 1
        if enough is not None and enough():
            break
        if grow and increment.effort <= tuning.EASY_ITERATIONS:
            size *= tuning.GROWTH
    return record


def _norm(vector: np.ndarray) -> float:
    return math.sqrt(inner(vector, vector))


class _Increment:
    def __init__(
        self,
        structure: Structure,
        load: np.ndarray,
        predictor: np.ndarray,
        record: Convergence,
        note: Callable[[int, float, float, float, str], None],
    ) -> None:
        self._structure, self._load, self._record = structure, load, record
        self._note, self._steps_taken = note, 0
        self.displacement = predictor
        self.imbalance = np.zeros_like(load)
        """The last residual that was finite."""
        self.effort = 0.0
        """In Newton iterations."""
        self._motion = structure.moved(structure.motion, predictor)
        self._least_force = max(
            _norm(load), tuning.LEAST_FORCE_SHARE * _norm(structure.internal), 1e-300
        )
        is_large = structure.solver.factor.entries >= tuning.LEAST_ENTRIES_OF_A_COSTLY_FACTOR
        self._may_correct = not (structure.plain or structure.has_friction)
        self._spares_tangent = is_large and self._may_correct

    def solve(self) -> Setback | None:
        """Find and commit equilibrium, or say what prevented it."""
        structure, record = self._structure, self._record
        self._accept(structure.internal)
        is_at_rest = self._error < tuning.ROUND_OFF and not self.displacement.any()
        # The last increment's factor and secants suit this one, which goes on in the same way.
        goes_on = self._spares_tangent and record.iterations > 0 and not record.cutbacks
        # Steel that was yielding is expected to go on. Small displacements have no geometric
        # stiffness.
        first = Tangent.LOADING if structure.large else Tangent.NEWTON
        self._accept(self._evaluate(self._motion, Tangent.NONE if is_at_rest or goes_on else first))
        self._note(0, self._error, _norm(self.displacement), 1.0, "predictor")
        converged = self._error < tuning.ROUND_OFF or (goes_on and self._correct(math.inf))
        most = (
            tuning.MOST_ITERATIONS_WITH_FRICTION
            if structure.has_friction
            else tuning.MOST_ITERATIONS
        )
        for _ in range(most):
            if converged or not math.isfinite(self._error):
                break
            if not self._has_tangent:
                self._evaluate(self._motion, Tangent.NEWTON)
            try:
                converged = self._iterate()
            except NotPositiveDefinite:
                return Setback.UNSTABLE
        if not converged:
            return Setback.SLOW if math.isfinite(self._error) else Setback.DIVERGED
        structure.commit(self._motion, self._internal)
        record.residual = self._error
        return None

    def _iterate(self) -> bool:
        """One Newton step with its corrections. True if they end in equilibrium."""
        structure, before = self._structure, self._error
        self._record.iterations += 1
        self.effort += 1
        wanted = 0.1 * FORCE_TOLERANCE / before  # solving more closely would be wasted
        wanted = max(wanted, tuning.TOLERANCE_BEFORE_CORRECTIONS * self._spares_tangent)
        direction, true_tangent = structure.solver.solve(self._residual, structure.free, wanted)
        slope = inner(direction, self._residual)
        tangent = Tangent.NONE if self._spares_tangent else Tangent.NEWTON
        method = f"Newton, {structure.solver.method}{'' if true_tangent else ', stiffened'}"
        step = self._go(direction, slope, tangent, method)
        if self._error < tuning.ROUND_OFF or not (true_tangent and math.isfinite(self._error)):
            return self._error < tuning.ROUND_OFF
        # A straight step strains a part that it turns. Where that raises the residual by much, it
        # can also make steel yield falsely, and the old tangent is better than a new one.
        has_risen = self._error > tuning.FALSE_RISE * before and self._may_correct
        if self._spares_tangent or has_risen:
            return self._correct(slope)
        if structure.plain:
            return self._error < FORCE_TOLERANCE and self._is_small(step)
        # The last Newton step bounds the next; or else that is found on the old factor.
        return self._error < FORCE_TOLERANCE and (
            self._is_small(step) or self._is_small(structure.solver.estimate(self._residual))
        )

    def _correct(self, slope: float) -> bool:
        for made in range(tuning.MOST_CORRECTIONS):
            direction = self._structure.solver.estimate(self._residual)
            if self._error < FORCE_TOLERANCE and self._is_small(direction):
                return True
            last, slope = slope, inner(direction, self._residual)
            if not slope > 0 or (
                made >= tuning.FEWEST_CORRECTIONS and slope > tuning.SLOWEST_FALL * last
            ):
                break
            self.effort += 1 / tuning.CORRECTIONS_AN_ITERATION
            self._go(direction, slope, Tangent.NONE, "quasi-Newton correction")
        return self._error < tuning.ROUND_OFF

    def _is_small(self, step: np.ndarray) -> bool:
        size = MOTION_TOLERANCE * _norm(self.displacement) + tuning.ROUND_OFF * _norm(self._motion)
        return _norm(step) <= size

    def _go(self, direction: np.ndarray, slope: float, tangent: Tangent, method: str) -> np.ndarray:
        """As far as the line search says, where `slope` is Δu · r. Returns the step."""
        structure, before = self._structure, self._residual

        def try_step(alpha: float) -> tuple[float, _Step]:
            step = alpha * direction
            motion = structure.moved(self._motion, step)
            internal = self._evaluate(motion, tangent)
            return inner(direction, self._load - internal), (alpha, step, motion, internal)

        search = regula_falsi if structure.has_friction else backtrack
        alpha, step, self._motion, internal = search(try_step, slope)
        self.displacement = self.displacement + step
        self._accept(internal)
        structure.solver.secants.add(step, before - self._residual)
        self._steps_taken += 1
        self._note(self._steps_taken, self._error, _norm(direction), alpha, method)
        return step

    def _evaluate(self, motion: np.ndarray, tangent: Tangent) -> np.ndarray:
        # A hard increment gets the exact tangent.
        approximate = self.effort <= tuning.EASY_ITERATIONS and not self._record.cutbacks
        self._has_tangent = tangent is not Tangent.NONE
        return self._structure.evaluate(motion, tangent, approximate)

    def _accept(self, internal: np.ndarray) -> None:
        self._internal, self._residual = internal, (self._load - internal) * self._structure.free
        self._error = _norm(self._residual) / max(_norm(internal), self._least_force)
        if math.isfinite(self._error):
            self.imbalance = self._residual
