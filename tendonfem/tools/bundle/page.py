"""The report page of `bundle`."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from tendonfem.post.charts.style import COLOURS, new_figure
from tendonfem.post.report.page import Chart, Page, Section
from tendonfem.tools.bundle.loads import stiffness_ratio
from tendonfem.tools.bundle.margin import least_area_loss
from tendonfem.tools.bundle.result import BundleResult

_MOST_UNITS_WITH_MARKERS = 64


def build(result: BundleResult, folder: Path) -> Page:
    sections = [
        Section("Damage against the worst distribution", [_damage_chart(result)]),
        Section("What the total area loss hides", [_area_chart(result), *_large_bundle(result)]),
        Section("Load on the surviving units", [_load_chart(result)]),
    ]
    return Page(_assumptions(result), sections)


def _assumptions(result: BundleResult) -> list[str]:
    bundle = result.case.bundle
    lines = [
        "The method is that of Rugarli (2024), The uncorroded-part fallacy. Its only comparison "
        "with a real collapse is the Polcevera stay, a bonded tie.",
        "The load is constant and the unbroken units share it equally: a unit that loses 30% of "
        f"its area over a tenth of its length keeps {stiffness_ratio(0.1, 0.7):.0%} of its "
        "stiffness. Breaks add no dynamic load.",
        f"A unit that has lost the share d of its area keeps 1 − {bundle.alpha:g}·d of its "
        "strength.",
        "The margin is the factor by which both the depth of the corrosion and the number of "
        "corroded units can grow. It is not a factor on the load.",
        f"Corrosion starts at age zero and its growth is {bundle.growth} in time. A later start "
        "leaves fewer years.",
    ]
    if bundle.concrete:
        lines.append("The concrete is bonded to the units and elastic until it cracks.")
    if result.margin_method == "first cracking":
        lines.append(
            "The margin tests the point of first cracking alone, as the paper does. The "
            "unit-by-unit margin tests every unit."
        )
    if bundle.beam and bundle.beam.outline:
        lines.append(
            "Past first cracking, loads come from equilibrium of the elastic cracked section. "
            "Crushing, yielding and ordinary reinforcement are left out."
        )
    return lines


def _large_bundle(result: BundleResult) -> list[str]:
    bundle = result.case.bundle
    if bundle.concrete:
        return []
    loss = least_area_loss(bundle.load_level, bundle.alpha)
    return [f"With very many units at this load level, a loss of {loss:.1%} can cause collapse."]


def _marker(result: BundleResult, shape: str) -> str:
    return shape if len(result.damages) <= _MOST_UNITS_WITH_MARKERS else ""


def _mark_cracking(axes: Axes, result: BundleResult, offset: int) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    if result.cracking_breaks is not None:
        axes.axvline(result.cracking_breaks + offset, color="0.4", ls=":", label="Concrete cracks")


def _damage_chart(result: BundleResult) -> Chart:
    figure, axes = new_figure()
    units = range(1, len(result.damages) + 1)
    curves = [
        ("damage", "Damage now", result.damages, "-", "o"),
        ("worst_damage", "Worst distribution", result.worst_damages, "-.", "s"),
    ]
    if result.limit_damages:
        label = f"Damage at the limit (× {result.margin:.3f})"
        curves.append(("limit_damage", label, result.limit_damages, "--", "^"))
    for _, label, losses, line, shape in curves:
        percent = 100 * np.array(losses)
        axes.plot(units, percent, ls=line, marker=_marker(result, shape), ms=3.5, label=label)
    _mark_cracking(axes, result, offset=1)
    axes.set(xlabel="Unit, from the most corroded", ylabel="Area loss of the unit (%)")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    return Chart(
        "damage",
        "Units break from the left for as long as their damage reaches the worst distribution. "
        "The bundle collapses if it does so all the way.",
        figure,
        ["unit", *(curve[0] for curve in curves)],
        list(zip(units, *(curve[2] for curve in curves), strict=True)),
    )


def _area_chart(result: BundleResult) -> Chart:
    bars = [
        ("Now", result.area_loss, COLOURS[0]),
        ("Collapse, worst distribution", result.worst_area_loss, COLOURS[1]),
        ("Limit, this distribution", result.limit_area_loss, COLOURS[2]),
        ("Collapse by area alone (unsafe)", 1 - result.case.bundle.load_level, "0.6"),
    ]
    figure, axes = new_figure(size=(7.0, 2.6))
    rows = []
    for name, loss, colour in bars:
        if loss is not None:
            axes.bar_label(axes.barh(name, 100 * loss, color=colour), fmt="%.1f%%", padding=3)
            rows.append((name, loss))
    axes.invert_yaxis()
    axes.margins(x=0.12)
    axes.grid(False)
    axes.set_xlabel("Total area loss (%)")
    caption = "Judging by area alone assumes that some units vanish and the rest stay intact."
    return Chart("area-loss", caption, figure, ["state", "area_loss"], rows)


def _load_chart(result: BundleResult) -> Chart:
    shown = result.breaks_to_collapse + 1
    levels = result.load_levels[:shown]
    broken = range(len(levels))
    depths = (result.crack_depths or [])[:shown]
    has_crack = any(depths)
    figure, _ = new_figure(2 if has_crack else 1, size=(7.0, 5.4 if has_crack else 4), sharex=True)
    top, bottom = figure.axes[0], figure.axes[-1]
    top.plot(broken, np.array(levels, float), marker=_marker(result, "o"), ms=3.5, label="Load")
    top.axhline(1, color=COLOURS[1], ls="--", label="Strength of an intact unit")
    _mark_cracking(top, result, offset=0)
    top.set_ylabel("Unit force / intact strength")
    bottom.set_xlabel("Broken units")
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    columns: dict[str, list[float | None]] = {"load_level": levels}
    if has_crack:
        bottom.plot(broken, np.array(depths, float), marker=_marker(result, "o"), ms=3.5)
        bottom.set_ylabel("Crack depth (m)")
        columns["crack_depth_m"] = depths
    return Chart(
        "load",
        "Each break raises the load on the units that remain.",
        figure,
        ["broken_units", *columns],
        list(zip(broken, *columns.values(), strict=True)),
    )
