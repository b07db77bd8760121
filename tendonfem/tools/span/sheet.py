"""Take the damage of a span's tendons from an inspection sheet, erring on the safe side."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tendonfem.analyses.tendon.axial.pull import void_forces
from tendonfem.analyses.tendon.margin import corrosion_margin
from tendonfem.case.options import Options
from tendonfem.case.tendon import Case
from tendonfem.runtime.errors import InputError, naming
from tendonfem.runtime.progress import Progress
from tendonfem.tools.assess.inspection import Inspection
from tendonfem.tools.assess.measured import explain
from tendonfem.tools.assess.scenarios import TendonScenario
from tendonfem.tools.assess.voids import InspectedTendon, damage_found, tendons_of
from tendonfem.tools.span.case import Span, SpanCase
from tendonfem.tools.span.states import SpanStates
from tendonfem.tools.span.tendon_table import SpanTendon

_SAME_LENGTH = 0.05  # the share by which a sheet's free length may differ from the profile's
_SAME_VALUE = 0.02
_MOST_LISTED = 8


@dataclass(frozen=True)
class InspectedSpan:
    case: SpanCase
    notes: list[str]
    """What was assumed."""
    left_out: list[str]
    """The sheet's damaged or unread tendons that may be in this span, but are not in the case."""


def with_inspection(
    case: SpanCase, inspection: Inspection, sheet: Path, progress: Progress
) -> InspectedSpan:
    """The case with the sheet's damage in place of its own."""
    with naming(sheet):
        found, others = _matched(case.span, inspection)
    _refuse_bad_rows(case.span, inspection)
    notes = list(_unmatched(case.span, found, others, inspection))
    left_out = [each.first.name for each in others if _shows_damage(each)]
    left_out += [name for _, name, _ in inspection.refused]
    tables = case.merged({})
    entries, choices = tables["span"]["tendon"], []
    for index, tendon in enumerate(case.span.tendon):
        if (seen := found.get(_plain(tendon.name))) is None:
            continue
        progress("reading the damage of each tendon", index, len(entries))
        with naming(f"{sheet}: row {seen.first.row}"):
            changes, voids = _changes(tendon, seen, notes)
        kept = {k: v for k, v in entries[index].items() if k not in ("void", "damage")}
        places = [_places(tendon, void, case.span.length) for void in voids]
        entries[index] = kept | changes | {"other_voids": [each[0] for each in places]}
        if any(tendon.friction or ()):
            choices += [(index, number, each) for number, each in enumerate(places) if each[1:]]
    source = f"{sheet}, with the case"
    for done, (index, number, each) in enumerate(choices):
        progress("finding the worst free length for each void", done, len(choices))
        scores = []
        for place in each:
            entries[index]["other_voids"][number] = place
            states = SpanStates(SpanCase.parse(tables, source).span)
            state = states.state(states.present, 0.0)
            scores.append((round(state.best_factor, 3), round(state.limit_factor, 3)))
        entries[index]["other_voids"][number] = each[scores.index(min(scores))]
    for entry in entries:
        if entry.get("other_voids") and not entry.get("void"):
            entry |= entry["other_voids"].pop(0)
    return InspectedSpan(SpanCase.parse(tables, source), notes, list(dict.fromkeys(left_out)))


def _plain(name: str) -> str:
    return " ".join(name.split()).casefold()


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED} more" * (len(names) > _MOST_LISTED)
    return ", ".join(names[:_MOST_LISTED]) + more


def _matched(
    span: Span, inspection: Inspection
) -> tuple[dict[str, InspectedTendon], list[InspectedTendon]]:
    """The sheet's tendons of this span: the case's by name, and the others.

    A row without a span may be of any.
    """
    own = {_plain(tendon.name) for tendon in span.tendon}
    tendons = tendons_of(inspection)
    naming_ours = [each.first for each in tendons if _plain(each.first.name) in own]
    spans = {_plain(span.name)} if span.name else {_plain(row.span) for row in naming_ours} - {""}
    if len(spans) > 1:
        raise InputError(
            f"the case's tendons are in the spans {_listed(sorted(spans))}; set span.name to the "
            "one that the case describes"
        )
    here = [each for each in tendons if _plain(each.first.span) in spans | {""}]
    found: dict[str, InspectedTendon] = {}
    for each in here:
        if (name := _plain(each.first.name)) in own and found.setdefault(name, each) is not each:
            raise InputError(
                f"rows {found[name].first.row} and {each.first.row} may both be tendon "
                f"{each.first.name}; give them the same span and name"
            )
    if not found and not any(_plain(name) in own for _, name, _ in inspection.refused):
        theirs = [f"{t.first.name} (span {t.first.span})".removesuffix(" (span )") for t in tendons]
        raise InputError(
            f"no row names a tendon of the case{f' in span {span.name}' * bool(span.name)}. The "
            f"case has {_listed([tendon.name for tendon in span.tendon])}, and the sheet has "
            f"{_listed(theirs) or 'none'}; make span.name and span.tendon.name match the sheet"
        )
    return found, [each for each in here if _plain(each.first.name) not in own]


def _shows_damage(tendon: InspectedTendon) -> bool:
    """A measured force may show damage that was not seen."""
    seen = damage_found(tendon)
    return any((seen.corroded, seen.broken, seen.broken_wires, tendon.measured_force is not None))


