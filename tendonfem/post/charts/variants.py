"""The Lee-Kang variants against damage, beside other solvers and the user's measurements."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tendonfem.analyses.studies import lee_kang
from tendonfem.post.charts.damage import DAMAGE_AXIS, order_colours
from tendonfem.post.charts.strands import add_legend
from tendonfem.post.charts.style import COLOURS, new_figure
from tendonfem.post.report.page import Chart
from tendonfem.results import validation
from tendonfem.results.validation import ValidationResult

Style = dict[str, Any]
_VARIANTS: dict[str, Style] = {
    validation.PLASTIC_LARGE: {"color": COLOURS[0], "ls": "-", "lw": 2},
    validation.PLASTIC_SMALL: {"color": COLOURS[1], "ls": "--"},
    validation.ELASTIC_SMALL: {"color": COLOURS[2], "ls": "-."},
    validation.NO_REANCHORING: {"color": "0.4", "ls": ":"},
}
_POINTS: Style = {"ls": "", "color": "black", "fillstyle": "none", "ms": 6, "mew": 0.9}
_CALCULIX: Style = _POINTS | {"marker": "o", "label": "CalculiX"}
_OPENSEES: Style = _POINTS | {"marker": "^", "label": "OpenSees"}
_MEASURED = {"ls": "", "marker": "*", "ms": 10, "color": COLOURS[3], "label": "Your measurements"}


class _Plot:
    """Draws series against damage, and keeps each point for the chart's CSV."""

    def __init__(self, result: ValidationResult) -> None:
        self.rows: list[list[object]] = []
        self._measured, self._strands = result.measured, result.main.case.strand_count

    def series(
        self,
        panel: Any,
        quantity: str,
        source: str,
        values: Sequence[Any],
        first: int = 0,
        **style: Any,
    ) -> None:
        """`values` start at `first` broken strands and go on one break at a time."""
        damage = (first + np.arange(len(values))) / self._strands
        self._draw(panel, quantity, source, damage, np.array(values, float), style)

    def measured(self, panel: Any, quantity: str, values: Sequence[Any], factor: float) -> None:
        if self._measured is None or all(value is None for value in values):
            return
        damage = np.array(self._measured.damage or np.array(self._measured.broken) / self._strands)
        source = "the user's measurements"
        self._draw(panel, quantity, source, damage, factor * np.array(values, float), _MEASURED)

    def chart(self, name: str, caption: str, figure: Any) -> Chart:
        return Chart(name, caption, figure, ["quantity", "source", "damage", "value"], self.rows)

    def _draw(
        self,
        panel: Any,
        quantity: str,
        source: str,
        damage: np.ndarray,
        values: np.ndarray,
        style: Style,
    ) -> None:
        panel.plot(100 * damage, values, **style)
        panel.set_xlabel(DAMAGE_AXIS)
        known = np.column_stack([damage, values])[~np.isnan(values)]
        self.rows += [[quantity, source, *point] for point in known.tolist()]


def variant_forces(result: ValidationResult) -> Chart:
    plot, (figure, axes) = _Plot(result), new_figure(size=(8.0, 4.6))
    for name, style in _VARIANTS.items():
        forces = [stage.force / 1e3 for stage in result.runs[name].stages]
        plot.series(axes, "force_kN", name, forces, label=name.capitalize(), **style)
    plot.series(axes, "force_kN", lee_kang.CALCULIX.source, lee_kang.CALCULIX.force_kN, **_CALCULIX)
    for solver in (
        lee_kang.OPENSEES,
        lee_kang.OPENSEES_SMALL_PLASTIC,
        lee_kang.OPENSEES_SMALL_ELASTIC,
    ):
        plot.series(axes, "force_kN", solver.source, solver.force_kN, **_OPENSEES)
    if result.measured:
        plot.measured(axes, "force_kN", result.measured.force, 1e-3)
    axes.set(ylabel="Tendon force (kN)", ylim=(0, None))
    add_legend(figure, 3)
    caption = (
        "Tendon force in the four variants. Lines are ours; open markers are other solvers. With "
        "large displacements OpenSees reads the steel's curve as engineering stress, where "
        "CalculiX and this case read it as true stress, so it lies higher after yield."
    )
    return plot.chart("force", caption, figure)


def variant_movements(result: ValidationResult) -> Chart:
    plot, (figure, axes) = _Plot(result), new_figure(1, 2, (8.0, 4.0))
    quantity = "deflection_mm"
    for name, style in _VARIANTS.items():
        run = result.runs[name]
        moved = [1e3 * (stage.deflection or 0) for stage in run.stages]
        panel = axes[0 if run.case.analysis.large_displacement else 1]
        plot.series(panel, quantity, name, moved, label=name.capitalize(), **style)
    reference, small = lee_kang.CALCULIX, lee_kang.OPENSEES_SMALL_PLASTIC
    plot.series(axes[0], quantity, reference.source, reference.deflection_mm, **_CALCULIX)
    last, moved = len(small.force_kN) - 1, [lee_kang.OPENSEES_SMALL_DEFLECTION_MM]
    plot.series(axes[1], quantity, small.source, moved, last, **_OPENSEES)
    if result.measured:
        plot.measured(axes[0], quantity, result.measured.deflection, 1e3)
    for panel, kind in zip(axes, ("Large", "Small"), strict=True):
        panel.set_title(f"{kind} displacements", fontsize=10)
        panel.set_ylabel("Largest sideways movement (mm)")
    add_legend(figure, 3)
    caption = (
        "Sideways movement; note the two scales. With small displacements the tendon's tension "
        "does not pull it straight, so the movement has no physical meaning."
    )
    return plot.chart("sideways", caption, figure)


def reference_frequencies(result: ValidationResult) -> Chart:
    stages, measured = result.main.stages, result.measured.frequencies if result.measured else {}
    compared = len(lee_kang.CALCULIX.frequencies_Hz[0])
    orders = sorted({*range(1, compared + 1), *measured})
    plot, (figure, axes) = _Plot(result), new_figure(size=(8.0, 4.6))
    for order, colour in zip(orders, order_colours(len(orders)), strict=True):
        quantity, ours = f"f{order}_Hz", [stage.frequencies[order - 1] for stage in stages]
        plot.series(axes, quantity, validation.PLASTIC_LARGE, ours, color=colour)
        axes.annotate(
            f"f{order}", (100 * stages[-1].damage, ours[-1]), (9, 0), textcoords="offset points",
            va="center",
        )  # fmt: skip
        for solver, style in ((lee_kang.CALCULIX, _CALCULIX), (lee_kang.OPENSEES, _OPENSEES)):
            if order <= compared:
                theirs = [row[order - 1] for row in solver.frequencies_Hz]
                plot.series(axes, quantity, solver.source, theirs, **style)
        plot.measured(axes, quantity, measured.get(order, ()), 1)
    axes.set(ylabel="Frequency (Hz)", ylim=(0, None))
    add_legend(figure)
    caption = "Bending frequencies with plastic steel and large displacements. Lines are ours."
    return plot.chart("reference-frequencies", caption, figure)
