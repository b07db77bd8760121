"""A tendon over deviators: its elevation, and the forces in its free lengths."""

import math
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from tendonfem.case.tendon import Case
from tendonfem.post.charts.damage import DAMAGE_AXIS, standing
from tendonfem.post.charts.strands import add_legend
from tendonfem.post.charts.style import COLOURS, MARKERS, new_figure
from tendonfem.post.report.page import Chart
from tendonfem.results.run import RunResult

_MOST_LABELLED = 6  # free lengths
_NEAREST_DEVIATORS = 3  # on each side of the void
_CLEAR_OF_LINES = {"facecolor": "white", "edgecolor": "none", "pad": 1}


def elevation(result: RunResult) -> Chart:
    case, stages = result.case, standing(result)
    last = result.stages[-1]
    shown = [*stages[:1], *stages[1:][-1:], *[last] * last.failed]
    figure, (above, below) = new_figure(2, 1, (8.0, 5.0), sharex=True, height_ratios=(2, 3))
    _draw_tendon(above, case)
    edges = [0, *(end for _, end in case.free_lengths)]
    for stage in shown:
        forces = [length.force / 1e3 for length in stage.free_lengths]
        is_latest = bool(stages) and stage is stages[-1]
        if stage.failed and stages and not any(forces):
            continue  # a line at zero would flatten the others
        style = {"color": COLOURS[0], "lw": 2} if is_latest else {"color": "0.45", "ls": "--"}
        label = f"{stage.broken} of {case.strand_count} strands broken"
        if stage.failed:
            style, label = {"color": COLOURS[1], "ls": ":", "lw": 2}, "After failure"
        below.stairs(forces, edges, baseline=None, label=label, **style)
        if len(forces) <= _MOST_LABELLED and is_latest:
            for (start, end), force in zip(pairwise(edges), forces, strict=True):
                below.annotate(
                    f"{force:.0f} kN", ((start + end) / 2, force), (0, -5), ha="center", va="top",
                    textcoords="offset points", color=COLOURS[0], bbox=_CLEAR_OF_LINES,
                )  # fmt: skip
    low, high = below.dataLim.intervaly
    margin = max(0.2 * (high - low), 0.005 * result.stressed_force / 1e3)
    below.set(
        xlabel="Distance along the tendon from the first anchorage (m)",
        ylabel="Force (kN)",
        ylim=(low - margin, high + margin),
    )
    below.ticklabel_format(axis="y", useOffset=False)
    add_legend(figure, 5)
    rows = [
        [index, stage.broken, length.start, length.end, length.force / 1e3]
        for index, stage in enumerate(result.stages)
        for length in stage.free_lengths
    ]
    caption = (
        "The tendon and the force in each free length, at first and in the last state that stands. "
        "The elevation is a sketch: heights are exaggerated, and every deviator is drawn turning "
        "the tendon upwards."
    )
    return Chart(
        "elevation", caption, figure, ["stage", "broken", "start_m", "end_m", "force_kN"], rows
    )


def _draw_tendon(panel: Axes, case: Case) -> None:
    places = np.array([0, *(end for _, end in case.free_lengths)])
    slopes = np.cumsum([0, *(deviator.angle or 0 for deviator in case.deviators)])
    heights = np.append(0, np.cumsum(slopes * np.diff(places)))
    heights -= heights[-1] * places / places[-1]
    heights /= np.ptp(heights) or 1
    panel.plot(places, heights, color="0.25", lw=3)
    panel.plot(places[[0, -1]], heights[[0, -1]], "s", color="black", ms=10, label="Anchorage")
    panel.plot(places[1:-1], heights[1:-1], "o", color=COLOURS[2], ms=10, label="Deviator")
    if len(case.free_lengths) <= _MOST_LABELLED:
        for deviator, height in zip(case.deviators, heights[1:], strict=False):
            text = (
                deviator.friction
                if isinstance(deviator.friction, str)
                else f"μ = {deviator.friction:g}"
            )
            text += "" if deviator.angle is None else f"\n{math.degrees(deviator.angle):.3g}°"
            panel.annotate(
                text, (deviator.at, height), (0, -9), ha="center", va="top", fontsize=9,
                textcoords="offset points",
            )  # fmt: skip
    if case.void:
        span = np.array([case.void.start, case.void.start + case.void.length])
        level = np.interp(span, places, heights)
        panel.plot(span, level, color=COLOURS[1], lw=7, solid_capstyle="butt", zorder=3)
        panel.annotate(
            f"Void, {case.void.length * 1e3:.0f} mm", (span.mean(), level.mean()), (0, 24),
            ha="center", color=COLOURS[1], textcoords="offset points",
            arrowprops={"arrowstyle": "->", "color": COLOURS[1]},
        )  # fmt: skip
    panel.set_ylim(heights.min() - 0.6, 0.6)
    panel.set_axis_off()


def force_differences(result: RunResult) -> Chart:
    case, stages = result.case, standing(result)
    damage = [100 * stage.damage for stage in stages]
    forces = np.array([[length.force / 1e3 for length in stage.free_lengths] for stage in stages])
    void, first = case.void_free_length, result.stressed_force / 1e3
    figure, panel = new_figure(size=(8.0, 4.0))
    rows: list[list[object]] = []
    for index, deviator in enumerate(case.deviators):
        far, near = (index, index + 1) if index < void else (index + 1, index)
        difference = forces[:, far] - forces[:, near]
        rows += [
            [stage.damage, deviator.at, kN] for stage, kN in zip(stages, difference, strict=True)
        ]
        if abs(near - void) >= _NEAREST_DEVIATORS:
            continue
        colour = COLOURS[index % len(COLOURS)]
        # Two deviators often give one curve, so the lower line is the wider.
        weight = 1.0 if index >= void else 2.0
        panel.plot(
            damage, difference, color=colour, lw=1.5 * weight, marker=MARKERS[index % len(MARKERS)],
            ms=5 * weight, mfc="none", label=f"Deviator at {deviator.at:g} m",
        )  # fmt: skip
        if 1 < deviator.force_ratio < math.inf:
            limit = (deviator.force_ratio - 1) * forces[:, near]
            if limit.min() < 2 * max(difference.max(), 0.01 * first):
                label = f"Sliding limit at {deviator.at:g} m"
                panel.plot(damage, limit, ":", color=colour, lw=1.5 * weight, label=label)
    panel.set(xlabel=DAMAGE_AXIS, ylabel="Difference in force (kN)")
    top = max(panel.get_ylim()[1], 0.005 * first)
    panel.set_ylim(min(panel.dataLim.ymin, 0) - 0.04 * top, top)
    share = panel.secondary_yaxis("right", (lambda kN: 100 * kN / first, lambda p: p * first / 100))
    share.set_ylabel("Share of the intact force (%)")
    add_legend(figure)
    caption = "The force on the far side of each deviator, less that on the side of the void."
    if any(deviator.force_ratio < math.inf for deviator in case.deviators):
        caption += (
            " Once a deviator slides the difference stops growing, so comparing the free lengths "
            "beside it cannot show further damage."
        )
    return Chart(
        "force-differences", caption, figure, ["damage", "deviator_m", "difference_kN"], rows
    )
