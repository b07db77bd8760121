"""One account of time: from a record's stamps to evenly spaced samples.

The stamps always set the time scale, so no sample is moved far from the moment they give it.
A rate from the user or the file's header is checked against them and settles their unit.

1. The record is cut into stretches at its pauses.
2. Of samples that share a stamp or arrive in a batch, only the last is taken to be on time.
3. A step that is longer than jitter explains holds dropped samples, which are interpolated.
4. The rate is the slope of the stamps over the samples, dropped ones included.
5. Stamps that only scatter about that line are taken as noisy. If they wander from it, the
   samples are resampled at the smoothed stamps.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tendonfem.tools.tension.records.gaps import fill_gaps, runs_on

FEWEST_SAMPLES = 256
SLOWEST_RATE = 2.0  # Hz
FASTEST_RATE = 1e7
RATE_AGREEMENT = 0.005
DAY = 86_400.0
_SHORTEST_PAUSE = 1.0  # s
# In steps. It is over a radian at a quarter of the rate, which smears the higher modes.
_MOST_TIMING_ERROR = 0.75
_MOST_DROPPED = 0.25
_SAMPLES_AT_ONCE = 100_000
_SPLINE_REACH = 30  # samples, beyond which a cubic spline's weights are below rounding
_UNITS = {"s": 1.0, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}
_EPOCH_SECONDS = (1e9, 4.5e9)  # the present, counted from 1970 or from LabVIEW's 1904
_SERIAL_DAYS = ((3e4, 8e4), (7.2e5, 7.8e5))  # the present in Excel and in MATLAB


class TimingError(ValueError):
    """The stamps give no trustworthy time scale. The message says why, and what to do."""


@dataclass(frozen=True)
class Stamps:
    """`seconds` is the length of their unit, if it is stated. A counter has no unit.

    `fresh` are the rows that hold new values, if the others only repeat them.
    """

    values: np.ndarray
    seconds: float | None = None
    is_counter: bool = False
    fresh: np.ndarray | None = None


@dataclass(frozen=True)
class EvenSamples:
    """`pauses` index the samples that follow a pause.

    `findings` say what needed no repair, and `notes` what was repaired or assumed.
    `is_counted` means that the stamps only number the samples, so the rate is the claimed one.
    Otherwise `seconds` is the length of their unit.
    """

    samples: np.ndarray
    rate: float
    pauses: tuple[int, ...]
    findings: tuple[str, ...]
    notes: tuple[str, ...]
    is_counted: bool
    seconds: float = 1.0


@dataclass
class _Stretch:
    """Rows between pauses. `anchors` are those of them that are on time, at `times`."""

    rows: slice
    anchors: np.ndarray
    times: np.ndarray
    dropped: np.ndarray
    """The number of samples dropped between each anchor and the next."""

    @property
    def slots(self) -> np.ndarray:
        """Each anchor's place among all samples, dropped ones included."""
        return self.anchors + np.concatenate([[0.0], np.cumsum(self.dropped)])

    def residuals(self, step: float) -> np.ndarray:
        late = self.times - step * self.slots
        late -= late.mean()
        return late


