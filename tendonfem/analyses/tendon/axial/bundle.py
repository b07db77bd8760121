"""A case as the axial model sees it."""

import numpy as np

from tendonfem.analyses.tendon.axial.kernels import AxialTendon
from tendonfem.case.tendon import Case
from tendonfem.materials.corrosion import lines_through, wire_curve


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
    """EA of the steel and the grout together."""
    steel = case.strand_count * case.steel.area * case.steel.modulus
    return steel + case.grout_area * case.grout.modulus


def force_ratios(case: Case) -> np.ndarray:
    """The most that each free length can carry, over the force in the one that holds the void."""
    ratios, void = [each.force_ratio for each in case.deviators], case.void_free_length
    return np.array(
        [np.prod(ratios[min(i, void) : max(i, void)]) for i in range(len(ratios) + 1)], float
    )


def _bundle(case: Case, lines: np.ndarray) -> AxialTendon:
    start, end = case.bare_span or (0.0, case.gauge_length)
    grouted = np.diff(case.free_lengths).ravel()
    grouted[case.void_free_length] -= end - start
    flexibilities = grouted.clip(0) / grouted_stiffness(case) / (end - start)
    springs = np.column_stack([flexibilities, force_ratios(case)])
    springs = springs[np.isfinite(springs[:, 1])]
    return AxialTendon(lines, springs, case.steel.area, case.strand_count, case.prestress)
