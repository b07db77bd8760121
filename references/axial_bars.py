"""Tendons that do not bend, solved by one root search. It imports nothing from tendonfem.

The anchorages are fixed, so the grouted lengths shorten by as much as the bare length extends. A
deviator passes a fall in force on once the forces on its two sides differ by its capstan factor.
"""

import math
from pathlib import Path
from typing import Any, NamedTuple

from scipy.optimize import brentq

# The default steel and grout, in N and m.
_AREA, _MODULUS, _YIELD, _STRENGTH, _RUPTURE_STRAIN = 140e-6, 195.5e9, 1760e6, 1900e6, 0.06
_GROUT_MODULUS = 25e9
_TRANSFER_LENGTH = 22 * math.sqrt(4 * _AREA / math.pi)


class Bars(NamedTuple):
    strands: int
    duct_diameter: float
    stressing: float
    free_length: float
    bare_length: float
    length_beyond: float = 0.0
    """Of the free lengths behind the two deviators, together."""
    capstan: float = math.inf

    def after(self, broken: int) -> tuple[float, float, float]:
        """The force at the void, the force behind a deviator, and the strain in the void."""
        steel = self.strands * _AREA
        intact = self.stressing * steel * _STRENGTH
        rigidity = _MODULUS * steel + _GROUT_MODULUS * (math.pi * self.duct_diameter**2 / 4 - steel)

        def forces(strain: float) -> tuple[float, float]:
            force = (self.strands - broken) * _AREA * _stress(strain)
            return force, min(intact, self.capstan * force)

        def gap(strain: float) -> float:
            near, far = (intact - force for force in forces(strain))
            shortening = near * (self.free_length - self.bare_length) + far * self.length_beyond
            return (strain - intact / steel / _MODULUS) * self.bare_length - shortening / rigidity

        strain = brentq(gap, 1e-6, 1, xtol=1e-14)
        return *forces(strain), strain


def _stress(strain: float) -> float:
    share = (strain - _YIELD / _MODULUS) / (_RUPTURE_STRAIN - _YIELD / _MODULUS)
    return min(_MODULUS * strain, _YIELD + share * (_STRENGTH - _YIELD))


def _box_girder(capstan: float) -> dict[str, Any]:
    """As `cases/box-girder.toml`. The rows are for 2, 4, 6 and 8 broken strands."""
    bars = Bars(19, 0.095, 0.68, 14, 0.35 + _TRANSFER_LENGTH, 26, capstan)
    void, beyond, strains = zip(*map(bars.after, (2, 4, 6, 8)), strict=True)
    return {
        "void_force_kN": [force / 1e3 for force in void],
        "other_force_kN": [force / 1e3 for force in beyond],
        "strain_percent": [100 * strain for strain in strains],
        "critical_breaks": next(n for n in range(19) if bars.after(n)[2] >= _RUPTURE_STRAIN),
    }


def compute(folder: Path) -> dict[str, Any]:
    lee_kang = Bars(7, 0.058, 0.7, 10, 0.6)
    return {
        "source": "bars that share one strain, with the engineering curve",
        "lee_kang_force_kN": [lee_kang.after(broken)[0] / 1e3 for broken in range(6)],
        "box_girder": {
            "0.14": _box_girder(math.exp(0.14 * math.radians(6))),
            "fixed": _box_girder(math.inf),
        },
    }
