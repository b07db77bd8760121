"""The critical number of breaks over a grid of stressing level, corrosion degree and share."""

import math
from dataclasses import replace
from itertools import product
from typing import TypeVar

from tendonfem.analyses.studies.batch.dispatch import Resources, solve_all
from tendonfem.analyses.studies.batch.trial import BadInput, Outcome, Trial
from tendonfem.case.tendon import Case
from tendonfem.case.tendon_tables import Sweep
from tendonfem.results.loss import first_loss
from tendonfem.results.sweep import Band, SweepResult, SweepRow
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.progress import Progress

MOST_CASES = 20_000
MOST_SAMPLED = 50_000_000
AnyRow = TypeVar("AnyRow", bound=SweepRow)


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
    outcomes = solve_all(trials, resources, progress)
    check_some_input_is_good(outcomes)
    rows = [
        with_outcome(SweepRow(*point, count), trial, outcome)
        for point, count, trial, outcome in zip(points, counts, trials, outcomes, strict=True)
    ]
    bands: tuple[Band, ...] = ()
    if grid.samples:
        from tendonfem.analyses.studies.sweep_bands import sample_bands

        bands = sample_bands(case, rows, progress)
    return SweepResult(case, order, tuple(rows), bands)


def check_some_input_is_good(outcomes: list[Outcome]) -> None:
    """Some bad input, such as a mesh too fine for the memory, is found only by a worker."""
    if outcomes and all(isinstance(outcome, BadInput) for outcome in outcomes):
        raise InputError(outcomes[0])


def corroded_count(share: float, strands: int) -> int:
    """Rounded half up."""
    return math.floor(share * strands + 0.5 + 1e-9)


def with_outcome(row: AnyRow, trial: Trial, outcome: Outcome) -> AnyRow:
    if isinstance(outcome, str):
        return replace(row, error=str(outcome))
    # A strand that has ruptured before its turn still counts as a break.
    places = [0, *(trial.order.index(cut) + 1 for cut in outcome.cuts)]
    lost = first_loss(outcome.forces_left, trial.case.analysis.force_loss) or 0
    return replace(
        row,
        critical_breaks=places[-1],
        lambda_crit=places[-1] / len(trial.order),
        last_force=outcome.last_force,
        ruptures=outcome.ruptures,
        breaks_to_loss=places[lost],
    )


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
