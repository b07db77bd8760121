"""The `[duct]` table: the pipe round the grout, as mass and stiffness."""

import math
from typing import Annotated, Literal, NamedTuple

from tendonfem.case.field_types import Word
from tendonfem.case.plausible import between
from tendonfem.case.table import Table
from tendonfem.case.units import Length

# Assumed: cement of 3150 kg/m³ with 0.4 of its mass of water. The usual default includes a duct.
GROUT_DENSITY_WITHOUT_DUCT = 1950.0


class DuctMaterial(NamedTuple):
    modulus: float
    poisson: float
    density: float


# docs/explanation/duct.md gives the sources.
MATERIALS = {"hdpe": DuctMaterial(900e6, 0.4, 958.0), "steel": DuctMaterial(210e9, 0.3, 7850.0)}


class DuctRing(NamedTuple):
    """What the duct adds to the grouted section. All are zero without a duct."""

    thickness: float = 0.0
    mass: float = 0.0
    """For each metre."""
    polar_mass: float = 0.0
    axial_stiffness: float = 0.0
    bending_stiffness: float = 0.0
    torsional_stiffness: float = 0.0


class Duct(Table):
    thickness: Annotated[Length, between(0.1, 50, "mm", "m")]
    material: Annotated[Literal["hdpe", "steel"], Word]

    @property
    def properties(self) -> DuctMaterial:
        return MATERIALS[self.material]

    def ring(self, bore: float) -> DuctRing:
        modulus, poisson, density = self.properties
        outside = bore + 2 * self.thickness
        area, polar = math.pi * (outside**2 - bore**2) / 4, math.pi * (outside**4 - bore**4) / 32
        return DuctRing(
            self.thickness, density * area, density * polar, modulus * area, modulus * polar / 2,
            modulus / (2 + 2 * poisson) * polar,
        )  # fmt: skip
