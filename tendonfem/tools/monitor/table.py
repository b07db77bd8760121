"""Read a table of frequencies and temperatures against time, from text or a workbook.

It uses the parts of the sheet reader, but takes whole columns at once: a log has far more rows
than an inspection sheet.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from tendonfem.files.tables.cells import is_blank, split_number, tidy, to_si
from tendonfem.files.tables.formats import WORKBOOKS, file_format, unknown_format
from tendonfem.files.tables.grid import DELIMITERS, Line, place, read_workbook, split_lines
from tendonfem.files.text import check_size, open_text
from tendonfem.runtime.errors import InputError
from tendonfem.tools.monitor.case import MonitorCase
from tendonfem.tools.monitor.headings import LogColumn, LogLayout, degrees_letter, find_layout
from tendonfem.tools.monitor.log import FrequencyLog, Thermometer
from tendonfem.tools.monitor.times import DateError, Times, clock_hours, counted_times, read_times

TABLE_LIMIT_MB = 60
TABLE_LIMIT_CELLS = 6_000_000
MOST_FREQUENCIES = 40
_LINES_TO_JUDGE = 200
_EXAMPLE = "time,temperature [°C],f1 [Hz],f2 [Hz]"
_POSSIBLE_DEGREES = (-60.0, 80.0)  # beyond them lie loggers' marks for a fault
_POSSIBLE_HERTZ = (0.01, 9000.0)
_STRAY_DAYS = 400


@dataclass
class _Rows:
    """The rows of data that have a time, in order of time, and what was noticed in them."""

    path: Path
    layout: LogLayout
    lines: list[Line]
    simulated: bool
    notes: list[str] = field(default_factory=list)

    def cells(self, column: LogColumn) -> list[str]:
        index = column.index
        return [cells[index] if index < len(cells) else "" for _, cells in self.lines]

    def place(self, row: int | None, column: LogColumn) -> str:
        number = self.layout.header[0] if row is None else self.lines[row][0]
        return place(self.path, number, column.index, column.text)

    def leave_out(self, is_bad: np.ndarray, why: str) -> None:
        if is_bad.any():
            number, cells = self.lines[is_bad.argmax()]
            count, start = int(is_bad.sum()), ",".join(cells)[:40]
            self.notes.append(
                f"{self.path}: left out {count} row{'s' * (count > 1)} {why}, starting with row "
                f"{number} ({start!r})"
            )
            self.lines = [line for line, bad in zip(self.lines, is_bad, strict=True) if not bad]


def read_log(path: Path, inputs: MonitorCase) -> FrequencyLog:
    rows = _read_rows(path, inputs, inputs.worksheet)
    columns = rows.layout.frequencies
    if not 1 <= len(columns) <= MOST_FREQUENCIES:
        raise InputError(
            f"{place(path, rows.layout.header[0])}: found {len(columns)} columns of frequencies; "
            f"give 1 to {MOST_FREQUENCIES}, with headers such as 'f1 [Hz]'"
        )
    times = _read_times(rows, inputs)
    frequencies = np.column_stack([_frequencies(rows, column) for column in columns])
    _check_one_tendon(rows, times.hours, frequencies)
    thermometer = None if inputs.temperatures else _thermometer(rows, times.hours, inputs)
    if unused := [repr(column.text[:40] or "no header") for column in rows.layout.unused[:20]]:
        rows.notes.append(f"{path}: columns not used: {', '.join(unused)}")
    names = tuple(column.name[:40] for column in columns)
    return FrequencyLog(
        str(path), times.hours, frequencies, names, thermometer, times.utc_offset, rows.simulated,
        tuple(rows.notes),
    )  # fmt: skip


def read_temperatures(
    path: Path, inputs: MonitorCase, utc_offset: float | None
) -> tuple[Thermometer, list[str]]:
    """A table of temperatures alone, on the clock of the frequencies if both state theirs."""
    rows = _read_rows(path, inputs, None)
    times = _read_times(rows, inputs)
    shift = 0.0 if utc_offset is None or times.utc_offset is None else utc_offset - times.utc_offset
    if (thermometer := _thermometer(rows, times.hours + shift, inputs)) is None:
        raise InputError(f"{path}: has no column of temperatures; head it 'temperature [°C]'")
    return thermometer, rows.notes


def _views(
    path: Path, encoding: str | None, sheet: str | None
) -> dict[str, Callable[[], Iterator[Line]]]:
    """The file's rows by each separator, or by each worksheet."""
    check_size(path, TABLE_LIMIT_MB)
    found = file_format(path)
    if found in WORKBOOKS:
        return {name: lines.__iter__ for name, lines in read_workbook(path, sheet).items()}
    if found != "text":
        raise unknown_format(path, found, "CSV, xlsx, xls or ods")
    with open_text(path, encoding) as stream:
        text = stream.readlines()
    return {mark: partial(split_lines, path, text, mark) for mark in (*DELIMITERS, " ")}