def _unmatched(
    span: Span,
    found: dict[str, InspectedTendon],
    others: Sequence[InspectedTendon],
    inspection: Inspection,
) -> Iterator[str]:
    if others:
        yield (
            f"the sheet also has {_listed([each.first.name for each in others])}, but the case has "
            "no such tendon; if it is in this span, give it a [[span.tendon]] table of that name"
        )
    if rows := [f"{row} ({name})" for row, name, _ in inspection.refused]:
        yield (
            f"these rows of the sheet could not be read: {_listed(rows)}; run `tendonfem assess` "
            "on it to see why"
        )
    if missing := [tendon.name for tendon in span.tendon if _plain(tendon.name) not in found]:
        names = _listed([repr(name) for name in missing])
        yield f"the sheet has no row for {names}, so the condition in the case file is used"


def _refuse_bad_rows(span: Span, inspection: Inspection) -> None:
    """A row that cannot be read may hold the worst damage, so it is never passed over."""
    own = {"", *(_plain(tendon.name) for tendon in span.tendon)}
    if problems := [text for _, name, text in inspection.refused if _plain(name) in own]:
        raise InputError("\n".join(problems))


def _changes(
    tendon: SpanTendon, seen: InspectedTendon, notes: list[str]
) -> tuple[dict[str, Any], list[Case]]:
    """The keys that the sheet changes, and a placed case for each of the tendon's voids."""
    if seen.first.case.strand_count != tendon.strands:
        raise InputError(
            f"tendon {tendon.name} has {seen.first.case.strand_count} strands here and "
            f"{tendon.strands} in the case; correct the sheet or span.tendon.strands"
        )
    scenarios, evidence = explain(seen, 0.0, Options())
    said = list(_differences(tendon, seen))
    changes: dict[str, Any] = {"stressing": min(tendon.stressing, _stressing(tendon, seen))}
    if changes["stressing"] > tendon.stressing * (1 - _SAME_VALUE):
        changes.clear()
    strain = min(each.case.steel.ultimate_strain for each in scenarios)
    if strain < tendon.steel.ultimate_strain:
        changes["steel"] = tendon.steel.merged({"ultimate_strain": strain})
    groups: dict[int, list[TendonScenario]] = {}
    if evidence.shows_loss or any(corrosion_margin(each.case).lost for each in scenarios):
        changes["lost"] = True
        said.append("the sheet shows that it is lost, so it is taken to carry nothing")
    else:
        for each in scenarios:
            groups.setdefault(each.group, []).extend([] if each.slides else [each])
        if evidence.further_breaks:
            said.append(
                f"its measured force implies {evidence.further_breaks} more broken strands than "
                "were found, and they are counted"
            )
    notes += [f"tendon {tendon.name}: {line}" for line in said]
    return changes, [min((each.case for each in group), key=_strength) for group in groups.values()]


def _stressing(tendon: SpanTendon, seen: InspectedTendon) -> float:
    case = seen.first.case
    if "stressing" in seen.first.given:
        return case.tendon.stressing
    return case.prestress * case.steel.area / (tendon.steel.area * tendon.steel.ultimate_stress)


def _differences(tendon: SpanTendon, seen: InspectedTendon) -> Iterator[str]:
    if tendon.count > 1:
        yield f"all {tendon.count} tendons of this name take the sheet's damage"
    if not len(_fitting(tendon, length := seen.first.case.tendon.length)):
        yield (
            f"the sheet's free length of {length:g} m is not in the profile, so the void is put "
            "in the worst free length; check that this is the same tendon"
        )
    stressing, steel = _stressing(tendon, seen), seen.first.case.steel
    if abs(stressing / tendon.stressing - 1) > _SAME_VALUE:
        yield (
            f"the sheet gives a stressing of {stressing:.2f} and the case {tendon.stressing:.2f}; "
            "the lower is used"
        )
    strengths = [each.area * each.ultimate_stress for each in (steel, tendon.steel)]
    is_given = seen.first.given & {"grade", "strand diameter", "strand area", "ultimate stress"}
    if is_given and abs(strengths[0] / strengths[1] - 1) > _SAME_VALUE:
        yield (
            f"one strand carries {strengths[0] / 1e3:.0f} kN by the sheet and "
            f"{strengths[1] / 1e3:.0f} kN by the case; the case's steel is used"
        )


def _strength(case: Case) -> tuple[float, float]:
    """The void's peak force in kN, and then its bare length."""
    assert case.bare_span
    strains = case.steel.ultimate_strain * np.linspace(0.02, 1, 2000) ** 2
    return round(void_forces(case, strains).max() / 1e3), case.bare_span[1] - case.bare_span[0]


def _fitting(tendon: SpanTendon, length: float) -> np.ndarray:
    return np.flatnonzero(np.abs(tendon.free_lengths / length - 1) <= _SAME_LENGTH)


def _places(tendon: SpanTendon, void: Case, span_length: float) -> list[dict[str, Any]]:
    """The void in each free length that it may be in, the nearest to midspan first.

    A sheet gives the size of the free length, but does not say which one it is.
    """
    assert void.void
    ends, fitting = tendon.places, _fitting(tendon, void.tendon.length)
    found = []
    for part in fitting if len(fitting) else range(len(ends) - 1):
        room = ends[part + 1] - ends[part]
        length = min(void.void.length, room)
        start = ends[part] + min(void.void.start / void.tendon.length * room, room - length)
        place = {"start": f"{start} m", "length": f"{length} m"}
        place["transfer_length"] = f"{void.transfer_length} m"
        found.append((abs(start - span_length / 2), place))
    damage = void.damage.model_dump(mode="json", exclude_none=True)
    return [{"void": place, "damage": damage} for _, place in sorted(found, key=lambda p: p[0])]
