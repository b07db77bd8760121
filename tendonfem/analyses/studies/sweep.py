"""The critical number of breaks over a grid of stressing level, corrosion degree and share."""

import math
from itertools import product

from tendonfem.analyses.studies.batch.dispatch import Resources
from tendonfem.analyses.studies.batch.trial import Trial
from tendonfem.analyses.studies.sweep_solving import SweepPoint, solve_points, sound_first
from tendonfem.case.tendon import Case
from tendonfem.case.tendon_tables import Sweep
from tendonfem.results.sweep import Band, SweepResult, SweepRow
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.progress import Progress

MOST_CASES = 20_000
MOST_SAMPLED = 50_000_000


def run_sweep(case: Case, resources: Resources, progress: Progress) -> SweepResult:
    check_rupture(case)
    grid = case.sweep or Sweep()
    case = case.replace(sweep=grid.resolved())
    points = list(product(sorted(grid.stressing), sorted(grid.degree), sorted(grid.corroded_share)))
    if len(points) > MOST_CASES:
        raise InputError(f"sweep: {len(points):,} cases are past the limit of {MOST_CASES:,}")
    if grid.samples:
        check_sampling(case, len(points) * grid.samples)
    order = case.break_order(grid.order)
    counts = [corroded_count(share, len(order)) for *_, share in points]
    trials = [
        Trial(_corroded(case, stressing, degree, order[:count]), order)
        for (stressing, degree, _), count in zip(points, counts, strict=True)
    ]
    to_solve = [
        SweepPoint(SweepRow(*point, count), trial, sound_first(trial))
        for point, count, trial in zip(points, counts, trials, strict=True)
    ]
    rows = solve_points(to_solve, resources, progress)
    bands: tuple[Band, ...] = ()
    if grid.samples:
        from tendonfem.analyses.studies.sweep_bands import sample_bands

        bands = sample_bands(case, rows, progress)
    return SweepResult(case, order, tuple(rows), bands)


def corroded_count(share: float, strands: int) -> int:
    """Rounded half up."""
    return math.floor(share * strands + 0.5 + 1e-9)


def check_rupture(case: Case) -> None:
    if case.analysis.rupture == "none":
        raise InputError(
            'analysis.rupture: a sweep needs strands to rupture; use "mean" or "peak", as in '
            "--set analysis.rupture=mean"
        )


def check_sampling(case: Case, total: int) -> None:
    if total > MOST_SAMPLED:
        raise InputError(
            f"sweep.samples: {total:,} samples over all cases are past the limit of "
            f"{MOST_SAMPLED:,}; give fewer samples or a smaller grid"
        )
    if case.bond or not case.analysis.reanchoring:
        key = "[bond]" if case.bond else "analysis.reanchoring = false"
        raise InputError(f"sweep.samples: the axial model draws them and has no {key}; remove one")


def _corroded(case: Case, stressing: float, degree: float, strands: tuple[int, ...]) -> Case:
    strands = strands if degree else ()
    degree = degree if strands else 0
    return case.replace(
        tendon={"stressing": stressing},
        damage={
            "breaks": [],
            "broken_wires": [],
            "corroded": strands,
            "degree": degree,
            "pit_depth": None,
        },
        analysis={"modes": 0},
        sweep=None,
    )