def typical_step(stamps: np.ndarray) -> float:
    """The step from row to row, roughly, whatever the batches and pauses. Negative if they fall."""
    stride = max(1, min(len(stamps) // 16, 1000))
    for rows in (stride, len(stamps) - 1):
        if 0 < rows < len(stamps) and (step := float(np.median(np.diff(stamps[::rows])))):
            return step / rows
    return 0.0


def sample_evenly(samples: np.ndarray, stamps: Stamps, rate: float | None) -> EvenSamples:
    """`samples` has a row for each stamp. `rate` is what the user or the file claims, in Hz."""
    step = typical_step(stamps.values)
    if not step:
        raise TimingError("time does not advance; correct the column, or remove it and give --rate")
    unit, notes = _unit(stamps, abs(step), rate)
    seconds = unit or 1 / (rate or 1.0)
    times, findings = (stamps.values - stamps.values[0]) * seconds, []
    if step < 0:
        times = -times  # a spectrum is the same either way
        findings.append("newest first")
    if stamps.fresh is not None:
        times, samples, rate = times[stamps.fresh], samples[stamps.fresh], None
    stretches = _stretches(times, samples, rate)
    if any(len(s.anchors) < 0.9 * (s.rows.stop - s.rows.start) for s in stretches):
        findings.append("in batches")
    pause_notes = _describe_pauses(times, stretches)
    resolution = 0.0 if stamps.is_counter else seconds * _last_digit(stamps.values)
    del times

    step = _fit_step(stretches)
    rounding = max(1.05 * min(resolution, step), 1e-3 * step)
    only_rounded = all(np.ptp(s.residuals(step)) < rounding for s in stretches)
    if not only_rounded or (rate and abs(rate * step - 1) > RATE_AGREEMENT):
        notes += _count_dropped(stretches, resolution, rate)
        step = _fit_step(stretches)
    if not SLOWEST_RATE <= 1.001 / step <= FASTEST_RATE:
        raise TimingError(
            f"samples {step:.4g} s apart are too {'slow' if step > 0.1 else 'fast'}; "
            "state the right unit in the header, as in 'time [ms]'"
        )

    wanders = [_wander(s.residuals(step), step, resolution) for s in stretches]
    if any(wander is not None for wander in wanders):
        notes.append("the sampling is unsteady, so the record is resampled at its time stamps")
    elif any(s.residuals(step).std() > 0.05 * step for s in stretches):
        findings.append("with jitter or rounding")
    parts = [_resample(samples, s, w, step) for s, w in zip(stretches, wanders, strict=True)]
    even = parts[0] if len(parts) == 1 else np.concatenate(parts)
    # Stamps fix the rate only to about a sample at each end of the record.
    if not rate or abs(rate * step - 1) > 2 / len(even):
        rate = float(f"{1 / step:.9g}")
    pauses = np.cumsum([len(part) for part in parts[:-1]], dtype=int)
    notes += pause_notes
    account = tuple(findings), tuple(notes), not unit, seconds
    return EvenSamples(even, rate, tuple(pauses.tolist()), *account)


def _unit(stamps: Stamps, step: float, rate: float | None) -> tuple[float | None, list[str]]:
    """The seconds in one unit of the stamps, or None if they count samples, and any guess."""
    if stamps.seconds:
        return stamps.seconds, []
    size = abs(float(np.median(stamps.values[:: max(1, len(stamps.values) // 99)])))
    if not stamps.is_counter:
        for seconds in _UNITS.values():
            is_date = _EPOCH_SECONDS[0] < size * seconds < _EPOCH_SECONDS[1]
            if is_date and SLOWEST_RATE <= 1 / (step * seconds) < 2e5:
                return seconds, []
        if any(low < size < high for low, high in _SERIAL_DAYS) and step * DAY < 1 / SLOWEST_RATE:
            return DAY, []
    if stamps.is_counter or np.median(np.abs(np.diff(stamps.values))) == 1:
        if rate is None:
            raise TimingError(
                "counts in steps of 1, which may be samples or milliseconds; give --rate in Hz, "
                "or state the unit in the header, as in 'time [ms]'"
            )
        # A counter never repeats, and skips far less than milliseconds do at any other rate.
        steps = np.abs(np.diff(stamps.values))
        fits_milliseconds = abs(step * rate / 1e3 - 1) < 0.02
        if stamps.is_counter or (steps.all() and not fits_milliseconds):
            return None, []
    if rate:
        # A logger's tick may be any power of ten of a second.
        for usual in (step, float(np.median(np.abs(np.diff(stamps.values)))) or step):
            power = -np.log10(usual * rate)
            if abs(power - np.round(power)) < 0.02:
                return float(10 ** np.round(power)), []
        return min(_UNITS.values(), key=lambda unit: abs(np.log(step * unit * rate))), []
    # The units lie a thousandfold apart, so a wrong one gives no possible wave speed.
    for name, seconds in _UNITS.items():  # noqa: B007
        found, duration = 1 / (step * seconds), step * seconds * len(stamps.values)
        if found >= 10 or (found >= SLOWEST_RATE and duration < 1e4):
            break
    guess = (
        f"the time stamps have no unit and are taken as {name}, from their size; if the rate is "
        f"not about {found:.3g} Hz, give --rate"
    )
    return seconds, [] if name == "s" else [guess]


def _last_digit(stamps: np.ndarray) -> float:
    """The power of ten to which the stamps are rounded, or 0."""
    start = stamps[:2000] - stamps[0]
    for digit in 10.0 ** np.arange(9, -10, -1):
        multiples = start / digit
        if np.ptp(multiples) > 0.5 and np.abs(multiples - np.round(multiples)).max() < 0.01:
            return float(digit)
    return 0.0


def _stretches(times: np.ndarray, samples: np.ndarray, rate: float | None) -> list[_Stretch]:
    steps = np.diff(times)
    if not (steps > 0).any():
        raise TimingError("time does not advance while the values change; correct the column")
    tick = np.median(steps[steps > 0])
    is_pause = (steps > max(_SHORTEST_PAUSE, 5 * tick)) | (steps < -max(0.1, 20 * tick))
    edges = np.array([0, *(np.flatnonzero(is_pause) + 1), len(times)])
    is_long = np.diff(edges) >= FEWEST_SAMPLES
    if 2 * np.diff(edges)[is_long].sum() < len(times):
        raise TimingError(
            f"time jumps {is_pause.sum()} times, which leaves most samples in stretches of fewer "
            f"than {FEWEST_SAMPLES}; record without pauses, and keep the rows in order of time"
        )
    mean, median = steps[~is_pause].mean(), np.median(steps)
    # Steps well below the mean are a batch's, unless they are the usual ones between dropouts.
    mean_is_claimed = rate is not None and abs(mean * rate - 1) < RATE_AGREEMENT
    usual = median if median > mean / 20 and not mean_is_claimed else mean
    longest_in_batch = min(usual, mean) / 4
    # The stamps cannot tell the two apart, but the samples can: a batch carries the signal on.
    waits = (steps > mean) & ~is_pause
    wait, short = np.median(steps[waits]) if waits.any() else 0, np.quantile(steps, 0.4)
    is_doubtful = np.mean((steps > longest_in_batch) & (steps < mean)) > 0.01
    if is_doubtful and short < (1 - _MOST_DROPPED) * mean and wait > 2.2 * max(short, mean / 2):
        after_waits = np.flatnonzero(waits & (steps < 1.5 * wait)) + 1
        if any(runs_on(channel, after_waits) for channel in samples.T[:8]):
            longest_in_batch = max(mean, wait / 2)  # a drop lengthens a step within a batch too
    stretches = []
    for start, stop in zip(edges[:-1][is_long], edges[1:][is_long], strict=True):
        ends_batch = steps[start : stop - 1] > longest_in_batch
        # The last batch may be cut short, so it counts only if it is a single sample.
        anchors = np.flatnonzero(np.append(ends_batch, ends_batch.mean() > 0.9))
        anchors = anchors.astype(np.int32)
        if len(anchors) < 2 or times[start + anchors[-1]] <= times[start + anchors[0]]:
            raise TimingError(
                "time advances too seldom to give a rate; write finer stamps, or remove the "
                "column and give --rate"
            )
        dropped = np.zeros(len(anchors) - 1, np.int32)
        stretches.append(_Stretch(slice(start, stop), anchors, times[start + anchors], dropped))
    return stretches


def _describe_pauses(times: np.ndarray, stretches: list[_Stretch]) -> list[str]:
    notes = []
    jumps = [(times[a.rows.stop - 1], times[b.rows.start]) for a, b in pairwise(stretches)]
    if jumps:
        listed = ", ".join(
            f"a gap of {after - before:.3g} s at {before:.4g} s"
            if after > before
            else f"a jump back at {before:.4g} s"
            for before, after in jumps[:3]
        )
        more = f" and {len(jumps) - 3} more" if len(jumps) > 3 else ""
        notes.append(f"the record has {listed}{more}; its stretches are analysed separately")
    if left_out := len(times) - sum(s.rows.stop - s.rows.start for s in stretches):
        notes.append(f"samples in very short stretches between gaps are left out: {left_out}")
    return notes


def _fit_step(stretches: list[_Stretch]) -> float:
    """The least-squares slope of time over slot that all stretches share."""
    products = squares = 0.0
    for stretch in stretches:
        slots = stretch.slots
        slots -= slots.mean()
        products += float(slots @ (stretch.times - stretch.times[0]))
        squares += float(slots @ slots)
    if products <= 0:
        raise TimingError("time does not run one way; keep the rows in order of time")
    return products / squares


def _count_dropped(stretches: list[_Stretch], resolution: float, rate: float | None) -> list[str]:
    """Fill in each stretch's `dropped`.

    Jitter shortens as many steps as it lengthens, and a drop only lengthens. So the largest
    shortfall tells how long a step may be without a drop.
    """
    counts = np.concatenate([np.diff(stretch.anchors) for stretch in stretches])
    spans = np.concatenate([np.diff(stretch.times) for stretch in stretches])
    step = float(np.median(spans / counts))
    # Stamps no finer than a step cannot tell single drops from a slower rate, but a claim can.
    is_coarse = resolution > 0.9 * step
    if is_coarse and rate and 0.5 < rate * step < 1:
        step = 1 / rate
    for _ in range(4):
        if step <= 0:
            raise TimingError("time does not run one way; keep the rows in order of time")
        excess = spans - counts * step
        rounding = 1.01 * (-step * 0.999 % resolution) if 0 < resolution < step else 0.0
        has_drop = excess > max(0.55 * step, rounding, -1.2 * np.quantile(excess, 0.001))
        previous, step = step, spans[~has_drop].sum() / counts[~has_drop].sum()
        if abs(step / previous - 1) < 1e-4:
            break
    dropped = np.where(has_drop, np.round(excess / previous), 0)
    share = dropped.sum() / (dropped.sum() + counts.sum())
    if not share <= _MOST_DROPPED:
        raise TimingError(
            f"{share:.0%} of the samples are missing at {1 / previous:.4g} Hz, past the limit of "
            f"{_MOST_DROPPED:.0%}; keep a stretch with fewer gaps and one rate. If none is missing "
            "and the stamps only show when batches arrived, remove them and give --rate"
        )
    ends = np.cumsum([len(stretch.dropped) for stretch in stretches])
    for stretch, part in zip(stretches, np.split(dropped, ends[:-1]), strict=True):
        stretch.dropped = part.astype(np.int32)
    if not share:
        return []
    return [
        f"dropped samples are interpolated: {dropped.sum():.0f} ({100 * share:.2g}%), "
        f"at most {dropped.max():.0f} in a row"
        + (", unless the coarse stamps hide a slower rate" if is_coarse and share > 0.01 else "")
    ]


def _wander(residuals: np.ndarray, step: float, resolution: float) -> np.ndarray | None:
    """The part of the stamps' departure from even sampling that is not noise, if there is one.

    It is a moving average, whose width is chosen by leave-one-out cross-validation.
    """
    if np.ptp(residuals) < max(1.05 * min(resolution, step), 0.2 * step) or len(residuals) < 8:
        return None
    from scipy.ndimage import uniform_filter1d

    def left_out_error(width: int) -> float:
        mean = uniform_filter1d(residuals, width, mode="mirror")
        return float(np.std(mean - residuals)) * width / (width - 1)

    errors = {3**n: left_out_error(3**n) for n in range(1, 10) if 3**n < len(residuals)}
    width = min(errors, key=errors.__getitem__)
    if residuals.std() < 1.15 * errors[width]:
        return None
    if width == 3 and errors[width] > _MOST_TIMING_ERROR * step:
        raise TimingError(
            "the number of samples from stamp to stamp varies, and the stamps are too coarse to "
            "show where samples are missing; record with a stamp for each sample"
        )
    return uniform_filter1d(residuals, width, mode="mirror")


def _resample(
    samples: np.ndarray, stretch: _Stretch, wander: np.ndarray | None, step: float
) -> np.ndarray:
    samples = samples[stretch.rows]
    if stretch.dropped.any():
        gaps = np.flatnonzero(stretch.dropped)
        samples = fill_gaps(samples, stretch.anchors[gaps] + 1, stretch.dropped[gaps])
    if wander is None:
        return samples
    due = np.interp(np.arange(len(samples), dtype=float), stretch.slots, wander)
    due /= step
    due += np.arange(len(samples))
    np.maximum.accumulate(due, out=due)
    if not 0.5 < (due[-1] - due[0]) / len(due) < 2:
        raise TimingError("the sampling rate changes; keep a stretch with one rate")
    return _spline_at_whole_steps(samples, due)


def _spline_at_whole_steps(samples: np.ndarray, due: np.ndarray) -> np.ndarray:
    """`due` is each sample's time in steps. The work is done in pieces to save memory."""
    from scipy.ndimage import map_coordinates

    even = np.empty((int(due[-1] - due[0]) + 1, samples.shape[1]))
    for start in range(0, len(even), _SAMPLES_AT_ONCE):
        piece = even[start : start + _SAMPLES_AT_ONCE]
        wanted = due[0] + start + np.arange(len(piece))
        first, last = np.searchsorted(due, wanted[[0, -1]])
        near = slice(max(first - _SPLINE_REACH, 0), last + _SPLINE_REACH)
        places = np.interp(wanted, due[near], np.arange(len(due[near])))
        for i, channel in enumerate(samples[near].T):
            piece[:, i] = map_coordinates(channel, [places], mode="nearest")
    return even
