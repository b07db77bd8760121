"""Seeded trials on simulated records. Each returns whether `monitor` did the right thing.

The method's constants were chosen on seeds below 1000. The reported rates use `FIRST_SEED` on.
"""

from datetime import datetime

import numpy as np

from examples.simulated_monitoring import START, simulate
from tendonfem.tools.monitor.analysis import analyse
from tendonfem.tools.monitor.case import MonitorCase
from tendonfem.tools.monitor.log import FrequencyLog, Thermometer

FIRST_SEED = 10_000
DAILY = {"minutes": 1440}


def watch(log, with_temperature=True, maintenance=()):
    """The analysis alone, since writing and reading a table would take longer."""
    hours = log.hours + START.astype(float) / 3600
    thermometer = Thermometer.of(hours, log.temperature) if with_temperature else None
    names = tuple(f"f{order + 1}" for order in range(log.frequencies.shape[1]))
    inputs = MonitorCase(table="log", maintenance=maintenance)
    return analyse(FrequencyLog("log", hours, log.frequencies, names, thermometer), inputs)


def hour_of(time):
    return (datetime.fromisoformat(time) - START.item()).total_seconds() / 3600


def date_of(hour):
    return str((START + np.timedelta64(int(hour), "h")).astype("M8[D]"))


def some_reading(log, seed, days_after=3):
    """The hour of a reading at least three days from the start."""
    inside = (log.hours > log.hours[0] + 72) & (log.hours < log.hours[-1] - 24 * days_after)
    return np.random.default_rng([seed, 1]).choice(log.hours[inside])


def found(result, hour):
    return any(abs(hour_of(drop.time) - hour) <= 24 for drop in result.drops)


def healthy(seed, with_temperature=True, **record):
    return not watch(simulate(seed, **record), with_temperature).alarm


def drop_is_found(seed, percent):
    log = simulate(seed)
    hour = some_reading(log, seed)
    return found(watch(log.with_drop(hour, percent)), hour)


def drop_is_found_a_day_later(seed, percent):
    """The record ends 24 hours after the drop, as it does for a daily run."""
    log = simulate(seed)
    hour = some_reading(log.rows(log.hours > 27 * 24), seed)
    return found(watch(log.with_drop(hour, percent).rows(log.hours < hour + 24)), hour)


def smallest_is_found(seed, with_temperature=True, sizes=None, **record):
    log = simulate(seed, **record)
    smallest = watch(log, with_temperature).smallest_drop_percent
    if sizes is not None:
        sizes.append(smallest)
    hour = some_reading(log, seed)
    return found(watch(log.with_drop(hour, smallest), with_temperature), hour)


def thaw_is_quiet(seed, with_temperature=True):
    log = simulate(seed, mean_temperature=8, ice_percent=1.5)
    return not watch(log, with_temperature).alarm


def thaw_is_quiet_or_named(seed):
    result = watch(simulate(seed, mean_temperature=8, ice_percent=1.5), with_temperature=False)
    return not result.drops or "a thaw can look like a break" in " ".join(result.warnings)


def with_new_sensor(seed):
    """Another clock shifts all modes alike, and another mass shifts each in its own way."""
    log, random = simulate(seed), np.random.default_rng([seed, 2])
    hour = some_reading(log, seed)
    shifts = random.normal(0, 0.1) + random.normal(0, 0.1, 7)
    return log.changed(np.outer(log.hours >= hour, shifts)), hour


def new_sensor_is_quiet(seed, is_told=True):
    log, hour = with_new_sensor(seed)
    return not watch(log, maintenance=[date_of(hour)] * is_told).alarm


def slow_loss_is_reported(seed):
    log = simulate(seed)
    hour = some_reading(log, seed, days_after=33)
    result = watch(log.changed(-0.5 * np.clip((log.hours - hour) / 720, 0, 1)))
    return any(hour_of(t.start) < hour + 720 and hour_of(t.end) > hour for t in result.trends)


def no_trend_is_reported(seed):
    return not watch(simulate(seed)).trends


def dip_is_withdrawn(seed):
    log = simulate(seed)
    hour = some_reading(log, seed, days_after=11)
    return not watch(log.with_drop(hour, 0.3).with_drop(hour + 72, -0.3)).alarm


def one_mode_is_no_drop(seed):
    log = simulate(seed)
    hour = some_reading(log, seed)
    return not watch(log.changed(np.outer(log.hours >= hour, -np.eye(7)[seed % 7]))).alarm


def noisy_days_are_quiet(seed):
    """For five days the scatter is ten times the usual, and half of it is common to the modes."""
    log, random = simulate(seed), np.random.default_rng([seed, 3])
    since = log.hours - some_reading(log, seed)
    noise = random.normal(0, 0.4, log.frequencies.shape) + random.normal(0, 0.4, (len(since), 1))
    return not watch(log.changed(noise * ((since > 0) & (since < 120))[:, None])).alarm
