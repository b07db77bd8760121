"""The report page of a girder."""

from pathlib import Path

import numpy as np

from tendonfem.post.charts.style import COLOURS, MARKERS, new_figure
from tendonfem.post.report.page import Chart, Page, Section
from tendonfem.results.table import TextTable
from tendonfem.tools.girder.case import Girder
from tendonfem.tools.girder.result import GirderResult, ScenarioResult, show_moment

_LINES = ("-", "--", "-.", ":")


def build(result: GirderResult, folder: Path) -> Page:
    sections = [
        Section("Section", [_section(result.case.girder)]),
        Section("Response at mean values", [_curves(result), _details(result)]),
        Section("Capacity", [_capacities(result)]),
    ]
    if result.design_moment_kNm is not None:
        sections.append(Section("Scatter", [_scatter(result)]))
    return Page(_assumptions(result), sections)


def _assumptions(result: GirderResult) -> list[str]:
    girder = result.case.girder
    tension = "no tension" if girder.concrete.tension == "none" else "softening tension"
    lines = [
        "The method is Belletti and Ravasini's, with the SCPS strand law of Franceschini et al. "
        "(2023). Only sagging is checked; shear, anchorage and fatigue are not.",
        "Sections stay plane, bond is perfect even under cracked or spalled cover, and all layers "
        "act together from the start.",
        f"Concrete follows Mander's unconfined curve and carries {tension}.",
        "Only external strands and bars corrode, the lowest first. Internal ones stay intact.",
        "The capacity is the highest point of the curve, which may come after wires have broken.",
        "The simplified moment is a quick estimate and can exceed the capacity.",
    ]
    if result.design_moment_kNm is not None:
        lines.append(
            f"The design moment is the {result.design_fractile:.2%} fractile of a generalised "
            f"extreme value fit to {girder.sampling.samples} samples with "
            f"{girder.sampling.strands} strands. It covers the scatter of materials and pits, "
            "but not the uncertainty of the geometry, the model or the inspection."
        )
    return lines


def _section(girder: Girder) -> Chart:
    figure, axes = new_figure(size=(7.0, 5.0))
    tops = np.cumsum([layer.height for layer in girder.layers]) * 1e3
    for layer, top in zip(girder.layers, tops, strict=True):
        below, above = np.array(layer.widths) * 500
        bottom = top - layer.height * 1e3
        outline = [-below, below, above, -above], [bottom, bottom, top, top]
        axes.fill(*outline, facecolor="0.9", edgecolor="0.5")
    rows = [("strand", row) for row in girder.strands.rows]
    rows += [("bar", row) for row in (girder.bars.rows if girder.bars else ())]
    points: dict[str, list[tuple[float, float]]] = {}
    for kind, row in rows:
        width = min(girder.layers[int(np.searchsorted(tops, row.height * 1e3))].widths) * 1e3
        places = np.linspace(-width / 2, width / 2, row.count + 2)[1:-1]
        for rank, place in enumerate(sorted(places, key=abs, reverse=True)):
            label = f"{'external' if rank < row.external else 'internal'} {kind}"
            points.setdefault(label, []).append((place, row.height * 1e3))
    labels = ("internal strand", "external strand", "internal bar", "external bar")
    for label, colour, marker in zip(labels, COLOURS, MARKERS, strict=False):
        if label in points:
            axes.plot(*np.array(points[label]).T, marker, color=colour, markersize=3, label=label)
    axes.set(xlabel="Width (mm)", ylabel="Height above the soffit (mm)", aspect="equal")
    axes.grid(False)
    figure.legend(loc="outside lower center", ncols=4, frameon=False, markerscale=2)
    return Chart(
        "section",
        "The section as analysed. Only the heights of the steel matter; its spacing is schematic.",
        figure,
        ("steel", "height_mm", "count", "external"),
        [(kind, row.height * 1e3, row.count, row.external) for kind, row in rows],
    )


def _by_extent(result: GirderResult) -> dict[float, list[ScenarioResult]]:
    groups: dict[float, list[ScenarioResult]] = {}
    for scenario in result.scenarios[1:]:
        groups.setdefault(scenario.extent, []).append(scenario)
    return groups or {0.0: []}


