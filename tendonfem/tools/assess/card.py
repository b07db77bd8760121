"""The card of an urgent tendon. Its drawing is plain SVG, since a bridge may need hundreds."""

import numpy as np

from tendonfem.case.options import Options
from tendonfem.materials.corrosion import section_loss
from tendonfem.materials.pitted_strand import outer_wire_radius
from tendonfem.post.charts.style import COLOURS
from tendonfem.post.report.page import Block, Bullets, Card, Drawing
from tendonfem.tools.assess.assessed import LOST, Assessed
from tendonfem.tools.assess.attention import counted
from tendonfem.tools.assess.outlook import Outlook

_BLUE, _RED, _AMBER, _GREY = COLOURS[0], COLOURS[1], COLOURS[4], "#666"
_CENTRE, _DUCT_RADIUS = (100, 108), 88
_LEFT, _RIGHT, _TOP, _BOTTOM = 440, 745, 20, 172
_STRAND_LOOKS = {"sound": _BLUE, "corroded": _AMBER, "wires broken": _RED, "broken": "#fff"}


def card(rank: int, tendon: Assessed, why: list[str], options: Options) -> Card:
    assert tendon.outlook
    place = f", span {tendon.span}" * bool(tendon.span)
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 220" font-size="13" role="img">'
        "<title>Cross-section, and force against further corrosion</title>"
        f"{_cross_section(tendon)}{_force_curve(tendon.outlook, options.force_loss)}</svg>"
    )
    blocks: list[Block] = [
        sentence(why),
        Drawing(
            svg,
            f"Left: the void, with the damage placed {tendon.governing}, the worse of two "
            "patterns. Right: the force if the pits in every unbroken strand grow.",
        ),
        Bullets(
            [
                f"Found: {_found(tendon)}",
                f"Today: {_today(tendon, tendon.outlook)}",
                f"Forecast: {_forecast(tendon, tendon.outlook, options)}",
                f"Assumed: {'; '.join(assumed_inputs(tendon, options))}.",
                *[f"Inspector's note: {tendon.note}"] * bool(tendon.note),
            ]
        ),
    ]
    return Card(f"{rank}. {tendon.name}{place} (row {tendon.row}): {tendon.condition}", blocks)


def sentence(clauses: list[str]) -> str:
    text = "; ".join(clauses)
    return f"{text[0].upper()}{text[1:]}."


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
    parts = [f"{case.strand_count} strands at {case.tendon.stressing:.0%} of their strength"]
    if damage.pit_depth:
        loss = section_loss(case.condition.pit_ratios.max())
        pits = f"pits of {damage.pit_depth[0] * 1e3:.3g} mm ({loss:.0%} of the section)"
        parts.append(f"{len(damage.corroded)} corroded, with {pits}")
    elif damage.corroded:
        parts.append(f"{len(damage.corroded)} corroded by {damage.degree[0] * 100:.3g}%")
    parts.append(f"{len(damage.breaks)} broken")
    if damage.broken_wires:
        parts.append(counted(len(damage.broken_wires), "more broken wire"))
    return f"{'; '.join(parts)}."


def _today(tendon: Assessed, outlook: Outlook) -> str:
    text = f"it keeps {outlook.force_left:.1%} of its force."
    if tendon.condition != LOST:
        text += (
            f" Its margin is {outlook.margin * 1e3:.2f} mm of further pit depth, or "
            f"{counted(tendon.breaks_to_loss or 0, 'further break')}."
        )
    if odds := outlook.odds:
        text += f" With scatter, the chance that it is lost is {odds.chance_lost.as_chance()}"
        if odds.margin_50.value:
            low, middle = (each.as_number(2, 1e3) for each in (odds.margin_5, odds.margin_50))
            text += f", and the margin is {middle} mm at the median and {low} mm at 5%"
        text += "."
    return text


def _forecast(tendon: Assessed, outlook: Outlook, options: Options) -> str:
    if outlook.rate is None:
        if tendon.condition == LOST:
            return "none, since it counts as lost."
        return "none, since the sheet gives no corrosion rate and no years of corrosion."
    source = "as given" if "corrosion rate" in tendon.given else "as they have so far"
    growth = f"if pits grow by {outlook.rate * 1e3:.2g} mm a year, {source},"
    forecast = tendon.forecast
    if outlook.odds is None and outlook.rate and outlook.margin:
        return f"{growth} the margin lasts {outlook.margin / outlook.rate:.1f} years."
    if forecast is None:
        return "none, since too few samples stand." if outlook.odds else "none."
    if not (forecast.years_5 and forecast.years_50 and forecast.years_95):
        return "the sheet says that corrosion has stopped, so the margin stays as it is."
    return (
        f"{growth} and if it stands today, it has {forecast.years_50.as_years()} years left at "
        f"the median, {forecast.years_5.as_years()} at 5% and {forecast.years_95.as_years()} "
        f"at 95%. The chance of losing it within {options.horizon:g} years is "
        f"{forecast.chance_within_horizon.as_chance()}."
    )


