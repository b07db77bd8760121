"""The units in which an engineer would write a quantity that is held in SI."""

import math

# For each SI unit: the shown unit, its size, and the smallest value that takes it.
SHOWN_UNITS: dict[str, tuple[tuple[str, float, float], ...]] = {
    "m": (("m", 1, 1), ("mm", 1e-3, 0)),
    "m^2": (("m²", 1, 0.1), ("mm²", 1e-6, 0)),
    "m^4": (("m⁴", 1, 1e-4), ("mm⁴", 1e-12, 0)),
    "Pa": (("GPa", 1e9, 1e10), ("MPa", 1e6, 0)),
    "N": (("kN", 1e3, 0),),
    "N/m": (("kN/m", 1e3, 0),),
    "N/m^3": (("kN/m³", 1e3, 0),),
    "N*m^2": (("kN·m²", 1e3, 0),),
    "kg/m": (("kg/m", 1, 0),),
    "kg/m^3": (("kg/m³", 1, 0),),
    "rad": (("deg", math.pi / 180, 0),),
    "year": (("years", 1, 0),),
}


def shown_unit(si_unit: str, largest: float) -> tuple[str, float]:
    """The unit that suits values up to `largest`, and its size in SI."""
    choices = SHOWN_UNITS.get(si_unit, ((si_unit, 1, 0),))
    return next((unit, size) for unit, size, least in choices if abs(largest) >= least)
