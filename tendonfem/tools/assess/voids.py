"""The rows of one tendon, joined into the voids that are judged."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tendonfem.case.tendon import Case
from tendonfem.materials.corrosion import WIRES, pit_ratio_of_loss, section_loss
from tendonfem.materials.pitted_strand import YIELD_STRAIN, outer_wire_radius, pit_ratio_at_rupture
from tendonfem.results.record import Record
from tendonfem.tools.assess.inspection import Inspected, Inspection

REANCHORING_LENGTH = 2.0  # m, assumed: a strand broken this near is not yet gripped again


@dataclass(frozen=True)
class DamageFound(Record):
    """Counts over all the voids of a tendon."""

    corroded: int
    broken: int
    broken_wires: int
    corroded_through: int = 0
    """Unbroken strands whose pits are deep enough to break a wire."""


@dataclass(frozen=True)
class InspectedTendon:
    """All that a sheet says of one tendon."""

    rows: tuple[Inspected, ...]
    groups: tuple[tuple[Inspected, ...], ...]
    """Voids that lie near each other form a group, and each has the damage of the whole group."""

    @property
    def first(self) -> Inspected:
        return self.rows[0]

    @property
    def measured_force(self) -> float | None:
        """The least that any row gives."""
        forces = (row.measured_force for row in self.rows)
        return min((force for force in forces if force is not None), default=None)


def tendons_of(inspection: Inspection) -> list[InspectedTendon]:
    """Join the rows that have the same span and name."""
    rows: dict[tuple[str, str], list[Inspected]] = {}
    for row in inspection.tendons:
        rows.setdefault(row.identity, []).append(row)
    return [_joined(alike) for alike in rows.values()]


def damage_found(tendon: InspectedTendon) -> DamageFound:
    """Count the damage over all the rows of a tendon."""
    damages, gone = [row.case.damage for row in tendon.rows], 0
    for case in (row.case for row in tendon.rows):
        if deepest_pit_ratio(case) >= breaking_pit_ratio(case):
            gone += max(len(case.damage.corroded) - len(case.damage.breaks), 0)
    corroded, breaks, broken_wires = (
        sum(len(getattr(damage, key)) for damage in damages)
        for key in ("corroded", "breaks", "broken_wires")
    )
    return DamageFound(corroded, breaks, broken_wires, corroded_through=gone)


def deepest_pit_ratio(case: Case) -> float:
    """Over the wire's radius. A corrosion degree counts as the pit that takes the same area."""
    if case.damage.pit_depth:
        return max(case.damage.pit_depth) / outer_wire_radius(case.steel.area)
    return pit_ratio_of_loss(max(case.damage.degree))


def breaking_pit_ratio(case: Case) -> float:
    """The pit that breaks a wire of the intact tendon, over the wire's radius."""
    return pit_ratio_at_rupture(min(case.prestress / case.steel.modulus, YIELD_STRAIN))


def with_further_breaks(void: Inspected, further: int) -> Inspected:
    """The corroded strands break first, and the broken wires move on to unbroken strands."""
    damage, count = void.case.damage, void.case.strand_count
    changes = _broken(count, len(damage.breaks) + further, len(damage.broken_wires))
    return replace(void, case=void.case.replace(damage=changes))


def _joined(rows: list[Inspected]) -> InspectedTendon:
    whole = max((row.whole_length for row in rows if row.whole_length), default=None)
    groups = []
    for near in _near_each_other(rows):
        places = {row.case.void: replace(row, whole_length=whole) for row in reversed(near)}
        if len(near) > 1:
            damage = _added_damage([row.case for row in near])
            places = {
                void: replace(row, case=row.case.replace(damage=damage))
                for void, row in places.items()
            }
        groups.append(tuple(places.values()))
    return InspectedTendon(tuple(rows), tuple(groups))


def _near_each_other(rows: list[Inspected]) -> list[list[Inspected]]:
    groups: list[list[Inspected]] = []
    reach = -np.inf
    voids = [(row.case.void, row) for row in rows if row.case.void]
    for void, row in sorted(voids, key=lambda pair: pair[0].start):
        if void.start > reach:
            groups.append([])
        groups[-1].append(row)
        reach = max(reach, void.start + void.length + REANCHORING_LENGTH + 1e-9)
    return groups


def _broken(strands: int, breaks: int, wires: int) -> dict[str, list[int]]:
    breaks = min(breaks, strands)
    wires = min(wires, WIRES * (strands - breaks))
    return {
        "breaks": list(range(1, breaks + 1)),
        "broken_wires": [breaks + 1 + wire // WIRES for wire in range(wires)],
    }


def _added_damage(cases: Sequence[Case]) -> dict[str, Any]:
    """No strand is counted twice. The broken ones come first, and then the most corroded."""
    strands, damages = cases[0].strand_count, [case.damage for case in cases]
    by_degree = any(any(damage.degree) for damage in damages)
    radius, values = outer_wire_radius(cases[0].steel.area), []
    for damage in damages:
        value = damage.pit_depth[0] if damage.pit_depth else damage.degree[0]
        if damage.pit_depth and by_degree:
            value = section_loss(value / radius)
        values += [value] * max(len(damage.corroded) - len(damage.breaks), 0)
    breaks = sum(len(damage.breaks) for damage in damages)
    values = ([max(values, default=0.0)] * breaks + sorted(values, reverse=True))[:strands]
    values = [value for value in values if value]
    corrosion: dict[str, Any] = {"degree": values or 0, "pit_depth": None}
    if not by_degree:
        corrosion = {"degree": 0, "pit_depth": [f"{value} m" for value in values] or None}
    elif any(damage.pit_depth for damage in damages):
        corrosion["law"] = "pit"
    wires = sum(len(damage.broken_wires) for damage in damages)
    corroded = list(range(1, len(values) + 1))
    return corrosion | {"corroded": corroded} | _broken(strands, breaks, wires)
