"""Collect the fields of a run, frame by frame."""

import numpy as np

from tendonfem.analyses.tendon.models.beam_region import BeamRegion
from tendonfem.analyses.tendon.models.solid_region import SolidRegion
from tendonfem.analyses.tendon.state_tree import present_step
from tendonfem.analyses.tendon.states import State, States
from tendonfem.results.fields import Fields, SplitNodes

_CELL_FIELDS = ("axial_stress", "von_mises", "plastic_strain", "strain_used")


class Recorder:
    def __init__(self, states: States, limits: np.ndarray) -> None:
        self._states, self._limits = states, limits
        self._frames: list[dict[str, np.ndarray]] = []
        self._mode_shapes: list[np.ndarray] = []
        self._finished = 0
        model = states.model
        first_points = np.cumsum([0] + [len(region.points) for region in model.regions])
        blocks = [
            (block, first)
            for region, first in zip(model.regions, first_points, strict=False)
            for block in region.blocks
        ]
        self._cells = {
            size: np.vstack(
                [np.zeros((0, size), int)]
                + [block.nodes + first for block, first in blocks if block.nodes.shape[1] == size]
            )
            for size in (20, 15, 2)
        }
        self._strand = np.concatenate([block.strand for block, _ in blocks])
        self._layer = np.concatenate([block.layer for block, _ in blocks])
        self._split = SplitNodes(self._cells[20], self._cells[15], self._strand)

    def add_frame(self, state: State) -> None:
        if not state.failed:
            self._frames.append(self._read(state))
            return
        before = self._frames[-1]
        frame = {name: np.zeros_like(values) for name, values in before.items()}
        frame["displacement"] = before["displacement"]
        if "slip" in before:
            frame["slip"] = before["slip"]
        frame["alive"] = before["alive"] & ~self._states.model.layers.bare[self._layer]
        self._frames.append(frame)

    def finish_stage(self, mode_shapes: np.ndarray) -> None:
        self._mode_shapes.append(mode_shapes)
        self._finished = len(self._frames)

    def fields(self) -> Fields:
        """Of the finished stages."""
        model, frames = self._states.model, self._frames[: self._finished]
        return Fields(
            np.vstack([region.points for region in model.regions]),
            self._cells[20],
            self._cells[15],
            self._cells[2],
            self._strand,
            self._layer,
            model.layers.planes,
            mode_shapes=np.array(self._mode_shapes, np.float32),
            **{name: np.array([frame[name] for frame in frames]) for name in frames[0]},
        )

    def _read(self, state: State) -> dict[str, np.ndarray]:
        model = self._states.visit(state)
        strands, cells = model.strands(), [read for _, read in model.cells()]
        alive, stress, stretch, peak, von_mises, plastic = (
            np.concatenate([getattr(read, name) for read in cells])
            for name in (
                "scale", "nominal_stress", "stretch", "peak_stretch", "von_mises", "plastic_strain"
            )
        )  # fmt: skip
        alive = alive > 0
        strains = strands.strain.copy()
        strains[:, model.layers.bare] = self._states.bare_strains()[0]
        strain = strains[self._strand.clip(1) - 1, self._layer]
        if model.case.analysis.rupture == "peak":
            strain = model.curve.strain_of(np.where(alive, peak, 1))
        # Corrosion shortens the rupture strain only where the strand is bare.
        intact = np.where(self._strand > 0, model.case.steel.ultimate_strain, np.inf)
        limits = np.append(np.inf, present_step(self._limits, state.groups_lost)).clip(1e-6)
        limit = np.where(model.layers.bare[self._layer], limits[self._strand], intact)
        values = (model.curve.stress_of(stress, stretch), von_mises, plastic, strain / limit)
        frame = {name: value * alive for name, value in zip(_CELL_FIELDS, values, strict=True)}
        frame["strand_force"] = strands.force
        frame["displacement"] = np.vstack(
            [region.displacements(model.structure.motion) for region in model.regions]
        )
        for region in model.regions:
            if isinstance(region, SolidRegion):
                frame["stress"] = self._at_nodes(region.nodal_stress(model.structure.motion), alive)
            if isinstance(region, BeamRegion):
                gradients = region.stress_gradients()
                frame["stress_gradient"] = gradients * alive[-len(gradients) :, None]
        if model.bonded:
            frame["slip"] = model.bonded.slips(model.structure.motion)
        return {name: value.astype(np.float32) for name, value in frame.items()} | {"alive": alive}

    def _at_nodes(self, blocks: list[np.ndarray], alive: np.ndarray) -> np.ndarray:
        """Living cells of one material agree at the nodes they share, so any of them serves."""
        by_cell = np.vstack([block.reshape(-1, 6) for block in blocks])
        sizes = np.concatenate([np.full(len(block), block.shape[1]) for block in blocks])
        living = np.repeat(alive[: len(sizes)], sizes)
        stress = np.zeros((len(self._split.node), 6))
        stress[self._split.flat[living]] = by_cell[living]
        return stress
