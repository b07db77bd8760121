"""xls, the binary format of Excel 97 to 2003."""

import io
from itertools import pairwise
from pathlib import Path
from typing import Any

import olefile
import xlrd

from tendonfem.files.tables.cells import join_runs
from tendonfem.files.tables.formats import unknown_format
from tendonfem.files.tables.workbook.number_format import format_code, stored_cell
from tendonfem.files.tables.workbook.worksheet import CellBudget, Worksheet, choose_worksheets
from tendonfem.runtime.errors import InputError


def read_worksheets(path: Path, wanted: str | None) -> dict[str, Worksheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=_workbook_stream(path),
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise _has_password(path) from None
        raise
    budget, sheets, visible = CellBudget(path), {}, {}
    for name in book.sheet_names():
        source = book.sheet_by_name(name)
        visible[name] = not source.visibility
        sheets[name] = _worksheet(book, source, budget)
        book.unload_sheet(name)
    return {name: sheets[name] for name in choose_worksheets(path, visible, wanted)}


def _workbook_stream(path: Path) -> bytes:
    """xlrd can open the container itself, but follows a damaged one's sectors in circles."""
    with olefile.OleFileIO(str(path)) as container:
        if container.exists("EncryptedPackage"):
            raise _has_password(path)
        name = next((name for name in ("Workbook", "Book") if container.exists(name)), None)
        if name is None:
            raise unknown_format(path, "Word or another Office", "xlsx or CSV")
        stream: bytes = container.openstream(name).read()
    if not stream.startswith(b"\x09"):  # the first record; xlrd would look for another container
        raise xlrd.XLRDError("no workbook in the container")
    return stream


def _has_password(path: Path) -> InputError:
    return InputError(f"{path}: has a password; save a copy without one")


def _worksheet(book: Any, source: Any, budget: CellBudget) -> Worksheet:
    sheet = Worksheet(
        budget,
        merged=[(range(a + 1, b + 1), range(c, d)) for a, b, c, d in source.merged_cells],
        hidden_rows={index + 1 for index, row in source.rowinfo_map.items() if row.hidden},
        hidden_columns=[range(i, i + 1) for i, col in source.colinfo_map.items() if col.hidden],
    )
    empty_results = []
    for index in range(source.nrows):
        cells = source.row(index)
        fonts = (source.rich_text_runlist_map.get((index, i), ()) for i in range(len(cells)))
        sheet.add_row(index + 1, [_text(book, *pair) for pair in zip(cells, fonts, strict=True)])
        empty_results += [
            xlrd.cellname(index, column)
            for column, cell in enumerate(cells)
            if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value
        ]
    if empty_results:
        sheet.warnings.append(
            f"formulas that give nothing, or were never calculated, are read as empty: "
            f"{', '.join(empty_results[:10])}{', …' * (len(empty_results) > 10)}"
        )
    return sheet


def _text(book: Any, cell: Any, fonts: list[tuple[int, int]]) -> str:
    """`fonts` has the position of each change of font within the cell, and the new font."""
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        number = book.xf_list[cell.xf_index].format_key
        code = format_code(number, book.format_map[number].format_str)
        return stored_cell(cell.value, code, bool(book.datemode))
    runs = pairwise([(0, None), *fonts, (None, None)])
    return join_runs((cell.value[start:end], font) for (start, font), (end, _) in runs)
