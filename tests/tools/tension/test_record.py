"""The records here are simulated."""

import itertools

import numpy as np
import pytest
from openpyxl import Workbook

from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records import channels as record_channels
from tendonfem.tools.tension.records import stamps as record_time
from tendonfem.tools.tension.records import text as record_text
from tendonfem.tools.tension.records.layout import choose_delimiter, find_layout
from tendonfem.tools.tension.records.record import read_record

SAMPLES = np.random.default_rng(0).normal(0, 3, 1000).round(4)


def rows(pattern="{t:.3f},{a:.4f}"):
    return "".join(
        pattern.format(t=i / 200, ms=5 * i, i=i, a=a) + "\n" for i, a in enumerate(SAMPLES)
    )


def clock_rows():
    times = np.datetime64("2020-01-01T23:59:58") + np.arange(1000) * np.timedelta64(5, "ms")
    return "".join(f"{time}Z,{a}\n" for time, a in zip(times, SAMPLES, strict=True))


CLEAN = "time [s],acceleration [g]\n" + rows()
WAYS = {
    "clean": (CLEAN, {}),
    "windows": (CLEAN.replace("\n", "\r\n"), {}),
    "tabs": (CLEAN.replace(",", "\t"), {}),
    "semicolons": (CLEAN.replace(",", ";").replace(".", ","), {}),
    "quoted commas": ("t,a\n" + rows('"{t:.3f}","{a:.4f}"').replace(".", ","), {}),
    "spaces": ("# time [s]  a [g]\n" + rows("  {t:.3f}   {a:.6e}"), {}),
    "spaces and commas": (rows("{t:.3f} {a:.4f}").replace(".", ","), {}),
    "preamble": ("Simulated, unit 4\nrate,200\n\n" + CLEAN + "\n,\n# end\n", {}),
    "empty rows": (CLEAN.replace("\n", "\n\n"), {}),
    "trailing commas": (CLEAN.replace("\n", ",\n"), {}),
    "no header": (rows(), {}),
    "swapped": ("ACCELERATION,Time (ms)\n" + rows("{a},{ms}"), {}),
    "units row": ("time,sensor 1\nms,m/s2\n" + rows("{ms},{a}"), {}),
    "brackets that are no unit": (
        "time,Blow (Trigger),Response (Trigger)\ns,Newtons,m/s^2\n" + rows("{t},{a}1,{a}"),
        {},
    ),
    "index": (",time,acc_z,temperature\n" + rows("{i},{t},{a},21.5"), {}),
    "clock past midnight": ("timestamp,z\n" + clock_rows(), {}),
    "channels": ("t,x [g],z [g]\n" + rows("{t},0.1,{a}"), {"column": "Z"}),
    "channel by number": (rows("{t},0.1,{a}"), {"column": "3"}),
    "one column": (rows("{a}"), {"rate": 200}),
    "one column of commas": ("a\n" + rows("{a:.4f}").replace(".", ","), {"rate": 200}),
    "time and intervals": ("dt,time,z\n" + rows("0.005,{t},{a}"), {}),
    "counter": (rows("{i},{a}"), {"rate": 200}),
    "coarse stamps": ("time,a\n" + rows("{t:.1f},{a}"), {"rate": 200}),
    "milliseconds without a unit": ("time,a\n" + rows("{ms},{a}"), {}),
    "milliseconds in the name": ("t_ms,a\n" + rows("{ms},{a}"), {}),
    "units in the cells": ("time,a\n" + rows("{ms} ms,{a} g"), {}),
    "time in another language": ("aika;kiihtyvyys\n" + rows("{t};{a}"), {}),
    "constant channel": ("t,x,z\n" + rows("{t},0.1,{a}"), {}),
    "status and counter": ("t,seq,z,status\n" + rows("{t},{i},{a},{ms}"), {}),
    "gyroscope": ("t,gyro x,ax,gx [°/s]\n" + rows("{t},{a}1,{a},{a}2"), {}),
    "date and time apart": ("date,time,z\n" + clock_rows().replace("T", ","), {}),
    "minutes and seconds": ("time,z\n" + rows("07:{t:06.3f},{a}"), {}),
    "rate in the preamble": (
        "Sampling frequency (kHz);0,2\nz\n" + rows("{a}").replace(".", ","),
        {},
    ),
    "interval in the preamble": ("# dt = 5 ms\n" + rows("{a}"), {}),
    "numbers in the preamble": ("gain,offset\n" + "1.5,0.2\n" * 30 + CLEAN, {}),
    "long preamble": ("".join(f"setting {i},{i}\n" for i in range(3000)) + CLEAN, {}),
    "long footer": (CLEAN + "Summary\n" + "mean,0.01\n" * 300, {}),
    "repeated header": (CLEAN.replace("\n2.500", "\ntime [s],acceleration [g]\n2.500"), {}),
    "second table": (CLEAN + "\ntime [s],gyro [rad/s]\n" + rows(), {}),
}


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.setattr(record_text, "_CHUNK_CHARACTERS", 2000)

    def read(text, saved_as="utf-8", **options):
        (tmp_path / "record.csv").write_bytes(text.encode(saved_as))
        return read_record(tmp_path / "record.csv", **options)

    return read


