"""Figures 22 and 23: the critical share of broken strands in the 19-strand tendon."""

from typing import Any

import numpy as np

from tendonfem.analyses.studies.parametric import (
    PRINTED_BREAKS,
    PRINTED_DROP_BETWEEN,
    STRANDS,
    printed_curve,
)
from tendonfem.post.charts.paper.sheet import PAPER, PRINTED, FigureSheet
from tendonfem.post.charts.style import COLOURS, MARKERS
from tendonfem.post.report.page import Chart
from tendonfem.results.sweep import Curve, SweepResult

_OURS = "tendonfem, calibrated"
_PERCENT = 100 / STRANDS  # one strand
_DEGREES = (0.11, 0.055)


def parametric_figures(sweep: SweepResult) -> list[Chart]:
    return [_critical_shares(sweep), _loss_of_ductility(sweep)]


def _note(sweep: SweepResult) -> str:
    return (
        "The break order, rupture criterion and bare length are calibrated to the paper. "
        f"Model: {sweep.case.analysis.model}."
    )


def _counts(sweep: SweepResult, curve: Curve) -> dict[int, int | None]:
    """The critical breaks by the number of corroded strands, which the paper's λ counts."""
    rows = (r for r in sweep.rows if (r.stressing, r.degree) == (curve.stressing, curve.degree))
    return {row.corroded_strands: row.critical_breaks for row in rows}


def _level_style(sweep: SweepResult, level: float) -> dict[str, Any]:
    index = sorted({row.stressing for row in sweep.rows}).index(level)
    return {"color": COLOURS[index], "marker": MARKERS[index], "label": f"$p$ = {level:g}"}


def _critical_shares(sweep: SweepResult) -> Chart:
    columns = ("corroded_share_percent", "lambda_crit_percent")
    sheet, misses = FigureSheet(22, columns, 2, 4.2, sharey=True), [0]
    sheet.name_panels(*(rf"$\rho$ = {degree * 100:g}%" for degree in _DEGREES))
    for curve in sweep.curves():
        panel, name = sheet.panels[_DEGREES.index(curve.degree)], f"p = {curve.stressing:g}"
        ours, style = _counts(sweep, curve), _level_style(sweep, curve.stressing)
        shares = _PERCENT * np.array([list(ours), list(ours.values())], float)
        sheet.draw(panel, name, _OURS, *shares, ms=4, lw=1.4, **style)
        if printed := printed_curve(curve.stressing, curve.degree):
            shares = _PERCENT * np.array(list(printed.items())).T
            sheet.draw(
                panel, name, PAPER, *shares, **PRINTED | {"mfc": style["color"], "label": ""}
            )
            misses += [
                abs(n - printed[c]) for c, n in ours.items() if c in printed and n is not None
            ]
    sheet.panels[1].plot([], [], **PRINTED)
    for panel in sheet.panels:
        panel.set(xlabel=r"Corroded strands $\lambda$ (%)", xlim=(-5, 105), ylim=(0, 100))
    sheet.panels[0].set_ylabel(r"Critical share $\lambda_\mathrm{crit}$ (%)")
    caption = (
        "The share of strands that must break for the tendon to fail, at each stressing level p. "
        f"One strand is {_PERCENT:.1f}%. The largest difference from a printed value is "
        f"{max(misses)} strand{'s' * (max(misses) != 1)}."
    )
    return sheet.chart(caption, _note(sweep), 3)


def _loss_of_ductility(sweep: SweepResult) -> Chart:
    sheet = FigureSheet(23, ("p_or_rho_percent", "lambda_percent"), 2, 4.2)
    sheet.name_panels("Where ductility is lost", "Size of the drop")
    _thresholds(sheet, sweep)
    _drops(sheet, sweep)
    caption = (
        "(a) The first corroded share at which λcrit has dropped. The shading and the bars reach "
        "down to the last share on the grid at which it has not. (b) The mean and the range of "
        "that drop over the stressing levels. The stars are for p = 0.4 and 0.8."
    )
    return sheet.chart(caption, _note(sweep), 3)


def _thresholds(sheet: FigureSheet, sweep: SweepResult) -> None:
    panel = sheet.panels[0]
    strands = {row.corroded_share: row.corroded_strands for row in sweep.rows}
    for index, degree in enumerate(_DEGREES):
        found = [
            (100 * curve.stressing, *(_PERCENT * strands[share] for share in curve.drop_between))
            for curve in sweep.curves()
            if curve.degree == degree and curve.drop_between
        ]
        levels, kept, lost = np.reshape(found, (-1, 3)).T
        style = {"color": COLOURS[1 - index], "marker": MARKERS[index], "ls": ("-", "--")[index]}
        style |= {"fillstyle": "none", "label": rf"$\rho$ = {degree * 100:g}%"}
        name = f"rho = {degree * 100:g}%"
        sheet.draw(
            panel, f"{name}: first share lost", _OURS, levels, lost, ms=8 - 4 * index, **style
        )
        sheet.draw(panel, f"{name}: last share kept", _OURS, levels, kept, ls="")
        panel.fill_between(
            levels, kept, lost, color="#E4EEF6", lw=0, zorder=0, label="Step of the grid"
        )
    levels = 100 * np.array(list(PRINTED_DROP_BETWEEN))
    kept, lost = _PERCENT * np.array(list(PRINTED_DROP_BETWEEN.values())).T
    sheet.draw(panel, "first share lost", PAPER, levels, lost, **PRINTED)
    sheet.draw(panel, "last share kept", PAPER, levels, kept, ls="", marker="_", color="black")
    panel.vlines(levels, kept, lost, color="black", lw=0.8)
    panel.set(xlabel="Stressing level $p$ (%)", ylim=(0, 100), xlim=(35, 85))
    panel.set_ylabel(r"Corroded strands $\lambda$ at the drop (%)")


def _drops(sheet: FigureSheet, sweep: SweepResult) -> None:
    panel, curves = sheet.panels[1], sweep.curves()
    degrees = sorted({curve.degree for curve in curves})
    drops = [[100 * c.drop for c in curves if c.degree == degree] for degree in degrees]
    for curve in curves:
        point = [100 * curve.degree], [100 * curve.drop]
        sheet.draw(panel, f"p = {curve.stressing:g}", _OURS, *point, ls="")
    spread = {"color": "0.8", "lw": 7, "zorder": 1, "label": "Range of the levels"}
    panel.vlines(100 * np.array(degrees), list(map(min, drops)), list(map(max, drops)), **spread)
    means = list(map(np.mean, drops))
    mean = {"color": "black", "marker": "D", "ms": 4, "lw": 1.4, "label": "Mean of the levels"}
    sheet.draw(panel, "mean", _OURS, 100 * np.array(degrees), means, **mean)
    for level, breaks in PRINTED_BREAKS.items():
        printed = [(100 * d, _PERCENT * (breaks[0] - breaks[d])) for d in _DEGREES if d in breaks]
        sheet.draw(panel, f"p = {level:g}", PAPER, *np.reshape(printed, (-1, 2)).T, **PRINTED)
    panel.set(xlabel=r"Corrosion degree $\rho$ (%)", xlim=(0, 12), ylim=(0, None))
    panel.set(ylabel=r"Drop $\Delta\lambda_\mathrm{crit}$ (%)", xticks=[0, 5.5, 11])
