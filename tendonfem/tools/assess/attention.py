"""Which tendons need attention, and why, in an owner's words.

The limits here choose what a report points out. They are assumed, and are no owner's rule.
"""

from collections.abc import Iterable

from tendonfem.tools.assess.assessed import LOST, SOUND, Assessed

SMALL_MARGIN = 0.5e-3
FEW_BREAKS = 2
NOTABLE_CHANCE = 0.01


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def reasons(tendon: Assessed, horizon: float) -> list[str]:
    """Clauses that follow the tendon's name, the gravest first. None if it is not urgent."""
    outlook, damage = tendon.outlook, tendon.case.damage
    if outlook is None or (tendon.condition == SOUND and not outlook.rate):
        return []
    if tendon.condition == LOST:
        return [_why_lost(tendon, outlook.force_left)]
    found = []
    if tendon.breaks_to_loss == 0:
        found.append("it may be lost already, since only one of our two models has it standing")
    elif (breaks := tendon.breaks_to_loss or 0) <= FEW_BREAKS:
        found.append(f"it would be lost with {counted(breaks, 'more broken strand')}")
    if outlook.margin < SMALL_MARGIN:
        found.append(f"it would be lost if its pits grew by {outlook.margin * 1e3:.2f} mm")
    if tendon.odds and tendon.odds.chance_lost.value >= NOTABLE_CHANCE:
        found.append(f"the chance that it is lost already is {tendon.odds.chance_lost.as_chance()}")
    if (
        tendon.forecast
        and (chance := tendon.forecast.chance_within_horizon).value >= NOTABLE_CHANCE
    ):
        found.append(f"the chance of losing it within {horizon:g} years is {chance.as_chance()}")
    if damage.breaks:
        found.append(f"it has {counted(len(damage.breaks), 'broken strand')}")
    if damage.broken_wires:
        found.append(f"it has {counted(len(damage.broken_wires), 'broken wire')}")
    return found


def _why_lost(tendon: Assessed, force_left: float) -> str:
    case = tendon.case
    if force_left > 0:
        return f"it keeps only {force_left:.0%} of its force"
    with_steel = {int(i) + 1 for i in case.strand_condition()[0].nonzero()[0]}
    if with_steel <= set(case.damage.breaks):
        return "it has no steel left to carry force"
    return (
        "it was found standing, but by the model it should have snapped. The model and the "
        "inspection disagree, so treat it as about to fail, and measure its force"
    )


def spans_at_risk(tendons: Iterable[Assessed]) -> dict[str, list[str]]:
    """The names of the damaged or lost tendons of each span that has more than one."""
    names: dict[str, dict[str, None]] = {}
    spelling: dict[str, str] = {}
    for tendon in tendons:
        if tendon.span and tendon.condition != SOUND:
            span = spelling.setdefault(" ".join(tendon.span.casefold().split()), tendon.span)
            names.setdefault(span, {})[tendon.name] = None
    return {span: list(found) for span, found in names.items() if len(found) > 1}
