"""Solve the points of a sweep, and count their breaks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from tendonfem.analyses.studies.batch.dispatch import Resources, solve_all
from tendonfem.analyses.studies.batch.trial import BadInput, Outcome, Trial
from tendonfem.results.loss import first_loss
from tendonfem.results.reserve import Reserve
from tendonfem.results.sweep import SweepRow, sound_first_model
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.progress import Progress

AnyRow = TypeVar("AnyRow", bound=SweepRow)


@dataclass(frozen=True)
class SweepPoint(Generic[AnyRow]):
    row: AnyRow
    """Without its answer."""
    trial: Trial | None
    """None if the point is no valid tendon, and the row then says why."""
    sound_first: Trial | None = None


def sound_first(trial: Trial, kept: int = 0) -> Trial | None:
    """The same trial with the sound strands broken before the corroded ones, if that differs.

    The first `kept` breaks stay first. These orders share few states, so on elements they would
    take several times as long as the sweep itself.
    """
    case, corroded = trial.case, trial.case.damage.corroded
    order = (*trial.order[:kept], *sorted(trial.order[kept:], key=lambda n: n in corroded))
    if order == trial.order or not any(case.damage.pit_depth or case.damage.degree):
        return None
    analysis = case.analysis.model_copy(update={"model": sound_first_model(case)})
    return Trial(case.model_copy(update={"analysis": analysis}), order)


def solve_points(
    points: Sequence[SweepPoint[AnyRow]], resources: Resources, progress: Progress
) -> list[AnyRow]:
    trials = [trial for point in points for trial in (point.trial, point.sound_first) if trial]
    solved = solve_all(trials, resources, progress)
    # Some bad input, such as a mesh too fine for the memory, is found only by a worker.
    refused = [each for each in solved if isinstance(each, BadInput)]
    if refused and len(refused) >= sum(point.trial is not None for point in points):
        raise InputError(refused[0])
    outcomes, rows = iter(solved), []
    for point in points:
        row = point.row
        if point.trial:
            row = _with_outcome(row, point.trial, next(outcomes))
        if point.sound_first:
            row = _with_sound_first(row, point.sound_first, next(outcomes))
        rows.append(row)
    return rows


def _counts(trial: Trial, reserve: Reserve) -> tuple[int, int]:
    """To failure and to loss. A strand that has ruptured before its turn still counts."""
    places = [0, *(trial.order.index(cut) + 1 for cut in reserve.cuts)]
    return places[-1], places[first_loss(reserve.forces_left, trial.case.analysis.force_loss) or 0]


def _with_outcome(row: AnyRow, trial: Trial, outcome: Outcome) -> AnyRow:
    if isinstance(outcome, str):
        return replace(row, error=outcome)
    critical, to_loss = _counts(trial, outcome)
    return replace(
        row,
        critical_breaks=critical,
        lambda_crit=critical / len(trial.order),
        last_force=outcome.last_force,
        ruptures=outcome.ruptures,
        breaks_to_loss=to_loss,
    )


def _with_sound_first(row: AnyRow, trial: Trial, outcome: Outcome) -> AnyRow:
    if isinstance(outcome, str):
        return replace(row, sound_first_error=outcome)
    critical, to_loss = _counts(trial, outcome)
    return replace(
        row,
        critical_breaks_sound_first=critical if critical < (row.critical_breaks or 0) else None,
        breaks_to_loss_sound_first=to_loss if to_loss < (row.breaks_to_loss or 0) else None,
    )
