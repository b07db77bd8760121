"""The spectrum of an acceleration record, and the peaks that stand clear of its noise."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage, signal, special, stats

from tendonfem.tools.tension.case import HIGHEST_ORDER
from tendonfem.tools.tension.stiff_string import FASTEST_WAVE

_USUAL_WAVE_SPEED = 300.0  # m/s; sets the resolution only
_BINS_PER_SPACING = 200
_FALSE_PEAK_CHANCE = 0.01  # for a whole spectrum of noise
_MOST_PEAKS = 60
_SAMPLES_AT_ONCE = 500_000
_OVERLAP_LOSS = 1.056  # half-overlapping Hann segments are not quite independent (Welch 1967)
_LOUDEST_FLOOR = 4.0  # times the median segment's noise floor
_DYNAMIC_RANGE = 1e-10  # of power; below it lie leakage and rounding


@dataclass(frozen=True)
class Peak:
    """A measured frequency and its standard error, in Hz."""

    frequency: float
    error: float


@dataclass(frozen=True)
class CombinedSpectrum:
    """`channels` maps the index of each that went into it to the peaks that it shows alone."""

    frequencies: np.ndarray
    density: np.ndarray
    peaks: list[Peak]
    channels: dict[int, list[Peak]]


def measure_spectrum(
    samples: np.ndarray, rate: float, length: float
) -> tuple[np.ndarray, np.ndarray, list[Peak]]:
    """Frequencies, power density by Welch's method, and peaks in rising order."""
    spectrum = combine_spectra(samples, rate, length)
    return spectrum.frequencies, spectrum.density, spectrum.peaks


def combine_spectra(
    samples: np.ndarray, rate: float, length: float, pauses: Sequence[int] = ()
) -> CombinedSpectrum:
    """The mean spectrum of the columns of `samples`. No segment spans one of the `pauses`.

    A channel without a peak is left out, as it would only add noise. The others are scaled to
    the first one's noise floor, so that their units and gains are no matter.
    """
    stretches = np.split(samples.reshape(len(samples), -1), pauses)
    spacing = _USUAL_WAVE_SPEED / (2 * length)
    segment = _segment_length([len(stretch) for stretch in stretches], rate / spacing)
    stretches = [stretch for stretch in stretches if len(stretch) >= segment] or stretches[:1]
    frequencies = np.fft.rfftfreq(min(segment, len(stretches[0])), 1 / rate)
    band = slice(2, np.searchsorted(frequencies, HIGHEST_ORDER * FASTEST_WAVE / length) - 1)
    frequencies = frequencies[band]
    window = max(51, int(1.5 * spacing * segment / rate))

    def peaks_of(power: np.ndarray) -> list[Peak]:
        if len(power) < 16 or not power.any():
            return []
        return _pick_peaks(frequencies, power, window, sum(map(len, stretches)) / rate)

    powers = [
        np.hstack([_periodograms(stretch[:, i], rate, segment, band) for stretch in stretches])
        for i in range(stretches[0].shape[1])
    ]
    for power in powers:
        _weigh_down_disturbances(power)
    peaks = [peaks_of(power) for power in powers]
    used = [i for i, found in enumerate(peaks) if found] or list(range(len(powers)))
    alone = {i: peaks[i] for i in used}
    if len(used) == 1 or not len(frequencies):
        return CombinedSpectrum(frequencies, powers[used[0]].mean(axis=1), peaks[used[0]], alone)
    floors = {i: float(np.median(powers[i].mean(axis=1))) or 1.0 for i in used}
    # Channels may share their noise, so their mean is taken to be as ragged as one of them.
    power = np.zeros_like(powers[0])
    for i in used:
        power += powers[i] * (floors[used[0]] / floors[i] / len(used))
    return CombinedSpectrum(frequencies, power.mean(axis=1), peaks_of(power), alone)


def _segment_length(stretches: Sequence[int], samples_per_period: float) -> int:
    wanted, count = _BINS_PER_SPACING * samples_per_period, sum(stretches)
    # Average at least 15 segments, or 7 where a short record would blur the peaks.
    segment = max(min(wanted, count / 8), min(wanted / 4, count / 4), 64)
    if len(stretches) > 1:  # most samples must lie in stretches that hold a segment
        lengths = np.sort(stretches)
        segment = min(segment, lengths[np.searchsorted(np.cumsum(lengths), count / 4)])
    return 2 * int(segment / 2)


