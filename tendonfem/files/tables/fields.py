"""Tie a table's headings to the columns that are asked for, and read a row's cells by them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import pairwise
from pathlib import Path

from tendonfem.files.tables.cells import Dated, MergedAcross, Stored, is_blank, split_number
from tendonfem.files.tables.columns import INCH, Column, key_of, split_header
from tendonfem.files.tables.grid import place
from tendonfem.files.tables.headers import HeadedTable, Heading, cell_at, filled_cells

_ROWS_TO_JUDGE = 50
_MISSPELT = 0.82  # difflib's ratio


@dataclass(frozen=True)
class NumberStyle:
    """What all of a sheet's cells say about each one."""

    mark: str | None = "."
    mark_is_presumed: bool = False
    """No number shows the decimal mark, but a comma-separated file seldom has decimal commas."""
    may_be_percent: frozenset[str] = frozenset()
    """The ratio columns that have no unit and a value above 1."""


@dataclass(frozen=True)
class Field:
    column: Column
    index: int
    header: str
    unit: str
    inches_index: int | None = None
    """Where a length in feet has its inches."""

    def cell(self, cells: list[str]) -> str:
        return cell_at(cells, self.index)

    def bare_number(self, cells: list[str], mark: str | None) -> float:
        """The cell's number if neither it nor the header has a unit, else 0."""
        try:
            number, unit = split_number(self.cell(cells), mark)
        except ValueError:
            return 0.0
        return 0.0 if unit or self.unit else number

    def read(self, cells: list[str], style: NumberStyle) -> str | float | None:
        """Raises ValueError with the fix."""
        value = self._text(cells) if self.column.kind == "text" else self._number(cells, style)
        if value is None and (self.column.required or self.column.instead_of):
            raise ValueError("is empty; fill it in")
        return value

    def _text(self, cells: list[str]) -> str | None:
        cell = self.cell(cells)
        if isinstance(cell, MergedAcross):
            return None
        if self.column.is_date and isinstance(cell, Dated):
            return str(cell)
        text = (cell.shown or cell) if isinstance(cell, Stored) else cell
        return text.replace("\u00a0", " ").strip() or None

    def _number(self, cells: list[str], style: NumberStyle) -> float | None:
        cell, column = self.cell(cells), self.column
        if is_blank(cell):
            return self._with_inches(None, cells, style)
        if isinstance(cell, MergedAcross):
            raise ValueError("is merged with the cell to its left; give each its own value")
        if column.name in style.may_be_percent and self.bare_number(cells, style.mark):
            raise ValueError(
                f"{cell.strip()!r} could be a ratio or a percentage, as the column has values "
                "above 1; add [%] to the header or % to the cells"
            )
        value = column.read(cell, self.unit, style.mark)
        if style.mark_is_presumed and value < column.read(cell, self.unit, ",") <= column.largest:
            column.read(cell, self.unit, None)  # raises: 1.200 mm may well be 1200 mm
        return self._with_inches(value, cells, style)

    def _with_inches(
        self, feet: float | None, cells: list[str], style: NumberStyle
    ) -> float | None:
        cell = "" if self.inches_index is None else cell_at(cells, self.inches_index)
        if is_blank(cell) or isinstance(cell, MergedAcross):
            return feet
        inches = self.column.read(cell, "in", style.mark)
        if feet and not (round(feet / INCH / 12, 9).is_integer() and 0 <= inches / INCH < 11.9999):
            raise ValueError("has its inches in the next column; give whole feet, and under 12 in")
        return float(f"{(feet or 0) + inches:.15g}")


@dataclass
class MatchedColumns:
    """`faults` stop the whole table from being read. `unused` holds headings."""

    used: list[Field] = field(default_factory=list)
    unused: list[Heading] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @property
    def numeric(self) -> list[Field]:
        return [used for used in self.used if used.column.kind != "text"]


