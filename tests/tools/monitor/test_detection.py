"""What `monitor` finds in simulated records. The right answer is what the simulation put in."""

from dataclasses import replace

import numpy as np
import pytest

from examples.simulated_monitoring import SimulatedLog, lagged, simulate
from tendonfem import InputError
from tendonfem.tools.monitor import correction
from tests.tools.monitor import trials
from tests.tools.monitor.trials import date_of, hour_of, watch

LOG = simulate(3, days=60, has_gaps=False)
DAY_30 = 720


def drops(result):
    return [(hour_of(drop.time), pytest.approx(drop.percent, abs=0.06)) for drop in result.drops]


def natures(result):
    return [event.nature for event in result.events]


def plain(degrees, percent, scatter=0.03):
    """Three modes, hourly, with white scatter alone."""
    noise = np.random.default_rng(0).normal(0, scatter, (len(degrees), 3))
    frequencies = np.array([10, 20.5, 31]) * (1 + (percent[:, None] + noise) / 100)
    return SimulatedLog(np.arange(len(degrees), dtype=float), degrees, frequencies)


def air(days=60):
    hours = np.arange(24 * days)
    weather = 25 * lagged(np.random.default_rng(1).normal(size=len(hours)) * (hours > 0), 48)
    return 18 + 4 * np.sin(2 * np.pi * hours / 24) + weather


def test_a_quiet_record_never_reads_as_sound():
    result = watch(LOG)
    assert (result.alarm, result.events, result.trends) == (False, (), ())
    assert 0.03 < result.smallest_drop_percent < 0.2
    assert "does not show that the strands are sound" in result.finding()


@pytest.mark.parametrize("percent", [0.2, 2, 40])
def test_a_drop_has_its_time_and_size(percent):
    (drop,) = watch(LOG.with_drop(DAY_30, percent)).drops
    assert hour_of(drop.time) == DAY_30
    assert abs(drop.percent - percent) < 1.5 * drop.error_percent < 0.1
    assert not drop.provisional


@pytest.mark.parametrize("apart", [8, 30, 100])
def test_breaks_that_follow_each_other_are_told_apart(apart):
    breaks = [(DAY_30, 0.6), (DAY_30 + apart, 2.5), (DAY_30 + 2 * apart, 9.0)]
    log = LOG
    for hour, percent in breaks:
        log = log.with_drop(hour, percent)
    result = watch(log)
    assert (drops(result), result.events) == (breaks, ())


def test_a_fall_that_takes_some_hours_is_one_drop():
    (drop,) = watch(LOG.changed(-3 * np.clip((LOG.hours - DAY_30) / 5, 0, 1))).drops
    assert drop.percent == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize(("hours", "provisional"), [(2, True), (71, True), (74, False)])
def test_a_drop_is_provisional_for_72_hours(hours, provisional):
    (drop,) = watch(LOG.with_drop(DAY_30, 1).rows(LOG.hours < DAY_30 + hours)).drops
    assert (hour_of(drop.time), drop.provisional) == (DAY_30, provisional)


def test_one_low_reading_is_no_alarm():
    assert not watch(LOG.changed(-3.0 * np.isin(LOG.hours, [DAY_30, LOG.hours[-1]]))).alarm


def test_daily_readings_do_not_wait_another_day_for_a_large_drop():
    daily = LOG.rows(LOG.hours % 24 == 0)
    (drop,) = watch(daily.with_drop(daily.hours[-1], 2.5)).drops
    assert (hour_of(drop.time), drop.provisional) == (daily.hours[-1], True)
    assert drop.percent == pytest.approx(2.5, abs=0.15)


def test_a_mode_that_switches_between_two_peaks_does_not_blind_the_others():
    is_upper = np.random.default_rng(0).random(len(LOG.hours)) < 0.4
    result = watch(LOG.changed(np.outer(is_upper, np.eye(7)[0])))
    assert not result.alarm
    assert result.smallest_drop_percent < 1.3 * watch(LOG).smallest_drop_percent


def test_columns_that_all_change_at_once_are_named_as_a_blind_spot():
    frequencies = LOG.frequencies.copy()
    frequencies[DAY_30:, 3:] = frequencies[:DAY_30, :3] = np.nan
    assert "both sides of 2025-05-01" in watch(replace(LOG, frequencies=frequencies)).warnings[0]


def test_a_drop_in_a_gap_is_found_and_its_time_is_left_open():
    result = watch(LOG.with_drop(DAY_30, 0.6).rows(abs(LOG.hours - DAY_30) > 100))
    (drop,) = result.drops
    assert (hour_of(drop.last_before), hour_of(drop.time)) == (DAY_30 - 101, DAY_30 + 101)
    assert "between" in result.finding()
    assert result.gaps[0].smallest_drop_percent > result.smallest_drop_percent


