"""Force, sideways movement and frequencies against damage."""

from typing import Any

import numpy as np
from matplotlib import colormaps

from tendonfem.post.charts.strands import add_legend
from tendonfem.post.charts.style import COLOURS, MARKERS, fix_margins, new_figure
from tendonfem.post.frames import AT_ANCHORAGE, frames_of
from tendonfem.post.report.page import Chart
from tendonfem.results.loss import loss_rule
from tendonfem.results.run import RunResult
from tendonfem.results.stage import Stage

DAMAGE_AXIS = "Damage: strands broken (%)"


def standing(result: RunResult) -> list[Stage]:
    """The stages that end in a new state with the tendon still carrying force."""
    return [stage for stage in result.stages if stage.steps and not stage.failed]


def force_and_movement(result: RunResult) -> Chart:
    frames, stages = frames_of(result), standing(result)
    if result.case.void_free_length:
        frames = [frame for frame in frames if frame.force_place != AT_ANCHORAGE]
    damage = np.array([100 * len(frame.broken) / frame.strand_count for frame in frames])
    force = np.array([frame.force / 1e3 for frame in frames])
    settled = np.array([frame.is_settled for frame in frames])
    moves = result.case.analysis.model != "axial" and bool(stages)
    figure, axes = new_figure(1, 1 + moves, (8.0, 3.9), squeeze=False)
    left = axes[0, 0]
    left.plot(
        [0, damage[-1]], result.stressed_force / 1e3 * np.array([1, 1 - damage[-1] / 100]), "--",
        color="0.4", label="Without re-anchoring",
    )  # fmt: skip
    left.plot(damage, force, color=COLOURS[0], lw=1.5)
    if settled.any():
        left.plot(damage[settled], force[settled], "o", color=COLOURS[0], label="End of a stage")
    if not settled.all():
        left.plot(damage[~settled], force[~settled], "x", color=COLOURS[1], label="Not stable")
    _mark_loss(left, result)
    top = result.stressed_force / 1e3
    left.set(xlabel=DAMAGE_AXIS, ylabel="Tendon force (kN)", ylim=(-0.04 * top, 1.06 * top))
    if moves:
        right = axes[0, 1]
        sideways = [1e3 * (stage.deflection or 0) for stage in stages]
        right.plot([100 * stage.damage for stage in stages], sideways, "o-")
        top = 1.1 * max([*sideways, 0.1])
        right.set(xlabel=DAMAGE_AXIS, ylabel="Largest sideways movement (mm)")
        right.set(xlim=left.get_xlim(), ylim=(-0.03 * top, top))
    add_legend(figure, 4)
    fix_margins(figure)
    rows = []
    for frame, share, is_settled in zip(frames, damage / 100, settled, strict=True):
        moved = 1e3 * (result.stages[frame.stage].deflection or 0) if is_settled else None
        rows.append([frame.stage, frame.step, share, frame.force / 1e3, moved])
    caption = (
        f"Force{_of_free_length(result)}{' and sideways movement' * moves} against damage. The "
        "dashed line is the force that would be left if each broken strand lost its whole share. "
        f"Below the dotted line the tendon has shed {loss_rule(result.case.analysis.force_loss)}."
    )
    columns = ["stage", "step", "damage", "force_kN", "deflection_mm"]
    return Chart("force", caption, figure, columns, rows)


def _of_free_length(result: RunResult) -> str:
    case = result.case
    if not case.deviators:
        return ""
    start, end = case.free_lengths[case.void_free_length]
    return f" of the free length from {start:g} to {end:g} m"


def _mark_loss(panel: Any, result: RunResult) -> None:
    intact = result.stressed_force / 1e3
    damage = [100 * stage.damage for stage in result.stages]
    force = intact * np.array(result.forces_left)
    limit = 1 - result.case.analysis.force_loss
    label = f"Lost below {limit * 100:g}% of the force"
    panel.axhline(intact * limit, color="black", ls=":", lw=1.2, label=label)
    if (lost := result.breaks_to_loss) is not None:
        label = f"Lost at break {lost}" if lost else "Lost before any break"
        panel.plot(damage[lost], force[lost], "o", color="black", ms=13, mfc="none", label=label)


def order_colours(orders: int) -> np.ndarray:
    return colormaps["viridis"](np.linspace(0, 0.88, orders))


def frequencies(result: RunResult) -> Chart:
    stages = standing(result)
    damage = np.array([100 * stage.damage for stage in stages])
    hertz = np.array([stage.frequencies for stage in stages])
    shift = hertz - hertz[0]
    percent = 100 * shift / hertz[0]
    figure, axes = new_figure(1, 3, (8.0, 4.4), sharex=True)
    labels = ("Frequency (Hz)", "Shift (Hz)", "Shift (%)")
    for panel, values, label in zip(axes, (hertz, shift, percent), labels, strict=True):
        for order, colour in enumerate(order_colours(hertz.shape[1])):
            marker = MARKERS[order % len(MARKERS)]
            panel.plot(
                damage, values[:, order], color=colour, marker=marker, ms=4, lw=1.2,
                label=f"f{order + 1}",
            )  # fmt: skip
        panel.set_ylabel(label)
    axes[0].set_ylim(0, None)
    axes[1].set_xlabel(DAMAGE_AXIS)
    add_legend(figure, 10)
    fix_margins(figure)
    rows = [
        [stage.damage, order + 1, hertz[i, order], shift[i, order], percent[i, order]]
        for i, stage in enumerate(stages)
        for order in range(hertz.shape[1])
    ]
    caption = (
        f"Bending frequencies{_of_free_length(result)}, the lower of each pair, and their shifts "
        "from stage 0."
    )
    columns = ["damage", "order", "frequency_Hz", "shift_Hz", "shift_percent"]
    return Chart("frequencies", caption, figure, columns, rows)
