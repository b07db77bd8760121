"""Where strands lie in the duct, and the orders in which they may break."""

import math
from functools import cache

import numpy as np

ORDERS = ("one-sided", "balanced")
USUAL_PITCH = 17.5e-3
LEAST_COVER = 0.35e-3  # thinner grout can seldom be meshed in solids
_COVER = 1e-3  # between the outer strands and the duct, when the pitch must shrink to fit
_TIGHTEST_PITCH = 1.1  # bar diameters: a real strand is about 15% wider than its bar
_PHASES = (0.0, 0.5, 0.25)  # of the angle between neighbours in a ring


@cache
def ring_layout(count: int) -> np.ndarray:
    """The tightest rings of `count` strands, at least one pitch apart, in pitches.

    Strands are numbered from the inside out, and anticlockwise from +x in each ring.
    """
    if count <= 1:
        return np.zeros((count, 2))
    most_in_ring = min(count, math.ceil(math.sqrt(12 * count)))
    candidates = [
        _add_ring(ring_layout(count - outer), outer, phase)
        for outer in range(most_in_ring, min(count, max(most_in_ring // 2, 2)) - 1, -1)
        for phase in _PHASES
    ]
    return min(candidates, key=lambda points: round(math.hypot(*points[-1]), 6))


def _add_ring(inner: np.ndarray, count: int, phase: float) -> np.ndarray:
    angles = 2 * np.pi * (np.arange(count) + phase) / count
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    along = rays @ inner.T
    clearance = 1 - (inner**2).sum(axis=1) + along**2
    clear_of_inner = (along + np.sqrt(clearance.clip(0)))[clearance > 1e-9].max(initial=0)
    radius = max(clear_of_inner, 0.5 / math.sin(math.pi / count))
    return np.vstack([inner, math.ceil(100 * radius - 1e-6) / 100 * rays])


def fitting_pitch(count: int, bar_diameter: float, duct_diameter: float) -> float:
    """The usual pitch, shrunk for a narrow duct or widened for a thick strand."""
    reach = np.hypot(*ring_layout(count).T).max()
    room = (duct_diameter - bar_diameter) / 2 - _COVER
    pitch = max(min(USUAL_PITCH, room / max(reach, 1e-9)), _TIGHTEST_PITCH * bar_diameter)
    return round(float(pitch), 5)


def layout_angle(positions: np.ndarray) -> float:
    """The direction of the first strand off the axis. It turns with the layout."""
    off_axis = positions[np.hypot(*positions.T) > 1e-6]
    return math.atan2(off_axis[0, 1], off_axis[0, 0]) if len(off_axis) else 0.0


own_angle = layout_angle  # its released name


def one_sided_order(positions: np.ndarray) -> tuple[int, ...]:
    """Across the section from −y to +y."""
    return tuple((np.lexsort(positions.round(7).T) + 1).tolist())


def balanced_order(positions: np.ndarray, diameter: float) -> tuple[int, ...]:
    """Ring by ring from the outside, each time the strand that best evens out those before."""
    places = (positions - positions.mean(axis=0)) @ np.array([1, 1j]) / diameter
    left = list(range(len(places)))
    order: list[int] = []
    while left:
        outermost = max(abs(places[left]))
        ring = [i for i in left if abs(places[i]) > outermost - 0.25]
        shift, squash = places[order].sum(), (places[order] ** 2).sum()
        unevenness = [
            (round(abs(shift + places[i]), 4), round(abs(squash + places[i] ** 2), 4), i)
            for i in ring
        ]
        order.append(min(unevenness)[-1])
        left.remove(order[-1])
    return tuple(i + 1 for i in order)
