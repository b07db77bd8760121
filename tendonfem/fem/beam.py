"""Two-node corotational Euler-Bernoulli beams in three dimensions, and their elastic section.

Rigid motion is taken out of the twelve nodal unknowns u, which leaves six natural deformations
q(u): the axial strain, the twist, and the rotations θ₁ and θ₂ of the ends against the chord, in
each of two planes (`beam_kernels`). The centre line is a Hermite cubic, so at ξ = x/L

    κ(ξ) = ((4 − 6ξ) θ₁ + (2 − 6ξ) θ₂) / L.

The section gives the generalised stresses Q conjugate to q, and their moduli D = ∂Q/∂q. With
B = ∂q/∂u, the internal force and the tangent stiffness are

    f = Bᵀ Q,    K = Bᵀ D B + Σ Qₖ ∂²qₖ/∂u²,

whose last term is the geometric stiffness. Under small displacements B stays as it starts, and the
geometric stiffness enters only vibration.
"""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from tendonfem.fem.kernels.beam import (
    ARMS,
    AXIAL,
    CHORD,
    DIRECTORS,
    SLOPES,
    TWIST,
    deform,
    to_nodes,
)
from tendonfem.fem.part import Part, Tangent, Target, summed
from tendonfem.fem.solvers.block_matrix import add_elements

GAUSS_PLACES = (0.5 - 0.5 / 3**0.5, 0.5 + 0.5 / 3**0.5)
# ∫ Nᵢ Nⱼ dξ of the linear shape functions, and of the Hermite cubics for (v₁, L v₁′, v₂, L v₂′).
_LINEAR_MASS = np.array([[2, 1], [1, 2]]) / 6
_HERMITE_MASS = (
    np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) / 420
)
# L κ₁ and L κ₂ at the first end and then at the second, from the deformations.
_END_CURVATURES = np.array(
    [[0, 0, 4, 2, 0, 0], [0, 0, 0, 0, 4, 2], [0, 0, -2, -4, 0, 0], [0, 0, 0, 0, -2, -4]], float
).T


@dataclass(frozen=True)
class BeamLines:
    blocks: np.ndarray
    """Translation and rotation block of the first node, then of the second."""
    chords: np.ndarray
    """From the beam's first end to its second."""
    directors: np.ndarray
    """The section's first axis, normal to the chord."""
    arms: np.ndarray | float = 0.0
    """(element, end, 3): from each node to the end that it holds rigidly."""


