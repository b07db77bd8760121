"""The charts of a sweep with `vary`: curves and a map for a grid, and bars for Sobol indices."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from tendonfem.case.variation import Variation
from tendonfem.post.charts.style import COLOURS, MARKERS, new_figure
from tendonfem.post.report.page import Chart, Section
from tendonfem.results.varied_sweep import VariedSweepResult

_LAMBDA_CRIT = "Critical share λcrit"
_MOST_CURVES, _MOST_TICKS, _MOST_LABELLED_CELLS = 7, 8, 120
_PANELS_IN_A_ROW, _MOST_PANELS = 3, 9
_BINS = 8


def varied_sections(result: VariedSweepResult) -> list[Section]:
    if all(row.error for row in result.rows):
        return []
    if result.sobol_samples:
        charts = [_index_chart(result)] if result.sensitivity else []
        return [Section("What matters most", [*charts, _effects_chart(result)])]
    # Numbers go along the horizontal axis, and of those the key with the most values.
    axes = sorted(result.varying, key=lambda axis: (not axis.is_numeric, -len(axis.grid())))
    charts = [_curves_chart(result, axes)]
    if len(axes) > 1:
        charts.append(_map_chart(result, axes))
    return [Section("Critical share of broken strands", charts)]


def varied_assumptions(result: VariedSweepResult) -> list[str]:
    names = [axis.name for axis in result.axes]
    lines = [
        f"The sweep sets {', '.join(names)}. Every other input is the case's own, and so is its "
        "damage. The lines below describe the case before those keys are set."
    ]
    if "sweep.corroded_share" in names:
        lines.append("The corroded strands are the first of the break order.")
    if result.sobol_samples:
        lines.append(
            "The keys vary independently. Each is uniform over its range or its list, so the "
            "indices hold only for those ranges. Errors are 95% intervals from a bootstrap."
        )
    return lines


def _panels(count: int, height: float, **shared: Any) -> tuple[Any, list[Any]]:
    columns = min(count, _PANELS_IN_A_ROW)
    rows = math.ceil(count / columns)
    size = (max(3.2 * columns, 7.0), 4.2 if count == 1 else 0.8 + height * rows)
    figure, axes = new_figure(rows, columns, size, sharey=True, squeeze=False, **shared)
    for spare in axes.flat[count:]:
        spare.set_visible(False)
    return figure, list(axes.flat[:count])


def _values(axis: Variation) -> list[Any]:
    return sorted(axis.grid()) if axis.is_numeric else axis.grid()


def _thinned(values: Sequence[Any], most: int) -> list[Any]:
    """Evenly, with both ends kept."""
    places = np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int)
    return [values[place] for place in places]


class _Slices:
    """The grid as planes of its first two keys, with one plane for each value of the others."""

    def __init__(self, result: VariedSweepResult, axes: Sequence[Variation]) -> None:
        self._others = axes[2:]
        self.rows = {tuple(row.varied[axis.name] for axis in axes): row for row in result.rows}
        every = list(product(*map(_values, self._others)))
        self.planes = _thinned(every, _MOST_PANELS)
        self.note = ""
        if len(self.planes) < len(every):
            self.note = f" {len(self.planes)} of {len(every):,} panels are drawn."
        self.columns = [*(axis.name for axis in axes), "critical_breaks", "lambda_crit"]
        self.data = [(*key, row.critical_breaks, row.lambda_crit) for key, row in self.rows.items()]

    def title(self, plane: tuple[Any, ...]) -> str:
        pairs = zip(self._others, plane, strict=True)
        return "\n".join(f"{axis.name} = {axis.text(value)}" for axis, value in pairs)


def _curves_chart(result: VariedSweepResult, axes: Sequence[Variation]) -> Chart:
    slices, across, values = _Slices(result, axes), axes[0], _values(axes[0])
    places = np.divide(values, across.unit[1]) if across.is_numeric else np.arange(len(values))
    curves = [(value,) for value in _thinned(_values(axes[1]), _MOST_CURVES)] if axes[1:] else [()]
    figure, panels = _panels(len(slices.planes), 2.7)
    for panel, plane in zip(panels, slices.planes, strict=True):
        for index, curve in enumerate(curves):
            rows = [slices.rows[(value, *curve, *plane)] for value in values]
            panel.plot(
                places, np.array([row.lambda_crit for row in rows], float), color=COLOURS[index],
                linestyle="-" if across.is_numeric else "", markerfacecolor="none",
                marker=MARKERS[index], markersize=max(8 - index, 4) if len(values) < 40 else 2,
                label=axes[1].text(curve[0]) if curve else None,
            )  # fmt: skip
            if result.row_bands:
                bands = [[e.value for e in r.band.critical] if r.band else [None] * 3 for r in rows]
                low, _, high = np.array(bands, float).T
                panel.fill_between(places, low, high, color=COLOURS[index], alpha=0.15, linewidth=0)
        if not across.is_numeric:
            _label_places(panel.xaxis, across, values)
            panel.set_xlim(-0.5, len(values) - 0.5)
        panel.set_title(slices.title(plane), fontsize="medium")
        panel.set_ylim(0, 1.04)
    if axes[1:]:
        handles = panels[0].get_legend_handles_labels()
        figure.legend(
            *handles, title=axes[1].name, loc="outside upper center", ncols=4, frameon=False
        )
    figure.supxlabel(across.label, fontsize="medium")
    figure.supylabel(_LAMBDA_CRIT, fontsize="medium")
    caption = "The share of the strands that must break for the tendon to fail."
    if result.row_bands:
        caption += " The bands hold 90% of the samples with random orders and scatter."
    return Chart("lambda_crit", caption + slices.note, figure, slices.columns, slices.data)


def _map_chart(result: VariedSweepResult, axes: Sequence[Variation]) -> Chart:
    slices, xs, ys = _Slices(result, axes), _values(axes[0]), _values(axes[1])
    figure, panels = _panels(len(slices.planes), 2.3)
    for panel, plane in zip(panels, slices.planes, strict=True):
        rows = [slices.rows[(x, y, *plane)] for y in ys for x in xs]
        shares = np.array([row.lambda_crit for row in rows], float).reshape(len(ys), -1)
        image = panel.imshow(shares, "viridis", vmin=0, vmax=1, origin="lower", aspect="auto")
        for index, row in enumerate(rows if len(rows) <= _MOST_LABELLED_CELLS else ()):
            is_dark = row.lambda_crit is not None and row.lambda_crit < 0.6
            panel.text(
                index % len(xs), index // len(xs), "-" if row.error else row.critical_breaks,
                color="white" if is_dark else "black", ha="center", va="center", size="small",
            )  # fmt: skip
        _label_places(panel.xaxis, axes[0], xs)
        _label_places(panel.yaxis, axes[1], ys)
        panel.set_title(slices.title(plane), fontsize="medium")
        panel.grid(False)
    figure.supxlabel(axes[0].label, fontsize="medium")
    figure.supylabel(axes[1].label, fontsize="medium")
    figure.colorbar(image, ax=figure.axes, label=_LAMBDA_CRIT)
    caption = (
        "The tendon fails after a smaller share of breaks in the darker cells. The numbers are "
        "the critical breaks, and a white cell has no result."
    )
    return Chart("risk_map", caption + slices.note, figure, slices.columns, slices.data)


def _label_places(side: Any, axis: Variation, values: Sequence[Any]) -> None:
    shown = range(0, len(values), math.ceil(len(values) / _MOST_TICKS))
    side.set_ticks(shown, [axis.number(values[place], 3) for place in shown])


def _index_chart(result: VariedSweepResult) -> Chart:
    rows = [(i.key, i.first, i.total, i.first_error, i.total_error) for i in result.sensitivity]
    keys, first, total, first_error, total_error = zip(*rows, strict=True)
    figure, panel = new_figure(size=(7.0, 1.4 + 0.55 * len(rows)))
    places = np.arange(len(rows))
    panel.barh(places - 0.19, total, 0.36, xerr=total_error, capsize=2, label="Total")
    panel.barh(places + 0.19, first, 0.36, xerr=first_error, capsize=2, label="First order")
    panel.set_yticks(places, keys)
    panel.invert_yaxis()
    panel.set(xlabel="Share of the variance of λcrit", xlim=(0, None))
    panel.grid(False, axis="y")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    caption = (
        "Sobol indices with their 95% errors. The first-order index is the share that a key "
        "causes on its own. The total index adds what it causes together with other keys."
    )
    columns = ["key", "first", "total", "first_error", "total_error"]
    return Chart("sensitivity", caption, figure, columns, rows)


def _effects_chart(result: VariedSweepResult) -> Chart:
    solved = [row for row in result.rows if row.lambda_crit is not None]
    shares = np.array([row.lambda_crit for row in solved])
    rank = {index.key: place for place, index in enumerate(result.sensitivity)}
    axes = sorted(result.varying, key=lambda axis: rank.get(axis.name, 0))
    figure, panels = _panels(len(axes), 2.4)
    data = []
    for panel, axis in zip(panels, axes, strict=True):
        values = [row.varied[axis.name] for row in solved]
        if axis.is_numeric:
            places = groups = np.divide(values, axis.unit[1])
        else:
            places = groups = np.array([axis.grid().index(value) for value in values])
            _label_places(panel.xaxis, axis, axis.grid())
        if axis.is_range:
            groups = np.digitize(places, np.linspace(places.min(), places.max(), _BINS + 1)[1:-1])
        points = []
        for inside in (groups == group for group in np.unique(groups)):
            spread = np.quantile(shares[inside], [0.05, 0.95])
            points.append((places[inside].mean(), shares[inside].mean(), *spread))
        middle, mean, low, high = np.array(points).T
        panel.fill_between(middle, low, high, alpha=0.15, linewidth=0)
        panel.plot(middle, mean, "o-", markersize=4)
        panel.set(xlabel=axis.label, ylim=(0, 1.04))
        data += [(axis.label, *map(float, point)) for point in points]
    figure.supylabel(_LAMBDA_CRIT, fontsize="medium")
    caption = (
        "The mean of λcrit against each key, while all the other keys vary. The bands hold 90% of "
        "the samples."
    )
    return Chart("effects", caption, figure, ["key", "value", "mean", "low", "high"], data)
