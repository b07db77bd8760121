"""The force in each strand along the tendon."""

import numpy as np

from tendonfem.post.charts.strands import add_strand_legend, strand_styles
from tendonfem.post.charts.style import fix_margins, new_figure
from tendonfem.post.force_lines import force_line
from tendonfem.post.frames import frames_of, last_standing
from tendonfem.post.report.page import Chart
from tendonfem.post.scene.surface import shown_layers
from tendonfem.results.fields import Fields
from tendonfem.results.run import RunResult


def force_along(result: RunResult, fields: Fields) -> Chart:
    case, frames, planes = result.case, frames_of(result), fields.planes
    last = last_standing(frames)
    shown = sorted({min(1, last), last})
    figure, axes = new_figure(
        len(shown), 1 + bool(case.bare_span), (8.0, 1.2 + 2.2 * len(shown)),
        sharex="col", sharey=True, squeeze=False,
    )  # fmt: skip
    forces = fields.strand_force.astype(float) / 1e3
    for panels, index in zip(axes, shown, strict=True):
        frame = frames[index]
        styles = strand_styles(case.strand_count, frame.broken, None)
        for panel in panels:
            for style, force in zip(styles, forces[index], strict=True):
                panel.plot(*force_line(result, fields, force), **style | {"marker": ""})
            if case.bare_span:
                panel.axvspan(*case.bare_span, color="0.9", zorder=0, label="Bare length")
        title = frame.title + ("" if frame.is_settled else " (not stable)")
        panels[0].set_title(title, loc="left", fontsize=10, y=1)
        panels[0].set(ylabel="Strand force (kN)", xlim=(0, case.tendon.length))
    axes[0, 0].set_ylim(min(0, forces[shown].min()) - 8, 1.08 * forces[shown].max())
    if case.bare_span:
        near = np.flatnonzero(shown_layers(case, planes))
        axes[0, 1].set_xlim(planes[near[0]], planes[near[-1] + 1])
        axes[0, 1].set_title("Near the void", loc="right", fontsize=10, y=1)
    for panel in axes[-1]:
        panel.set_xlabel("Distance from the first anchorage (m)")
    add_strand_legend(figure, case.strand_count, bool(frames[last].broken))
    fix_margins(figure)
    header = ["stage", "step", "start_m", "end_m"]
    header += [f"strand_{number + 1}_kN" for number in range(case.strand_count)]
    rows = [
        [frame.stage, frame.step, *planes[layer : layer + 2].round(6), *force.round(3)]
        for frame, layers in zip(frames, forces, strict=True)
        for layer, force in enumerate(layers.T)
    ]
    return Chart("force-along", _caption(result), figure, header, rows)


def _caption(result: RunResult) -> str:
    case, text = result.case, "The force in each strand along the tendon."
    if not result.stages[-1].broken:
        return text
    if not case.analysis.reanchoring:
        return f"{text} Re-anchoring is switched off, so a broken strand carries nothing anywhere."
    text += (
        " A broken strand, dashed, carries nothing where it is bare and re-anchors in the grout."
    )
    if case.analysis.model == "beam" and not case.bond:
        return f"{text} In the beam model it does so at once, at the grout face."
    return text
