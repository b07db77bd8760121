"""Slow losses of frequency, which no contrast between neighbouring days would show."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from tendonfem.tools.monitor.robust import median_scale

TREND_DAYS = 30
LEAST_TREND = 0.15  # per cent in those days; assumed, and several times a young bridge's creep
_SPREADS = 5
_SMOOTHING_DAYS = 5


@dataclass(frozen=True)
class Slide:
    start: float
    end: float
    fall: float


def slow_losses(hours: np.ndarray, levelled: np.ndarray) -> list[Slide]:
    """The periods in which the index, without its steps, falls by too much within 30 days."""
    days, starts = np.unique(np.floor(hours / 24), return_index=True)
    daily = np.array([np.median(day) for day in np.split(levelled, starts[1:])])
    smooth = median_filter(daily, _SMOOTHING_DAYS, mode="mirror")
    # A second difference measures the wander, and is blind to a steady slope.
    apart = max(min(_SMOOTHING_DAYS, len(days) // 6), 1)
    bends = daily[2 * apart :] - 2 * daily[apart:-apart] + daily[: -2 * apart]
    threshold = max(LEAST_TREND, _SPREADS * median_scale(bends) / np.sqrt(3))
    earlier = np.searchsorted(days, days - TREND_DAYS)
    spans: list[list[int]] = []
    for last in np.flatnonzero(smooth[earlier] - smooth > threshold):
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
        slides.append(Slide(hours[starts[first + start]], hours[starts[first + end]], fall))
    return slides
