"""The load on the survivors of a bundle as its units break.

Equation numbers are those of Rugarli (2024), "The uncorroded-part fallacy". A load level is the
force in a unit over its intact strength.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import quad
from scipy.optimize import brentq

from tendonfem.tools.bundle.case import Beam, BondedConcrete, Bundle
from tendonfem.tools.bundle.cracking import CrackPath, crack_path

Floats = NDArray[np.float64]
_ROUNDING = 1e-12  # a unit exactly at its strength breaks


@dataclass(frozen=True)
class Cracking:
    """The state just before the concrete cracks. `breaks` is a real number."""

    breaks: float
    load_level: float


@dataclass(frozen=True)
class LoadPath:
    """`levels[b]` is the load level with b units broken; infinite where nothing holds."""

    levels: Floats
    cracking: Cracking | None = None
    crack_depths: Floats | None = None
    warnings: tuple[str, ...] = ()


def count_broken_units(strengths: Sequence[float] | Floats, load_level: float) -> int:
    """How many units of a bare bundle break under a constant total load.

    `load_level` is the force in each unit before any breaks, on the same scale as `strengths`,
    which may come in any order. The answer is `len(strengths)` if the bundle collapses.
    """
    return cascade(np.asarray(strengths, dtype=float), bare_levels(len(strengths), load_level))


def cascade(strengths: Floats, levels: Floats) -> int:
    """How many units break, from the weakest up. `levels[b]` is the load with b broken."""
    holds = np.sort(strengths) > levels * (1 + _ROUNDING)
    return int(holds.argmax()) if holds.any() else len(strengths)


def stiffness_ratio(corroded_length_share: float, remaining_area_share: float) -> float:
    """Axial stiffness of a locally corroded unit over that of an intact one (section 2.2)."""
    intact_length_share = 1 - corroded_length_share
    return 1 / (intact_length_share + corroded_length_share / remaining_area_share)


def load_path(bundle: Bundle) -> LoadPath:
    if bundle.concrete is None:
        return LoadPath(bare_levels(bundle.count, bundle.load_level))
    if bundle.beam is None:
        return _tie_path(bundle, bundle.concrete)
    return _beam_path(bundle, bundle.concrete, bundle.beam)


def bare_levels(units: int, load_level: float) -> Floats:
    """Equal load sharing: f = f0·n / (n − b) with b of n units broken (Eq. 4)."""
    return load_level * units / np.arange(units, 0, -1, dtype=float)


def _tie_path(bundle: Bundle, concrete: BondedConcrete) -> LoadPath:
    """A bonded tie, by the transformed section (Eqs. 10a, 11 and 12).

    Uncracked, a broken unit's force spreads over concrete and steel: f = f0·A / (A − b·m·Au),
    for the transformed area A, the modular ratio m and a unit's area Au. Once the concrete
    cracks, the n − b survivors share their own force and the concrete's.
    """
    units, initial_level = bundle.count, bundle.load_level
    unit_area = concrete.modular_ratio * concrete.unit_area
    area = concrete.area + units * unit_area
    stress_to_cracking = concrete.tensile_strength - concrete.initial_stress
    breaks = (
        stress_to_cracking
        * area
        / (concrete.unit_strength * initial_level + stress_to_cracking * unit_area)
    )

    broken = np.arange(units, dtype=float)
    uncracked = initial_level * area / (area - unit_area * broken)
    if breaks >= units:
        return LoadPath(uncracked)
    level_at_cracking = initial_level * area / (area - unit_area * breaks)
    shed_by_concrete = concrete.tensile_strength * concrete.area / concrete.unit_strength
    cracked = (level_at_cracking * (units - breaks) + shed_by_concrete) / (units - broken)
    return LoadPath(
        np.where(broken > breaks, cracked, uncracked), Cracking(breaks, level_at_cracking)
    )


class UncrackedBeam:
    """The transformed section before it cracks (Eqs. 17 to 19 at zero crack depth).

    With b units broken, its area is A(b) and its second moment J(b). The load level is
    f = f0·A(0)·J(0) / (A(b)·J(b)). Each break releases a unit's force P at the arm z below the
    centroid, which raises the stress at the soffit by P·(1/A + z·y/J), where y is the centroid's
    height. As in the paper, breaks do not move the centroid.
    """

    def __init__(self, bundle: Bundle, concrete: BondedConcrete, beam: Beam) -> None:
        self._concrete = concrete
        self._start = bundle.load_level
        self._unit_area = concrete.modular_ratio * concrete.unit_area
        steel = bundle.count * self._unit_area
        self._area = concrete.area + steel
        first_moment = concrete.area * beam.centroid_height + steel * beam.steel_height
        self._centroid = first_moment / self._area
        self._arm = self._centroid - beam.steel_height
        shift = beam.centroid_height - self._centroid
        self._inertia = beam.second_moment + concrete.area * shift**2 + steel * self._arm**2

    def _remaining(self, broken: float) -> tuple[float, float]:
        lost = self._unit_area * broken
        return self._area - lost, self._inertia - lost * self._arm**2

    def load_level(self, broken: float) -> float:
        area, inertia = self._remaining(broken)
        return self._start * self._area * self._inertia / (area * inertia)

    def soffit_stress(self, broken: float) -> float:
        # Eq. 19 is this integral in closed form, but divides by J - A·z², which can vanish.
        def rise_per_break(so_far: float) -> float:
            area, inertia = self._remaining(so_far)
            released = self._concrete.unit_strength * self.load_level(so_far)
            return released * (1 / area + self._arm * self._centroid / inertia)

        return self._concrete.initial_stress + float(quad(rise_per_break, 0, broken)[0])


def _beam_path(bundle: Bundle, concrete: BondedConcrete, beam: Beam) -> LoadPath:
    units = bundle.count
    section = UncrackedBeam(bundle, concrete, beam)
    levels = np.array([section.load_level(broken) for broken in range(units)])
    if section.soffit_stress(units) <= concrete.tensile_strength:
        return LoadPath(levels, crack_depths=np.zeros(units))
    breaks = brentq(lambda b: section.soffit_stress(b) - concrete.tensile_strength, 0, units)
    cracking = Cracking(breaks, section.load_level(breaks))

    path = crack_path(bundle, concrete, beam)
    broken = np.arange(units, dtype=float)
    depths, cracked_levels = path.at(broken)
    is_open = (broken > breaks) & (depths != 0)
    levels = np.where(is_open, cracked_levels, levels)
    warnings = _beam_warnings(beam, path, cracking, levels)
    return LoadPath(levels, cracking, np.where(is_open, depths, 0.0), warnings)


def _beam_warnings(
    beam: Beam, path: CrackPath, cracking: Cracking, levels: Floats
) -> tuple[str, ...]:
    found = []
    if len(path.breaks) and path.breaks[0] < 0.95 * cracking.breaks:
        found.append(
            f"the paper's fixed centroid puts first cracking at {cracking.breaks:.1f} breaks, but "
            f"equilibrium puts it at {path.breaks[0]:.1f}; the margin may be too high"
        )
    followed = levels[np.isfinite(levels)]
    if len(followed) < len(levels) and followed.max() < 1:
        if beam.outline is None:
            found.append("without beam.outline, first cracking counts as collapse")
        elif not len(path.levels) or path.levels[-1] < 1:
            found.append(
                f"with {len(followed)} units broken the crack passes the top of beam.outline or "
                "runs through the section, which counts as collapse; extend the outline if the "
                "section is deeper"
            )
    return tuple(found)
