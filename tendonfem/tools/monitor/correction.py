"""From a log to each mode's level: 100 ln f, hour by hour, without the effect of temperature.

Changes of level are regressed on changes of temperature. A regression of the levels themselves
would explain much of a real drop by the season.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.signal import lfilter

from tendonfem.runtime.errors import InputError
from tendonfem.tools.monitor.faults import (
    FEWEST_READINGS,
    is_common_fall,
    own_jumps,
    remove_wild,
    rounding_error,
    stuck_rows,
)
from tendonfem.tools.monitor.log import FrequencyLog, Thermometer
from tendonfem.tools.monitor.robust import clipped_scale, robust_fit, running_median

FEWEST_DAYS = 7
FROST = 1.0  # °C
LAGS = (2.0, 6.0, 18.0, 54.0)  # hours
_THAW_HOURS = 24.0
_PAIR_HOURS = (3.0, 10.0, 30.0)
_LONGEST_BRIDGED = 3.5  # steps without a temperature, over which a straight line will do
_SLOW_STEP = 6.0  # hours, which is too long to wait for a second low reading


@dataclass(frozen=True)
class Levels:
    """A row for each hour with a usable reading, and a column for each mode. All in per cent."""

    hours: np.ndarray
    values: np.ndarray
    columns: tuple[int, ...]
    """Which of the log's columns the modes are."""
    scatter: np.ndarray
    """Each mode's standard deviation from one reading to the next."""
    rounding: np.ndarray
    """Each mode's error from coarse rounding, which no averaging removes."""
    doubt: np.ndarray
    """Each row's error from temperatures that were not measured."""
    step: float
    """The usual hours between rows."""
    per_degree: np.ndarray | None
    frost_share: float
    wild_share: float
    notes: tuple[str, ...]
    ends_low: bool
    """The last reading is far too low in every mode, and the next is many hours away."""

    def rows_in(self, hours: float) -> int:
        return max(round(hours / self.step), 1)

    @cached_property
    def index(self) -> np.ndarray:
        """The weighted mean of the modes, each moved so that its absence makes no step."""
        weights = np.isfinite(self.values) / self.scatter**2
        offsets = np.nanmedian(self.values, axis=0)
        for _ in range(4):
            index = np.nansum(weights * (self.values - offsets), axis=1) / weights.sum(axis=1)
            offsets = np.nanmedian(self.values - index[:, None], axis=0)
        return np.asarray(index - np.median(index[: max(self.rows_in(72), 5)]))


