"""Ties the nodes of a solid's face, normal to z, to one beam node.

Stiff springs keep each node in the beam's section plane. Softer ones act round the axis, and pass
shear and torque. Nothing acts along the radius, so the face contracts freely.
"""

import numpy as np

from tendonfem.fem.part import Part, Tangent, Target
from tendonfem.fem.solvers.block_matrix import add_elements
from tendonfem.numerics.compiled import kernel
from tendonfem.numerics.tensors import (
    add_block,
    apply,
    blend,
    cross,
    dot,
    skew,
    spin_hessian,
    turn,
    vector_at,
)


class PlaneTie(Part):
    def __init__(
        self,
        nodes: np.ndarray,
        beam_node: tuple[int, int],
        arms: np.ndarray,
        stiffness: tuple[float, float],
        large: bool = True,
    ) -> None:
        """`arms` lead from the beam node to `nodes`; `stiffness` is along z and round it."""
        super().__init__(np.column_stack([nodes, np.tile(beam_node, (len(nodes), 1))]), large, True)
        self._arms = np.ascontiguousarray(arms)
        self._directions = np.zeros((2, len(nodes), 3))
        self._directions[0, :, 2] = 1
        self._directions[1] = np.cross([0, 0, 1], arms) / np.linalg.norm(arms, axis=1).max()
        self._stiffness = np.array(stiffness, float)
        self.preload = np.zeros(len(nodes))
        """The force along z in each spring when nothing has moved."""
        self._forces, self._stiffnesses = np.zeros((len(nodes), 9)), np.zeros((len(nodes), 9, 9))

    def assemble(self, motion: np.ndarray, tangent: Tangent, target: Target) -> None:
        _springs(
            self.blocks, self._arms, self._directions, self._stiffness, self.preload, self.scale,
            motion, self.large, tangent.is_geometric(self.large), self._forces, self._stiffnesses,
        )  # fmt: skip
        with_stiffness = tangent is not Tangent.NONE
        add_elements(self.blocks, self._forces, self._stiffnesses, with_stiffness, *target)


@kernel
def _springs(
    blocks: np.ndarray,
    arms: np.ndarray,
    directions: np.ndarray,
    stiffness: np.ndarray,
    preload: np.ndarray,
    scale: np.ndarray,
    motion: np.ndarray,
    large: bool,
    geometric: bool,
    forces: np.ndarray,
    stiffnesses: np.ndarray,
) -> None:
    forces.fill(0.0)
    stiffnesses.fill(0.0)
    gradient = np.empty(9)
    for e in range(len(blocks)):
        shift = blend(1.0, vector_at(motion, blocks[e, 0]), -1.0, vector_at(motion, blocks[e, 1]))
        rotation = vector_at(motion, blocks[e, 2])
        for k in range(2):
            arm, direction = vector_at(arms, e), vector_at(directions[k], e)
            swing = apply(turn(rotation) if large else skew(rotation), direction)
            gap = dot(direction, shift) + dot(swing, arm)
            if large:
                gap += dot(swing, shift)
                arm, direction = blend(1.0, arm, 1.0, shift), blend(1.0, direction, 1.0, swing)
            force = scale[e] * (stiffness[k] * gap + (preload[e] if k == 0 else 0.0))
            lever = cross(direction, arm)
            for i in range(3):
                gradient[i], gradient[3 + i], gradient[6 + i] = (
                    direction[i],
                    -direction[i],
                    lever[i],
                )
            for i in range(9):
                forces[e, i] += force * gradient[i]
                for j in range(9):
                    stiffnesses[e, i, j] += scale[e] * stiffness[k] * gradient[i] * gradient[j]
            if geometric:
                pull = blend(force, direction, 0.0, direction)
                add_block(stiffnesses[e], 2, 2, spin_hessian(pull, arm))
                add_block(stiffnesses[e], 2, 0, skew(pull))
                add_block(stiffnesses[e], 1, 2, skew(pull))
