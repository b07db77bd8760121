"""The girder's ten scenarios by a plain sum over thin strips. It imports nothing from tendonfem.

The wires follow Franceschini et al. (2023), and the scenarios Belletti and Ravasini. The curvature
rises in small steps, and the capacity is the largest moment before the slab crushes. Units are N
and mm.
"""

import math
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import brentq

_CASES = {"B-B": "girder", "A-A": "girder-support"}
_INTENSITIES = ((0.14, 0), (0.43, 0), (0.82, 2))  # the pit ratio, and the wires that are lost
# As in both case files.
_OUTER_WIRE, _CORE_WIRE, _MODULUS, _STRENGTH, _DUCTILITY = 19.71, 20.74, 195e3, 1926, 0.05
_PRESTRESS, _BAR_AREA, _BAR_HEIGHT = 966.18, 2318, 50
_STRAND_CURVE = (
    (0, 0.7 * _STRENGTH / _MODULUS, 0.01, _DUCTILITY),
    (0, 0.7 * _STRENGTH, 0.882 * _STRENGTH, _STRENGTH),
)
_BAR_CURVE = (-451 / 200e3, 451 / 200e3, 0.135), (-451, 451, 1.25 * 451)
_CRUSHING, _CURVATURE_STEP = 0.0035, 5e-9


def compute(folder: Path) -> dict[str, Any]:
    scenarios = [(0.0, 0.0, 0)] + [(k, *level) for k in (0.25, 0.5, 1) for level in _INTENSITIES]
    moments = {}
    for section, name in _CASES.items():
        text = (Path(__file__).parents[1] / "cases" / f"{name}.toml").read_text("utf-8")
        girder = tomllib.loads(text)["girder"]
        strips, rows = _strips(girder["layers"]), girder["strands"]["rows"]
        moments[section] = [_capacity(strips, _wires(rows, *each)) / 1e6 for each in scenarios]
    return {"source": "a sum over strips of 2 mm", "moment_kNm": moments}


def _number(quantity: str) -> float:
    return float(quantity.split()[0])


def _strips(layers: list[dict[str, str]]) -> np.ndarray:
    """Rows of height, area and strength."""
    strips = [
        (2 * _number(layer["width"]), _number(layer["strength"]))
        for layer in layers
        for _ in range(round(_number(layer["height"]) / 2))
    ]
    return np.vstack([2 * np.arange(len(strips)) + 1, np.transpose(strips)])


def _pitted(ratio: float) -> tuple[float, float]:
    """An outer wire's area and rupture strain."""
    if ratio < 0.33:
        return _OUTER_WIRE * (1 - 0.303 * ratio), 0.01 + (1 - 3.03 * ratio) * (_DUCTILITY - 0.01)
    return _OUTER_WIRE * (0.9 - 0.539 * (ratio - 0.33)), 0.01 * (1 - 0.599 * (ratio - 0.33))


def _wires(rows: list[dict[str, Any]], extent: float, pit: float, lost: int) -> np.ndarray:
    """Rows of height, area and rupture strain. The lowest external strands corrode first."""
    left, wires = math.ceil(extent * sum(row.get("external", 0) for row in rows)), []
    for row in rows:
        corroded = min(left, row.get("external", 0))
        left -= corroded
        for index in range(row["count"]):
            worst, gone = (pit, lost) if index < corroded else (0, 0)
            outer = [_pitted(worst), *5 * [_pitted(0.378 * worst**2 + 0.25 * worst)]][gone:]
            wires += [(_number(row["height"]), *w) for w in [*outer, (_CORE_WIRE, _DUCTILITY)]]
    return np.transpose(wires)


def _capacity(strips: np.ndarray, wires: np.ndarray) -> float:
    (y, area, strength), (level, steel, limit) = strips, wires
    top, modulus = y[-1] + 1, 5000 * np.sqrt(strength)
    r = modulus / (modulus - strength / 0.002)
    heights = np.concatenate([y, level, [_BAR_HEIGHT]])

    def wire_strains(squeeze: float, curvature: float) -> np.ndarray:
        return _PRESTRESS / _MODULUS + curvature * (top - level) - squeeze

    def forces(squeeze: float, curvature: float) -> np.ndarray:
        """Tension is positive, and `squeeze` is the compression at the top."""
        x = (squeeze - curvature * (top - y)).clip(0) / 0.002
        return np.concatenate([
            -area * strength * x * r / (r - 1 + x**r),  # Mander, Priestley and Park (1988)
            steel * np.interp(wire_strains(squeeze, curvature), *_STRAND_CURVE),
            [_BAR_AREA * np.interp(curvature * (top - _BAR_HEIGHT) - squeeze, *_BAR_CURVE)],
        ])  # fmt: skip

    best, curvature = 0.0, 1e-6
    while steel.any() and forces(_CRUSHING, curvature).sum() < 0:
        squeeze = brentq(lambda s, c: forces(s, c).sum(), 0, _CRUSHING, args=(curvature,))
        snapping = (wire_strains(squeeze, curvature) > limit) & (steel > 0)
        if snapping.any():
            steel = steel * ~snapping
            continue
        best = max(best, float(-forces(squeeze, curvature) @ heights))
        curvature += _CURVATURE_STEP
        if curvature * top > _DUCTILITY + _CRUSHING:  # the lowest strands are gone
            break
    return best
