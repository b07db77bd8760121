"""Where the samples lie among a record's rows of text, and what its columns are."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from tendonfem.files.tables.cells import decimal_mark, starts_with_number
from tendonfem.files.tables.grid import DELIMITERS, Line, is_comment, split_lines
from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records.cells import CLOCK as CLOCK
from tendonfem.tools.tension.records.cells import Kind, clock_seconds, kind_of, read_number
from tendonfem.tools.tension.records.channels import (
    PREVIEW_SAMPLES,
    Channel,
    ChannelTable,
    Readings,
    check_channel_count,
    choose_signals,
    time_columns,
)
from tendonfem.tools.tension.records.header import Header, find_header
from tendonfem.tools.tension.records.stamps import FEWEST_SAMPLES

_NUMERIC = ("number", "clock")
_PROBE_ROWS = 40
_OPENING_NUMBER = re.compile(r'[\s,;"]*[+−-]?[.,]?\d')


@dataclass(frozen=True)
class SampleBlock:
    """The table of samples in a file. `delimiter` is empty for a workbook.

    `kinds` says what each column holds, and `above` are the rows before the first sample.
    """

    delimiter: str
    mark: str | None
    first_row: int
    kinds: list[Kind]
    header: Header
    channels: list[Channel]
    above: list[Line]


@dataclass(frozen=True)
class SignalLayout:
    """One signal of a `SampleBlock`, and its time. `time_factor` is None for an unstated unit."""

    delimiter: str
    mark: str | None
    first_row: int
    title: str
    headers: list[str]
    signal: int
    signal_unit: str
    time: int | None
    time_factor: float | None
    clock: bool


def looks_numeric(line: str) -> bool:
    """A quick sign that a line may be a sample, before its delimiter is known."""
    start = "".join(line[:200].split())
    return 4 * sum(map(str.isdigit, start)) > len(start) and start[0] not in "#%"


def opens_with_number(line: str) -> bool:
    """Most samples do, unlike such settings as "gain 1, 200"."""
    return _OPENING_NUMBER.match(line) is not None and looks_numeric(line)


def _probe(lines: Sequence[str]) -> list[int]:
    """The positions of some samples: past any numbers in the preamble, and before the footer."""
    found = [i for i, line in enumerate(lines) if opens_with_number(line)]
    if len(found) < FEWEST_SAMPLES / 2:
        found = [i for i, line in enumerate(lines) if looks_numeric(line)]
    end = max(len(found) - min(len(found) // 4, 200), _PROBE_ROWS)
    return found[end - _PROBE_ROWS : end]


def choose_delimiter(path: Path, start: list[str]) -> str:
    """Judged on lines of numbers among the file's first lines."""
    probe = [start[i] for i in _probe(start)]
    for delimiter in DELIMITERS:
        rows = [cells for _, cells in split_lines(path, probe, delimiter)]
        widths = [len(cells) for cells in rows]
        # A tab before a time keeps Excel from reformatting it, and separates nothing.
        is_padding = delimiter == "\t" and all(re.search(r"[,;]\t", line) for line in probe)
        if 2 * sum(width > 1 for width in widths) <= len(rows) or is_padding:
            continue
        if delimiter != "," or not _commas_are_decimal(path, start, probe):
            return delimiter
    # One column whose cells carry a unit also has spaces.
    ends_in_number = [starts_with_number(line.split()[-1]) for line in probe]
    return " " if 2 * sum(ends_in_number) > len(probe) else "\t"


def _commas_are_decimal(path: Path, start: list[str], probe: list[str]) -> bool:
    number = r"[+-]?\d+(?:,\d+(?:[eE][+-]?\d+)?)?"
    probe = [line for line in probe if re.fullmatch(rf"\s*{number}(?: +{number})*\s*", line)]
    if len(probe) < 0.9 * _PROBE_ROWS:
        return False
    if any(len(line.split()) > 1 for line in probe):
        return True
    # "12,345" is either one decimal or a whole time and a whole reading.
    lines = list(split_lines(path, start, ","))
    first = first_sample(lines)
    if first and [kind_of(cell) for cell in lines[first - 1][1]] == ["text", "text"]:
        return False
    wholes = [float(line.split(",")[0]) for line in probe]
    rising = all(later >= earlier for earlier, later in pairwise(wholes))
    return not (rising and wholes[-1] - wholes[0] > len(wholes) / 4)


def _column_kinds(lines: Sequence[Line]) -> list[Kind]:
    """What each column holds in the typical row of numbers."""
    probe = [lines[i][1] for i in _probe(["".join(cells) for _, cells in lines])]
    if not probe:
        return []
    width = Counter(map(len, probe)).most_common(1)[0][0]
    kinds: list[Kind] = []
    for index in range(width):
        found = Counter(kind_of(cells[index]) for cells in probe if index < len(cells))
        del found["blank"]
        found["number"] *= 4  # a channel with many bad cells is reported, not passed over
        kinds.append(found.most_common(1)[0][0] if found.total() else "blank")
    return kinds


