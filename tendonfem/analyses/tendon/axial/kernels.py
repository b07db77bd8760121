"""Cascades of wire ruptures in the axial model, and the searches that are built on them.

All wires that are past their rupture strain go together, as in the finite-element models.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from tendonfem.analyses.tendon.axial.equilibrium import AxialTendon as AxialTendon
from tendonfem.analyses.tendon.axial.equilibrium import (
    Deformation,
    equilibrate,
    intact_force,
    intact_strain,
    strain_of,
    stress_of,
)
from tendonfem.materials import corrosion, pitted_strand
from tendonfem.materials.corrosion import GROUPS, wire_groups
from tendonfem.numerics.compiled import inlined, kernel
from tendonfem.runtime.errors import ConvergenceError

for _function in (
    pitted_strand.average_pit_ratio,
    pitted_strand.by_pit_range,
    pitted_strand.wire_area_share,
    pitted_strand.wire_rupture_strain,
    corrosion.wire_groups,
):
    register_jitable(forceinline=True)(_function)

_PIT_RATIO_TOLERANCE = 2e-4  # half a micrometre in a 15 mm strand
_COARSE_TOLERANCE = 2e-3  # for samples, whose sampling error is ten times as large
# The rows of a work array, with a column for each strand. Each group of wires has a row of its
# share of area and a row of its rupture strain. The last row holds the share that still carries.
_AREAS, _LIMITS, _CARRYING = 0, GROUPS, 2 * GROUPS


class StrandDamage(NamedTuple):
    """One value for each strand. A broken strand has seven broken wires."""

    pit_ratios: np.ndarray
    strain_caps: np.ndarray
    broken_wires: np.ndarray


class MaterialDraws(NamedTuple):
    """A row for each sample. The first two are factors on the tendon; the others, by strand."""

    strength: np.ndarray
    force: np.ndarray
    ultimate_strain: np.ndarray
    rupture_factor: np.ndarray
    growth: np.ndarray


@inlined
def _balanced(
    bundle: AxialTendon, strength: float, held: float, shares: np.ndarray, start: Deformation
) -> tuple[Deformation, float]:
    deformation, force = equilibrate(bundle, strength, held, shares, start)
    if math.isnan(force):
        raise ConvergenceError("the axial model found no equilibrium")
    return deformation, force


@kernel
def strand_states(bundle: AxialTendon, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """Each strand's strain and stress, and T / T0, with `shares` of area. Nothing ruptures."""
    held = intact_strain(bundle, 1.0)
    deformation, force = _balanced(bundle, 1.0, held, shares, (held, 0.0, 0.0))
    strains, stresses = np.empty(bundle.strands), np.empty(bundle.strands)
    for strand in range(bundle.strands):
        strains[strand] = strain_of(bundle, deformation, strand)
        stresses[strand] = stress_of(bundle.lines, 1.0, strains[strand])[0]
    return strains, stresses, force / intact_force(bundle)


def equilibrium(bundle: AxialTendon, strands_left: float) -> tuple[float, float]:
    """ε and T / T0 with the steel of `strands_left` strands, spread evenly over the section."""
    shares = np.full(bundle.strands, strands_left / bundle.strands)
    strains, _, force_left = strand_states(bundle, shares)
    return float(strains.mean()), force_left


@kernel
def _cascade(
    bundle: AxialTendon,
    strength: float,
    held: float,
    work: np.ndarray,
    deformation: Deformation,
    least: float,
) -> tuple[Deformation, float]:
    """The deformation and T / T0 once no more wires rupture. It stops early below `least`.

    Ruptured wires lose their area in `work`.
    """
    force_left, before, carrying = 1.0, -1.0, work[_CARRYING]
    while force_left >= least:
        strands_left = 0.0
        for strand in range(bundle.strands):
            strain, share = strain_of(bundle, deformation, strand), 0.0
            for group in range(GROUPS):
                area = work[_AREAS + group, strand] * (work[_LIMITS + group, strand] > strain)
                work[_AREAS + group, strand] = area
                share += area
            carrying[strand] = share
            strands_left += share
        if strands_left == 0.0:
            return deformation, 0.0
        if strands_left == before:
            break
        deformation, force = _balanced(bundle, strength, held, carrying, deformation)
        force_left, before = force / intact_force(bundle), strands_left
    return deformation, force_left


