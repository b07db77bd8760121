"""The card of an urgent tendon: what was found, what follows, and what to do."""

from tendonfem.case.options import Options
from tendonfem.materials.corrosion import section_loss
from tendonfem.materials.pitted_strand import outer_wire_radius
from tendonfem.post.report.page import Block, Bullets, Card, Drawing
from tendonfem.tools.assess.assessed import LOST, Assessed
from tendonfem.tools.assess.attention import advice
from tendonfem.tools.assess.drawing import card_drawing
from tendonfem.tools.assess.outlook import Outlook
from tendonfem.tools.assess.voids import DamageFound
from tendonfem.tools.assess.wording import (
    LEAST_MEASURABLE_SHIFT,
    chance_in_words,
    counted,
    depth_in_words,
    time_in_words,
)
from tendonfem.tools.assess.wording import sentence as sentence


def card(rank: int, tendon: Assessed, why: list[str], options: Options) -> Card:
    assert tendon.outlook
    place = f", span {tendon.span}" * bool(tendon.span)
    blocks: list[Block] = [
        sentence(why),
        advice(tendon),
        Drawing(
            card_drawing(tendon, tendon.outlook, options.force_loss),
            f"The left drawing shows the void, with the damage in the {tendon.governing} pattern. "
            "The right one shows the force as the pits in every unbroken strand grow.",
        ),
        Bullets(
            [
                f"Found: {_found(tendon)}",
                f"Today: {_today(tendon, tendon.outlook)}",
                f"Forecast: {_forecast(tendon, tendon.outlook, options)}",
                *[f"Warning signs: {_warning_signs(tendon)}"] * (tendon.condition != LOST),
                f"Assumed: {'; '.join(assumed_inputs(tendon, options))}.",
                *[f"Inspector's note: {tendon.note}"] * bool(tendon.note),
            ]
        ),
    ]
    rows = f"rows {', '.join(map(str, tendon.rows))}" if tendon.rows[1:] else f"row {tendon.row}"
    return Card(f"{rank}. {tendon.name}{place} ({rows}): {tendon.condition}", blocks)


def assumed_inputs(tendon: Assessed, options: Options) -> list[str]:
    case, given, steel = tendon.case, set(tendon.given), tendon.case.steel
    by_grade = {"grade"}
    defaults = [
        (by_grade | {"strand area", "strand diameter"}, f"strands of {steel.area * 1e6:.4g} mm²"),
        (by_grade | {"yield stress"}, f"yield at {steel.yield_stress / 1e6:.0f} MPa"),
        (by_grade | {"ultimate stress"}, f"a strength of {steel.ultimate_stress / 1e6:.0f} MPa"),
        (by_grade | {"ultimate strain"}, f"rupture at {steel.ultimate_strain:.1%} strain"),
        ({"pitch"}, f"a pitch of {case.tendon.pitch * 1e3:.3g} mm"),
    ]
    if case.bare_span:
        bare = case.bare_span[1] - case.bare_span[0]
        defaults.append(({"transfer length"}, f"strands free of bond over {bare:.3g} m"))
    assumed = [text for columns, text in defaults if not columns & given]
    if not tendon.sliding and (options.basis == "paper" or "whole length" not in given):
        assumed.append("no sliding over deviators")
    if case.condition.pit_ratios.any() and not case.damage.pit_depth:
        depth = case.condition.pit_ratios.max() * outer_wire_radius(steel.area)
        assumed.append(f"that the loss of section is a pit {depth * 1e3:.2f} mm deep")
    return [*assumed, "which strands are damaged"]


def _found(tendon: Assessed) -> str:
    case, damage = tendon.case, tendon.case.damage
    found = tendon.found or DamageFound(
        len(damage.corroded), len(damage.breaks), len(damage.broken_wires)
    )
    text = (
        f"It has {case.strand_count} strands, stressed to {case.tendon.stressing:.0%} of their "
        f"strength. Of these, {found.corroded} {_are(found.corroded)} corroded and "
        f"{found.broken} {_are(found.broken)} broken."
    )
    if damage.pit_depth:
        loss = section_loss(case.condition.pit_ratios.max())
        text += (
            f" The deepest pit is {max(damage.pit_depth) * 1e3:.3g} mm, which takes {loss:.0%} of "
            "a strand's section."
        )
    elif any(damage.degree):
        text += f" The worst strand has lost {max(damage.degree) * 100:.3g}% of its section."
    if found.broken_wires:
        text += f" The other strands have {counted(found.broken_wires, 'broken wire')}."
    if tendon.evidence and tendon.evidence.measured is not None:
        text += f" Its force was measured as {tendon.evidence.measured / 1e3:.0f} kN."
    return text + f" It was inspected on {tendon.inspected}." * bool(tendon.inspected)


def _are(count: int) -> str:
    return "is" if count == 1 else "are"


def _today(tendon: Assessed, outlook: Outlook) -> str:
    if tendon.condition == LOST:
        return f"It counts as lost, with {outlook.force_left:.0%} of its force."
    text, margin = f"It keeps {outlook.force_left:.1%} of its force. ", outlook.margin
    if odds := outlook.odds:
        text += (
            f"Its 5% margin is {odds.margin_5.value * 1e3:.2f} mm of further pit depth. The median "
            f"is {odds.margin_50.value * 1e3:.2f} mm, and without scatter the margin is "
            f"{margin * 1e3:.2f} mm. The chance that it is lost already is "
            f"{chance_in_words(odds.chance_lost)}."
        )
    else:
        text += f"Its margin is {depth_in_words(margin)} of further pit depth."
    return f"{text} It would be lost with {counted(tendon.breaks_to_loss or 0, 'more break')}."


def _forecast(tendon: Assessed, outlook: Outlook, options: Options) -> str:
    if tendon.condition == LOST:
        return "There is none, because it counts as lost."
    if outlook.rate is None:
        return "There is none, because the sheet gives no rate and no years of corrosion."
    if outlook.rate == 0:
        return "The sheet says that corrosion has stopped, so the margin stays as it is."
    source = "the sheet says" if "corrosion rate" in tendon.given else "its damage so far implies"
    text = f"Its pits are taken to grow by {outlook.rate * 1e3:.2g} mm a year, as {source}."
    forecast = tendon.forecast
    if not (forecast and forecast.years_5 and forecast.years_50):
        when = time_in_words(outlook.margin / outlook.rate, tendon.inspected)
        return f"{text} It is then lost {when}."
    early, median = (
        time_in_words(years.value, tendon.inspected)
        for years in (forecast.years_5, forecast.years_50)
    )
    return (
        f"{text} It is lost {early} by the 5% margin, and {median} by the median. The chance that "
        f"it is lost within {options.horizon:g} years of the inspection is "
        f"{chance_in_words(forecast.chance_within_horizon)}."
    )


def _warning_signs(tendon: Assessed) -> str:
    shift, frequencies = tendon.alarm_shift, tendon.worse.frequencies
    if tendon.next_break_fails:
        return "There may be none, because the next break can snap the whole tendon."
    if shift is None:
        return "No fall of its frequency can be relied on to show the next break."
    if shift / frequencies[0] < LEAST_MEASURABLE_SHIFT:
        return "The fall of its first frequency at the next break is too small to measure."
    return f"The next break lowers its first frequency by at least {shift / frequencies[0]:.2%}."
