"""How strands that slide in the grout regain their force."""

import numpy as np

from tendonfem.post.charts.strands import add_strand_legend, strand_styles
from tendonfem.post.charts.style import new_figure
from tendonfem.post.frames import frames_of
from tendonfem.post.report.page import Chart
from tendonfem.results.fields import Fields
from tendonfem.results.run import RunResult

_NEAR_THE_ANCHORAGE = 0.95  # of the grouted length; slip fades out over the last layer


def reanchoring_ramps(result: RunResult, fields: Fields) -> Chart | None:
    """After the first break and in the last state that stands. None if no such state has one."""
    case, planes = result.case, fields.planes
    broken = [
        (index, frame)
        for index, frame in enumerate(frames_of(result))
        if frame.is_settled and frame.broken
    ]
    if not broken or case.bare_span is None:
        return None
    shown, (start, end) = [broken[0], *broken[1:][-1:]], case.bare_span
    figure, axes = new_figure(
        len(shown), 1, (8.0, 1.4 + 2.2 * len(shown)), sharex=True, sharey=True, squeeze=False
    )
    # Forces are the means of layers; in the bare length they hold up to the grout faces.
    middles = (planes[:-1] + planes[1:]) / 2
    bare = np.flatnonzero((middles > start) & (middles < end))
    middles[bare[[0, -1]]] = start, end
    reach, rows = end - start, []
    for panel, (index, frame) in zip(axes[:, 0], shown, strict=True):
        forces = fields.strand_force[index].astype(float) / 1e3
        for style, force in zip(
            strand_styles(case.strand_count, frame.broken, None), forces, strict=True
        ):
            panel.plot(middles, force, **style | {"marker": ""})
        panel.axvspan(start, end, color="0.85", zorder=0, label="Void")
        strands = result.stages[frame.stage].strands
        length = max(strand.reanchoring_length or 0 for strand in strands if strand.broken)
        face, sign = (end, 1) if case.tendon.length - end >= start else (start, -1)
        level = -0.07 * forces.max()
        tip = face + sign * length
        is_complete = length < _NEAR_THE_ANCHORAGE * max(start, case.tendon.length - end)
        text = f"re-anchors in {length:.2f} m" if is_complete else "slides as far as the anchorage"
        arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
        panel.annotate("", (face, level), (tip, level), arrowprops=arrow)
        panel.annotate(
            text, ((face + tip) / 2, level), (0, -4), ha="center",
            va="top", textcoords="offset points", fontsize=9,
        )  # fmt: skip
        panel.set_title(f"{frame.title}; {len(frame.broken)} broken", loc="left", fontsize=10)
        panel.set_ylabel("Strand force (kN)")
        reach = max(reach, 1.6 * length)
        rows += [
            [frame.stage, round(z, 6), *kN.round(3)]
            for z, kN in zip(middles, forces.T, strict=True)
        ]
    top = max(fields.strand_force[index].max() for index, _ in shown) / 1e3
    axes[-1, 0].set(
        xlabel="Distance from the first anchorage (m)",
        xlim=(max(start - reach, 0), min(end + reach, case.tendon.length)),
        ylim=(-0.22 * top, 1.08 * top),
    )
    add_strand_legend(figure, case.strand_count, any_broken=True)
    caption = (
        "The force in each strand near the void. A broken strand, dashed, slides into the grout "
        "and regains its force by friction along a ramp, which is straight until further breaks "
        "relax it. The unbroken strands carry the difference over the same length."
    )
    columns = ["stage", "z_m", *(f"strand_{i + 1}_kN" for i in range(case.strand_count))]
    return Chart("re-anchoring", caption, figure, columns, rows)