def assert_clean(record):
    np.testing.assert_array_equal(record.samples, SAMPLES)
    assert record.rate == pytest.approx(200, rel=1e-8)


@pytest.mark.parametrize("way", WAYS)
def test_ordinary_ways_of_saving(read, way):
    text, options = WAYS[way]
    assert_clean(read(text, **options))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(read, encoding):
    record = read("Simulated\n" + CLEAN.replace("[g]", "[m/s²]"), encoding)
    assert_clean(record)
    assert (record.title, record.unit) == ("Simulated", "m/s²")


def test_workbook(tmp_path):
    book = Workbook()
    for row in [["Simulated"], ["time", "a"], *([i / 200, a] for i, a in enumerate(SAMPLES))]:
        book.active.append(row)
    book.save(tmp_path / "record.xlsx")
    assert_clean(read_record(tmp_path / "record.xlsx"))


@pytest.mark.parametrize(
    "way", ["clean", "tabs", "semicolons", "spaces", "clock past midnight", "empty rows"]
)
def test_clean_text_is_not_read_cell_by_cell(read, monkeypatch, way):
    monkeypatch.delattr(record_text._RowReader, "add_cells")
    assert_clean(read(WAYS[way][0]))


def with_row(number, text):
    lines = CLEAN.splitlines()
    lines[number - 1] = text
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("row", "note"),
    [
        ("4.000,NaN", "row 802, column B (acceleration): 'NaN' is not a number"),
        ("4.000,1.5-", "'1.5-' is not a number"),
        ("4.000,", "row 802, column B (acceleration): is empty"),
        ("4.000,1,5", "row 802: has 3 cells"),
        ("4.000,-99999", "wild values"),
        ("oops,1.0", "dropped samples"),
        ("", "dropped samples"),
    ],
)
def test_a_bad_row_is_a_missing_sample_and_shifts_no_other(read, row, note):
    record = read(with_row(802, row))
    expected = SAMPLES.copy()
    expected[800] = record.samples[800]
    np.testing.assert_array_equal(record.samples, expected)
    assert abs(record.samples[800]) < np.abs(SAMPLES).max()
    assert record.rate == pytest.approx(200) and note in " ".join(record.notes)


@pytest.mark.parametrize(("rate", "digit"), [(200, 1), (800, 1e-3), (1024, 1e-3), (333, 1e-2)])
def test_rounded_stamps_give_the_rate_and_move_no_sample(read, rate, digit):
    stamps = digit * np.floor((0.3 + np.arange(1000) / rate) / digit + 1e-9)
    text = "".join(f"{t:.3f},{a}\n" for t, a in zip(stamps, SAMPLES, strict=True))
    record = read("time [s],a\n" + text)
    np.testing.assert_array_equal(record.samples, SAMPLES)
    assert record.rate == pytest.approx(rate, rel=1e-3) and not record.notes


