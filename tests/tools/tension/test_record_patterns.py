"""Channels judged by their samples as well as their names. All records are simulated."""

import numpy as np
import pytest

import tendonfem
from examples.simulated_record import beam_frequencies, simulate
from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records.patterns import fresh_rows, is_wrapped

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")

RATE, SECONDS = 500, 20
TENDON = {"length": "11 m", "mass": "31 kg/m"}
MODES = beam_frequencies()[:7]
A, B = (simulate(MODES, seed, SECONDS, RATE, noise=0.3) for seed in (3, 4))
SLACK = simulate(beam_frequencies(2.4e6)[:7], 5, SECONDS, RATE, noise=0.3)
NOISE = np.random.default_rng(0).normal(0, 0.01, len(A))
ROWS = np.arange(len(A))
TIMES = ROWS / RATE


@pytest.fixture
def measure(tmp_path):
    def measure(header, *columns, row=None, **options):
        row = row or ",".join(["{}"] * len(columns))
        columns = [c.round(6) if c.dtype == float else c for c in map(np.asarray, columns)]
        lines = (row.format(*cells) for cells in zip(*(c.tolist() for c in columns), strict=True))
        (tmp_path / "record.csv").write_text("\n".join([header, *lines]), encoding="utf-8")
        return tendonfem.tension(**TENDON, record=tmp_path / "record.csv", **options)

    return measure


def assert_force(result, force=3e6):
    assert result.force == pytest.approx(force, rel=0.01)


def in_turn(*columns):
    return np.column_stack(np.broadcast_arrays(*columns, ROWS)[:-1]).ravel()


