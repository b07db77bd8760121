"""Measured values beside the model's."""

import numpy as np

from tendonfem.post.charts.damage import DAMAGE_AXIS, order_colours
from tendonfem.post.charts.style import COLOURS, new_figure
from tendonfem.post.report.page import Chart, Section
from tendonfem.results.misfit import SHOWN_AS, Misfit


def misfit_sections(misfit: Misfit | None) -> list[Section]:
    if misfit is None or not misfit.compared:
        return []
    return [Section("The model beside the measurements", [_chart(misfit), misfit.table()])]


def _chart(misfit: Misfit) -> Chart:
    values, residuals, kinds = misfit.compared, misfit.residuals, list(misfit.rms_by_kind)
    size = (max(3.1 * len(kinds), 6.5), 5.4)
    figure, axes = new_figure(2, len(kinds), size, sharex=True, squeeze=False, height_ratios=(2, 1))
    orders = order_colours(max(value.order for value in values))
    for quantity in dict.fromkeys(value.quantity for value in values):
        chosen = [index for index, value in enumerate(values) if value.quantity == quantity]
        chosen.sort(key=lambda index: values[index].damage)
        first = values[chosen[0]]
        (upper, lower), (unit, scale) = axes[:, kinds.index(first.kind)], SHOWN_AS[first.kind]
        colour = orders[first.order - 1] if first.order else COLOURS[0]
        rows = [(values[i].damage, values[i].measured, values[i].model) for i in chosen]
        damage, measured, model = np.array(rows).T
        (line,) = upper.plot(100 * damage, model / scale, "-_", color=colour, lw=1.3)
        (dots,) = upper.plot(100 * damage, measured / scale, "o", color=colour, mfc="none", ms=5)
        if not figure.legends:
            names = ["Model", "Measured"]
            figure.legend([line, dots], names, loc="outside upper center", ncols=2, frameon=False)
        if first.order:
            upper.annotate(
                quantity, (100 * damage[-1], model[-1]), (7, 0), textcoords="offset points",
                va="center", size="small",
            )  # fmt: skip
        upper.set_ylabel(f"{first.kind.capitalize()} ({unit})")
        upper.margins(x=0.1)
        lower.plot(100 * damage, 100 * residuals[chosen], "o", color=colour, ms=4)
    for lower in axes[1]:
        lower.axhline(0, color="0.3", lw=0.8)
        lower.set_ylabel("Difference (%)")
    figure.supxlabel(DAMAGE_AXIS, fontsize="medium")
    caption = (
        "The lower panels show the model minus the measurement. A trend in them means that the "
        "model lacks something, while a scatter about zero is noise."
    )
    data = [
        (v.quantity, v.damage, v.measured, v.model, r)
        for v, r in zip(values, residuals.tolist(), strict=True)
    ]
    return Chart(
        "misfit",
        caption,
        figure,
        ["quantity", "damage", "measured_SI", "model_SI", "residual"],
        data,
    )
