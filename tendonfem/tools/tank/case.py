"""The case of the `tank` command."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tendonfem.case.plausible import between
from tendonfem.case.table import FieldError, Table
from tendonfem.case.units import Length, LengthOrZero, Ratio, Stress

Modulus = Annotated[Stress, between(1, 1000, "GPa", "Pa")]
SteelStress = Annotated[Stress, between(1, 5000, "MPa", "Pa")]


class Tank(Table):
    """One wire of the outer layer and the gunite around it. Defaults are the paper's example."""

    wire_diameter: Annotated[Length, between(0.5, 50, "mm", "m")]
    prestress: SteelStress
    gunite_strength: Annotated[Stress, between(1, 200, "MPa", "Pa")]
    wire_modulus: Modulus
    gunite_modulus: Modulus
    wire_strength: SteelStress = 1800e6
    corrosion: Annotated[Ratio, Field(ge=0, lt=1)] = 0.0
    cover: Annotated[LengthOrZero, between(0, 1000, "mm", "m")] | None = None
    wall_radius: Annotated[Length, between(0.1, 1000, "m", "m")] | None = None
    friction: Annotated[Ratio, Field(ge=0, le=2)] = 0.57
    gunite_tensile_strength: Annotated[Stress, between(0.1, 20, "MPa", "Pa")] | None = None
    bond_factor: Annotated[Ratio, Field(ge=0.01, le=10)] | None = None
    bond_condition: Annotated[Ratio, Field(ge=0.1, le=1)] = 0.7
    long_term_factor: Annotated[Ratio, Field(ge=0.1, le=1)] = 1.0
    safety_factor: Annotated[Ratio, Field(ge=1, le=10)] = 1.0
    formula: Literal["corrected", "printed"] = "corrected"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.prestress >= self.wire_strength:
            raise FieldError(
                "prestress",
                f"must be below wire_strength, {self.wire_strength / 1e6:g} MPa; correct either",
            )
        if self.gunite_modulus >= self.wire_modulus:
            raise FieldError("gunite_modulus", "must be below wire_modulus; are the two swapped?")
        if (self.gunite_tensile_strength or 0) >= self.gunite_strength:
            raise FieldError(
                "gunite_tensile_strength", "must be below gunite_strength; correct either"
            )
        return self


class TankCase(Table):
    title: str = "Wire rupture in a wire-wound tank"
    tank: Tank
