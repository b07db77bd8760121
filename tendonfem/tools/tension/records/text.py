"""Records in delimited text and in worksheets. Clean runs of text go straight to NumPy."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TextIO

import numpy as np

from tendonfem.files.tables.cells import to_si
from tendonfem.files.tables.columns import key_of, split_header
from tendonfem.files.tables.grid import DELIMITERS, Line, is_comment, place, split_lines
from tendonfem.files.text import open_text
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.progress import Progress
from tendonfem.tools.tension.records.cells import clock_column, clock_seconds, kind_of, read_number
from tendonfem.tools.tension.records.channels import (
    MOST_CHANNELS,
    Channel,
    ChannelTable,
    Readings,
    assign_roles,
    check_sample_count,
    names_time,
)
from tendonfem.tools.tension.records.header import is_header, stated_rates
from tendonfem.tools.tension.records.layout import (
    SampleBlock,
    choose_delimiter,
    find_samples,
    opens_with_number,
)

_START_LINES = 1500
_START_LIMIT_LINES = 50_000
_START_LIMIT_SIZE = 10_000_000  # characters
_LONGEST_LINE = 100_000
_CHUNK_CHARACTERS = 1_000_000
_MOST_TEXT_ROWS = 200_000  # among the samples
_MOST_EMPTY_ROWS = 10_000_000
_TEXT_ROWS_KEPT = 1000
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]?")
_NAMED_VALUE = r"(?<![^\s,;|])({}) ?[:=] ?(?=[+-]?\.?\d)"  # as in X:0.12,Y:0.34
_EMPTY_ROW = " \n" + "".join(DELIMITERS)


def text_table(
    path: Path, source: str, name: str, encoding: str | None, progress: Progress
) -> ChannelTable | None:
    """None if the file holds no rows of numbers. Messages call it `source`."""
    with open_text(path, encoding) as stream:
        start = _start(source, stream)
    names = _value_names(start)
    naming = re.compile(_NAMED_VALUE.format("|".join(names)))

    def without_names(lines: list[str]) -> list[str]:
        return [naming.sub("", line) for line in lines] if names else lines

    start = without_names(start)
    delimiter = choose_delimiter(Path(source), start)
    block = find_samples(source, list(split_lines(Path(source), start, delimiter)), delimiter)
    if block is None:
        return None
    for i, value_name in zip(range(len(block.channels))[::-1], names[::-1], strict=False):
        block.channels[i] = replace(block.channels[i], name=value_name)

    def read(channels: Sequence[Channel]) -> Readings:
        reader, row = _RowReader(source, block, channels), block.first_row
        megabytes = math.ceil(path.stat().st_size / 1e6)
        with open_text(path, encoding) as stream:
            for _ in range(row - 1):
                stream.readline()
            for lines in _chunks(source, stream):
                progress("reading the record, MB", stream.buffer.tell() // 10**6, megabytes)
                reader.add_text(without_names(lines), row)
                row += len(lines)
                if reader.has_ended:
                    break
        return reader.readings()

    return ChannelTable(source, block.channels, read, name, block.header.title)


def _value_names(start: list[str]) -> tuple[str, ...]:
    """The names that most rows put before their values, if they do."""
    probe, name = start[len(start) // 2 :][:200], _NAMED_VALUE.format(r"[^\W\d]\w{0,30}")
    found = Counter(tuple(re.findall(name, line[:2000])) for line in probe if line.strip())
    return next((names for names, count in found.items() if 2 * count > found.total()), ())


def worksheet_table(source: str, name: str, lines: list[Line]) -> ChannelTable | None:
    def read(block: SampleBlock, channels: Sequence[Channel]) -> Readings:
        reader = _RowReader(source, block, channels)
        reader.add_cells(line for line in lines if line[0] >= block.first_row)
        return reader.readings()

    block = find_samples(source, lines[: 4 * _START_LINES], "")
    if block is None:
        return None
    return ChannelTable(source, block.channels, partial(read, block), name, block.header.title)


def _chunks(source: str, stream: TextIO) -> Iterator[list[str]]:
    """Whole lines without their ends, about a megabyte at a time."""
    while text := stream.read(_CHUNK_CHARACTERS):
        rest = stream.readline(_LONGEST_LINE)
        if len(rest) == _LONGEST_LINE:
            raise InputError(
                f"{source}: a line is past the limit of {_LONGEST_LINE:,} characters; "
                "give one sample a row"
            )
        yield (text + rest).removesuffix("\n").split("\n")


def _start(source: str, stream: TextIO) -> list[str]:
    """The first lines, down to well inside the samples, however long the preamble is."""
    start: list[str] = []
    numeric = size = 0
    for line in chain.from_iterable(_chunks(source, stream)):
        start.append(line + "\n")
        numeric += opens_with_number(line)
        size += len(line)
        if numeric >= _START_LINES or len(start) >= _START_LIMIT_LINES or size > _START_LIMIT_SIZE:
            break
    return start


class _RowReader:
    """Gathers the wanted channels. A cell that cannot be read becomes NaN: a missing sample."""

    def __init__(self, source: str, block: SampleBlock, channels: Sequence[Channel]) -> None:
        self.source, self.block, self.channels = source, block, channels
        self.parts: list[list[np.ndarray]] = [[] for _ in channels]
        self.count = self.text_row_count = self.fault_count = self.empty_count = 0
        self.stamps = [c for c, role in assign_roles(block.channels).items() if role == "time"]
        self.text_rows: list[Line] = []
        self.codes: dict[str, float] = {}
        self.first_fault = ""
        self.next_table = 0

    @property
    def has_ended(self) -> bool:
        return self.next_table > 0

    def add_text(self, lines: list[str], first_row: int) -> None:
        filled = lines
        if not all(lines) or (columns := self._read_clean(lines)) is None:
            filled = [line for line in lines if line.strip(_EMPTY_ROW)]
            columns = self._read_clean(filled) if len(filled) < len(lines) else None
        if columns is None and len(filled) > 2000:  # keep the slow reading near the bad rows
            for start in range(0, len(lines), 2000):
                if not self.has_ended:
                    self.add_text(lines[start : start + 2000], first_row + start)
            return
        self.empty_count += len(lines) - len(filled)
        if self.empty_count > _MOST_EMPTY_ROWS:
            raise InputError(
                f"{self.source}: past the limit of {_MOST_EMPTY_ROWS:,} empty rows; remove them"
            )
        if columns is not None:
            self._add(columns)
        elif filled:
            self.add_cells(split_lines(Path(self.source), lines, self.block.delimiter, first_row))

    def _read_clean(self, lines: list[str]) -> list[np.ndarray] | None:
        """The lines' numbers, or None if any line needs a closer look."""
        delimiter, mark, text = self.block.delimiter, self.block.mark, "\n".join(lines)
        spaced, has_clock = delimiter == " ", "clock" in self.block.kinds
        separators = len(lines) * (len(self.block.kinds) - 1)
        if not text.strip() or (not spaced and text.count(delimiter) != separators):
            return None
        if mark != "." and "." in text and not has_clock:
            return None
        if mark == "," and delimiter != ",":
            lines = text.replace(",", ".").split("\n")
        try:
            table = np.loadtxt(
                lines,
                dtype=[
                    ("", "S48" if c.is_clock else "U48" if c.is_text else float)
                    for c in self.channels
                ],
                delimiter=None if spaced else delimiter,
                usecols=[channel.index for channel in self.channels],
                comments=None,
                quotechar='"',
                ndmin=1,
            )
            columns = [
                self._numbers(table[name], channel)
                for name, channel in zip(table.dtype.names or (), self.channels, strict=True)
            ]
        except ValueError:
            return None
        return columns if len(table) == len(lines) and np.isfinite(columns).all() else None

    def _numbers(self, cells: np.ndarray, channel: Channel) -> np.ndarray:
        if channel.is_text:
            words, places = np.unique(cells, return_inverse=True)
            return np.array([self._code(word) for word in words.tolist()])[places]
        return clock_column(cells) if channel.is_clock else cells.copy()

    def _code(self, word: str) -> float:
        """Codes are negative, so that none is also the value of a numeric label."""
        if len(self.codes) > MOST_CHANNELS:
            raise InputError(f"{self.source}: past the limit of {MOST_CHANNELS} labels; split it")
        word = word[:48].strip().replace(",", ".")  # as where the commas are decimal
        return self.codes.setdefault(word, -1.0 - len(self.codes))

    def add_cells(self, lines: Iterable[Line]) -> None:
        rows, width = [], len(self.block.kinds)
        for row, cells in lines:
            if self._is_text(cells):
                self._add_text_row(row, cells)
                if self.has_ended:
                    break
            elif self.block.delimiter and "number" in map(kind_of, cells[width:]):
                self._note_fault(row, None, f"has {len(cells)} cells where the others have {width}")
                rows.append([math.nan] * len(self.channels))
            else:
                rows.append([self._read_cell(row, cells, channel) for channel in self.channels])
        self._add(list(np.array(rows).reshape(-1, len(self.channels)).T))

    def _is_text(self, cells: list[str]) -> bool:
        """Whether the row is a remark, a footer or a repeated header, and so is no sample."""
        if is_comment(cells) and not _SPREADSHEET_ERROR.fullmatch(cells[0]):
            return True
        # Without stamps, a garbled sample must keep its place, or all later ones would shift.
        first, width = self.block.kinds[0], len(self.block.kinds)
        may_be_sample = not self.stamps and first != "blank" and len(cells) == width
        return first != "text" and kind_of(cells[0]) == "text" and not may_be_sample

    def _add_text_row(self, row: int, cells: list[str]) -> None:
        self.text_row_count += 1
        if self.text_row_count > _MOST_TEXT_ROWS:
            raise InputError(
                f"{self.source}, row {row}: past the limit of {_MOST_TEXT_ROWS:,} rows of text "
                "among the samples; remove them"
            )
        if len(self.text_rows) < _TEXT_ROWS_KEPT:
            self.text_rows.append((row, cells))
        filled = [channel.index for channel in self.block.channels if channel.index < len(cells)]
        if len(filled) > 1 and names_time(cells[filled[0]]) and is_header(cells, filled):
            names = [key_of(split_header(cells[i])[0]) for i in filled]
            are_labels = all(kind_of(cells[i]) == "text" for i in filled)
            if are_labels and names != [key_of(self.block.header.names[i]) for i in filled]:
                self.next_table = row

    def _read_cell(self, row: int, cells: list[str], channel: Channel) -> float:
        cell = cells[channel.index] if channel.index < len(cells) else ""
        if channel.is_text:
            return self._code(cell)
        try:
            if channel.is_clock:
                return clock_seconds(cell)
            number, unit = read_number(cell, self.block.mark)
            if unit and unit != channel.unit:
                if not channel.seconds:
                    raise ValueError(f"{cell[:40]!r} has another unit than its column")
                number *= to_si(unit, "s") / channel.seconds
        except ValueError as error:
            if cell.strip() or channel not in self.stamps:
                self._note_fault(row, channel, str(error).partition(";")[0])
            return math.nan
        return number

    def _note_fault(self, row: int, channel: Channel | None, fault: str) -> None:
        self.fault_count += 1
        if not self.first_fault:
            column = (channel.index, channel.name[:60]) if channel else ()
            self.first_fault = f"{place(Path(self.source), row, *column)}: {fault}"

    def _add(self, columns: list[np.ndarray]) -> None:
        for part, column in zip(self.parts, columns, strict=True):
            part.append(column)
        self.count += len(columns[0])
        check_sample_count(self.source, self.count, len(columns))

    def readings(self) -> Readings:
        columns = []
        for part in self.parts:
            columns.append(np.concatenate([[], *part]))
            part.clear()
        notes = []
        if self.first_fault:
            more = f", like {self.fault_count - 1} more" if self.fault_count > 1 else ""
            notes.append(f"{self.first_fault}, so it counts as missing{more}")
        unexplained = self.empty_count - self.text_row_count  # repeated headers bring some
        if not self.stamps and 0.002 < unexplained / max(self.count, 1) < 0.9:
            notes.append(
                f"{self.empty_count} empty rows are skipped; if they are missing samples the "
                "force is too high, so write NaN in them"
            )
        if self.has_ended:
            notes.append(f"another table starts at row {self.next_table}, and is left out")
        rows = [*self.block.above[-_TEXT_ROWS_KEPT:], *self.text_rows]
        rates = stated_rates(rows, self.block.mark, self.block.delimiter)
        return Readings(columns, rates, notes, {code: word for word, code in self.codes.items()})
