"""The rates in docs/explanation/monitoring.md. Run with -s to see them."""

import numpy as np
import pytest

from tests.tools.monitor import trials

pytestmark = pytest.mark.study


def count(trial, seeds, **options):
    right = sum(trial(trials.FIRST_SEED + seed, **options) for seed in range(seeds))
    options.pop("sizes", None)
    print(f"\n{trial.__name__} {options}: {right} of {seeds}", flush=True)
    return right


def test_healthy_records_seldom_raise_an_alarm():
    assert count(trials.healthy, 200) >= 198


def test_drops_of_015_per_cent_are_found_within_a_day():
    assert count(trials.drop_is_found, 100, percent=0.15) >= 95
    assert count(trials.drop_is_found_a_day_later, 100, percent=0.15) >= 95


@pytest.mark.parametrize(
    "record", [{"days": 30}, {"days": 180}, {"with_temperature": False, **trials.DAILY}], ids=str
)
def test_the_stated_smallest_drop_is_found(record):
    sizes = []
    right = count(trials.smallest_is_found, 100, sizes=sizes, **record)
    print(f"median smallest drop {np.median(sizes):.3f}%")
    assert right >= 85


@pytest.mark.parametrize(
    "record", [{"days": 30}, {"with_temperature": False, **trials.DAILY}], ids=str
)
def test_short_and_daily_records_seldom_raise_an_alarm(record):
    assert count(trials.healthy, 100, **record) >= 98


@pytest.mark.parametrize(
    "trial",
    [
        trials.thaw_is_quiet,
        trials.new_sensor_is_quiet,
        trials.slow_loss_is_reported,
        trials.no_trend_is_reported,
        trials.dip_is_withdrawn,
        trials.one_mode_is_no_drop,
        trials.noisy_days_are_quiet,
    ],
)
def test_the_traps(trial):
    assert count(trial, 40) >= 36


def test_a_drop_without_a_thermometer_is_said_to_be_a_possible_thaw():
    count(trials.thaw_is_quiet, 40, with_temperature=False)  # the manual gives this rate
    assert count(trials.thaw_is_quiet_or_named, 40) == 40


def test_most_new_sensors_are_quiet_even_without_their_dates():
    assert count(trials.new_sensor_is_quiet, 40, is_told=False) > 20