@inlined
def _settled(bundle: AxialTendon, strength: float, work: np.ndarray, least: float) -> float:
    held = intact_strain(bundle, strength)
    return _cascade(bundle, strength, held, work, (held, 0.0, 0.0), least)[1]


@inlined
def _new_work(bundle: AxialTendon) -> np.ndarray:
    return np.empty((_CARRYING + 1, bundle.strands))


@inlined
def _scattered(limit: float, intact_limit: float, factor: float) -> float:
    """The law's scatter fades in with the pit, and makes no wire better than an intact one."""
    ductility = max(intact_limit - pitted_strand.YIELD_STRAIN, 1e-9)
    faded = 1 + (factor - 1) * min((intact_limit - limit) / ductility, 1.0)
    return min(limit * faded, intact_limit)


@inlined
def _corrode(
    strands: StrandDamage, draws: MaterialDraws, sample: int, further_pit: float, work: np.ndarray
) -> None:
    for strand in range(work.shape[1]):
        intact_limit = draws.ultimate_strain[sample, strand]
        pit = strands.pit_ratios[strand] + further_pit * draws.growth[sample, strand]
        shares, strains = wire_groups(pit, strands.broken_wires[strand], intact_limit)
        for group in range(GROUPS):
            limit = min(strains[group], strands.strain_caps[strand])
            work[_AREAS + group, strand] = shares[group]
            work[_LIMITS + group, strand] = _scattered(
                limit, intact_limit, draws.rupture_factor[sample, strand]
            )


@inlined
def _is_lost(force_left: float, least: float) -> bool:
    return force_left < least or force_left == 0.0


@inlined
def _stressed(bundle: AxialTendon, factor: float) -> AxialTendon:
    lines, springs, area, strands, prestress, positions, reach, bare, sides, bending = bundle
    return AxialTendon(
        lines, springs, area, strands, prestress * factor, positions, reach, bare, sides, bending
    )


@kernel
def forces_left(
    bundle: AxialTendon, strands: StrandDamage, draws: MaterialDraws, further_pits: np.ndarray
) -> np.ndarray:
    """T / T0 of the first sample, wire by wire, after each further pit ratio."""
    work = _new_work(bundle)
    stressed, forces = _stressed(bundle, draws.force[0]), np.empty(len(further_pits))
    for index in range(len(further_pits)):
        _corrode(strands, draws, 0, further_pits[index], work)
        forces[index] = _settled(stressed, draws.strength[0], work, 0.0)
    return forces


@kernel
def pulled(
    bundle: AxialTendon, strands: StrandDamage, draws: MaterialDraws, strains: np.ndarray
) -> np.ndarray:
    """T / T0 of the first sample as ε0 takes each of `strains` in turn. Ruptures last."""
    work, forces = _new_work(bundle), np.empty(len(strains))
    _corrode(strands, draws, 0, 0.0, work)
    deformation = (min(strains[0], intact_strain(bundle, draws.strength[0])), 0.0, 0.0)
    for index in range(len(strains)):
        deformation, forces[index] = _cascade(
            bundle, draws.strength[0], strains[index], work, deformation, -math.inf
        )
    return forces


@kernel
def _margin(
    bundle: AxialTendon,
    strands: StrandDamage,
    draws: MaterialDraws,
    sample: int,
    least: float,
    ceiling: float,
    tolerance: float,
    work: np.ndarray,
) -> float:
    """By bisection, unless the sample stands at `ceiling`. It is 0 only if it is lost already."""
    stressed = _stressed(bundle, draws.force[sample])
    standing, lost, trial = 0.0, np.inf, 0.0
    while lost - standing > tolerance and standing < ceiling:
        _corrode(strands, draws, sample, trial, work)
        if _is_lost(_settled(stressed, draws.strength[sample], work, least), least):
            lost = trial
        else:
            standing = trial
        trial = (standing + lost) / 2
        if lost == np.inf:
            trial = ceiling if ceiling < np.inf else 2 * standing + 1
    return min(lost, ceiling)


