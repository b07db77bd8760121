"""Equilibrium of a bundle of wires in series with springs: Daniels' bundle with equal strain.

The survivors, of area A, share a strain ε and carry T = A σ(ε). What they stretch from the intact
state (ε0, T0), the grouted lengths shorten:

    ε − ε0 = Σ c max(T0 − r T, 0)

There is a term for each free length. Its flexibility over the bare length is c, and r is the
product of exp(μθ) over the deviators between it and the void. Deleting steel only raises ε, so
nothing unloads and the final state does not depend on the order of the ruptures.
"""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from tendonfem.materials import corrosion, pitted_strand
from tendonfem.materials.corrosion import GROUPS, wire_groups
from tendonfem.numerics.compiled import inlined, kernel

for _function in (
    pitted_strand.average_pit_ratio,
    pitted_strand.by_pit_range,
    pitted_strand.wire_area_share,
    pitted_strand.wire_rupture_strain,
    corrosion.wire_groups,
):
    register_jitable(forceinline=True)(_function)

_STRAIN_TOLERANCE = 1e-13
_PIT_RATIO_TOLERANCE = 2e-4  # half a micrometre in a 15 mm strand


class AxialTendon(NamedTuple):
    """Strains are engineering strains, and stresses nominal."""

    lines: np.ndarray
    """The steel's concave curve, as rows of (stress at zero strain, slope); the least holds."""
    springs: np.ndarray
    """Rows of (c, r)."""
    strand_area: float
    strands: int
    prestress: float


@inlined
def _stress(lines: np.ndarray, strength: float, strain: float) -> tuple[float, float]:
    """Stress and slope of a curve whose stresses, the elastic ones aside, are times `strength`."""
    stress, slope = lines[0, 1] * strain, lines[0, 1]
    for line in range(1, len(lines)):
        on_line = strength * (lines[line, 0] + lines[line, 1] * strain)
        if on_line < stress:
            stress, slope = on_line, strength * lines[line, 1]
    return stress, slope


@inlined
def _intact_strain(lines: np.ndarray, strength: float, prestress: float) -> float:
    strain = prestress / lines[0, 1]
    for line in range(1, len(lines)):
        if lines[line, 1] > 0:
            strain = max(strain, (prestress / strength - lines[line, 0]) / lines[line, 1])
    return strain


@inlined
def _equilibrium(
    bundle: AxialTendon, strength: float, intact_strain: float, strands_left: float, strain: float
) -> tuple[float, float]:
    """ε and T / T0, by Newton's method from a `strain` below the root.

    The residual is concave and piecewise linear, so this ends exactly, in a few steps.
    """
    area = strands_left * bundle.strand_area
    intact_force = bundle.strands * bundle.strand_area * bundle.prestress
    while True:
        stress, slope = _stress(bundle.lines, strength, strain)
        residual, stiffness = strain - intact_strain, 1.0
        for spring in range(len(bundle.springs)):
            flexibility, ratio = bundle.springs[spring, 0], bundle.springs[spring, 1]
            drop = intact_force - ratio * area * stress
            if drop > 0:
                residual -= flexibility * drop
                stiffness += flexibility * ratio * area * slope
        step = -residual / stiffness
        if not step > _STRAIN_TOLERANCE:
            return strain, area * stress / intact_force
        strain += step


@kernel
def equilibrium(bundle: AxialTendon, strands_left: float) -> tuple[float, float]:
    """ε and T / T0 with the steel of `strands_left` intact strands, none of which ruptures."""
    intact = _intact_strain(bundle.lines, 1.0, bundle.prestress)
    return _equilibrium(bundle, 1.0, intact, strands_left, intact)


@inlined
def _cascade(
    bundle: AxialTendon, strength: float, areas: np.ndarray, limits: np.ndarray, least: float
) -> float:
    """T / T0 once no more groups of wires rupture. It stops early below `least`."""
    intact = _intact_strain(bundle.lines, strength, bundle.prestress)
    strain, force_left, before = intact, 1.0, -1.0
    while force_left >= least:
        strands_left = 0.0
        for group in range(len(areas)):
            strands_left += areas[group] * (limits[group] > strain)
        if strands_left == 0.0:
            return 0.0
        if strands_left == before:
            break
        strain, force_left = _equilibrium(bundle, strength, intact, strands_left, strain)
        before = strands_left
    return force_left


@inlined
def _scattered(limit: float, intact_limit: float, factor: float) -> float:
    """The law's scatter acts on corroded wires, and makes none better than an intact one."""
    return min(limit * factor, intact_limit) if limit < intact_limit else intact_limit


