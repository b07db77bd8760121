"""λcrit over a grid."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tendonfem.analyses.studies.batch.dispatch import Resources
from tendonfem.analyses.studies.sweep import run_sweep
from tendonfem.analyses.studies.varied_sweep import run_sensitivity, run_varied_sweep
from tendonfem.api.cases import load_case
from tendonfem.case.keys import Settings, find_key
from tendonfem.case.options import Options, with_force_loss
from tendonfem.case.sweep_axes import STANDS_FOR, sweep_axes
from tendonfem.case.tendon import Case
from tendonfem.case.tendon_tables import Sweep
from tendonfem.case.variation import as_vary_table, read_variations
from tendonfem.results.sweep import SweepResult
from tendonfem.runtime.errors import naming, warn_of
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
    vary: Mapping[str, Any] | None = None,
    sensitivity: bool = False,
) -> SweepResult:
    """Find the critical number of breaks for each point of a grid.

    Args:
        case: A TOML file, the name of a shipped case, or a `Case`. Its `[sweep]` table gives
            the grid.
        model: Replaces `analysis.model`.
        out: A folder in which each finished point is kept at once, so that the same call resumes.
        workers: How many processes to use. The default is one for each core.
        scheduler: The address of a Dask cluster to use instead.
        progress: Is called with the activity, the count done and the total.
        force_loss: Replaces `analysis.force_loss`.
        samples: Replaces `sweep.samples`. With `sensitivity`, it is the size of the base sample.
        seed: Replaces `sweep.seed`.
        set: Keys of the case to change, as in `{"void.length": "200 mm"}`.
        vary: Values by key, added to `[sweep.vary]`. Each is a list such as `["100 mm", 0.2]`,
            whose numbers are in SI units, or a range such as `"100mm..400mm:4"`.
        sensitivity: Sample the varied keys in place of the grid, and find their Sobol indices.

    Returns:
        A result with one of its `rows` for each point. A point that was not solved has no
        numbers, and `problems` says why. With `vary`, each row's `varied` holds its values, and
        the result's `sensitivity` holds any indices.
    """
    source = "case" if isinstance(case, Case) else case
    case = with_force_loss(load_case(case, model, set=set), force_loss)
    if sampling := Options.of(samples=samples, seed=seed).model_dump(exclude_unset=True):
        case = case.replace(sweep=sampling)
    if vary:
        with naming("vary"):
            case = _with_vary(case, vary)
    if case.analysis.model == "axial" and workers is None:
        workers = 1  # starting a worker takes longer than a whole axial sweep
    resources = Resources(None if out is None else Path(out), workers, scheduler)
    warn_of(_overruled(case, set))
    study = run_varied_sweep if case.sweep and case.sweep.vary else run_sweep
    with naming(source):
        result = (run_sensitivity if sensitivity else study)(case, resources, progress)
    warn_of(result.cautions)
    return result


def _with_vary(case: Case, vary: Mapping[str, Any]) -> Case:
    own = case.sweep.vary if case.sweep else None
    table = (own or {}) | as_vary_table(Case, vary)
    read_variations(Case, table)  # so that a fault is not blamed on the file's own table
    return case.replace(sweep={"vary": table})


def _overruled(case: Case, settings: Settings | None) -> list[str]:
    """A warning for each key that was set in vain, because the grid replaces it."""
    grid = case.sweep or Sweep()
    axes = [axis.name for axis in sweep_axes(Case, grid)]
    replaced = {
        key: name for name in axes for key in STANDS_FOR.get(name.removeprefix("sweep."), ())
    }
    if not grid.vary:
        replaced = {key: f"sweep.{name}" for name, keys in STANDS_FOR.items() for key in keys}
    return [
        f"{key} has no effect on this sweep, because {replaced[key]} replaces it"
        for key in (str(find_key(Case, name)) for name in settings or ())
        if key in replaced
    ]
