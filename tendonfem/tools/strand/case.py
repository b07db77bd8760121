"""The input of the `strand` command."""

import math
from typing import Self

from pydantic import model_validator

from tendonfem.case.table import FieldError, Table
from tendonfem.case.units import Area, Length, LengthOrZero, Ratio, Stress
from tendonfem.materials import pitted_strand as scps

_WIRE_RADII = (0.2e-3, 10e-3)
_STEEL_MODULI = (100e9, 300e9)
_LOWEST_STRENGTH = 500e6
_LARGEST_ULTIMATE_STRAIN = 0.2
_AREA_MISMATCH = 0.2


def check_steel_modulus(modulus: float) -> None:
    if not _STEEL_MODULI[0] <= modulus <= _STEEL_MODULI[1]:
        raise FieldError("modulus", f"{modulus / 1e9:g} GPa is not steel; give 100 to 300 GPa")


class SevenWireStrand(Table):
    """An intact strand."""

    wire_radius: Length
    outer_wire_area: Area
    core_wire_area: Area
    ultimate_stress: Stress
    ultimate_strain: Ratio
    modulus: Stress = 195e9

    @model_validator(mode="after")
    def _check_wires(self) -> Self:
        radius_mm = self.wire_radius * 1e3
        if not _WIRE_RADII[0] <= self.wire_radius <= _WIRE_RADII[1]:
            raise FieldError("wire_radius", f"{radius_mm:g} mm is no wire; give 0.2 to 10 mm")
        circle = math.pi * self.wire_radius**2
        if abs(self.outer_wire_area / circle - 1) > _AREA_MISMATCH:
            raise FieldError(
                "outer_wire_area",
                f"{self.outer_wire_area * 1e6:g} mm^2 does not fit a wire_radius of "
                f"{radius_mm:g} mm ({circle * 1e6:.4g} mm^2); give the area of one wire, "
                "and its radius rather than its diameter",
            )
        if not 0.5 <= self.core_wire_area / self.outer_wire_area <= 2:
            raise FieldError("core_wire_area", "must be between half and twice outer_wire_area")
        return self

    @model_validator(mode="after")
    def _check_steel(self) -> Self:
        check_steel_modulus(self.modulus)
        strongest = scps.strongest_steel(self.modulus)
        if not _LOWEST_STRENGTH <= self.ultimate_stress <= strongest:
            raise FieldError(
                "ultimate_stress",
                f"{self.ultimate_stress / 1e6:g} MPa does not fit a law that yields at 1 % strain; "
                f"give {_LOWEST_STRENGTH / 1e6:.0f} to {math.floor(strongest / 1e6)} MPa",
            )
        if not scps.YIELD_STRAIN < self.ultimate_strain <= _LARGEST_ULTIMATE_STRAIN:
            raise FieldError(
                "ultimate_strain",
                f"must be above the yield strain of 0.01 and at most {_LARGEST_ULTIMATE_STRAIN}, "
                f'not {self.ultimate_strain:g}; write 0.05 or "5 %"',
            )
        return self

    @property
    def area(self) -> float:
        return scps.OUTER_WIRES * self.outer_wire_area + self.core_wire_area

    @property
    def intact_force(self) -> float:
        return self.area * self.ultimate_stress

    @property
    def steel(self) -> scps.StrandSteel:
        return scps.StrandSteel(self.modulus, self.ultimate_stress, self.ultimate_strain)

    def wires(self, pit_ratio: float, lost_wires: int = 0) -> scps.WireGroups:
        return scps.WireGroups.pitted(
            pit_ratio, self.outer_wire_area, self.core_wire_area, self.ultimate_strain, lost_wires
        )

    def check_pit_depth(self, pit_depth: float, field: str) -> None:
        diameter = scps.LARGEST_PIT_RATIO * self.wire_radius
        if pit_depth > diameter * (1 + 1e-12):
            raise FieldError(
                field,
                f"a pit of {pit_depth * 1e3:.4g} mm is deeper than the wire is thick; "
                f"the most is {diameter * 1e3:g} mm",
            )


class PittedStrand(SevenWireStrand):
    pit_depth: LengthOrZero

    @model_validator(mode="after")
    def _check_pit(self) -> Self:
        self.check_pit_depth(self.pit_depth, "pit_depth")
        return self

    @property
    def pit_ratio(self) -> float:
        return self.pit_depth / self.wire_radius


class StrandCase(Table):
    title: str = "Pitted strand"
    strand: PittedStrand
