"""What `tank` returns."""

from dataclasses import dataclass
from typing import ClassVar

from tendonfem.results.record import CaseResult
from tendonfem.results.table import TextTable
from tendonfem.tools.tank.case import TankCase

_UNITS = {
    "wire_force": "kN",
    "tensile_strength": "MPa",
    "design_tensile_strength": "MPa",
    "bond_stress": "MPa",
    "transmission_length": "mm",
    "friction_loss": "kN",
    "zone_area": "mm2",
    "zone_diameter": "mm",
    "required_cover": "mm",
    "overlap_area": "mm2",
    "equivalent_overlap_area": "mm2",
    "added_stress": "MPa",
    "double_rupture_stress": "MPa",
    "breaking_diameter": "mm",
    "tolerable_diameter_loss": "mm",
    "diameter_loss": "mm",
    "breaking_prestress": "MPa",
}


@dataclass(frozen=True)
class TankResult(CaseResult):
    """In SI units. docs/reference/tank.md defines each field."""

    kind: ClassVar = "tank"
    units: ClassVar = _UNITS
    derived: ClassVar = ("cover_is_enough", "double_rupture_can_burst")
    digits: ClassVar = 12
    case: TankCase
    wire_force: float
    tensile_strength: float
    design_tensile_strength: float
    bond_factor: float
    bond_stress: float
    transmission_length: float
    friction_loss: float | None
    zone_area: float
    neighbours: float
    zone_diameter: float
    required_cover: float
    overlap_area: float
    equivalent_overlap_area: float
    added_stress: float
    double_rupture_stress: float
    breaking_diameter: float
    tolerable_diameter_loss: float
    diameter_loss: float
    breaking_prestress: float
    warnings: list[str]

    @property
    def cover_is_enough(self) -> bool | None:
        """For one rupture. None if the case gives no cover."""
        cover = self.case.tank.cover
        return None if cover is None else cover >= self.required_cover

    @property
    def double_rupture_can_burst(self) -> bool:
        return self.double_rupture_stress > self.case.tank.gunite_strength

    def finding(self) -> str:
        tank = self.case.tank
        cover = f"One rupture needs {self.required_cover * 1e3:.2f} mm of cover"
        if tank.cover is not None:
            verdict = "enough" if self.cover_is_enough else "too little"
            cover += f", so {tank.cover * 1e3:g} mm is {verdict}"
        strength = f"its strength of {tank.gunite_strength / 1e6:g} MPa"
        outcome = f"within {strength}"
        if self.double_rupture_can_burst:
            outcome = f"above {strength}, so it can burst"
        stress = f"{self.double_rupture_stress / 1e6:.1f} MPa"
        return f"{cover}; two adjacent ruptures load the gunite to {stress}, {outcome}."

    def table(self) -> TextTable:
        rows = [
            ("Wire force", "wire_force", 2),
            ("Bond stress", "bond_stress", 2),
            ("Transmission length", "transmission_length", 0),
            ("Friction loss over it", "friction_loss", 3),
            ("Neighbouring wires in the zone", "neighbours", 2),
            ("Diameter of the zone", "zone_diameter", 2),
            ("Cover needed for one rupture", "required_cover", 2),
            ("Gunite stress after two ruptures", "double_rupture_stress", 1),
            ("Loss of diameter that breaks the wire", "tolerable_diameter_loss", 2),
        ]
        if self.diameter_loss:
            rows.append(("Loss of diameter now", "diameter_loss", 2))
        shown = [
            (label, f"{value:.{decimals}f}", self.units.get(name, ""))
            for label, name, decimals in rows
            if (value := self.saved_value(name)) is not None
        ]
        caption = f"Wire rupture, by the {self.case.tank.formula} formula"
        return TextTable(("Quantity", "Value", "Unit"), shown, caption)


RESULT = TankResult
