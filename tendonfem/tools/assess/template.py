"""An empty inspection sheet: units, a note on each column, and a made-up example row."""

import textwrap
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from tendonfem.files.atomic import replacing
from tendonfem.materials.strand_grades import GRADES
from tendonfem.runtime.errors import InputError
from tendonfem.tools.assess.inspection import MOST_TENDONS
from tendonfem.tools.assess.inspection_columns import COLUMNS

FILE_NAME = "inspection.xlsx"
TITLE = "An inspection sheet to fill in (--units SI or US)"
UNIT_SYSTEMS = ("SI", "US")
_REQUIRED = (
    PatternFill("solid", start_color="1F3864"),
    Font("Calibri", 11, bold=True, color="FFFFFF"),
)
_OPTIONAL = PatternFill("solid", start_color="D9E1F2"), Font("Calibri", 11, bold=True)
_NEEDED = {column.name for column in COLUMNS if column.required} | {"stressing"}
_WIDTHS = {"tendon": 16, "grade": 16, "note": 42}
_MEANING_WIDTH = 100


class _Entry(NamedTuple):
    """`units` and `examples` are for SI, then US units."""

    meaning: str
    units: tuple[str, str] = ("", "")
    examples: tuple[Any, Any] = (None, None)


_LONG, _SHORT, _PERCENT = ("m", "ft"), ("mm", "in"), ("%", "%")
_ENTRIES = {
    "tendon": _Entry(
        "Its name. Use one row for each void. Rows with the same name and span are one tendon.",
        examples=("Example", "Example"),
    ),
    "span": _Entry(
        "The name of its span. The report flags a span with more than one damaged tendon.",
        examples=("S1", "S1"),
    ),
    "length": _Entry(
        "The free length that holds the void, between anchorages or deviators.", _LONG, (14, 46)
    ),
    "whole length": _Entry(
        "From anchorage to anchorage. Give it if the tendon can slide over its deviators, which "
        "leaves less reserve. If empty, the free length is fixed at both ends.",
        _LONG,
        (40, 131),
    ),
    "strands": _Entry("How many strands the tendon was built with.", examples=(19, 19)),
    "grade": _Entry(
        "A standard strand from the list. It gives the area and the least strength and rupture "
        "strain. If empty, a strand of 140 mm² (0.217 in²) and 1900 MPa (276 ksi) is assumed.",
        examples=("Y1860S7-15.7", "A416-270-0.6"),
    ),
    "duct diameter": _Entry("The duct's inner diameter.", _SHORT, (100, 3.75)),
    "stressing": _Entry(
        "The intact tendon's force after losses, over its ultimate force. Not the jacking force.",
        _PERCENT,
        (65, 65),
    ),
    "measured force": _Entry(
        "The force in the tendon today, if it was measured. A low one counts as evidence of "
        "broken strands. It never raises a margin.",
        ("kN", "kip"),
    ),
    "void start": _Entry(
        "From one end of the free length to the near end of the void.", _LONG, (0.5, 1.5)
    ),
    "void length": _Entry(
        "The length without sound grout. If you know only a range, assess both ends of it. A short "
        "void snaps sooner, but a long one loses more force.",
        _SHORT,
        (350, 14),
    ),
    "corroded strands": _Entry("How many, the broken ones included. 0 if none.", examples=(6, 6)),
    "pit depth": _Entry(
        "The deepest pit, taken for every corroded strand. Give this or the corrosion degree.",
        ("mm", "mils"),
        (0.6, 24),
    ),
    "corrosion degree": _Entry(
        "The share of its area that each corroded strand has lost at its worst section. A loss of "
        "mass over a length is much smaller, so do not enter that. Give this or the pit depth.",
        _PERCENT,
    ),
    "broken strands": _Entry("How many are broken right through. 0 if none.", examples=(1, 1)),
    "broken wires": _Entry("Broken wires in strands that are not counted as broken."),
    "corrosion rate": _Entry(
        "The growth of pit depth, for a forecast. Give this or the years corroding, or neither.",
        ("mm/year", "mils/year"),
    ),
    "years corroding": _Entry(
        "For how many years the present corrosion has grown, which gives a rate.", examples=(8, 8)
    ),
    "strand diameter": _Entry(
        "The nominal diameter, which gives the area without a grade.", _SHORT
    ),
    "strand area": _Entry(
        "Of one strand. It overrides the grade and the diameter.", ("mm²", "in²")
    ),
    "yield stress": _Entry(
        "It overrides the grade. With neither, 1760 MPa (255 ksi) is assumed.", ("MPa", "ksi")
    ),
    "ultimate stress": _Entry(
        "It overrides the grade. With neither, 1900 MPa (276 ksi) is assumed.", ("MPa", "ksi")
    ),
    "ultimate strain": _Entry(
        "The rupture strain of sound strand. It overrides the grade. With neither, 3.5% is assumed "
        "(6% with --basis paper).",
        _PERCENT,
    ),
    "pitch": _Entry(
        "Between the centres of neighbouring strands. If empty, 17.5 mm (0.69 in), or what fits.",
        _SHORT,
    ),
    "transfer length": _Entry(
        "Added to the void for the slip of strands in the grout. If empty, none is added (22 bar "
        "diameters with --basis paper).",
        _SHORT,
    ),
    "inspected": _Entry(
        "The date of the inspection, such as 2024-05-31. The report then gives years as dates."
    ),
    "note": _Entry(
        "Free text, repeated in the report.", examples=("Made-up example: type over this row",) * 2
    ),
}


