"""Unconfined concrete: Mander's curve in compression, and power-law softening after cracking.

With the strength fc at the strain εc, the initial modulus E and the cracking strain εcr:

    compression   σ = −fc·x·r / (r − 1 + x^r),  x = |ε| / εc,  r = E / (E − fc / εc)
    tension       σ = E·ε up to εcr, then E·εcr·(εcr / ε)^0.4
"""

import math

import numpy as np

from tendonfem.numerics.compiled import strict_kernel

# The columns of a row of concrete properties.
STRENGTH, MODULUS, PEAK_STRAIN, CRUSHING_STRAIN, CRACKING_STRAIN = range(5)
SOFTENING_EXPONENT = 0.4  # assumed
_TENSILE_FACTOR = 0.33  # assumed; times the root of the strength, in MPa
_MODULUS_FACTOR = 5000.0  # Mander, Priestley and Park (1988); times the same root


def concrete_properties(
    strength: np.ndarray, peak_strain: float, crushing_strain: float, carries_tension: bool
) -> np.ndarray:
    """One row of properties for each strength."""
    root = np.sqrt(strength * 1e6)
    # Mander's curve exists only while the initial modulus exceeds the secant to the peak.
    modulus = np.maximum(_MODULUS_FACTOR * root, 1.05 * strength / peak_strain)
    cracking_strain = _TENSILE_FACTOR * root / modulus * carries_tension
    columns = np.broadcast_arrays(strength, modulus, peak_strain, crushing_strain, cracking_strain)
    return np.stack(columns, axis=-1)


@strict_kernel
def concrete_stress(strain: float, concrete: np.ndarray) -> float:
    """Tension is positive. Past crushing the stress is held, so that a search can overshoot."""
    modulus, cracking = concrete[MODULUS], concrete[CRACKING_STRAIN]
    if strain < 0:
        shape = modulus / (modulus - concrete[STRENGTH] / concrete[PEAK_STRAIN])
        x = min(-strain, concrete[CRUSHING_STRAIN]) / concrete[PEAK_STRAIN]
        return -concrete[STRENGTH] * x * shape / (shape - 1 + math.pow(x, shape))
    if strain <= cracking:
        return modulus * strain
    return modulus * cracking * math.pow(cracking / strain, SOFTENING_EXPONENT)
