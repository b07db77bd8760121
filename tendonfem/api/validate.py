"""The Lee-Kang study."""

from dataclasses import replace
from pathlib import Path

from tendonfem.analyses.studies.batch.dispatch import Resources
from tendonfem.analyses.studies.validation import run_figure_study, run_validation
from tendonfem.analyses.tendon.precompile import compiled_solver
from tendonfem.api.cases import load_case
from tendonfem.files.case_file import shipped_cases
from tendonfem.files.measured import read_measured
from tendonfem.results.validation import ValidationResult
from tendonfem.runtime.errors import InputError, warn_of
from tendonfem.runtime.progress import Progress, silent


def validate(
    model: str | None = None,
    measured: str | Path | None = None,
    progress: Progress = silent,
    *,
    figures: bool = False,
    workers: int | None = None,
) -> ValidationResult:
    """Run the Lee-Kang study, and compare it with other solvers and with the paper's text.

    The study has four variants. Further runs check the transfer length against frictional bond,
    and the paper's statements against the inferred break order.

    Args:
        model: `"solid"`, `"mixed"` (the default) or `"beam"`.
        measured: A CSV or xlsx file of your own measurements, to show beside the results.
        progress: Is called with the activity, the steps done and their total.
        figures: Whether to solve for the paper's Figures 11 to 15, 22 and 23 too. Then
            `result.plot("figure-11")` draws one, and `report` saves them all in `figures/`.
        workers: How many processes solve the sweep of the figures. The default is one a core.

    Returns:
        The result. Its `passed` says whether every comparison with a solver or a closed form holds.
    """
    resources = Resources(workers=workers)
    # By path: a user's edited copy in the working folder must not stand in for the study's case.
    case = load_case(shipped_cases()["lee-kang"], model)
    if case.analysis.model == "axial":
        raise InputError("model: the study needs bending and frequencies; use mixed, beam or solid")
    measurements = None if measured is None else read_measured(measured)
    if measurements and max(measurements.broken or (0,)) > case.strand_count:
        raise InputError(f"{measured}: broken: the tendon has {case.strand_count} strands")
    with compiled_solver(progress):
        result = run_validation(case, measurements, progress)
        if not figures:
            return result
        parametric = load_case(shipped_cases()["parametric"], model)
        study = run_figure_study(case, parametric, resources, progress)
    warn_of(study.sweep.problems)
    return replace(result, figures=study)
