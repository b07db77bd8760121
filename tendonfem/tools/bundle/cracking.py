"""Equilibrium of a cracked prestressed section that loses units under constant loads.

Sections stay plane and both materials stay elastic. The concrete carries nothing below the crack
tip and its tensile strength at the tip. For a given crack depth, moments about the steel fix the
stress gradient, bond fixes the force in a unit, and the axial balance says how many units are
left. The whole path therefore follows without iteration.

Let z be the height above the steel, c that of the crack tip, and ft the tensile strength. A, S and
I are the area and the first and second moments, about the steel, of the concrete above the tip.
With the stress gradient g, the concrete's stress is σ(z) = ft + g·(c − z). Then

    moments about the steel   g = (ft·S − M) / (I − c·S),  where M = ∫ σ·z dA stays constant
    bond                      P = P0 + m·Au·(σ(0) − σ0)
    axial balance             n·P + σ(0)·A − g·S = N

for n surviving units of area Au and force P, the modular ratio m and the external force N.
P0 and σ0 are the unit's force and the concrete's stress at the steel before any break.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tendonfem.tools.bundle.case import Beam, BondedConcrete, Bundle

_DEPTH_STEPS = 4000


@dataclass(frozen=True)
class CrackPath:
    """For rising crack depths, the broken units and the load level that are in equilibrium."""

    depths: NDArray[np.float64]
    breaks: NDArray[np.float64]
    levels: NDArray[np.float64]

    def at(self, broken: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The shallowest crack in equilibrium with `broken` units, and its load level.

        Both are infinite if no crack is in equilibrium.
        """
        depths, levels = np.full((2, len(broken)), np.inf)
        # Where the path turns back, as in a bottom flange, the crack jumps to a stable depth.
        above = np.searchsorted(np.maximum.accumulate(self.breaks), broken)
        holds = above < len(self.breaks)
        above = above[holds]
        below = np.maximum(above - 1, 0)
        step = self.breaks[above] - self.breaks[below]
        share = (broken[holds] - self.breaks[below]) / np.where(step > 0, step, 1)
        for found, along in ((depths, self.depths), (levels, self.levels)):
            found[holds] = along[below] + share * (along[above] - along[below])
        return depths, levels


def crack_path(bundle: Bundle, concrete: BondedConcrete, beam: Beam) -> CrackPath:
    """Follow the crack to the top of the outline, or for as long as a section remains."""
    steel = beam.steel_height
    tip, lost = _cracked_part(beam)
    # Moments of area of the concrete above the tip, about the level of the steel.
    arm = beam.centroid_height - steel
    area = concrete.area - lost[0]
    first_moment = concrete.area * arm - lost[1]
    second_moment = beam.second_moment + concrete.area * arm**2 - lost[2]

    start_force = bundle.load_level * concrete.unit_strength
    stress_at_centroid = (beam.axial_force - bundle.count * start_force) / concrete.area
    start_gradient = (concrete.initial_stress - stress_at_centroid) / beam.centroid_height
    start_stress_at_steel = concrete.initial_stress - start_gradient * steel
    moment = stress_at_centroid * concrete.area * arm - start_gradient * beam.second_moment

    tip_above_steel, strength = tip - steel, concrete.tensile_strength
    with np.errstate(divide="ignore", invalid="ignore"):
        gradient = (strength * first_moment - moment) / (
            second_moment - tip_above_steel * first_moment
        )
        stress_at_steel = strength + gradient * tip_above_steel
        transformed_unit_area = concrete.modular_ratio * concrete.unit_area
        unit_force = start_force + transformed_unit_area * (stress_at_steel - start_stress_at_steel)
        concrete_force = stress_at_steel * area - gradient * first_moment
        survivors = (beam.axial_force - concrete_force) / unit_force
    is_section = (
        (area > 0)
        & (area * second_moment > first_moment**2)
        & (first_moment > tip_above_steel * area)
    )
    reached = np.logical_and.accumulate(is_section & (gradient > 0) & (unit_force > 0))
    return CrackPath(
        tip[reached],
        bundle.count - survivors[reached],
        unit_force[reached] / concrete.unit_strength,
    )


def _cracked_part(beam: Beam) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Crack depths and, for each, A, S and I of the concrete below the tip."""
    if beam.outline is None:
        return np.zeros(1), np.zeros((3, 1))
    heights, widths = np.array(beam.outline).T
    tips = np.union1d(np.linspace(0, heights[-1], _DEPTH_STEPS + 1), heights)
    half = np.diff(tips) / 2
    # Two Gauss points a slice are exact for a linear width times a squared arm.
    points = tips[:-1] + half + np.outer([-1, 1], half) / np.sqrt(3)
    areas = half * np.interp(points, heights, widths)
    slices = [(areas * (points - beam.steel_height) ** power).sum(axis=0) for power in range(3)]
    return tips, np.pad(np.cumsum(slices, axis=1), ((0, 0), (1, 0)))
