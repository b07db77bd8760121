"""The drawing on a tendon's card. It is plain SVG, since a bridge may need hundreds."""

import numpy as np

from tendonfem.post.charts.style import COLOURS
from tendonfem.tools.assess.assessed import Assessed
from tendonfem.tools.assess.outlook import Outlook

_BLUE, _RED, _AMBER, _GREY = COLOURS[0], COLOURS[1], COLOURS[4], "#666"
_CENTRE, _DUCT_RADIUS = (100, 108), 88
_LEFT, _RIGHT, _TOP, _BOTTOM = 440, 745, 20, 172
_STRAND_LOOKS = {"sound": _BLUE, "corroded": _AMBER, "wires broken": _RED, "broken": "#fff"}


def card_drawing(tendon: Assessed, outlook: Outlook, force_loss: float) -> str:
    """The void's cross-section, beside the force against further corrosion."""
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 220" font-size="13" role="img">'
        "<title>Cross-section, and force against further corrosion</title>"
        f"{_cross_section(tendon)}{_force_curve(outlook, force_loss)}</svg>"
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
    if outlook.margin and outlook.odds:
        low, middle = (
            min(e.value * 1e3, depths[-1]) for e in (outlook.odds.margin_5, outlook.odds.margin_50)
        )
        parts.append(
            f'<rect x="{x(low):.1f}" y="{_TOP}" width="{x(middle) - x(low):.1f}" '
            f'height="{_BOTTOM - _TOP}" fill="{_AMBER}" fill-opacity="0.3"/>'
        )
        parts.append(_text(x(low) + 3, _BOTTOM - 6, "5% to median"))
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
    ]
    if not outlook.margin:  # what further pits do to a lost tendon is not known
        parts.append(f'<circle cx="{_LEFT}" cy="{curve[0][1]:.1f}" r="5" fill="{_BLUE}"/>')
        parts.append(_text(_LEFT + 10, curve[0][1] + (16 if curve[0][1] < 150 else -6), "today"))
    else:
        parts.append(_line(curve, _BLUE, 'stroke-width="2.5"'))
        at = x(outlook.margin * 1e3)
        parts.append(_line([(at, _TOP - 4), (at, _BOTTOM)], _GREY, 'stroke-dasharray="2 3"'))
        anchor = "start" if at < _LEFT + 80 else "middle"
        parts.append(_text(at, _TOP - 8, f"{outlook.margin * 1e3:.2f} mm without scatter", anchor))
    return "".join(parts)
