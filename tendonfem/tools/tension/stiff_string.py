"""Natural frequencies of a uniform tensioned beam, EI·w⁗ − T·w″ + m·ẅ = 0.

With the length L, the wave speed c = √(T/m) and the relative stiffness e = √(EI/T)/L, a mode is a
sum of sines of a·x/L and hyperbolic sines of b·x/L, where b² = a² + 1/e². For order n,

    frequency               f = c/(2L) · (a/π)·√(1 + e²·a²)
    pinned ends             a = nπ
    clamped ends, n odd     a = nπ + 2·arctan((a/b)·coth(b/2))
    clamped ends, n even    a = nπ + 2·arctan((a/b)·tanh(b/2))

`frequency_factors` is f over c/(2L), which is n for a string with no stiffness.
"""

import numpy as np
from numpy.typing import ArrayLike

from tendonfem.tools.tension.case import Ends

STIFFEST = 0.15
"""Beyond this relative stiffness a member is a beam, whose frequencies say little of its force."""

FASTEST_WAVE = 525.0  # m/s: bare steel of 7850 kg/m³ at 2160 MPa, the strongest strand grade
SLOWEST_WAVE = 50.0  # m/s: about 1 % of that stress
# m/s: steel at 600 to 1500 MPa that makes up half to three quarters of the tendon's mass.
USUAL_WAVES = (195.0, 380.0)

# EI/m² of a solid round section is E/(4πρ²): 255 for steel and 600 for grout, in N·m⁴/kg².
TYPICAL_STIFFNESS_PER_MASS_SQUARED = 300.0
MOST_STIFFNESS_PER_MASS_SQUARED = 1000.0


def frequency_factors(orders: ArrayLike, relative_stiffness: ArrayLike, ends: Ends) -> np.ndarray:
    """One row for each relative stiffness, and one column for each order."""
    order = np.asarray(orders)[None, :]
    stiffness = np.maximum(np.atleast_1d(relative_stiffness), 1e-12)[:, None]
    wavenumber = np.pi * order + 0 * stiffness  # a
    if ends == "clamped":
        # The fixed-point iteration contracts by at most 2e a step.
        for _ in range(30):
            decay = np.sqrt(wavenumber**2 + stiffness**-2)  # b
            tanh = np.tanh(decay / 2)
            ratio = wavenumber / decay * np.where(order % 2, 1 / tanh, tanh)
            previous, wavenumber = wavenumber, np.pi * order + 2 * np.arctan(ratio)
            if np.abs(wavenumber - previous).max() < 1e-11:
                break
    return wavenumber / np.pi * np.sqrt(1 + (wavenumber * stiffness) ** 2)
