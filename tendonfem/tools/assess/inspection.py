"""An inspection sheet: a tendon a row."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tendonfem.case.layout import fitting_pitch
from tendonfem.case.steel import Steel
from tendonfem.case.tendon import Case
from tendonfem.case.tendon_tables import MOST_STRANDS
from tendonfem.files.tables.cells import is_blank
from tendonfem.files.tables.sheet import Sheet, SheetRow, read_sheet
from tendonfem.materials.corrosion import WIRES
from tendonfem.runtime.errors import InputError, warn_of
from tendonfem.tools.assess.inspection_columns import COLUMNS as COLUMNS
from tendonfem.tools.assess.inspection_columns import KEY_OF, LONGEST_TENDON
from tendonfem.tools.assess.inspection_notes import assumption_notes

MOST_TENDONS = 5_000
_LEAST_STRESSING_OF_A_FORCE = 0.2  # below it, the force is likely one strand's


@dataclass(frozen=True)
class Inspected:
    """The case's corroded and broken strands are the lowest numbers, until a pattern is chosen."""

    row: int
    name: str
    note: str
    case: Case
    span: str = ""
    whole_length: float | None = None
    """From anchorage to anchorage."""
    corrosion_rate: float | None = None
    """Metres of pit depth a year."""
    years_corroding: float | None = None
    given: frozenset[str] = frozenset()
    """The columns that have a value in the row."""


@dataclass(frozen=True)
class Inspection:
    tendons: tuple[Inspected, ...]
    refused: tuple[tuple[int, str, str], ...]
    """Each bad row's number, name and message."""
    notes: tuple[str, ...]


def read_inspection(
    path: str | Path, encoding: str | None = None, worksheet: str | None = None
) -> Inspection:
    sheet = read_sheet(path, COLUMNS, encoding=encoding, worksheet=worksheet)
    if (count := len(sheet.rows) + len(sheet.bad_rows)) > MOST_TENDONS:
        raise InputError(f"{path}: {count:,} tendons are past the limit of {MOST_TENDONS:,}")
    refused = [(row.number, row["tendon"] or "", "\n".join(row.problems)) for row in sheet.bad_rows]
    tendons = []
    for row in sheet.rows:
        try:
            tendons.append(_inspected(sheet, row))
        except InputError as error:
            refused.append((row.number, row["tendon"], str(error)))
    notes = tuple(assumption_notes(sheet))
    warn_of(notes)
    return Inspection(tuple(tendons), tuple(sorted(refused)), sheet.notes + notes)


def _inspected(sheet: Sheet, row: SheetRow) -> Inspected:
    if fault := next(_faults(row), None):
        raise InputError(f"{sheet.place(row, fault[0])}: {fault[1]}")
    return Inspected(
        row.number,
        row["tendon"],
        row["note"] or "",
        _case(sheet, row),
        span=row["span"] or "",
        whole_length=row["whole length"],
        corrosion_rate=row["corrosion rate"],
        years_corroding=row["years corroding"],
        given=frozenset(name for name, value in row.values.items() if _is_given(name, value)),
    )


def _is_given(name: str, value: Any) -> bool:
    """A dash or n/a is text in a name or a note, but no grade."""
    return value is not None and not (name == "grade" and is_blank(value))


