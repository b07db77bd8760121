"""The tendon's bending modes, told apart from twisting, stretching and single strands.

A mode's sway is its projection, weighted by mass, on sideways movements of whole cross-sections.
Its share of sway is that projection's part of the kinetic energy: 1 for bending and 0 for the
others. Bending modes come in pairs, so order n is where the running sum of shares passes 2n − 1.5.
Summing them also counts two close modes of different kinds rightly when they mix.
"""

import logging
from dataclasses import dataclass

import numpy as np

from tendonfem.analyses.tendon.models.model import TendonModel
from tendonfem.analyses.tendon.sway import Sway
from tendonfem.fem.modes import ModeSearch, mode_searches
from tendonfem.fem.part import Tangent
from tendonfem.runtime.errors import ConvergenceError

_SPARE_ORDERS = 2
_MOST_SWAY_UNCONVERGED = 0.1  # so hundreds of single strands' modes need not be resolved

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class BendingModes:
    frequencies: np.ndarray
    """Hz, by order: the lower of each pair."""
    shapes: np.ndarray
    """(order, plane, 2): sideways movement along x and y, at most 1."""


def bending_modes(model: TendonModel, free_length: int | None = None) -> BendingModes:
    """Of the free length of that index; by default the one that holds the void."""
    return ModeTracker().find(model, free_length)


class ModeTracker:
    """Follows one model's modes through its states.

    A break changes the modes little, so each search starts from the last one in that free length.
    The start changes a frequency only within the tolerance of the search.
    """

    def __init__(self) -> None:
        self._last_shapes: dict[int, np.ndarray] = {}

    def find(self, model: TendonModel, free_length: int | None = None) -> BendingModes:
        """As `bending_modes`, in the state that the model is in now."""
        orders, planes = model.case.analysis.modes, len(model.layers.planes)
        if orders == 0:
            return BendingModes(np.zeros(0), np.zeros((0, planes, 2)))
        free_length = model.case.void_free_length if free_length is None else free_length
        free, mass = model.vibrating(free_length), model.carried_mass()
        sway = Sway(model, free, mass)
        start = self._last_shapes.pop(free_length, None)
        is_close = start is not None
        if start is None:
            start = sway.of_a_string(orders + _SPARE_ORDERS, *model.case.free_lengths[free_length])
        is_elastic = model.case.analysis.yielded_steel == "elastic"
        tangent = Tangent.UNLOADING if is_elastic else Tangent.LOADING
        for search in mode_searches(model.structure, mass, start, tangent, free, is_close):
            if found := _find_orders(search, sway, orders):
                shapes, frequencies, swaying = found
                _log.info("  %d bending orders by %s iteration", orders, search.name)
                if shapes is not None and not model.structure.plain:
                    self._last_shapes[free_length] = shapes
                sideways = np.zeros((orders, 2 * planes - 1, 2))
                sideways[:, sway.stations] = swaying.transpose(2, 0, 1)
                sideways /= np.hypot(sideways[..., 0], sideways[..., 1]).max(axis=1)[:, None, None]
                return BendingModes(frequencies, sideways[:, ::2])
        raise ConvergenceError(
            f"{orders} bending modes were not found; lower analysis.modes or mesh.longest_layer"
        )


def _find_orders(
    search: ModeSearch, sway: Sway, orders: int
) -> tuple[np.ndarray | None, np.ndarray, np.ndarray] | None:
    """Shapes to start from next time, unless too many; and each order's frequency and sway."""
    growing = search.extend()
    while growing:
        growing = search.extend()
        frequencies, converged = search.ritz_values()
        if converged.sum() < 2 * orders - 1:
            continue
        shapes, swaying, shares, lower = _sort_out(search, sway, orders)
        if lower[-1] == len(shares) or not converged[lower].all():
            continue
        # Until the last pair's upper mode has converged too, it may yet fall below the lower one.
        listed = slice(min(lower[-1] + 2, len(shares)))
        if shares[listed] @ ~converged[listed] < _MOST_SWAY_UNCONVERGED:
            kept = max(lower[-1] + 2 + _SPARE_ORDERS, 2 * (orders + _SPARE_ORDERS))
            is_few = kept <= 3 * (orders + _SPARE_ORDERS)
            return shapes[:, :kept] if is_few else None, frequencies[lower], swaying[:, :, lower]
    return None


def _sort_out(
    search: ModeSearch, sway: Sway, orders: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Enough of the lowest shapes, their sway and its share, and each order's lower mode."""
    count = 2 * orders + 6 * _SPARE_ORDERS
    while True:
        shapes = search.ritz_vectors(count)
        swaying, shares = sway.project(shapes)
        lower = np.searchsorted(np.cumsum(shares), 2 * np.arange(orders) + 0.5)
        if lower[-1] < count or count >= search.size:
            return shapes, swaying, shares, lower
        count *= 2
