"""Find the time, the frequencies and the temperature among the first rows of a table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tendonfem.files.tables.cells import is_blank, split_number, tidy
from tendonfem.files.tables.columns import split_header
from tendonfem.files.tables.grid import Line
from tendonfem.tools.monitor.times import clock_hours, counted_times, is_date

_TIME = re.compile(r"time|date|stamp|epoch|unix|utc|zeit|datum|fecha|^t$")
_FREQUENCY = re.compile(r"^(f|fn|mode?|modo)[\W_]*\d*$|fre[qck]|fréq|(?<![a-z])f\d+$|[\W_]hz$")
_TEMPERATURE = re.compile(r"te?mp(?!s$|o$)|^t$|^t[\W_\d]|air[\W_]*t|ambient")
_SOMETHING_ELSE = re.compile(
    r"(?<![a-z])(sd|std|stdev|dev|err|error|uncertainty|sigma|rate|sampl\w*|damp\w*|ampl?\w*"
    r"|\w*width|resolution|batt\w*|cpu|p_?temp\w*)(?![a-z])"
)
_HERTZ = re.compile(r"[mk]?hz|1/s|rad/s|rpm")
_DEGREES = re.compile(r"(?:°|º|˚|deg(?:rees?)?\.?)?[\s_]*([cfk])(?:elsius|ahrenheit|elvin)?")
_TRAILING_UNIT = re.compile(r"(.+?)(?:\s+in\s+|[\s_,/]+|(?=[°º]))((?:[°º]|deg ?)?[^\s_,/°º]+)")
_MOST_HEADER_ROWS = 4


@dataclass(frozen=True)
class LogColumn:
    index: int
    text: str
    name: str
    unit: str


@dataclass(frozen=True)
class LogLayout:
    """`start` is the index of the first line of data. `clock` has times of day, beside dates."""

    header: Line
    start: int
    time: LogColumn
    clock: LogColumn | None
    frequencies: list[LogColumn]
    temperature: LogColumn | None
    unused: list[LogColumn]

    @property
    def merit(self) -> int:
        return 1 + len(self.frequencies) + (self.temperature is not None)


def degrees_letter(unit: str) -> str | None:
    """C, F or K."""
    match = _DEGREES.fullmatch(unit.lower().replace("℃", "c").replace("℉", "f").lstrip("â?\ufffd"))
    return match[1].upper() if match else None


def find_layout(lines: Sequence[Line]) -> LogLayout | None:
    """The best header that has dated rows below it. A row of units may lie between."""
    best = None
    for index, (_, cells) in enumerate(lines):
        if any(map(_is_value, cells)):
            continue
        below = range(index + 1, min(index + _MOST_HEADER_ROWS + 1, len(lines)))
        start = next((i for i in below if any(map(_is_value, lines[i][1]))), None)
        layout = None if start is None else _layout(lines, index, start)
        if layout and (best is None or layout.merit > best.merit):
            best = layout
    return best


def _number_and_unit(cell: str) -> tuple[float, str]:
    try:
        return split_number(cell, ".")
    except ValueError:
        return np.nan, ""


def _is_value(cell: str) -> bool:
    number, unit = _number_and_unit(cell)
    return is_date(cell) or bool(np.isfinite(number) and not unit)


def _is_unit(text: str) -> bool:
    return bool(_HERTZ.fullmatch(text.lower()) or degrees_letter(text))


def _column(index: int, stack: Sequence[str], cells: Sequence[str]) -> LogColumn:
    name, unit = split_header(stack[0])
    if not unit and (trailing := _TRAILING_UNIT.fullmatch(name)) and _is_unit(trailing[2]):
        name, unit = trailing[1], trailing[2]
    others = [*(tidy(cell).strip("[]()") for cell in stack[1:])]
    others += [_number_and_unit(cell)[1] for cell in cells[:5]]
    return LogColumn(index, tidy(stack[0]), name, unit or next(filter(_is_unit, others), ""))


def _layout(lines: Sequence[Line], header: int, start: int) -> LogLayout | None:
    def cells(index: int, rows: Sequence[Line]) -> list[str]:
        return [row[index] if index < len(row) else "" for _, row in rows]

    time = clock = temperature = None
    frequencies, unused = [], []
    for index in range(len(lines[header][1])):
        filled = [cell for cell in cells(index, lines[start : start + 30]) if not is_blank(cell)]
        column = _column(index, cells(index, lines[header:start]), filled)
        name, unit = column.name.lower(), column.unit.lower()
        if time is None and _holds_times(name, filled):
            time = column
        elif clock is None and filled and np.isfinite([*map(clock_hours, filled)]).mean() > 0.5:
            clock = column
        elif _SOMETHING_ELSE.search(name):
            unused.append(column)
        elif _HERTZ.fullmatch(unit) or (not unit and _FREQUENCY.search(name)):
            frequencies.append(column)
        elif temperature is None and (degrees_letter(unit) or _TEMPERATURE.search(name)):
            temperature = column
        elif column.text or filled:
            unused.append(column)
    if time is None:
        return None
    return LogLayout(lines[header], start, time, clock, frequencies, temperature, unused)


def _holds_times(name: str, cells: Sequence[str]) -> bool:
    if not cells or np.mean([*map(is_date, cells)]) > 0.5:
        return bool(cells)
    numbers = np.array([_number_and_unit(cell.replace(",", "."))[0] for cell in cells])
    return bool(_TIME.search(name)) and counted_times(numbers) is not None
