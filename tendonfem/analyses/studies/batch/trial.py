"""One case with one break order: the unit of work."""

import hashlib
import json
import threading
import traceback
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tendonfem.case.tendon import Case
from tendonfem.numerics.threads import serial_blas, use_one_thread
from tendonfem.results.reserve import Reserve
from tendonfem.runtime.errors import ConvergenceError, MissingLibraryError

if TYPE_CHECKING:
    from tendonfem.analyses.tendon.state_tree import StateTree

# The layers that no analysis may import. A change in any other may change an outcome.
_ABOVE_THE_SOLVER = ("tools", "cli", "api", "post")

Outcome = Reserve | str
"""Text says why there is no result."""


class BadInput(str):
    """An outcome whose cause is the case, and not the solver or the machine."""


def solver_files() -> list[Path]:
    """The source that an outcome, or the way in which it is stored, may depend on."""
    root = Path(__file__).parents[3]
    files = sorted(root.rglob("*.py"), key=Path.as_posix)
    return [path for path in files if path.relative_to(root).parts[0] not in _ABOVE_THE_SOLVER]


@cache
def solver_digest() -> str:
    """Tells two states of the solver's source apart, even under one version number."""
    return _digest([path.read_text("utf-8") for path in solver_files()])


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Trial:
    case: Case
    order: tuple[int, ...]
    margin_at_most: float | None = None
    """If given, the trial also looks for the worst breaks, and for a margin below this one."""
    placings: tuple[Case, ...] = ()
    """The cases of the same family whose margins it looks for."""

    @cached_property
    def key(self) -> str:
        """Equal only for trials that must give the same result."""
        search = self.margin_at_most is not None and (
            self.margin_at_most,
            self.case.analysis.force_loss,
            [(case.damage.resolved(), case.analysis.force_loss) for case in self.placings],
        )
        return _digest([self._inputs(), self.order, search, solver_digest()])

    @cached_property
    def family(self) -> str:
        """Equal for trials that share a grouted model."""
        return _digest(self._inputs() | {"damage": None})

    def _inputs(self) -> dict[str, Any]:
        inputs = self.case.resolved()
        del inputs["analysis"]["force_loss"]  # it is applied to the finished path
        return inputs | {"title": None, "sweep": None}


class TrialSolver:
    """Solves one trial at a time, and keeps the states of the last family."""

    def __init__(self) -> None:
        # A cluster's worker may run tasks in threads; neither gmsh nor states can be shared so.
        self._one_at_a_time = threading.Lock()
        self._kept: dict[str, StateTree] = {}

    def solve(self, trial: Trial, expected_digest: str) -> Outcome:
        if expected_digest != solver_digest():
            raise MissingLibraryError(
                "a worker has another tendonfem; install the same one everywhere"
            )
        with self._one_at_a_time, serial_blas():
            try:
                return self._solve(trial)
            except ConvergenceError as error:
                return f"did not converge: {error}"
            except BaseException as error:
                self.forget()  # it may have stopped halfway through a change
                error.add_note(f"Where it was solved:\n{traceback.format_exc()}")
                raise

    def forget(self) -> None:
        self._kept.clear()

    def _solve(self, trial: Trial) -> Reserve:
        from tendonfem.analyses.tendon.confirm import confirmed_reserve
        from tendonfem.analyses.tendon.reserve import find_reserve, states_of

        earlier = self._kept.pop(trial.family, None)
        self.forget()
        states = earlier.for_damage(trial.case) if earlier else states_of(trial.case)
        self._kept[trial.family] = states
        if trial.margin_at_most is None:
            return find_reserve(states, trial.case, trial.order)
        return confirmed_reserve(
            states, trial.case, trial.order, trial.margin_at_most, trial.placings
        )


# A worker process receives bare function calls, so its one solver has to live here.
_of_this_worker = TrialSolver()


def solve(trial: Trial, expected_digest: str) -> Outcome:
    """Runs in a worker process."""
    return _of_this_worker.solve(trial, expected_digest)


def solve_on_one_thread(trial: Trial, expected_digest: str) -> Outcome:
    use_one_thread()
    return solve(trial, expected_digest)


def forget_states() -> None:
    _of_this_worker.forget()
