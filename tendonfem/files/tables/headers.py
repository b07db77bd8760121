"""Find the tables among a sheet's rows, and read each one's header of up to three rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from tendonfem.files.tables.cells import (
    MergedAcross,
    is_blank,
    is_percent,
    starts_with_number,
    tidy,
)
from tendonfem.files.tables.columns import Column, Match, Vocabulary, split_header
from tendonfem.files.tables.grid import Line

MOST_COLUMNS = 500
MOST_HEADERS = 500
_MOST_HEADER_ROWS = 3
_METRES = Column("", "quantity", "m")


@dataclass(frozen=True)
class Heading:
    """All that the header says above one column."""

    index: int
    text: str
    column: Column | None = None
    units: tuple[str, ...] = ()
    certainty: int = 0
    """2 for a name or an alias, 1 for its words, 0 if some of the heading had to be passed over."""


@dataclass(frozen=True)
class HeadedTable:
    header: list[Line]
    headings: list[Heading]
    body: list[Line]

    @property
    def matches(self) -> int:
        return _count_columns(self.headings)


class TooManyHeadersError(ValueError):
    pass


def cell_at(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def filled_cells(cells: list[str]) -> list[str]:
    """The filled cells, with a merged one counted once."""
    return [cell for cell in cells if not isinstance(cell, MergedAcross) and cell.strip()]


def count_numbers(cells: list[str]) -> int:
    return sum(map(starts_with_number, filled_cells(cells[:MOST_COLUMNS])))


def find_tables(lines: list[Line], vocabulary: Vocabulary) -> list[HeadedTable]:
    """A table starts at each header. The first has none, and holds the rows above all headers."""
    reader = _HeaderReader(vocabulary)
    hits = [reader.count_names(cells) for _, cells in lines]
    least = max(min(max(hits, default=0), 2), 1)
    headers: list[tuple[int, int, list[Heading]]] = [(0, 0, [])]
    for index, count in enumerate(hits):
        if count >= least and index >= headers[-1][1]:
            if len(headers) > MOST_HEADERS:
                raise TooManyHeadersError
            headers.append(reader.best_header(lines, index, headers[-1][1]))
    ends = [start for start, _, _ in headers[1:]] + [len(lines)]
    return [
        part
        for (start, stop, headings), end in zip(headers, ends, strict=True)
        for part in _split_at_unknown_headers(
            HeadedTable(lines[start:stop], headings, lines[stop:end])
        )
    ]


def _count_columns(headings: list[Heading]) -> int:
    return len({heading.column.name for heading in headings if heading.column})


def _is_measure(column: Column, unit: str) -> bool:
    """Whether `unit` fits and says something, which "no" or "-" does not."""
    return (column.kind == "quantity" or is_percent(unit)) and column.accepts(unit)


def _split_at_unknown_headers(table: HeadedTable) -> Iterator[HeadedTable]:
    """Rows below new units, or below a gap and a row of words, are not this table's."""
    numeric = [(h.index, h.column) for h in table.headings if h.column and h.column.kind != "text"]
    header, headings, start = table.header, table.headings, 0
    for index, (above, (number, cells)) in enumerate(pairwise(table.body), 1):
        texts = [(column, cell_at(cells, at)) for at, column in numeric]
        texts = [(c, t) for c, t in texts if not is_blank(t) and not isinstance(t, MergedAcross)]
        if not texts or count_numbers(cells):
            continue
        has_units = any(_is_measure(column, text.strip(" []()")) for column, text in texts)
        if has_units or (number > above[0] + 1 and len(texts) >= 3):
            yield HeadedTable(header, headings, table.body[start:index])
            header, headings, start = [(number, cells)], [], index + 1
    yield HeadedTable(header, headings, table.body[start:])


