"""The `[[span.tendon]]` table, and the tendon cases that stand for its voids."""

import re
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from tendonfem.case.as_built import FIXED, Deviator
from tendonfem.case.field_types import Share, listed
from tendonfem.case.table import FieldError, Table
from tendonfem.case.tendon import Case
from tendonfem.case.tendon_tables import Damage, Grout, Steel, Void
from tendonfem.case.units import Coordinate, Length, Whole
from tendonfem.runtime.errors import InputError

MOST_DEVIATORS = 12
_STEEPEST_SLOPE = 1.0
_TOUCHING = 1e-6  # m
_Friction = Annotated[float | str, *Deviator.model_fields["friction"].metadata]


def _as_text(given: Any) -> Any:
    return str(given).strip() if type(given) in (str, int) else given


def _two_lengths(given: Any) -> Any:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise ValueError(f'write a point as its x and its height, ["13 m", "0.4 m"], not {given!r}')
    return given


Name = Annotated[str, BeforeValidator(_as_text), Field(min_length=1, max_length=100)]
ProfilePoint = Annotated[tuple[Coordinate, Coordinate], BeforeValidator(_two_lengths)]


class DamagedVoid(Table):
    """A void and the damage in it. The void's `start` is measured from the left support."""

    void: Void
    damage: Damage = Field(default_factory=Damage)


class SpanTendon(Table):
    """One external tendon, or `count` tendons that are alike in every way."""

    name: Name
    count: Annotated[Whole, Field(ge=1, le=100)] = 1
    profile: tuple[ProfilePoint, ...]
    friction: Annotated[tuple[_Friction, ...], BeforeValidator(listed)] | None = None
    strands: Whole
    duct_diameter: Length
    pitch: Length | None = None
    stressing: Share
    steel: Steel = Field(default_factory=Steel)
    grout: Grout = Field(default_factory=Grout)
    lost: bool = False
    void: Void | None = None
    damage: Damage = Field(default_factory=Damage)
    other_voids: Annotated[tuple[DamagedVoid, ...], Field(max_length=50)] = ()

    @property
    def places(self) -> np.ndarray:
        """x of the anchorages and deviators."""
        return np.array([x for x, _ in self.profile])

    @property
    def heights(self) -> np.ndarray:
        return np.array([height for _, height in self.profile])

    @property
    def free_lengths(self) -> np.ndarray:
        """The length of each straight part."""
        return np.hypot(np.diff(self.places), np.diff(self.heights))

    @property
    def voids(self) -> tuple[DamagedVoid, ...]:
        first = [DamagedVoid(void=self.void, damage=self.damage)] if self.void else []
        return (*first, *self.other_voids)

    @property
    def force(self) -> float:
        """Of one intact tendon under the dead load."""
        return self.strands * self.steel.area * self.stressing * self.steel.ultimate_stress

    def as_case(self, damaged: DamagedVoid | None = None) -> Case:
        """This tendon alone, laid straight as the tendon models take it, with one of its voids."""
        along = np.append(0, np.cumsum(self.free_lengths))
        turns = np.abs(np.diff(np.arctan2(np.diff(self.heights), np.diff(self.places))))
        frictions = self.friction or ()
        frictions *= len(turns) if len(frictions) == 1 else 1
        sizes = {"strands", "duct_diameter", "pitch", "stressing"}
        tables: dict[str, Any] = {
            "tendon": self.model_dump(mode="json", include=sizes, exclude_none=True)
            | {"length": f"{along[-1]} m"},
            "steel": self.steel,
            "grout": self.grout,
            "deviator": [
                {"at": f"{at} m", "angle": f"{turn} rad", "friction": friction}
                for at, turn, friction in zip(along[1:-1], turns, frictions, strict=True)
            ],
            "analysis": {"model": "axial"},
        }
        if damaged:
            start = np.interp(damaged.void.start, self.places, along)
            tables["void"] = damaged.void.model_dump(mode="json") | {"start": f"{start} m"}
            tables["damage"] = damaged.damage
        return Case.parse(tables, "")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_profile()
        deviators = len(self.profile) - 2
        if deviators and self.friction is None:
            raise FieldError("friction", f'is missing; give a coefficient, 0 or "{FIXED}"')
        if self.friction is not None and len(self.friction) not in (1, deviators):
            raise FieldError(
                "friction", f"give one value, or one for each of the {deviators} deviators"
            )
        if self.void is None and self.damage.resolved() != Damage().resolved():
            raise FieldError(
                "void", "is missing; damage lies in a void, so give its start and length"
            )
        self._check_as_case(None, "")
        keys = [""] * bool(self.void)
        keys += [f"other_voids [item {n + 1}]." for n in range(len(self.other_voids))]
        for index, (key, damaged) in enumerate(zip(keys, self.voids, strict=True)):
            self._check_place(damaged.void, f"{key}void", self.voids[:index])
            self._check_as_case(damaged, key)
        return self

    def _check_profile(self) -> None:
        if not 2 <= len(self.profile) <= MOST_DEVIATORS + 2:
            raise FieldError(
                "profile", f"list both anchorages, and at most {MOST_DEVIATORS} deviators between"
            )
        least = 5.01 * self.duct_diameter
        for number, ((before, low), (x, high)) in enumerate(pairwise(self.profile), start=2):
            key = f"profile [item {number}]"
            if x <= before:
                fix = "list the points from left to right"
                raise FieldError(key, f"x = {x:g} m does not come after {before:g} m; {fix}")
            if x - before < least:
                fix = f"keep the points more than five duct diameters ({least:.2f} m) apart"
                raise FieldError(key, f"x = {x:g} m is too near {before:g} m; {fix}")
            if abs(high - low) > _STEEPEST_SLOPE * (x - before):
                fix = "check the units, and give x first and then the height"
                raise FieldError(key, f"makes the tendon steeper than 45 degrees; {fix}")

    def _check_place(self, void: Void, key: str, earlier: tuple[DamagedVoid, ...]) -> None:
        start, end = void.start, void.start + void.length
        first, *deviators, last = self.places
        if start < first or end > last + _TOUCHING:
            raise FieldError(
                f"{key}.start",
                f"the void runs from x = {start:g} to {end:g} m, but the tendon from {first:g} to "
                f"{last:g} m; measure from the left support",
            )
        for x in deviators:
            if start + _TOUCHING < x < end - _TOUCHING:
                fix = "end it there, or start it there"
                raise FieldError(f"{key}.length", f"the void spans the deviator at {x:g} m; {fix}")
        for other in (damaged.void for damaged in earlier):
            if start < other.start + other.length and other.start < end:
                fix = "give them as one void, with all the damage"
                raise FieldError(f"{key}.start", f"overlaps the void at {other.start:g} m; {fix}")

    def _check_as_case(self, damaged: DamagedVoid | None, prefix: str) -> None:
        try:
            self.as_case(damaged)
        except InputError as error:
            _, key, message = str(error).splitlines()[0].split(": ", 2)
            key = re.sub(r"^(tendon\.length|deviator.*)", "profile", key).removeprefix("tendon.")
            raise FieldError(prefix + key, message.removesuffix(", or `positions`")) from None
