"""The report page of `sweep`."""

import math
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from tendonfem.analyses.studies.parametric import is_the_papers_tendon, printed_lambda_crit
from tendonfem.case.tendon_tables import LAWS
from tendonfem.post.charts.style import COLOURS, MARKERS, new_figure
from tendonfem.post.report.page import Chart, Page, Section
from tendonfem.post.report.pages.varied_sweep import varied_assumptions, varied_sections
from tendonfem.results.loss import loss_rule
from tendonfem.results.sweep import Curve, SweepResult
from tendonfem.results.varied_sweep import VariedSweepResult

_PANELS_IN_A_ROW = 3
_MOST_LEVELS_DRAWN = 12
_MOST_LABELLED_CELLS = 66
_LAMBDA_CRIT = "Critical share λcrit"
_LAW_NAMES = {"vecino": "Vecino's law", "pit": "The pit law"}
_LAWS = {
    "vecino": "Corrosion lowers that limit to the yield strain at a degree of 11%, and leaves the "
    "strand's area unchanged.",
    "pit": "A corrosion degree is a loss of section by pitting, and the wires rupture in turn.",
    None: "Up to a degree of 11%, corrosion lowers that limit to the yield strain and leaves the "
    "area unchanged. A higher degree is a loss of section by pitting.",
}


def build(result: SweepResult, folder: Path) -> Page:
    if isinstance(result, VariedSweepResult):
        return Page(_assumptions(result), varied_sections(result))
    curves = result.curves()
    if not curves:
        return Page(_assumptions(result))
    scatter = []
    if table := result.sound_first_table():
        why = (
            "If the sound strands break first, the corroded ones are left to carry the load, and "
            "the tendon can fail sooner. A dot means that it does not. The axial model leaves out "
            "the bending of each bare strand, which can lower these counts further."
        )
        scatter.append(Section("If the sound strands break first", [why, table]))
    if table := result.band_table():
        bands = [_band_chart(result, law, _levels(curves)) for law in LAWS]
        scatter.append(Section("With random orders and scatter", [*bands, table]))
    return Page(
        _assumptions(result),
        [
            Section("Critical share of broken strands", [_curves_chart(result, curves)]),
            *scatter,
            Section("Loss of ductility", [_onset_chart(curves), _drop_chart(curves)]),
            Section("Risk map", [_risk_map(result, curves)]),
        ],
    )


def _assumptions(result: SweepResult) -> list[str]:
    case = result.case
    criterion = {
        "mean": f"its strain, averaged over its section and {case.gauge_length * 1e3:.0f} mm,",
        "peak": "its largest strain at any point, which depends on the mesh and the model,",
    }["peak" if case.analysis.rupture == "peak" and case.analysis.model != "axial" else "mean"]
    order = f"the order {', '.join(map(str, result.order))}"
    grid = [
        "The corroded strands are the first of that order. The grid replaces the case's stressing "
        "level and all of its [damage] table except the law."
    ]
    return [
        f"Strands break one by one in {order if result.order else 'the order of each point'}. "
        "Another order gives another answer: breaks on one side can fail a tendon sooner than "
        "balanced breaks do.",
        *(varied_assumptions(result) if isinstance(result, VariedSweepResult) else grid),
        f"A strand ruptures once {criterion} passes its limit. {_LAWS[case.damage.law]}",
        "λcrit is the share of strands whose breaking ends with every strand broken. The tendon is "
        f"lost once it has shed {loss_rule(case.analysis.force_loss)}, which may come sooner.",
        f"Strands are round bars, {'held by friction in' if case.bond else 'perfectly bonded to'} "
        "elastic grout. Breaks are static, without dynamic overshoot, and the axis is straight.",
        *[
            "Each sample has its own break order and, apart from that, its own corroded strands. "
            "Rupture strains scatter by 7% if intact (JCSS) and by 20% if corroded (30 tests on "
            "pitted strands, taken to hold for both laws)."
        ]
        * bool(result.row_bands),
    ]


def _levels(curves: list[Curve]) -> list[float]:
    """Evenly thinned, if there are too many to draw."""
    levels = sorted({curve.stressing for curve in curves})
    return levels[:: math.ceil(len(levels) / _MOST_LEVELS_DRAWN)]


