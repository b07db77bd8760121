"""Read a table with one item a row. A bad row is set aside with its messages."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from tendonfem.files.tables.cells import Dated, Exact, MergedAcross, decimal_mark
from tendonfem.files.tables.columns import Column, key_of
from tendonfem.files.tables.fields import MatchedColumns, NumberStyle, match_fields
from tendonfem.files.tables.grid import Line, column_letters, place
from tendonfem.files.tables.headers import HeadedTable, count_numbers, filled_cells
from tendonfem.files.tables.pages import SHEET_LIMIT_MB as SHEET_LIMIT_MB
from tendonfem.files.tables.pages import SHEET_LIMIT_ROWS as SHEET_LIMIT_ROWS
from tendonfem.files.tables.pages import SheetPage, read_page
from tendonfem.runtime.errors import InputError, warn_of

_SUMMARY_LABELS = ("total", "totals", "grandtotal", "sum", "average", "mean")
_ITEMS_LISTED = 20


@dataclass(frozen=True)
class SheetRow:
    """`values` has every column asked for; an absent, empty or unreadable cell is None."""

    number: int
    values: Mapping[str, Any]
    problems: tuple[str, ...] = ()
    found: Mapping[str, tuple[int, str]] | None = field(default=None, repr=False, compare=False)
    """As `Sheet.found`, for the table that the row is in."""

    def __getitem__(self, name: str) -> Any:
        return self.values[name]


@dataclass(frozen=True)
class Sheet:
    """`found` gives each present column's position and header. `notes` were also warned of."""

    path: Path
    found: Mapping[str, tuple[int, str]]
    rows: tuple[SheetRow, ...]
    bad_rows: tuple[SheetRow, ...]
    notes: tuple[str, ...]
    unused: tuple[str, ...] = ()
    """The headers of the columns that were left out."""
    title: str = ""
    """The first row above the header that holds nothing but one piece of text."""

    @property
    def problems(self) -> list[str]:
        return [problem for row in self.bad_rows for problem in row.problems]

    def place(self, row: SheetRow, name: str | None = None) -> str:
        """File, row and column, to start a caller's message about a value."""
        found = row.found or self.found
        if name is not None and name in found:
            return place(self.path, row.number, *found[name])
        return place(self.path, row.number) + (f", {name}" if name else "")


def read_sheet(
    path: str | Path,
    columns: Sequence[Column],
    *,
    encoding: str | None = None,
    worksheet: str | None = None,
) -> Sheet:
    """Read `columns` from text or a workbook. Only a fault of the whole file raises InputError."""
    path = Path(path)
    page = read_page(path, columns, encoding, worksheet)
    notes = list(page.notes)
    above, tables = _match_tables(path, page, columns)
    tables = [
        (replace(table, body=list(_data_rows(path, page, table, notes))), fields)
        for table, fields in tables
    ]
    readable = [(table, fields) for table, fields in tables if not fields.faults]
    if not any(table.body for table, _ in tables):
        row = tables[0][0].header[0][0]
        raise InputError(f"{path}: no rows below the header in row {row}; add or unhide them")

    style = _number_style(readable, page.delimiter)
    rows = [_refused(path, line, columns, cause) for line, cause in above]
    for table, fields in tables:
        rows += _read_rows(path, table, fields, columns, style, page.delimiter)
    unused = dict.fromkeys(
        heading.text or f"column {column_letters(heading.index)}"
        for _, fields in readable
        for heading in fields.unused
    )
    if unused:
        notes.insert(0, f"{path}: columns not used: {_listed(repr(h[:100]) for h in unused)}")
    notes += _layout_notes(path, page, readable)
    texts = (value for row in rows for value in row.values.values() if isinstance(value, str))
    if page.encoding_is_guessed and (example := next((t for t in texts if not t.isascii()), None)):
        notes.append(
            f"{path}: not Unicode, so read as Windows-1252; if {example[:40]!r} looks wrong, "
            "save the file as UTF-8 or name its encoding"
        )
    warn_of(notes)
    return Sheet(
        path,
        {name: at for _, fields in reversed(readable) for name, at in _found(fields).items()},
        tuple(row for row in rows if not row.problems),
        tuple(row for row in rows if row.problems),
        tuple(notes),
        tuple(unused),
        next((_first_cell(line).strip() for line in page.tables[0].body if _is_title(line)), ""),
    )