@kernel
def margins_below(
    bundle: AxialTendon,
    strands: StrandDamage,
    draws: MaterialDraws,
    least: float,
    ceilings: np.ndarray,
) -> np.ndarray:
    """As `margins`, but no more than each sample's ceiling."""
    work, found = _new_work(bundle), np.zeros(len(draws.force))
    tolerance = _PIT_RATIO_TOLERANCE if len(found) == 1 else _COARSE_TOLERANCE
    for sample in range(len(found)):
        found[sample] = _margin(
            bundle, strands, draws, sample, least, ceilings[sample], tolerance, work
        )
    return found


def margins(
    bundle: AxialTendon, strands: StrandDamage, draws: MaterialDraws, least: float
) -> np.ndarray:
    """Each sample's least further pit ratio that takes T / T0 below `least`."""
    return margins_below(bundle, strands, draws, least, np.full(len(draws.force), np.inf))


@kernel
def break_each(
    bundle: AxialTendon, strands: StrandDamage, draws: MaterialDraws, least: float
) -> tuple[np.ndarray, np.ndarray]:
    """The first sample's margin and T / T0 after each strand alone is broken."""
    work, wires = _new_work(bundle), strands.broken_wires.copy()
    after = StrandDamage(strands.pit_ratios, strands.strain_caps, wires)
    found, forces = np.zeros(bundle.strands), np.zeros(bundle.strands)
    first: Any = np.intp(0)  # for a plain 0, numba would compile `_margin` a second time
    for strand in range(bundle.strands):
        if wires[strand] < corrosion.WIRES:
            wires[strand] = corrosion.WIRES
            found[strand] = _margin(
                bundle, after, draws, first, least, np.inf, _COARSE_TOLERANCE, work
            )
            _corrode(after, draws, 0, 0.0, work)
            forces[strand] = _settled(bundle, 1.0, work, 0.0)
            wires[strand] = strands.broken_wires[strand]
    return found, forces


@kernel
def break_counts(
    bundle: AxialTendon,
    areas: np.ndarray,
    limits: np.ndarray,
    corroded: np.ndarray,
    orders: np.ndarray,
    draws: MaterialDraws,
    least: float,
) -> np.ndarray:
    """(sample, 2): the breaks at which T / T0 falls below `least`, and at which it reaches 0.

    `areas` and `limits` hold the groups of a sound strand in row 0 and of a corroded one in row 1.
    `corroded` and `orders` have a row for each sample.
    """
    counts = np.full((len(orders), 2), bundle.strands)
    work, held = _new_work(bundle), intact_strain(bundle, 1.0)
    for sample in range(len(orders)):
        for strand in range(bundle.strands):
            kind, intact_limit = (
                int(corroded[sample, strand]),
                draws.ultimate_strain[sample, strand],
            )
            for group in range(GROUPS):
                limit = limits[kind, group] if limits[kind, group] < limits[0, group] else np.inf
                work[_AREAS + group, strand] = areas[kind, group]
                work[_LIMITS + group, strand] = min(
                    limit * draws.rupture_factor[sample, strand], intact_limit
                )
        deformation = (held, 0.0, 0.0)
        for breaks in range(bundle.strands):
            deformation, force_left = _cascade(bundle, 1.0, held, work, deformation, 0.0)
            if _is_lost(force_left, least):
                counts[sample, 0] = min(counts[sample, 0], breaks)
            if force_left == 0.0:
                counts[sample, 1] = breaks
                break
            for group in range(GROUPS):
                work[_AREAS + group, orders[sample, breaks]] = 0.0
    return counts


Bundle, Strands, Draws = AxialTendon, StrandDamage, MaterialDraws  # their released names
