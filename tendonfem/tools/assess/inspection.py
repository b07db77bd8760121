"""An inspection sheet: a row for each void."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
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
from tendonfem.tools.assess.dates import DateReader
from tendonfem.tools.assess.inspection_columns import COLUMNS as COLUMNS
from tendonfem.tools.assess.inspection_columns import KEY_OF, LONGEST_TENDON
from tendonfem.tools.assess.inspection_notes import assumption_notes

MOST_TENDONS = 5_000
_LEAST_STRESSING_OF_A_FORCE = 0.2  # below it, the force is likely one strand's
_MOST_YEARS_CORRODING = 150
_INTACT_FORCES = ("stressing", "effective force", "jacking force")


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
    measured_force: float | None = None
    inspected: date | None = None
    unread_rows: tuple[int, ...] = ()
    """The rows of the same tendon that were refused."""

    @property
    def identity(self) -> tuple[str, str]:
        """Equal for the rows of one tendon."""
        return _identity(self.span, self.name)

    @property
    def force_stands_for_intact(self) -> bool:
        """Whether the measured force is the row's only force."""
        return self.measured_force is not None and self.given.isdisjoint(_INTACT_FORCES)


@dataclass(frozen=True)
class Inspection:
    tendons: tuple[Inspected, ...]
    refused: tuple[tuple[int, str, str], ...]
    """Each bad row's number, name and message."""
    notes: tuple[str, ...]
    title: str = ""
    """The bridge's name, from a row above the header."""


def read_inspection(
    path: str | Path, encoding: str | None = None, worksheet: str | None = None
) -> Inspection:
    sheet = read_sheet(path, COLUMNS, encoding=encoding, worksheet=worksheet)
    if (count := len(sheet.rows) + len(sheet.bad_rows)) > MOST_TENDONS:
        raise InputError(f"{path}: {count:,} tendons are past the limit of {MOST_TENDONS:,}")
    bad = [(row, "\n".join(row.problems)) for row in sheet.bad_rows]
    dates = DateReader(row["inspected"] for row in sheet.rows if row["inspected"])
    tendons: list[Inspected] = []
    first_rows: dict[tuple[str, str], Inspected] = {}
    for row in sheet.rows:
        try:
            tendon = _inspected(sheet, row, dates)
            _check_agreement(sheet, row, tendon, first_rows.setdefault(tendon.identity, tendon))
            tendons.append(tendon)
        except InputError as error:
            bad.append((row, str(error)))
    unread: dict[tuple[str, str], list[int]] = {}
    for row, _ in bad:
        unread.setdefault(_identity(row["span"] or "", row["tendon"] or ""), []).append(row.number)
    tendons = [replace(t, unread_rows=tuple(sorted(unread.get(t.identity, ())))) for t in tendons]
    refused = sorted((row.number, row["tendon"] or "", problem) for row, problem in bad)
    notes = (*assumption_notes(sheet), *_force_notes(sheet, tendons))
    warn_of(notes)
    return Inspection(tuple(tendons), tuple(refused), sheet.notes + notes, sheet.title)


def _identity(span: str, name: str) -> tuple[str, str]:
    return " ".join(span.casefold().split()), " ".join(name.casefold().split())


def _inspected(sheet: Sheet, row: SheetRow, dates: DateReader) -> Inspected:
    if fault := next(_faults(row), None):
        raise InputError(f"{sheet.place(row, fault[0])}: {fault[1]}")
    try:
        day = None if is_blank(row["inspected"] or "") else dates.read(row["inspected"])
    except ValueError as error:
        raise InputError(f"{sheet.place(row, 'inspected')}: {error}") from None
    case, measured = _case(sheet, row), row["measured force"]
    strength = case.strand_count * case.steel.area * case.steel.ultimate_stress
    if (measured or 0) > strength:
        raise InputError(
            f"{sheet.place(row, 'measured force')}: {measured / 1e3:.0f} kN is more than the "
            f"strands' strength of {strength / 1e3:.0f} kN; check its unit, and the strands' size"
        )
    return Inspected(
        row.number,
        row["tendon"],
        row["note"] or "",
        case,
        span=row["span"] or "",
        whole_length=row["whole length"],
        corrosion_rate=row["corrosion rate"],
        years_corroding=row["years corroding"],
        given=frozenset(name for name, value in row.values.items() if _is_given(name, value)),
        measured_force=measured,
        inspected=day,
    )


