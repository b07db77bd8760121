"""Where along the span the sections are solved, and what the loads do there."""

from collections.abc import Sequence

import numpy as np

from tendonfem.tools.span.case import Span

PlacedAxles = tuple[tuple[float, float], ...]
"""x and the load of each axle that stands on the span."""

_SAME_PLACE, _THIN_CELL = 1e-6, 4e-7  # m
_ELASTIC_BEND = 5e-4  # curvature times height; a cell that bends more is split
_MOST_PARTS = 12


def cell_edges(span: Span, axles: PlacedAxles) -> np.ndarray:
    """A station lies at the middle of each cell. No cell straddles a deviator or an axle.

    The stress can have a sharp peak at those places, so a very thin cell lies on each side.
    """
    marks = [x for tendon in span.tendon for x, _ in tendon.profile] + [x for x, _ in axles]
    breaks = np.unique(np.clip([0, *marks, span.length], 0, span.length))
    breaks = breaks[np.append(True, np.diff(breaks) > _SAME_PLACE)]
    edges = _split(breaks, np.diff(breaks) / span.length * span.stations)
    return np.unique(np.r_[edges, breaks[1:-1] - _THIN_CELL, breaks[1:-1] + _THIN_CELL])


def refined_edges(edges: np.ndarray, bends: np.ndarray) -> np.ndarray:
    """Split the cells where the joints have opened, since the curvature gathers there.

    `bends` is each cell's curvature times the girder's height. The true peak may lie in the
    next cell, so a cell is split as finely as its neighbours.
    """
    padded = np.pad(np.abs(bends), 1)
    nearby = np.max([padded[:-2], padded[1:-1], padded[2:]], axis=0)
    parts = np.minimum(np.sqrt(nearby / _ELASTIC_BEND), _MOST_PARTS)
    return _split(edges, parts * (np.diff(edges) > _SAME_PLACE))


def _split(edges: np.ndarray, parts: np.ndarray) -> np.ndarray:
    totals = np.append(0, np.cumsum(np.ceil(parts - 1e-9).clip(1)))
    return np.interp(np.arange(totals[-1] + 1), totals, edges)


def influence(length: float, at: np.ndarray, of: np.ndarray) -> np.ndarray:
    """The moment at `at` from a unit load at `of`; also the sag there from a unit kink."""
    at = at[:, None]
    return np.minimum(at, of) * (length - np.maximum(at, of)) / length


def moments(
    length: float, x: np.ndarray, uniform: float, axles: Sequence[tuple[float, float]] = ()
) -> np.ndarray:
    """Sagging moments at `x`."""
    places, loads = np.reshape(axles, (-1, 2)).T
    return uniform * x * (length - x) / 2 + influence(length, x, places) @ loads
