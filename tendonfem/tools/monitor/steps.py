"""Find the steps in a record, and tell the lasting drops from the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy import special
from scipy.signal import find_peaks

from tendonfem.tools.monitor.contrast import Contrast, Scan, WindowSums
from tendonfem.tools.monitor.correction import Levels

RECOVERY_DAYS = 14
THAW_DAYS = 45  # without a thermometer, ice may hold the frequencies up for this long
_SLOPE_DAYS = 10
_MOST_ROUNDS = 20
_SAME_STEP_HOURS = 6
_LEAST_SHARE = 0.4  # of a step, that most modes must show and that must last

Nature = Literal["drop", "rise", "dip", "hump", "thaw", "some modes", "maintenance"]


@dataclass(frozen=True)
class Shift:
    """A change of level between the rows `end` − 1 and `start`. A fall is positive, in per cent."""

    end: int
    start: int
    fall: float
    spread: float
    score: float
    """The size over its threshold, in the window where that is greatest."""
    rows: int
    """The length of the window in which it was measured."""
    by_mode: np.ndarray
    variances: np.ndarray
    nature: Nature = "drop"
    back: int | None = None
    """The row at which a dip or a hump is over, if that came as a step too."""


def scores(contrasts: Sequence[Contrast]) -> np.ndarray:
    """The fall over its threshold, with a row for each window."""
    return np.array([contrast.fall / contrast.threshold for contrast in contrasts])


def measure(scan: Scan, end: int, start: int) -> Shift:
    contrasts = scan.across(end, start)
    best, window = min(zip(contrasts, scan.windows, strict=True), key=lambda c: c[0].threshold[0])
    score = float(np.abs(scores(contrasts)).max())
    fall, spread = float(best.fall[0]), float(best.spread[0])
    return Shift(end, start, fall, spread, score, window.rows, best.by_mode[0], best.variances[0])


def cut_at_steps(sums: WindowSums, known: Sequence[int]) -> Scan:
    """Cut the record at its clearest steps, and look again between the cuts until none is left."""
    scan = Scan(sums, known)
    for _ in range(_MOST_ROUNDS):
        sizes = np.abs(scores(scan.everywhere()))
        sizes[:, scan.cuts] = 0
        highest = sizes.max(axis=0)
        peaks = find_peaks(highest, height=1, distance=2 * scan.windows[-1].rows)[0].tolist()
        # In a short record a step widens the spread that judges it, so judge the best one apart.
        rows = peaks or [int(highest.argmax())] * bool(highest.max() > 0.5)
        new = {_locate(scan, row, int(sizes[:, row].argmax())) for row in rows} - set(scan.cuts)
        if not new:
            break
        trial = Scan(sums, [*scan.cuts, *new])
        if not peaks and max(measure(trial, row, row).score for row in (*new, *rows)) < 1:
            break
        scan = trial
    return scan


def _locate(scan: Scan, row: int, window: int) -> int:
    """The least-squares place of a step near `row`."""
    edges = np.array([0, *scan.cuts, scan.sums.count])
    place, reach = np.searchsorted(edges, row), scan.windows[window].rows
    first, last = max(row - reach, edges[place - 1]), min(row + reach, edges[place])
    rows = np.arange(first + 1, last)
    fall, variance, *_ = scan.sums.compare(first, rows, rows, last)
    return int(rows[np.argmax(fall * np.sign(fall[row - first - 1]) / np.sqrt(variance))])


def classify(scan: Scan, maintenance: Sequence[int]) -> list[Shift]:
    """Each cut of the scan with its nature, in order of time."""
    levels = scan.sums.levels
    shifts = [s for s in _joined(scan, maintenance) if _is_sudden(levels, s)]
    levelled = without_steps(levels.index, shifts)
    found: list[Shift] = []
    while shifts:
        shift, *shifts = shifts
        if shift.nature == "maintenance":
            found.append(shift)
        elif not _is_common(shift):
            found.append(replace(shift, nature="some modes"))
        elif (count := _steps_until_back(scan, shift, shifts)) or not _lasts(scan, shift, levelled):
            back = shifts[count - 1].start if count else None
            found.append(replace(shift, nature="dip" if shift.fall > 0 else "hump", back=back))
            shifts = shifts[count:]
        elif _may_be_thaw(levels, shift, found):
            found.append(replace(shift, nature="thaw"))
        else:
            found.append(replace(shift, nature="drop" if shift.fall > 0 else "rise"))
    return found


def without_steps(index: np.ndarray, shifts: Sequence[Shift]) -> np.ndarray:
    falls = np.zeros(len(index))
    for shift in shifts:
        falls[shift.start] += shift.fall
    return np.asarray(index + np.cumsum(falls))


def _joined(scan: Scan, maintenance: Sequence[int]) -> list[Shift]:
    """A step that takes a few readings is cut more than once, but is one step."""
    hours, shifts = scan.sums.levels.hours, list[Shift]()
    for row in scan.cuts:
        shift = measure(scan, row, row)
        if row in maintenance:
            shift = replace(shift, nature="maintenance")
        elif shifts and (last := shifts[-1]).nature != "maintenance":
            is_soon = row == last.start + 1 or hours[row] - hours[last.start] < _SAME_STEP_HOURS
            if is_soon and shift.fall * last.fall > 0:
                shift = measure(scan, shifts.pop().end, row)
        shifts.append(shift)
    return shifts


def _is_sudden(levels: Levels, shift: Shift) -> bool:
    """False for a cut that later cuts have explained, or that a steady slope explains."""
    if shift.nature == "maintenance" or shift.score > 2 or np.isinf(shift.spread):
        return bool(shift.fall) or shift.nature == "maintenance"
    reach = max(levels.rows_in(24 * _SLOPE_DAYS), 8)
    around = levels.index[max(shift.end - reach, 0) : shift.start + reach]
    if len(around) < 5 * shift.rows:
        return abs(shift.fall) > 2 * shift.spread
    by_slope = np.median(around[: -shift.rows] - around[shift.rows :])
    return bool(abs(shift.fall) > 2 * shift.spread and by_slope / shift.fall < 0.5)


def _may_be_thaw(levels: Levels, shift: Shift, earlier: Sequence[Shift]) -> bool:
    """Without a thermometer: a fall, after a rise, that ends no lower than the level has been."""
    if levels.per_degree is not None or shift.fall < 0:
        return False
    first = int(np.searchsorted(levels.hours, levels.hours[shift.end] - 24 * THAW_DAYS))
    rises = [s for s in earlier if s.start >= first and s.nature in ("rise", "hump")]
    if not any(-rise.fall > _LEAST_SHARE * shift.fall for rise in rises):
        return False
    after = np.median(levels.index[shift.start : shift.start + max(levels.rows_in(72), 4)])
    return bool(after > np.quantile(levels.index[first : shift.end], 0.1) - 2 * shift.spread)


def _is_common(shift: Shift) -> bool:
    """False if the modes clearly disagree, and no more than half of them show the step."""
    seen = np.isfinite(shift.variances)
    falls = shift.by_mode[seen]
    misfit = np.sum((falls - shift.fall) ** 2 / shift.variances[seen])
    if len(falls) < 2 or special.chdtrc(len(falls) - 1, misfit) > 1e-3:
        return True
    return bool(np.mean(falls / shift.fall > _LEAST_SHARE) > 0.5)


def _steps_until_back(scan: Scan, shift: Shift, later: Sequence[Shift]) -> int:
    """How many of the later steps it takes to undo this one, or 0 if they do not."""
    levels = scan.sums.levels
    may_be_ice = shift.fall < 0 and levels.per_degree is None
    latest = levels.hours[shift.start] + 24 * (THAW_DAYS if may_be_ice else RECOVERY_DAYS)
    for count, (previous, step) in enumerate(pairwise([shift, *later]), 1):
        if levels.hours[step.end - 1] > latest or step.nature == "maintenance":
            break
        if step.fall * shift.fall < 0:
            left = measure(scan, shift.end, step.start)
            farthest = measure(scan, shift.end, previous.start).fall
            small = _LEAST_SHARE * max(abs(shift.fall), abs(farthest))
            if left.score < 1 and abs(left.fall) < small:
                return count
    return 0


def _lasts(scan: Scan, shift: Shift, levelled: np.ndarray) -> bool:
    """Whether the step still shows between the fortnights around it, as a slow return would not."""
    reach = max(scan.sums.levels.rows_in(24 * RECOVERY_DAYS), 8)
    before = np.median(levelled[max(shift.end - reach, 0) : shift.end])
    after = np.median(levelled[shift.start : shift.start + reach])
    return bool((shift.fall + before - after) / shift.fall > _LEAST_SHARE)
