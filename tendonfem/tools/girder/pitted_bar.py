"""A reinforcing bar that hardens linearly and has one local pit."""

from dataclasses import dataclass

import numpy as np


def bar_area_share(pit_depth: float | np.ndarray, diameter: float | np.ndarray) -> np.ndarray:
    """The area left beside a pit that is a circle centred on the bar's surface (Val's shape)."""
    depth = np.clip(pit_depth / diameter, 0.0, 1.0)
    # The lens where two circles overlap, for a bar of unit diameter.
    lens = depth**2 * np.arccos(depth) + (np.arcsin(depth) - depth * np.sqrt(1 - depth**2)) / 2
    return 1 - lens / (np.pi / 4)


@dataclass(frozen=True)
class BarSteel:
    modulus: float
    yield_stress: np.ndarray
    strength_ratio: float
    ultimate_strain: np.ndarray

    def corners(self) -> tuple[np.ndarray, np.ndarray]:
        """Strains and stresses at half yield, at yield and at the ultimate point."""
        stresses = np.multiply.outer(self.yield_stress, [0.5, 1.0, self.strength_ratio])
        strains = stresses / self.modulus
        strains[..., 2] = self.ultimate_strain
        return strains, stresses

    def rupture_strain(self, area_share: np.ndarray) -> np.ndarray:
        """The strain in the sound bar when the steel beside the pit reaches its strength.

        The pit is short, so the bar follows the intact curve up to that force.
        """
        over_yield = area_share * self.strength_ratio
        yield_strain = self.yield_stress / self.modulus
        hardened = (over_yield - 1) / (self.strength_ratio - 1)
        ductile = yield_strain + hardened * (self.ultimate_strain - yield_strain)
        return np.where(over_yield < 1, over_yield * yield_strain, ductile)
