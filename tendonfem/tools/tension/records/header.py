"""What the rows above a record's samples say: column names, units, a title and a rate."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from tendonfem.case.units import unit_factor
from tendonfem.files.tables.cells import split_number, tidy
from tendonfem.files.tables.columns import split_header
from tendonfem.files.tables.grid import Line
from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records.cells import kind_of
from tendonfem.tools.tension.records.channels import (
    MOST_CHANNELS,
    is_unit,
    names_acceleration,
    names_time,
    unit_seconds,
)
from tendonfem.tools.tension.records.rates import StatedRate

_ROWS_SEARCHED = 300
_LONGEST_TITLE = 2000
_COMMENT_SIGNS = "#;%/ "
_RATE = (
    r"(?:(?:samp(?:le|ling)?|scan|data)[ _]?(?:rate|freq(?:uency)?)|s?rate|(?-i:[fF]s)|sr|odr"
    r"|sfreq|fsamp(?:le)?|abtastrate)"
)
_INTERVAL = r"(?:sampl(?:e|ing)[ _]?(?:interval|period)|delta[ _]?[xt]|dt)"
RATE_NAME = re.compile(rf"(?P<rate>{_RATE})(?:_?hz)?|{_INTERVAL}", re.IGNORECASE)
VAGUE_RATE_NAMES = ("rate", "sr")
_STATEMENT = re.compile(
    rf"(?:^|[\t,:] ?)[#;%/ ]*(?P<name>{_RATE}|{_INTERVAL}) ?(?:[\[(](?P<unit>[\w/]+)[\])])?"
    r"[\t :=,;]+(?P<number>\d[\d.,]*?(?:e[+-]?\d+)?),?(?:[\t ]?(?P<after>[a-zµμ/]+))?(?=$|[\t ,;])"
    r"(?![.,]?\d)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    """A name and a unit for each column. Either may be empty. `axis` is LabVIEW's X_Dimension."""

    names: list[str]
    units: list[str]
    title: str
    axis: str = ""


def find_header(
    source: str, above: Sequence[Line], filled: Sequence[int], width: int, delimiter: str
) -> Header:
    """`above` are the rows above the samples, and `filled` the columns that hold numbers.

    The names are in the nearest row that names time, or else in the nearest row of labels.
    """
    rows = [(row, _cells(cells, width, delimiter)) for row, cells in above[-_ROWS_SEARCHED:]][::-1]
    unit_rows = {row: cells for row, cells in rows if _holds_units(cells, filled)}
    labelled = [(row, cells) for row, cells in rows if _holds_labels(cells, filled, width)]
    named = [(row, cells) for row, cells in labelled if row not in unit_rows]
    near = [row for row, _ in rows[: 2 if rows and rows[0][0] in unit_rows else 1]]
    if not any(row in near for row, _ in named):
        _check_width(source, [line for line in rows if line[0] in near], filled, delimiter)
    candidates = [line for line in named if is_header(line[1], filled)]
    candidates += [line for line in named + labelled if line[0] in near]
    if not candidates:
        return Header([""] * width, [""] * width, _title(above))
    header_row, cells = candidates[0]
    names, units = map(list, zip(*map(split_header, cells[:width]), strict=True))
    # Units lie below the names, or above them in a row that says so.
    below = [cells for row, cells in rows[::-1] if row > header_row]
    unit_row = next(
        (cells for cells in below if any(is_unit(cells[i]) for i in filled[-2:])),
        next((cells for _, cells in rows if re.search(r"(?i)(\b|_)units?(\b|_)", cells[0])), None),
    )
    if unit_row is not None and unit_row is not cells:
        for i in filled:
            is_stated = is_unit(unit_row[i]) or unit_row[i][:1] in "[(" or i != filled[0]
            if units[i] and not is_unit(units[i]) and is_unit(unit_row[i]):
                names[i], units[i] = cells[i], ""  # as in LabVIEW's "Response (Trigger)"
            if is_stated and len(unit_row[i]) <= 12:
                units[i] = units[i] or unit_row[i].strip("[]()")
    axis = next((" ".join(cells[1:]) for _, cells in rows if cells[0] == "X_Dimension"), "")
    return Header(names, units, _title([line for line in above if line[0] < header_row]), axis)


