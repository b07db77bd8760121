"""Each strand's path on its stress-strain curve."""

import numpy as np

from tendonfem.post.charts.strands import add_legend, strand_styles
from tendonfem.post.charts.style import fix_margins, new_figure
from tendonfem.post.report.page import Chart
from tendonfem.results.run import RunResult

_COLUMNS = ("stage", "strand", "void_strain", "void_stress_MPa", "far_strain", "far_stress_MPa")


def stress_paths(result: RunResult) -> Chart:
    case = result.case
    stages = [stage for stage in result.stages if not stage.failed]
    worst = max(stages[-1].strands, key=lambda strand: strand.strain_used or 0).strand
    styles = strand_styles(case.strand_count, stages[-1].broken_strands, worst)
    # (strand, stage, place, strain or stress), with nan where there is no steel
    paths = np.array(
        [
            [[[s.void_strain, s.void_stress], [s.far_strain, s.far_stress]] for s in history]
            for history in zip(*(stage.strands for stage in stages), strict=True)
        ],
        float,
    ) * [100, 1e-6]
    places = [place for place in (0, 1) if not np.isnan(paths[:, :, place, 0]).all()]
    figure, axes = new_figure(1, len(places), (8.0, 4.2), squeeze=False, sharey=True)
    limits = sorted({100 * strand.rupture_strain for stage in stages for strand in stage.strands})
    for panel, place in zip(axes[0], places, strict=True):
        reach = np.nanmax(paths[:, :, place, 0])
        reach = 1.08 * max(reach, limits[-1] if place == 0 else 130 * case.curve.yield_strain)
        strains = np.array([0, case.curve.yield_strain, max(reach / 100, case.curve.yield_strain)])
        plastic = [case.curve.stress_at(strain) for strain in strains]
        stresses = np.array(plastic) if case.analysis.plasticity else case.steel.modulus * strains
        panel.plot(100 * strains, stresses / 1e6, color="0.8", lw=4, label="Steel's curve")
        for style, path in zip(styles, paths[:, :, place], strict=True):
            panel.plot(*path.T, markersize=5, fillstyle="none", **style)
        for limit in limits if place == 0 else ():
            panel.axvline(limit, color="0.3", ls=":", lw=1.2, label="Rupture strain")
        if case.bare_span:
            panel.set_title(("In the void", "Far from the void")[place], fontsize=10, y=1)
        panel.set(xlabel="Axial strain (%)", xlim=(0, reach))
    top = 1.1 * max(np.nanmax(paths[..., 1]), case.steel.ultimate_stress / 1e6)
    axes[0, 0].set(ylabel="Axial stress (MPa)", ylim=(0, top))
    add_legend(figure, 5 if case.strand_count <= 7 else 3)
    fix_margins(figure)
    rows = [
        [index, strand.strand, *map(strand.to_dict().get, _COLUMNS[2:])]
        for index, stage in enumerate(stages)
        for strand in stage.strands
    ]
    caption = (
        f"Each strand's {case.steel.curve} stress and strain, with a marker for each stage. In the "
        "void the strain is the largest mean over the section and the gauge length, and a path "
        "ends at the last stage before its strand breaks."
    )
    if case.analysis.rupture == "peak":
        caption += " The peak criterion adds bending, so strands rupture before the dotted line."
    if case.condition.pit_ratios.any():
        caption += " A pitted strand that passes a dotted line loses wires, and gets a new line."
    return Chart("stress-strain", caption, figure, _COLUMNS, rows)
