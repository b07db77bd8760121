"""Parts, supports and loads, and the state that they are in."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from tendonfem.fem.part import Part, Tangent, Target
from tendonfem.fem.rotations import compose
from tendonfem.fem.solvers import tuning
from tendonfem.fem.solvers.block_matrix import BlockMatrix, banded_ranks
from tendonfem.fem.solvers.linear import PlainSolver, TangentSolver

_Assembly = tuple[Part, BlockMatrix, np.ndarray]


@dataclass(frozen=True)
class Snapshot:
    motion: np.ndarray
    load: np.ndarray
    lingering: np.ndarray
    parts: list[dict[str, tuple[np.ndarray, np.ndarray]]]
    """Of each state array, the rows that are not zero and their values."""
    internal: np.ndarray | None = None
    """Evaluating it again would differ by round-off, and so would every later state."""


class Structure:
    """Assembles the internal force and the tangent stiffness of its parts.

    Arrays are (block, 3): `motion` holds the displacements and rotations, `fixed` the supports and
    `load` the nodal forces. `ranks` orders the elimination, as in `Cholesky`; without it a
    bandwidth-reducing order is used. A `plain` structure is solved by full Newton iteration on a
    new factor each time, with no short cut.
    """

    def __init__(
        self,
        parts: Sequence[Part],
        fixed: np.ndarray,
        rotation_blocks: Sequence[int] | np.ndarray = (),
        ranks: np.ndarray | None = None,
        plain: bool = False,
    ) -> None:
        self.parts = list(parts)
        self.fixed, self.plain = fixed, plain
        self.rotation_blocks = np.asarray(rotation_blocks, np.int64)
        self.large = any(part.large for part in parts)
        self.has_friction = any(part.has_friction for part in parts)
        self.motion = np.zeros(fixed.shape)
        self.load = np.zeros(fixed.shape)
        self.lingering = np.zeros(fixed.shape)
        """The release force: what removed material still exerts, until it is ramped off."""
        families = [[part for part in parts if bool(part.steady) is kind] for kind in (True, False)]
        self.matrices = [BlockMatrix([p.blocks for p in family], len(fixed)) for family in families]
        assemblies = [
            (part, matrix, slots)
            for family, matrix in zip(families, self.matrices, strict=True)
            for part, slots in zip(family, matrix.slots, strict=True)
        ]
        self._keeping = [each for each in assemblies if each[0].keeps_stiffness]
        self._others = [each for each in assemblies if not each[0].keeps_stiffness]
        self._kept_at: np.ndarray | None = None
        self._kept_stiffness: np.ndarray | None = None
        ranks = banded_ranks(self.matrices, len(fixed)) if ranks is None else ranks
        steady, changing = self.matrices
        solver = PlainSolver if plain else TangentSolver
        self.solver = solver(steady, changing, np.where(fixed.all(axis=1), -1, ranks))
        self.evaluations = 0
        self._steady_scales: list[np.ndarray] = []
        self._update_after_change()

    def evaluate(
        self, motion: np.ndarray, tangent: Tangent = Tangent.NONE, approximate: bool = False
    ) -> np.ndarray:
        """The internal force at `motion`. The tangent, if asked for, goes into `matrices`.

        An `approximate` tangent may hold the earlier stiffness of parts with `keeps_stiffness`.
        """
        self.evaluations += 1
        force = np.zeros_like(motion)

        def assemble(assemblies: list[_Assembly], kind: Tangent) -> None:
            for part, matrix, slots in assemblies:
                part.assemble(motion, kind, Target(force, matrix.values, slots))

        steady, changing = self.matrices
        if tangent is Tangent.NONE:
            assemble(self._keeping, tangent)
        elif approximate and not self.plain and self._kept_stiffness_holds(motion):
            steady.reset(self._kept_stiffness)
            assemble(self._keeping, Tangent.NONE)
        else:
            steady.reset()
            assemble(self._keeping, tangent)
            if self._keeping and (self.large or tangent is Tangent.NEWTON):
                self._kept_at, self._kept_stiffness = motion, steady.values.copy()
        if tangent is not Tangent.NONE:
            changing.reset()
        assemble(self._others, tangent)
        return force

    def _kept_stiffness_holds(self, motion: np.ndarray) -> bool:
        if self._kept_at is None:
            return False
        step = motion - self._kept_at
        return all(part.stiffness_drift(step) < tuning.MOST_DRIFT for part, _, _ in self._keeping)

    def moved(self, motion: np.ndarray, step: np.ndarray) -> np.ndarray:
        result = motion + step
        if self.large and len(self.rotation_blocks):
            compose(self.rotation_blocks, motion, step, result)
        return result

    def commit(self, motion: np.ndarray, internal: np.ndarray) -> None:
        """Accept the last evaluation, which gave `internal` at `motion`."""
        self.motion, self.internal = motion, internal
        for part in self.parts:
            part.commit()

    @property
    def reactions(self) -> np.ndarray:
        return (self.internal + self.lingering - self.load) * self.fixed

    @contextmanager
    def changing(self, gradually: bool = True) -> Iterator[None]:
        """Alter the parts inside this block. The force they lose lingers, if `gradually`."""
        before = self.internal
        yield
        self._update_after_change()
        if gradually:
            self.lingering = self.lingering + before - self.internal

    def mass(self) -> sparse.csr_array:
        masses = [part.mass(len(self.fixed)) for part in self.parts]
        return sum(masses[1:], masses[0])

    def add_mass_to_tangent(self, factor: float) -> None:
        """K ← K + factor M, until the next evaluation."""
        for part, matrix, _ in self._keeping + self._others:
            matrix.add(factor * part.mass(len(self.fixed)))

    def snapshot(self) -> Snapshot:
        states = [{name: _packed(getattr(p, name)) for name in p.state_names} for p in self.parts]
        return Snapshot(self.motion, self.load, self.lingering, states, self.internal)

    def restore(self, snapshot: Snapshot) -> None:
        self.motion, self.load, self.lingering = snapshot.motion, snapshot.load, snapshot.lingering
        for part, state in zip(self.parts, snapshot.parts, strict=True):
            for name, (rows, values) in state.items():
                getattr(part, name).fill(0)
                getattr(part, name)[rows] = values
        self._update_after_change()
        if snapshot.internal is not None:
            self.internal = snapshot.internal

    def _update_after_change(self) -> None:
        self.attached = np.zeros(len(self.fixed), bool)
        for part in self.parts:
            self.attached[part.blocks[part.scale > 0]] = True
        self.free = self.attached[:, None] & ~self.fixed
        scales = [part.scale.copy() for part in self.parts if part.steady]
        if not all(map(np.array_equal, scales, self._steady_scales)):
            self.solver.forget()
            self._kept_at = None
        self._steady_scales = scales
        self.internal = self.evaluate(self.motion)


def _packed(array: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    # Most elements never yield, and a sweep keeps hundreds of snapshots.
    rows = np.flatnonzero(array.reshape(len(array), -1).any(axis=1))
    return rows, array[rows]
