"""Choose how to see a sheet's file: by which separator, or which of its worksheets."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from tendonfem.files.tables.columns import Column, Vocabulary
from tendonfem.files.tables.formats import WORKBOOKS, file_format, unknown_format
from tendonfem.files.tables.grid import DELIMITERS, Line, is_comment, read_worksheets, split_lines
from tendonfem.files.tables.headers import (
    MOST_COLUMNS,
    MOST_HEADERS,
    HeadedTable,
    TooManyHeadersError,
    filled_cells,
    find_tables,
)
from tendonfem.files.text import ASSUMED_CODE_PAGE, check_size, open_text
from tendonfem.runtime.errors import InputError

SHEET_LIMIT_MB = 5
SHEET_LIMIT_ROWS = 20_000
_LINES_TO_JUDGE = 200


@dataclass(frozen=True)
class SheetPage:
    """The tables of a text file or of one worksheet."""

    tables: list[HeadedTable]
    delimiter: str = ""
    encoding_is_guessed: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    notes: tuple[str, ...] = ()


def read_page(
    path: Path, columns: Sequence[Column], encoding: str | None, worksheet: str | None
) -> SheetPage:
    check_size(path, SHEET_LIMIT_MB)
    found, vocabulary = file_format(path), Vocabulary(columns)
    if found in WORKBOOKS:
        return _workbook_page(path, vocabulary, worksheet)
    if found != "text":
        raise unknown_format(path, found, "xlsx, xls, ods or CSV")
    with open_text(path, encoding) as stream:
        lines = stream.readlines()
        is_guessed = encoding is None and stream.encoding == ASSUMED_CODE_PAGE

    def merit(delimiter: str) -> tuple[int, int]:
        start: list[Line] = []
        with suppress(InputError):  # the wrong separator can make one endless cell
            start.extend(split_lines(path, lines[:_LINES_TO_JUDGE], delimiter))
        tables = _tables(path, start, vocabulary)
        return max((table.matches, len(table.headings)) for table in tables)

    delimiter = max(DELIMITERS, key=merit)
    tables = _all_tables(path, split_lines(path, lines, delimiter), vocabulary)
    return SheetPage(tables, delimiter, is_guessed)


def _tables(path: Path, lines: Iterable[Line], vocabulary: Vocabulary) -> list[HeadedTable]:
    try:
        return find_tables([line for line in lines if not _is_remark(line[1])], vocabulary)
    except TooManyHeadersError:
        raise InputError(f"{path}: is past the limit of {MOST_HEADERS} headers; split it") from None


def _is_remark(cells: list[str]) -> bool:
    return not filled_cells(cells) or is_comment(cells)


def _all_tables(path: Path, lines: Iterable[Line], vocabulary: Vocabulary) -> list[HeadedTable]:
    too_long = InputError(f"{path}: is past the limit of {SHEET_LIMIT_ROWS} rows; split it")
    most_lines = SHEET_LIMIT_ROWS + _LINES_TO_JUDGE
    kept = list(islice(lines, most_lines + 1))
    if len(kept) > most_lines:
        raise too_long
    tables = _tables(path, kept, vocabulary)
    if sum(len(table.body) for table in tables[1:]) > SHEET_LIMIT_ROWS:
        raise too_long
    if any(filled_cells(cells[MOST_COLUMNS:]) for table in tables for _, cells in table.header):
        raise InputError(f"{path}: is past the limit of {MOST_COLUMNS} columns; remove some")
    return tables


def _workbook_page(path: Path, vocabulary: Vocabulary, wanted: str | None) -> SheetPage:
    sheets = read_worksheets(path, wanted)
    merits = {}
    for name, sheet in sheets.items():
        sheet.fill_merged()
        tables = _tables(path, islice(sheet.rows.items(), _LINES_TO_JUDGE), vocabulary)
        merits[name] = max((bool(table.body and table.matches), table.matches) for table in tables)
    best = max(merits, key=lambda name: merits[name])
    required = sum(column.required for column in vocabulary.columns)
    enough = max(min(merits[best][1], max(required, 2)), 1)
    if len(holders := [repr(name) for name in merits if merits[name] >= (True, enough)]) > 1:
        raise InputError(
            f"{path}: worksheets {', '.join(holders)} each hold such a table; "
            "name one, or keep one in the workbook"
        )
    sheet = sheets[best]
    notes = [f"{path}: {warning}" for warning in sheet.warnings] + [
        f"{path}: worksheet {name!r} has only some of the columns, and was not read"
        for name in merits
        if name != best and merits[name] >= (True, max(required // 2, 3))
    ]
    return SheetPage(
        _all_tables(path, sheet.rows.items(), vocabulary),
        hidden_rows=sheet.hidden_rows,
        hidden_columns=sheet.hidden_columns,
        notes=tuple(notes),
    )


Page = SheetPage  # its released name