@pytest.mark.parametrize(("minutes", "kept"), [(10, 1), (10, 0.05), (360, 0.7), (1440, 0.9)])
def test_readings_may_come_often_or_seldom_and_unevenly(minutes, kept):
    log = simulate(4, 60, minutes, has_gaps=False)
    log = log.rows(np.random.default_rng(0).random(len(log.hours)) < kept)
    (drop,) = watch(log.with_drop(DAY_30 + 0.5, 1)).drops
    assert hour_of(drop.time) == pytest.approx(log.hours[log.hours >= DAY_30 + 0.5][0], abs=1.5)
    assert drop.percent == pytest.approx(1, abs=0.12)


def test_a_mode_that_comes_and_goes_makes_no_step():
    frequencies = LOG.changed(np.outer(LOG.hours, [0.0002, *[0] * 6])).frequencies
    frequencies[300:900, 0] = frequencies[1000:, 1:6] = np.nan
    result = watch(replace(LOG, frequencies=frequencies))
    assert (result.drops, result.events) == ((), ())


def test_a_step_in_one_mode_is_reported_apart():
    result = watch(LOG.changed(np.outer(LOG.hours >= DAY_30, [0, -2, 0, 0, 0, 0, 0])))
    (event,) = result.events
    assert (result.alarm, event.nature, event.modes) == (False, "some modes", ("f2",))
    assert event.change_percent == pytest.approx(-2, abs=0.1)


def test_a_break_may_cost_the_modes_unequal_shares():
    shares = -np.array([0.3, 0.9, 0.4, 0.8, 0.3, 0.7, 0.1])
    assert watch(LOG.changed(np.outer(LOG.hours >= DAY_30, shares))).alarm


def test_frequencies_rounded_to_the_lines_of_a_spectrum():
    def rounded(log):
        return replace(log, frequencies=np.round(log.frequencies[:, :3] * 8) / 8)

    assert not watch(rounded(LOG)).alarm
    assert [hour_of(drop.time) for drop in watch(rounded(LOG.with_drop(DAY_30, 3))).drops] == [720]


def test_a_stuck_logger_is_named_and_raises_no_alarm():
    frequencies = LOG.frequencies.copy()
    frequencies[1200:] = frequencies[1199]
    result = watch(replace(LOG, frequencies=frequencies))
    assert (result.alarm, hour_of(result.end)) == (False, 1199)
    assert "a break since then would not show" in result.warnings[-1]


def test_a_thermometer_that_fails_widens_the_threshold_but_hides_no_large_drop():
    degrees = air()
    log = plain(degrees, -0.04 * lagged(degrees, 6))
    log = replace(log, temperature=np.where(log.hours < 1000, degrees, np.nan))
    assert not watch(log).alarm
    assert [hour_of(drop.time) for drop in watch(log.with_drop(1200, 2.5)).drops] == [1200]


def test_too_short_a_record_names_the_cause():
    for log in (LOG.rows(LOG.hours < 120), LOG.rows(LOG.hours % 96 == 0), LOG.rows(LOG.hours < 1)):
        with pytest.raises(InputError, match=r"too short.* at least 20 readings.* 7 days"):
            watch(log)
    with pytest.raises(InputError, match="too short once frost is left out"):
        watch(replace(LOG, temperature=LOG.temperature - 60))


# The traps. Each test also shows that the simpler method would have fallen into it.


def test_trap_a_warm_spell_does_not_absorb_a_drop():
    degrees = air() + 12 * np.clip((np.arange(1440) - 600) / 240, 0, 1)
    log = plain(degrees, -0.03 * degrees).with_drop(DAY_30, 0.3)
    levels = 100 * np.log(log.frequencies[:, 0])
    left = levels - np.polyval(np.polyfit(degrees, levels, 1), degrees)
    assert left[:DAY_30].mean() - left[DAY_30:].mean() < 0.15  # a fit to levels absorbs half
    result = watch(log)
    assert result.drops[0].percent == pytest.approx(0.3, abs=0.02)
    assert result.modes[0].percent_per_degree == pytest.approx(-0.03, abs=0.004)


def test_trap_readings_are_not_independent():
    wander = 0.2 * lagged(np.random.default_rng(2).normal(size=1440) * (np.arange(1440) > 0), 24)
    log = plain(air(), wander)
    days = 100 * np.log(log.frequencies).mean(axis=1).reshape(-1, 24).mean(axis=1)
    assert -np.diff(days).min() > 5 * 0.03 * np.sqrt(2 / (3 * 24))  # five standard errors
    assert not watch(log).alarm