class StrandDamage(NamedTuple):
    """One value for each strand. A broken strand has seven broken wires."""

    pit_ratios: np.ndarray
    strain_caps: np.ndarray
    broken_wires: np.ndarray


class Draws(NamedTuple):
    """A row for each sample. The first two are factors on the tendon; the others, by strand."""

    strength: np.ndarray
    force: np.ndarray
    ultimate_strain: np.ndarray
    rupture_factor: np.ndarray
    growth: np.ndarray


@inlined
def _force_left(
    bundle: AxialTendon,
    strands: StrandDamage,
    draws: Draws,
    sample: int,
    further_pit: float,
    least: float,
    work: np.ndarray,
) -> float:
    areas, limits = work[0], work[1]
    for strand in range(bundle.strands):
        intact_limit = draws.ultimate_strain[sample, strand]
        pit = strands.pit_ratios[strand] + further_pit * draws.growth[sample, strand]
        shares, strains = wire_groups(pit, strands.broken_wires[strand], intact_limit)
        for group in range(GROUPS):
            limit = min(strains[group], strands.strain_caps[strand])
            areas[GROUPS * strand + group] = shares[group]
            limits[GROUPS * strand + group] = _scattered(
                limit, intact_limit, draws.rupture_factor[sample, strand]
            )
    return _cascade(bundle, draws.strength[sample], areas, limits, least)


@inlined
def _is_lost(force_left: float, least: float) -> bool:
    return force_left < least or force_left == 0.0


@inlined
def _stressed(bundle: AxialTendon, factor: float) -> AxialTendon:
    lines, springs, strand_area, strands, prestress = bundle
    return AxialTendon(lines, springs, strand_area, strands, prestress * factor)


@kernel
def forces_left(
    bundle: AxialTendon, strands: StrandDamage, draws: Draws, further_pits: np.ndarray
) -> np.ndarray:
    """T / T0 of the first sample, wire by wire, after each further pit ratio."""
    work = np.empty((2, GROUPS * bundle.strands))
    stressed, forces = _stressed(bundle, draws.force[0]), np.empty(len(further_pits))
    for index in range(len(further_pits)):
        forces[index] = _force_left(stressed, strands, draws, 0, further_pits[index], 0.0, work)
    return forces


@kernel
def margins(bundle: AxialTendon, strands: StrandDamage, draws: Draws, least: float) -> np.ndarray:
    """Each sample's least further pit ratio that takes T / T0 below `least`, by bisection.

    It is exactly 0 only for a sample that is lost already.
    """
    work = np.empty((2, GROUPS * bundle.strands))
    found = np.zeros(len(draws.force))
    for sample in range(len(found)):
        stressed = _stressed(bundle, draws.force[sample])
        standing, lost, trial = 0.0, np.inf, 0.0
        while lost - standing > _PIT_RATIO_TOLERANCE:
            if _is_lost(_force_left(stressed, strands, draws, sample, trial, least, work), least):
                lost = trial
            else:
                standing = trial
            trial = min((standing + lost) / 2, 2 * standing + 1)
        found[sample] = lost
    return found


@kernel
def break_counts(
    bundle: AxialTendon,
    areas: np.ndarray,
    limits: np.ndarray,
    corroded: np.ndarray,
    orders: np.ndarray,
    draws: Draws,
    least: float,
) -> np.ndarray:
    """(sample, 2): the breaks at which T / T0 falls below `least`, and at which it reaches 0.

    `areas` and `limits` hold the groups of a sound strand in row 0 and of a corroded one in row 1.
    `corroded` and `orders` have a row for each sample.
    """
    counts = np.full((len(orders), 2), bundle.strands)
    work = np.empty((2, GROUPS * bundle.strands))
    for sample in range(len(orders)):
        for strand in range(bundle.strands):
            kind, intact_limit = (
                int(corroded[sample, strand]),
                draws.ultimate_strain[sample, strand],
            )
            for group in range(GROUPS):
                limit = limits[kind, group] if limits[kind, group] < limits[0, group] else np.inf
                work[0, GROUPS * strand + group] = areas[kind, group]
                work[1, GROUPS * strand + group] = min(
                    limit * draws.rupture_factor[sample, strand], intact_limit
                )
        for breaks in range(bundle.strands):
            force_left = _cascade(bundle, 1.0, work[0], work[1], 0.0)
            if _is_lost(force_left, least):
                counts[sample, 0] = min(counts[sample, 0], breaks)
            if force_left == 0.0:
                counts[sample, 1] = breaks
                break
            for group in range(GROUPS):
                work[0, GROUPS * orders[sample, breaks] + group] = 0.0
    return counts


Bundle = AxialTendon  # its released name


Strands = StrandDamage  # its released name
