"""Standard seven-wire strands. docs/reference/grades.md gives each source in full."""

from collections.abc import Iterable
from dataclasses import dataclass

MODULUS = 195e9
LEAST_ELONGATION = 0.035
# JCSS Probabilistic Model Code, "Static properties of prestressing steel".
MEAN_OVER_NOMINAL_STRENGTH = 1.04
MEAN_ELONGATION = 0.05
_DIAMETER_TOLERANCE = 0.06e-3  # so that 0.62 in is the 15.7 mm strand


@dataclass(frozen=True)
class Grade:
    """One size of one strength class, in SI. The loads are the least that its standard allows."""

    strength_class: str
    size: str
    diameter: float
    area: float
    breaking_load: float
    yield_load: float
    source: str

    @property
    def name(self) -> str:
        return f"{self.strength_class}-{self.size}"

    def properties(self, mean: bool) -> dict[str, float]:
        """By the keys of `[steel]`. The yield stress scales with the strength, as JCSS advises."""
        factor = MEAN_OVER_NOMINAL_STRENGTH if mean else 1
        return {
            "area": self.area,
            "modulus": MODULUS,
            "yield_stress": round(factor * self.yield_load / self.area, -5),
            "ultimate_stress": round(factor * self.breaking_load / self.area, -5),
            "ultimate_strain": MEAN_ELONGATION if mean else LEAST_ELONGATION,
        }


_ASTM = "ASTM A416, Tables 1 and 2"
_VSL = "prEN 10138-3, in VSL's strand properties"
_FAPRICELA = "Fapricela's strand data"
_JIS = "JIS G 3536"

GRADES = {
    grade.name: grade
    for grade in (
        Grade("A416-270", "0.375", 9.53e-3, 54.8e-6, 102.3e3, 92.1e3, _ASTM),
        Grade("A416-270", "0.438", 11.11e-3, 74.2e-6, 137.9e3, 124.1e3, _ASTM),
        Grade("A416-270", "0.5", 12.7e-3, 98.7e-6, 183.7e3, 165.3e3, _ASTM),
        Grade("A416-270", "0.6", 15.24e-3, 140e-6, 260.7e3, 234.6e3, _ASTM),
        Grade("A416-250", "0.5", 12.7e-3, 92.9e-6, 160.1e3, 144.1e3, _ASTM),
        Grade("A416-250", "0.6", 15.24e-3, 139.4e-6, 240.2e3, 216.2e3, _ASTM),
        Grade("Y1860S7", "12.5", 12.5e-3, 93e-6, 173e3, 152e3, _VSL),
        Grade("Y1860S7", "12.9", 12.9e-3, 100e-6, 186e3, 164e3, _VSL),
        Grade("Y1860S7", "15.2", 15.2e-3, 139e-6, 259e3, 228e3, _FAPRICELA),
        Grade("Y1860S7", "15.3", 15.3e-3, 140e-6, 260e3, 229e3, _VSL),
        Grade("Y1860S7", "15.7", 15.7e-3, 150e-6, 279e3, 246e3, _VSL),
        Grade("Y1770S7", "15.7", 15.7e-3, 150e-6, 266e3, 234e3, _FAPRICELA),
        Grade("SWPR7B", "12.7", 12.7e-3, 98.71e-6, 183e3, 156e3, _JIS),
        Grade("SWPR7B", "15.2", 15.2e-3, 138.7e-6, 261e3, 222e3, _JIS),
    )
}


def of_diameter(diameter: float, grades: Iterable[Grade]) -> Grade | None:
    """The first of `grades` with this nominal diameter, or failing that a rounding of it."""
    nearest = min(grades, key=lambda grade: abs(grade.diameter - diameter))
    return nearest if abs(nearest.diameter - diameter) <= _DIAMETER_TOLERANCE else None