def match_fields(path: Path, table: HeadedTable, columns: Sequence[Column]) -> MatchedColumns:
    row = table.header[0][0]
    headings = [heading for heading in table.headings if _is_in_use(heading, table)]
    inches_of = dict(_feet_and_inches(headings))
    headings = [heading for heading in headings if heading.index not in inches_of.values()]
    rivals: dict[str, list[Heading]] = defaultdict(list)
    for heading in headings:
        if heading.column:
            rivals[heading.column.name].append(heading)

    fields, settled = MatchedColumns(), set()
    for column in sorted(columns, key=lambda column: bool(column.instead_of)):
        if not rivals[column.name] or column.instead_of in settled:
            continue
        settled |= {column.name, column.instead_of or column.name}
        heading, *others = _likeliest(rivals[column.name], column, table)
        faults = [(other, f"{column.name!r} is given twice; remove one column") for other in others]
        faults += [(heading, fault) for fault in _unit_faults(heading, column)]
        fields.faults += [f"{place(path, row, h.index, h.text)}: {fault}" for h, fault in faults]
        fields.used.append(_field(heading, column, inches_of.get(heading.index)))
    fields.used.sort(key=lambda used: used.index)
    taken = {used.index for used in fields.used}
    fields.unused = [heading for heading in headings if heading.index not in taken]

    absent = {key_of(column.name): column for column in columns if column.name not in settled}
    for heading in fields.unused:
        if meant := _misspelt(heading, absent, table):
            where = place(path, row, heading.index, heading.text)
            fields.faults.append(f"{where}: unknown column; did you mean {meant.name!r}?")
    missing = [
        repr(column.name)
        for column in absent.values()
        if column.required or (column.needed_without and settled.isdisjoint(column.needed_without))
    ]
    if missing:
        unknown = ", ".join(repr(h.text[:40]) for h in fields.unused[:20] if h.text)
        fix = f"add {'them' if len(missing) > 1 else 'it'}"
        fix += f", or rename one of those not recognised: {unknown}" if unknown else ""
        fields.faults.append(f"{place(path, row)}: no column {', '.join(missing)}; {fix}")
    return fields


def _field(heading: Heading, column: Column, inches_index: int | None = None) -> Field:
    return Field(column, heading.index, heading.text, next(iter(heading.units), ""), inches_index)


def _is_in_use(heading: Heading, table: HeadedTable) -> bool:
    """False for an empty column, and for one that only widens its merged neighbour."""
    index = heading.index
    if key_of(heading.text) and any(filled_cells([cell_at(c, index)]) for _, c in table.header):
        return True
    return any(filled_cells([cell_at(cells, index)]) for _, cells in table.body)


def _feet_and_inches(headings: list[Heading]) -> Iterator[tuple[int, int]]:
    """The positions of each length in feet and of the column beside it that has its inches."""
    for feet, inches in pairwise(headings):
        column = feet.column
        if column and [column.inches_in(unit) for unit in feet.units[-1:]] == [12]:
            name, unit = split_header(inches.text)
            unit = inches.units[-1] if inches.column == column and inches.units else unit or name
            is_same = inches.column == column or (inches.column is None and name in ("", unit))
            if is_same and column.inches_in(unit) == 1:
                yield feet.index, inches.index


def _holds_values(heading: Heading, column: Column, table: HeadedTable) -> bool:
    """Whether any of the first cells under `heading` can be read as `column`."""
    trial = _field(heading, replace(column, required=True))
    for _, cells in table.body[:_ROWS_TO_JUDGE]:
        try:
            trial.read(cells, NumberStyle())
        except ValueError:
            continue
        return True
    return False


def _likeliest(rivals: list[Heading], column: Column, table: HeadedTable) -> list[Heading]:
    """Of the headings that name one column, those that cannot be told apart."""
    if len(rivals) == 1:
        return rivals
    if column.kind == "text":
        best = max(heading.certainty for heading in rivals)
        rivals = [heading for heading in rivals if heading.certainty == best]
        return rivals if column.required else rivals[:1]
    # Beside "No. broken", a column "Broken" of yes and no is not the count.
    numeric = replace(column, unit_optional=True)
    rivals = [heading for heading in rivals if _holds_values(heading, numeric, table)] or rivals[:1]
    return [heading for heading in rivals if heading.certainty] or rivals


def _unit_faults(heading: Heading, column: Column) -> Iterator[str]:
    try:
        if len({column.factor(unit) for unit in heading.units}) > 1:
            yield f"has the units {' and '.join(map(repr, heading.units))}; keep one"
    except ValueError as error:
        yield f"{error}; correct the header's unit"


def _misspelt(heading: Heading, absent: dict[str, Column], table: HeadedTable) -> Column | None:
    """A misspelt optional column must not be dropped: its default could hide damage."""
    name, unit = split_header(heading.text)
    near = get_close_matches(key_of(name), absent, 1, _MISSPELT)
    if not near or heading.column or near[0] == key_of(name):
        return None
    column = replace(absent[near[0]], unit_optional=True)
    fits = _holds_values(replace(heading, units=(unit,)), column, table)
    return column if column.required or (fits and column.kind != "text") else None


Fields = MatchedColumns  # its released name