def _check_agreement(sheet: Sheet, row: SheetRow, tendon: Inspected, first: Inspected) -> None:
    """Rows of one tendon may differ only in what was found."""

    def built(each: Inspected) -> dict[str, float | None]:
        case = each.case
        return {
            "length": case.tendon.length,
            "whole length": each.whole_length,
            "strands": case.strand_count,
            "duct diameter": case.tendon.duct_diameter,
            "strand area": case.steel.area,
            "ultimate stress": case.steel.ultimate_stress,
            _force_column(row) or "stressing": case.tendon.stressing,
        }

    theirs = built(first)
    for name, ours in built(tendon).items():
        if ours and (other := theirs[name]) and not math.isclose(ours, other, rel_tol=0.005):
            raise InputError(
                f"{sheet.place(row, name)}: differs from row {first.row}, which is the same "
                f"tendon, {first.name!r}; make the two agree. If this row is another tendon, or "
                "another of its free lengths, give it a name of its own"
            )


def _force_notes(sheet: Sheet, tendons: list[Inspected]) -> Iterator[str]:
    if alone := [str(tendon.row) for tendon in tendons if tendon.force_stands_for_intact]:
        yield (
            f"{sheet.path}: the measured force is taken as the intact tendon's force in "
            f"{len(alone)} of the rows ({', '.join(alone[:20])}). A tendon that has lost force "
            "then looks safer than it is; give 'effective force' or 'stressing' beside it"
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
    """The column that gives the intact force."""
    names = (*_INTACT_FORCES, "measured force")
    return next((name for name in names if row[name] is not None), None)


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
    if _force_column(row) is None:
        yield "stressing", "is empty; fill it in"
    if (row["measured force"] or 0) < 0:
        yield "measured force", "cannot be negative; give the force of all strands together"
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
    if (degree or pit) and row["corroded strands"] < row["broken strands"]:
        total = min(row["corroded strands"] + row["broken strands"], count)
        fix = f"count the broken strands among the corroded ones, which makes {total}"
        yield "corroded strands", f"is less than the {row['broken strands']} broken ones; {fix}"

    rate, years, whole = row["corrosion rate"], row["years corroding"], row["whole length"]
    if rate is not None and rate < 0:
        yield "corrosion rate", "cannot be negative; give the growth of pit depth in a year"
    if years is not None and years <= 0:
        yield "years corroding", "must be above 0; leave it empty if it is not known"
    if rate is not None and years is not None:
        yield "years corroding", "stands in place of the corrosion rate; give only one of them"
    if years is not None and years > _MOST_YEARS_CORRODING:
        fix = "give the number of years for which it has corroded, not the year in which it began"
        yield "years corroding", f"{years:g} is past the limit of {_MOST_YEARS_CORRODING}; {fix}"
    if years is not None and not (degree or pit or row["broken strands"] or wires):
        yield "years corroding", "gives no rate without corrosion; give a corrosion rate instead"
    if whole is not None and whole < row["length"] * (1 - 1e-9):
        fix = "measure it from anchorage to anchorage"
        yield "whole length", f"{whole:g} m is below the free length of {row['length']:g} m; {fix}"
    if whole is not None and whole > LONGEST_TENDON:
        limit = f"the limit of {LONGEST_TENDON:g} m"
        yield "whole length", f"{whole:g} m is past {limit}; check its unit"
