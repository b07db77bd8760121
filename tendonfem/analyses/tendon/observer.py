"""What a run reads from each state of its model."""

from typing import Protocol

import numpy as np

from tendonfem.analyses.tendon.recording import Recorder
from tendonfem.analyses.tendon.state_tree import State
from tendonfem.analyses.tendon.states import States
from tendonfem.results.fields import Fields
from tendonfem.runtime.errors import ConvergenceError

Columns = dict[str, np.ndarray]
Frequencies = tuple[tuple[float, ...], ...]
"""For each free length, by bending order."""


class Observer(Protocol):
    """Only `add_frame` and `finish_stage` are given a failed state."""

    unknowns: int

    def add_frame(self, state: State) -> None: ...

    def finish_stage(self, state: State) -> Frequencies: ...

    def deflection(self, state: State) -> float: ...

    def strand_values(self, state: State) -> tuple[Columns, Columns]: ...

    def fields(self) -> Fields | None: ...


class ElementObserver:
    def __init__(self, states: States, limits: np.ndarray) -> None:
        self._states, self._recorder = states, Recorder(states, limits)
        self.unknowns = int((~states.model.structure.fixed).sum())

    def add_frame(self, state: State) -> None:
        self._recorder.add_frame(state)

    def finish_stage(self, state: State) -> Frequencies:
        known = self._states.known_modes
        if state not in known:
            known[state] = self._modes(state)
        frequencies, shapes = known[state]
        self._recorder.finish_stage(shapes)
        return frequencies

    def deflection(self, state: State) -> float:
        return self._states.visit(state).deflection

    def strand_values(self, state: State) -> tuple[Columns, Columns]:
        return strand_values(self._states, state)

    def fields(self) -> Fields:
        return self._recorder.fields()

    def _modes(self, state: State) -> tuple[Frequencies, np.ndarray]:
        """The shapes of one order lie side by side, each in its own free length."""
        model = self._states.model
        shapes = np.zeros((model.case.analysis.modes, len(model.layers.planes), 2))
        frequencies: list[tuple[float, ...]] = [()] * len(state.free_forces)
        for index, force in enumerate(state.free_forces):
            if state.failed and not force:
                continue
            # Behind a fixed deviator, a failure without a solution of its own changes nothing.
            solved = state if state.snapshot is not None else self._states.grouted
            try:
                modes = self._states.mode_tracker.find(self._states.visit(solved), index)
            except ConvergenceError:
                continue  # the equilibrium is valid without them, and the run warns of it
            frequencies[index] = tuple(modes.frequencies.tolist())
            shapes += modes.shapes
        return tuple(frequencies), shapes


def strand_values(states: States, state: State) -> tuple[Columns, Columns]:
    """Fields of `StrandState` for every strand: those in the grout, and those in the void."""
    model = states.visit(state)
    case, layers = model.case, model.layers
    areas = states.area_shares(frozenset(), state.groups_lost)
    read, (means, peaks) = model.strands(), states.bare_strains()
    start, end = case.bare_span or (0, 0)
    first, last = case.free_lengths[case.void_free_length]
    far = (first + start) / 2 if start - first > last - end else (end + last) / 2
    far_layer = int(np.searchsorted(layers.planes, far).clip(1, len(layers.bare))) - 1

    def stress(force: np.ndarray, strain: np.ndarray) -> np.ndarray:
        stretch = np.array([model.curve.stretch_at(value) for value in strain.tolist()])
        return model.curve.stress_of(force / case.steel.area, stretch)

    far_values, void_values = {}, {}
    if (start, end) != (first, last):
        strain = read.strain[:, far_layer]
        far_values = {"far_stress": stress(read.force[:, far_layer], strain), "far_strain": strain}
    if model.bonded:
        slip, length = model.bonded.reanchoring(model.structure.motion)
        far_values |= {"slip": slip, "reanchoring_length": length}
    if layers.bare.any():
        lengths = layers.lengths[layers.bare]
        force = read.force[:, layers.bare] @ lengths / lengths.sum()
        void_values = {
            "void_force": force,
            "void_stress": stress(force / areas, means.max(axis=1)),
            "void_strain": means.max(axis=1),
            "void_peak_strain": peaks.max(axis=1),
        }
    return far_values, void_values