def _case(sheet: Sheet, row: SheetRow) -> Case:
    tables: dict[str, dict[str, Any]] = {
        "damage": {
            "corroded": list(range(1, row["corroded strands"] + 1)),
            "breaks": list(range(1, row["broken strands"] + 1)),
        },
    }
    if wires := row["broken wires"]:
        first = row["broken strands"] + 1
        tables["damage"]["broken_wires"] = [first + wire // WIRES for wire in range(wires)]
    for column in COLUMNS:
        value = row[column.name]
        table, _, key = KEY_OF.get(column.name, "").partition(".")
        if key and _is_given(column.name, value) and (value or table != "damage"):
            tables.setdefault(table, {})[key] = f"{value} {column.unit}" if column.unit else value
    try:
        if row["stressing"] is None:
            tables["tendon"]["stressing"] = _stressing_of_force(row, tables.get("steel", {}))
        return _with_cover(Case.parse(tables, ""))
    except InputError as error:
        lines = str(error).splitlines()
        raise InputError("\n".join(_at_cell(sheet, row, line) for line in lines)) from None


def _force_column(row: SheetRow) -> str | None:
    return next((c.name for c in COLUMNS if c.instead_of and row[c.name] is not None), None)


def _stressing_of_force(row: SheetRow, steel_table: dict[str, Any]) -> float:
    try:
        steel = Steel.parse(steel_table, "")
    except InputError as error:
        raise InputError(re.sub("(?m)^: ", ": steel.", str(error))) from None
    force: float = row[_force_column(row) or ""]
    strength = row["strands"] * steel.area * steel.ultimate_stress
    if not _LEAST_STRESSING_OF_A_FORCE <= force / strength <= 1:
        raise InputError(
            f": tendon.stressing: {force / 1e3:.4g} kN is {force / strength:.0%} of the tendon's "
            "strength; give the force of all its strands together, and check their size"
        )
    return float(force / strength)


def _at_cell(sheet: Sheet, row: SheetRow, line: str) -> str:
    """A case's message, pointing to the sheet's column in place of the case's key."""
    _, key, message = line.split(": ", 2)
    column_of = {key: name for name, key in KEY_OF.items()}
    column_of["tendon.stressing"] = _force_column(row) or "stressing"
    message = re.sub(r"\b([a-z]+)_([a-z]+)\b", r"\1 \2", message)
    return f"{sheet.place(row, column_of.get(key.split(' ')[0], key))}: {message}"


def _with_cover(case: Case) -> Case:
    """Set the pitch only where the case's default leaves the strands almost no grout cover."""
    tendon = case.tendon
    pitch = fitting_pitch(case.strand_count, case.steel.diameter, tendon.duct_diameter)
    if "pitch" in tendon.model_fields_set or pitch == tendon.pitch:
        return case
    return case.replace(tendon={"pitch": f"{pitch} m"})


def _faults(row: SheetRow) -> Iterator[tuple[str, str]]:
    """The column and the message of each value that the row's other values rule out."""
    count, degree, pit = row["strands"], row["corrosion degree"], row["pit depth"]
    if not 1 <= count <= MOST_STRANDS:
        yield "strands", f"give 1 to {MOST_STRANDS}, not {count}"
    for name in ("corroded strands", "broken strands"):
        if row[name] > count:
            yield name, f"{row[name]} is more than the tendon's {count} strands"
    if (wires := row["broken wires"] or 0) > (left := WIRES * (count - row["broken strands"])):
        fix = "leave out the wires of strands counted as broken"
        yield "broken wires", f"{wires} is more than the {left} of the unbroken strands; {fix}"
    if not 0 <= (degree or 0) <= 1:
        yield "corrosion degree", f"must lie between 0 and 100%, not {degree * 100:g}%"
    if degree and pit:
        yield "pit depth", "stands in place of the corrosion degree; give only one of them"
    if row["corroded strands"] and degree is None and pit is None:
        yield "corrosion degree", "is empty for corroded strands; give it, or a pit depth"
    if (degree or pit) and not row["corroded strands"]:
        yield "corroded strands", "is 0 though corrosion is given; count those it affects"

    rate, years, whole = row["corrosion rate"], row["years corroding"], row["whole length"]
    if rate is not None and rate < 0:
        yield "corrosion rate", "cannot be negative; give the growth of pit depth in a year"
    if years is not None and years <= 0:
        yield "years corroding", "must be above 0; leave it empty if it is not known"
    if rate is not None and years is not None:
        yield "years corroding", "stands in place of the corrosion rate; give only one of them"
    if years is not None and not (degree or pit):
        yield "years corroding", "gives no rate without corrosion; give a corrosion rate instead"
    if whole is not None and whole < row["length"] * (1 - 1e-9):
        fix = "measure it from anchorage to anchorage"
        yield "whole length", f"{whole:g} m is below the free length of {row['length']:g} m; {fix}"
    if whole is not None and whole > LONGEST_TENDON:
        limit = f"the limit of {LONGEST_TENDON:g} m"
        yield "whole length", f"{whole:g} m is past {limit}; check its unit"
