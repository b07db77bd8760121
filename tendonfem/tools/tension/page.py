"""The report of `tendonfem tension`."""

from pathlib import Path

import numpy as np
from matplotlib.ticker import MaxNLocator

from tendonfem.post.charts.style import COLOURS, new_figure
from tendonfem.post.report.page import Chart, Page, Section
from tendonfem.results.table import TextTable
from tendonfem.tools.tension.result import BreakComparison, ForceEstimate, Spectrum, TensionResult

_DECADES_SHOWN = 10


def build(result: TensionResult, folder: Path) -> Page:
    sections = []
    if result.spectrum and any(result.spectrum.density):
        sections.append(Section("Spectrum", [_spectrum_chart(result, result.spectrum)]))
    if result.estimate:
        sections.append(Section("Fitted series", [_series_chart(result.estimate)]))
    if comparison := result.comparison:
        parts = (comparison.verdict(), _curve_chart(comparison), _curve_table(comparison))
        sections.append(Section("Broken strands", parts))
    return Page(_assumptions(result), sections)


def _assumptions(result: TensionResult) -> list[str]:
    case = result.case
    lines = [
        f"The tendon is straight and uniform between rigid, {case.ends} supports. The interval "
        "does not cover supports that give or turn otherwise, nor sag, dampers or a void at an "
        "anchorage.",
        f"The interval allows {case.length_error:.1%} for the length and {case.mass_error:.1%} for "
        "the mass. An error of 1% in length is 2% in force; 1% in mass is 1% in force.",
        "A broken strand re-anchors in the grout, so a normal force does not show that the "
        "strands are sound.",
    ]
    if result.comparison:
        lines.append(
            f"The case's computed frequencies are assumed good to {case.model_error:.1%}, which "
            "must cover the doubt about its stressing, prestress losses and temperature."
        )
    return lines


def _spectrum_chart(result: TensionResult, spectrum: Spectrum) -> Chart:
    figure, axes = new_figure(size=(8.0, 4.4))
    frequencies = np.array(spectrum.frequencies)
    density = np.maximum(spectrum.density, max(spectrum.density) / 10**_DECADES_SHOWN)
    axes.semilogy(frequencies, density, linewidth=0.8, label="spectrum")

    def height(frequency: float) -> float:
        low, high = np.searchsorted(frequencies, [0.99 * frequency, 1.01 * frequency])
        return 1.3 * density[max(low - 3, 0) : high + 3].max()

    modes = result.estimate.modes if result.estimate else ()
    chosen = [frequency for mode in modes for frequency in mode.measured]
    for peaks, marker, colour, label in (
        (chosen, "v", COLOURS[1], "chosen peak, with its order"),
        (result.unused, "x", COLOURS[6], "peak not used"),
    ):
        if peaks:
            axes.plot(peaks, [height(peak) for peak in peaks], marker, color=colour, label=label)
    for mode in modes:
        top = (np.mean(mode.measured), max(map(height, mode.measured)))
        axes.annotate(str(mode.order), top, (0, 6), textcoords="offset points", ha="center")
    shown_unit = spectrum.unit.replace("s2", "s²").replace("s^2", "s²")
    unit = f"({shown_unit})²" if spectrum.unit else "(record unit)²"
    axes.margins(y=0.12)
    axes.set(xlabel="frequency [Hz]", xlim=(0, frequencies[-1]))
    axes.set_ylabel(f"power density [{unit}/Hz]", parse_math=False)
    if result.simulated:
        axes.set_title("Simulated record", loc="left")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    caption = f"Welch spectrum. {spectrum.account()}"
    if len(spectrum.channels) > 1:
        caption += " It is the mean of the channels, each scaled to the first one's noise floor."
    if spectrum.title:
        caption += f" The file's title is: {spectrum.title[:200]}"
    rows = list(zip(spectrum.frequencies, spectrum.density, strict=True))
    return Chart("spectrum", caption, figure, ("frequency_Hz", "density_per_Hz"), rows)


def _series_chart(estimate: ForceEstimate) -> Chart:
    figure, axes = new_figure()
    rows = [(mode.order, value, mode.fitted) for mode in estimate.modes for value in mode.measured]
    orders, measured, fitted = np.array(rows).T
    axes.plot(orders, fitted / orders, "+-", label="fitted stiff string")
    axes.plot(orders, measured / orders, "o", fillstyle="none", label="frequencies used")
    axes.set(xlabel="order", ylabel="frequency / order [Hz]", xlim=(0.5, orders[-1] + 0.5))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.legend()
    caption = "The level of the series gives the force, and its rise the bending stiffness."
    return Chart("series", caption, figure, ("order", "measured_Hz", "fitted_Hz"), rows)


def _curve_chart(comparison: BreakComparison) -> Chart:
    figure, axes = new_figure()
    rows = [(point.broken, point.force / 1e3, 100 * point.offset) for point in comparison.points]
    broken, _, offsets = np.array(rows).T
    band, fits = 100 * comparison.tolerance, np.isin(broken, comparison.fitting)
    axes.axhspan(-band, band, color=COLOURS[4], alpha=0.25, label="agrees with the measurement")
    axes.plot(broken, offsets, "o-", fillstyle="none", label="computed state")
    if fits.any():
        axes.plot(broken[fits], offsets[fits], "s", color=COLOURS[1], label="state that fits")
    axes.set(xlabel="broken strands", ylabel="computed less measured frequency [%]")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.legend()
    caption = "The tendon's degradation curve: how far each state's series is from the measured."
    return Chart("breaks", caption, figure, ("broken", "force_kN", "offset_percent"), rows)


def _curve_table(comparison: BreakComparison) -> TextTable:
    rows = [
        (
            str(point.broken),
            f"{point.force / 1e3:.0f}",
            f"{100 * point.offset:+.2f}",
            "yes" if point.broken in comparison.fitting else "no",
        )
        for point in comparison.points
    ]
    return TextTable(("broken", "force [kN]", "computed less measured [%]", "fits"), rows)
