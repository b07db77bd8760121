"""What the solid and the beam region of a tendon have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tendonfem.analyses.tendon.models.elimination import Phase as Phase
from tendonfem.analyses.tendon.models.layer_sums import add_to_layers
from tendonfem.fem.part import Part

NO_CARRIER = -1


def nearer_face(z: np.ndarray, planes: np.ndarray, faces: Sequence[int]) -> np.ndarray:
    """(2, point): the nearer of two planes twice, or one of each for a point halfway."""
    middle = planes[list(faces)].mean() + np.array([[-1e-9], [1e-9]])
    return np.where(z < middle, faces[0], faces[1])


class Unknowns:
    """The blocks of three unknowns, as the regions add them."""

    def __init__(self) -> None:
        self.station = np.zeros(0, int)
        """Twice the index of the block's plane; odd halfway along a layer."""
        self.is_rotation = np.zeros(0, bool)
        self.is_translation = np.zeros(0, bool)
        """A block that is neither holds the slips of three strands."""
        self.order = np.zeros((0, 3), int)
        """The keys of `elimination`."""
        self.carriers = np.zeros((2, 0), int)
        """Two blocks, mostly the same, share the mass once this one's elements are all deleted."""

    def __len__(self) -> int:
        return len(self.station)

    def add(
        self,
        station: np.ndarray,
        order: np.ndarray,
        carriers: np.ndarray | int = NO_CARRIER,
        is_rotation: bool = False,
        is_slip: bool = False,
    ) -> np.ndarray:
        blocks = len(self) + np.arange(len(station))
        self.station = np.append(self.station, station)
        self.is_rotation = np.append(self.is_rotation, np.full(len(station), is_rotation))
        is_translation = np.full(len(station), not (is_rotation or is_slip))
        self.is_translation = np.append(self.is_translation, is_translation)
        self.order = np.vstack([self.order, order])
        self.carriers = np.hstack([self.carriers, np.broadcast_to(carriers, (2, len(station)))])
        return blocks


@dataclass(frozen=True)
class CellReadings:
    """One value for each cell of a block."""

    nominal_stress: np.ndarray
    stretch: np.ndarray
    """Along the tendon, from the unstressed state: the cell's mean."""
    peak_stretch: np.ndarray
    von_mises: np.ndarray
    plastic_strain: np.ndarray
    scale: np.ndarray


@dataclass(frozen=True)
class CellBlock:
    """Solid elements, or lines that stand for a strand or the grout over one layer."""

    nodes: np.ndarray
    """Indices into the region's `points`."""
    strand: np.ndarray
    layer: np.ndarray
    area: np.ndarray
    bare: bool

    def add_to_layers(self, read: CellReadings, totals: np.ndarray) -> None:
        """`totals` is (4, strand, layer): Σ force, Σ area, Σ area × stretch, and peak stretch."""
        add_to_layers(
            self.strand, self.layer, self.area, read.scale, read.nominal_stress, read.stretch,
            read.peak_stretch, totals,
        )  # fmt: skip


class Region(ABC):
    parts: list[Part]
    points: np.ndarray
    blocks: list[CellBlock]

    @abstractmethod
    def add_grout(self, motion: np.ndarray) -> None: ...

    @abstractmethod
    def set_bare_areas(self, shares: np.ndarray) -> None:
        """Each strand's share of its area where it is bare; 0 deletes it there."""

    @abstractmethod
    def keep_grouted(self, kept: np.ndarray) -> None:
        """Delete the other strands in the grout."""

    @abstractmethod
    def read(self, block: int) -> CellReadings:
        """At the last evaluation."""

    @abstractmethod
    def displacements(self, motion: np.ndarray) -> np.ndarray:
        """Of `points`."""
