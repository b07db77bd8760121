"""Tables as loggers and people write them read the same as a clean one, or name the cause."""

from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import openpyxl
import pytest

from tendonfem import InputError
from tendonfem.tools.monitor import table
from tendonfem.tools.monitor.case import MonitorCase
from tendonfem.tools.monitor.times import hours_in_name

TIMES = [datetime(2025, 3, 5) + timedelta(hours=13 * i) for i in range(40)]
HOURS = [(time - datetime(1970, 1, 1)) / timedelta(hours=1) for time in TIMES]
DEGREES = np.linspace(11, 30.5, 40)
HERTZ = np.array([8.412, 16.871]) + 0.001 * np.arange(40)[:, None]
HEADER = "time,temperature [°C],f1 [Hz],f2 [Hz]"


def lines(stamp=str, degrees=DEGREES):
    rows = zip(TIMES, degrees, HERTZ, strict=True)
    return [f"{stamp(time)},{t:.2f},{f1:.3f},{f2:.3f}" for time, t, (f1, f2) in rows]


@pytest.fixture
def read(tmp_path):
    def read(rows, header=HEADER, edit=str, saved_as="utf-8", **options):
        path = tmp_path / "log.csv"
        path.write_text(edit("\n".join([header, *rows])), encoding=saved_as)
        return table.read_log(path, MonitorCase(table=str(path), **options))

    return read


def assert_clean(log):
    assert log.hours == pytest.approx(HOURS, abs=1e-6, rel=0)
    assert log.frequencies == pytest.approx(HERTZ)
    assert log.thermometer.degrees == pytest.approx(DEGREES, abs=0.01)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S.000Z", "%Y/%m/%d %H:%M", "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M:%S %p", "%d.%m.%Y %H:%M", "%d.%m.%y %H.%M", "%m/%d/%y %H:%M",
        "%y-%m-%d %H:%M", "%d-%b-%Y %H:%M:%S", '"%B %d, %Y %H:%M"', "%a %d %b %y %H:%M CET",
        "%Y%m%d_%H%M", "%Y%m%d%H%M%S", "%Y年%m月%d日 %H:%M",
    ],
)  # fmt: skip
def test_forms_of_date(read, form):
    assert_clean(read(lines(lambda time: time.strftime(form))))


@pytest.mark.parametrize(("per_hour", "origin"), [(3600, 0), (3.6e6, 0), (1 / 24, 25569)])
def test_unix_time_and_serial_days(read, per_hour, origin):
    assert_clean(read(lines(lambda time: HOURS[TIMES.index(time)] * per_hour + origin)))


def test_date_and_time_in_two_columns(read):
    assert_clean(read(lines(lambda time: f"{time:%d/%m/%Y,%H:%M}"), f"Date,{HEADER}"))


@pytest.mark.parametrize(
    "header",
    [
        "Zeitstempel,Temperatur in °C,Frequenz 1,Frequenz 2",
        "TIME,temp_C,freq_1_Hz,freq_2_Hz",
        "t,T (degC),Mode 1,Mode 2",
        f"Tendon 4,east web\nInstalled,2024-11-02\n\n{HEADER}",
        '"TOA5","Span3","CR6","1234"\n"TIMESTAMP","AirT","A","B"\n"TS","Deg C","Hz","Hz"\n"","Avg","Smp","Smp"',  # noqa: E501
    ],
)
def test_forms_of_header(read, header):
    assert_clean(read(lines(), header))


@pytest.mark.parametrize("saved_as", ["utf-8-sig", "utf-16", "cp1252"])
def test_semicolons_decimal_commas_and_encodings(read, saved_as):
    log = read(lines(), edit=lambda s: s.replace(",", ";").replace(".", ","), saved_as=saved_as)
    assert_clean(log)


def test_columns_separated_by_spaces(read):
    rows = [row.replace(",", "  ") for row in lines()]
    assert_clean(read(rows, "date time temp_C f1 f2"))


def test_a_workbook_with_stored_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Log")
    sheet.append(["Date", *HEADER.split(",")])
    for time, degrees, hertz in zip(TIMES, DEGREES, HERTZ, strict=True):
        sheet.append([time.date(), time.time(), degrees, *hertz])
    book.save(path := tmp_path / "log.xlsx")
    assert_clean(table.read_log(path, MonitorCase(table="log")))
    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(InputError, match="choose one with --worksheet"):
        table.read_log(path, MonitorCase(table="log"))
    assert_clean(table.read_log(path, MonitorCase(table="log", worksheet="log")))


def test_other_columns_are_named_and_not_taken_for_modes(read):
    header = f"{HEADER},f1 std [Hz],sample rate [Hz],battery [V]"
    log = read([f"{row},0.01,200,12.6" for row in lines()], header)
    assert_clean(log)
    assert "not used: 'f1 std [Hz]', 'sample rate [Hz]', 'battery [V]'" in log.notes[0]


