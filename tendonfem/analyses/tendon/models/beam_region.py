"""The beam layers of a tendon: a composite beam where it is grouted, fibre beams where bare."""

from collections.abc import Callable

import numpy as np

from tendonfem.analyses.tendon.models.elimination import axis_keys, bare_beam_keys
from tendonfem.analyses.tendon.models.region import (
    CellBlock,
    CellReadings,
    Region,
    Unknowns,
    nearer_face,
)
from tendonfem.case.layout import layout_angle
from tendonfem.case.tendon import Case
from tendonfem.fem.beam import BeamLines, Beams, ElasticBeams
from tendonfem.fem.fibre_beam import FibreBeams, round_fibres
from tendonfem.fem.kernels.beam import AXIAL, SLOPES, arm_displacements
from tendonfem.meshing.layers import Layers


class BeamRegion(Region):
    """Its points form a grid: the axis and then each strand, at every plane."""

    _bare_type: type[FibreBeams] = FibreBeams

    def __init__(self, case: Case, layers: Layers, unknowns: Unknowns) -> None:
        self._case, self._layers, self._curve = case, layers, case.curve
        self._prestretch = self._curve.prestretch(case.prestress)
        self._modulus = self._curve.tangent_modulus(self._prestretch)
        self._offsets = np.pad(case.positions, ((1, 0), (0, 1)))
        self.points = (self._offsets[:, None] + layers.planes[:, None] * [0, 0, 1]).reshape(-1, 3)
        self._grouted = np.flatnonzero(~layers.solid & ~layers.bare)
        self._bare = np.flatnonzero(~layers.solid & layers.bare)
        self._kept = np.ones(case.strand_count, bool)
        self._motion_at_grouting: np.ndarray | None = None
        self._add_nodes(unknowns)
        self.parts, self.blocks = [], []
        if len(self._grouted):
            self._add_composite()
        if len(self._bare):
            self._add_bare_strands()

    def axis_node(self, plane: int) -> tuple[int, int]:
        return self._node_blocks[0, plane, 0], self._node_blocks[0, plane, 1]

    def tension_gauge(self, layers: np.ndarray) -> Callable[[], np.ndarray]:
        """A function that reads the tendon's force in these grouted layers."""
        elements = np.searchsorted(self._grouted, layers)
        parts = self._grouted_parts
        return lambda: np.add.reduce([part.end_forces(elements)[:, 2] for part in parts])

    def add_grout(self, motion: np.ndarray) -> None:
        if len(self._grouted):
            self._motion_at_grouting = motion
            self._composite.cast_section(*self._grout_section, motion)

    def set_bare_areas(self, shares: np.ndarray) -> None:
        if len(self._bare):
            self._strands.scale[:] = shares[self.blocks[-1].strand - 1]

    def keep_grouted(self, kept: np.ndarray) -> None:
        self._kept = kept
        if len(self._grouted):
            self._set_steel_section()
        if self._motion_at_grouting is not None:
            self.add_grout(self._motion_at_grouting)

    def read(self, block: int) -> CellReadings:
        return self._read_bare() if self.blocks[block].bare else self._read_grouted()

    def displacements(self, motion: np.ndarray) -> np.ndarray:
        blocks, arms = self._node_blocks.reshape(-1, 2), self._arms.reshape(-1, 3)
        return arm_displacements(blocks, arms, motion, self._curve.large)

    def stress_gradients(self) -> np.ndarray:
        """(cell, 2): how the axial stress changes along x and y, halfway along each cell.

        In a bare strand this is the plane that has the same bending moments as its fibres.
        """
        gradients = []
        for block in self.blocks:
            if block.bare:
                ends = self._strands.stresses[:, SLOPES:]
                moments = (ends[:, ::2] - ends[:, 1::2]) @ [0.5, 0.5j]
                turned = moments * np.exp(1j * self._fibre_angles) / self._strand_inertia
                gradients.append(np.column_stack([turned.real, turned.imag]))
            else:
                curvatures = self._composite.section_strains()[:, 1:]
                moduli = np.where(block.strand > 0, self._modulus, self._case.grout.modulus)
                rows = np.searchsorted(self._grouted, block.layer)
                gradients.append(moduli[:, None] * curvatures[rows])
        return np.vstack(gradients)

    @property
    def _strand_inertia(self) -> float:
        """The second moment of area of one strand about its centre."""
        return self._case.steel.area**2 / (4 * np.pi)

    @property
    def _strand_torsion(self) -> float:
        """GJ of one strand."""
        steel = self._case.steel
        return steel.modulus / (2 + 2 * steel.poisson) * 2 * self._strand_inertia

    def _steel_moments(self, kept: np.ndarray) -> np.ndarray:
        """∫ (1, x, y)ᵀ (1, x, y) dA over the strands."""
        levers = np.column_stack([np.ones(kept.sum()), self._offsets[1:, :2][kept]])
        about_centres = np.diag([0, 1, 1]) * self._strand_inertia * kept.sum()
        return self._case.steel.area * levers.T @ levers + about_centres

    def _set_steel_section(self) -> None:
        moments, torsion = self._steel_moments(self._kept), self._strand_torsion * self._kept.sum()
        prestress = self._case.prestress * moments[0]
        self._composite.set_section(self._modulus * moments, torsion, prestress)

    def _stretch(self, strain: np.ndarray) -> np.ndarray:
        return self._prestretch + strain * (self._prestretch if self._curve.large else 1)

    def _add_nodes(self, unknowns: Unknowns) -> None:
        """Find the node that holds each point of the grid, and the arm that leads to it."""
        planes, bare = self._layers.planes, np.flatnonzero(self._layers.bare)
        faces = [bare[0], bare[-1] + 1] if len(bare) else []
        on_axis = np.union1d(self._grouted, self._grouted + 1)
        on_axis = np.union1d(on_axis, faces) if len(self._bare) else on_axis
        self._on_axis = on_axis
        order = axis_keys(on_axis, self._layers)
        self._node_blocks = np.zeros((len(self._offsets), len(planes), 2), int)
        self._arms = np.repeat(self._offsets[:, None], len(planes), axis=1)
        self._node_blocks[:, on_axis, 0] = unknowns.add(2 * on_axis, order)
        self._node_blocks[:, on_axis, 1] = unknowns.add(2 * on_axis, order, is_rotation=True)
        if len(self._bare) < 2:
            return
        strand, plane = (grid.ravel() for grid in np.meshgrid(self._numbers, self._bare[1:]))
        order = bare_beam_keys(strand, plane)
        nearer = nearer_face(planes[plane], planes, faces)
        self._node_blocks[strand, plane, 0] = unknowns.add(
            2 * plane, order, self._node_blocks[0, nearer, 0]
        )
        self._node_blocks[strand, plane, 1] = unknowns.add(2 * plane, order, is_rotation=True)
        self._arms[strand, plane] = 0

    @property
    def _numbers(self) -> np.ndarray:
        return np.arange(1, len(self._offsets))

    def _lines(self, strand: np.ndarray, layer: np.ndarray, angles: np.ndarray) -> BeamLines:
        ends = strand[:, None], layer[:, None] + [0, 1]
        return BeamLines(
            self._node_blocks[ends].reshape(-1, 4),
            self._layers.lengths[layer, None] * [0, 0, 1],
            np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]),
            self._arms[ends],
        )

    def _add_block(self, numbers: np.ndarray, layers: np.ndarray, bare: bool) -> CellBlock:
        strand, layer = np.repeat(numbers, len(layers)), np.tile(layers, len(numbers))
        nodes = (strand * len(self._layers.planes) + layer)[:, None] + [0, 1]
        area = np.where(strand > 0, self._case.steel.area, self._case.grout_area)
        self.blocks.append(CellBlock(nodes, strand, layer, area, bare))
        return self.blocks[-1]

    def _add_composite(self) -> None:
        self._add_block(np.arange(self._case.strand_count + 1), self._grouted, bare=False)
        lines = self._lines(0 * self._grouted, self._grouted, np.zeros(len(self._grouted)))
        self._grouted_parts = self._composite_parts(lines)
        self.parts += self._grouted_parts

    def _composite_parts(self, lines: BeamLines) -> list[Beams]:
        case, count = self._case, self._case.strand_count
        radius = case.tendon.duct_diameter / 2
        steel = self._steel_moments(self._kept)
        duct = np.pi * radius**2 * np.diag([1, radius**2 / 4, radius**2 / 4])
        mass = case.steel.density * steel + case.grout.density * (duct - steel)
        ring = case.duct_ring
        inertia = (mass[0, 0] + ring.mass, mass[1, 1] + mass[2, 2] + ring.polar_mass)
        self._composite = ElasticBeams(lines, self._curve.large, inertia)
        self._set_steel_section()
        shear_modulus = case.grout.modulus / (2 + 2 * case.grout.poisson)
        torsion = shear_modulus * 2 * (duct[1, 1] - count * self._strand_inertia)
        wall = np.diag([ring.axial_stiffness, ring.bending_stiffness, ring.bending_stiffness])
        self._grout_section = (
            case.grout.modulus * (duct - steel) + wall,
            torsion + ring.torsional_stiffness,
        )
        return [self._composite]

    def _add_bare_strands(self) -> None:
        steel, positions, density = self._case.steel, self._case.positions, self._case.bare_density
        block = self._add_block(self._numbers, self._bare, bare=True)
        # The fibres turn with the layout, so that turning it changes nothing.
        on_axis = np.hypot(*positions.T) <= 1e-6
        angles = np.where(on_axis, layout_angle(positions), np.arctan2(*positions.T[::-1]))
        self._fibre_angles = angles[block.strand - 1]
        self._strands = self._bare_type(
            self._lines(block.strand, block.layer, self._fibre_angles),
            round_fibres(steel.diameter / 2),
            self._curve.law(self._case.analysis.plasticity),
            self._strand_torsion,
            self._curve.large,
            (density * steel.area, density * 2 * self._strand_inertia),
        )
        self._strands.prestretch = self._prestretch
        self.parts.append(self._strands)

    def _read_bare(self) -> CellReadings:
        strands, steel = self._strands, self._case.steel
        axial = strands.deformations[:, AXIAL]
        bending = strands.peak_curvatures() * (steel.diameter / 2)
        stress = strands.stresses[:, AXIAL] / strands.lengths / steel.area
        stretch = self._stretch(axial)
        return CellReadings(
            stress,
            stretch,
            self._stretch(axial + bending),
            abs(stress) * (stretch if self._curve.large else 1),
            strands.plastic_strains(),
            strands.scale,
        )

    def _read_grouted(self) -> CellReadings:
        section = self._composite.section_strains().T
        strain = section[0] + self._offsets[:, :2] @ section[1:]
        stress, stretch = self._case.prestress + self._modulus * strain, self._stretch(strain)
        stress[0], stretch[0] = self._case.grout.modulus * strain[0], 1 + strain[0]
        exists = np.concatenate([[float(self._motion_at_grouting is not None)], self._kept])
        scale = exists.repeat(len(self._grouted))
        stress, stretch = stress.ravel(), stretch.ravel()
        return CellReadings(stress, stretch, stretch, abs(stress), 0 * stress, scale)
