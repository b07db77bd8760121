"""What a logger gets wrong. Levels have a row for each reading and a column for each mode."""

import numpy as np
from scipy.ndimage import binary_opening, median_filter

from tendonfem.tools.monitor.robust import clipped_scale, running_median

FEWEST_READINGS = 20
NOISY_ROWS = 25  # over which the scatter of a noisy day is judged
_STUCK_ROWS = 5
_WILD = 4.5  # standard deviations
_LEAST_SCATTER = 0.002  # per cent


def stuck_rows(values: np.ndarray) -> np.ndarray:
    """A logger that has lost its sensor may write its last reading again and again."""
    steps = np.diff(values, axis=0, prepend=np.nan)
    repeats = (steps == 0).any(axis=1) & ~np.nan_to_num(steps).any(axis=1)
    stuck = binary_opening(repeats, np.ones(_STUCK_ROWS))
    # If short repeats are common too, the frequencies are just coarsely rounded.
    return np.asarray(stuck & (repeats[~stuck].mean() < 0.1) & ((~stuck).sum() >= FEWEST_READINGS))


def rounding_error(known: np.ndarray) -> float:
    """A logger that gives the nearest line of a spectrum repeats one value, and then jumps."""
    distinct = np.unique(known)
    if np.mean(np.diff(known) == 0) < 0.5 or len(distinct) < 3:
        return 0.0
    return float(np.diff(distinct).min() / np.sqrt(12))


def remove_wild(mode: np.ndarray, rounding: float) -> float:
    """Blank the mode's wild values, and return its scatter."""
    known = np.flatnonzero(np.isfinite(mode))
    values = mode[known]
    scatter = max(clipped_scale(np.diff(values)) / np.sqrt(2), rounding, _LEAST_SCATTER)
    local = median_filter(np.abs(np.diff(values, prepend=values[1])), NOISY_ROWS, mode="mirror")
    is_wild = np.abs(values - running_median(values)) > _WILD * np.maximum(scatter, local)
    mode[known[is_wild]] = np.nan
    return float(scatter)


def is_common_fall(recent: np.ndarray, last: np.ndarray) -> bool:
    """Whether the `last` reading, which `recent` now lacks as wild, fell alike in all its modes."""
    modes = np.isfinite(last) & np.isfinite(recent).any(axis=0)
    if modes.sum() < 2 or np.isfinite(recent[-1]).any():
        return False
    falls = np.nanmedian(recent[:, modes], axis=0) - last[modes]
    return bool(falls.min() > 0.25 * falls.max() > 0)


def own_jumps(values: np.ndarray, rows: int) -> np.ndarray:
    """Each mode's scatter about the others' median, from its changes over that many rows."""
    changes = values[rows:] - values[:-rows]
    changes = changes[np.isfinite(changes).sum(axis=1) >= 3]
    if len(changes) < FEWEST_READINGS:
        return np.zeros(values.shape[1])
    own = np.nan_to_num(np.abs(changes - np.nanmedian(changes, axis=1, keepdims=True)))
    return np.asarray(np.quantile(own, 0.9, axis=0) / (1.645 * np.sqrt(2)))
