"""The report page of `tank`."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from tendonfem.post.charts.style import new_figure
from tendonfem.post.report.page import Chart, Page, Section
from tendonfem.tools.tank import zone as tank_zone
from tendonfem.tools.tank.result import TankResult
from tendonfem.tools.tank.wire import tolerable_diameter_loss

Curves = dict[str, tuple[str, list[float]]]
"""Each curve's CSV column, with its legend label and its values."""


def build(result: TankResult, folder: Path) -> Page:
    tank = result.case.tank
    # Below a tenth of the strength the overlap of two zones shrinks to nothing.
    lowest = min(0.1 * tank.wire_strength, tank.prestress)
    stresses = np.linspace(lowest, tank.wire_strength, 91).tolist()
    return Page(
        _assumptions(result),
        [
            Section("One rupture", [_cover_chart(result, stresses)]),
            Section("Two adjacent ruptures", [_double_rupture_chart(result, stresses)]),
            Section("Corrosion that breaks a wire", [_diameter_chart(result, stresses)]),
        ],
    )


def _assumptions(result: TankResult) -> list[str]:
    tank = result.case.tank
    bond_source = (
        "is given in the case."
        if tank.bond_factor
        else "is a mean of the paper's tests, not a characteristic value. The tests were reduced "
        "with a wire modulus of 289 GPa; 200 GPa would make it 31% lower."
    )
    strength_source = (
        "is given in the case."
        if tank.gunite_tensile_strength
        else "is assumed: Table 3.1 of EN 1992-1-1 for a grade equal to the gunite's strength."
    )
    return [
        "The method is that of O'Flaherty, Lambert, Mangat and Starinieri (2017), Materials and "
        "Structures 50, 228. Its bond was measured; its bursting check has no test behind it.",
        "A smooth galvanised wire of the outer layer breaks suddenly and passes its whole force "
        "to a circle of gunite and the touching wires inside it. Friction is not deducted.",
        f"After one rupture the gunite works at {tank_zone.WORKING_SHARE:.0%} of its cube "
        "strength. The check of two ruptures assumes that the cover for one is present.",
        f"The bond factor of {result.bond_factor:g} {bond_source}",
        f"The tensile strength of {result.tensile_strength / 1e6:g} MPa {strength_source}",
        "The loss of diameter is even. A pit can break a wire sooner.",
    ]


def _zones(result: TankResult, stresses: Sequence[float]) -> dict[str, list[tank_zone.Zone]]:
    return {
        formula: [tank_zone.rupture_zone(result.case.tank, stress, formula) for stress in stresses]
        for formula in ("corrected", "printed")
    }


def _cover_chart(result: TankResult, stresses: Sequence[float]) -> Chart:
    tank = result.case.tank
    curves: Curves = {
        f"{formula}_cover_mm": (f"{formula.title()} formula", [zone.cover * 1e3 for zone in zones])
        for formula, zones in _zones(result, stresses).items()
    }
    if tank_zone.fits_apply(tank):
        fit = [tank_zone.fitted_neighbours(s) * tank.wire_diameter / 2 * 1e3 for s in stresses]
        curves["fitted_cover_mm"] = ("The paper's fit (Eq. 29)", fit)
    level = None if tank.cover is None else ("Cover present", tank.cover * 1e3)
    point = (tank.prestress, result.required_cover * 1e3)
    figure = _plot(stresses, curves, "Cover needed (mm)", point, level)
    caption = "The cover that keeps the gunite at its working stress after one rupture."
    return _chart("cover", caption, figure, stresses, curves)


def _double_rupture_chart(result: TankResult, stresses: Sequence[float]) -> Chart:
    tank = result.case.tank
    curves: Curves = {
        f"{formula}_stress_MPa": (
            f"{formula.title()} formula",
            [zone.double_rupture_stress / 1e6 for zone in zones],
        )
        for formula, zones in _zones(result, stresses).items()
    }
    point = (tank.prestress, result.double_rupture_stress / 1e6)
    level = ("Gunite strength", tank.gunite_strength / 1e6)
    figure = _plot(stresses, curves, "Gunite stress (MPa)", point, level)
    figure.axes[0].set_ylim(0, 2 * max(point[1], level[1]))  # the low end would dwarf the rest
    caption = (
        "The stress where the zones of two ruptures overlap; above the strength, the gunite can "
        "burst. It rises at low prestress because the method shrinks the zones and their overlap, "
        "so a higher prestress is not safer."
    )
    return _chart("double-rupture", caption, figure, stresses, curves)


def _diameter_chart(result: TankResult, stresses: Sequence[float]) -> Chart:
    tank = result.case.tank
    exact = [tolerable_diameter_loss(tank.wire_diameter, s, tank.wire_strength) for s in stresses]
    curves: Curves = {"tolerable_loss_mm": ("Exact", [loss * 1e3 for loss in exact])}
    if tank_zone.fits_apply(tank):
        fit = [tank_zone.fitted_diameter_loss(stress) * 1e3 for stress in stresses]
        curves["fitted_loss_mm"] = ("The paper's fit (Eq. 28)", fit)
    level = ("Loss now", result.diameter_loss * 1e3) if result.diameter_loss else None
    point = (tank.prestress, result.tolerable_diameter_loss * 1e3)
    figure = _plot(stresses, curves, "Loss of diameter (mm)", point, level)
    caption = "The even loss of diameter at which the wire breaks under its own force."
    return _chart("diameter-loss", caption, figure, stresses, curves)


def _plot(
    stresses: Sequence[float],
    curves: Curves,
    quantity: str,
    this_case: tuple[float, float],
    level: tuple[str, float] | None,
) -> Figure:
    figure, axes = new_figure()
    for (label, values), line in zip(curves.values(), ("-", "--", ":"), strict=False):
        axes.plot(np.array(stresses) / 1e6, values, ls=line, label=label)
    if level:
        axes.axhline(level[1], color="0.3", ls="-.", label=level[0])
    axes.plot(this_case[0] / 1e6, this_case[1], "ko", label="This case")
    axes.set(xlabel="Prestress (MPa)", ylabel=quantity, ylim=(0, None))
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure


def _chart(
    name: str, caption: str, figure: Figure, stresses: Sequence[float], curves: Curves
) -> Chart:
    columns = [[stress / 1e6 for stress in stresses], *(values for _, values in curves.values())]
    rows = list(zip(*columns, strict=True))
    return Chart(name, caption, figure, ["prestress_MPa", *curves], rows)