def held(values, rows):
    return values[(ROWS // rows).astype(int)]


@pytest.mark.parametrize("labels", [(0, 1, 2), ("x", "y", "z")])
@pytest.mark.parametrize("counter", ["", "sample"])
def test_sensors_in_alternate_rows_are_channels(measure, labels, counter):
    columns = [np.arange(3 * len(A))] * bool(counter) + [in_turn(*labels), in_turn(A, NOISE, B)]
    result = measure("fs = 500\n" + f"{counter},Channel,value".lstrip(","), *columns)
    assert_force(result)
    assert result.spectrum.quiet_channels == (f"value,Channel={labels[1]}",)
    assert "the rate is that of each 'Channel'" in result.finding()


@pytest.mark.parametrize(
    ("name", "labels"), [("cable", ("E4", "W4")), ("Glied", (7, 8)), ("node", (7, 8))]
)
def test_tendons_in_alternate_rows_must_be_chosen(measure, name, labels):
    table = f"t [s],{name},az", in_turn(TIMES, TIMES), in_turn(*labels), in_turn(A, SLACK)
    with pytest.raises(InputError, match=f"'{name}'.*{name}={labels[1]}"):
        measure(*table)
    assert_force(measure(*table, column=f"{name}={labels[0]}"))
    assert_force(measure(*table, column=f"az,{name}={labels[1]}".lower()), 2.4e6)
    with pytest.raises(InputError, match=f"rows of 'N9'.*{name}={labels[0]}"):
        measure(*table, column=f"{name}=N9")


@pytest.mark.parametrize("packet", [1, 20])
def test_a_label_of_any_name_is_noticed_though_samples_are_lost(measure, packet):
    kept = np.random.default_rng(0).random(2 * len(A)) > 0.15
    labels = 1 + np.arange(2 * len(A)) // packet % 2
    with pytest.raises(InputError, match="'mote=1', 'mote=2'"):
        measure("mote,acc", labels[kept], in_turn(A, B)[kept], rate=RATE)


def test_one_tendon_below_another_must_be_chosen(measure):
    table = "Tendon,time,az", np.repeat(["E4", "W4"], len(A)), [*TIMES, *TIMES], [*A, *SLACK]
    with pytest.raises(InputError, match="'Tendon=E4', 'Tendon=W4'"):
        measure(*table)
    assert_force(measure(*table, column="Tendon=W4"), 2.4e6)


def test_the_few_rows_of_a_slow_sensor_are_no_samples(measure):
    places = ROWS[50::50]
    labels = np.insert(np.full(len(A), "ACC"), places, "TMP")
    assert_force(measure("sensor,value", labels, np.insert(A, places, 0.2), rate=RATE))


def test_a_quiet_signal_named_sensor_is_no_label(measure):
    assert_force(measure("time,sensor", TIMES, np.round(8 + 1.5 * A / A.std()).astype(int)))


@pytest.mark.parametrize("rows", [2.5, 13, 29])
def test_a_slow_channel_that_is_held_is_left_out(measure, rows):
    slow = held(NOISE, rows)
    assert measure("time,az,ax", TIMES, NOISE, slow).force is None
    result = measure("time,az,ax", TIMES, A, slow)
    assert_force(result)
    assert "holding each value over several rows: 'ax'" in result.warnings[0]


@pytest.mark.parametrize("rate", [None, RATE, 3 * RATE])
def test_a_row_for_each_event_of_any_sensor(measure, rate):
    times = in_turn(TIMES, TIMES + 2e-4, TIMES + 5e-4)
    result = measure("time,gFz,wz", times, in_turn(A, A, A), in_turn(0, NOISE, NOISE), rate=rate)
    assert_force(result)
    assert result.spectrum.rate == pytest.approx(RATE, rel=1e-3)


def test_held_values_without_stamps(measure):
    result = measure("az", in_turn(A, A), rate=2 * RATE)
    assert_force(result)
    assert "1000 Hz is the rate of the rows" in result.finding()


@pytest.mark.parametrize("steps", [0.2, 0.5, 1, 3, 30])
def test_a_coarse_or_clipped_signal_is_not_taken_for_a_held_one(steps):
    for values in (A, NOISE, simulate(MODES, 1, 2, 10 * RATE, noise=0.1), A.clip(-0.01, 0.01)):
        assert fresh_rows(np.round(steps * values / values.std())) is None


@pytest.mark.parametrize("width", [2, 5, 8])
def test_a_wrapped_signal_is_refused(measure, width):
    with pytest.raises(InputError, match=f"its {width} columns continue one another"):
        measure("dt = 2 ms", *A.reshape(-1, width).T, row=" {:.5E}" * width)


@pytest.mark.parametrize("trials", [30, pytest.param(1000, marks=pytest.mark.study)])
def test_wrapped_signals_are_told_from_separate_channels(trials):
    missed = mistaken = 0
    for seed in range(trials):
        random = np.random.default_rng(seed)
        width, rate = random.integers(2, 9), random.choice([400, 1000, 5000])
        noise, modes = random.choice([0.05, 0.3, 1]), MODES * random.uniform(0.3, 1.2)
        count = random.choice([8000, 40_000])
        signals = [simulate(modes, 9 * seed + i, count / rate, rate, noise=0) for i in range(width)]
        # The sensors of a tendon share all, some or none of their motion.
        shared = random.choice([0, 0.5, 1])
        table = shared * signals[0][:, None] + (1 - shared) * np.column_stack(signals)
        table += random.normal(0, noise * table.std(), table.shape)
        mistaken += is_wrapped(table)
        missed += not is_wrapped(table[: count - count % width, 0].reshape(-1, width))
    print(f"\n{missed} wrapped signals missed, and {mistaken} tables mistaken, in {trials}")
    assert max(missed, mistaken) <= 0.01 * trials


@pytest.mark.parametrize("name", ["Magnetometer X (G)", "Bx [mG]", "Mag 1 (g)", "Mx (G)"])
def test_a_gauss_is_no_acceleration(measure, name):
    result = measure(f"time,Z (g),{name}", TIMES, A, SLACK)
    assert_force(result)
    assert result.spectrum.channels == ("Z",)


@pytest.mark.parametrize("tick", [1e-4, 1e-5, 1e-7])
def test_the_rate_settles_the_length_of_a_tick(measure, tick):
    table = "SampleTime,Acc", 70_000 + np.round(TIMES / tick).astype(int), A
    result = measure(*table, rate=RATE)
    assert_force(result)
    assert f"inferred that the stamps are in units of {tick:g} s" in result.finding()
    assert "give --rate" in " ".join(measure(*table).warnings)
    with pytest.raises(InputError, match="not the 400 Hz of --rate"):
        measure(*table, rate=400)


def test_a_rate_cannot_change_a_stated_unit(measure):
    assert not measure("time [s],acc", TIMES, A).spectrum.inferred
    with pytest.raises(InputError, match="give 500 Hz, not the 5000 Hz"):
        measure("time [s],acc", TIMES, A, rate=10 * RATE)


def test_the_samples_tell_batches_from_bursts_with_gaps(measure):
    in_batches = (ROWS - 0.7 * (ROWS % 10)) / RATE
    result = measure("t [s],az", in_batches, A)
    assert_force(result)
    assert not result.warnings
    with pytest.raises(InputError, match="of the samples are missing"):
        measure("t [s],az", TIMES[ROWS % 25 < 10], A[ROWS % 25 < 10])


@pytest.mark.parametrize("row", ["t:{},ay:{},az:{}", "t = {}\tay = {}\taz = {}", "{} ay={} az={}"])
def test_values_that_carry_their_names(measure, row):
    result = measure("Starting", TIMES, NOISE, A, row=row)
    assert_force(result)
    assert result.spectrum.channels == ("az",)


@pytest.mark.parametrize("column", [None, "f1"])
@pytest.mark.parametrize("names", ["f1 [Hz],f2 [Hz]", "f1,f2"])
def test_a_history_of_frequencies_is_sent_to_monitor(measure, names, column):
    days = (np.datetime64("2025-01-01") + np.arange(90)).astype(str)
    table = f"date,temperature [°C],{names}", days, 9 + A[:90], 14 + B[:90], 29 + NOISE[:90]
    with pytest.raises(InputError, match=r"table of frequencies.*tendonfem monitor"):
        measure(*table, column=column)


@pytest.mark.parametrize("samples", [A, A.tolist(), [A, B], np.column_stack([A, B])])
def test_an_array_with_its_rate(samples, tmp_path):
    before = np.copy(samples)
    result = tendonfem.tension(**TENDON, record=samples, rate=RATE)
    assert_force(result)
    np.testing.assert_array_equal(samples, before)
    result.save(tmp_path)
    assert tendonfem.load_results(tmp_path).spectrum == result.spectrum


def test_a_data_frame_keeps_its_names():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"time [ms]": 1e3 * TIMES, "strain": SLACK, "az": A})
    assert_force(tendonfem.tension(**TENDON, record=frame))


@pytest.mark.parametrize(
    ("samples", "rate", "message"),
    [
        (A, None, "rate in Hz"),
        (A[:99], RATE, "too few"),
        (A * 1j, RATE, "real numbers"),
        ([[1, 2], [3]], RATE, "real numbers"),
        (A.reshape(10, 10, -1), RATE, "one or two dimensions"),
    ],
)
def test_bad_arrays(samples, rate, message):
    with pytest.raises(InputError, match=message):
        tendonfem.tension(**TENDON, record=samples, rate=rate)
