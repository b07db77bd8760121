"""From a log of frequencies to its drops, its other events, and what it could have shown."""

from collections.abc import Sequence

import numpy as np

from tendonfem.numerics.threads import serial_blas
from tendonfem.runtime.errors import InputError
from tendonfem.tools.monitor.case import MonitorCase
from tendonfem.tools.monitor.contrast import Contrast, Scan, WindowSums
from tendonfem.tools.monitor.correction import Levels, corrected_levels, hourly_medians
from tendonfem.tools.monitor.history import MonitorHistory
from tendonfem.tools.monitor.log import HOUR, FrequencyLog
from tendonfem.tools.monitor.result import (
    FrequencyDrop,
    MonitoredMode,
    MonitorResult,
    OtherEvent,
    RecordGap,
    SlowLoss,
)
from tendonfem.tools.monitor.steps import Shift, classify, cut_at_steps, scores, without_steps
from tendonfem.tools.monitor.times import DateError, read_times
from tendonfem.tools.monitor.trend import ALARMING_TREND, Slide, slow_losses

PROVISIONAL_HOURS = 72
_FEWEST_TO_CONFIRM = 4  # readings
_SHARE_COVERED = 0.95  # of the readings, at which the smallest drop would be found
_Z_95 = 1.96


@serial_blas()
def analyse(log: FrequencyLog, inputs: MonitorCase) -> MonitorResult:
    notes = list(log.notes)
    visits = _maintenance(log, inputs)
    levels = corrected_levels(log, list(visits.values()))
    hours = levels.hours
    serviced = {text: int(np.searchsorted(hours, end)) for text, (_, end) in visits.items()}
    for text in [text for text, row in serviced.items() if not 0 < row < len(hours)]:
        notes.append(f"the maintenance of {text} has no readings on one side, so it is not used")
        del serviced[text]
    cuts = sorted(set(serviced.values()))
    scan = cut_at_steps(WindowSums(levels), cuts)
    shifts = classify(scan, cuts)
    contrasts = scan.everywhere()
    sure = np.min([w.sure_drop(c) for w, c in zip(scan.windows, contrasts, strict=True)], axis=0)
    is_judged = np.isfinite(sure)
    smallest = np.quantile(sure[is_judged], _SHARE_COVERED) if is_judged.mean() > 0.5 else np.inf
    slides = slow_losses(hours, without_steps(levels.index, shifts))
    if levels.per_degree is None and any(shift.nature == "drop" for shift in shifts):
        notes.append(
            "without a temperature, a thaw can look like a break; if there was frost before the "
            "drop, add the temperature as a column, for example from a nearby weather station"
        )
    return MonitorResult(
        case=inputs,
        drops=tuple(_drop(log, levels, shift) for shift in shifts if shift.nature == "drop"),
        smallest_drop_percent=_percent_if_finite(smallest),
        events=tuple(_event(log, levels, shift) for shift in shifts if shift.nature != "drop"),
        trends=tuple(_trend(log, levels, slide) for slide in slides),
        gaps=_gaps(log, levels, sure),
        modes=_modes(log, levels),
        start=log.iso_time(hours[0]),
        end=log.iso_time(hours[-1]),
        readings=int(np.isfinite(log.frequencies).any(axis=1).sum()),
        simulated=log.simulated,
        warnings=(*notes, *levels.notes, *_cautions(log, levels, contrasts[-1])),
        history=_history(log, scan, contrasts),
    )


def _maintenance(log: FrequencyLog, inputs: MonitorCase) -> dict[str, tuple[float, float]]:
    """The hours of each visit: its whole day, or two hours round a stated time."""
    spans = {}
    for text in inputs.maintenance:
        try:
            times = read_times([text], inputs.dates)
        except DateError as error:
            raise InputError(f"monitor: maintenance: {error}") from None
        if np.isnan(at := float(times.hours[0])):
            raise InputError(
                f"monitor: maintenance: {text!r} is not a date; write 2025-03-01 or "
                "'2025-03-01 14:00', and repeat the option for each visit"
            )
        if times.utc_offset is not None and log.utc_offset is not None:
            at += log.utc_offset - times.utc_offset
        spans[text] = (at - 1, at + 1) if ":" in text or at % 24 else (at, at + 24)
    return spans


def _percent(fall: float) -> float:
    """A fall of 100 ln f, as a share of the frequency before it."""
    return round(float(-100 * np.expm1(-fall / 100)), 4)


def _percent_if_finite(fall: float) -> float | None:
    return _percent(fall) if np.isfinite(fall) else None


