"""A user's own measurements on a tendon whose strands were cut one by one."""

from dataclasses import dataclass
from pathlib import Path

from tendonfem.files.tables.columns import Column
from tendonfem.files.tables.sheet import Sheet, read_sheet
from tendonfem.runtime.errors import InputError

_ORDERS = range(1, 11)
_STAGE_COLUMNS = (
    Column("damage", "ratio", aliases=("D",)),
    Column("broken", "count", aliases=("broken strands", "breaks", "cut strands")),
)
_MEASURED_COLUMNS = (
    Column("force", "quantity", "N", ("tension", "tensile force")),
    Column("deflection", "quantity", "m", ("displacement",)),
    *(Column(f"f{n}", "quantity", "Hz", (f"frequency {n}",), unit_optional=True) for n in _ORDERS),
)
_NOTE = Column("note", "text", aliases=("notes", "comment", "remarks"))
_PROBLEMS_SHOWN = 10


@dataclass(frozen=True)
class Measurements:
    """One entry a stage, in SI and in the file's order. None marks what was not measured.

    At least one of `damage` and `broken` is given. `frequencies` holds the orders with a value.
    """

    damage: tuple[float, ...] | None
    broken: tuple[int, ...] | None
    force: tuple[float | None, ...]
    deflection: tuple[float | None, ...]
    frequencies: dict[int, tuple[float | None, ...]]


def read_measured(path: str | Path) -> Measurements:
    """Read a text file or a workbook with a stage a row. Any bad cell raises InputError."""
    sheet = read_sheet(path, (*_STAGE_COLUMNS, *_MEASURED_COLUMNS, _NOTE))
    if not any(column.name in sheet.found for column in _STAGE_COLUMNS):
        raise InputError(f"{path}: no column 'damage' or 'broken'; add one to name each stage")
    if problems := sheet.problems + _out_of_range(sheet):
        hidden = len(problems) - _PROBLEMS_SHOWN
        more = [f"and {hidden} more"] if hidden > 0 else []
        raise InputError("\n".join(problems[:_PROBLEMS_SHOWN] + more))

    values = {name: tuple(row[name] for row in sheet.rows) for name in sheet.rows[0].values}
    filled = {name for name, column in values.items() if any(v is not None for v in column)}
    if not any(column.name in filled for column in _MEASURED_COLUMNS):
        raise InputError(f"{path}: nothing is measured; fill in force, deflection or f1 to f10")
    return Measurements(
        damage=values["damage"] if "damage" in filled else None,
        broken=values["broken"] if "broken" in filled else None,
        force=values["force"],
        deflection=values["deflection"],
        frequencies={n: values[f"f{n}"] for n in _ORDERS if f"f{n}" in filled},
    )


def _out_of_range(sheet: Sheet) -> list[str]:
    problems = []
    for row in sheet.rows:
        for name in sheet.found:
            value = row[name]
            if value is None:
                fault = "is empty; fill it in" if name in ("damage", "broken") else ""
            elif name == "damage":
                fault = "" if 0 <= value <= 1 else "must lie between 0 and 100 %"
            elif name == "force":
                fault = "" if value >= 0 else "must not be negative"
            else:
                is_frequency = name[1:].isdigit()
                fault = "must be above 0, or left empty" if is_frequency and value <= 0 else ""
            if fault:
                problems.append(f"{sheet.place(row, name)}: {fault}")
    return problems
