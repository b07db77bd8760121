"""How far the level falls at each reading, and how far this record falls by chance.

The contrast is the mean level of a window before a reading, less that of a window from it on. It
is taken mode by mode and then pooled, so a mode that goes missing makes no step. No window
reaches across a cut, which is a step that is already known or a change of sensor.

Readings are not independent, so the contrast's spread is measured on the record itself. For a
gap, it is measured with the two windows pulled as far apart as the gap pulls them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.ndimage import maximum_filter1d, median_filter

from tendonfem.tools.monitor.correction import Levels
from tendonfem.tools.monitor.faults import NOISY_ROWS
from tendonfem.tools.monitor.robust import clipped_scale

WINDOW_HOURS = (6, 24, 72)
ALARM_SPREADS = 4.8
_SURE_SPREADS = 1.645  # chance works harder against a drop once in twenty times
_FEWEST_WINDOWS = 3
_FEWEST_ROWS = (2, 4, 8)  # in each window, for readings that come seldom
# What chance can add to a day's variance: that of the modes singly, and that of their mean.
_USUAL_ROUGHNESS, _CLEARLY_ROUGH = 1.5, 4.0

Rows = np.ndarray | int


@dataclass(frozen=True)
class Contrast:
    """For each pair of windows, in per cent. A fall is positive. `spread` is infinite if the
    windows share no mode. `by_mode` and `variances` have a column for each mode."""

    fall: np.ndarray
    spread: np.ndarray
    threshold: np.ndarray
    by_mode: np.ndarray
    variances: np.ndarray


class WindowSums:
    """Running sums, from which any window's means come at once."""

    def __init__(self, levels: Levels) -> None:
        def running(values: np.ndarray) -> np.ndarray:
            return np.concatenate([np.zeros_like(values[:1]), np.cumsum(values, axis=0)])

        self.levels, self.count = levels, len(levels.hours)
        self._known = running(np.isfinite(levels.values).astype(float))
        self._values = running(np.nan_to_num(levels.values - np.nanmedian(levels.values, axis=0)))
        self._hours = running(levels.hours - levels.hours[0])
        self._doubt = running(levels.doubt)
        self._noisiness = running(_noisiness(levels))

    def compare(self, *bounds: Rows) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Rows a to b against rows c to d: the pooled fall and the variance that the scatter
        alone gives it, then the same for each mode."""
        a, b, c, d = bounds
        before, after = self._known[b] - self._known[a], self._known[d] - self._known[c]
        is_shared = (before > 0) & (after > 0)
        before, after = before.clip(1), after.clip(1)
        falls = (self._values[b] - self._values[a]) / before
        falls -= (self._values[d] - self._values[c]) / after
        variances = self.levels.scatter**2 * (1 / before + 1 / after) + 2 * self.levels.rounding**2
        variances[~is_shared] = np.inf
        total = (1 / variances).sum(axis=-1).clip(1e-30)
        return (falls / variances).sum(axis=-1) / total, 1 / total, falls, variances

    def conditions(self, *bounds: Rows) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The hours between the windows' middles, the variance from unknown temperatures, and
        the noisiness of the worse window."""
        a, b, c, d = bounds

        def means(sums: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            before, after = np.maximum(b - a, 1), np.maximum(d - c, 1)
            return (sums[b] - sums[a]) / before, (sums[d] - sums[c]) / after

        first, second = means(self._hours)
        noisiness = np.maximum(*means(self._noisiness)).clip(1)
        return second - first, np.hypot(*means(self._doubt)) ** 2, noisiness


def _noisiness(levels: Levels) -> np.ndarray:
    """The variance from reading to reading around each row, over the usual one. At least 1.

    It is taken for the modes singly, and for their mean, in which shared noise counts for more.
    """
    changes = np.diff(levels.values, axis=0, prepend=np.nan) / levels.scatter
    weights = np.isfinite(changes) / levels.scatter
    singly = np.nansum(changes**2, axis=1) / np.isfinite(changes).sum(axis=1).clip(1)
    shared = np.nansum(changes * weights, axis=1) ** 2 / (weights**2).sum(axis=1).clip(1e-30)
    singly, shared = (
        median_filter(squares, NOISY_ROWS, mode="mirror") / (np.median(squares) or np.inf)
        for squares in (singly, shared)
    )
    noisiness = np.maximum(singly / _USUAL_ROUGHNESS, np.where(shared > _CLEARLY_ROUGH, shared, 1))
    return np.asarray(maximum_filter1d(noisiness, NOISY_ROWS // 2))  # a median is late at an edge


class Window:
    """The contrast over one number of rows, with its spread measured between the `cuts`."""

    def __init__(self, sums: WindowSums, rows: int, cuts: Sequence[int]) -> None:
        self.sums, self.rows = sums, rows
        self._edges = np.array([0, *cuts, sums.count])
        self._apart, self._variances = list[float](), list[float]()
        self._windows = self._usual = 0.0
        for skipped in (0, *(rows * 2**n for n in range(12))):
            if not self._measure(skipped):
                break

    def _measure(self, skipped: int) -> bool:
        """Add the variance of the contrast with that many rows between its windows."""
        rows, sums = self.rows, self.sums
        a = np.arange(0, sums.count - 2 * rows - skipped + 1, stride := max(rows // 3, 1))
        d = a + 2 * rows + skipped
        a = a[np.searchsorted(self._edges, a, "right") == np.searchsorted(self._edges, d)]
        bounds = a, a + rows, a + rows + skipped, a + 2 * rows + skipped
        if len(a) * stride < _FEWEST_WINDOWS * (rows + skipped):
            return False
        fall, variance, *_ = sums.compare(*bounds)
        apart, doubt, _ = sums.conditions(*bounds)
        is_plain = apart <= 1.5 * np.median(apart)
        is_plain &= doubt <= max(np.median(variance), np.median(doubt[is_plain]))
        if not skipped:
            self._usual = float(np.median(variance))
            self._windows = is_plain.sum() * stride / rows
        measured = clipped_scale(fall[is_plain]) ** 2
        self._apart.append(float(np.median(apart)))
        self._variances.append(max(measured, self._usual, *self._variances))
        return True

    def across(self, end: np.ndarray, start: np.ndarray, fewest: Rows = 1) -> Contrast:
        """The window that ends before the row `end`, against the one that begins at `start`."""
        edges = self._edges
        a = np.maximum(end - self.rows, edges[np.searchsorted(edges, end).clip(1) - 1])
        d = np.minimum(start + self.rows, edges[np.searchsorted(edges, start, "right")])
        fall, variance, by_mode, variances = self.sums.compare(a, end, start, d)
        spread = np.full(len(fall), np.inf)
        if self._apart:
            apart, doubt, noisiness = self.sums.conditions(a, end, start, d)
            chance = np.interp(apart, self._apart, self._variances)
            chance *= np.maximum(apart / self._apart[-1], 1)  # beyond the record: a random walk
            chance += np.maximum(variance - self._usual, 0)
            is_filled = (np.minimum(end - a, d - start) >= fewest) & (variance < 1e20)
            spread[is_filled] = np.sqrt(chance * noisiness + doubt)[is_filled]
        return Contrast(fall, spread, _alarm_factor(self._windows) * spread, by_mode, variances)

    def sure_drop(self, contrast: Contrast) -> np.ndarray:
        """The drop that would pass the threshold although chance worked against it.

        Its own cut would leave two windows fewer on which to measure the spread.
        """
        return (_alarm_factor(self._windows - 2) + _SURE_SPREADS) * contrast.spread


def _alarm_factor(windows: float) -> float:
    """Student's t allows for a spread that is measured on only this many windows."""
    if windows < _FEWEST_WINDOWS:
        return np.inf
    return -float(special.stdtrit(1.5 * windows, special.ndtr(-ALARM_SPREADS)))


class Scan:
    """All the windows of a record, for one set of cuts."""

    def __init__(self, sums: WindowSums, cuts: Sequence[int]) -> None:
        self.sums, self.cuts = sums, sorted(cuts)
        wanted = zip(WINDOW_HOURS, _FEWEST_ROWS, strict=True)
        sizes = sorted({max(sums.levels.rows_in(hours), least) for hours, least in wanted})
        self.windows = [Window(sums, rows, self.cuts) for rows in sizes]

    def everywhere(self) -> list[Contrast]:
        """Each window's contrast at every row. The shortest needs only two rows on each side."""
        rows = np.arange(self.sums.count)
        fewest = np.where((rows == rows[-1]) & self.sums.levels.ends_low, 1, 2)
        return [
            w.across(rows, rows, w.rows // 2 if i else fewest) for i, w in enumerate(self.windows)
        ]

    def across(self, end: int, start: int) -> list[Contrast]:
        """Each window's contrast at one place, as arrays of one row."""
        at = np.array([end]), np.array([start])
        return [w.across(*at, w.rows // 2 if i else 1) for i, w in enumerate(self.windows)]
