"""Figures 11 to 15: the Lee-Kang tendon, with its strands broken in the inferred order."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tendonfem.analyses.studies import lee_kang
from tendonfem.files.measured import Measurements
from tendonfem.post.charts.paper.sheet import PAPER, PRINTED, FigureSheet
from tendonfem.post.charts.strands import strand_styles
from tendonfem.post.charts.style import COLOURS, MARKERS
from tendonfem.post.report.page import Chart
from tendonfem.results.run import RunResult
from tendonfem.results.validation import (
    ELASTIC_SMALL,
    NO_REANCHORING,
    PLASTIC_LARGE,
    PLASTIC_SMALL,
)

Runs = dict[str, RunResult]
_OURS, _YOURS = "tendonfem, inferred break order", "your measurements"
_DAMAGE = "Damage $D$ (%)"
_LINE = {"ms": 4.5, "lw": 1.4}
# The paper's blue, green, yellow and red. Markers and dashes keep them apart in grey print.
_VARIANTS: dict[str, dict[str, Any]] = {
    NO_REANCHORING: _LINE | {"color": COLOURS[0], "marker": "v", "ls": (0, (7, 2))},
    ELASTIC_SMALL: _LINE | {"color": COLOURS[2], "marker": "^", "ls": "-."},
    PLASTIC_SMALL: _LINE | {"color": "#E0A800", "marker": "s", "ls": "--"},
    PLASTIC_LARGE: _LINE | {"color": "#C1272D", "marker": "o"},
}
_MEASURED: dict[str, Any] = {
    "color": "black",
    "ls": ":",
    "marker": "x",
    "ms": 5,
    "label": "Measured",
}


def benchmark_figures(runs: Runs, measured: Measurements | None) -> list[Chart]:
    return [
        _force(runs, measured),
        _stress_strain(runs, is_in_void=True),
        _stress_strain(runs, is_in_void=False),
        _sideways(runs, measured),
        _frequencies(runs[PLASTIC_LARGE], measured),
    ]


def _damage(run: RunResult) -> np.ndarray:
    return np.array([100 * stage.damage for stage in run.stages])


def _note(run: RunResult) -> str:
    order, model = ", ".join(map(str, run.case.damage.breaks)), run.case.analysis.model
    return f"The break order {order} is inferred from the paper's text. Model: {model}."


def _measured_points(
    measured: Measurements, run: RunResult, values: Sequence[float | None], factor: float
) -> tuple[np.ndarray, np.ndarray]:
    damage = np.array(measured.damage or np.array(measured.broken) / run.case.strand_count)
    rising = np.argsort(damage, kind="stable")
    return 100 * damage[rising], factor * np.array(values, float)[rising]


def _has_any(values: Sequence[float | None]) -> bool:
    return any(value is not None for value in values)


def _force(runs: Runs, measured: Measurements | None) -> Chart:
    sheet, main = FigureSheet(11, ("damage_percent", "force_kN"), 1, 4.2), runs[PLASTIC_LARGE]
    (panel,) = sheet.panels
    for name, style in _VARIANTS.items():
        forces = [stage.force / 1e3 for stage in runs[name].stages]
        sheet.draw(panel, name, _OURS, _damage(main), forces, label=name.capitalize(), **style)
    caption = "The force at the anchorage against damage."
    if measured and _has_any(measured.force):
        points = _measured_points(measured, main, measured.force, 1e-3)
        sheet.draw(panel, "force", _YOURS, *points, **_MEASURED)
    else:
        caption += " The paper also draws Lee and Kang's measurements, which we do not have."
    panel.set(xlabel=_DAMAGE, ylabel="Tendon force $T$ (kN)", ylim=(0, None))
    return sheet.chart(caption, _note(main), 2)


def _stress_strain(runs: Runs, is_in_void: bool) -> Chart:
    columns = ("strain_percent", "stress_MPa")
    sheet = FigureSheet(12 if is_in_void else 13, columns, 2, 4.0, sharex=True, sharey=True)
    sheet.name_panels("Small displacements", "Large displacements")
    main, place = runs[PLASTIC_LARGE], "void" if is_in_void else "far"
    case, count = main.case, main.case.strand_count
    for panel, name in zip(sheet.panels, (PLASTIC_SMALL, PLASTIC_LARGE), strict=True):
        histories = zip(*(stage.strands for stage in runs[name].stages), strict=True)
        for history, style in zip(histories, strand_styles(count, (), None), strict=True):
            path = [[getattr(s, f"{place}_{of}") for s in history] for of in ("strain", "stress")]
            strain, stress = np.array(path, float) * [[100], [1e-6]]
            # Open markers of falling size stay visible where strands coincide.
            style |= {"ms": 10 - history[0].strand, "fillstyle": "none", "linewidth": 1}
            sheet.draw(panel, style["label"].lower(), _OURS, strain, stress, **style)
        panel.set_xlabel(r"Axial strain $\varepsilon$ (%)")
    limits = {"xlim": (0, sheet.panels[0].get_xlim()[1]), "ylim": sheet.panels[0].get_ylim()}
    reach = limits["xlim"][1] / 100
    strains = np.array([0, min(case.curve.yield_strain, reach), reach])
    for panel in sheet.panels:
        stresses = [case.curve.stress_at(strain) / 1e6 for strain in strains]
        style = {"color": "0.85", "lw": 4, "zorder": 1, "label": "Steel's curve"}
        sheet.draw(panel, "steel's curve", "input", 100 * strains, stresses, **style)
    sheet.panels[0].set(ylabel=r"Axial stress $\sigma$ (MPa)", **limits)
    caption = (
        "True stress and strain of each strand outside the transfer length. The stress falls with "
        "each break. With large displacements it is nearly the same in all strands."
    )
    if is_in_void:
        caption = (
            "True stress and strain of each strand in the void. The strain is the largest mean "
            "over the strand's section and the gauge length. A path ends before its strand breaks."
        )
    return sheet.chart(f"{caption} Each marker is one stage.", _note(main), 4)


def _sideways(runs: Runs, measured: Measurements | None) -> Chart:
    sheet, main = FigureSheet(14, ("damage_percent", "sideways_mm"), 1, 4.6), runs[PLASTIC_LARGE]
    (panel,) = sheet.panels
    zoom, damage = panel.inset_axes((0.09, 0.68, 0.42, 0.26)), _damage(main)
    for name, label in ((PLASTIC_SMALL, "Small"), (PLASTIC_LARGE, "Large")):
        moved = [1e3 * (stage.deflection or 0) for stage in runs[name].stages]
        style = _VARIANTS[name] | {"label": f"{label} displacements"}
        for axes in (panel, zoom) if name == PLASTIC_LARGE else (panel,):
            sheet.draw(axes, name, _OURS, damage, moved, **style)
    if measured and _has_any(measured.deflection):
        points = _measured_points(measured, main, measured.deflection, 1e3)
        for axes in (panel, zoom):
            sheet.draw(axes, "sideways", _YOURS, *points, **_MEASURED)
    almost, limit = lee_kang.PAPER_SMALL_DEFLECTION_MM, lee_kang.PAPER_LARGEST_DEFLECTION_MM
    sheet.draw(panel, "small displacements: almost", PAPER, [70], [almost], **PRINTED)
    _label(panel, "almost 1 m", 70, almost, (0, 9), "center")
    sheet.draw(panel, "large displacements: less than", PAPER, [70], [limit], ls="")
    zoom.axhline(limit, color="black", lw=0.8, ls="--")
    _label(zoom, f"Paper: under {limit} mm", 0, limit, (0, 3), "left")
    zoom.set_ylim(-1.5, max(1.3 * limit, zoom.get_ylim()[1]))
    _style_inset(zoom, "Enlarged (mm)")
    top = 1.55 * panel.get_ylim()[1]  # room for the inset
    panel.set_yticks([tick for tick in panel.get_yticks() if 0 <= tick <= top / 1.5])
    panel.set(xlabel=_DAMAGE, ylabel="Transverse displacement (mm)", ylim=(-0.03 * top, top))
    caption = (
        "The largest transverse displacement against damage. With small displacements the "
        "tendon's force does not pull it straight, so that curve has no physical meaning. Every "
        "second break is opposite the one before it, and so brings the tendon back."
    )
    return sheet.chart(caption, _note(main), 3)


def _frequencies(run: RunResult, measured: Measurements | None) -> Chart:
    sheet, damage = FigureSheet(15, ("damage_percent", "frequency_Hz"), 2, 4.8), _damage(run)
    sheet.name_panels("Modes 1 to 4", "Modes 5 to 10")
    low, high = sheet.panels
    hertz = np.array([stage.frequencies for stage in run.stages]).T
    ours = _LINE | {"color": _VARIANTS[PLASTIC_LARGE]["color"], "ms": 3.5, "label": "Computed"}
    for order, values in enumerate(hertz, 1):
        panel = low if order <= 4 else high
        sheet.draw(panel, f"f{order}", _OURS, damage, values, marker=MARKERS[0], **ours)
        _label(panel, f"$f_{{{order}}}$", damage[-1], values[-1], (5, -3), "left", size=10)
        if measured and order in measured.frequencies:
            points = _measured_points(measured, run, measured.frequencies[order], 1)
            sheet.draw(panel, f"f{order}", _YOURS, *points, **_MEASURED)
    intact, falls = lee_kang.PAPER_TENTH_FREQUENCY_HZ, {0.0: 0} | lee_kang.PAPER_TENTH_FALL_HZ
    at, fallen = 100 * np.array(list(falls)), np.array(list(falls.values()))
    printed = PRINTED | {"label": "$f_{10}$ as printed in the paper"}
    sheet.draw(high, "f10", PAPER, at, intact - fallen, **printed)
    zoom = high.inset_axes((0.2, 0.76, 0.74, 0.18))
    zoom.plot(damage, hertz[9] - hertz[9, 0], marker=MARKERS[0], **ours)
    zoom.plot(at, -fallen, **printed)
    zoom.set(xlim=(-3, 34), ylim=(-12, 2.5))
    _style_inset(zoom, "Change of $f_{10}$ (Hz)")
    for panel in sheet.panels:
        panel.set(xlabel=_DAMAGE, ylabel="Frequency (Hz)", xlim=(-4, panel.get_xlim()[1] + 9))
    low.set_ylim(0, None)
    high.set(ylim=(40, 1.4 * hertz.max()), yticks=np.arange(50, 1.1 * hertz.max(), 25))
    caption = (
        "The bending frequencies against damage, with plastic steel and large displacements. Our "
        f"intact tenth frequency is {hertz[9, 0] / intact - 1:.0%} above the paper's {intact} Hz, "
        "and we cannot explain this gap."
    )
    return sheet.chart(caption, _note(run), 3)


def _label(
    panel: Any, text: str, x: float, y: float, offset: tuple[int, int], side: str, size: int = 8
) -> None:
    panel.annotate(text, (x, y), offset, textcoords="offset points", ha=side, fontsize=size)


def _style_inset(zoom: Any, title: str) -> None:
    zoom.tick_params(labelsize=8, length=2, pad=2)
    zoom.set_title(title, fontsize=8, pad=4)