def is_header(cells: Sequence[str], filled: Sequence[int]) -> bool:
    """Whether these labels name a time column and something else, or only accelerations."""
    names = [split_header(cells[i])[0] for i in filled if i < len(cells)]
    are_times = [names_time(name) for name in names if name]
    return (any(are_times) and not all(are_times)) or all(map(names_acceleration, names))


def _cells(cells: list[str], width: int, delimiter: str) -> list[str]:
    cells = [tidy(cell) for cell in cells]
    if delimiter == " ":
        cells = re.findall(r"[^\s#%]+(?: [\[(][^\])]{0,40}[\])])?", " ".join(cells))
    while cells and not cells[-1]:
        cells.pop()
    # A label of the row itself, as in ";Headers, time, Ax", has no column below it.
    if len(cells) == width + 1 > 2 and names_time(cells[1]) and not names_time(cells[0]):
        cells = cells[1:]
    return (
        [cell.lstrip(_COMMENT_SIGNS) for cell in cells[:1]]
        + cells[1:]
        + [""] * (width - len(cells))
    )


def _holds_labels(cells: list[str], filled: Sequence[int], width: int) -> bool:
    kinds = [kind_of(cells[i]) for i in filled]
    names_time_first = names_time(cells[filled[0]]) and "clock" not in kinds
    enough = max(len(filled) - 1, min(len(filled), 2))
    # Channels may be numbered, and LabVIEW names a column of comments that no row fills.
    numbered = sum(cells[i].isdecimal() and len(cells[i]) < 3 for i in filled) * names_time_first
    fits = len(cells) <= width + (width > 1)
    return fits and kinds.count("text") + numbered >= enough and "clock" not in kinds


def _holds_units(cells: list[str], filled: Sequence[int]) -> bool:
    stated = [cells[i] for i in filled if cells[i]]
    return bool(stated) and all(is_unit(cell) or cell[0] + cell[-1] in "[]()" for cell in stated)


def _check_width(source: str, rows: list[Line], filled: Sequence[int], delimiter: str) -> None:
    """Refuse a header that does not match the rows, since its names would be misplaced."""
    for row, cells in rows:
        labels = [cell for cell in cells if cell]
        only_text = all(kind_of(label) == "text" for label in labels)
        is_prose = delimiter == " " and len(labels) > len(filled)
        if len(labels) > 1 and only_text and not is_prose and any(map(names_time, labels[:2])):
            raise InputError(
                f"{source}, row {row}: the header has {len(labels)} cells and the rows below "
                f"have {len(filled)}; give each column one header"
                + (", and use semicolons with decimal commas" if delimiter == "," else "")
            )


def _title(rows: Sequence[Line]) -> str:
    words = (cell.strip("# \n") for _, cells in rows for cell in cells if cell)
    return " ".join(words)[:_LONGEST_TITLE]


def stated_rates(rows: Iterable[Line], mark: str | None, delimiter: str) -> list[StatedRate]:
    """The rates of such rows as "Sample rate: 400", "Delta_X 0.0025" and "dt = 2,5 ms".

    A name that is followed by several numbers gives each to the column that it stands in.
    """
    rates = []
    for _, cells in rows:
        cells = [tidy(cell) for cell in cells[:MOST_CHANNELS]]
        texts: dict[int | None, str] = {None: (" " if delimiter == " " else "\t").join(cells)}
        values = {i: cell for i, cell in enumerate(cells) if i and cell}
        is_list = len(values) > 1 and RATE_NAME.match(cells[0]) and delimiter != " "
        if is_list and all(kind_of(cell) == "number" for cell in values.values()):
            texts = {i: f"{cells[0]}\t{cell}" for i, cell in values.items()}
        for column, text in texts.items():
            for match in _STATEMENT.finditer(text[:1000]):
                name, is_vague = match["name"], match["name"].lower() in VAGUE_RATE_NAMES
                with suppress(ValueError, ZeroDivisionError):
                    rates.append(StatedRate(_hertz(match, mark)).under(name, column, is_vague))
    return rates


def _hertz(statement: re.Match[str], mark: str | None) -> float:
    number, unit = split_number(statement["number"], mark)[0], statement["unit"]
    unit = unit or statement["after"] or ""
    if re.fullmatch(_RATE, statement["name"], re.IGNORECASE):
        per_second = unit.lower() in ("", "sps", "s/s", "samples/s")
        return number * (1 if per_second else unit_factor(unit, "Hz"))
    return 1 / (number * (unit_seconds(unit) or statement["name"] == "Delta_X"))  # LabVIEW's, in s
