"""Give each inspected tendon one verdict, and rank the tendons by what must be done."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from tendonfem.analyses.studies.batch.dispatch import Resources, solve_all
from tendonfem.analyses.studies.batch.threaded import map_in_threads
from tendonfem.analyses.studies.batch.trial import Trial
from tendonfem.analyses.tendon.margin import WireModel
from tendonfem.case.layout import ORDERS
from tendonfem.case.options import Options
from tendonfem.case.tendon import Case
from tendonfem.results.reserve import Reserve, WorstCase
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.progress import Progress
from tendonfem.tools.assess.assessed import Assessed, gravity
from tendonfem.tools.assess.attention import with_action
from tendonfem.tools.assess.forecast import corrected_outlook, rate_of
from tendonfem.tools.assess.inspection import Inspection
from tendonfem.tools.assess.measured import ForceEvidence, below_like_tendons, explain
from tendonfem.tools.assess.outlook import NextBreaks
from tendonfem.tools.assess.result import AssessmentResult, Unassessed, ranked
from tendonfem.tools.assess.scenarios import TendonScenario
from tendonfem.tools.assess.voids import (
    REANCHORING_LENGTH,
    InspectedTendon,
    damage_found,
    tendons_of,
)

_MODES = 4
_LEAST_MARGIN = 1e-6  # m; a standing tendon's margin must not be rounded to 0


@dataclass(frozen=True)
class _Judged:
    """A tendon that is ready to be solved."""

    tendon: InspectedTendon
    scenarios: list[TendonScenario]
    evidence: ForceEvidence

    @cached_property
    def fast_margin(self) -> float:
        return min(WireModel(each.case).margin() for each in self.scenarios)

    def trials(self, model: str) -> list[Trial]:
        """One for each scenario. None is needed if the measured force shows that it is lost."""
        trials, families = [], dict[tuple[int, bool], list[Case]]()
        for each in () if self.evidence.shows_loss else self.scenarios:
            kind = "mixed" if each.slides and model == "solid" else model  # it has no deviators
            case = each.case.replace(analysis={"model": kind, "modes": _MODES * (not each.slides)})
            family = families.setdefault((each.void.row, each.slides), [])
            family.append(case)
            trials.append((Trial(case, case.break_order(each.pattern), self.fast_margin), family))
        # One trial seeks a whole family's margin, since each placing narrows the next one's search.
        return [
            replace(trial, placings=tuple(family)) if trial.case is family[0] else trial
            for trial, family in trials
        ]


def run_assessment(
    sheet: Path,
    inspection: Inspection,
    model: str,
    resources: Resources,
    progress: Progress,
    options: Options | None = None,
) -> AssessmentResult:
    options = options or Options()
    unassessed = [Unassessed(*row, bad_input=True) for row in inspection.refused]
    tendons, notes = tendons_of(inspection), list(inspection.notes)
    ready: list[tuple[_Judged, list[Trial]]] = []
    for tendon, below_like in zip(tendons, below_like_tendons(tendons), strict=True):
        progress("placing the damage", len(ready), len(tendons))
        first = tendon.first
        try:
            judged = _Judged(tendon, *explain(tendon, below_like, options))
            ready.append((judged, judged.trials(model)))
        except InputError as error:
            problem = f"{sheet}: row {first.row}: on the {options.basis} basis, {error}"
            unassessed.append(Unassessed(first.row, first.name, problem, bad_input=True))

    outcomes = iter(solve_all([t for _, trials in ready for t in trials], resources, progress))
    solved = []
    for judged, trials in ready:
        first, found = judged.tendon.first, [next(outcomes) for _ in trials]
        reserves = [outcome for outcome in found if isinstance(outcome, Reserve)]
        notes += [f"{sheet}: {note}" for note in _notes(judged, reserves, model)]
        stops = [
            pair for pair in zip(judged.scenarios, found, strict=False) if type(pair[1]) is str
        ]
        if stops:
            why = f"no verdict, because the {stops[0][0].pattern} pattern {stops[0][1]}"
            problem = f"{sheet}: row {first.row}: {why}"
            unassessed.append(Unassessed(first.row, first.name, problem, bad_input=False))
        else:
            solved.append((judged, reserves))
    assessed = map_in_threads(
        lambda pair: _assessed(*pair, model, options), solved, progress, "sampling"
    )
    unassessed.sort(key=lambda row: row.row)
    return AssessmentResult(
        sheet.name, model, ranked(assessed), tuple(unassessed), tuple(notes), options,
        inspection.title,
    )  # fmt: skip


def _assessed(judged: _Judged, solved: list[Reserve], model: str, options: Options) -> Assessed:
    tendon, scenarios = judged.tendon, judged.scenarios
    reserves = _of_the_tendon(judged, solved)
    pairs = sorted(
        zip(scenarios, reserves, strict=True),
        key=lambda pair: (gravity(pair[1]), ORDERS.index(pair[0].pattern), pair[0].slides),
    )
    worst = [reserve.worst for reserve in reserves if reserve.worst]
    margin = min(each.margin for each in worst)
    # Breaks that a measured force implies count for the rate too.
    voids = [*tendon.rows, *(each.void for each in scenarios if judged.evidence.further_breaks)]
    rate = max((rate for rate in map(rate_of, voids) if rate is not None), default=None)
    force_left = pairs[0][1].forces_left[0]
    outlook = corrected_outlook(
        scenarios, judged.fast_margin, margin and max(margin, _LEAST_MARGIN), force_left, rate,
        options,
    )  # fmt: skip
    fails = any(each.next_break_fails for each in worst)
    next_breaks = NextBreaks(
        min(each.breaks_to_loss for each in worst), fails, None if fails else _alarm(reserves)
    )

    def by_pattern(slides: bool) -> dict[str, Reserve]:
        gravest = {s.pattern: reserve for s, reserve in reversed(pairs) if s.slides == slides}
        return {pattern: gravest[pattern] for pattern in ORDERS if pattern in gravest}

    first, void = tendon.first, pairs[0][0].void
    assessed = Assessed(
        first.row,
        first.name,
        "; ".join(dict.fromkeys(row.note for row in tendon.rows if row.note)),
        void.case.replace(analysis={"model": model, "modes": _MODES}),
        by_pattern(slides=False),
        sliding=by_pattern(slides=True),
        outlook=replace(outlook, next_breaks=next_breaks),
        span=first.span,
        whole_length=void.whole_length,
        given=tuple(sorted(void.given)),
        rows=tuple(row.row for row in tendon.rows),
        unread_rows=first.unread_rows,
        inspected=min((str(row.inspected) for row in tendon.rows if row.inspected), default=""),
        evidence=judged.evidence,
        found=damage_found(tendon),
    )
    return with_action(assessed, options.horizon)


def _of_the_tendon(judged: _Judged, solved: list[Reserve]) -> list[Reserve]:
    """Each scenario's reserve, with the force that its other voids or a measurement leave."""
    case, measured = judged.tendon.first.case, judged.evidence.measured
    intact = case.strand_count * case.steel.area * case.prestress
    if measured is not None and judged.evidence.shows_loss:
        broken, lost = len(case.damage.breaks), WorstCase(0.0, 0, True)
        reserve = Reserve(measured, broken, 0.0, (), (), (), 0.0, (), (measured / intact,), lost)
        return [reserve] * len(judged.scenarios)
    reserves = []
    fixed: dict[tuple[object, ...], Reserve] = {}
    for each, reserve in zip(judged.scenarios, solved, strict=True):
        place = each.void.row, each.pattern
        if each.slides:
            reserve = _with_frequencies(reserve, fixed[place])
        fixed.setdefault(place, reserve)
        if each.lost_elsewhere:
            left = tuple(max(share - each.lost_elsewhere, 0.0) for share in reserve.forces_left)
            lowered = replace(reserve, force=left[0] * intact, forces_left=left)
            ratio = math.sqrt(left[0] / reserve.forces_left[0]) if left[0] else 0.0
            reserve = _retuned(lowered, reserve, ratio)
        reserves.append(reserve)
    return reserves


