"""The corrosion margin: the further pit depth at which a tendon is lost.

The depth is added to every unbroken strand in the void. A tendon is lost once the free length that
holds the void has lost more than `analysis.force_loss` of its intact force.
"""

from dataclasses import dataclass

import numpy as np

from tendonfem.analyses.tendon.axial import kernels
from tendonfem.analyses.tendon.axial.bundle import strands_of, wire_bundle
from tendonfem.analyses.tendon.axial.kernels import MaterialDraws
from tendonfem.analyses.tendon.scatter import nominal
from tendonfem.case.tendon import Case
from tendonfem.materials.corrosion import WIRES
from tendonfem.materials.pitted_strand import outer_wire_radius
from tendonfem.results.loss import first_loss


@dataclass(frozen=True)
class Margin:
    force_left: float
    """The present force over the intact force."""
    margin: float
    """In metres; 0 if the tendon is lost already."""

    @property
    def lost(self) -> bool:
        return self.margin == 0


def corrosion_margin(case: Case) -> Margin:
    """With the case's corrosion and all its listed breaks, on the axial model wire by wire."""
    strain = case.steel.ultimate_strain
    margin = sampled_margins(case, nominal(case.strand_count, strain), strain).item()
    return Margin(forces_left(case, np.zeros(1)).item(), margin)


def forces_left(case: Case, further_depths: np.ndarray) -> np.ndarray:
    """The force over the intact force, after each further pit depth in metres."""
    strain, radius = case.steel.ultimate_strain, outer_wire_radius(case.steel.area)
    draws = nominal(case.strand_count, strain)
    bundle = wire_bundle(case, strain)
    return kernels.forces_left(bundle, strands_of(case), draws, further_depths / radius).round(12)


def sound_breaks_to_loss(case: Case) -> int | None:
    """Further breaks to loss if the least damaged strands go first. None if all are alike.

    Breaking a strand that has little steel left says little about what a tendon can still take.
    """
    strands, strain = strands_of(case), case.steel.ultimate_strain
    order = np.lexsort((strands.pit_ratios, strands.broken_wires))
    order = order[strands.broken_wires[order] < WIRES]
    if len({(strands.pit_ratios[i], strands.broken_wires[i]) for i in order}) < 2:
        return None
    bundle, draws = wire_bundle(case, strain), nominal(case.strand_count, strain)
    forces = []
    for strand in order:
        forces.append(kernels.forces_left(bundle, strands, draws, np.zeros(1)).item())
        strands.broken_wires[strand] = WIRES
    return first_loss([*forces, 0.0], case.analysis.force_loss)


def sampled_margins(case: Case, draws: MaterialDraws, ultimate_strain: float) -> np.ndarray:
    """Each sample's margin as a mean depth. The steel's curve peaks at `ultimate_strain`."""
    bundle, least = wire_bundle(case, ultimate_strain), 1 - case.analysis.force_loss
    ratios = kernels.margins(bundle, strands_of(case), draws, least)
    return ratios * outer_wire_radius(case.steel.area)