class Beams(Part):
    """A section's strain at (y, z) is ε + y κ₁ + z κ₂, along its first and second axes."""

    def __init__(self, lines: BeamLines, large: bool, inertia: tuple[float, float]) -> None:
        """`inertia` is the mass and the polar moment of mass, per length."""
        super().__init__(lines.blocks, large)
        self._beam_blocks = self.blocks  # a subclass may add further unknowns to `blocks`
        count = len(self.blocks)
        self.lengths = np.linalg.norm(lines.chords, axis=1)
        first = np.broadcast_to(lines.directors, (count, 3))
        self._tangents = lines.chords / self.lengths[:, None]
        self._geometry = np.empty((count, DIRECTORS + 4, 3))
        self._geometry[:, CHORD] = lines.chords
        self._geometry[:, ARMS:DIRECTORS] = lines.arms
        self._geometry[:, DIRECTORS : DIRECTORS + 2] = first[:, None]
        self._geometry[:, DIRECTORS + 2 :] = np.cross(self._tangents, first)[:, None]
        self._inertia = inertia
        self._frames = self._geometry.copy()
        self.deformations = np.zeros((count, 6))
        self._gradients = np.zeros((count, 6, 12))
        self._forces, self._stiffnesses = np.zeros((count, 12)), np.zeros((count, 12, 12))
        self._update_kinematics(np.zeros((self.blocks.max() + 1, 3)))
        self._undeformed = self.deformations.copy()

    @abstractmethod
    def _section_response(self, tangent: Tangent) -> tuple[np.ndarray, np.ndarray]:
        """Q and D at the present `deformations`."""

    def strain_map(self, place: float) -> np.ndarray:
        """From deformations to (ε, κ₁, κ₂), at `place` between 0 and 1 along each element."""
        matrix = np.zeros((len(self.lengths), 3, 6))
        matrix[:, 0, AXIAL] = 1
        bending = np.array([4 - 6 * place, 2 - 6 * place]) / self.lengths[:, None]
        matrix[:, 1, SLOPES : SLOPES + 2] = matrix[:, 2, SLOPES + 2 :] = bending
        return matrix

    def section_strains(self) -> np.ndarray:
        """(element, 3): ε, κ₁ and κ₂ halfway along each element, at the last evaluation."""
        ends = self.deformations @ _END_CURVATURES
        curvatures = (ends[:, :2] + ends[:, 2:]) / (2 * self.lengths[:, None])
        return np.concatenate([self.deformations[:, AXIAL, None], curvatures], axis=1)

    def peak_curvatures(self) -> np.ndarray:
        """The largest |κ| in each element, which lies at one of its ends."""
        squares = (self.deformations @ _END_CURVATURES).T ** 2
        return np.sqrt(np.maximum(squares[0] + squares[1], squares[2] + squares[3])) / self.lengths

    def assemble(self, motion: np.ndarray, tangent: Tangent, target: Target) -> None:
        self._deform(motion)
        stresses, moduli = self._section_response(tangent)
        with_stiffness = tangent is not Tangent.NONE
        to_nodes(
            self._geometry, self._frames, self.scale,
            self.deformations if self.large else self._undeformed, self._gradients, stresses,
            moduli, with_stiffness, tangent.is_geometric(self.large), self._forces,
            self._stiffnesses,
        )  # fmt: skip
        add_elements(self._beam_blocks, self._forces, self._stiffnesses, with_stiffness, *target)

    def end_forces(self, elements: np.ndarray) -> np.ndarray:
        """The force on the second end of each of `elements`, at the last evaluation."""
        return self._forces[elements, 6:9]

    def _deform(self, motion: np.ndarray) -> None:
        if self.large:
            self._update_kinematics(motion)
        else:
            nodal = motion[self._beam_blocks].reshape(-1, 12)
            self.deformations = np.einsum("eki,ei->ek", self._gradients, nodal)

    def _update_kinematics(self, motion: np.ndarray) -> None:
        deform(
            self._beam_blocks, self._geometry, self.scale, motion, self._frames,
            self.deformations, self._gradients,
        )  # fmt: skip

    def mass(self, block_count: int) -> sparse.csr_array:
        """The consistent mass ∫ ρA Nᵀ N dx in the undeformed position, with that of torsion.

        Stretch and twist are linear along the element, and bending is cubic. Rotary inertia in
        bending is left out.
        """
        count, (per_length, polar) = len(self.lengths), self._inertia
        axis = self._tangents[:, None]
        normals = self._geometry[:, [DIRECTORS, DIRECTORS + 2]]
        slope_axes = np.cross(self._geometry[:, CHORD, None], normals)  # L v′ = ω · (c × n)
        directions = np.concatenate([axis, normals], axis=1)
        # T: from the unknowns to each end's stretch, twist, and (v, L v′) in the two planes.
        transform = np.zeros((count, 12, 4, 3))
        for end in range(2):
            u, spin = 2 * end, 2 * end + 1
            moving, turning = [end, 4 + 2 * end, 8 + 2 * end], [2 + end, 5 + 2 * end, 9 + 2 * end]
            transform[:, moving, u] = directions
            transform[:, moving, spin] = np.cross(self._geometry[:, ARMS + end, None], directions)
            transform[:, turning, spin] = np.concatenate([axis, slope_axes], axis=1)
        t = transform.reshape(count, 12, 12)
        local = np.zeros((12, 12))
        local[:2, :2], local[2:4, 2:4] = per_length * _LINEAR_MASS, polar * _LINEAR_MASS
        local[4:8, 4:8] = local[8:, 8:] = per_length * _HERMITE_MASS
        matrices = self.lengths[:, None, None] * (t.transpose(0, 2, 1) @ local @ t)
        unknowns = (3 * self._beam_blocks[:, :, None] + np.arange(3)).reshape(-1, 12)
        return summed(matrices, unknowns, 3 * block_count)


class ElasticBeams(Beams):
    """Q = Q₀ + D q, where Q₀ is `initial` and D is `moduli`."""

    state_names = ("scale", "moduli", "initial")

    def __init__(
        self, lines: BeamLines, large: bool = True, inertia: tuple[float, float] = (0, 0)
    ) -> None:
        super().__init__(lines, large, inertia)
        self.moduli = np.zeros((len(self.lengths), 6, 6))
        self.initial = np.zeros((len(self.lengths), 6))

    def set_section(
        self, stiffness: np.ndarray, torsion: float, resultants: np.ndarray | None = None
    ) -> None:
        """`stiffness` (3×3) and the `resultants` at no strain are conjugate to (ε, κ₁, κ₂)."""
        self.moduli[:], self.initial[:] = 0, 0
        self.add_section(stiffness, torsion, resultants)

    def add_section(
        self, stiffness: np.ndarray, torsion: float, resultants: np.ndarray | None = None
    ) -> None:
        """Add material to the section. Q and D are integrated at two Gauss points."""
        for strains in map(self.strain_map, GAUSS_PLACES):
            weighted = strains.transpose(0, 2, 1) * self.lengths[:, None, None] / 2
            self.moduli += weighted @ stiffness @ strains
            if resultants is not None:
                self.initial += weighted @ resultants
        self.moduli[:, TWIST, TWIST] += torsion / self.lengths

    def cast_section(self, stiffness: np.ndarray, torsion: float, motion: np.ndarray) -> None:
        """Add material that is free of stress in the elements' shape under `motion`."""
        before = self._stresses_at(motion)
        self.add_section(stiffness, torsion)
        self.initial += before - self._stresses_at(motion)

    def activate(self, motion: np.ndarray) -> None:
        """Element birth: add the elements, free of stress, in their shape under `motion`."""
        self.scale[:] = 1
        self.initial -= self._stresses_at(motion)

    def _stresses_at(self, motion: np.ndarray) -> np.ndarray:
        self._deform(motion)
        return self._section_response(Tangent.NONE)[0]

    def _section_response(self, tangent: Tangent) -> tuple[np.ndarray, np.ndarray]:
        return self.initial + np.einsum("ekm,em->ek", self.moduli, self.deformations), self.moduli