def _panels(levels: list[float], height: float) -> tuple[Figure, list[Any]]:
    columns = min(len(levels), _PANELS_IN_A_ROW)
    rows = math.ceil(len(levels) / columns)
    size = (max(3.2 * columns, 6.5), 0.8 + height * rows)
    figure, axes = new_figure(rows, columns, size, sharey=True, squeeze=False)
    for spare in axes.flat[len(levels) :]:
        spare.set_visible(False)
    for panel, level in zip(axes.flat, levels, strict=False):
        panel.set_title(f"Stressing p = {level:g}", fontsize="medium")
    figure.supxlabel("Corroded share of the strands λ", fontsize="medium")
    return figure, list(axes.flat[: len(levels)])


def _look(index: int) -> dict[str, Any]:
    # Open markers of falling size stay visible where curves coincide.
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": MARKERS[index % len(MARKERS)],
        "markerfacecolor": "none",
        "markersize": max(8 - 2 * index, 4),
    }


def _curves_chart(result: SweepResult, curves: list[Curve]) -> Chart:
    levels, degrees = _levels(curves), sorted({curve.degree for curve in curves})
    figure, panels = _panels(levels, 2.5)
    legend = {}
    for panel, level in zip(panels, levels, strict=True):
        for curve in (each for each in curves if each.stressing == level):
            (line,) = panel.plot(
                curve.shares, curve.lambda_crit, **_look(degrees.index(curve.degree))
            )
            legend[f"ρ = {curve.degree * 100:g}%"] = line
            lost = _shares_lost(result, curve)
            if lost != list(curve.lambda_crit) and len(lost) == len(curve.shares):
                colour = line.get_color()
                (legend[f"lost, ρ = {curve.degree * 100:g}%"],) = panel.plot(
                    curve.shares, lost, color=colour, linestyle=":"
                )
        legend["1 − p"] = panel.axhline(1 - level, color="0.3", linestyle="--")
        panel.set(xlim=(-0.04, 1.04), ylim=(0, 1.02))
    figure.supylabel(_LAMBDA_CRIT, fontsize="medium")
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=6, frameon=False)
    return Chart(
        "lambda_crit",
        "The share of strands that must break for the tendon to fail, for each corrosion degree "
        "ρ. Dotted lines show where it is lost sooner, and the dashed line is the estimate 1 − p.",
        figure,
        [
            "stressing",
            "degree",
            "corroded_share",
            "lambda_crit",
            "one_minus_stressing",
            "breaks_to_loss",
        ],
        [
            (
                r.stressing,
                r.degree,
                r.corroded_share,
                r.lambda_crit,
                round(1 - r.stressing, 9),
                r.breaks_to_loss,
            )
            for r in result.rows
        ],
    )


def _shares_lost(result: SweepResult, curve: Curve) -> list[float]:
    return [
        row.breaks_to_loss / len(result.order)
        for row in result.rows
        if (row.stressing, row.degree) == (curve.stressing, curve.degree)
        and row.breaks_to_loss is not None
    ]


def _band_chart(result: SweepResult, law: str, levels: list[float]) -> Chart:
    bands = [band for band in result.bands if band.law == law]
    degrees = sorted({band.degree for band in bands})
    has_printed = is_the_papers_tendon(result.case)
    figure, panels = _panels(levels, 2.5)
    legend, papers = {}, {}
    for (panel, level), (index, degree) in product(
        zip(panels, levels, strict=True), enumerate(degrees)
    ):
        curve = [band for band in bands if (band.stressing, band.degree) == (level, degree)]
        shares = [band.corroded_share for band in curve]
        low, median, high = np.array([[found.value for found in b.critical] for b in curve]).T
        colour, name = _look(index)["color"], f"ρ = {degree * 100:g}%"
        panel.fill_between(shares, low, high, color=colour, alpha=0.2, linewidth=0)
        (legend[name],) = panel.plot(shares, median, **_look(index) | {"markersize": 4})
        if has_printed and (printed := printed_lambda_crit(level, degree)):
            (papers[f"paper, {name}"],) = panel.plot(
                *zip(*printed.items(), strict=True), "*", ms=13, mfc=colour, mec="black", zorder=3
            )
        panel.set(xlim=(-0.05, 1.05), ylim=(-0.03, 1.02))
    legend |= papers
    figure.supylabel(f"{_LAMBDA_CRIT}, {_LAW_NAMES[law].replace('The ', '')}", fontsize="medium")
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=6, frameon=False)
    columns = ["stressing", "degree", "corroded_share"]
    columns += [f"lambda_crit_{level}{end}" for level in (5, 50, 95) for end in ("", "_error")]
    return Chart(
        f"lambda_crit_band_{law}",
        f"{_LAW_NAMES[law]}: the median of λcrit, and the band from 5 to 95% of the samples."
        + " Stars are the values that the paper prints." * bool(papers),
        figure,
        columns,
        [
            (
                b.stressing,
                b.degree,
                b.corroded_share,
                *(x for e in b.critical for x in (e.value, e.error)),
            )
            for b in bands
        ],
    )