def _read_rows(path: Path, inputs: MonitorCase, worksheet: str | None) -> _Rows:
    views = _views(path, inputs.encoding, worksheet)
    starts: dict[str, list[Line]] = {name: [] for name in views}
    for name, view in views.items():
        with suppress(InputError):  # the wrong separator can make one endless cell
            starts[name].extend(islice(view(), _LINES_TO_JUDGE))
    layouts = {name: found for name in views if (found := find_layout(starts[name]))}
    if not layouts:
        raise InputError(
            f"{path}: found no header with dated rows below it; start the table with a row such "
            f"as {_EXAMPLE!r}, and write times as 2025-03-01 14:00"
        )
    # Spaces also separate a date from its time, and a name from its unit, so they come last.
    best = max(
        layouts, key=lambda name: (name != " " and layouts[name].merit > 1, layouts[name].merit)
    )
    holders = [repr(name) for name, layout in layouts.items() if layout.frequencies]
    if " " not in views and len(holders) > 1:
        raise InputError(
            f"{path}: worksheets {', '.join(holders)} each hold frequencies; choose one with "
            "--worksheet"
        )
    layout, lines, count = layouts[best], list[Line](), 0
    for line in views[best]():
        lines.append(line)
        if (count := count + len(line[1]) + 3) > TABLE_LIMIT_CELLS:
            raise InputError(f"{path}: is past the limit of {TABLE_LIMIT_CELLS:,} cells; split it")
    title = "".join(lines[0][1]).lstrip("# ").lower()
    rows = _Rows(path, layout, lines[layout.start :], title.startswith("simulated"))
    if " " in views:
        _leave_out_ragged(rows, best)
    return rows


def _leave_out_ragged(rows: _Rows, separator: str) -> None:
    """A line that the logger cut short may end in half a number."""
    header = rows.layout.header[1]
    for number, cells in rows.lines:
        if any(separator in later for later in "".join(cells).split("\n")[1:]):
            raise InputError(
                f"{place(rows.path, number)}: a quotation mark is left open and takes in the rows "
                "below; close it"
            )
    sizes = np.array([len(cells) for _, cells in rows.lines])
    is_long = np.array([bool("".join(cells[len(header) :]).strip()) for _, cells in rows.lines])
    if is_long.mean() > 0.5:
        number, cells = rows.lines[is_long.argmax()]
        raise InputError(
            f"{place(rows.path, number)}: has {len(cells)} cells where the header has "
            f"{len(header)}; give each column a header, and keep {separator!r} out of the cells"
        )
    is_short = sizes < np.median(sizes)
    if separator != " " and is_short.mean() > 0.01:  # the writer leaves off empty cells
        is_short[:] = False
    rows.leave_out(is_long | is_short, "with too many or too few cells")


def _read_times(rows: _Rows, inputs: MonitorCase) -> Times:
    """Also sorts the rows, and leaves out those without a time."""
    layout, cells = rows.layout, rows.cells(rows.layout.time)
    try:
        times = read_times(cells, inputs.dates)
    except DateError as error:
        raise InputError(f"{rows.place(error.index, layout.time)}: {error}") from None
    if np.isnan(times.hours).mean() > 0.5:
        times = counted_times(np.array([_number(cell)[0] for cell in cells])) or times
    hours = times.hours
    if layout.clock and not np.nansum(hours % 24):
        hours = hours + np.array([*map(clock_hours, rows.cells(layout.clock))])
    _check_headers(rows, np.flatnonzero(np.isnan(hours)))
    # A row that has readings but no readable time may hold the very break that is looked for.
    unread = [i for i in np.flatnonzero(np.isnan(hours)) if any(map(str.isdigit, cells[i]))]
    if len(unread) > max(0.05 * len(hours), 3) or np.isnan(hours).all():
        row = int(unread[0]) if unread else None
        raise InputError(
            f"{rows.place(row, layout.time)}: {cells[row or 0][:40]!r} and {len(unread) - 1} more "
            f"cannot be read as {inputs.dates or 'dates'}; write times as 2025-03-01 14:00"
        )
    rows.leave_out(np.isnan(hours), "without a readable time")
    hours = hours[np.isfinite(hours)]
    low, high = np.quantile(hours, [0.02, 0.98], method="nearest")
    is_stray = (hours < low - 24 * _STRAY_DAYS) | (hours > high + 24 * _STRAY_DAYS)
    rows.leave_out(is_stray, "dated more than a year from the rest")
    hours = hours[~is_stray]
    order = np.argsort(hours, kind="stable")
    rows.lines = [rows.lines[index] for index in order]
    return Times(hours[order], times.utc_offset)


