"""From an inspection sheet to a ranked list."""

from dataclasses import replace
from pathlib import Path

from tendonfem.analyses.studies.batch.dispatch import Resources
from tendonfem.case.options import Options
from tendonfem.case.tendon_tables import MODELS
from tendonfem.runtime.errors import InputError, warn_of
from tendonfem.runtime.progress import Progress, silent
from tendonfem.tools.assess.analysis import run_assessment
from tendonfem.tools.assess.inspection import read_inspection
from tendonfem.tools.assess.result import AssessmentResult


def assess(
    sheet: str | Path,
    model: str | None = None,
    *,
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    encoding: str | None = None,
    worksheet: str | None = None,
    progress: Progress = silent,
    basis: str | None = None,
    force_loss: float | str | None = None,
    samples: int | None = None,
    seed: int | None = None,
    horizon: float | str | None = None,
    title: str | None = None,
) -> AssessmentResult:
    """Give each tendon of an inspection sheet a verdict, and rank them by what must be done.

    Args:
        sheet: A CSV file or a workbook, with a row for each void.
        model: The model that checks the fast model's verdicts. The default is `"beam"`. With
            `"axial"` no finite elements check them.
        out: A folder that keeps finished solutions, so that a stopped assessment can resume.
        workers: How many processes solve at once. The default is one for each core.
        scheduler: The address of a Dask scheduler to use in place of local processes.
        encoding: The code page of a CSV file that is not Unicode.
        worksheet: Which worksheet to read, if the workbook has several.
        progress: Is called with the present activity, the work done and the total.
        basis: What is assumed where the sheet is silent: `"cautious"`, the default, or `"paper"`.
        force_loss: The share of its force past which a tendon is lost. The default is 0.2.
        samples: How many samples give the odds. The default is 1,000, and 0 gives no odds.
        seed: The seed of those samples.
        horizon: How many years the forecast looks ahead. The default is 10.
        title: The bridge's name. The default is the sheet's title row.

    Returns:
        The ranked tendons. A row that is bad or does not converge gets no rank, and
        `result.problems` says why.

    Raises:
        InputError: An option is out of range, or the sheet as a whole cannot be read.
    """
    if model not in (None, *MODELS):
        raise InputError(f"model: use one of {', '.join(MODELS)}, not {model!r}")
    options = Options.of(
        basis=basis, force_loss=force_loss, samples=samples, seed=seed, horizon=horizon
    )
    resources = Resources(None if out is None else Path(out), workers, scheduler)
    inspection = read_inspection(sheet, encoding, worksheet)
    inspection = replace(inspection, title=" ".join((title or inspection.title).split())[:200])
    result = run_assessment(Path(sheet), inspection, model or "beam", resources, progress, options)
    warn_of(result.notes[len(inspection.notes) :])
    return result
