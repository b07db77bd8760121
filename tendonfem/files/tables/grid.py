"""A file as numbered rows of text cells, whether it is delimited text or a workbook."""

import csv
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from tendonfem.files.tables.cells import tidy
from tendonfem.files.tables.formats import WORKBOOKS, file_format, unknown_format
from tendonfem.files.tables.workbook.worksheet import Worksheet
from tendonfem.files.text import check_size
from tendonfem.runtime.errors import InputError

Line = tuple[int, list[str]]
"""A row's number, counted from 1 as a spreadsheet shows it, and its cells."""

DELIMITERS = ("\t", ";", ",", "|")
WORKBOOK_LIMIT_MB = 10


def place(path: Path, row: int, index: int | None = None, header: str = "") -> str:
    """The start of a message, as in "sheet.csv, row 4, column B (length [m])"."""
    if index is None:
        return f"{path}, row {row}"
    name = f" ({' '.join(header[:100].split())})" if header else ""
    return f"{path}, row {row}, column {column_letters(index)}{name}"


def column_letters(index: int) -> str:
    """A for 0, and AA for 26."""
    letters, rest = "", index + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def is_workbook(path: Path) -> bool:
    """Judged by content, since exports are often given the wrong extension."""
    return file_format(path) in WORKBOOKS


def split_lines(path: Path, lines: Iterable[str], delimiter: str, first: int = 1) -> Iterator[Line]:
    """The rows that are neither empty nor a comment. A space stands for any white space."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = first - 1
    try:
        for number, cells in enumerate(reader, first):
            if tidy("".join(cells)):
                yield number, cells
    except csv.Error:
        raise InputError(
            f"{place(path, number + 1)}: a cell runs past the limit of "
            f"{csv.field_size_limit():,} characters; close its quotation mark"
        ) from None


def is_comment(cells: list[str]) -> bool:
    return cells[0].lstrip().startswith("#") and not "".join(cells[1:]).strip()


def read_workbook(path: Path, worksheet: str | None = None) -> dict[str, list[Line]]:
    """The filled rows of each visible worksheet, or of the named one."""
    sheets = read_worksheets(path, worksheet)
    return {name: list(sheet.rows.items()) for name, sheet in sheets.items()}


def read_worksheets(path: Path, worksheet: str | None = None) -> dict[str, Worksheet]:
    """As `read_workbook`, with each worksheet's layout."""
    check_size(path, WORKBOOK_LIMIT_MB)
    found = file_format(path)
    if found not in WORKBOOKS:
        raise unknown_format(path, found, "xlsx or CSV")
    reader = _reader_of(found)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the libraries', about styles and extensions
            return reader(path, worksheet)
    except (InputError, MemoryError):
        raise
    except Exception:  # a damaged workbook raises many unrelated types
        raise InputError(
            f"{path}: not a readable {found} workbook; save it again as xlsx or CSV"
        ) from None


def _reader_of(found: str) -> Callable[[Path, str | None], dict[str, Worksheet]]:
    """Each format's library is slow to import, so only the one in use is."""
    if found == "xlsx":
        from tendonfem.files.tables.workbook.xlsx import read_worksheets
    elif found == "xls":
        from tendonfem.files.tables.workbook.xls import read_worksheets
    else:
        from tendonfem.files.tables.workbook.ods import read_worksheets
    return read_worksheets