def test_ambiguous_dates_are_refused_until_their_order_is_given(read):
    rows = lines(lambda time: f"{time:%d/%m/%Y %H:%M}")[:14]
    with pytest.raises(InputError, match=r"row 2, column A.* 5 March 2025 or 3 May 2025.*--dates"):
        read(rows)
    assert list(read(rows, dates="day-first").hours) == HOURS[:14]
    with pytest.raises(InputError, match="cannot be read as month-first"):
        read(lines(lambda time: f"{time:%d/%m/%Y %H:%M}"), dates="month-first")


def test_dates_that_a_spreadsheet_half_converted_are_refused(read):
    with pytest.raises(InputError, match="written unlike the other dates"):
        read(lines(lambda t: f"{t:%Y-%d-%m %H:%M}" if t.day < 13 else f"{t:%d/%m/%Y %H:%M}"))
    with pytest.raises(InputError, match="is not day-first, as most dates are"):
        read(lines(lambda t: f"{t:%m/%d/%Y %H:%M}" if t.day > 24 else f"{t:%d/%m/%Y %H:%M}"))


def test_a_change_of_clock_with_offsets_moves_no_reading(read):
    def local(time):
        zone = timezone(timedelta(hours=1 if time.day < 16 else 2))
        return (time - timedelta(hours=1)).replace(tzinfo=UTC).astimezone(zone).isoformat()

    log = read(lines(local)[::-1])
    assert_clean(log)
    assert log.iso_time(log.hours[0]) == "2025-03-05T00:00:00+01:00"


def test_the_hour_that_autumn_repeats_keeps_both_readings(read):
    stamps = ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"]
    log = read([f"2025-10-26 {time},9,8.41{i},16.87" for i, time in enumerate(stamps)])
    assert list(log.hours % 24) == [1.5, 2, 2, 2.5, 2.5, 3]
    assert list(log.frequencies[:, 0]) == [8.410, 8.411, 8.413, 8.412, 8.414, 8.415]


def test_rows_out_of_order_and_joined_files(read):
    rows = lines()
    assert_clean(read([*rows[20:], HEADER, *rows[:20]]))
    with pytest.raises(InputError, match="row 22: a different header begins"):
        read([*rows[20:], "time,temperature [°F],f1 [Hz],f2 [Hz]", *rows[:20]])


def test_several_tendons_in_one_table_are_refused(read):
    other = [row.replace(",8.", ",9.").replace(",16.8", ",18.8") for row in lines()]
    with pytest.raises(InputError, match="repeat a time with other frequencies"):
        read([*lines(), *other])


def test_bad_cells_and_rows_are_named_and_count_as_empty(read):
    rows = lines() * 3
    rows += ["2025-04-01 00:00,-999,#N/A,0", "2000-01-01 00:00,9,8.4,16.8", "Total,1,2,3"]
    log = read([*rows, "2025-04-01 01:00,12.5,8."])
    assert (len(log.hours), len(log.thermometer.hours)) == (121, 120)
    assert np.isnan(log.frequencies[-1]).all()
    for words in ("too few cells", "without a readable time", "more than a year", "'#N/A' is not"):
        assert any(words in note for note in log.notes)


@pytest.mark.parametrize("copies", [1, 200])
def test_an_open_quotation_mark_does_not_swallow_the_later_rows(read, copies):
    rows = lines() * copies
    rows[30] = rows[30].replace(",16.", ',"16.')
    with pytest.raises(InputError, match=r"row 32: .*quotation mark"):
        read(rows)


def test_temperatures_in_other_units_or_none(read):
    fahrenheit, bare = lines(degrees=DEGREES * 1.8 + 32), HEADER.replace(" [°C]", "")
    assert_clean(read(fahrenheit, HEADER.replace("°C", "°F")))
    assert_clean(read(lines(degrees=DEGREES + 273.15), bare))
    assert "taken as °C" in read(lines(), bare).notes[0]
    with pytest.raises(InputError, match=r"column B \(temperature\): has no unit.* could be °F"):
        read(fahrenheit, bare)
    assert_clean(read(fahrenheit, bare, temperature_unit="°f"))
    with pytest.raises(InputError, match="in C and in F"):
        read(fahrenheit, temperature_unit="F")


def test_what_is_no_table_of_frequencies(read, monkeypatch):
    with pytest.raises(InputError, match="found no header with dated rows"):
        read([f"{i / 100},0.1" for i in range(300)], "time [s],acceleration [g]")
    with pytest.raises(InputError, match="found 0 columns of frequencies"):
        read(lines(), "time,temperature [°C],strain,load")
    with pytest.raises(InputError, match="has 7 cells where the header has 4"):
        read([row.replace(".", ",") for row in lines()])
    monkeypatch.setattr(table, "TABLE_LIMIT_CELLS", 1000)
    with pytest.raises(InputError, match="past the limit of 1,000 cells"):
        read(lines() * 10)


@pytest.mark.parametrize(
    "name",
    ["T4_20250305_1300.csv", "2025-03-05T13-00-00.tdms", "2025/03/05/13.wav", "s12 202503051300"],
)
def test_the_time_in_a_files_name(name):
    assert hours_in_name(name) == HOURS[1]