def _curves(result: GirderResult) -> Chart:
    groups = _by_extent(result)
    size = (7.0, 1.6 + 2.4 * len(groups))
    figure, panels = new_figure(len(groups), 1, size, sharex=True, sharey=True, squeeze=False)
    for axes, (extent, scenarios) in zip(panels[:, 0], groups.items(), strict=True):
        for index, scenario in enumerate([result.intact, *scenarios]):
            colour, line = (COLOURS[index - 1], _LINES[(index - 1) % 4]) if index else ("0.5", "-")
            curvatures = np.multiply(scenario.curvatures_per_m, 1e3)
            axes.plot(
                curvatures, scenario.moments_kNm, line, color=colour, label=scenario.intensity
            )
            axes.plot(scenario.peak_curvature_per_m * 1e3, scenario.moment_kNm, "o", color=colour)
        axes.set(ylabel="Moment (kNm)", title=f"Extent {extent:.0%}" if extent else "")
    first = min(scenario.curvatures_per_m[0] for scenario in result.scenarios)
    last = 1.25 * max(scenario.peak_curvature_per_m for scenario in result.scenarios)
    axes.set(xlabel="Curvature (1/km)", xlim=((first - last / 50) * 1e3, last * 1e3), ylim=0)
    entries = axes.get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=4, frameon=False)
    return Chart(
        "moment-curvature",
        "Moment against curvature. Each drop is a rupture, and a dot marks the capacity.",
        figure,
        ("scenario", "curvature_per_m", "moment_kNm"),
        [
            (scenario.name, *point)
            for scenario in result.scenarios
            for point in zip(scenario.curvatures_per_m, scenario.moments_kNm, strict=True)
        ],
    )


def _details(result: GirderResult) -> TextTable:
    header = ("scenario", "corroded strands", "pit (mm)", "wires lost", "strand strength lost")
    rows = [
        (
            scenario.name,
            str(scenario.corroded_strands),
            f"{scenario.pit_depth_mm:.2f}",
            str(scenario.lost_wires),
            f"{scenario.intensity_index:.1%}",
            show_moment(scenario.first_rupture_moment_kNm),
            scenario.limited_by,
        )
        for scenario in result.scenarios
    ]
    return TextTable((*header, "first rupture (kNm)", "capacity limited by"), rows)


def _capacities(result: GirderResult) -> Chart:
    series = {
        "moment_kNm": "capacity at mean values",
        "design_moment_kNm": "design",
        "simplified_moment_kNm": "simplified",
    }
    figure, axes = new_figure(size=(7.0, 1.6 + 0.3 * len(result.scenarios)))
    places = range(len(result.scenarios))
    for (key, label), colour, marker in zip(series.items(), COLOURS, MARKERS, strict=False):
        moments = [getattr(scenario, key) for scenario in result.scenarios]
        if None not in moments:
            axes.plot(moments, places, marker, color=colour, fillstyle="none", label=label)
    axes.set_yticks(places, [scenario.name for scenario in result.scenarios])
    axes.set(xlabel="Moment (kNm)", ylim=(len(places) - 0.5, -0.5))
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    rows = [
        (scenario.name, *(getattr(scenario, key) for key in series))
        for scenario in result.scenarios
    ]
    return Chart("capacity", "The moments of each scenario.", figure, ("scenario", *series), rows)


def _scatter(result: GirderResult) -> Chart:
    shown = {scenario.name: scenario for scenario in (result.intact, result.governing)}
    figure, axes = new_figure()
    for (name, scenario), colour, marker in zip(shown.items(), COLOURS, MARKERS, strict=False):
        moments = np.sort(scenario.sampled_moments_kNm)
        shares = (np.arange(len(moments)) + 0.5) / len(moments) * 100
        axes.plot(moments, shares, marker, color=colour, markersize=2.5, label=name)
    designs = [scenario.design_moment_kNm for scenario in shown.values()]
    level = [result.design_fractile * 100] * len(designs)
    axes.plot(designs, level, "k+", markersize=12, label="design moment")
    axes.set(xlabel="Capacity (kNm)", ylabel="Samples with a lower capacity (%)", yscale="log")
    axes.yaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside lower center", ncols=3, frameon=False, markerscale=1.5)
    return Chart(
        "scatter",
        "The sampled capacities. A cross far from its samples means that the fit is poor.",
        figure,
        ("scenario", "moment_kNm"),
        [
            (name, moment)
            for name, scenario in shown.items()
            for moment in scenario.sampled_moments_kNm
        ],
    )
