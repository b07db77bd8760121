"""One tendon through its stages."""

from pathlib import Path

from tendonfem.analyses.tendon.precompile import compiled_solver
from tendonfem.analyses.tendon.staged import run_stages
from tendonfem.api.cases import load_case
from tendonfem.case.keys import Settings
from tendonfem.case.options import with_force_loss
from tendonfem.case.tendon import Case
from tendonfem.results.run import RunResult
from tendonfem.runtime.errors import warn_of
from tendonfem.runtime.progress import Progress, silent


def run(
    case: str | Path | Case,
    model: str | None = None,
    progress: Progress = silent,
    *,
    force_loss: float | str | None = None,
    set: Settings | None = None,
) -> RunResult:
    """Stress and grout the tendon, then break its listed strands one by one.

    `model` ("solid", "mixed", "beam" or "axial") and `force_loss` override the case. If a stage
    does not converge, the ConvergenceError's `partial` holds the stages before it.
    `set` changes keys of the case, as in `{"void.length": "200 mm"}`.
    """
    case = with_force_loss(load_case(case, model, set=set), force_loss)
    with compiled_solver(progress):
        result = run_stages(case, progress)
    warn_of(result.warnings)
    return result