def _drop(log: FrequencyLog, levels: Levels, shift: Shift) -> FrequencyDrop:
    since = levels.hours[shift.start :]
    wanted = max(levels.rows_in(PROVISIONAL_HOURS) // 2, _FEWEST_TO_CONFIRM)
    return FrequencyDrop(
        time=log.iso_time(levels.hours[shift.end]),
        percent=_percent(shift.fall),
        error_percent=_percent(_Z_95 * shift.spread),
        provisional=bool(np.ptp(since) < PROVISIONAL_HOURS or len(since) < wanted),
        last_before=log.iso_time(levels.hours[shift.end - 1]),
        by_mode_percent=tuple(
            _percent(fall) if np.isfinite(variance) else None
            for fall, variance in zip(shift.by_mode, shift.variances, strict=True)
        ),
    )


def _event(log: FrequencyLog, levels: Levels, shift: Shift) -> OtherEvent:
    fall, moved = shift.fall, list[str]()
    if shift.nature == "some modes":
        sizes = np.abs(shift.by_mode) * np.isfinite(shift.variances)
        fall = float(shift.by_mode[sizes.argmax()])
        moved = [log.names[levels.columns[i]] for i in np.flatnonzero(sizes > sizes.max() / 2)]
    until = None if shift.back is None else log.iso_time(levels.hours[shift.back])
    time = log.iso_time(levels.hours[shift.end])
    return OtherEvent(time, shift.nature, -_percent(fall), until, tuple(moved))


def _trend(log: FrequencyLog, levels: Levels, slide: Slide) -> SlowLoss:
    is_alarming = slide.steepest > ALARMING_TREND * (2 if levels.per_degree is None else 1)
    start, end = log.iso_time(slide.start), log.iso_time(slide.end)
    return SlowLoss(start, end, _percent(slide.fall), is_alarming)


def _gaps(log: FrequencyLog, levels: Levels, sure: np.ndarray) -> tuple[RecordGap, ...]:
    hours = levels.hours
    return tuple(
        RecordGap(
            log.iso_time(hours[i]), log.iso_time(hours[i + 1]), _percent_if_finite(sure[i + 1])
        )
        for i in np.flatnonzero(np.diff(hours) > max(24, 3.5 * levels.step))
    )


def _modes(log: FrequencyLog, levels: Levels) -> tuple[MonitoredMode, ...]:
    modes = []
    for i, column in enumerate(levels.columns):
        known = levels.values[np.isfinite(levels.values[:, i]), i]
        at_first = np.exp(np.median(known[: max(levels.rows_in(72), 5)]) / 100)
        per_degree = None if levels.per_degree is None else round(float(levels.per_degree[i]), 5)
        scatter = round(float(levels.scatter[i]), 4)
        modes.append(
            MonitoredMode(log.names[column], float(f"{at_first:.6g}"), scatter, per_degree)
        )
    return tuple(modes)


def _cautions(log: FrequencyLog, levels: Levels, longest: Contrast) -> list[str]:
    notes = []
    if len(unshared := np.flatnonzero(np.isinf(longest.variances[1:]).all(axis=1))):
        notes.append(
            f"no mode is read on both sides of {log.iso_time(levels.hours[unshared[0] + 1])[:10]}, "
            "so a break at that time would not show; keep each mode in one column"
        )
    if log.hours[-1] - levels.hours[-1] > max(24, 2.5 * levels.step):
        notes.append(
            f"no reading after {log.iso_time(levels.hours[-1])[:10]} can be used, although the "
            f"table runs to {log.iso_time(log.hours[-1])[:10]}; a break since then would not show"
        )
    if levels.frost_share > 0.01:
        notes.append(f"{levels.frost_share:.0%} of the readings are left out for frost")
    if levels.wild_share > 0.05:
        notes.append(
            f"{levels.wild_share:.0%} of the frequencies are wild and are left out; check how the "
            "logger picks its peaks"
        )
    if len(levels.columns) == 1:
        notes.append("with one mode, a fault in picking its peak cannot be told from a break")
    return notes


def _history(log: FrequencyLog, scan: Scan, contrasts: Sequence[Contrast]) -> MonitorHistory:
    levels, index = scan.sums.levels, scan.sums.levels.index
    hours, frequencies = hourly_medians(log.hours, log.frequencies[:, levels.columns])
    rows = np.searchsorted(np.floor(hours + 1e-6), np.floor(levels.hours + 1e-6))

    def at_all_hours(values: np.ndarray) -> np.ndarray:
        spread_out = np.full(len(hours), np.nan)
        spread_out[rows] = np.where(np.isfinite(values), values, np.nan)
        return spread_out

    temperature = np.full(len(hours), np.nan)
    if (thermometer := log.thermometer) and len(thermometer.hours):
        nearest = np.searchsorted(thermometer.hours, hours - levels.step).clip(
            max=len(thermometer.hours) - 1
        )
        is_near = np.abs(thermometer.hours[nearest] - hours) <= max(levels.step, 3)
        temperature[is_near] = np.interp(hours, thermometer.hours, thermometer.degrees)[is_near]
    # The level to fall from is the mean of the middle window before each reading.
    reach, ends = scan.windows[1].rows, np.arange(len(index))
    edges, sums = np.array([0, *scan.cuts]), np.concatenate([[0], np.cumsum(index)])
    starts = np.maximum(ends - reach, edges[np.searchsorted(edges, ends).clip(1) - 1])
    before = (sums[ends] - sums[starts]) / (ends - starts).clip(1)
    alarm_level = before - np.min([contrast.threshold for contrast in contrasts], axis=0)
    return MonitorHistory(
        np.round(hours * HOUR).astype("datetime64[s]"), frequencies, temperature,
        at_all_hours(index), at_all_hours(alarm_level), at_all_hours(scores(contrasts).max(axis=0)),
    )  # fmt: skip
