"""A measured force is evidence of damage, and never of safety. The limits here are assumed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from tendonfem.analyses.tendon.axial.states import AxialStates
from tendonfem.analyses.tendon.margin import WireModel
from tendonfem.analyses.tendon.reserve import find_reserve
from tendonfem.case.options import Options
from tendonfem.case.tendon import Case
from tendonfem.results.loss import is_lost
from tendonfem.results.record import Record
from tendonfem.tools.assess.inspection import Inspected
from tendonfem.tools.assess.scenarios import TendonScenario, scenarios_of
from tendonfem.tools.assess.voids import InspectedTendon, with_further_breaks

BELOW_MODEL = 0.05
BELOW_LIKE_TENDONS = 0.10
LOSSES_AFTER_JACKING = 0.25


@dataclass(frozen=True)
class ForceEvidence(Record):
    """What the forces in a sheet say about one tendon."""

    units: ClassVar = {"measured": "kN"}
    measured: float | None = None
    below_like_tendons: float = 0.0
    """The share by which its force is below the median of the others."""
    below_model: float = 0.0
    """The share by which it is below the model's force for the damage that was found."""
    further_breaks: int = 0
    """The fewest that explain it. The tendon is assessed with them."""
    shows_loss: bool = False


def below_like_tendons(tendons: Sequence[InspectedTendon]) -> list[float]:
    """Like tendons have as many strands of the same steel, and a measured or effective force."""
    forces: dict[tuple[float, ...], dict[int, float]] = {}
    for index, tendon in enumerate(tendons):
        case, force = tendon.first.case, tendon.measured_force
        if force is None and "effective force" in tendon.first.given:
            force = case.strand_count * case.steel.area * case.prestress
        if force is not None:
            kind = case.strand_count, case.steel.area, case.steel.ultimate_stress
            forces.setdefault(kind, {})[index] = force
    shares = [0.0] * len(tendons)
    for alike in forces.values():
        values = np.array(list(alike.values()))
        for place, index in enumerate(alike if len(alike) > 1 else ()):
            if usual := float(np.median(np.delete(values, place))):
                shares[index] = max(1 - alike[index] / usual, 0.0)
    return shares


def explain(
    tendon: InspectedTendon, below_like: float, options: Options
) -> tuple[list[TendonScenario], ForceEvidence]:
    """The tendon's scenarios, with any further broken strands that its measured force needs."""
    scenarios, measured = scenarios_of(tendon.groups, options), tendon.measured_force
    if measured is None or tendon.first.force_stands_for_intact:
        return scenarios, ForceEvidence(measured, below_like)
    case = tendon.first.case
    share = measured / (case.strand_count * case.steel.area * case.prestress)
    if "jacking force" in tendon.first.given:
        share /= 1 - LOSSES_AFTER_JACKING
    modelled = _force_left(scenarios)
    below = max(1 - share / modelled, 0.0) if modelled > 0 else 0.0
    if is_lost(share, options.force_loss):
        return scenarios, ForceEvidence(measured, below_like, below, shows_loss=True)
    weakest = min(scenarios, key=lambda each: WireModel(each.case).margin()).group
    further, groups = 0, list[Sequence[Inspected]](tendon.groups)
    while share < (1 - BELOW_MODEL) * modelled:
        further += 1
        groups[weakest] = [with_further_breaks(void, further) for void in tendon.groups[weakest]]
        scenarios = scenarios_of(groups, options)
        modelled = _force_left(scenarios)
    return scenarios, ForceEvidence(measured, below_like, below, further)


def _present_force(case: Case) -> float:
    """On the steel curve of the finite elements, since the row will show their force."""
    return find_reserve(AxialStates(case), case, ()).forces_left[0]


def _force_left(scenarios: Sequence[TendonScenario]) -> float:
    """With the ends fixed, and the pattern that keeps more force. Both must explain it."""
    forces: dict[str, float] = {}
    for each in scenarios:
        if not each.slides:
            force = _present_force(each.case) - each.lost_elsewhere
            forces[each.pattern] = min(force, forces.get(each.pattern, force))
    return max(forces.values())
