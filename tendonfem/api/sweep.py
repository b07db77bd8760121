"""λcrit over a grid."""

from pathlib import Path

from tendonfem.analyses.studies.batch.dispatch import Resources
from tendonfem.analyses.studies.sweep import run_sweep
from tendonfem.api.cases import load_case
from tendonfem.case.keys import Settings
from tendonfem.case.options import Options, with_force_loss
from tendonfem.case.tendon import Case
from tendonfem.results.sweep import SweepResult
from tendonfem.runtime.errors import warn_of
from tendonfem.runtime.progress import Progress, silent


def sweep(
    case: str | Path | Case,
    model: str | None = None,
    *,
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
    force_loss: float | str | None = None,
    samples: int | None = None,
    seed: int | None = None,
    set: Settings | None = None,
) -> SweepResult:
    """Find the critical number of breaks for each point of the case's `[sweep]` grid.

    It uses every core, or `workers` of them, or the Dask cluster at `scheduler`. With `out`, each
    finished case is kept there at once and the same call resumes. A case that fails has no
    numbers, and `result.problems` says why. `force_loss`, `samples` and `seed` override the case.
    `set` changes keys of the case, as in `{"void.length": "200 mm"}`.
    """
    case = with_force_loss(load_case(case, model, set=set), force_loss)
    if sampling := Options.of(samples=samples, seed=seed).model_dump(exclude_unset=True):
        case = case.replace(sweep=sampling)
    if case.analysis.model == "axial" and workers is None:
        workers = 1  # starting a worker takes longer than a whole axial sweep
    resources = Resources(None if out is None else Path(out), workers, scheduler)
    result = run_sweep(case, resources, progress)
    warn_of(result.cautions)
    return result
