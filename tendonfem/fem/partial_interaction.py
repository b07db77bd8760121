"""Beams whose steel slides along them: partial interaction, as in Newmark's composite beam.

A bar at (y, z) in the section follows the beam's sideways movement and curvature, but has a
separate unknown along the beam: its slip s against the section. Its strain is

    ε_bar = ε + y κ₁ + z κ₂ + ds/dx,

with s linear between the nodes. Slips are small: they strain a bar but do not move it to other
elements. The bond that resists them is a separate part, such as `friction.Sliders`.

Slips are stored three to a block, so bar k has component k % 3 of block k // 3.
"""

from abc import abstractmethod
from typing import cast

import numpy as np
from scipy import sparse

from tendonfem.fem.beam import GAUSS_PLACES, BeamLines, Beams
from tendonfem.fem.fibre_beam import FibreBeams, fibre_stress
from tendonfem.fem.kernels.beam import AXIAL
from tendonfem.fem.part import Part, Tangent, Target
from tendonfem.materials.plasticity import LawValues
from tendonfem.materials.steel import Law
from tendonfem.numerics.compiled import kernel


class _WithSlips(Beams):
    """Adds to each bar one deformation, d = s₂ − s₁, and the force conjugate to it."""

    def _add_slips(self, slip_blocks: np.ndarray, components: np.ndarray) -> None:
        """`slip_blocks` is (element, end, block). `components` is (element, bar), and counts on
        through the blocks of one end.
        """
        self.blocks = np.hstack([self.blocks, slip_blocks.reshape(len(self.blocks), -1)])
        self._components = np.ascontiguousarray(components, np.int64)
        first = np.take_along_axis(slip_blocks, self._components[:, None] // 3, axis=2)
        self._slip_unknowns = 3 * first + self._components[:, None] % 3
        self._elongations = np.zeros(components.shape)

    @abstractmethod
    def _slip_terms(self) -> np.ndarray:
        """(element, bar, 8): the force, its derivative by d, and those by the six deformations."""

    def assemble(self, motion: np.ndarray, tangent: Tangent, target: Target) -> None:
        slips = motion.ravel()[self._slip_unknowns]
        self._elongations = slips[:, 1] - slips[:, 0]
        super().assemble(motion, tangent, target)
        _add_slip_terms(
            self.blocks, self._components, self.scale, self._gradients, self._slip_terms(),
            tangent is not Tangent.NONE, *target,
        )  # fmt: skip


class SlidingBars(_WithSlips):
    """Equal elastoplastic bars along a beam, which slip independently. They carry axial force
    alone, so other parts on the same lines must give the section its other stiffness and its mass.
    """

    state_names = ("scale", "history")

    def __init__(
        self,
        lines: BeamLines,
        slip_blocks: np.ndarray,
        offsets: np.ndarray,
        area: float,
        law: Law,
        large: bool = True,
    ) -> None:
        """`slip_blocks` is (element, end, block), and `offsets` holds y and z of each bar."""
        super().__init__(lines, large, (0, 0))
        count, bars = len(self.lengths), len(offsets)
        self._add_slips(slip_blocks, np.tile(np.arange(bars), (count, 1)))
        self._offsets, self._area = np.ascontiguousarray(offsets, float), float(area)
        self._law = cast(LawValues, tuple(map(float, law)))
        self.prestretch = 1.0
        """The bars' stretch in the undeformed mesh. Their area is the unstressed one."""
        self.history = np.zeros((count, len(GAUSS_PLACES), 2, bars))
        """Each bar's plastic strain and accumulated plastic strain."""
        self._trial = self.history.copy()
        self._stresses, self._moduli = np.zeros((count, 6)), np.zeros((count, 6, 6))
        self._terms = np.zeros((count, bars, 8))

    @property
    def bar_forces(self) -> np.ndarray:
        """(element, bar), at the last evaluation."""
        return self._terms[..., 0]

    @property
    def bar_strains(self) -> np.ndarray:
        """(element, bar): halfway along each element, from the undeformed mesh."""
        section = self.section_strains()
        bending = section[:, 1:] @ self._offsets.T
        return section[:, :1] + bending + self._elongations / self.lengths[:, None]

    def commit(self) -> None:
        np.copyto(self.history, self._trial)

    def _section_response(self, tangent: Tangent) -> tuple[np.ndarray, np.ndarray]:
        _integrate_bars(
            self.deformations, self._elongations, self.lengths, self._offsets, self._area,
            self._law, self.prestretch, self.large, tangent.margin, self.history, self._trial,
            self._stresses, self._moduli, self._terms,
        )  # fmt: skip
        return self._stresses, self._moduli

    def _slip_terms(self) -> np.ndarray:
        return self._terms

    def mass(self, block_count: int) -> sparse.csr_array:
        return Part.mass(self, block_count)


class SlidingFibreBeams(_WithSlips, FibreBeams):
    """Fibre beams of a bar that crosses a gap, and slides through the guides on its two sides.

    Each element takes the strain (s₂ − s₁)/span from the slips at the guides. So its nodes stay
    in the gap, however much bar is drawn into it.
    """

    def slide_between(self, slip_blocks: np.ndarray, components: np.ndarray, span: float) -> None:
        """For each element, the block at each guide and the component that hold its bar's slip."""
        self._add_slips(slip_blocks[:, :, None], components[:, None])
        self._span = span

    def _section_response(self, tangent: Tangent) -> tuple[np.ndarray, np.ndarray]:
        self.deformations[:, AXIAL] += self._elongations[:, 0] * (self.scale > 0) / self._span
        return super()._section_response(tangent)

    def _slip_terms(self) -> np.ndarray:
        moduli = self._moduli[:, AXIAL]
        terms = np.column_stack([self.stresses[:, AXIAL], moduli[:, AXIAL] / self._span, moduli])
        return terms[:, None] / self._span


@kernel
def _integrate_bars(
    deformations: np.ndarray,
    elongations: np.ndarray,
    lengths: np.ndarray,
    offsets: np.ndarray,
    area: float,
    law: LawValues,
    prestretch: float,
    large: bool,
    margin: float,
    history: np.ndarray,
    trial: np.ndarray,
    stresses: np.ndarray,
    moduli: np.ndarray,
    terms: np.ndarray,
) -> None:
    """Two-point Gauss integration of Bᵀ N and Bᵀ EA B, where ε_bar = B · deformations + d/L."""
    stresses.fill(0.0)
    moduli.fill(0.0)
    terms.fill(0.0)
    for e in range(len(lengths)):
        length = lengths[e]
        for point in range(2):
            by_theta1 = (4.0 - 6.0 * GAUSS_PLACES[point]) / length
            by_theta2 = (2.0 - 6.0 * GAUSS_PLACES[point]) / length
            for bar in range(len(offsets)):
                y, z = offsets[bar, 0], offsets[bar, 1]
                b = (1.0, 0.0, y * by_theta1, y * by_theta2, z * by_theta1, z * by_theta2)
                strain = elongations[e, bar] / length
                for k in range(6):
                    strain += b[k] * deformations[e, k]
                stress, modulus, trial[e, point, 0, bar], trial[e, point, 1, bar] = fibre_stress(
                    strain, prestretch, large, history[e, point, 0, bar], history[e, point, 1, bar],
                    law, margin,
                )  # fmt: skip
                force, stiffness = 0.5 * area * stress, 0.5 * area * modulus
                terms[e, bar, 0] += force
                terms[e, bar, 1] += stiffness / length
                for k in range(6):
                    terms[e, bar, 2 + k] += stiffness * b[k]
                    stresses[e, k] += length * force * b[k]
                    for m in range(6):
                        moduli[e, k, m] += length * stiffness * b[k] * b[m]


@kernel
def _add_slip_terms(
    blocks: np.ndarray,
    components: np.ndarray,
    scale: np.ndarray,
    gradients: np.ndarray,
    terms: np.ndarray,
    with_stiffness: bool,
    force: np.ndarray,
    values: np.ndarray,
    slots: np.ndarray,
) -> None:
    """Assemble the rows and columns of the slips. The beam's four blocks come first in `blocks`."""
    blocks_per_end = (blocks.shape[1] - 4) // 2
    coupling = np.empty(12)
    for e in range(len(blocks)):
        if scale[e] == 0.0:
            continue
        for bar in range(components.shape[1]):
            first, i = 4 + components[e, bar] // 3, components[e, bar] % 3
            for j in range(12 if with_stiffness else 0):
                coupling[j] = 0.0
                for k in range(6):
                    coupling[j] += terms[e, bar, 2 + k] * gradients[e, k, j]
            for end in range(2):
                m, weight = first + end * blocks_per_end, (2.0 * end - 1.0) * scale[e]
                force[blocks[e, m], i] += weight * terms[e, bar, 0]
                if not with_stiffness:
                    continue
                for other in range(2):
                    slot = slots[e, m, first + other * blocks_per_end]
                    if slot >= 0:
                        values[slot, i, i] += weight * (2.0 * other - 1.0) * terms[e, bar, 1]
                for n in range(4):
                    for j in range(3):
                        if slots[e, m, n] >= 0:
                            values[slots[e, m, n], i, j] += weight * coupling[3 * n + j]
                        else:
                            values[slots[e, n, m], j, i] += weight * coupling[3 * n + j]
