"""A record's cells as numbers: plain ones, those with a unit, and times of day."""

import math
import re
from typing import Literal

import numpy as np

from tendonfem.files.tables.cells import Exact, is_blank, split_number, tidy

Kind = Literal["blank", "number", "clock", "text"]

# Some apps put a colon before the milliseconds, and Excel saves a time as 05:09.1.
CLOCK = re.compile(
    r"(?<![\d:+])(?:(?P<hours>\d\d?):|(?=\d\d:\d\d[.,]\d))(?P<minutes>\d\d?):(?P<seconds>\d\d?)"
    r"(?:[.,](?P<fraction>\d+)|:(?P<milliseconds>\d{1,3})(?!\d))?"
)
_SECONDS_IN = {"hours": 3600.0, "minutes": 60.0, "seconds": 1.0, "milliseconds": 1e-3}
_LONGEST_CELL = 60
_UNIT = re.compile(r"[^\W\d][\w/^²]{0,6}")


def kind_of(cell: str) -> Kind:
    """A logger's mark for a missing value, such as NaN, counts as blank."""
    try:
        return "number" if math.isfinite(float(cell.replace(",", ".", 1))) else "blank"
    except ValueError:
        pass
    if is_blank(cell):
        return "blank"
    if len(cell) > _LONGEST_CELL:
        return "text"
    if CLOCK.search(cell):
        return "clock"
    try:
        unit = split_number(cell, ".")[1]
    except ValueError:
        return "text"
    return "number" if not unit or _UNIT.fullmatch(unit) else "text"


def read_number(cell: str, mark: str | None) -> tuple[float, str]:
    """A cell's number and any unit after it. Raises ValueError if it has none."""
    if isinstance(cell, Exact) or mark == "." or (mark and "." not in cell):
        try:
            number = float(cell.replace(mark or ".", "."))
        except ValueError:
            pass
        else:
            if math.isfinite(number):
                return number, ""
    if not cell.strip():
        raise ValueError("is empty")
    return split_number(cell, mark)


def clock_seconds(cell: str) -> float:
    """Seconds since midnight. The date is not needed, so its format is no matter."""
    match = CLOCK.search(tidy(cell)[:_LONGEST_CELL])
    if match is None:
        raise ValueError(f"{cell[:40]!r} is not a time of day")
    whole = sum(seconds * int(match[part] or 0) for part, seconds in _SECONDS_IN.items())
    return whole + float(f"0.{match['fraction'] or 0}")


def clock_column(cells: np.ndarray) -> np.ndarray:
    """`clock_seconds` of an array of bytes. Cells with digits in the same places go together."""
    characters = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), -1)
    characters = characters[:, : np.char.str_len(cells).max()]
    digits = characters - np.uint8(ord("0"))
    forms = np.where(digits < 10, np.uint8(ord("0")), characters)
    seconds, pending = np.zeros(len(cells)), np.ones(len(cells), bool)
    for _ in range(20):
        first = int(pending.argmax())
        match = CLOCK.search(cells[first].decode("latin-1"))
        if match is None:
            break
        weights = np.zeros(characters.shape[1])
        for part, unit in (_SECONDS_IN | {"fraction": 0.0}).items():
            start, end = match.span(part)
            places = 10.0 ** np.arange(end - start)[::-1]
            weights[start:end] = places * (unit or 10.0 ** (start - end))
        alike = (forms == forms[first]).all(axis=1)
        seconds[alike] = digits[alike] @ weights
        pending &= ~alike
        if not pending.any():
            return seconds
    raise ValueError("the times of day have no common form")