class _HeaderReader:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._match = lru_cache(maxsize=4096)(self._match_parts)

    def count_names(self, cells: list[str]) -> int:
        """How many columns a row names, or 0 if it holds as many numbers."""
        filled = filled_cells(cells[:MOST_COLUMNS])
        words = [cell for cell in filled if not starts_with_number(cell)]
        numbers = len(filled) - len(words)
        if len(words) <= numbers:
            return 0
        matches = (self._match((word,), False) for word in words)
        count = len({match[0].name for match in matches if match})
        return count if count > numbers else 0

    def best_header(
        self, lines: list[Line], anchor: int, first_free: int
    ) -> tuple[int, int, list[Heading]]:
        """The shortest run of rows round `anchor` that names the most columns and units."""
        options = []
        for start in range(max(anchor - _MOST_HEADER_ROWS + 1, first_free), anchor + 1):
            if lines[anchor][0] - lines[start][0] > anchor - start:
                continue
            for stop in range(anchor + 1, min(start + _MOST_HEADER_ROWS, len(lines)) + 1):
                if any(count_numbers(lines[i][1]) for i in range(start, stop) if i != anchor):
                    continue
                headings = self._headings([cells for _, cells in lines[start:stop]])
                units = sum(
                    _is_measure(h.column, unit) for h in headings if h.column for unit in h.units
                )
                merit = (_count_columns(headings) + units, start - stop)
                options.append((merit, (start, stop, headings)))
        return max(options, key=lambda option: option[0])[1]

    def _headings(self, rows: list[list[str]]) -> list[Heading]:
        width = min(max(map(len, rows)), MOST_COLUMNS)
        rows = [[cell_at(cells, index) for index in range(width)] for cells in rows]
        for upper, lower in reversed(list(pairwise(rows))):
            _spread_groups(upper, lower)
        headings = []
        for index, stack in enumerate(zip(*rows, strict=True)):
            parts = tuple(dict.fromkeys(tidy(cell) for cell in stack if not is_blank(cell)))
            text = " ".join(parts)
            in_group = any(
                isinstance(cell, MergedAcross) for row in rows for cell in row[index : index + 2]
            )
            match = self._match(parts, in_group)
            headings.append(Heading(index, text, *match) if match else Heading(index, text))
        return headings

    def _match_parts(
        self, parts: tuple[str, ...], in_group: bool
    ) -> tuple[Column, tuple[str, ...], int] | None:
        """The column, units and certainty of a heading's parts, which run from top to bottom."""
        split = [self._name_and_unit(part) for part in parts]
        names = [name for name, _ in split if name]
        for start, stop, last_is_unit in _readings(len(names)):
            match = self._vocabulary.find(" ".join(names[start:stop]))
            if match is None:
                continue
            column, below = match.column, names[stop:]
            skipped = {unit for name, unit in split if name in names[:start]}
            units = [u for _, u in split if u and (u not in skipped or column.accepts(u))]
            units += filter(None, [match.unit, *below])
            if column.kind == "text":
                if any(map(_is_length, units)):  # "Span [m]" is not the name of a span
                    return None
                if last_is_unit:
                    continue
                units = []
            elif below and not column.accepts(below[0]) and (last_is_unit or in_group):
                continue
            is_whole = start == 0 and (last_is_unit or not below)
            return column, tuple(units), 1 + match.exact if is_whole else 0
        return None

    def _name_and_unit(self, part: str) -> tuple[str, str]:
        """Words in brackets belong to the name in "Strands (broken)"."""
        name, unit = split_header(part)
        whole: Match | None = self._vocabulary.find(f"{name} {unit}") if unit.isalpha() else None
        return (f"{name} {unit}", "") if name and whole and not whole.unit else (name, unit)


def _readings(count: int) -> Iterator[tuple[int, int, bool]]:
    """Which of a heading's names to join, and whether the last must be a unit. Best first.

    The last is a unit, or it completes the name, or it is a unit that cannot be read.
    """
    for stop, last_is_unit in ((count - 1, True), (count, False), (count - 1, False)):
        for start in range(stop):
            yield start, stop, last_is_unit


def _is_length(unit: str) -> bool:
    return len(unit) <= 6 and unit != "name" and _METRES.accepts(unit)


def _spread_groups(upper: list[str], lower: Sequence[str]) -> None:
    """Saved as CSV, a heading over several columns is left in the first of them."""
    if any(isinstance(cell, MergedAcross) for cell in upper):
        return
    for index in range(1, len(upper)):
        left = upper[index - 1]
        if not upper[index].strip() and all(
            c.strip() for c in (left, *lower[index - 1 : index + 1])
        ):
            upper[index] = MergedAcross(left)


Table = HeadedTable  # its released name
