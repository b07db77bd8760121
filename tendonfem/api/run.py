"""One tendon through its stages."""

from dataclasses import replace
from pathlib import Path

from tendonfem.analyses.tendon.precompile import compiled_solver
from tendonfem.analyses.tendon.staged import run_stages
from tendonfem.api.cases import load_case, load_measured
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
    measured: str | Path | None = None,
) -> RunResult:
    """Stress and grout the tendon, then break its listed strands one by one.

    Args:
        case: A TOML file, the name of a shipped case, or a `Case`.
        model: Replaces `analysis.model`. It is "solid", "mixed", "beam" or "axial".
        progress: Is called with the activity, the count done and the total.
        force_loss: Replaces `analysis.force_loss`.
        set: Keys of the case to change, as in `{"void.length": "200 mm"}`.
        measured: A CSV file or a workbook of measurements to compare with, one stage in each row.

    Returns:
        A result with one of its `stages` for the grouted state and one for each break. With
        `measured`, its `misfit` holds each measured value beside the model's.

    Raises:
        InputError: The case or the measurements are not valid.
        ConvergenceError: A stage did not converge. Its `partial` holds the stages before it.
    """
    case = with_force_loss(load_case(case, model, set=set), force_loss)
    misfit = None if measured is None else load_measured(measured, case)
    with compiled_solver(progress):
        result = run_stages(case, progress)
    if misfit is not None:
        misfit = misfit.against(case, result.stages)
        result = replace(result, misfit=misfit, warnings=(*result.warnings, *misfit.warnings))
    warn_of(result.warnings)
    return result
