"""The paper's hand estimate: steel strength times lever arm, less an index of the damage.

M = M_intact − kint,2 · extent · M_external,   M_intact = Σ (strength of a row) · (lever arm)
"""

from tendonfem.tools.girder.case import Girder
from tendonfem.tools.girder.scenarios import Scenario, corroded_counts
from tendonfem.tools.strand.case import SevenWireStrand


def intensity_index(strand: SevenWireStrand, pit_ratio: float, lost_wires: int) -> float:
    """kint,2 of Eq. 16: the share of a strand's strength that is lost at its first rupture."""
    wires = strand.wires(pit_ratio, lost_wires)
    return max(0.0, 1 - float(wires.rupture_forces(strand.steel)[0]) / strand.intact_force)


def _lever_arm(girder: Girder, height: float) -> float:
    """The upper half of the top layer is taken as compressed; steel within it is left out."""
    depth, slab = girder.height - height, girder.layers[-1].height
    return depth - slab / 4 if depth > slab / 2 else 0.0


def intact_moment(girder: Girder) -> float:
    strands, bars = girder.strands, girder.bars
    forces = [(row.count * strands.intact_force, row.height) for row in strands.rows]
    if bars:
        forces += [(row.count * row.bar_area * bars.yield_stress, row.height) for row in bars.rows]
    return sum(force * _lever_arm(girder, height) for force, height in forces)


def external_moment(girder: Girder) -> float:
    """The part of the intact moment that the strands next to a concrete face provide."""
    arms = sum(row.external * _lever_arm(girder, row.height) for row in girder.strands.rows)
    return girder.strands.intact_force * arms


def simplified_moment(girder: Girder, scenario: Scenario) -> float:
    """Eqs. 18 and 19, with the extent rounded up to whole strands as in the fibre analysis."""
    rows = girder.strands.rows
    external = sum(row.external for row in rows)
    extent = sum(corroded_counts(rows, scenario.extent)) / max(external, 1)
    index = intensity_index(girder.strands, scenario.pit_ratio, scenario.lost_wires)
    return intact_moment(girder) - index * extent * external_moment(girder)