def _onset_chart(curves: list[Curve]) -> Chart:
    figure, axes = new_figure()
    rows = [(c.degree, c.stressing, *c.drop_between) for c in curves if c.drop_between]
    for index, degree in enumerate(sorted({row[0] for row in rows})):
        levels, kept, lost = np.array([row[1:] for row in rows if row[0] == degree]).T
        label = f"ρ = {degree * 100:g}%"
        bars = [lost - kept, 0 * lost]
        axes.errorbar(levels, lost, bars, capsize=3, label=label, **_look(index))
    if rows:
        axes.legend(frameon=False, ncols=3)
    else:
        axes.text(0.5, 0.5, "λcrit never drops on this grid", ha="center", transform=axes.transAxes)
    axes.set(xlabel="Stressing level p", ylabel="Corroded share λ at the drop", ylim=(0, 1.05))
    return Chart(
        "ductility_lost",
        "The first corroded share on the grid at which λcrit has dropped. Each bar reaches down "
        "to the last share at which it has not.",
        figure,
        ["degree", "stressing", "last_share_kept", "first_share_lost"],
        rows,
    )


def _drop_chart(curves: list[Curve]) -> Chart:
    figure, axes = new_figure()
    levels, degrees = _levels(curves), sorted({curve.degree for curve in curves})
    width = 0.8 / len(levels)  # bars, because lines of whole strands would hide each other
    for index, level in enumerate(levels):
        at_level = [curve for curve in curves if curve.stressing == level]
        places = [degrees.index(curve.degree) + (index + 0.5) * width - 0.4 for curve in at_level]
        hatch = "//" * (index >= len(COLOURS))
        axes.bar(
            places, [c.drop for c in at_level], 0.9 * width, label=f"p = {level:g}", hatch=hatch
        )
    shown = range(0, len(degrees), math.ceil(len(degrees) / 12))
    axes.set_xticks(shown, [f"{100 * degrees[i]:g}" for i in shown])
    axes.set(xlabel="Corrosion degree ρ, %", ylabel="Drop of λcrit", ylim=(0, None))
    axes.grid(False, axis="x")
    figure.legend(loc="outside upper center", ncols=6, frameon=False)
    return Chart(
        "drop",
        "How far λcrit falls from its value at the least corroded share.",
        figure,
        ["stressing", "degree", "drop_of_lambda_crit"],
        [(curve.stressing, curve.degree, curve.drop) for curve in curves],
    )


def _risk_map(result: SweepResult, curves: list[Curve]) -> Chart:
    levels = _levels(curves)
    degrees = sorted({row.degree for row in result.rows})
    shares = sorted({row.corroded_share for row in result.rows})
    figure, panels = _panels(levels, 1.9)
    for panel, level in zip(panels, levels, strict=True):
        rows = [row for row in result.rows if row.stressing == level]
        grid = np.array([row.lambda_crit for row in rows], float).reshape(len(degrees), -1)
        image = panel.imshow(grid, "viridis", vmin=0, vmax=1, origin="lower", aspect="auto")
        for index, row in enumerate(rows if len(rows) <= _MOST_LABELLED_CELLS else ()):
            is_dark = row.lambda_crit is not None and row.lambda_crit < 0.6
            panel.text(
                index % len(shares), index // len(shares),
                "?" if row.critical_breaks is None else row.critical_breaks,
                color="white" if is_dark else "black", ha="center", va="center", size="small",
            )  # fmt: skip
        for axis, values in ((panel.xaxis, shares), (panel.yaxis, [100 * d for d in degrees])):
            shown = range(0, len(values), math.ceil(len(values) / 6))
            axis.set_ticks(shown, [f"{values[i]:g}" for i in shown])
        panel.grid(False)
    figure.supylabel("Corrosion degree ρ, %", fontsize="medium")
    figure.colorbar(image, ax=figure.axes, label=_LAMBDA_CRIT)
    return Chart(
        "risk_map",
        "Darker cells fail after fewer breaks. Numbers are critical breaks.",
        figure,
        ["stressing", "degree", "corroded_share", "critical_breaks"],
        [(r.stressing, r.degree, r.corroded_share, r.critical_breaks) for r in result.rows],
    )