def _check_headers(rows: _Rows, undated: np.ndarray) -> None:
    """Files that were joined repeat their header. If it changes, so do the columns."""
    layout = rows.layout
    header = [tidy(cell) for cell in layout.header[1] if cell.strip()]
    for number, cells in (rows.lines[index] for index in undated):
        names = [tidy(cell) for cell in cells if cell.strip()]
        if layout.time.text in names and names != header:
            raise InputError(
                f"{place(rows.path, number)}: a different header begins; keep the same columns "
                "and units all the way down"
            )


def _number(cell: str) -> tuple[float, str]:
    """No frequency or temperature reaches a thousand, so a lone comma is a decimal mark."""
    try:
        return split_number(cell, "." if "." in cell else ",")
    except ValueError:
        return np.nan, ""


def _numbers(rows: _Rows, column: LogColumn) -> tuple[np.ndarray, dict[int, str]]:
    """A column's numbers, and the units of the cells that have their own."""
    cells = rows.cells(column)
    numbers, units, unread = np.full(len(cells), np.nan), {}, []
    for index, cell in enumerate(cells):
        try:
            numbers[index] = float(cell.replace(",", ".") or "nan")
        except ValueError:
            numbers[index], unit = _number(cell)
            if unit:
                units[index] = unit
            elif np.isnan(numbers[index]) and not is_blank(cell):
                unread.append(index)
    if unread:
        rows.notes.append(
            f"{rows.place(unread[0], column)}: {cells[unread[0]][:40]!r} is not a number; such "
            f"cells count as empty, and this column has {len(unread)}"
        )
    return numbers, units


def _frequencies(rows: _Rows, column: LogColumn) -> np.ndarray:
    def hertz_in(unit: str) -> float:
        with suppress(ValueError):
            return 1.0 if unit.lower() in ("", "hz") else to_si(unit, "Hz")
        return np.nan

    numbers, units = _numbers(rows, column)
    factors = np.full(len(numbers), hertz_in(column.unit))
    factors[list(units)] = [hertz_in(unit) for unit in units.values()]
    return _within(numbers * factors, *_POSSIBLE_HERTZ)


def _within(values: np.ndarray, lowest: float, highest: float) -> np.ndarray:
    return np.where((values > lowest) & (values < highest), values, np.nan)


def _check_one_tendon(rows: _Rows, hours: np.ndarray, frequencies: np.ndarray) -> None:
    is_repeat = np.diff(hours) == 0
    differs = is_repeat & (np.abs(np.diff(np.log(frequencies), axis=0)) > 0.005).all(axis=1)
    if differs.mean() > 0.2 if len(differs) else False:
        raise InputError(
            f"{place(rows.path, rows.lines[differs.argmax() + 1][0])}: this row and many more "
            "repeat a time with other frequencies; give one tendon in a table, with a column for "
            "each mode"
        )


def _thermometer(rows: _Rows, hours: np.ndarray, inputs: MonitorCase) -> Thermometer | None:
    if (column := rows.layout.temperature) is None:
        return None
    numbers, units = _numbers(rows, column)
    stated = {degrees_letter(unit) for unit in (column.unit, *set(units.values()))} - {None}
    stated |= {inputs.temperature_unit} - {None}
    if len(stated) > 1:
        raise InputError(
            f"{rows.place(None, column)}: is given in {' and in '.join(sorted(map(str, stated)))}; "
            "keep one unit"
        )
    unit = stated.pop() if stated else _only_unit(rows, column, _within(numbers, -80, 400))
    degrees = {"F": (numbers - 32) / 1.8, "K": numbers - 273.15}.get(str(unit), numbers)
    return Thermometer.of(hours, _within(degrees, *_POSSIBLE_DEGREES))


def _only_unit(rows: _Rows, column: LogColumn, numbers: np.ndarray) -> str:
    """The unit matters for frost alone. Below 32 throughout, °F would be one long frost."""
    if np.isnan(numbers).all():
        return "C"
    low, high = np.nanquantile(numbers, [0.005, 0.995])
    if high > 32 and low < 200:
        raise InputError(
            f"{rows.place(None, column)}: has no unit, and {low:.0f} to {high:.0f} could be °F; "
            "add [°C] or [°F] to the header, or give --temperature-unit C or F"
        )
    unit = "K" if low >= 200 else "C"
    shown = {"K": "kelvin", "C": "°C"}[unit]
    rows.notes.append(f"{rows.place(None, column)}: has no unit, and is taken as {shown}")
    return unit
