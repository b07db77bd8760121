"""Damage profiles, and the factor by which they can grow before a bundle collapses.

Equation numbers are those of Rugarli (2024). A profile lists the area losses in falling order.
Growth by a factor deepens every loss and spreads the corrosion to more units.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from tendonfem.tools.bundle.loads import Floats


def worst_damages(levels: Floats, alpha: float) -> Floats:
    """The least area loss that breaks each unit once those before it are broken.

    A unit with the loss d has the strength 1 − α·d, so at the load level f it breaks from
    d = (1 − f)/α (Eqs. 6 and 13). The paper calls this the worst distribution.
    """
    return np.maximum(0.0, (1 - levels) / alpha)


def least_area_loss(load_level: float, alpha: float) -> float:
    """The mean loss of the worst profile of a bare bundle with many units (Eq. 7)."""
    return (1 - load_level + load_level * math.log(load_level)) / alpha


def years_left(margin: float, age: float, growth: str) -> float:
    """T·(√k − 1) for quadratic growth, or T·(k − 1). Negative once the limit has passed."""
    return age * ((math.sqrt(margin) if growth == "quadratic" else margin) - 1)


def tangent_range(load_level: float, alpha: float) -> tuple[float, float]:
    """The range of dmax in which a linear profile can be tangent to a bare bundle's worst one."""
    lowest = (1 - load_level) / alpha
    return lowest, lowest / load_level


def tangent_intact_unit(max_damage: float, units: int, load_level: float, alpha: float) -> float:
    """The first intact unit ilim of that tangent (Eq. 9, with its last term inside the root)."""
    weakening = alpha * max_damage
    root = math.sqrt(max(0.0, load_level * (load_level + weakening - 1)))
    return 1 + weakening * units / (weakening - 1 + 2 * load_level + 2 * root)


@dataclass(frozen=True)
class LinearProfile:
    """Area loss falling linearly with rank i: d = dmax·(1 − (i − 1)/(ilim − 1)) (Eq. 3)."""

    units: int
    max_damage: float
    first_intact_unit: float

    def damages(self, factor: float = 1.0) -> Floats:
        reach = max(factor * self.first_intact_unit - 1, 1e-12)
        return np.clip(factor * self.max_damage * (1 - np.arange(self.units) / reach), 0, 1)

    def area_under_line(self, factor: float) -> float:
        """The mean loss as the paper takes it: a triangle or trapezium, not a sum over units."""
        reach = max(factor * self.first_intact_unit - 1, 1e-12)
        base = min(reach, self.units)
        return factor * self.max_damage * base * (1 - base / (2 * reach)) / self.units

    def factor_to_reach(self, broken: float, damage: float) -> float:
        """The growth k that gives unit i = `broken` + 1 the loss d = `damage` (Eq. 16).

        It is the larger root of dmax·ilim·k² − (ilim·d + dmax·i)·k + d = 0.
        """
        quadratic_term = self.max_damage * self.first_intact_unit
        linear_term = self.first_intact_unit * damage + self.max_damage * (broken + 1)
        return (linear_term + math.sqrt(max(0.0, linear_term**2 - 4 * quadratic_term * damage))) / (
            2 * quadratic_term
        )

    def tangent_margin(self, load_level: float, alpha: float) -> float:
        """The growth at which the line clears a bare bundle's smooth worst profile (Eq. 10)."""

        def spread_past_tangent(factor: float) -> float:
            tangent = tangent_intact_unit(factor * self.max_damage, self.units, load_level, alpha)
            return factor * self.first_intact_unit - tangent

        low, high = (limit / self.max_damage for limit in tangent_range(load_level, alpha))
        if spread_past_tangent(low) >= 0:  # so flat that the first break takes all the rest
            return low
        if spread_past_tangent(high) <= 0:  # so steep that only the spread is lacking
            return (self.units * (1 - load_level) + 1) / self.first_intact_unit
        return float(brentq(spread_past_tangent, low, high))

    def unit_by_unit_margin(self, worst: Floats) -> float:
        return max(self.factor_to_reach(int(b), float(worst[b])) for b in np.flatnonzero(worst))


@dataclass(frozen=True)
class MeasuredProfile:
    """Measured losses, grown as a line through the same first intact unit would be."""

    measured: Floats

    def damages(self, factor: float = 1.0) -> Floats:
        falling = np.sort(self.measured)[::-1]
        corroded = max(int(np.count_nonzero(falling)), 1)
        stretch = max(factor * (corroded + 1) - 1, 1e-12) / corroded
        ranks = np.arange(len(falling))
        return np.minimum(factor * np.interp(ranks / stretch, ranks, falling), 1.0)

    def unit_by_unit_margin(self, worst: Floats) -> float:
        def shortfall(factor: float) -> float:
            return float((worst - self.damages(factor))[worst > 0].max())

        low, high = 0.0, 1.0
        while shortfall(high) > 0:
            low, high = high, 2 * high
        return float(brentq(shortfall, low, high))

    def depth_only_margin(self, worst: Floats) -> float | None:
        """The margin if no further unit corrodes; None if the bundle then never collapses."""
        needed = worst > 0
        present = self.damages()[needed]
        return float((worst[needed] / present).max()) if present.all() else None