def test_a_change_of_rate_keeps_a_tone_at_its_frequency(read, monkeypatch):
    monkeypatch.setattr(record_time, "_SAMPLES_AT_ONCE", 700)
    times = np.concatenate([np.arange(0, 10, 1 / 200), np.arange(10, 20, 1 / 230)])
    record = read("t,a\n" + "".join(f"{t:.5f},{np.sin(2 * np.pi * 17 * t):.5f}\n" for t in times))
    amplitudes = np.abs(np.fft.rfft(record.samples, 2**18)) / (len(record.samples) / 2)
    assert amplitudes.argmax() * record.rate / 2**18 == pytest.approx(17, rel=2e-4)
    assert amplitudes.max() > 0.99 and "unsteady" in record.notes[-1]


@pytest.mark.parametrize("mark", ["NaN", "ERR", "#N/A"])
def test_without_stamps_a_bad_sample_keeps_its_place(read, mark):
    cells = [mark if i % 20 == 9 else str(a) for i, a in enumerate(SAMPLES)]
    record = read("\n".join(["z", *cells]), rate=200)
    np.testing.assert_array_equal(record.samples[::20], SAMPLES[::20])
    assert "interpolated: 50 (5%)" in record.notes[-1]


def test_without_stamps_a_lone_bad_sample_leaves_the_rate_alone(read):
    cells = ["NaN" if i == 500 else str(a) for i, a in enumerate(SAMPLES)]
    record = read("\n".join(["z", *cells]), rate=200)
    assert (record.rate, len(record.samples)) == (200, 1000)


def test_without_stamps_empty_rows_are_reported(read):
    cells = ["" if i % 20 == 9 else str(a) for i, a in enumerate(SAMPLES)]
    assert "50 empty rows" in read("\n".join(["z", *cells]), rate=200).notes[0]


def test_points_that_may_group_thousands_are_not_guessed(read):
    counts = (f"{5 * i};{round(1000 * a):,}".replace(",", ".") for i, a in enumerate(SAMPLES))
    with pytest.raises(InputError, match="could be"):
        read("\n".join(["time [ms];z", *counts]))


def test_a_channel_with_many_bad_cells_is_reported(read):
    lines = (f"{i / 200},{a},{a if i % 2 == 0 else 'x'}" for i, a in enumerate(SAMPLES))
    record = read("\n".join(["t,ay,az", *lines]))
    assert_clean(record)
    assert "missing values: 'az'" in record.notes[-1]


def test_a_stamp_on_some_rows_serves_for_all(read):
    lines = (f"{i / 200 if i % 9 == 0 else ''},{a}" for i, a in enumerate(SAMPLES))
    record = read("\n".join(["time,z", *lines]))
    assert_clean(record)
    assert record.notes == ()


def test_a_counter_shows_dropped_samples(read):
    lines = rows("{i},{a}").splitlines()
    record = read("\n".join(["sample,z", *lines[:500], *lines[503:]]), rate=200)
    np.testing.assert_array_equal(record.samples[503:], SAMPLES[503:])
    assert "at most 3 in a row" in record.notes[0]


@pytest.mark.parametrize(
    ("name", "stamp"),
    [
        ("seq", lambda i: i % 16),
        ("packet", lambda i: (i + 65_000) % 65_536),
        ("Nummer", lambda i: i % 256),
        ("dt [ms]", lambda i: 10 if i % 23 == 4 else 5),
    ],
)
def test_counters_that_overflow_and_intervals_show_dropped_samples(read, name, stamp):
    kept = [i for i in range(1000) if i % 23 != 3]
    text = "\n".join([f"{name},z", *(f"{stamp(i)},{SAMPLES[i]}" for i in kept)])
    record = read(text, rate=200)
    np.testing.assert_array_equal(record.samples[kept], SAMPLES[kept])
    assert record.channels == ("z",) and "interpolated: 44 " in record.notes[0]
    with pytest.raises(InputError, match="does not show the tendon's frequencies"):
        read(text, rate=200, column="1")


def test_accelerations_are_read_together_without_their_magnitude(read):
    axes = np.column_stack([SAMPLES, SAMPLES[::-1], np.roll(SAMPLES, 7)])
    table = np.column_stack([np.arange(1000) / 200, axes, np.linalg.norm(axes, axis=1)])
    text = "t,X,Y,Z,합계\n" + "\n".join(",".join(map(str, row)) for row in table)
    record = read(text)
    assert record.channels == ("X", "Y", "Z")
    np.testing.assert_array_equal(record.samples, axes)
    assert read(text, column="z, 2").channels == ("Z", "X")
    with pytest.raises(InputError, match="magnitude column"):
        read(text, column="5")


