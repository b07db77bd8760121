"""The Lee-Kang study."""

from pathlib import Path

from tendonfem.analyses.studies.validation import run_validation
from tendonfem.analyses.tendon.precompile import compiled_solver
from tendonfem.api.cases import load_case
from tendonfem.files.case_file import shipped_cases
from tendonfem.files.measured import read_measured
from tendonfem.results.validation import ValidationResult
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.progress import Progress, silent


def validate(
    model: str | None = None, measured: str | Path | None = None, progress: Progress = silent
) -> ValidationResult:
    """Run the study's four variants and compare them with other solvers and the paper's text.

    A fifth run with frictional bond checks the transfer length that the paper adds to the void.
    `measured` is a CSV or xlsx file of your own measurements to set beside the results.
    `result.passed` says whether every comparison with a solver or a closed form holds.
    """
    # By path: a user's edited copy in the working folder must not stand in for the study's case.
    case = load_case(shipped_cases()["lee-kang"], model)
    measurements = None if measured is None else read_measured(measured)
    if measurements and max(measurements.broken or (0,)) > case.strand_count:
        raise InputError(f"{measured}: broken: the tendon has {case.strand_count} strands")
    with compiled_solver(progress):
        return run_validation(case, measurements, progress)
