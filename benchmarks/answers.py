"""What two solvers are compared on."""

from dataclasses import dataclass

import numpy as np

_CLEARLY = 0.2  # a share this near to 0 or 1 is taken as that


@dataclass(frozen=True)
class Answer:
    """Of one stage."""

    force: float
    frequencies: tuple[float, ...]
    """Hz, by bending order: the lower of each pair."""
    deflection: float = 0.0
    """The largest sideways movement of the grouted tendon, if it was read."""
    strain: float = 0.0
    """The largest axial strain of a bare strand, if it was read."""


def bending_frequencies(
    frequencies: np.ndarray, sway_shares: np.ndarray, orders: int
) -> tuple[float, ...]:
    """Pick up to `orders` from all modes, given the share of each that is sideways movement."""
    shares = np.where(abs(sway_shares - 0.5) < 0.5 - _CLEARLY, sway_shares, sway_shares > 0.5)
    # Two close modes of different kinds mix, so shares are summed and not judged one by one.
    lower = np.searchsorted(np.cumsum(shares), 2 * np.arange(orders) + 0.5)
    return tuple(frequencies[lower[lower < len(shares)]].tolist())
