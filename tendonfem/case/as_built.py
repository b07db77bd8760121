"""The `[[deviator]]` and `[bond]` tables, and the free lengths that deviators make."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, PlainSerializer, model_validator

from tendonfem.case.field_types import lower_case
from tendonfem.case.plausible import between
from tendonfem.case.table import FieldError, Table
from tendonfem.case.tendon_tables import Analysis, Tendon, Void
from tendonfem.case.units import Coordinate, is_si_number, parse_ratio, reads, writes

FIXED = "fixed"
MOST_DEVIATORS = 50
_RADIANS = {"rad": 1.0} | dict.fromkeys(("deg", "degree", "degrees", "°"), math.pi / 180)
_TOUCHING = 1e-6  # m


def _angle(value: Any) -> float:
    value = f"{value} rad" if is_si_number(value) else value
    match = re.fullmatch(r"(.*\d\.?)\s*([^\d\s]*)", str(value).strip().lower())
    if match is None or match[2] not in _RADIANS:
        fault = f"{value!r} has no unit" if match and not match[2] else f"cannot read {value!r}"
        raise ValueError(f'{fault}; write a number and a unit in quotes, such as "6 deg"')
    angle = parse_ratio(match[1]) * _RADIANS[match[2]]
    if not 0 <= angle <= math.pi / 2:
        raise ValueError(f"{value!r} is outside 0 to 90 deg; check the number and its unit")
    return angle


def _friction(value: Any) -> float | str:
    if lower_case(value) == FIXED:
        return FIXED
    try:
        if 0 <= (friction := parse_ratio(value)) <= 1:
            return friction
    except ValueError:
        pass
    raise ValueError(f'write a coefficient from 0 to 1, or "{FIXED}", not {value!r}')


class Deviator(Table):
    at: Coordinate
    angle: Annotated[float, BeforeValidator(_angle), writes("rad")] | None = None
    friction: Annotated[float | str, BeforeValidator(_friction), PlainSerializer(lambda v: v)]

    @property
    def force_ratio(self) -> float:
        """exp(μθ): the tendon slides once the forces on the two sides differ by this factor."""
        if isinstance(self.friction, str):
            return math.inf
        return math.exp(self.friction * (self.angle or 0))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.angle is None and self.friction not in (0, FIXED):
            raise FieldError("angle", 'is missing; friction needs it, as in angle = "6 deg"')
        return self


class Bond(Table):
    stress: Annotated[float, reads("Pa", "3 MPa"), writes("Pa"), between(0.1, 50, "MPa", "Pa")]

    def per_length(self, diameter: float) -> float:
        """The force that friction passes to each metre of a round bar."""
        return self.stress * math.pi * diameter


def free_lengths(length: float, deviators: Sequence[Deviator]) -> tuple[tuple[float, float], ...]:
    """Start and end of each, from the first anchorage."""
    return tuple(pairwise([0.0, *sorted(deviator.at for deviator in deviators), length]))


def holding(void: Void | None, spans: Sequence[tuple[float, float]]) -> int:
    """The index of the free length that holds the void. One at a deviator lies before it."""
    middle = void.start + void.length / 2 if void else 0.0
    return sum(end + _TOUCHING / 2 < middle for _, end in spans[:-1])


def check_as_built(
    tendon: Tendon,
    void: Void | None,
    analysis: Analysis,
    deviators: Sequence[Deviator],
    bond: Bond | None,
) -> None:
    if len(deviators) > MOST_DEVIATORS:
        raise FieldError("deviator", f"{len(deviators)} are past the limit of {MOST_DEVIATORS}")
    least = 5 * tendon.duct_diameter
    for index, deviator in enumerate(deviators):
        key, at = f"deviator [item {index + 1}].at", deviator.at
        if not least <= at <= tendon.length - least:
            where = "too near an anchorage" if 0 < at < tendon.length else "outside the tendon"
            raise FieldError(
                key, f"{at:g} m is {where}; give {least:g} to {tendon.length - least:g} m"
            )
        if any(abs(other.at - at) < least for other in deviators[:index]):
            raise FieldError(
                key, f"another deviator is at or near {at:g} m; keep them {least:g} m apart"
            )
        if void and void.start + _TOUCHING < at < void.start + void.length - _TOUCHING:
            raise FieldError(
                "void.length",
                f"the void spans the deviator at {at:g} m; end it there, or start it there",
            )
    if bond and void and void.transfer_length is not None:
        raise FieldError(
            "void.transfer_length", "is a result when [bond] is given; remove one of the two"
        )
    if bond and analysis.model != "beam":
        raise FieldError(
            "bond", f'the {analysis.model} model has no frictional bond; use model = "beam"'
        )
    if bond and not analysis.reanchoring:
        raise FieldError(
            "analysis.reanchoring", "cannot be off when [bond] is given; remove one of the two"
        )
    if deviators and analysis.model == "solid":
        raise FieldError(
            "deviator", 'the solid model has no deviators; use "mixed", "beam" or "axial"'
        )
