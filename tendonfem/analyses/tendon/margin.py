"""The corrosion margin: the further pit depth at which a tendon is lost.

The depth is added to every unbroken strand in the void. A tendon is lost once the free length that
holds the void has lost more than `analysis.force_loss` of its intact force.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tendonfem.analyses.tendon.axial import kernels
from tendonfem.analyses.tendon.axial.bundle import strands_of, wire_bundle
from tendonfem.analyses.tendon.axial.kernels import MaterialDraws, StrandDamage
from tendonfem.analyses.tendon.scatter import nominal
from tendonfem.case.tendon import Case
from tendonfem.materials.corrosion import WIRES
from tendonfem.materials.pitted_strand import outer_wire_radius
from tendonfem.results.loss import first_loss
from tendonfem.results.reserve import Reserve


@dataclass(frozen=True)
class Margin:
    force_left: float
    """The present force over the intact force."""
    margin: float
    """In metres; 0 if the tendon is lost already."""

    @property
    def lost(self) -> bool:
        return self.margin == 0


class NextBreak(NamedTuple):
    """What is left after a strand breaks."""

    margin: float
    force_left: float
    strand: int


class WireModel:
    """A case in the axial model, wire by wire, with its corrosion and all its listed breaks."""

    def __init__(self, case: Case) -> None:
        strain = case.steel.ultimate_strain
        self._case, self.strands = case, strands_of(case)
        self._bundle, self._draws = wire_bundle(case, strain), nominal(case.strand_count, strain)
        self._radius, self._least = outer_wire_radius(case.steel.area), 1 - case.analysis.force_loss

    def margin(self, strands: StrandDamage | None = None) -> float:
        """In metres, with the case's damage or with that of `strands`."""
        found = kernels.margins(self._bundle, strands or self.strands, self._draws, self._least)
        return float(found[0] * self._radius)

    def forces_left(self, further_depths: np.ndarray, breaks: Sequence[int] = ()) -> np.ndarray:
        """The force over the intact force, after further `breaks` and each further pit depth."""
        ratios = further_depths / self._radius
        return kernels.forces_left(self._bundle, self._with(breaks), self._draws, ratios).round(12)

    def force_left(self, breaks: Sequence[int] = ()) -> float:
        return float(self.forces_left(np.zeros(1), breaks)[0])

    def next_breaks(self, breaks: Sequence[int] = ()) -> list[NextBreak]:
        """For each strand that is unbroken after further `breaks`, the worst first."""
        strands = self._with(breaks)
        margins, forces = kernels.break_each(self._bundle, strands, self._draws, self._least)
        return sorted(
            NextBreak(margins.item(i) * self._radius, round(forces.item(i), 12), i + 1)
            for i in np.flatnonzero(strands.broken_wires < WIRES).tolist()
        )

    def worst_path(self) -> list[NextBreak]:
        """Each time the break that leaves the least margin, until the tendon is lost."""
        path: list[NextBreak] = []
        while (not path or path[-1].margin) and (
            choices := self.next_breaks([each.strand for each in path])
        ):
            path.append(choices[0])
        return path

    def sound_breaks_to_loss(self) -> int | None:
        """Further breaks to loss if the least damaged strands go first. None if all are alike."""
        pits, _, wires = self.strands
        order = np.lexsort((pits, wires))
        order = order[wires[order] < WIRES]
        if len({(pits[i], wires[i]) for i in order}) < 2:
            return None
        forces = (self.force_left((order[:count] + 1).tolist()) for count in range(len(order) + 1))
        return first_loss(forces, self._case.analysis.force_loss)

    def reserve(self, order: Sequence[int]) -> Reserve:
        """Along `order`, in forces alone."""
        case, cuts, forces = self._case, [], [self.force_left()]
        for strand in order:
            if forces[-1] and self.strands.broken_wires[strand - 1] < WIRES:
                cuts.append(strand)
                forces.append(self.force_left(cuts))
        intact = case.strand_count * case.steel.area * case.prestress
        broken = int((self.strands.broken_wires == WIRES).sum()) if cuts else case.strand_count
        last = forces[-2] * intact if cuts else 0.0
        return Reserve(
            forces[0] * intact, broken, 0.0, (), (), tuple(cuts), last, (), tuple(forces)
        )

    def _with(self, breaks: Sequence[int]) -> StrandDamage:
        wires = self.strands.broken_wires.copy()
        wires[np.array(breaks, int) - 1] = WIRES
        return self.strands._replace(broken_wires=wires)


def corrosion_margin(case: Case) -> Margin:
    """With the case's corrosion and all its listed breaks, on the axial model wire by wire."""
    model = WireModel(case)
    return Margin(model.force_left(), model.margin())


def forces_left(case: Case, further_depths: np.ndarray) -> np.ndarray:
    """The force over the intact force, after each further pit depth in metres."""
    return WireModel(case).forces_left(further_depths)


def sound_breaks_to_loss(case: Case) -> int | None:
    """Further breaks to loss if the least damaged strands go first. None if all are alike."""
    return WireModel(case).sound_breaks_to_loss()


def sampled_margins(
    case: Case, draws: MaterialDraws, ultimate_strain: float, at_most: np.ndarray | None = None
) -> np.ndarray:
    """Each sample's margin as a mean depth. The steel's curve peaks at `ultimate_strain`.

    With `at_most`, it is the lesser of the two, which is much quicker to find.
    """
    bundle, least = wire_bundle(case, ultimate_strain), 1 - case.analysis.force_loss
    radius = outer_wire_radius(case.steel.area)
    ceilings = np.full(len(draws.force), np.inf) if at_most is None else at_most / radius
    return kernels.margins_below(bundle, strands_of(case), draws, least, ceilings) * radius
