"""The force in a void's bare length while it is pulled, wire by wire."""

import numpy as np

from tendonfem.analyses.tendon.axial import kernels
from tendonfem.analyses.tendon.axial.bundle import strands_of, wire_bundle
from tendonfem.analyses.tendon.scatter import nominal
from tendonfem.case.tendon import Case
from tendonfem.materials.pitted_strand import outer_wire_radius

_RIGID = 1e7  # times the strands' stiffness


def void_forces(case: Case, strains: np.ndarray, further_depth: float = 0.0) -> np.ndarray:
    """The tendon's force as the bare length is stretched, with the grout faces free to turn.

    Args:
        case: The tendon, with its corrosion and all its listed breaks.
        strains: The engineering strain of the bare length at the centroid of the intact strands,
            from the unstressed state. Each is reached in turn, and a ruptured wire stays ruptured.
        further_depth: Metres that are added to the pit of every unbroken strand.

    Returns:
        The force in N at each strain, after the ruptures that it causes.
    """
    ultimate, steel_area = case.steel.ultimate_strain, case.strand_count * case.steel.area
    rigid = np.array([[1 / (_RIGID * steel_area * case.steel.modulus), 1.0]])
    bundle = wire_bundle(case, ultimate)._replace(springs=rigid)
    draws = nominal(case.strand_count, ultimate)
    path = np.ascontiguousarray(strains, float)
    now, further = strands_of(case), further_depth / outer_wire_radius(case.steel.area)
    strands = now._replace(pit_ratios=now.pit_ratios + further)
    return kernels.pulled(bundle, strands, draws, path) * steel_area * case.prestress
