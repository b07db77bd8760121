"""A case as the axial model sees it."""

import numpy as np

from tendonfem.analyses.tendon.axial.equilibrium import AxialTendon
from tendonfem.analyses.tendon.axial.kernels import StrandDamage
from tendonfem.case.tendon import Case
from tendonfem.materials.corrosion import WIRES, lines_through, wire_curve

_LEAST_GROUTED = 1e-9  # m; a tendon that is bare from end to end still needs a finite stiffness


def wire_bundle(case: Case, ultimate_strain: float) -> AxialTendon:
    """Wire by wire, on the curve of the pitted-strand law."""
    steel = case.steel
    return _bundle(case, wire_curve(steel.modulus, steel.ultimate_stress, ultimate_strain))


def strand_bundle(case: Case) -> AxialTendon:
    """Strand by strand, on the bilinear curve of the finite-element models."""
    curve = case.curve
    corners = [0.0, curve.yield_strain, curve.ultimate_strain]
    stresses = np.array([curve.nominal_stress_at(strain) for strain in corners])
    stresses[1] = stresses[1:].min()  # a true-stress curve with little hardening would soften
    lines = lines_through(engineering_strains(case, np.array(corners)), stresses)
    return _bundle(case, lines if case.analysis.plasticity else lines[:1])


def engineering_strains(case: Case, strains: np.ndarray) -> np.ndarray:
    """From the measure of the steel's curve."""
    return np.vectorize(case.curve.stretch_at)(strains) - 1


def grouted_stiffness(case: Case) -> float:
    """EA of the steel, the grout and the duct together."""
    steel = case.strand_count * case.steel.area * case.steel.modulus
    return steel + case.grout_area * case.grout.modulus + case.duct_ring.axial_stiffness


def force_ratios(case: Case) -> np.ndarray:
    """The most that each free length can carry, over the force in the one that holds the void."""
    ratios, void = [each.force_ratio for each in case.deviators], case.void_free_length
    return np.array(
        [np.prod(ratios[min(i, void) : max(i, void)]) for i in range(len(ratios) + 1)], float
    )


def bending_stiffness(case: Case) -> float:
    """EI of the grouted section, as the mean of its two directions."""
    area, offsets = case.steel.area, case.positions - case.positions.mean(axis=0)
    steel = area * (offsets**2).sum() / 2 + case.strand_count * area**2 / (4 * np.pi)
    duct = np.pi * case.tendon.duct_diameter**4 / 64
    inside = case.steel.modulus * steel + case.grout.modulus * (duct - steel)
    return float(inside + case.duct_ring.bending_stiffness)


def strands_of(case: Case) -> StrandDamage:
    """With the case's corrosion and all its listed breaks."""
    condition = case.condition
    broken_wires = condition.broken_wires.copy()
    broken_wires[[number - 1 for number in case.damage.breaks]] = WIRES
    return StrandDamage(condition.pit_ratios, condition.strain_caps, broken_wires)


def _bundle(case: Case, lines: np.ndarray) -> AxialTendon:
    start, end = case.bare_span or (0.0, case.gauge_length)
    first, last = case.free_lengths[case.void_free_length]
    positions = case.positions - case.positions.mean(axis=0)
    return AxialTendon(
        lines,
        _springs(case, end - start),
        case.steel.area,
        case.strand_count,
        case.prestress,
        np.ascontiguousarray(positions.T),
        float(np.hypot(*positions.T).max()),
        end - start,
        (max(start - first, _LEAST_GROUTED), max(last - end, _LEAST_GROUTED)),
        bending_stiffness(case),
    )


def _springs(case: Case, bare_length: float) -> np.ndarray:
    grouted, ratios = np.diff(case.free_lengths).ravel(), force_ratios(case)
    grouted[case.void_free_length] -= bare_length
    flexibilities = grouted.clip(_LEAST_GROUTED) / grouted_stiffness(case) / bare_length
    sliding = np.argsort(ratios)[: np.isfinite(ratios).sum()]
    return np.column_stack([flexibilities, ratios])[sliding]