def write_template(path: Path, units: str) -> None:
    if units.upper() not in UNIT_SYSTEMS:
        raise InputError(f"units: write {' or '.join(UNIT_SYSTEMS)}, not {units!r}")
    units = units.upper()
    workbook = Workbook()
    workbook.active.title = "Tendons"
    _fill_table(workbook.active, UNIT_SYSTEMS.index(units))
    _fill_notes(workbook.create_sheet("Notes"), UNIT_SYSTEMS.index(units))
    for sheet in workbook:
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.fitToHeight = 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    with replacing(path) as scratch:
        workbook.save(scratch)


def _fill_table(sheet: Any, system: int) -> None:
    columns = {column.name: column for column in COLUMNS}
    for number, (name, entry) in enumerate(_ENTRIES.items(), 1):
        column, unit, letter = columns[name], entry.units[system], get_column_letter(number)
        header = sheet.cell(1, number, f"{name} [{unit}]" if unit else name)
        header.fill, header.font = _REQUIRED if name in _NEEDED else _OPTIONAL
        header.alignment = Alignment("center", "center", wrap_text=True)
        need = "Required" if name in _NEEDED else "Optional"
        header.comment = Comment(f"{need}. {entry.meaning}", "tendonfem", height=130, width=300)
        example = sheet.cell(2, number, entry.examples[system])
        dimension = sheet.column_dimensions[letter]
        dimension.width = _WIDTHS.get(name, 11.5)
        dimension.alignment = example.alignment = Alignment("left" if name == "note" else "center")
        if column.kind == "text" and not column.is_date:  # or the name 1-2 turns into a date
            dimension.number_format = example.number_format = "@"
        if name == "grade":
            choices = DataValidation("list", formula1=f'"{",".join(GRADES)}"', allow_blank=True)
            choices.add(f"{letter}2:{letter}{MOST_TENDONS + 1}")
            sheet.add_data_validation(choices)
    sheet.row_dimensions[1].height = 48
    sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"


def _fill_notes(sheet: Any, system: int) -> None:
    sheet.append(["Column", "Unit", "Needed", "Meaning"])
    for name, entry in _ENTRIES.items():
        need = "required" if name in _NEEDED else "optional"
        sheet.append([name, entry.units[system] or None, need, entry.meaning])
        lines = len(textwrap.wrap(entry.meaning, _MEANING_WIDTH))
        sheet.row_dimensions[sheet.max_row].height = 15 * lines + 2
    for row in sheet:
        for cell in row:
            cell.alignment = Alignment(vertical="top", wrap_text=True)
    for cell in sheet[1]:
        cell.fill, cell.font = _REQUIRED
    for letter, width in zip("ABCD", (18, 10, 10, _MEANING_WIDTH), strict=True):
        sheet.column_dimensions[letter].width = width
    sheet.append([])
    sheet.append(["Columns with dark headers are required. Delete any other that you do not need."])
    sheet.append(["A unit typed in a cell overrides the header's, as in 350 mm or 46'-6 1/2\"."])
    sheet.append(["Save the workbook, then run: tendonfem assess inspection.xlsx"])