def _text(x: float, y: float, text: str, anchor: str = "start", extra: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {extra}>{text}</text>'


def _line(points: np.ndarray | list[tuple[float, float]], colour: str, extra: str = "") -> str:
    pairs = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{pairs}" fill="none" stroke="{colour}" {extra}/>'


def _strand(x: float, y: float, radius: float, state: str) -> str:
    """Each state has its own mark too, for printing in grey."""
    arm = 0.6 * radius
    strokes = [[(x - arm, y - arm), (x + arm, y + arm)], [(x - arm, y + arm), (x + arm, y - arm)]]
    marks = strokes[: {"wires broken": 1, "broken": 2}.get(state, 0)]
    circle = f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" fill="{_STRAND_LOOKS[state]}"'
    return f'{circle} stroke="#222"/>' + "".join(_line(mark, "#222") for mark in marks)


def _cross_section(tendon: Assessed) -> str:
    case, damage = tendon.case, tendon.case.damage
    order = case.break_order(tendon.governing)
    states = dict.fromkeys(order, "sound")
    found = {"corroded": damage.corroded, "wires broken": damage.broken_wires}
    for state, numbers in (found | {"broken": damage.breaks}).items():
        states |= {order[number - 1]: state for number in numbers}
    scale = 2 * _DUCT_RADIUS / case.tendon.duct_diameter
    centres = _CENTRE + scale * case.positions * [1, -1]
    parts = [
        f'<circle cx="{_CENTRE[0]}" cy="{_CENTRE[1]}" r="{_DUCT_RADIUS}" fill="#eee" '
        f'stroke="{_GREY}"/>',
        _text(_CENTRE[0], 212, f"Duct of {case.tendon.duct_diameter * 1e3:.0f} mm", "middle"),
    ]
    radius = scale * case.steel.diameter / 2
    parts += [_strand(x, y, radius, states[n]) for n, (x, y) in enumerate(centres.tolist(), 1)]
    shown = [state for state in _STRAND_LOOKS if state in states.values()]
    for index, state in enumerate(shown):
        y, count = 76 + 24 * index, list(states.values()).count(state)
        label = f"{count} with wires broken" if state == "wires broken" else f"{count} {state}"
        parts += [_strand(208, y, 7, state), _text(221, y + 4, label)]
    return "".join(parts)


def _force_curve(outlook: Outlook, force_loss: float) -> str:
    depths = np.array(outlook.further_depths) * 1e3

    def x(depth: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * depth / depths[-1]

    def y(share: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * share

    parts = []
    for share in (0, 0.25, 0.5, 0.75, 1):
        parts.append(_line([(_LEFT, y(share)), (_RIGHT, y(share))], "#ddd" if share else _GREY))
        parts.append(_text(_LEFT - 6, y(share) + 4, f"{share:.0%}", "end"))
    step = next(size for size in (0.1, 0.2, 0.5, 1, 2, 5, 10, 50) if depths[-1] / size <= 6)
    for depth in np.arange(0, depths[-1] + 1e-9, step).tolist():
        parts.append(_line([(x(depth), _BOTTOM), (x(depth), _BOTTOM + 4)], _GREY))
        parts.append(_text(x(depth), _BOTTOM + 18, f"{depth:.3g}", "middle"))
    least, dashed = y(1 - force_loss), 'stroke-dasharray="6 4"'
    curve = [(x(depth), y(share)) for depth, share in zip(depths, outlook.forces_left, strict=True)]
    parts += [
        _text((_LEFT + _RIGHT) / 2, 212, "Further pit depth, mm", "middle"),
        _text(0, 0, "Force left", "middle", f'transform="translate({_LEFT - 46} 96) rotate(-90)"'),
        _line([(_LEFT, least), (_RIGHT, least)], _RED, dashed),
        _text(_RIGHT, least - 5, "lost below", "end", f'fill="{_RED}"'),
        _line(curve, _BLUE, 'stroke-width="2.5"'),
    ]
    if outlook.margin:
        at = x(outlook.margin * 1e3)
        parts.append(_line([(at, _TOP - 4), (at, _BOTTOM)], _GREY, 'stroke-dasharray="2 3"'))
        anchor = "start" if at < _LEFT + 60 else "middle"
        parts.append(_text(at, _TOP - 8, f"margin {outlook.margin * 1e3:.2f} mm", anchor))
    return "".join(parts)