def test_trap_the_tendon_lags_behind_the_thermometer(monkeypatch):
    degrees = air()
    log = plain(degrees, -0.05 * lagged(degrees, 10))
    allowing_for_lag = watch(log).smallest_drop_percent
    monkeypatch.setattr(correction, "LAGS", (1e-3,))
    assert allowing_for_lag < 0.5 * watch(log).smallest_drop_percent


def frozen():
    hours = np.arange(1440)
    degrees = air() - 8 - 22 * lagged(1.0 * ((hours > 500) & (hours < 700)), 12)
    return plain(degrees, -0.01 * degrees + 1.5 * lagged(np.clip(-degrees / 2, 0, 1), 4))


@pytest.mark.parametrize("with_temperature", [True, False])
def test_trap_a_thaw_is_no_break(with_temperature):
    log = frozen()
    assert np.log(log.frequencies[690] / log.frequencies[790]).min() > 0.01
    result = watch(log, with_temperature)
    assert not result.alarm
    assert bool(result.gaps) == with_temperature != bool(result.events)


@pytest.mark.parametrize("with_temperature", [True, False])
def test_a_break_under_ice_shows_after_the_thaw(with_temperature):
    assert watch(frozen().with_drop(600, 0.8), with_temperature).alarm


def test_trap_a_changed_accelerometer():
    log = LOG.with_drop(DAY_30 + 11, 0.3)
    assert watch(log).alarm
    result = watch(log, maintenance=[date_of(DAY_30)])
    assert (result.alarm, natures(result)) == (False, ["maintenance"])
    assert result.events[0].change_percent == pytest.approx(-0.3, abs=0.06)
    assert "a break at that time cannot be ruled out" in result.finding()
    later = watch(log.with_drop(DAY_30 + 60, 0.6), maintenance=[date_of(DAY_30)])
    assert drops(later) == [(DAY_30 + 60, 0.6)]


def test_maintenance_that_is_no_date_or_outside_the_record_is_named():
    with pytest.raises(InputError, match="maintenance: 'soon' is not a date"):
        watch(LOG, maintenance=["soon"])
    with pytest.raises(InputError, match="maintenance: day and month are ambiguous"):
        watch(LOG, maintenance=["04/05/2025"])
    assert "2024-05-01 has no readings" in watch(LOG, maintenance=["2024-05-01"]).warnings[0]


def test_trap_a_slow_loss_is_reported_as_a_trend():
    result = watch(LOG.changed(-0.5 * np.clip((LOG.hours - 360) / 720, 0, 1)))
    (trend,) = result.trends
    assert not result.alarm
    assert trend.percent == pytest.approx(0.5, abs=0.1)
    assert [hour_of(trend.start), hour_of(trend.end)] == pytest.approx([360, 1080], abs=170)
    assert "fell slowly" in result.finding()


@pytest.mark.parametrize(
    ("days", "with_temperature"), [(5, True), (20, True), (55, True), (20, False)]
)
def test_a_large_loss_raises_the_alarm_however_slowly_it_comes(days, with_temperature):
    log = LOG.changed(-4 * np.clip(1 - (LOG.hours[-1] - LOG.hours) / (24 * days), 0, 1))
    for record in (log, log.rows(log.hours % 24 == 0)):
        result = watch(record, with_temperature)
        assert result.alarm
        assert "ALARM" in result.finding()


def test_trap_a_dip_raises_the_alarm_and_its_recovery_withdraws_it():
    log = LOG.with_drop(DAY_30, 0.3).with_drop(DAY_30 + 72, -0.3)
    assert watch(log.rows(log.hours < DAY_30 + 48)).drops[0].provisional
    for days in (4, 30):
        result = watch(log.rows(log.hours < DAY_30 + 24 * days))
        assert (result.alarm, natures(result)) == (False, ["dip"])
        assert hour_of(result.events[0].until) == DAY_30 + 72


def test_a_drop_that_recovers_only_in_part_stays_an_alarm():
    assert watch(LOG.with_drop(DAY_30, 2).with_drop(DAY_30 + 72, -1.5)).alarm


def test_trap_scatter_of_several_per_cent_is_said_to_show_nothing():
    log = plain(air(30), np.zeros(720), scatter=4).rows(np.arange(720) % 24 == 0)
    result = watch(log)
    assert result.smallest_drop_percent > 8
    assert "too noisy to show anything useful" in result.finding()


@pytest.mark.parametrize("trial", [trials.noisy_days_are_quiet, trials.healthy])
def test_a_few_seeds_raise_no_alarm(trial):
    assert all(trial(seed) for seed in range(4))
