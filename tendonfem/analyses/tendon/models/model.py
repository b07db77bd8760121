"""One tendon model. The three kinds differ only in which layers are solid."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
from scipy import sparse

from tendonfem.analyses.tendon.models.beam_region import BeamRegion
from tendonfem.analyses.tendon.models.bonded_region import BondedRegion
from tendonfem.analyses.tendon.models.elimination import ranks_of
from tendonfem.analyses.tendon.models.region import (
    NO_CARRIER,
    CellBlock,
    CellReadings,
    Region,
    Unknowns,
)
from tendonfem.analyses.tendon.models.solid_region import SolidRegion
from tendonfem.analyses.tendon.models.supports import Supports
from tendonfem.case.tendon import Case
from tendonfem.fem.mass import CarriedMass, MassTerms
from tendonfem.fem.newton import equilibrate
from tendonfem.fem.part import one_in_each_row
from tendonfem.fem.plane_tie import PlaneTie
from tendonfem.fem.structure import Structure
from tendonfem.meshing.layers import layers_for

Reading = TypeVar("Reading")

# Springs of a tie, for a face of one strand's area, over the steel's modulus times its diameter.
# Plane sections need the first to be large; free contraction needs the second to be small.
_TIE_STIFFNESS = (150.0, 0.15)


@dataclass(frozen=True)
class StrandReadings:
    """(strand, layer). Strains are in the measure of the steel's curve."""

    force: np.ndarray
    strain: np.ndarray
    peak_strain: np.ndarray


