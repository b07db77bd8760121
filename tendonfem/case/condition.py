"""How a case's `[damage]` table is read: the corrosion law, and the state of each strand."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tendonfem.case.steel import Steel
from tendonfem.case.tendon_tables import Damage
from tendonfem.materials import corrosion, pitted_strand
from tendonfem.materials.steel import BRITTLE_DEGREE, SteelCurve

_pit_ratio_of_loss = lru_cache(maxsize=1024)(corrosion.pit_ratio_of_loss)
_bar_steps = lru_cache(maxsize=1024)(corrosion.bar_steps)


@dataclass(frozen=True)
class Condition:
    """One value for each strand, where it is bare."""

    pit_ratios: np.ndarray
    strain_caps: np.ndarray
    """The rupture strain by Vecino's law; infinite where that law does not apply."""
    broken_wires: np.ndarray

    def bar_steps(self, curve: SteelCurve) -> tuple[np.ndarray, np.ndarray]:
        """(strand, step): the share of area that carries, and the strain at which it drops."""
        columns = (self.pit_ratios, self.broken_wires, self.strain_caps)
        strands = zip(*(column.tolist() for column in columns), strict=True)
        steps = np.array([_bar_steps(pit, wires, curve, cap) for pit, wires, cap in strands])
        return steps[:, 0], steps[:, 1]


def takes_area(degree: float, law: str | None) -> bool:
    return law == "pit" or (law is None and degree > BRITTLE_DEGREE + 1e-12)


def condition_of(damage: Damage, steel: Steel, curve: SteelCurve, count: int) -> Condition:
    pit_ratios, strain_caps = np.zeros(count), np.full(count, np.inf)
    values = np.resize(damage.pit_depth or damage.degree, len(damage.corroded))
    for number, value in zip(damage.corroded, values.tolist(), strict=True):
        if damage.pit_depth:
            pit_ratios[number - 1] = value / pitted_strand.outer_wire_radius(steel.area)
        elif takes_area(value, damage.law):
            pit_ratios[number - 1] = _pit_ratio_of_loss(value)
        elif value:
            strain_caps[number - 1] = curve.rupture_strain(value)
    broken_wires = np.bincount(np.array(damage.broken_wires, int) - 1, minlength=count)
    return Condition(pit_ratios, strain_caps, broken_wires)


def law_warnings(largest_degree: float, law: str | None) -> list[str]:
    if law is None and largest_degree and not takes_area(largest_degree, None):
        return [
            "damage.degree has no law, so it follows Vecino's law, which takes no steel away and "
            'is not on the safe side. Set damage.law to "pit" for a real tendon, or to "vecino" '
            "to repeat the paper"
        ]
    if law == "pit" or not takes_area(largest_degree, None):
        return []
    degree = f"a degree of {largest_degree * 100:.3g}%"
    if law == "vecino":
        return [
            f'damage.law = "vecino" takes no area away, so {degree} acts as 11% and steel that is '
            'gone still carries load. Use "pit" for a real tendon'
        ]
    return [
        f"{degree} is past the 11% that Vecino's law covers, so degrees above 11% are read as "
        'a loss of section by pitting. Set damage.law to "pit" or "vecino" to choose'
    ]
