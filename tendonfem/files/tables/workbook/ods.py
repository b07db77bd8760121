"""ods (OpenDocument 1.3, part 3, section 9). Each cell holds its value and the text it shows."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from odfdo import Document

from tendonfem.files.tables.cells import Dated, join_runs
from tendonfem.files.tables.formats import open_archive
from tendonfem.files.tables.workbook.number_format import labelled, shown_cell
from tendonfem.files.tables.workbook.worksheet import (
    UNPACKED_LIMIT_MB,
    CellBudget,
    Worksheet,
    choose_worksheets,
)
from tendonfem.files.tables.workbook.xml_guard import XmlGuard
from tendonfem.runtime.errors import InputError

_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_HIDDEN_STYLES = "//style:style[style:table-properties/@table:display='false']/@style:name"
_SPACING = {"text:s": " ", "text:tab": " ", "text:line-break": "\n"}
_MOST_COMPRESSION = 200  # odfdo refuses more


def read_worksheets(path: Path, wanted: str | None) -> dict[str, Worksheet]:
    guard = XmlGuard(path, streamed=())
    with open_archive(path, UNPACKED_LIMIT_MB) as archive, archive.open("content.xml") as part:
        guard.scan(part)
        if any(e.file_size > _MOST_COMPRESSION * e.compress_size for e in archive.infolist()):
            limit = f"the limit of {_MOST_COMPRESSION} times its size"
            raise InputError(f"{path}: unpacks past {limit}; save it as xlsx or CSV")
    body = Document(path).body
    hidden = {str(name) for name in body.xpath(_HIDDEN_STYLES)}
    tables = {
        table.get_attribute_string("table:name") or "": table
        for table in body.get_elements("table:table")
    }
    visible = {
        name: table.get_attribute_string("table:style-name") not in hidden
        for name, table in tables.items()
    }
    budget = CellBudget(path)
    names = choose_worksheets(path, visible, wanted)
    return {name: _worksheet(tables[name], budget) for name in names}


def _runs(parent: Any, query: str, kind: str, first: int) -> Iterator[tuple[range, Any]]:
    """Each element with the rows or columns that it stands for, since like ones are saved once."""
    for element in parent.get_elements(query):
        count = _count(element, f"{kind}-repeated")
        yield range(first, first + count), element
        first += count


def _count(element: Any, what: str) -> int:
    return max(int(element.get_attribute_string(f"table:number-{what}") or 1), 1)


def _is_hidden(element: Any) -> bool:
    return element.get_attribute_string("table:visibility") in ("collapse", "filter")


def _worksheet(table: Any, budget: CellBudget) -> Worksheet:
    columns = _runs(table, ".//table:table-column", "columns", 0)
    sheet = Worksheet(budget, hidden_columns=[run for run, col in columns if _is_hidden(col)])
    for numbers, row in _runs(table, ".//table:table-row", "rows", 1):
        cells: list[str] = []
        for run, cell in _runs(row, "table:table-cell|table:covered-table-cell", "columns", 0):
            height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if height * width > 1:
                rows = range(numbers.start, numbers.start + height)
                budget.spend(width)
                sheet.merged.append((rows, range(run.start, run.start + width)))
            if text := _text(cell):
                budget.spend(run.stop - len(cells))
                cells += [""] * (run.start - len(cells)) + [text] * len(run)
        for number in numbers if cells else ():
            sheet.add_row(number, list(cells))
            if _is_hidden(row):
                sheet.hidden_rows.add(number)
    return sheet


def _pieces(element: Any, font: str | None = None) -> Iterator[tuple[str, str | None]]:
    """A paragraph's text, piece by piece with its style. Spaces and tabs may be elements."""
    if element.tag == "text:span":
        font = f"{font} {element.get_attribute_string('text:style-name')}"
    yield _SPACING.get(element.tag) or element.text or "", font
    for child in element.children:
        yield from _pieces(child, font)
        yield child.tail or "", font


def _text(cell: Any) -> str:
    paragraphs = cell.get_elements("text:p")
    shown = join_runs(piece for p in paragraphs for piece in (*_pieces(p), ("\n", None)))
    value = cell.get_attribute_string
    kind = value("office:value-type")
    if not paragraphs and kind is None:
        return str(value("table:formula") or "").removeprefix("of:")  # never calculated
    if shown.startswith(("#", "Err:")):
        return shown
    if kind in ("date", "time"):
        stored = value(f"office:{kind}-value").replace("T", " " if kind == "date" else "T")
        dated = Dated(_DURATION.sub(r"\1:\2:\3", stored))
        dated.shown = shown
        return dated
    if kind not in ("float", "percentage", "currency"):
        return shown or str(value("office:string-value") or "")
    number = float(value("office:value"))
    if kind == "percentage":
        return labelled(100 * number, "", shown.rstrip("% \u00a0") or f"{100 * number:g}", "%")
    return shown_cell(number, shown)
