"""Slow losses of frequency, which no contrast between neighbouring days would show."""

from dataclasses import dataclass

import numpy as np

from tendonfem.tools.monitor.robust import median_scale, running_median

TREND_DAYS = 30
LEAST_TREND = 0.15  # per cent in those days; assumed, and several times a young bridge's creep
ALARMING_TREND = 1.0  # per cent; assumed. Without a thermometer, a season can do as much.
_SPREADS = 5
_SMOOTHING_DAYS = 5


@dataclass(frozen=True)
class Slide:
    start: float
    end: float
    fall: float
    steepest: float
    """The greatest fall within 30 days."""


def slow_losses(hours: np.ndarray, levelled: np.ndarray) -> list[Slide]:
    """The periods in which the index, without its steps, falls by too much within 30 days."""
    days, starts = np.unique(np.floor(hours / 24), return_index=True)
    daily = np.array([np.median(day) for day in np.split(levelled, starts[1:])])
    smooth = running_median(daily, _SMOOTHING_DAYS)
    # A second difference measures the wander, and is blind to a steady slope.
    apart = max(min(_SMOOTHING_DAYS, len(days) // 6), 1)
    bends = daily[2 * apart :] - 2 * daily[apart:-apart] + daily[: -2 * apart]
    threshold = max(LEAST_TREND, _SPREADS * median_scale(bends) / np.sqrt(3))
    # After a long gap, compare with the last day before it.
    earlier = np.searchsorted(days, days - TREND_DAYS, "right").clip(1) - 1
    spans: list[list[int]] = []
    falls = (smooth[earlier] - smooth) * TREND_DAYS / np.maximum(days - days[earlier], TREND_DAYS)
    for last in np.flatnonzero(falls > threshold).tolist():
        if spans and earlier[last] <= spans[-1][1]:
            spans[-1][1] = last
        else:
            spans.append([earlier[last], last])
    slides = []
    for first, last in spans:
        part = smooth[first : last + 1]
        fall = float(part[0] - part.min())
        # Trim the level ends that the 30 days took in.
        end = int(np.argmax(part <= part.min() + 0.05 * fall))
        start = int(np.flatnonzero(part[:end] >= part[0] - 0.05 * fall)[-1])
        times = hours[starts[[first + start, first + end]]]
        slides.append(Slide(times[0], times[1], fall, float(falls[first : last + 1].max())))
    return slides
