"""Quadratic solid elements of one shape."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import sparse

from tendonfem.fem.kernels.solid import integrate
from tendonfem.fem.part import Part, Tangent, Target, summed
from tendonfem.fem.shapes import SHAPE_WITH_NODES
from tendonfem.fem.solvers import tuning
from tendonfem.materials.steel import Law, strain_measure, stretch_of_measure
from tendonfem.numerics.threads import in_parallel, thread_count


class Solids(Part):
    state_names = ("scale", "history")

    def __init__(
        self,
        points: np.ndarray,
        cells: np.ndarray,
        laws: Law | Sequence[Law] | np.ndarray,
        densities: np.ndarray | float = 0.0,
        large: bool = True,
        steady: bool = False,
    ) -> None:
        super().__init__(cells, large, steady)
        self.shape = SHAPE_WITH_NODES[cells.shape[1]]
        self.laws = np.broadcast_to(np.array(laws, float), (len(cells), 5)).copy()
        self.densities = np.broadcast_to(densities, len(cells))
        jacobians = self.shape.jacobians(points[cells], self.shape.points)
        self.volumes = np.linalg.det(jacobians) * self.shape.weights
        if self.volumes.min() <= 0:
            raise ValueError(f"element {self.volumes.min(axis=1).argmin()} is inside out")
        self._shape_gradients = self.shape.gradients(self.shape.points).reshape(-1, cells.shape[1])
        self._inverse_jacobians = np.linalg.inv(jacobians)
        per_point = self.volumes.shape
        self._material_inverse_jacobians = self._inverse_jacobians.reshape(*per_point, 9).copy()
        self._initial = np.zeros((*per_point, 9))
        self.weights = self.volumes.copy()
        self.history = np.zeros((*per_point, 10))
        """The plastic strain tensor, then the accumulated plastic strain."""
        self._trial = self.history.copy()
        self.readings = np.zeros((*per_point, 3))
        """At each point of the last `assemble`; `solid_kernel` names the columns."""
        self._rounds = _independent_runs(self.blocks)

    def prestretch(self, elements: np.ndarray, stretch: float) -> None:
        """Put elements in uniform tension along z. Their meshed area is the unstressed one."""
        for poisson in np.unique(self.laws[elements, 1]):
            chosen = elements[self.laws[elements, 1] == poisson]
            across = 1 - poisson * (stretch - 1)
            if self.large:
                across = stretch_of_measure(-poisson * strain_measure(stretch))
            self._start_from(chosen, np.diag([across, across, stretch]), stretch)

    def activate(self, elements: np.ndarray, motion: np.ndarray) -> None:
        """Bring elements to life, free of stress, in the shape they have under `motion`."""
        parent = self.shape.jacobians(motion[self.blocks[elements]], self.shape.points)
        gradient = parent @ self._inverse_jacobians[elements]
        start = np.linalg.inv(np.eye(3) + gradient) if self.large else np.eye(3) - gradient
        self._start_from(elements, start, np.linalg.det(start))
        self.history[elements] = 0
        self.scale[elements] = 1

    def _start_from(
        self, elements: np.ndarray, deformation: np.ndarray, volume_ratio: np.ndarray | float
    ) -> None:
        """Let the mesh be the unstressed material after `deformation`."""
        shape = (len(elements), len(self.shape.points), 9)
        initial = np.broadcast_to(deformation - np.eye(3), (*shape[:2], 3, 3))
        self._initial[elements] = initial.reshape(shape)
        if self.large:
            inverses = self._inverse_jacobians[elements] @ deformation
            self._material_inverse_jacobians[elements] = inverses.reshape(shape)
            self.weights[elements] = self.volumes[elements] / volume_ratio

    def assemble(self, motion: np.ndarray, tangent: Tangent, target: Target) -> None:
        self._integrate(motion, tangent, target, np.zeros((0, 0, 6)))

    def commit(self) -> None:
        np.copyto(self.history, self._trial)

    def stiffness_drift(self, step: np.ndarray) -> float:
        """The root mean square of the displacement gradient of `step`, at the elements' middles."""
        if not self.large:
            return 0.0
        middle = len(self.shape.points) // 2
        parent = self._shape_gradients[3 * middle : 3 * middle + 3] @ step[self.blocks]
        gradients = parent.transpose(0, 2, 1) @ self._inverse_jacobians[:, middle]
        squares = np.einsum("eij,eij->e", gradients, gradients)
        return float(np.sqrt(np.average(squares, weights=self.volumes[:, middle])))

    def cauchy_stress(self, motion: np.ndarray) -> np.ndarray:
        """(element, point, 6) as xx, yy, zz, xy, yz, xz, where `motion` is the committed one."""
        stress = np.zeros((*self.volumes.shape, 6))
        unused = Target(np.zeros_like(motion), np.zeros((0, 3, 3)), np.zeros((0, 0, 0), np.int32))
        self._integrate(motion, Tangent.NONE, unused, stress)
        return stress

    def nodal_mass(self, block_count: int) -> sparse.csr_array:
        values = self.shape.values(self.shape.points)
        products = values[:, :, None] * values[:, None, :]
        matrices = np.tensordot(self.volumes * self.densities[:, None], products, 1)
        return summed(matrices, self.blocks, block_count)

    def _integrate(
        self, motion: np.ndarray, tangent: Tangent, target: Target, cauchy: np.ndarray
    ) -> None:
        def add(run: tuple[int, int]) -> None:
            integrate(
                *run, self.blocks, motion, self._shape_gradients, self._material_inverse_jacobians,
                self._initial, self.weights, self.scale, self.laws, self.history, self._trial,
                self.readings, self.large, tangent is not Tangent.NONE,
                tangent.is_geometric(self.large), tangent.margin, *target, cauchy,
            )  # fmt: skip

        if tangent is Tangent.NONE and self.volumes.size < tuning.FEWEST_POINTS_TO_SHARE_FORCES:
            return add((0, len(self.blocks)))
        for runs in self._rounds:
            in_parallel(add, runs)


def _independent_runs(cells: np.ndarray) -> list[list[tuple[int, int]]]:
    """Rounds of element runs. Runs in one round share no node, so threads need no locks."""
    count = max(1, min(2 * thread_count(), len(cells) // tuning.FEWEST_ELEMENTS_IN_A_RUN))
    if thread_count() == 1:
        count = 1
    rounds: list[list[tuple[int, int]]] = []
    taken: list[np.ndarray] = []
    for first, last in pairwise(np.linspace(0, len(cells), count + 1).astype(int).tolist()):
        nodes = cells[first:last].ravel()
        free = next((i for i, used in enumerate(taken) if not used[nodes].any()), len(taken))
        if free == len(taken):
            rounds.append([])
            taken.append(np.zeros(cells.max() + 1, bool))
        rounds[free].append((first, last))
        taken[free][nodes] = True
    return rounds
