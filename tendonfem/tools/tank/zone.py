"""The zone of gunite that takes the force of a broken wire.

Equation numbers are those of the authors' version of O'Flaherty and others (2017).
"""

import math
from dataclasses import dataclass

from tendonfem.tools.tank.case import Tank

WORKING_SHARE = 0.45  # of the gunite's cube strength (Eq. 14)


@dataclass(frozen=True)
class Zone:
    area: float
    neighbour_area: float
    neighbours: float
    diameter: float
    cover: float
    overlap_area: float
    equivalent_overlap_area: float
    added_stress: float
    double_rupture_stress: float


def rupture_zone(tank: Tank, prestress: float, formula: str) -> Zone:
    """The circle around one rupture (Eqs. 15-25), and its overlap with a second (Eqs. 30-32).

    A wire of diameter φ, area At and force F needs the area Az = F / (0.45·fcu) of gunite. The
    circle of diameter Dz = φ·(n + 1) provides it, counting its n neighbouring wires by the
    modular ratio m, so that n² + (m + 1)·n = Az / At. A second rupture, φ away, adds its force
    to the lens in which the two circles overlap.
    """
    wire = tank.wire_diameter
    wire_area = math.pi * wire**2 / 4
    modular_ratio = tank.wire_modulus / tank.gunite_modulus
    working_stress = WORKING_SHARE * tank.gunite_strength
    wire_areas_needed = prestress / working_stress

    # A neighbour supplies m wire areas and displaces one. Eq. 18 adds that one instead.
    wire_areas_per_neighbour = modular_ratio + 1 if formula == "printed" else modular_ratio - 1
    half_linear_term = (wire_areas_per_neighbour + 2) / 2
    neighbours = wire_areas_needed / (
        half_linear_term + math.sqrt(half_linear_term**2 + wire_areas_needed)
    )
    diameter = wire * (neighbours + 1)

    chord = math.sqrt(diameter**2 - wire**2)
    overlap = (diameter**2 * math.acos(wire / diameter) - wire * chord) / 2
    transformed_overlap = overlap + max(neighbours - 1, 0.0) * (modular_ratio - 1) * wire_area
    added_stress = prestress * wire_area / transformed_overlap
    return Zone(
        area=wire_areas_needed * wire_area,
        neighbour_area=wire_areas_per_neighbour * wire_area,
        neighbours=neighbours,
        diameter=diameter,
        cover=(diameter - wire) / 2,
        overlap_area=overlap,
        equivalent_overlap_area=transformed_overlap,
        added_stress=added_stress,
        double_rupture_stress=working_stress + added_stress,
    )


def fits_apply(tank: Tank) -> bool:
    """Whether the wire and gunite are those for which the paper fitted Eqs. 28 and 29."""
    ratio = tank.wire_modulus / tank.gunite_modulus
    given = (tank.wire_diameter, tank.wire_strength, tank.gunite_strength, ratio)
    fitted = (5e-3, 1800e6, 35e6, 14.5)
    return all(math.isclose(a, b, rel_tol=0.005) for a, b in zip(given, fitted, strict=True))


def fitted_diameter_loss(prestress: float) -> float:
    """Eq. 28, for comparison only: it overstates the tolerable loss at working stresses."""
    megapascals = prestress / 1e6
    return 1e-3 * (9e-7 * megapascals**2 - 0.0035 * megapascals + 3.94)


def fitted_neighbours(prestress: float) -> float:
    """Eq. 29, for comparison only: it follows the printed formula."""
    megapascals = prestress / 1e6
    return 0.0035 * megapascals - 4e-7 * megapascals**2
