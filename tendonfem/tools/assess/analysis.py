"""Rank inspected tendons by their corrosion margin, and count the breaks that each can take."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tendonfem.analyses.studies.batch.dispatch import Resources, solve_all
from tendonfem.analyses.studies.batch.threaded import map_in_threads
from tendonfem.analyses.studies.batch.trial import Trial
from tendonfem.case.layout import ORDERS
from tendonfem.case.options import Options
from tendonfem.case.tendon import Case
from tendonfem.results.reserve import Reserve
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.progress import Progress
from tendonfem.tools.assess.assessed import Assessed
from tendonfem.tools.assess.basis import cases_on_basis
from tendonfem.tools.assess.forecast import outlook_of
from tendonfem.tools.assess.inspection import Inspected, Inspection
from tendonfem.tools.assess.result import AssessmentResult, Unassessed, ranked

_MODES = 4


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
    rows: list[tuple[Inspected, list[Case]]] = []
    for tendon in inspection.tendons:
        try:
            case = tendon.case.replace(analysis={"model": model, "modes": _MODES})
            rows.append((tendon, cases_on_basis(replace(tendon, case=case), options)))
        except InputError as error:
            problem = f"{sheet}: row {tendon.row}: on the {options.basis} basis, {error}"
            unassessed.append(Unassessed(tendon.row, tendon.name, problem, bad_input=True))

    trials = [
        _trial(case, pattern, _MODES if case is cases[0] else 0)
        for _, cases in rows
        for case in cases
        for pattern in ORDERS
    ]
    outcomes = iter(solve_all(trials, resources, progress))
    outlooks = map_in_threads(lambda row: outlook_of(*row, options), rows, progress, "margins")

    assessed, notes = [], list(inspection.notes)
    for (tendon, cases), outlook in zip(rows, outlooks, strict=True):
        where = f"{sheet}: row {tendon.row}"
        found = [{pattern: next(outcomes) for pattern in ORDERS} for _ in cases]
        notes += [f"{where}: {warning}" for warning in cases[0].warnings()]
        stops = [item for held in found for item in held.items() if isinstance(item[1], str)]
        if stops:
            problem = f"{where}: no verdict, because the {stops[0][0]} pattern {stops[0][1]}"
            unassessed.append(Unassessed(tendon.row, tendon.name, problem, bad_input=False))
            continue
        fixed, *free = [{k: v for k, v in held.items() if isinstance(v, Reserve)} for held in found]
        sliding = {k: _with_frequencies(v, fixed[k]) for held in free for k, v in held.items()}
        assessed.append(
            Assessed(
                tendon.row, tendon.name, tendon.note, cases[0], fixed,
                sliding=sliding,
                outlook=outlook,
                span=tendon.span,
                whole_length=tendon.whole_length,
                given=tuple(sorted(tendon.given)),
            )
        )  # fmt: skip
    notes += _repeated_names(sheet, inspection.tendons)
    unassessed.sort(key=lambda row: row.row)
    return AssessmentResult(
        sheet.name, model, ranked(assessed), tuple(unassessed), tuple(notes), options
    )


def _trial(case: Case, pattern: str, modes: int) -> Trial:
    """The sheet's strands 1, 2, 3, ... are laid along the pattern, and the rest break in turn."""
    order = case.break_order(pattern)
    placed = {
        key: [order[number - 1] for number in getattr(case.damage, key)]
        for key in ("corroded", "breaks", "broken_wires")
    }
    return Trial(case.replace(damage=placed, analysis={"modes": modes}), order)


def _with_frequencies(sliding: Reserve, fixed: Reserve) -> Reserve:
    """The free length vibrates alike either way, at a frequency that goes with √force."""

    def at(forces_left: Sequence[float]) -> tuple[float, ...]:
        if not (fixed.frequencies and any(forces_left)):
            return ()
        ratio = math.sqrt(forces_left[0] / fixed.forces_left[0])
        return tuple(frequency * ratio for frequency in fixed.frequencies)

    path = sliding.forces_left
    return replace(sliding, frequencies=at(path[:1]), next_frequencies=at(path[1:2]))


def _repeated_names(sheet: Path, tendons: Sequence[Inspected]) -> list[str]:
    names = Counter((tendon.span, tendon.name) for tendon in tendons)
    return [
        f"{sheet}: {name!r} names {count} rows; each is assessed as a tendon with one void"
        for (_, name), count in names.items()
        if count > 1
    ]
