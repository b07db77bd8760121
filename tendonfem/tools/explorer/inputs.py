"""What a tab has changed in the starting case, and the case that results.

Each request carries all of a tab's changes, so the server keeps no state for it.
"""

import re
from typing import Annotated, Any, Literal

import numpy as np
import tomli_w
from pydantic import BaseModel, ConfigDict, Field

from tendonfem.case.as_built import MOST_DEVIATORS
from tendonfem.case.tendon import Case
from tendonfem.case.tendon_tables import MOST_STRANDS
from tendonfem.materials.corrosion import WIRES, section_loss
from tendonfem.runtime.errors import InputError

EXAMPLE = {
    "title": "Example tendon",
    "tendon": {"length": "20 m", "strands": 19, "duct_diameter": "95 mm", "stressing": "70 %"},
    "steel": {"grade": "Y1860S7-15.7"},
    # No transfer length is added to the void, as on the cautious basis of `assess`.
    "void": {"start": "5 m", "length": "0.4 m", "transfer_length": "0 m"},
    "analysis": {"modes": 5},
}

Key = Literal[
    "title",
    "tendon.length",
    "tendon.strands",
    "tendon.duct_diameter",
    "tendon.stressing",
    "steel.grade",
    "void.start",
    "void.length",
    "bond",
    "bond.stress",
]
Text = Annotated[str, Field(max_length=200)]
Strand = Annotated[int, Field(ge=1, le=MOST_STRANDS)]
Deviator = dict[Literal["at", "angle", "friction"], Text]

_ASSUMED_BOND_STRESS = "3 MPa"
_SET_BY_GRADE = {
    "nominal_diameter",
    "area",
    "modulus",
    "yield_stress",
    "ultimate_stress",
    "ultimate_strain",
}


class Inputs(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    fields: dict[Key, Text] = {}
    """Text as in a case file. An empty one removes its key; an empty grade keeps the steel."""
    deviators: Annotated[list[Deviator], Field(max_length=MOST_DEVIATORS + 1)] | None = None
    """None keeps those of the starting case."""
    breaks: Annotated[list[Strand], Field(max_length=MOST_STRANDS)] = []
    losses: dict[Strand, Annotated[float, Field(gt=0, le=1)]] = {}
    """The share of each corroded strand's section that is gone."""
    broken_wires: Annotated[list[Strand], Field(max_length=WIRES * MOST_STRANDS)] = []
    model: Literal["beam", "mixed"] = "beam"


def first_inputs(start: Case) -> Inputs:
    """The inputs that give `start` itself, on the beam model."""
    damage = start.damage
    if damage.pit_depth:
        ratios = start.condition.pit_ratios.tolist()
        shares = [round(section_loss(ratios[number - 1]), 6) for number in damage.corroded]
    else:
        shares = np.resize(damage.degree, len(damage.corroded)).tolist()
    return Inputs(
        breaks=list(damage.breaks),
        losses={n: share for n, share in zip(damage.corroded, shares, strict=True) if share > 0},
        broken_wires=list(damage.broken_wires),
    )


def edited_case(start: Case, inputs: Inputs) -> Case:
    """Raises InputError with the messages that a case file would get."""
    return Case.parse(_edited_tables(start, inputs))


def case_text(start: Case, inputs: Inputs) -> str:
    """The edited case as a TOML file, with values as they were typed."""
    tables = _edited_tables(start, inputs)
    Case.parse(tables)
    return tomli_w.dumps(tables)


def plain_grade(case: Case) -> str | None:
    """The steel's grade, unless the case changes any of its values."""
    return None if _SET_BY_GRADE & case.steel.model_fields_set else case.steel.grade


def form_values(case: Case) -> dict[str, Any]:
    """What the form shows for each key: numbers in SI units."""
    values = {
        "title": case.title,
        "tendon.length": case.tendon.length,
        "tendon.strands": case.strand_count,
        "tendon.duct_diameter": case.tendon.duct_diameter,
        "tendon.stressing": case.tendon.stressing,
        "steel.grade": plain_grade(case),
        "void.start": case.void and case.void.start,
        "void.length": case.void and case.void.length,
        "bond": "frictional" if case.bond else "perfect",
        "bond.stress": case.bond and case.bond.stress,
    }
    return {"fields": values, "deviators": [dict(row) for row in case.deviator or ()]}


def problems_of(refusal: str) -> list[dict[str, str]]:
    """Each line of a refusal with its key, such as `tendon.length` or `deviator.0.at`."""
    problems = []
    for line in refusal.splitlines():
        named = re.fullmatch(r"case: ([\w.]+)(?: \[item (\d+)\]([\w.]*))?: (.*)", line)
        if named is None:
            problems.append({"key": "", "message": line.removeprefix("case: ")})
            continue
        table, item, rest, message = named.groups()
        key = f"{table}.{int(item) - 1}{rest}" if item else table
        problems.append({"key": key, "message": message.replace(" in quotes", "")})
    return problems


def _edited_tables(start: Case, inputs: Inputs) -> dict[str, Any]:
    tables = start.model_dump(mode="json", exclude_unset=True, exclude_none=True, exclude={"sweep"})
    _edit_fields(tables, inputs.fields)
    if inputs.deviators is not None:
        tables["deviator"] = [_filled(row) for row in inputs.deviators]
    damage = tables.setdefault("damage", {})
    if inputs.losses != first_inputs(start).losses:
        corroded = sorted(inputs.losses)
        degrees = [inputs.losses[number] for number in corroded]
        damage = {"corroded": corroded, "degree": degrees, "law": "pit" if corroded else ""}
    listed = {"breaks": inputs.breaks, "broken_wires": inputs.broken_wires}
    tables["damage"] = _filled(damage | listed)
    tables.setdefault("analysis", {})["model"] = inputs.model
    return _filled(tables)


def _filled(table: dict[Any, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if value not in ("", [], {})}


def _choose_bond(tables: dict[str, Any], choice: str) -> None:
    if choice == "perfect":
        tables.pop("bond", None)
    elif choice == "frictional":
        tables["bond"] = {"stress": _ASSUMED_BOND_STRESS} | tables.get("bond", {})
        tables.get("void", {}).pop("transfer_length", None)  # it is now a result
    elif choice:
        raise InputError(f'case: bond: choose "perfect" or "frictional", not {choice!r}')


def _edit_fields(tables: dict[str, Any], fields: dict[Key, str]) -> None:
    if "tendon.strands" in fields:
        tables["tendon"].pop("positions", None)
    if fields.get("steel.grade"):
        steel = tables.get("steel", {})
        tables["steel"] = {key: steel[key] for key in steel if key not in _SET_BY_GRADE}
    for path, text in fields.items():
        if path == "bond" or (path == "steel.grade" and not text):
            continue
        name, _, key = path.rpartition(".")
        table = tables.setdefault(name, {}) if name else tables
        table[key] = text.strip()
        if not table[key]:
            del table[key]
    _choose_bond(tables, fields.get("bond", ""))
    if not {"start", "length"} & set(tables.get("void", ())):
        tables.pop("void", None)
