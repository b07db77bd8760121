"""Which tendons need attention, why, and what to do next, in an owner's words.

The limits here choose what a report points out. They are assumed, and are no owner's rule.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from tendonfem.tools.assess.assessed import LOST, NONE, SOUND, URGENT, WATCH, Assessed
from tendonfem.tools.assess.measured import BELOW_LIKE_TENDONS, ForceEvidence
from tendonfem.tools.assess.outlook import Outlook
from tendonfem.tools.assess.voids import DamageFound
from tendonfem.tools.assess.wording import chance_in_words, depth_in_words, time_in_words
from tendonfem.tools.assess.wording import counted as counted

SMALL_MARGIN = 0.5e-3
FEW_BREAKS = 2
NOTABLE_CHANCE = 0.01
GRAVE_CHANCE = 0.1
FEW_YEARS = 2
MEASURE, OPEN, REPLACE = "measure its force", "open the duct", "plan its replacement"
MOST_MONTHS = {MEASURE: 12, OPEN: 12, REPLACE: 3}
MONTHS_WITHOUT_A_RATE = 6


def with_action(tendon: Assessed, horizon: float) -> Assessed:
    """The tendon with its action. An urgent one also gets its next step, and when to look again."""
    if not reasons(tendon, horizon):
        return replace(tendon, action=NONE if tendon.condition == SOUND else WATCH)
    step, years = _next_step(tendon), tendon.cautious_years
    months = MONTHS_WITHOUT_A_RATE if years is None else max(int(12 * min(years, 99) / 2), 1)
    months = 0 if tendon.condition == LOST else min(months, MOST_MONTHS[step])
    return replace(tendon, action=URGENT, next_step=step, look_again_months=months)


def advice(tendon: Assessed) -> str:
    """What to do about an urgent tendon, as sentences."""
    months, day = tendon.look_again_months, tendon.look_again_by
    step = f"Next step: {tendon.next_step}."
    if not months:
        return f"{step} Look at it again at once."
    when = f"by {day:%B %Y}" if day else f"within {counted(months, 'month')}"
    return f"{step} Look at it again {when}."


def reasons(tendon: Assessed, horizon: float) -> list[str]:
    """Why the tendon is urgent, as clauses, the gravest first. None if it is not."""
    outlook, evidence = tendon.outlook, tendon.evidence or ForceEvidence()
    if outlook is None:
        return []
    if tendon.condition == LOST:
        return [_why_lost(tendon, outlook.force_left, evidence)]
    found = list(_of_its_force(evidence))
    if tendon.condition != SOUND or outlook.rate:
        found += [*_of_its_margin(tendon, outlook, horizon), *_of_its_damage(tendon)]
    if rows := tendon.unread_rows:
        found.append(
            f"it may be worse than shown, because row {', '.join(map(str, rows))} of the sheet "
            "also describes it and could not be read"
        )
    return found


def _of_its_force(evidence: ForceEvidence) -> Iterator[str]:
    if evidence.further_breaks:
        yield (
            f"its measured force is {evidence.below_model:.0%} lower than the damage that was "
            f"found can explain, so it is assessed with "
            f"{counted(evidence.further_breaks, 'more broken strand')}"
        )
    if evidence.below_like_tendons > BELOW_LIKE_TENDONS:
        yield f"its force is {evidence.below_like_tendons:.0%} below that of like tendons"


def _of_its_margin(tendon: Assessed, outlook: Outlook, horizon: float) -> Iterator[str]:
    if tendon.breaks_to_loss == 0:
        yield "it may be lost already, since only one of our two models has it standing"
    elif (breaks := tendon.breaks_to_loss or 0) <= FEW_BREAKS:
        yield f"it would be lost with {counted(breaks, 'more broken strand')}"
    if tendon.odds and tendon.odds.chance_lost.value >= NOTABLE_CHANCE:
        yield f"the chance that it is lost already is {chance_in_words(tendon.odds.chance_lost)}"
    if outlook.margin < SMALL_MARGIN:
        depth = tendon.cautious_margin
        yield f"it could be lost if its pits grew by {depth_in_words(depth)}"
    chance = tendon.forecast.chance_within_horizon if tendon.forecast else None
    if chance and chance.value >= NOTABLE_CHANCE:
        yield f"the chance that it is lost within {horizon:g} years is {chance_in_words(chance)}"
    elif outlook.rate and (years := outlook.margin / outlook.rate) <= horizon:
        yield f"at its rate of corrosion it would be lost {time_in_words(years, tendon.inspected)}"


def _of_its_damage(tendon: Assessed) -> Iterator[str]:
    damage = tendon.case.damage
    found = tendon.found or DamageFound(0, len(damage.breaks), len(damage.broken_wires))
    if found.broken:
        yield f"it has {counted(found.broken, 'broken strand')}"
    if found.broken_wires:
        yield f"it has {counted(found.broken_wires, 'broken wire')}"
    if found.corroded_through:
        strands = counted(found.corroded_through, "strand")
        yield f"its corrosion is deep enough to break wires in {strands}"


def _why_lost(tendon: Assessed, force_left: float, evidence: ForceEvidence) -> str:
    case = tendon.case
    if evidence.shows_loss:
        return f"its measured force is only {force_left:.0%} of its intact force"
    if force_left > 0:
        return f"it keeps only {force_left:.0%} of its force"
    if evidence.further_breaks:
        return (
            f"its measured force is {evidence.below_model:.0%} too low, and the model snaps it "
            "before broken strands can explain that. Treat it as about to fail"
        )
    with_steel = {int(i) + 1 for i in case.strand_condition()[0].nonzero()[0]}
    if with_steel <= set(case.damage.breaks):
        return "it has no steel left to carry force"
    return (
        "it was found standing, but by the model it should have snapped. The model and the "
        "inspection disagree, so treat it as about to fail"
    ) + ", and measure its force" * (evidence.measured is None)


def _next_step(tendon: Assessed) -> str:
    evidence, years = tendon.evidence or ForceEvidence(), tendon.cautious_years
    is_grave = (
        (tendon.breaks_to_loss or 0) <= 1
        or (tendon.odds is not None and tendon.odds.chance_lost.value >= GRAVE_CHANCE)
        or (years is not None and years < FEW_YEARS)
    )
    if is_grave and tendon.condition != SOUND:
        return REPLACE
    may_hide_breaks = any(_of_its_damage(tendon)) or any(_of_its_force(evidence))
    return MEASURE if may_hide_breaks and evidence.measured is None else OPEN


def spans_at_risk(tendons: Iterable[Assessed]) -> dict[str, list[str]]:
    """The names of the damaged or lost tendons of each span that has more than one."""
    names: dict[str, dict[str, None]] = {}
    spelling: dict[str, str] = {}
    for tendon in tendons:
        if tendon.span and tendon.condition != SOUND:
            span = spelling.setdefault(" ".join(tendon.span.casefold().split()), tendon.span)
            names.setdefault(span, {})[tendon.name] = None
    return {span: list(found) for span, found in names.items() if len(found) > 1}