def _retuned(reserve: Reserve, like: Reserve, ratio: float) -> Reserve:
    now, later = (
        tuple(ratio * frequency for frequency in orders if ratio)
        for orders in (like.frequencies, like.next_frequencies)
    )
    return replace(reserve, frequencies=now, next_frequencies=later)


def _with_frequencies(sliding: Reserve, fixed: Reserve) -> Reserve:
    """The free length vibrates alike either way, at a frequency that goes with √force."""

    def at(force_left: float) -> tuple[float, ...]:
        if not (fixed.frequencies and force_left):
            return ()
        ratio = math.sqrt(force_left / fixed.forces_left[0])
        return tuple(frequency * ratio for frequency in fixed.frequencies)

    assert sliding.worst
    now, later = sliding.forces_left[0], sliding.worst.quietest_force_left
    return replace(sliding, frequencies=at(now), next_frequencies=at(later))


def _alarm(reserves: Sequence[Reserve]) -> float | None:
    """The least fall of f1 at the next break. None unless it falls in every scenario."""
    if not all(each.frequencies and each.next_frequencies for each in reserves):
        return None
    fall = min(each.frequencies[0] - each.next_frequencies[0] for each in reserves)
    return fall if fall > 0 else None


def _notes(judged: _Judged, reserves: Sequence[Reserve], model: str) -> Iterator[str]:
    tendon, first = judged.tendon, judged.tendon.first
    warnings = (warning for each in judged.scenarios for warning in each.void.case.warnings())
    yield from (f"row {first.row}: {warning}" for warning in dict.fromkeys(warnings))
    if len(tendon.rows) > 1:
        yield (
            f"rows {', '.join(str(row.row) for row in tendon.rows)} are one tendon, "
            f"{first.name!r}. Voids within {REANCHORING_LENGTH:g} m of each other add their "
            "damage. If these rows are several inspections of one void, keep only the latest"
        )
    pairs = zip(judged.scenarios, reserves, strict=False)
    standing = [r for each, r in pairs if not each.slides and r.worst and r.worst.margin]
    if model != "axial" and not all(reserve.frequencies for reserve in standing):
        yield f"row {first.row}: its frequencies were not found, so it has a verdict but no alarm"
