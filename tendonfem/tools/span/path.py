"""Follow a span's equilibrium as a load grows, up to the first event.

The load passes a peak, so each step prescribes the curvature of the station that is bending
fastest, and finds the load that goes with it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import brentq

from tendonfem.runtime.errors import ConvergenceError
from tendonfem.tools.girder.moment_curvature import AREA, HEIGHT, PRESTRAIN, RUPTURE_STRAIN
from tendonfem.tools.span.model import Response, SpanModel

PEAK, CRUSHING, RUPTURE, ARRIVAL = "peak", "crushing", "rupture", "arrival"

_TOLERANCE = 1e-7  # of the tendons' force, and of that force times the girder's height
_FACTOR_NOISE = 1e-5
_EVENT_TOLERANCE = 5e-4  # of a step
_ELASTIC_BEND = 5e-4  # curvature times height; steps grow with the curvature beyond it
_SMALLEST_STEP = 1e-7
_MOST_ITERATIONS, _MOST_STEPS = 15, 1000

Margin = Callable[[Response], float]
"""It is positive before its event, and passes smoothly through zero at it."""


@dataclass(frozen=True, eq=False)
class PathPoint:
    response: Response
    factor: float
    rates: np.ndarray
    """The change of the strains with the factor."""
    is_stable: bool


class _NoEquilibrium(Exception):
    """A step was too long for Newton's method."""


class EquilibriumPath:
    """The states in which the span resists `base` + factor × `load`.

    In one step no curvature grows by more than the share `step`.
    """

    def __init__(self, model: SpanModel, base: np.ndarray, load: np.ndarray, step: float) -> None:
        self._largest_step = step
        self._model, self._base, self._load = model, base, load
        self._height = model.span.height
        self._tolerances = _TOLERANCE * model.force_scale * np.array([[1], [self._height]])

    def follow(
        self, start: Response, factor: float, end: float, events: dict[str, Margin]
    ) -> Iterator[tuple[PathPoint, str]]:
        """Each step's point, with "" or the event at it. The first event is the last item.

        Besides `events`, the path ends at the factor `end`, at a peak, at crushing and at the
        rupture of bonded steel.
        """
        point = PathPoint(start, factor, self._rates(start), True)
        size, retrying = self._largest_step, False
        margins = {PEAK: self._softening, CRUSHING: self._crushing, RUPTURE: self._rupture} | events
        for _ in range(_MOST_STEPS):
            try:
                point, event = self._step(point, size, end, margins, retrying)
            except _NoEquilibrium:
                size, retrying = size / 3, True
                if size < _SMALLEST_STEP:
                    break
                continue
            self._model.keep_slips(point.response)
            yield point, event
            if event:
                return
            size, retrying = min(2 * size, self._largest_step), False
        raise ConvergenceError("the solver found no equilibrium")

    def _rates(self, response: Response) -> np.ndarray:
        return self._model.solve(response, self._load[None])[0][0]

    def _step(
        self, start: PathPoint, size: float, end: float, margins: dict[str, Margin], retrying: bool
    ) -> tuple[PathPoint, str]:
        scales = np.abs(start.response.strains[1]) + _ELASTIC_BEND / self._height
        speeds, left = np.abs(start.rates[1]) / scales, end - start.factor
        arriving = speeds.max() * left <= size
        reach = left if arriving else size / speeds.max()
        if retrying:
            # Once a tendon yields or slips, the bending may gather at another station.
            ahead = self._model.respond(start.response.strains + reach * start.rates)
            if ahead.section_stiffness[0].min() > 0:
                speeds = np.abs(self._rates(ahead)[1]) / scales
        station = int(np.argmax(speeds))
        rate = start.rates[1, station]
        points = {0.0: start}

        def point_at(share: float) -> PathPoint:
            if share not in points:
                nearest = min(points, key=lambda known: abs(known - share))
                near, change = points[nearest], (share - nearest) * reach
                change *= 1 if arriving else rate / near.rates[1, station]
                guess = near.response.strains + change * near.rates, near.factor + change
                point = self._equilibrate(*guess, None if arriving else station)
                # Newton's method may land on a part of the path that does not follow from here.
                went_back = point.is_stable and point.factor < start.factor - _FACTOR_NOISE
                if went_back or (arriving and not point.is_stable):
                    raise _NoEquilibrium
                points[share] = point
            return points[share]

        def margin_at(event: str, share: float) -> float:
            point = point_at(share)
            if event == ARRIVAL:
                return 1.0 if arriving else end - point.factor
            margin = margins[event](point.response)
            if event == PEAK:
                slope = 1.0 if arriving else abs(rate / point.rates[1, station])
                margin = min(margin, slope if point.is_stable else -slope)
            return margin

        share, reached, waiting = 1.0, ARRIVAL if arriving else "", [*margins, ARRIVAL]
        while event := next((name for name in waiting if margin_at(name, share) < 0), ""):
            waiting.remove(event)
            reached = event
            if margin_at(event, 0.0) <= 0:
                return start, event
            share = brentq(partial(margin_at, event), 0.0, share, xtol=_EVENT_TOLERANCE)
        return point_at(share), reached

    def _equilibrate(self, strains: np.ndarray, factor: float, held: int | None) -> PathPoint:
        """Newton's method at a fixed curvature of station `held`, or else at a fixed factor."""
        for _ in range(_MOST_ITERATIONS):
            response = self._model.respond(strains)
            if not response.section_stiffness[0].min() > 0:
                break
            unbalanced = self._base + factor * self._load - response.resisted
            loads = np.array([unbalanced, self._load])
            (change, rates), is_stable = self._model.solve(response, loads)
            if not np.isfinite(change).all():
                break
            if (np.abs(unbalanced) < self._tolerances).all():
                return PathPoint(response, factor, rates, is_stable)
            if held is not None and rates.item(1, held) == 0:
                break
            added = 0.0 if held is None else -change.item(1, held) / rates.item(1, held)
            strains, factor = strains + change + added * rates, factor + added
        raise _NoEquilibrium

    def _softening(self, response: Response) -> float:
        """Past its own peak a section softens over no length, so the tendons gain nothing more."""
        bends = np.abs(response.strains[1]) + _ELASTIC_BEND / self._height
        over_secant = response.bending_stiffness * bends / (self._model.force_scale * self._height)
        return 100 * float(over_secant.min())

    def _crushing(self, response: Response) -> float:
        soffit, curvature = response.strains
        least = min(soffit.min(), (soffit - curvature * self._height).min())
        return float(1 + least / self._model.span.concrete.crushing_strain)

    def _rupture(self, response: Response) -> float:
        steel = self._model.section.steel
        steel, (soffit, curvature) = steel[steel[:, AREA] > 0, :, None], response.strains
        strains = steel[:, PRESTRAIN] + soffit - curvature * steel[:, HEIGHT]
        return float((1 - strains / steel[:, RUPTURE_STRAIN]).min(initial=1.0))
