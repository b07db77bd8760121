"""From an inspection sheet to a ranked list."""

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
) -> AssessmentResult:
    """Rank the tendons of an inspection sheet by their corrosion margin.

    `basis` is "cautious" (the default) or "paper". A tendon is lost past `force_loss` (0.2). Odds
    come from `samples` (1,000; 0 for none), and a forecast looks `horizon` years ahead (10).
    `model` ("beam") counts the further breaks; `out`, `workers` and `scheduler` work as in
    `sweep`. A row that is bad or does not converge gets no rank, and `result.problems` says why.
    """
    if model not in (None, *MODELS):
        raise InputError(f"model: use one of {', '.join(MODELS)}, not {model!r}")
    options = Options.of(
        basis=basis, force_loss=force_loss, samples=samples, seed=seed, horizon=horizon
    )
    resources = Resources(None if out is None else Path(out), workers, scheduler)
    inspection = read_inspection(sheet, encoding, worksheet)
    result = run_assessment(Path(sheet), inspection, model or "beam", resources, progress, options)
    warn_of(result.notes[len(inspection.notes) :])
    return result