class TendonModel:
    """It starts as stressed strands without grout."""

    def __init__(self, case: Case) -> None:
        self.case, self.curve = case, case.curve
        self.layers = layers_for(case)
        self.unknowns = Unknowns()
        self.regions: list[Region] = []
        if self.layers.solid.any():
            self.regions.append(SolidRegion(case, self.layers, self.unknowns))
        self.bonded: BondedRegion | None = None
        """The beam region, if its strands can slide in the grout."""
        if case.bond and self.layers.bare.any() and not self.layers.bare.all():
            self.bonded = BondedRegion(case, self.layers, self.unknowns)
            self.regions.append(self.bonded)
        elif not self.layers.solid.all():
            self.regions.append(BeamRegion(case, self.layers, self.unknowns))
        self._ties = list(self._make_ties())
        self._supports = Supports(case, self.layers, self.unknowns, self.regions[-1])
        parts = [part for region in self.regions for part in region.parts]
        self.structure = Structure(
            [*parts, *self._ties, *self._supports.parts],
            self._supports.fixed,
            np.flatnonzero(self.unknowns.is_rotation),
            ranks_of(self.unknowns.order),
            plain=case.analysis.solver == "plain",
        )
        self._read_at = -1
        self._readings: dict[Hashable, Any] = {}
        if self._ties:
            with self.structure.changing(gradually=False):
                for tie in self._ties:
                    tie.preload[:] = -self.structure.internal[tie.blocks[:, 0], 2]
                self._tie_what_exists()

    def stress(self) -> None:
        """Find the equilibrium of the stressed strands alone."""
        equilibrate(self.structure)
        self.stressed_force = self.force

    def grout(self) -> None:
        """Add the grout, free of stress, and find equilibrium."""
        self.add_grout()
        equilibrate(self.structure)

    def add_grout(self) -> None:
        with self.structure.changing():
            for region in self.regions:
                region.add_grout(self.structure.motion)
            self._tie_what_exists()

    def set_areas(self, shares: np.ndarray) -> None:
        """Give each strand a share of its area where it is bare. A share of 0 breaks it."""
        with self.structure.changing():
            for region in self.regions:
                region.set_bare_areas(shares)
                if not self.case.analysis.reanchoring:
                    region.keep_grouted(shares > 0)
            self._tie_what_exists()

    @property
    def force(self) -> float:
        """At the first anchorage."""
        return self.free_forces[0]

    @property
    def free_forces(self) -> tuple[float, ...]:
        """In each free length."""
        return self._supports.free_forces(self.structure)

    def vibrating(self, free_length: int) -> np.ndarray:
        """(block, 3): the unknowns that move when one free length vibrates. No deviator slides."""
        first, last = self.layers.supports[free_length : free_length + 2]
        inside = (self.unknowns.station > 2 * first) & (self.unknowns.station < 2 * last)
        return self.structure.free & inside[:, None]

    @property
    def deflection(self) -> float:
        """The largest sideways movement of a cross-section as a whole."""
        counted = self.structure.attached & self.unknowns.is_translation
        station, motion = self.unknowns.station[counted], self.structure.motion[counted]
        sums = np.hypot(np.bincount(station, motion[:, 0]), np.bincount(station, motion[:, 1]))
        return float((sums / np.bincount(station).clip(1)).max())

    def cells(self, only_bare: bool = False) -> Iterator[tuple[CellBlock, CellReadings]]:
        for region in self.regions:
            for index, block in enumerate(region.blocks):
                if block.bare or not only_bare:
                    yield block, self._once((region, index), region.read, index)

    def strands(self, only_bare: bool = False) -> StrandReadings:
        return self._once(only_bare, self._read_strands, only_bare)

    def _once(self, key: Hashable, read: Callable[[Any], Reading], argument: Any) -> Reading:
        """Readings hold until the structure is evaluated again."""
        if self._read_at != self.structure.evaluations:
            self._read_at, self._readings = self.structure.evaluations, {}
        if key not in self._readings:
            self._readings[key] = read(argument)
        return cast(Reading, self._readings[key])

    def _read_strands(self, only_bare: bool) -> StrandReadings:
        shape = (self.case.strand_count + 1, len(self.layers.bare))
        totals = np.zeros((4, *shape))
        for block, read in self.cells(only_bare):
            block.add_to_layers(read, totals)
        force, area, stretch, peak = totals
        exists = area > 0
        stretch = np.divide(stretch, area, out=np.ones(shape), where=exists)
        peak[~exists] = 1
        return StrandReadings(
            force[1:], self.curve.strain_of(stretch[1:]), self.curve.strain_of(peak[1:])
        )

    def mass(self) -> sparse.csr_array:
        """A broken strand's mass stays, on the parts that it hangs from."""
        carriers = self._carriers()[..., None]
        targets = np.where(carriers == NO_CARRIER, -1, 3 * carriers + np.arange(3))
        first, second = (one_in_each_row(target.ravel(), target.size) for target in targets)
        follows = (first + second) / 2
        return follows.T.tocsr() @ self.structure.mass() @ follows

    def carried_mass(self) -> CarriedMass:
        """The same as an operator, which is far quicker to make."""
        return CarriedMass(self._whole_mass, self._carriers())

    @cached_property
    def _whole_mass(self) -> MassTerms:
        return MassTerms.of(self.structure.parts, len(self.unknowns))

    def _carriers(self) -> np.ndarray:
        attached = self.structure.attached
        return np.where(attached, np.arange(len(attached)), self.unknowns.carriers)

    def _make_ties(self) -> Iterator[PlaneTie]:
        solid, beam = self.regions[0], self.regions[-1]
        if not (isinstance(solid, SolidRegion) and isinstance(beam, BeamRegion)):
            return
        steel = self.case.steel
        for plane in np.flatnonzero(np.diff(self.layers.solid)) + 1:
            nodes = np.flatnonzero(solid.mesh.station == 2 * plane)
            each = steel.modulus * steel.diameter * self.case.strand_count / len(nodes)
            yield PlaneTie(
                nodes,
                beam.axis_node(int(plane)),
                solid.points[nodes] * [1, 1, 0],
                (_TIE_STIFFNESS[0] * each, _TIE_STIFFNESS[1] * each),
                self.curve.large,
            )

    def _tie_what_exists(self) -> None:
        for tie in self._ties:
            exists = np.zeros(len(self.unknowns), bool)
            for part in self.regions[0].parts:
                exists[part.blocks[part.scale > 0]] = True
            tie.scale[:] = exists[tie.blocks[:, 0]]
