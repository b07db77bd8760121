"""One cell's text as a number: decimal marks, thousands separators and units."""

import re
from collections.abc import Hashable, Iterable

from tendonfem.case.numerals import NUMBER_THEN_UNIT, number_and_unit, plain_signs, shown_mark
from tendonfem.case.numerals import feet_and_inches as feet_and_inches
from tendonfem.case.units import unit_factor

FEET_DASH_INCHES = ("ft-in", "ft-in.", "ft.-in.", "feet-inches")
_PERCENT = ("%", "percent", "pct")
_NO_UNIT = ("", "-", "1", "ratio", "no", "no.", "count", "pcs", "#")
_BLANKS = ("", "-", "—", "n/a", "na")


class Stored(str):
    """A workbook's number or date in full. `shown` is its text on the screen, if that differs."""

    shown = ""


class Exact(Stored):
    """A number that a workbook stored as one, so that its point is surely a decimal point."""


class Dated(Stored):
    """A date or a time that a workbook stored as one."""


class MergedAcross(str):
    """The text of a merged cell, repeated in a column that it covers to the right of its first."""


class MixedFonts(str):
    """Text whose digits are in several fonts, as with a raised footnote mark or a correction."""


def join_runs(runs: Iterable[tuple[str, Hashable]]) -> str:
    """A cell's text, from its pieces and their fonts. The power in mm² may have its own font."""
    text, fonts = "", set()
    for piece, font in runs:
        is_power = piece.strip() in ("2", "3") and text[-1:].isalpha()
        if re.search(r"\d|^[.,-]$", piece) and not is_power:
            fonts.add(font)
        text += piece
    return MixedFonts(text.strip()) if len(fonts) > 1 else text.strip()


def tidy(cell: str) -> str:
    return cell if isinstance(cell, Exact) else plain_signs(cell)


def is_blank(cell: str) -> bool:
    return tidy(cell).lower() in _BLANKS


def starts_with_number(cell: str) -> bool:
    return NUMBER_THEN_UNIT.fullmatch(tidy(cell)) is not None


def is_percent(unit: str) -> bool:
    return unit.lower() in _PERCENT


def is_unitless(unit: str) -> bool:
    return unit.lower() in _NO_UNIT


def decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """The mark that a table's unambiguous numbers agree on, if they do."""
    marks = {shown_mark(tidy(cell)) for cell in cells if not isinstance(cell, Exact)} - {None}
    if not marks and delimiter == ",":
        return "."
    return marks.pop() if len(marks) == 1 else None


def split_number(cell: str, mark: str | None) -> tuple[float, str]:
    """A cell's number and the unit after it. `mark` settles 1,234 and 1.234."""
    text = tidy(cell)
    if text.startswith("="):
        raise ValueError(
            f"{text[:40]!r} is a formula that was never calculated; type the number, or "
            "recalculate the workbook and save it"
        )
    return number_and_unit(text, "." if isinstance(cell, Exact) else mark)


def to_si(unit: str, si_unit: str) -> float:
    """As `unit_factor`, and for a header such as "Length (ft-in)"."""
    return unit_factor("ft" if unit.lower() in FEET_DASH_INCHES else unit, si_unit)
