"""The states of one tendon's finite-element model."""

import logging
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Self

import numpy as np

from tendonfem.analyses.tendon.bending_modes import ModeTracker
from tendonfem.analyses.tendon.diagnosis import locating
from tendonfem.analyses.tendon.models.model import TendonModel
from tendonfem.analyses.tendon.state_tree import State as State
from tendonfem.analyses.tendon.state_tree import StateTree
from tendonfem.case.tendon import Case
from tendonfem.fem.newton import equilibrate
from tendonfem.fem.structure import Snapshot

_log = logging.getLogger(__name__)

# A release stops once a strand is this far past the intact ultimate strain. That strand ruptures
# whatever its corrosion, and pulling it further would only neck it.
_OVERRUN = 1.5


def grouted_model(case: Case, starting: Callable[[str], None] = lambda _: None) -> TendonModel:
    """Mesh, stress and grout the tendon. `starting` is told of each of these as it begins."""
    starting("meshing")
    model = TendonModel(case)
    with locating(model):
        for activity, solve in (("stressing", model.stress), ("grouting", model.grout)):
            starting(activity)
            _log.info("%s the tendon", activity.capitalize())
            solve()
    return model


class States(StateTree):
    """Nothing is meshed or solved until `model`, `grouted` or another state is asked for."""

    def __init__(self, case: Case, model: TendonModel | None = None) -> None:
        """`model` is the case's, stressed and grouted, if there is one already."""
        super().__init__(case)
        self._given = model
        self._current: State | None = None
        self.mode_tracker = ModeTracker()
        self.known_modes: dict[State, tuple[tuple[tuple[float, ...], ...], np.ndarray]] = {}
        """Frequencies and shapes are found once, however many runs pass through a state."""

    @property
    def model(self) -> TendonModel:
        return self._uncorroded[0]

    @property
    def stressed_force(self) -> float:  # type: ignore[override]
        return self.model.stressed_force

    @cached_property
    def grouted(self) -> State:
        self.model.structure.restore(self._uncorroded[1])
        # The steel that is gone is released as gradually as that many whole strands would be.
        return self._solve(frozenset(), round((1 - self.area_shares(frozenset(), ())).sum()))

    @cached_property
    def _uncorroded(self) -> tuple[TendonModel, Snapshot]:
        model = self._given or grouted_model(self.case)
        return model, model.structure.snapshot()

    @cached_property
    def _bare(self) -> np.ndarray:
        return np.flatnonzero(self.model.layers.bare)

    @cached_property
    def _bare_planes(self) -> np.ndarray:
        return self.model.layers.planes[np.union1d(self._bare, self._bare + 1)]

    @cached_property
    def _gauge(self) -> np.ndarray:
        if not len(self._bare):
            return np.zeros((0, 0))
        return _gauge_weights(self._bare_planes, self.case.gauge_length)

    def at_once(self, broken: Iterable[int]) -> State:
        self._current = None
        self.model.structure.restore(self._uncorroded[1])
        return super().at_once(broken)

    def visit(self, state: State) -> TendonModel:
        """The model, put into `state`."""
        if state is not self._current and state.snapshot is not None:
            self.model.structure.restore(state.snapshot)
            self._current = state
        return self.model

    def bare_strains(self) -> tuple[np.ndarray, np.ndarray]:
        """(strand, bare layer) now: averaged over the gauge length, and at the worst point."""
        read = self.model.strands(only_bare=True)
        return read.strain[:, self._bare] @ self._gauge.T, read.peak_strain[:, self._bare]

    def _restarted(self, case: Case) -> Self:
        self._current = None
        self.model.structure.restore(self._uncorroded[1])
        return type(self)(case, self.model)

    def _enter(self, state: State) -> None:
        self.visit(state)

    def _worst_strains(self) -> tuple[np.ndarray, np.ndarray]:
        if not len(self._bare):
            return np.zeros(self.case.strand_count), np.zeros(self.case.strand_count)
        strains = self.bare_strains()[self.model.case.analysis.rupture == "peak"]
        middles = (self._bare_planes[:-1] + self._bare_planes[1:]) / 2
        return strains.max(axis=1), middles[strains.round(9).argmax(axis=1)]

    def _solve(self, broken: frozenset[int], releasing: int) -> State:
        case, structure = self.model.case, self.model.structure
        failed, held = len(broken) == case.strand_count, self._held_after_failure()
        # Strands that slide in the grout also slide through a fixed deviator, which needs solving.
        if failed and not (self.model.bonded and any(held)):
            return self._failure(broken)
        self._current = None
        _log.info(
            "Solving with these strands broken: %s", ", ".join(map(str, sorted(broken))) or "none"
        )
        self.model.set_areas(self.area_shares(broken, self._groups_lost))
        overrun = _OVERRUN * case.steel.ultimate_strain
        with locating(self.model):
            convergence = equilibrate(
                structure,
                increments=max(releasing, 1),
                enough=lambda: (
                    case.analysis.rupture != "none" and self._worst_strains()[0].max() > overrun
                ),
            )
        forces = self.model.free_forces
        if failed:
            forces = tuple(np.where(held, forces, 0.0).tolist())
        self._current = State(
            broken,
            forces[0],
            *self._worst_strains(),
            convergence,
            structure.snapshot(),
            groups_lost=self._groups_lost,
            free_forces=forces,
        )
        return self._current


def _gauge_weights(planes: np.ndarray, gauge: float) -> np.ndarray:
    """Row i averages the layers over a gauge length about layer i, kept inside the bare length."""
    gauge = min(gauge, planes[-1] - planes[0])
    starts = ((planes[:-1] + planes[1:] - gauge) / 2).clip(planes[0], planes[-1] - gauge)[:, None]
    return (np.minimum(starts + gauge, planes[1:]) - np.maximum(starts, planes[:-1])).clip(
        0
    ) / gauge
