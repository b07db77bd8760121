"""Take one state of a span through its stages: dead load, damage, and live load up to the limit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from tendonfem.runtime.errors import InputError
from tendonfem.tools.span.case import Span
from tendonfem.tools.span.model import SpanModel
from tendonfem.tools.span.path import ARRIVAL, EquilibriumPath, Margin
from tendonfem.tools.span.state import DEAD_LOAD, SNAP
from tendonfem.tools.span.stations import PlacedAxles, cell_edges, moments, refined_edges
from tendonfem.tools.span.tendon_law import TendonLaw

_OPENING, _WIRES = "opening", "wires"
_RUPTURE_TOLERANCE = 2e-5  # wires this near their rupture force go with the first
_FIRST_STEP, _SECOND_STEP = 1.0, 0.35
_START_STRAIN = -2e-4


@dataclass
class Loading:
    """What happened, up to the first of a peak, crushing and a snap."""

    ends_by: str = DEAD_LOAD
    snapped: set[int] = field(default_factory=set)
    """The tables whose tendons snapped. With no `curve`, they did so under the dead load."""
    opening: float | None = None
    """None if the soffit stayed in compression."""
    dead_sag: float | None = None
    """After the damage, under the dead load without its factor."""
    dead_forces: tuple[float, ...] = ()
    """The least force in a tendon of each table, then."""
    curve: list[tuple[float, float]] = field(default_factory=list)
    """Sags and factors."""
    forces: tuple[float, ...] = ()
    """The largest force in a tendon of each table, at the limit."""
    place: float | None = None
    """x of the section that is bent most at the limit."""

    @property
    def limit(self) -> float:
        return self.curve[-1][1] if self.curve else 0.0


def load_to_limit(
    span: Span, tendons: Sequence[TendonLaw], counts: Sequence[int], axles: PlacedAxles
) -> Loading:
    """`counts` says how many tendons of each table are not lost.

    A first solve shows where the joints open, and a second has more stations there.
    """
    standing = [tendon for tendon, count in zip(tendons, counts, strict=True) if count]
    without_steel = {
        index
        for index, tendon in enumerate(tendons)
        if counts[index] and not all(void.branches for void in tendon.voids)
    }
    if without_steel:
        return Loading(SNAP, without_steel)
    if span.gap_between(tuple(tendon.table for tendon in standing)):
        return Loading()

    def solved(edges: np.ndarray, step: float) -> _Stages:
        stages = _Stages(SpanModel(span, tendons, edges), step)
        if stages.stress() and stages.damage(counts):
            stages.add_live_load(axles)
        return stages

    edges = cell_edges(span, axles)
    first = solved(edges, _FIRST_STEP)
    finer = refined_edges(edges, first.state.strains[1] * span.height)
    if len(finer) == len(edges):
        return first.found
    found = solved(finer, _SECOND_STEP).found
    # Every state has the same first stations, so their opening factors compare without noise.
    if found.opening and first.found.opening is not None:
        found.opening = min(first.found.opening, found.limit)
    return found


class _Stages:
    """Each stage returns whether the span still stands."""

    def __init__(self, model: SpanModel, step: float) -> None:
        self.model, self.span, self.step, self.found = model, model.span, step, Loading()
        self.dead = self._bending(self.span.dead_load)
        self.state = model.respond(np.outer([_START_STRAIN, 0], np.ones_like(model.x)))

    def stress(self) -> bool:
        if self._settle(self.dead) == ARRIVAL:
            self.intact_sags = self.state.sags
            self.model.anchor(self.state)
            return True
        soffit, curvature = self.state.strains
        top = soffit - curvature * self.span.height
        if max(soffit) <= 0 or max(top) > max(soffit):
            raise InputError(
                "span.tendon: the tendons crush the intact girder or bend it upwards until it "
                f"breaks, near x = {self._most_bent():.1f} m; check their count, stressing and "
                "profile, and the section's sizes"
            )
        return False

    def damage(self, counts: Sequence[int]) -> bool:
        self.model.set_counts(counts)
        ending = self._rupture_and_settle(self.dead)
        if ending == ARRIVAL:
            self.found.dead_sag = self._sag()
            self.found.dead_forces = self._by_table(np.minimum)
            if self.span.factors.dead > 1:
                ending = self._rupture_and_settle(self.span.factors.dead * self.dead)
        self.found.ends_by = SNAP if ending == SNAP else DEAD_LOAD
        return ending == ARRIVAL

    def add_live_load(self, axles: PlacedAxles) -> None:
        found, factors, factor = self.found, self.span.factors, 0.0
        base = factors.dead * self.dead
        live = factors.live * self._bending(self.span.live.uniform, axles)
        path = EquilibriumPath(self.model, base, live, self.step)
        events: dict[str, Margin] = {
            _OPENING: lambda response: -1e4 * response.strains[0].max(),
            _WIRES: lambda response: self.model.rupture_margins(response.forces).min(),
        }
        ending = ARRIVAL
        while ending in (ARRIVAL, _OPENING):
            if found.opening is None and (ending == _OPENING or events[_OPENING](self.state) < 0):
                found.opening = factor
                del events[_OPENING]
            self._record(factor)
            for point, event in path.follow(self.state, factor, math.inf, events):
                self.state, factor, ending = point.response, float(point.factor), event
                self._record(factor)
            if ending == _WIRES:
                ending = self._rupture_and_settle(base + factor * live, at_a_rupture=True)
        found.ends_by = ending

    def _rupture_and_settle(self, load: np.ndarray, at_a_rupture: bool = False) -> str:
        """The load stays on the span while wires rupture and the girder takes up their force."""
        tolerance = _RUPTURE_TOLERANCE
        if at_a_rupture:
            tolerance += max(self.model.rupture_margins(self.state.forces).min(), 0)
        while True:
            if snapped := self.model.rupture(self.state, tolerance):
                self.found.snapped = snapped
                return SNAP
            self.state = self.model.respond(self.state.strains)
            self.model.keep_slips(self.state)
            ending, tolerance = self._settle(load), _RUPTURE_TOLERANCE
            if ending != ARRIVAL or self.model.rupture_margins(self.state.forces).min() > tolerance:
                return ending

    def _settle(self, load: np.ndarray) -> str:
        """Ramp from what the span resists now to `load`."""
        resisted = self.state.resisted
        *_, (point, ending) = EquilibriumPath(
            self.model, resisted, load - resisted, self.step
        ).follow(self.state, 0.0, 1.0, {})
        self.state = point.response
        return ending

    def _record(self, factor: float) -> None:
        point = (self._sag(), factor)
        if point not in self.found.curve[-1:]:
            self.found.curve.append(point)
        self.found.forces, self.found.place = self._by_table(np.maximum), self._most_bent()

    def _bending(self, uniform: float, axles: PlacedAxles = ()) -> np.ndarray:
        x = self.model.x
        return np.array([0 * x, moments(self.span.length, x, uniform, axles)])

    def _sag(self) -> float:
        return float((self.state.sags - self.intact_sags).max())

    def _most_bent(self) -> float:
        return float(self.model.x[np.abs(self.state.strains[1]).argmax()])

    def _by_table(self, pick: np.ufunc) -> tuple[float, ...]:
        firsts = np.searchsorted(self.model.owners, range(len(self.model.tendons)))
        return tuple(pick.reduceat(self.state.forces, firsts).tolist())