def _listed(items: Iterable[str]) -> str:
    items = list(items)
    more = len(items) - _ITEMS_LISTED
    return ", ".join(items[:_ITEMS_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def _found(fields: MatchedColumns) -> dict[str, tuple[int, str]]:
    return {used.column.name: (used.index, used.header) for used in fields.used}


def _match_tables(
    path: Path, page: SheetPage, columns: Sequence[Column]
) -> tuple[list[tuple[Line, str]], list[tuple[HeadedTable, MatchedColumns]]]:
    """The tables from the first readable one on, and the rows above it that look like data."""
    main = max(page.tables, key=lambda table: table.matches)
    if not main.matches:
        names = ", ".join(column.name for column in columns if not column.instead_of)
        raise InputError(
            f"{path}: found no header row; name the columns ({names}) in one row, "
            "separated by commas, semicolons or tabs"
        )
    tables = [(table, _fields_of(path, table, columns)) for table in page.tables]
    main_fields = next(fields for table, fields in tables if table is main)
    if main_fields.faults:
        raise InputError("\n".join(main_fields.faults))
    first = next(i for i, (table, fields) in enumerate(tables) if not fields.faults)
    above = [
        (line, fields.faults[0])
        for table, fields in tables[:first]
        for line in table.body
        if count_numbers(line[1]) >= max(len(main_fields.numeric) / 2, 3)
    ]
    return above, tables[first:]


def _fields_of(path: Path, table: HeadedTable, columns: Sequence[Column]) -> MatchedColumns:
    if table.matches:
        return match_fields(path, table, columns)
    if not table.header:
        return MatchedColumns(faults=["it lies above the header; move it below"])
    where = place(path, table.header[0][0])
    return MatchedColumns(
        faults=[f"{where}: new units or other columns begin; repeat the whole header"]
    )


def _data_rows(path: Path, page: SheetPage, table: HeadedTable, notes: list[str]) -> Iterator[Line]:
    """The body without hidden rows, summaries and captions, each of which gets a note."""
    body = [line for line in table.body if line[0] not in page.hidden_rows]
    end = len(body)
    while end and (_is_lone_text(body[end - 1]) or (end > 1 and _is_summary(body[end - 1]))):
        end -= 1
    next_header = next((t.header[0][0] for t in page.tables if t.header > table.header), None)
    summaries, captions = [], []
    set_apart = False
    for index, line in enumerate(body):
        number, cells = line
        # Lone text straight below the last row may be a tendon that was never filled in.
        set_apart |= index >= end and (
            number > (body[index - 1] if index else table.header[-1])[0] + 1
            or (next_header == number + 1)
        )
        is_banner = any(isinstance(cell, MergedAcross) for cell in cells)
        if index >= max(end, 1) and _is_summary(line):
            summaries.append(f"{place(path, number)}: taken for a summary row and left out")
        elif _is_lone_text(line) and (is_banner or set_apart):
            captions.append(line)
        else:
            yield line
    notes += summaries
    if captions:
        notes.append(f"{path}: taken for captions and left out: {_rows_named(captions)}")
    if hidden := [line for line in table.body if line[0] in page.hidden_rows]:
        notes.append(f"{path}: hidden, so left out: {_rows_named(hidden)}; unhide any that count")


def _is_lone_text(line: Line) -> bool:
    return len(filled_cells(line[1])) <= 1 and not count_numbers(line[1])


def _is_title(line: Line) -> bool:
    return len(filled_cells(line[1])) == 1


def _is_summary(line: Line) -> bool:
    return key_of(_first_cell(line)) in _SUMMARY_LABELS


def _first_cell(line: Line) -> str:
    return next(iter(filled_cells(line[1])), "")


def _rows_named(lines: list[Line]) -> str:
    return _listed(f"row {line[0]} ({_first_cell(line).strip()[:40]!r})" for line in lines)


def _number_style(tables: list[tuple[HeadedTable, MatchedColumns]], delimiter: str) -> NumberStyle:
    places = [
        (used, cells)
        for table, fields in tables
        for _, cells in table.body
        for used in fields.numeric
    ]
    mark = decimal_mark((used.cell(cells) for used, cells in places), "")
    is_presumed = mark is None and delimiter == ","
    if is_presumed:
        mark = decimal_mark((used.cell(cells) for used, cells in places), delimiter)
    may_be_percent = frozenset(
        used.column.name
        for used, cells in places
        if used.column.kind == "ratio" and used.bare_number(cells, mark) > 1
    )
    return NumberStyle(mark, is_presumed, may_be_percent)


def _refused(path: Path, line: Line, columns: Sequence[Column], cause: str) -> SheetRow:
    """A row under no readable header, with its first cell for a name."""
    values: dict[str, Any] = dict.fromkeys(column.name for column in columns)
    if name := next((c.name for c in columns if c.kind == "text" and c.required), None):
        values[name] = _first_cell(line).strip()
    cause = cause.removeprefix(f"{path}, ")
    return SheetRow(line[0], values, (f"{place(path, line[0])}: is not read: {cause}",))


def _read_rows(
    path: Path,
    table: HeadedTable,
    fields: MatchedColumns,
    columns: Sequence[Column],
    style: NumberStyle,
    delimiter: str,
) -> Iterator[SheetRow]:
    all_alike = len({len(cells) for _, cells in table.body}) == 1
    found = _found(fields)
    for number, cells in table.body:
        if fields.faults:
            yield _refused(path, (number, cells), columns, "; ".join(fields.faults[:3]))
            continue
        fault = delimiter and _shape_fault(cells, table, fields, delimiter, all_alike)
        values: dict[str, Any] = dict.fromkeys(column.name for column in columns)
        problems = []
        for used in fields.used:
            try:
                if used.column.kind == "text" or not fault:
                    values[used.column.name] = used.read(cells, style)
            except ValueError as error:
                problems.append(f"{place(path, number, used.index, used.header)}: {error}")
        problems = [f"{place(path, number)}: {fault}"] if fault else problems
        yield SheetRow(number, values, tuple(problems), found)


def _shape_fault(
    cells: list[str], table: HeadedTable, fields: MatchedColumns, delimiter: str, all_alike: bool
) -> str | None:
    """Why a text row's cells may not lie under their headers."""
    width = max(len(header) for _, header in table.header)
    later_lines = (line for cell in cells for line in cell.split("\n")[1:])
    if any(line.count(delimiter) >= max(width - 2, 1) for line in later_lines):
        return "a quotation mark is left open and takes in the rows below; close it"
    counts = f"has {len(cells)} cell{'s' * (len(cells) > 1)} where the header has {width}"
    if len(cells) > width and ("".join(cells[width:]).strip() or not all_alike):
        return f"{counts}; put quotes round any text or number that holds {delimiter!r}"
    if any(max(used.index, used.inches_index or 0) >= len(cells) for used in fields.numeric):
        return f"{counts}; complete the row, keeping the separators of empty cells"
    return None


def _layout_notes(
    path: Path, page: SheetPage, tables: list[tuple[HeadedTable, MatchedColumns]]
) -> Iterator[str]:
    """Where what is read may not be what the user typed or sees."""
    used_fields = [(table, used) for table, fields in tables for used in fields.used]
    positions = {used.index: used.header for _, used in used_fields}
    if hidden := [
        repr(h) for at, h in positions.items() if any(at in c for c in page.hidden_columns)
    ]:
        yield f"{path}: columns that are hidden but were read: {_listed(hidden)}"
    names = [
        (number, cell)
        for table, used in used_fields
        if used.column.kind == "text" and used.column.required
        for number, cells in table.body
        if isinstance(cell := used.cell(cells), Dated | Exact)
    ]
    changed = [
        f"row {number} ({cell.shown or cell!r}, {'a date' if type(cell) is Dated else 'a number'})"
        for number, cell in names
        if isinstance(cell, Dated) or "." in cell
    ]
    if changed:
        yield (
            f"{path}: names are taken as shown, but may differ from what was typed in "
            f"{_listed(changed)}; format the column as text to keep names such as 1-2 and 1.10"
        )


Row = SheetRow  # its released name
