"""The charts of a span's report."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from tendonfem.post.charts.style import COLOURS, new_figure
from tendonfem.post.report.page import Chart
from tendonfem.tools.span.result import FurtherPits, SpanResult
from tendonfem.tools.span.state import SNAP, SpanState
from tendonfem.tools.span.tendon_table import SpanTendon
from tendonfem.tools.span.wording import live_load

_STYLES = {
    "sound": (COLOURS[0], "-"),
    "damaged": (COLOURS[4], "-"),
    "snaps at the limit": (COLOURS[1], "-"),
    "lost": ("0.15", ":"),
}
_FAN = 0.035  # of the height, between tendons that would be drawn on top of each other
_MOST_NAMED_CURVES = 6


def condition_of(result: SpanResult, tendon: SpanTendon) -> str:
    if tendon.name in result.lost:
        return "lost"
    if tendon.name in result.inspected.snapped:
        return "snaps at the limit"
    damages = (void.damage for void in tendon.voids)
    is_damaged = any(d.breaks or d.corroded or d.broken_wires for d in damages)
    return "damaged" if is_damaged else "sound"


def elevation(result: SpanResult) -> Chart:
    span, state = result.case.span, result.inspected
    length, height = span.length, span.height
    figure, axes = new_figure(size=(7.0, 3.3))
    axes.fill([0, length, length, 0], [0, 0, height, height], facecolor="0.94", edgecolor="0.5")
    axes.plot([0, length], [-0.05 * height] * 2, "^", color="0.3", markersize=9)
    shown: dict[str, Line2D] = {}
    for tendon in span.tendon:
        condition = condition_of(result, tendon)
        alike = [other.name for other in span.tendon if other.profile == tendon.profile]
        spacing = height * min(_FAN, 0.25 / len(alike))
        heights = tendon.heights + spacing * (alike.index(tendon.name) - (len(alike) - 1) / 2)
        colour, line = _STYLES[condition]
        (shown[condition],) = axes.plot(tendon.places, heights, line, color=colour, linewidth=1.6)
        for void in (damaged.void for damaged in tendon.voids):
            x = void.start + void.length / 2
            y = np.interp(x, tendon.places, heights)
            (shown["void"],) = axes.plot(x, y, "o", color="k", mfc="w", markersize=5, zorder=3)
    for x in state.axles_at:
        arrow = {"arrowstyle": "-|>", "color": "k", "shrinkB": 0}
        axes.annotate("", (x, height), (x, 1.22 * height), arrowprops=arrow)
    if state.critical_x is not None:
        (shown["critical section"],) = axes.plot(
            [state.critical_x] * 2, [0, height], "--", color="0.4", linewidth=1
        )
    axes.set(xlabel="Distance from the left support (m)", ylabel="Height (m)")
    axes.set(ylim=(-0.12 * height, 1.25 * height))
    axes.grid(False)
    order = [name for name in (*_STYLES, "void", "critical section") if name in shown]
    figure.legend(
        [shown[name] for name in order], order, loc="outside lower center", ncols=4, frameon=False
    )
    return Chart(
        "elevation",
        "The span and its tendons, coloured by condition. Heights are exaggerated, and tendons "
        "with the same profile are drawn a little apart. Arrows mark the axles.",
        figure,
        ("tendon", "condition", "x_m", "height_m"),
        [(t.name, condition_of(result, t), *point) for t in span.tendon for point in t.profile],
    )


def load_against_sag(result: SpanResult) -> Chart:
    states = list(result.states())
    main = [(label, state) for label, state in states if not label.startswith("without ")]
    figure, panels = new_figure(2, 1, (7.0, 7.2), sharex=True, sharey=True)
    colours = {"as inspected": COLOURS[1], "after the snap": COLOURS[3], "intact": COLOURS[0]}
    for label, state in reversed(main):
        _draw_curve(panels[0], state, label, colours[label])
    groups = _alike(states[len(main) :])
    for index, (labels, state) in enumerate(groups):
        named = index < _MOST_NAMED_CURVES
        label = _joined(labels) if named else "without another" * (index == _MOST_NAMED_CURVES)
        _draw_curve(panels[1], state, label, COLOURS[index] if named else "0.7")
    for axes, title in zip(panels, ("The span today", "With one more tendon lost"), strict=True):
        axes.axhline(1, color="0.3", linestyle="--", linewidth=1)
        axes.set(ylabel=f"Multiple of the {live_load(result)}", title=title)
        if axes.get_legend_handles_labels()[0]:
            for text in axes.legend(loc="best", frameon=False).get_texts():
                text.set_parse_math(False)
    panels[1].set(xlabel="Sag (mm)", ylim=0)
    return Chart(
        "load-sag",
        "Load against sag. A ring marks where the joints open, a cross marks a snap, and a dot "
        "marks any other limit. The dashed line is the whole live load.",
        figure,
        ("state", "sag_mm", "factor"),
        [
            (label, sag * 1e3, factor)
            for label, state in states
            for sag, factor in zip(state.curve_sags, state.curve_factors, strict=True)
        ],
    )


def _alike(states: Sequence[tuple[str, SpanState]]) -> list[tuple[list[str], SpanState]]:
    """States with the same curve, the lowest limit first."""
    groups: dict[object, tuple[list[str], SpanState]] = {}
    for label, state in sorted(states, key=lambda pair: pair[1].limit_factor):
        groups.setdefault(state.curve_factors, ([], state))[0].append(label)
    return list(groups.values())


def _joined(labels: list[str]) -> str:
    text = "without " + " or ".join(label.removeprefix("without ") for label in labels)
    return text if len(text) <= 45 else f"{labels[0][:32]} or one like it"


def _draw_curve(axes: Axes, state: SpanState, label: str, colour: str) -> None:
    sags, factors = np.multiply(state.curve_sags, 1e3), np.array(state.curve_factors)
    if not len(sags):
        axes.plot([], [], color=colour, label=label and f"{label}: fails under dead load")
        return
    axes.plot(sags, factors, color=colour, label=label)
    axes.plot(sags[-1], factors[-1], "X" if state.ends_by == SNAP else "o", color=colour, ms=8)
    if 0 < state.opening_factor < state.limit_factor:
        sag = np.interp(state.opening_factor, factors, sags)
        axes.plot(sag, state.opening_factor, "o", color=colour, mfc="w", markersize=5)


def against_pits(pits: FurtherPits, load: str) -> Chart:
    depths = np.multiply(pits.depths, 1e3)
    figure, axes = new_figure()
    axes.plot(depths, pits.best_factors, color=COLOURS[0], lw=3, label="largest load carried")
    axes.plot(depths, pits.limit_factors, ".-", color=COLOURS[1], lw=1, label="limit")
    axes.plot(depths, pits.opening_factors, "-.", color=COLOURS[2], label="joints open")
    axes.axhline(1, color="0.3", linestyle="--", linewidth=1)
    axes.set(xlabel="Further pit depth (mm)", ylabel=f"Multiple of the {load}", xlim=0, ylim=0)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return Chart(
        "pit-depth",
        "The factors as the pits deepen in every void. The limit is the load at the first snap, so "
        "it rises again once that tendon has snapped under the dead load. The largest load "
        "carried also counts the load that the span takes after a snap.",
        figure,
        ("further_pit_depth_mm", "opening_factor", "limit_factor", "best_factor"),
        list(zip(depths, pits.opening_factors, pits.limit_factors, pits.best_factors, strict=True)),
    )