def _periodograms(samples: np.ndarray, rate: float, segment: int, band: slice) -> np.ndarray:
    """A column for each half-overlapping Hann segment, a few at a time to save memory."""
    segment = min(segment, len(samples))
    hop = segment - segment // 2
    stride = hop * max(_SAMPLES_AT_ONCE // hop, 1)
    pieces = (
        samples[start : start + stride + segment - hop]
        for start in range(0, len(samples) - segment + 1, stride)
    )
    return np.hstack(
        [
            signal.spectrogram(piece, rate, "hann", segment, segment // 2)[2][band].copy()
            for piece in pieces
        ]
    )


def _weigh_down_disturbances(power: np.ndarray) -> None:
    """Cap each segment's noise floor. Handling a phone would otherwise drown the whole record."""
    floors = np.median(power, axis=0) if len(power) else np.zeros(1)
    if (cap := _LOUDEST_FLOOR * np.median(floors)) > 0:
        power *= cap / np.maximum(floors, cap)


def _detection_threshold(power: np.ndarray, window: int) -> np.ndarray:
    """For each bin, the log of how far noise alone can rise above its median.

    The mean of K periodograms of Gaussian noise has a gamma distribution of shape K. Where the
    segments hold the shares s of the power, K is taken as 1/Σs².

    A burst, such as a passing lorry, puts a band's power into a few segments. Their mean is then
    as ragged as a short record's, so each band counts only the segments that matter in it.
    """
    bands = np.array_split(power, max(len(power) // window, 1))
    floors = np.array([np.median(band, axis=0) for band in bands]) + np.finfo(float).tiny
    shares = floors / floors.sum(axis=1, keepdims=True)
    averages = ndimage.minimum_filter1d(1 / (shares**2).sum(axis=1), 3) / _OVERLAP_LOSS
    noise = stats.gamma(averages)
    heights = np.log(noise.isf(_FALSE_PEAK_CHANCE / len(power)) / noise.median())
    return np.repeat(np.maximum(heights, 0.3), [len(band) for band in bands])


def _pick_peaks(
    frequencies: np.ndarray, power: np.ndarray, window: int, duration: float
) -> list[Peak]:
    """`power` has a row for each frequency and a column for each segment."""
    density = power.mean(axis=1)
    level = np.log(np.maximum(density, _DYNAMIC_RANGE * density.max()))
    background = ndimage.median_filter(level, min(window, len(level)), mode="mirror")
    height = _detection_threshold(power, window)
    log_deviation = np.sqrt(special.polygamma(1, power.shape[1] / _OVERLAP_LOSS))
    maxima, found = signal.find_peaks(
        level, height=background + height, prominence=max(5.5 * log_deviation, 0.3)
    )
    step = frequencies[1] - frequencies[0]
    valleys = [0, *(a + level[a:b].argmin() for a, b in pairwise(maxima)), len(level) - 1]
    peaks = []
    for i in np.argsort(-found["prominences"])[:_MOST_PEAKS]:
        # The centroid of the peak's upper part is steadier than its highest bin.
        maximum = left = right = maxima[i]
        floor = level[maximum] - min(np.log(10), 0.8 * found["prominences"][i])
        while left > valleys[i] and level[left - 1] > floor:
            left -= 1
        while right < valleys[i + 1] and level[right + 1] > floor:
            right += 1
        weights = density[left : right + 1] - np.exp(floor)
        centre = np.average(frequencies[left : right + 1], weights=weights)
        width = step * weights.sum() / weights.max()
        # A randomly driven mode of this half-power width wanders by sqrt(width / 4πt).
        error = np.hypot(np.sqrt(width / (4 * np.pi * duration)), 0.05 * step)
        peaks.append(Peak(float(centre), float(error)))
    return sorted(peaks, key=lambda peak: peak.frequency)


def mains_hum(peaks: Sequence[Peak]) -> list[Peak]:
    """Peaks at multiples of 50 or 60 Hz, which would pass for a perfect string."""

    def harmonics(mains: float) -> list[Peak]:
        ratios = np.array([peak.frequency / mains for peak in peaks])
        close = np.abs(ratios - np.round(ratios)) < 0.002 * ratios
        return [peak for peak, is_close in zip(peaks, close, strict=True) if is_close]

    hum = max(harmonics(50.0), harmonics(60.0), key=len)
    return hum if len(hum) > 1 else []