def test_a_channel_with_other_stamps_is_left_out(read):
    record = read("time,acc 1,time [ms],acc 2\n" + rows("{t},{a},{i},{a}"))
    assert_clean(record)
    assert "other time stamps: 'acc 2'" in record.notes[0]


def test_the_stamps_outweigh_a_nominal_rate(read):
    record = read("Sample rate: 208 Hz\n" + CLEAN)
    assert_clean(record)
    assert "states 208 Hz ('Sample rate'), but its time stamps give 200 Hz" in record.notes[0]


def test_the_layout_of_one_signal(tmp_path):
    start = ("Simulated\n" + WAYS["units row"][0]).splitlines(keepends=True)
    delimiter = choose_delimiter(tmp_path, start)
    lines = [(row, line.strip().split(",")) for row, line in enumerate(start, 1)]
    layout = find_layout(tmp_path, lines, delimiter, None)
    assert (layout.first_row, layout.signal, layout.time, layout.time_factor) == (4, 1, 0, 1e-3)
    assert (layout.title, layout.headers) == ("Simulated", ["time [ms]", "sensor 1 [m/s2]"])


def in_bursts():
    return "".join(f"{i // 50 + i % 50 / 200:.3f},{a}\n" for i, a in enumerate(SAMPLES))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CLEAN.replace(".", ","), {}, "header has 2 cells and the rows below have 4"),
        (CLEAN, {"rate": 100}, "give 200 Hz, not the 100 Hz"),
        ("time,a\n" + rows("{ms},{a}"), {"rate": 250}, "give 200 Hz, not the 250 Hz"),
        (CLEAN, {"column": "y"}, "no column 'y'"),
        ("time [s],a\n" + rows("{ms},{a}"), {}, r"too slow.*time \[ms\]"),
        ("time [kg],a\n" + rows(), {}, "not a unit of time"),
        ("time,a\n" + rows("{i},{a}"), {}, "samples or milliseconds"),
        ("time,a\n" + rows("{i}e99,{a}"), {}, "too few"),
        ("time,a\n" + rows("5,{a}"), {}, "does not advance"),
        ("time,a\n" + in_bursts(), {}, "7.% of the samples are missing .* limit of 25%"),
        ("t,x,z\n" + rows("{t},0.1,0.2"), {}, "'x', 'z' never change"),
        ("t,accuracy\n" + rows("{t},{a}"), {}, "no column of accelerations"),
        ("t,strain,temperature\n" + rows("{t},{a},{a}"), {}, "--column with one of 'strain'"),
        (rows("{a}"), {}, "--rate"),
        ("dt [ms],z\n" + rows("5,{a}"), {"rate": 250}, "give 200 Hz, not the 250 Hz"),
        ("Frequency (Hz),z\n" + rows(), {"rate": 200}, "is a spectrum"),
        (CLEAN[:500].rpartition("\n")[0], {}, "too few"),
        ("", {}, "no rows of numbers"),
        ("%PDF-1.7\n" + CLEAN, {}, "PDF format"),
    ],
    ids=itertools.count(),
)
def test_bad_records(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_limits(read, tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(401_000_000)
    with pytest.raises(InputError, match="limit of 400 MB"):
        read_record(tmp_path / "huge.csv")
    with pytest.raises(InputError, match="limit of 100,000 characters"):
        read("0.5," * 100_000)
    with pytest.raises(InputError, match="limit of 500;"):
        read(("0.5," * 600 + "\n") * 3)
    monkeypatch.setattr(record_text, "_MOST_EMPTY_ROWS", 3000)
    with pytest.raises(InputError, match="limit of 3,000 empty rows"):
        read(CLEAN + "\n" * 4000)
    monkeypatch.setattr(record_channels, "RECORD_LIMIT_VALUES", 1500)
    with pytest.raises(InputError, match="limit of 1,500 values"):
        read(CLEAN)
    monkeypatch.setattr(record_channels, "RECORD_LIMIT_SAMPLES", 500)
    with pytest.raises(InputError, match="limit of 500 samples"):
        read(CLEAN)
