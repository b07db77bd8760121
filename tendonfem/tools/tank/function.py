"""The `tank` command as a function."""

from pathlib import Path

from tendonfem.case.keys import Settings
from tendonfem.files.case_file import read_case
from tendonfem.runtime.errors import warn_of
from tendonfem.tools.tank.analysis import analyse_tank
from tendonfem.tools.tank.case import TankCase
from tendonfem.tools.tank.result import TankResult


def tank(
    case: str | Path | TankCase, formula: str | None = None, *, set: Settings | None = None
) -> TankResult:
    """Check whether the gunite of a wire-wound tank can take the force of broken wires.

    `case` is a TOML file with a `[tank]` table, the shipped case "tank", or a `TankCase`.
    `formula` overrides the case's: "corrected", or "printed" to reproduce the paper, which
    understates the cover. Raises `InputError` for impossible input, and warns outside the
    tested range.
    `set` changes keys of the case, as in `{"tank.formula": "printed"}`.
    """
    checked = read_case(case, TankCase, set)
    if formula is not None:
        checked = checked.replace(tank={"formula": formula})
    result = analyse_tank(checked)
    warn_of(result.warnings)
    return result
