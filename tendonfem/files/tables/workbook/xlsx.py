"""xlsx (ECMA-376, part 1, 18), in its transitional and its strict form.

The XML is read directly. openpyxl's streaming reader leaves out merged cells, hidden rows and the
fonts within a cell, and it refuses a whole workbook for a style that it does not expect.
"""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string, range_boundaries

from tendonfem.files.tables.cells import Dated, join_runs
from tendonfem.files.tables.formats import open_archive
from tendonfem.files.tables.workbook.number_format import date_cell, format_code, stored_cell
from tendonfem.files.tables.workbook.worksheet import (
    UNPACKED_LIMIT_MB,
    CellBudget,
    Worksheet,
    choose_worksheets,
)
from tendonfem.files.tables.workbook.xml_guard import XmlGuard

_TRUE = ("1", "true")
_LAST_ROW, _LAST_COLUMN = 2**20, 2**14
_ESCAPE = re.compile(r"_x(00[0-7][0-9A-Fa-f])_")  # of characters that XML cannot hold


@dataclass(frozen=True)
class _Book:
    """What the cells of all worksheets refer to. `codes` has each style's number format."""

    strings: list[str]
    codes: dict[int, str]
    from_1904: bool
    awaits_calculation: bool


def read_worksheets(path: Path, wanted: str | None) -> dict[str, Worksheet]:
    guard, budget = XmlGuard(path), CellBudget(path)
    with open_archive(path, UNPACKED_LIMIT_MB) as archive:
        for entry in archive.infolist():
            with archive.open(entry) as part:
                guard.scan(part)
        main = next(part for _, kind, part in _links(archive, "") if kind == "officeDocument")
        root, links = parse(archive.open(main)).getroot(), list(_links(archive, main))
        by_kind = {kind: part for _, kind, part in links if part in archive.NameToInfo}
        by_id = {key: part for key, kind, part in links if kind == "worksheet"}
        settings = {key: value for child in root for key, value in child.items()}
        strings = _elements(archive, by_kind.get("sharedStrings"), "si")
        book = _Book(
            [_string(item) for _, item in strings],
            _format_codes(archive, by_kind.get("styles")),
            settings.get("date1904") in _TRUE,
            settings.get("fullCalcOnLoad") in _TRUE,
        )
        parts, visible = {}, {}
        for sheet in root.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            if link in by_id:  # and so is no chart
                parts[sheet.attrib["name"]] = by_id[link]
                visible[sheet.attrib["name"]] = sheet.get("state", "visible") == "visible"
        is_manual = settings.get("calcMode") == "manual"
        return {
            name: _worksheet(archive, parts[name], book, Worksheet(budget), is_manual)
            for name in choose_worksheets(path, visible, wanted)
        }


def _links(archive: ZipFile, source: str) -> Iterator[tuple[str, str, str]]:
    """The id, the kind and the name of each part that the part `source` refers to."""
    folder, name = posixpath.split(source)
    for link in parse(archive.open(posixpath.join(folder, "_rels", f"{name}.rels"))).getroot():
        target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
        yield link.attrib["Id"], posixpath.basename(link.attrib["Type"]), target


def _elements(archive: ZipFile, part: str | None, *names: str) -> Iterator[tuple[str, Element]]:
    """Stream the elements with these names, and empty each one after its use."""
    for _, element in iterparse(archive.open(part)) if part else ():
        if (name := element.tag.rpartition("}")[2]) in names:
            yield name, element
            element.clear()


def _format_codes(archive: ZipFile, part: str | None) -> dict[int, str]:
    codes, numbers = dict(BUILTIN_FORMATS), []
    for name, items in _elements(archive, part, "numFmts", "cellXfs"):
        if name == "numFmts":
            codes |= {int(item.attrib["numFmtId"]): item.get("formatCode", "") for item in items}
        else:
            numbers = [int(item.get("numFmtId", 0)) for item in items]
    return {style: format_code(number, codes.get(number)) for style, number in enumerate(numbers)}


def _string(item: Element) -> str:
    return join_runs(
        (
            _ESCAPE.sub(lambda code: chr(int(code[1], 16)), run.findtext("{*}t", "")),
            frozenset((mark.tag, *mark.items()) for mark in run.iterfind("{*}rPr/*")),
        )
        for run in (item, *item.iterfind("{*}r"))
    )


def _worksheet(
    archive: ZipFile, part: str, book: _Book, sheet: Worksheet, is_manual: bool
) -> Worksheet:
    number, has_formulas = 0, False
    for name, element in _elements(archive, part, "row", "col", "mergeCell"):
        is_hidden = element.get("hidden") in _TRUE
        if name == "row":
            number = int(float(element.get("r", number + 1)))
            if cells := _row(element, book):
                CellBudget(sheet.budget.path).spend(number * len(cells))  # the empty ones too
                sheet.add_row(number, cells)
            if is_hidden:
                sheet.hidden_rows.add(number)
            has_formulas |= is_manual and element.find("*/{*}f") is not None
        elif name == "mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            rows = range(top or 1, (bottom or _LAST_ROW) + 1)
            sheet.merged.append((rows, range((left or 1) - 1, right or _LAST_COLUMN)))
        elif is_hidden:
            first, last = int(element.attrib["min"]), int(element.attrib["max"])
            sheet.hidden_columns.append(range(first - 1, last))
    if has_formulas:
        sheet.warnings.append(
            "calculation is set to manual, so the saved values of formulas may be out of date; "
            "calculate the workbook and save it"
        )
    return sheet


def _row(row: Element, book: _Book) -> list[str]:
    filled, column = {}, 0
    for cell in row:
        letters = cell.get("r", "").rstrip("0123456789")
        column = column_index_from_string(letters) if letters else column + 1
        if len(cell) and (text := _text(cell, book)):
            filled[column] = text
    return [filled.get(column, "") for column in range(1, max(filled, default=0) + 1)]


def _text(cell: Element, book: _Book) -> str:
    """An uncalculated formula stays as its text, so that it never passes for empty or zero.

    A program that cannot calculate saves no value, or saves 0 and asks for a calculation.
    """
    children = {child.tag.rpartition("}")[2]: child for child in cell}
    kind, value = cell.get("t", "n"), (children["v"].text or "") if "v" in children else ""
    if "is" in children:
        return _string(children["is"])
    is_unsaved = value in ("", "0") if book.awaits_calculation else not value and kind != "str"
    if "f" in children and is_unsaved:
        return f"={children['f'].text or ''}"
    if not value or kind in ("str", "e"):
        return value.strip()
    if kind == "s":
        return book.strings[int(value)]
    if kind == "b":
        return str(value in _TRUE)
    code = book.codes.get(int(cell.get("s") or 0), "General")
    if kind == "d":
        return date_cell(datetime.fromisoformat(value), code) if "-" in value else Dated(value)
    return stored_cell(float(value), code, book.from_1904)