def hourly_medians(hours: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean time and each column's median, for each hour of the clock that has a row."""
    _, starts, bins, counts = np.unique(np.floor(hours + 1e-6), True, True, True)
    if len(starts) == len(hours):
        return hours, values.copy()
    medians = np.empty((len(starts), values.shape[1]))
    for column, found in zip(values.T, medians.T, strict=True):
        ordered = column[np.lexsort((column, bins))]  # NaN comes last in each hour
        known = np.add.reduceat(np.isfinite(column).astype(int), starts)
        found[:] = (
            ordered[starts + np.maximum(known - 1, 0) // 2] + ordered[starts + known // 2]
        ) / 2
    return np.add.reduceat(hours, starts) / counts, medians


def corrected_levels(log: FrequencyLog, left_out: Sequence[tuple[float, float]] = ()) -> Levels:
    """`left_out` holds spans of hours whose readings are not to be used."""
    is_used = np.isfinite(log.frequencies).any(axis=1)
    for start, end in left_out:
        is_used &= (log.hours < start) | (log.hours >= end)
    _check_length(log, log.hours[is_used])
    hours, values = hourly_medians(log.hours[is_used], 100 * np.log(log.frequencies[is_used]))
    notes: list[str] = []
    if (is_stuck := stuck_rows(values)).any():
        notes.append(
            f"{is_stuck.sum()} readings from {log.iso_time(hours[is_stuck][0])[:10]} on only "
            "repeat the one before, so they are left out; check the logger"
        )
        hours, values = hours[~is_stuck], values[~is_stuck]
    _check_length(log, hours)
    step = max(float(np.median(np.diff(hours))), 1.0)

    climate = _climate(log.thermometer, hours, step, notes)
    frost_share = 0.0 if climate is None else float(climate.is_frozen.mean())
    if climate is not None:
        values[climate.is_frozen] = np.nan
        _check_length(log, hours[~climate.is_frozen], " once frost is left out")
    columns = _usable_columns(log, values, notes)
    values = values[:, columns]

    inputs = np.hstack([*([] if climate is None else [climate.lagged]), _daily_cycle(hours, step)])
    rounding = np.array([rounding_error(mode[np.isfinite(mode)]) for mode in values.T])
    coefficients = np.array([_fit_changes(hours, inputs, mode, step) for mode in values.T])
    values -= (inputs - inputs.mean(axis=0)) @ coefficients.T
    count = np.isfinite(values).sum()
    last = values[-1].copy()
    scatter = np.array([remove_wild(*mode) for mode in zip(values.T, rounding, strict=True)])
    ends_low = step >= _SLOW_STEP and is_common_fall(values[-7:], last)
    if ends_low:
        values[-1] = last
    jumps = own_jumps(values, max(round(24 / step), 1))
    for mode in np.flatnonzero(jumps > 3 * np.maximum(scatter, np.median(scatter))):
        scatter[mode] = jumps[mode]
        notes.append(
            f"{log.names[columns[mode]]!r} jumps about on its own, so it counts for little; the "
            "logger may be switching between two peaks"
        )

    doubt, per_degree = np.zeros(len(hours)), None
    if climate is not None:
        thermal = coefficients[:, : climate.lagged.shape[1]]
        doubt = np.abs(climate.doubt @ np.average(thermal, axis=0, weights=scatter**-2))
        per_degree = thermal.sum(axis=1)
    kept = np.isfinite(values).any(axis=1)
    return Levels(
        hours[kept], values[kept], columns, scatter, rounding, doubt[kept], step, per_degree,
        frost_share, float(1 - np.isfinite(values).sum() / count), tuple(notes), ends_low,
    )  # fmt: skip


def _check_length(log: FrequencyLog, hours: np.ndarray, when: str = "") -> None:
    days = float(np.ptp(hours)) / 24 if len(hours) else 0.0
    if len(hours) < FEWEST_READINGS or days < FEWEST_DAYS - 1 / 24:
        raise InputError(
            f"{log.source}: the record is too short{when}, with {len(hours)} readings in "
            f"{days:.1f} days; a drop can be told from scatter only with at least "
            f"{FEWEST_READINGS} readings, in different hours, over at least {FEWEST_DAYS} days"
        )


def _usable_columns(log: FrequencyLog, values: np.ndarray, notes: list[str]) -> tuple[int, ...]:
    columns = []
    for column, (name, mode) in enumerate(zip(log.names, values.T, strict=True)):
        known = mode[np.isfinite(mode)]
        if len(known) < 0.75 * FEWEST_READINGS:
            notes.append(f"{name!r} is left out, because it has only {len(known)} usable readings")
        elif not np.ptp(known):
            notes.append(f"{name!r} is left out, because it never changes; check the logger")
        else:
            columns.append(column)
    if not columns:
        raise InputError("\n".join([f"{log.source}: no frequency can be used", *notes]))
    return tuple(columns)


@dataclass(frozen=True)
class _Climate:
    """At each reading: the temperature and its lagged copies, and the likely error of each."""

    lagged: np.ndarray
    doubt: np.ndarray
    is_frozen: np.ndarray


def _climate(
    thermometer: Thermometer | None, hours: np.ndarray, step: float, notes: list[str]
) -> _Climate | None:
    if thermometer is None:
        return None
    unused = "the temperature is not used, because it "
    if len(thermometer.hours) < 2 or not np.ptp(thermometer.degrees):
        notes.append(unused + "is missing or never changes; check the sensor")
        return None
    times, medians = hourly_medians(thermometer.hours, thermometer.degrees[:, None])
    degrees = medians[:, 0]
    smooth = running_median(degrees, 5)
    is_sound = np.abs(degrees - smooth) <= 5 + 6 * clipped_scale(np.diff(degrees))
    times, degrees = times[is_sound], degrees[is_sound]
    spacing = max(float(np.median(np.diff(times))), 1.0) if len(times) > 1 else 1.0

    def is_unknown(at: np.ndarray) -> np.ndarray:
        edges = np.concatenate([[-np.inf], times, [np.inf]])
        after = np.searchsorted(edges, at)
        before, beyond = at - edges[after - 1], edges[after] - at
        # A day's weather is new, so daily readings bridge no gap at all.
        is_wide = before + beyond > min(_LONGEST_BRIDGED * spacing, max(1.5 * spacing, 12))
        return np.asarray(is_wide & (np.minimum(before, beyond) > spacing / 2))

    if is_unknown(hours).mean() > 0.6:
        notes.append(unused + "is missing at most of the readings")
        return None
    grid = np.arange(hours[0] - 3 * LAGS[-1], hours[-1] + 1)
    measured, unknown = np.interp(grid, times, degrees), is_unknown(grid).astype(float)
    lags = [lag for lag in LAGS if lag >= spacing]

    def copies(at_readings: np.ndarray, on_grid: np.ndarray) -> np.ndarray:
        delayed = (np.interp(hours, grid, _lagged(on_grid, lag)) for lag in lags)
        return np.column_stack([at_readings, *delayed])

    swing = float(np.std((measured - _lagged(measured, 2 * LAGS[-1]))[unknown == 0]))
    frosts = np.concatenate([[-np.inf], times[degrees < FROST]])
    since_frost = hours - frosts[np.searchsorted(frosts, hours + 0.5) - 1]
    return _Climate(
        copies(np.interp(hours, times, degrees), measured),
        swing * copies(is_unknown(hours), unknown),
        since_frost <= _THAW_HOURS,
    )


def _lagged(hourly: np.ndarray, lag: float) -> np.ndarray:
    kept = np.exp(-1 / lag)
    return np.asarray(lfilter([1 - kept], [1, -kept], hourly - hourly[0]) + hourly[0])


def _daily_cycle(hours: np.ndarray, step: float) -> np.ndarray:
    """Sunshine and traffic follow the clock, and so does a temperature that was not measured."""
    angles = np.outer(2 * np.pi * hours / 24, [1, 2] if step <= 3 else [1] if step <= 8 else [])
    return np.hstack([np.sin(angles), np.cos(angles)])


def _fit_changes(
    hours: np.ndarray, inputs: np.ndarray, mode: np.ndarray, step: float
) -> np.ndarray:
    known = np.flatnonzero(np.isfinite(mode))
    pairs = []
    for rows in {max(round(apart / step), least) for least, apart in enumerate(_PAIR_HOURS, 1)}:
        first, second = known[:-rows], known[rows:]
        is_near = hours[second] - hours[first] <= 2.5 * rows * step  # no pair across a gap
        pairs.append(np.stack([first[is_near], second[is_near]]))
    first, second = np.hstack(pairs)
    if not 0 < 3 * inputs.shape[1] <= len(first):
        return np.zeros(inputs.shape[1])
    return robust_fit(inputs[second] - inputs[first], mode[second] - mode[first])