def is_sample(cells: list[str], kinds: Sequence[Kind]) -> bool:
    """Whether a row has numbers, and no text, where the typical row has numbers."""
    found = [kind_of(cell) for cell in cells]
    if (kinds[0] == "blank" and found[0] == "text") or "number" in found[len(kinds) :]:
        return False
    pairs = [(kind, usual) for kind, usual in zip(found, kinds, strict=False) if usual in _NUMERIC]
    stated = [kind == usual for kind, usual in pairs if kind != "blank"]
    return bool(stated) and all(stated) and len(pairs) == sum(k in _NUMERIC for k in kinds)


def first_sample(lines: list[Line]) -> int | None:
    """The position of the first sample: the start of the first long run of typical rows."""
    return _first_sample(lines, _column_kinds(lines))


def _first_sample(lines: Sequence[Line], kinds: Sequence[Kind]) -> int | None:
    if not any(kind in _NUMERIC for kind in kinds):
        return None
    # A row without numbers, such as a header, ends a run. A damaged sample does not.
    runs: list[list[int]] = [[]]
    for position, (_, cells) in enumerate(lines):
        if is_sample(cells, kinds):
            runs[-1].append(position)
            if len(runs[-1]) == FEWEST_SAMPLES:
                break
        elif runs[-1] and not is_comment(cells):
            labels = [kind_of(cell) for cell in cells]
            if labels.count("text") >= min(len(kinds), 2) and "number" not in labels:
                runs.append([])
    longest = max(map(len, runs))
    return next(run[0] for run in runs if 4 * len(run) >= longest) if longest else None


def find_samples(source: str, lines: list[Line], delimiter: str) -> SampleBlock | None:
    """`lines` are the file's first rows. None if no row of them is a sample."""
    check_channel_count(source, max((len(cells) for _, cells in lines[-_PROBE_ROWS:]), default=0))
    kinds = _column_kinds(lines)
    first = _first_sample(lines, kinds)
    if first is None:
        return None
    filled = [index for index, kind in enumerate(kinds) if kind in _NUMERIC]
    header = find_header(source, lines[:first], filled, len(kinds), delimiter)
    rows = [cells for _, cells in lines[first : first + PREVIEW_SAMPLES] if len(cells) > filled[-1]]
    numbers = [i for i in filled if kinds[i] == "number"]
    mark = _decimal_mark([[cells[i] for cells in rows[:200]] for i in numbers], delimiter)
    channels = []
    for index in filled:
        is_clock = kinds[index] == "clock"
        preview, unit = _preview([cells[index] for cells in rows], mark, is_clock)
        name, unit = header.names[index], header.units[index] or unit
        channels.append(Channel(index, name, unit, preview, is_clock, axis=header.axis))
    for index in (i for i, kind in enumerate(kinds) if kind == "text"):
        words = [cells[index].strip() if index < len(cells) else "" for cells in rows]
        codes = {word: code for code, word in enumerate(set(words))}
        preview = np.array([codes[word] for word in words], float)
        label = Channel(index, header.names[index], "", preview, is_text=True)
        channels += [label] * label.is_label
    return SampleBlock(delimiter, mark, lines[first][0], kinds, header, channels, lines[:first])


def _decimal_mark(columns: list[list[str]], delimiter: str) -> str | None:
    """1.234 may mean 1234, unless every number of its column has the mark, as loggers write."""
    if mark := decimal_mark((cell for cells in columns for cell in cells), delimiter):
        return mark
    shares = [
        (mark, np.mean([mark in cell for cell in cells]))
        for cells in columns
        for mark in ".,"
        if any(mark in cell for cell in cells)
    ]
    marks = {mark for mark, _ in shares} or {"."}
    return marks.pop() if len(marks) == 1 and all(share > 0.98 for _, share in shares) else None


def _preview(cells: list[str], mark: str | None, is_clock: bool) -> tuple[np.ndarray, str]:
    """A column's first values, and the unit that most of its cells carry."""
    values, units = np.full(len(cells), np.nan), Counter({"": 0})
    for i, cell in enumerate(cells):
        with suppress(ValueError):
            values[i], unit = (clock_seconds(cell), "") if is_clock else read_number(cell, mark)
            units[unit] += 1
    return values, units.most_common(1)[0][0]


def no_samples(source: object) -> InputError:
    return InputError(f"{source}: found no rows of numbers near its start; give one sample a row")


def find_layout(path: Path, lines: list[Line], delimiter: str, column: str | None) -> SignalLayout:
    """The first signal of the file that starts with `lines`. `column` is a header or a number."""
    found = find_samples(str(path), lines, delimiter)
    if found is None:
        raise no_samples(path)
    table = ChannelTable(
        str(path), found.channels, lambda channels: Readings([c.preview for c in channels])
    )
    signal = choose_signals(table, column)[0]
    time = next(iter(time_columns(table, signal)), None)
    pairs = zip(found.header.names, found.header.units, strict=True)
    return SignalLayout(
        delimiter=delimiter,
        mark=found.mark,
        first_row=found.first_row,
        title=found.header.title,
        headers=[f"{name} [{unit}]" if unit else name for name, unit in pairs],
        signal=signal.index,
        signal_unit=signal.unit,
        time=time.index if time else None,
        time_factor=time.seconds if time else None,
        clock=time is not None and time.is_clock,
    )


Layout = SignalLayout  # its released name
