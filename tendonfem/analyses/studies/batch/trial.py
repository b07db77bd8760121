"""One case with one break order: the unit of work."""

import hashlib
import json
import threading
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

_SOLVER_PACKAGES = ("numerics", "materials", "case", "fem", "meshing", "analyses")

Outcome = Reserve | str
"""Text says why there is no result."""


@cache
def solver_digest() -> str:
    """Tells two states of the solver's source apart, even under one version number."""
    root = Path(__file__).parents[3]
    files = [path for name in _SOLVER_PACKAGES for path in (root / name).rglob("*.py")]
    return _digest([path.read_text("utf-8") for path in sorted(files, key=Path.as_posix)])


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Trial:
    case: Case
    order: tuple[int, ...]

    @cached_property
    def key(self) -> str:
        """Equal only for trials that must give the same result."""
        return _digest([self._inputs(), self.order, solver_digest()])

    @cached_property
    def family(self) -> str:
        """Equal for trials that share a grouted model."""
        return _digest(self._inputs() | {"damage": None})

    def _inputs(self) -> dict[str, Any]:
        inputs = self.case.resolved()
        del inputs["analysis"]["force_loss"]  # it is applied to the finished path
        return inputs | {"title": None, "sweep": None}


# A cluster's worker may run tasks in threads; neither gmsh nor the kept states can be shared so.
_one_at_a_time = threading.Lock()
_kept: dict[str, "StateTree"] = {}


def solve(trial: Trial, expected_digest: str) -> Outcome:
    """Runs in a worker, which keeps the states of its last family."""
    from tendonfem.analyses.tendon.reserve import find_reserve, states_of

    if expected_digest != solver_digest():
        raise MissingLibraryError("a worker has another tendonfem; install the same one everywhere")
    with _one_at_a_time, serial_blas():
        try:
            earlier = _kept.pop(trial.family, None)
            _kept.clear()
            states = earlier.for_damage(trial.case) if earlier else states_of(trial.case)
            _kept[trial.family] = states
            return find_reserve(states, trial.case, trial.order)
        except ConvergenceError as error:
            return f"did not converge: {error}"
        except BaseException:
            _kept.clear()  # it may have stopped halfway through a change
            raise


def solve_on_one_thread(trial: Trial, expected_digest: str) -> Outcome:
    use_one_thread()
    return solve(trial, expected_digest)


def forget_states() -> None:
    _kept.clear()
