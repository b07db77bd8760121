"""The concrete and reinforcement of a girder. Heights are measured up from the soffit."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tendonfem.case.table import FieldError, Table
from tendonfem.case.units import Length, Ratio, Stress, Whole
from tendonfem.materials.pitted_strand import YIELD_SHARE
from tendonfem.tools.strand.case import SevenWireStrand, check_steel_modulus

MOST_STRANDS = 200

Count = Annotated[Whole, Field(ge=0)]
Scatter = Annotated[Ratio, Field(ge=0, le=0.3)]
"""A coefficient of variation."""
Size = Annotated[Length, Field(ge=1e-3, le=50)]


class Layer(Table):
    """A rectangle of concrete, or a trapezoid if it has a `top_width`."""

    height: Size
    width: Size
    top_width: Size | None = None
    strength: Stress

    @model_validator(mode="after")
    def _check_strength(self) -> Self:
        if not 5e6 <= self.strength <= 100e6:
            raise FieldError("strength", f"must be 5 to 100 MPa, not {self.strength / 1e6:g} MPa")
        return self

    @property
    def widths(self) -> tuple[float, float]:
        return self.width, self.top_width or self.width


class Concrete(Table):
    peak_strain: Annotated[Ratio, Field(ge=0.001, le=0.005)] = 0.002
    crushing_strain: Annotated[Ratio, Field(ge=0.001, le=0.01)] = 0.0035
    tension: Literal["none", "softening"] = "none"


class Row(Table):
    """Steel at one height. Only the `external` ones, next to a concrete face, can corrode."""

    height: Length
    count: Annotated[Count, Field(ge=1, le=200)]
    external: Count = 0

    @model_validator(mode="after")
    def _check_external(self) -> Self:
        if self.external > self.count:
            raise FieldError("external", f"must be at most the row's count of {self.count}")
        return self


class BarRow(Row):
    diameter: Annotated[Length, Field(ge=1e-3, le=0.1)]

    @property
    def bar_area(self) -> float:
        return math.pi * self.diameter**2 / 4


class Strands(SevenWireStrand):
    prestress: Stress
    rows: Annotated[tuple[Row, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _check_prestress(self) -> Self:
        yield_stress = YIELD_SHARE * self.ultimate_stress
        if self.prestress >= yield_stress:
            raise FieldError(
                "prestress",
                f"must be below the yield stress of {yield_stress / 1e6:.0f} MPa; "
                "give the stress left after losses",
            )
        return self


class Bars(Table):
    yield_stress: Stress
    strength_ratio: Annotated[Ratio, Field(gt=1, le=2)] = 1.25
    ultimate_strain: Annotated[Ratio, Field(ge=0.02, le=0.4)] = 0.135
    modulus: Stress = 200e9
    rows: Annotated[tuple[BarRow, ...], Field(min_length=1, max_length=50)]

    @model_validator(mode="after")
    def _check_steel(self) -> Self:
        check_steel_modulus(self.modulus)
        if not 100e6 <= self.yield_stress <= 1000e6:
            raise FieldError(
                "yield_stress", f"must be 100 to 1000 MPa, not {self.yield_stress / 1e6:g} MPa"
            )
        return self


def check_rows_inside(height: float, strands: Strands | None, bars: Bars | None) -> None:
    """Raise FieldError for steel that a section of this height cannot hold."""
    for table, steel in (("strands", strands), ("bars", bars)):
        for number, row in enumerate(steel.rows if steel else (), start=1):
            if row.height >= height:
                raise FieldError(
                    f"{table}.rows [item {number}].height",
                    f"{row.height * 1e3:g} mm is outside the section, which is "
                    f"{height * 1e3:g} mm high; measure up from the soffit",
                )
    if strands and sum(row.count for row in strands.rows) > MOST_STRANDS:
        raise FieldError("strands.rows", f"hold more than the limit of {MOST_STRANDS} strands")
