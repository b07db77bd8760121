"""Smooth galvanised wire in gunite, after O'Flaherty, Lambert, Mangat and Starinieri (2017).

SI units. The last four functions plan and reduce release tests like the paper's, from which a
bond factor for another wire or gunite follows.
"""

import math

TESTED_CORROSION = 0.10
_SECONDS_A_YEAR = 365 * 86400
_PENETRATION_RATE = 1165e-6 / _SECONDS_A_YEAR  # m/s for 1 A/m²; Eq. 1 has 1165 cm a year per A/cm²


def bond_factor(corrosion: float) -> float:
    """ηp1 for a general loss of area: a mean of the tests, not a characteristic value."""
    if corrosion == 0:
        return 1.22
    return 1.20 if corrosion <= 0.05 else 0.96


def diameter_loss(diameter: float, area_loss: float) -> float:
    """The even loss of diameter that removes the share `area_loss` of a wire."""
    return diameter * (1 - math.sqrt(1 - area_loss))


def tolerable_diameter_loss(diameter: float, prestress: float, strength: float) -> float:
    """The even loss of diameter at which the wire breaks under its force (Eq. 26)."""
    return diameter_loss(diameter, 1 - prestress / strength)


def breaking_prestress(diameter: float, loss: float, strength: float) -> float:
    """The prestress that breaks a wire once it has lost `loss` of its diameter."""
    return strength * (1 - loss / diameter) ** 2


def released_stress(contraction: float, free_length: float, modulus: float) -> float:
    """The stress that a wire sheds when it shortens by `contraction` (section 4.2)."""
    return modulus * contraction / free_length


def mean_bond_stress(stress: float, diameter: float, embedded_length: float) -> float:
    """The even bond stress that takes up `stress` over the embedded length (section 4.2)."""
    return stress * diameter / (4 * embedded_length)


def impressed_current(current_density: float, diameter: float, embedded_length: float) -> float:
    """The current that corrodes a specimen at this density (Eqs. 3 and 4)."""
    return current_density * math.pi * diameter * embedded_length


def corrosion_time(
    area_loss: float, diameter: float, current_density: float, *, as_printed: bool = False
) -> float:
    """Seconds of impressed current for a small loss of area (Eq. 1).

    A round wire loses four times its penetration over its diameter; the print has two.
    """
    penetration = area_loss * diameter / (2 if as_printed else 4)
    return penetration / (_PENETRATION_RATE * current_density)
