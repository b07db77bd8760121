"""The report of `tendonfem monitor`."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from tendonfem.post.charts.style import COLOURS, new_figure
from tendonfem.post.report.page import Block, Chart, Page, Section
from tendonfem.results.table import TextTable
from tendonfem.tools.monitor.breaks import MODEL_ERROR
from tendonfem.tools.monitor.correction import FROST
from tendonfem.tools.monitor.history import MonitorHistory, dated_rows
from tendonfem.tools.monitor.result import BreakOutlook, MonitorResult, moment, share
from tendonfem.tools.monitor.robust import running_median

_MODES_SHOWN = 10
_GREY, _ALARM = "0.45", COLOURS[1]


def build(result: MonitorResult, folder: Path) -> Page:
    history, sections = result.history, []
    opening = [_index_chart(result, history)] if history else []
    measured: list[Block] = [_frequency_chart(result, history)] if history else []
    sections.append(Section("Frequencies and temperature", [*measured, _mode_table(result)]))
    if (outlook := result.outlook) and outlook.curve:
        blocks: list[Block] = [outlook.sentence(), _curve_chart(result, outlook)]
        sections.append(Section("Breaks of warning", [*blocks, _curve_table(outlook)]))
    if result.gaps:
        sections.append(Section("Gaps", [_gap_table(result)]))
    if result.skipped:
        rows = [(file.name, file.reason) for file in result.skipped[-200:]]
        sections.append(Section("Skipped files", [TextTable(("File", "Reason"), rows)]))
    return Page(_assumptions(result), sections, opening)


def _assumptions(result: MonitorResult) -> list[str]:
    lines = [
        "The method has been tried on simulated records only. No real tendon's record has been "
        "tried.",
        "A break lowers all the frequencies at once, and they stay low. Other things can do the "
        "same, such as a slip at a deviator or a new weight on the tendon.",
        "The threshold comes from this record's own scatter, so a noisy record shows less.",
    ]
    if result.modes[0].percent_per_degree is None:
        lines.append(
            "No temperature was used, so the weather counts as scatter, and a thaw can look "
            "like a break."
        )
    else:
        lines.append(
            "Each frequency follows the temperature in a straight line, with a delay. Readings "
            f"below {FROST:g} °C, and for a day afterwards, are left out because of ice."
        )
    if result.outlook:
        lines += [
            "The record starts with the tendon as the case describes it. If strands broke before "
            "that, more are broken now and fewer breaks of warning are left.",
            "The case's listed strands break first, and then the others from one side. The beam "
            f"model's drops are assumed to be right within {MODEL_ERROR:.0%}.",
        ]
    return lines


def _plot(panel: Axes, times: np.ndarray, values: np.ndarray, **style: object) -> None:
    """A line that bridges an empty cell, but is broken at a gap."""
    known = np.isfinite(values)
    times, values = times[known], values[known]
    if len(times) < 2:
        return
    steps = np.diff(times).astype(float)
    gaps = np.flatnonzero(steps > 6.5 * np.median(steps)) + 1
    times, values = np.insert(times, gaps, times[gaps]), np.insert(values, gaps, np.nan)
    panel.plot(times, values, **{"linewidth": 0.8, **style})  # type: ignore[arg-type]


def _date(time: str) -> np.datetime64:
    return np.datetime64(time[:19])


def _finish(result: MonitorResult, panels: list[Axes]) -> None:
    """Mark the events on every panel, and label the time axis."""
    for panel in panels:
        for drop in result.drops:
            panel.axvline(_date(drop.time), color=_ALARM, linewidth=1, zorder=1, label="drop")  # type: ignore[arg-type]
        for event in result.events:
            panel.axvline(_date(event.time), color=_GREY, linestyle=":", label="other event")  # type: ignore[arg-type]
        for trend in result.trends:
            span = _date(trend.start), _date(trend.end)
            panel.axvspan(*span, color=COLOURS[4], alpha=0.15, linewidth=0, label="slow loss")  # type: ignore[arg-type]
        panel.margins(x=0.01)
    locator = AutoDateLocator(minticks=3, maxticks=8)
    panels[-1].xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    if result.simulated:
        panels[0].set_title("Simulated record", loc="left")


def _index_chart(result: MonitorResult, history: MonitorHistory) -> Chart:
    figure, (upper, lower) = new_figure(2, size=(8.0, 5.2), sharex=True, height_ratios=(2, 1))
    times = history.times
    known = np.isfinite(history.index)
    times_known, index = times[known], history.index[known]
    dots = {"markersize": 2, "color": COLOURS[5], "alpha": 0.6, "rasterized": True}
    upper.plot(times_known, index, ".", label="readings", **dots)
    in_a_day = int(86400 / np.median(np.diff(times_known).astype(float)))
    usual = running_median(index, max(in_a_day, 5) | 1)
    _plot(upper, times_known, usual, linewidth=1.4, color=COLOURS[0], label="corrected index")
    _plot(upper, times, history.alarm_level, color="black", linewidth=1, label="threshold")
    _plot(lower, times, history.score)
    lower.axhline(1, color="black", linewidth=1)
    lower.set_yscale("symlog", linthresh=2)
    top = max(1.5, 1.3 * np.nanmax(history.score, initial=0))
    ticks = [tick for tick in (0, 1, 2, 10, 100, 1000) if tick < top]
    lower.set_yticks(ticks, list(map(str, ticks)))
    lower.set(ylabel="fall / threshold", ylim=(0, top))
    upper.set_ylabel("change of frequency [%]")
    _finish(result, [upper, lower])
    handles, labels = upper.get_legend_handles_labels()
    named = dict(zip(labels, handles, strict=True))
    figure.legend(
        named.values(),
        named,
        loc="outside lower center",
        ncols=3 if len(named) > 4 else 4,
        frameon=False,
    )
    caption = (
        "The corrected index is the change that the modes share, without the effect of "
        "temperature. Its line is a running median. The alarm is raised when the index falls "
        "suddenly below the threshold and stays there; a single low reading is not enough. The "
        "lower panel shows the same test as a ratio, which raises the alarm at 1."
    )
    rows = dated_rows(times, np.column_stack([history.index, history.alarm_level, history.score]))
    columns = ("time", "index_percent", "threshold_percent", "fall_over_threshold")
    return Chart("index", caption, figure, columns, rows)


def _frequency_chart(result: MonitorResult, history: MonitorHistory) -> Chart:
    shown = result.modes[:_MODES_SHOWN]
    has_temperature = bool(np.isfinite(history.temperature).any())
    count = len(shown) + has_temperature
    figure, axes = new_figure(count, size=(8.0, 1.2 + 0.85 * count), sharex=True, squeeze=False)
    panels = list(axes[:, 0])
    for panel, mode, values in zip(panels, shown, history.frequencies.T, strict=False):
        known = np.isfinite(values)
        panel.plot(history.times[known], values[known], ".", markersize=2, rasterized=True)
        usual = running_median(values[known])
        margin = 0.1 * np.ptp(usual) + 0.03 * mode.scatter_percent * mode.frequency
        panel.set_ylim(usual.min() - margin, usual.max() + margin)
        panel.set_ylabel(f"{mode.name[:12]}\n[Hz]", parse_math=False)
        panel.ticklabel_format(axis="y", useOffset=False)
    if has_temperature:
        _plot(panels[-1], history.times, history.temperature, color=COLOURS[2])
        panels[-1].set_ylabel("temp.\n[°C]")
    _finish(result, panels)
    figure.align_ylabels(panels)
    caption = (
        "The frequencies as measured, with one point for each hour that has a reading. Wild values "
        "may lie outside the panels."
    )
    rows = dated_rows(history.times, np.column_stack([history.frequencies, history.temperature]))
    columns = ("time", *(f"{mode.name}_Hz" for mode in result.modes), "temperature_C")
    return Chart("frequencies", caption, figure, columns, rows)


def _mode_table(result: MonitorResult) -> TextTable:
    rows = [
        (
            mode.name,
            f"{mode.frequency:.3f}",
            f"{mode.scatter_percent:.3f}",
            "-" if mode.percent_per_degree is None else f"{mode.percent_per_degree:+.3f}",
        )
        for mode in result.modes
    ]
    return TextTable(("Mode", "At the start, Hz", "Scatter, %", "Change per °C, %"), rows)


def _gap_table(result: MonitorResult) -> TextTable:
    rows = [
        (moment(gap.start), moment(gap.end), share(size) if size else "not known")
        for gap in result.gaps
        for size in [gap.smallest_drop_percent]
    ]
    caption = "No reading could be used in these periods, so a drop in them must be larger to show"
    return TextTable(("From", "To", "Smallest drop"), rows, caption)


def _curve_chart(result: MonitorResult, outlook: BreakOutlook) -> Chart:
    figure, axes = new_figure()
    rows = [(b.number, b.broken, b.step_percent, b.total_percent) for b in outlook.curve]
    steps = [(number, step) for number, _, step, _ in rows if step and step > 0]
    axes.semilogy(*np.reshape(steps, (-1, 2)).T, "o-", label="drop at this break")
    if smallest := result.smallest_drop_percent:
        axes.axhline(smallest, color="black", linewidth=1, label="smallest drop that would show")
    if outlook.breaks_to_loss:
        axes.axvline(outlook.breaks_to_loss, color=_ALARM, linestyle="--", label="tendon is lost")
    axes.set(xlabel="break", ylabel="drop of frequency [%]", xlim=(0.5, None))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
    axes.legend()
    caption = "The case's degradation curve. A break shows if its point lies above the black line."
    columns = ("break", "broken", "step_percent", "total_percent")
    return Chart("breaks", caption, figure, columns, rows)


def _curve_table(outlook: BreakOutlook) -> TextTable:
    rows = [
        (
            str(each.number),
            str(each.broken),
            *(
                "failed" if x is None else f"{x:.2f}"
                for x in (each.step_percent, each.total_percent)
            ),
            f"{each.force_left:.1%}",
        )
        for each in outlook.curve
    ]
    return TextTable(("Break", "Strands broken", "Drop, %", "Total drop, %", "Force left"), rows)
