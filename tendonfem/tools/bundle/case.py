"""The case of the `bundle` command."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, StrictInt, model_validator

from tendonfem.case.plausible import between
from tendonfem.case.table import FieldError, Table
from tendonfem.case.units import (
    Area,
    Force,
    Length,
    LengthOrZero,
    Ratio,
    SignedStress,
    reads,
    writes,
)

MAX_UNITS = 100_000
_OUTLINE_SLACK = 1.02  # section properties are usually rounded

Damage = Annotated[Ratio, Field(ge=0, le=1)]
Years = Annotated[float, reads("year", "20 years"), writes("year"), Field(gt=0, le=1000)]
SecondMoment = Annotated[float, reads("m^4", "0.99 m^4"), writes("m^4")]
SignedForce = Annotated[float, reads("N", "-500 kN"), writes("N")]
SectionSize = between(0, 100, "m", "m")


class BondedConcrete(Table):
    """Concrete bonded to the units. Tension is positive; a beam's stress is at its soffit."""

    area: Annotated[Area, between(1e-4, 1000, "m^2", "m^2")]
    modular_ratio: Annotated[Ratio, Field(ge=1, le=100)]
    initial_stress: Annotated[SignedStress, between(-200, 30, "MPa", "Pa")]
    tensile_strength: Annotated[SignedStress, between(0, 30, "MPa", "Pa")]
    unit_area: Annotated[Area, between(0.1, 1e5, "mm^2", "m^2")]
    unit_strength: Force

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.initial_stress >= self.tensile_strength:
            raise FieldError(
                "initial_stress",
                "must be below tensile_strength, or the concrete is cracked from the start; "
                'compression is negative, as in "-6 MPa"',
            )
        strength = self.unit_strength / self.unit_area / 1e6
        if not 10 <= strength <= 10_000:
            raise FieldError(
                "unit_strength",
                f"over unit_area is {strength:.3g} MPa, which is no steel; give both for one unit",
            )
        return self


class Beam(Table):
    """The concrete section in bending. Heights are measured from the soffit."""

    second_moment: Annotated[SecondMoment, between(1e-9, 1e5, "m^4", "m^4")]
    centroid_height: Annotated[Length, SectionSize]
    steel_height: Annotated[Length, SectionSize]
    axial_force: Annotated[SignedForce, between(-1e7, 1e7, "kN", "N")] = 0.0
    outline: (
        tuple[tuple[Annotated[LengthOrZero, SectionSize], Annotated[Length, SectionSize]], ...]
        | None
    ) = Field(default=None, min_length=2, max_length=200)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.steel_height >= self.centroid_height:
            raise FieldError(
                "steel_height", "must be below centroid_height; measure both from the tension face"
            )
        if self.outline:
            heights = [height for height, _ in self.outline]
            if heights[0] != 0 or heights[-1] == 0 or heights != sorted(heights):
                raise FieldError(
                    "outline", 'list [height, width] pairs upwards, starting at height "0 mm"'
                )
        return self


class Bundle(Table):
    """Units in parallel under a constant load, and their corrosion: a line or a measured list."""

    units: Annotated[StrictInt, Field(ge=1, le=MAX_UNITS)] | None = None
    load_level: Annotated[Ratio, Field(ge=0.001, lt=1)]
    alpha: Annotated[Ratio, Field(ge=1, le=100)] = 1.5
    max_damage: Damage | None = None
    first_intact_unit: Annotated[Ratio, Field(gt=1, le=1e9)] | None = None
    damages: tuple[Damage, ...] | None = Field(default=None, min_length=1, max_length=MAX_UNITS)
    age: Years | None = None
    inspection_year: Annotated[Ratio, Field(ge=1800, le=3000)] | None = None
    growth: Literal["quadratic", "linear"] = "quadratic"
    safety_factor: Annotated[Ratio, Field(ge=1, le=10)] = 1.25
    concrete: BondedConcrete | None = None
    beam: Beam | None = None

    @property
    def count(self) -> int:
        """The number of units, which a list of damages implies."""
        return self.units or len(self.damages or ())

    @model_validator(mode="after")
    def _check_corrosion(self) -> Self:
        line = ("max_damage", "first_intact_unit")
        if self.damages is None:
            for key in ("units", *line):
                if getattr(self, key) is None:
                    raise FieldError(key, "is missing; add it, or list measured damages")
        elif any(getattr(self, key) is not None for key in line):
            raise FieldError(
                "damages", "replaces max_damage and first_intact_unit; keep the list or the line"
            )
        elif len(self.damages) != self.count:
            raise FieldError(
                "damages",
                f"has {len(self.damages)} values for {self.count} units; "
                "give one for each, with 0 for an intact unit",
            )
        if any(0 < damage < 1e-6 for damage in self.damages or (self.max_damage or 0,)):
            key = "damages" if self.damages else "max_damage"
            raise FieldError(key, "a loss below 1e-6 is too small to project; write 0")
        if self.inspection_year is not None and self.age is None:
            raise FieldError("age", "is missing; add it, or remove inspection_year")
        return self

    @model_validator(mode="after")
    def _check_beam(self) -> Self:
        if self.beam is None:
            return self
        if self.concrete is None:
            raise FieldError("concrete", "is missing; a beam needs [bundle.concrete] too")
        outlined = sum(
            (top - bottom) * (lower + upper) / 2
            for (bottom, lower), (top, upper) in pairwise(self.beam.outline or ())
        )
        if outlined > _OUTLINE_SLACK * self.concrete.area:
            raise FieldError(
                "beam.outline",
                f"encloses {outlined:.4g} m^2, more than the concrete's area of "
                f"{self.concrete.area:.4g} m^2; check the [height, width] pairs",
            )
        return self


class BundleCase(Table):
    title: str = "Corroded bundle"
    bundle: Bundle


Concrete = BondedConcrete  # its released name
