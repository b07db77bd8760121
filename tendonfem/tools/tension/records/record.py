"""Read a record of vibration as evenly sampled accelerations, and say what was found."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from tendonfem.numerics.threads import serial_blas
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.progress import Progress, silent
from tendonfem.tools.tension.records.channels import RECORD_LIMIT_MB as RECORD_LIMIT_MB
from tendonfem.tools.tension.records.channels import RECORD_LIMIT_SAMPLES as RECORD_LIMIT_SAMPLES
from tendonfem.tools.tension.records.channels import (
    Channel,
    ChannelTable,
    Role,
    choose_signals,
    time_columns,
)
from tendonfem.tools.tension.records.labels import groups_of_rows, split_choice
from tendonfem.tools.tension.records.patterns import fastest_channels, is_switch, is_wrapped
from tendonfem.tools.tension.records.rates import RateClaim, StatedRate, rates_agree
from tendonfem.tools.tension.records.source import array_table, open_table
from tendonfem.tools.tension.records.stamps import (
    DAY,
    FASTEST_RATE,
    FEWEST_SAMPLES,
    SLOWEST_RATE,
    Stamps,
    TimingError,
    sample_evenly,
    typical_step,
)

_LARGEST_VALUE = 1e30  # above it lie loggers' marks for overflow
_SPIKE_RATIO = 50

_Columns = dict[Channel, np.ndarray]


@dataclass(frozen=True)
class VibrationRecord:
    """`samples` keep the file's `unit`, which no frequency depends on. `rate` is in Hz.

    With several `channels`, `samples` has a column for each. `pauses` index the samples that
    follow a pause. `timing` says where the rate came from, and `notes` what was repaired,
    assumed or left out. `inferred` lists what was concluded though the file does not state it.
    `labelled_by` names the column by which the rows were sorted into channels, if they were.
    """

    samples: np.ndarray
    rate: float
    unit: str = ""
    title: str = ""
    channels: tuple[str, ...] = ()
    pauses: tuple[int, ...] = ()
    timing: str = ""
    notes: tuple[str, ...] = ()
    inferred: tuple[str, ...] = ()
    labelled_by: str = ""


def read_record(
    path: str | Path | ArrayLike,
    rate: float | None = None,
    column: str | None = None,
    *,
    encoding: str | None = None,
    worksheet: str | None = None,
    progress: Progress = silent,
) -> VibrationRecord:
    """Read text, a workbook, a zip of text files, TDMS, UFF 58, LVM, WAV, MAT or an array.

    Without `column`, every channel that holds accelerations is read. A `rate` in Hz outweighs
    one in the file's header, and is refused only if the file's time stamps contradict it.
    """
    with (
        serial_blas(),
        np.errstate(all="ignore"),  # absurd values are refused below, by what they lead to
        open_table(Path(path), column, worksheet, encoding, progress)
        if isinstance(path, str | PathLike)
        else nullcontext(array_table(path)) as table,
    ):
        column, choice = split_choice(table, column)
        signals = choose_signals(table, column)
        stamps = {signal: time_columns(table, signal) for signal in signals}
        clocks = [*dict.fromkeys(c for each in stamps.values() for c in each)]
        timers = clocks or _in_place_of_stamps(table, signals)
        wanted = [*signals, *timers, *table.having("label")]
        readings = table.read(wanted)
        columns = dict(zip(wanted, readings.columns, strict=True))
        readings.columns.clear()
        notes = [*readings.notes]
        signals = _usable(table, signals, columns, notes)
        clock = _steadiest(stamps[signals[0]], columns) if clocks else next(iter(timers), None)
        signals, stated = _sampled_alike(signals, clock, stamps, columns, readings.rates, notes)
        claim = RateClaim(rate, stated)
        if clock:
            _complete_stamps(columns[clock], clock, table.roles[clock])
        label, groups = groups_of_rows(table, columns, readings.words, choice)
        parts = []
        for name, rows in groups.items():
            times = columns[clock][rows] if clock else None
            samples = np.column_stack([columns[signal][rows] for signal in signals])
            if len(groups) == 1:
                columns.clear()  # frees their memory
            part = _sample(table, signals, samples, clock, times, claim, notes, column is None)
            names = (",".join(filter(None, [each, name])) for each in part.channels)
            parts.append(replace(part, channels=tuple(names)))
    record = _side_by_side(parts, notes)
    inferred = [*record.inferred]
    if column is None and table.roles[signals[0]] == "other":
        notes.append(f"{signals[0].label} is no acceleration, but is the only measurement")
    elif column is None and table.roles[signals[0]] == "unknown":
        inferred.append("the values are accelerations")
    if label and not clocks:
        inferred.append(f"the rate is that of each {label.label}, not of all rows together")
    return replace(
        record,
        title=table.title,
        notes=tuple(dict.fromkeys([*notes, *record.notes])),
        inferred=tuple(inferred),
        labelled_by=label.label if label and len(parts) > 1 else "",
    )


def _side_by_side(parts: Sequence[VibrationRecord], notes: list[str]) -> VibrationRecord:
    """Sensors with rows of their own as one record. Only their spectra are compared later."""
    first = max(parts, key=lambda part: len(part.samples))
    count = len(first.samples)
    alike = [p for p in parts if abs(p.rate / first.rate - 1) < 1e-3 and len(p.samples) > count / 2]
    if others := [
        repr(name) for p in parts if all(p is not a for a in alike) for name in p.channels
    ]:
        notes.append(f"left out for having another rate or few samples: {', '.join(others)}")
    if len(alike) == 1:
        return first
    count = min(len(part.samples) for part in alike)
    return replace(
        first,
        samples=np.column_stack([part.samples[:count] for part in alike]),
        channels=tuple(name for part in alike for name in part.channels),
        pauses=tuple(sorted({row for part in alike for row in part.pauses if row < count})),
        notes=tuple(note for part in alike for note in part.notes),
    )


def _usable(
    table: ChannelTable, signals: list[Channel], columns: _Columns, notes: list[str]
) -> list[Channel]:
    """The signals that vary and are about as complete as the best. Spikes become missing."""
    for values in columns.values():
        values[~(np.abs(values) < _LARGEST_VALUE)] = np.nan
    counts = {signal: int(np.isfinite(columns[signal]).sum()) for signal in signals}
    _check_enough(table, max(counts.values()), notes)
    varying = [s for s in signals if counts[s] and np.nanmin(columns[s]) < np.nanmax(columns[s])]
    if not varying:
        labels = ", ".join(signal.label for signal in signals[:20])
        raise InputError(
            f"{table.source}: the values of {labels} never change; check the sensor, or choose "
            "another with --column"
        )
    varying = [s for s in varying if not is_switch(columns[s])] or varying
    usable = [s for s in varying if counts[s] >= 0.9 * max(counts[each] for each in varying)]
    if incomplete := [signal.label for signal in varying if signal not in usable]:
        notes.append(f"left out for their many missing values: {', '.join(incomplete)}")
    for signal in usable:
        if spikes := _remove_spikes(columns[signal]):
            notes.append(f"wild values in {signal.label} count as missing samples: {spikes}")
    return usable


def _remove_spikes(values: np.ndarray) -> int:
    """A garbled number or a mark such as -9999 would drown the spectrum. A blow rings longer."""
    low, high = np.nanquantile(values, [0.002, 0.998], method="nearest")
    margin = _SPIKE_RATIO * (high - low) or np.inf
    is_spike = (values < low - margin) | (values > high + margin)
    values[is_spike] = np.nan
    return int(is_spike.sum())


def _check_enough(table: ChannelTable, count: int, notes: Sequence[str]) -> None:
    if count < FEWEST_SAMPLES:
        raise InputError(
            f"{table.source}: {count} samples are too few; record at least {FEWEST_SAMPLES}"
            + "".join(f"\n{note}" for note in notes[:1])
        )


def _steadiest(clocks: Sequence[Channel], columns: _Columns) -> Channel:
    """The time column whose steps scatter least, which is the sensor's and not the receiver's."""

    def unsteadiness(clock: Channel) -> tuple[float, bool]:
        stamps = columns[clock][:20_000]
        missing, stamps = np.isnan(stamps).mean(), stamps[np.isfinite(stamps)]
        step = typical_step(stamps)
        scatter = np.minimum(np.abs(np.diff(stamps) / step - 1), 2).mean() if step else np.inf
        return float(np.round(scatter + missing, 1)), clock.seconds is None

    return min(clocks, key=unsteadiness)


def _in_place_of_stamps(table: ChannelTable, signals: list[Channel]) -> list[Channel]:
    """A counter or a column of intervals. Neither gives the rate, but both show dropped samples."""
    counters = [c for c in table.having("counter") if c.counts_rows and c not in signals]
    return [*counters, *table.having("interval")][:1]


def _sampled_alike(
    signals: list[Channel],
    clock: Channel | None,
    stamps: dict[Channel, list[Channel]],
    columns: _Columns,
    rates: Sequence[StatedRate],
    notes: list[str],
) -> tuple[list[Channel], list[StatedRate]]:
    """The signals with the first one's stamps, or else with its stated rates, and those rates."""

    def stated(signal: Channel) -> list[StatedRate]:
        own = (rate for rate in rates if rate.column in (None, signal.index))
        # LabVIEW writes a step of 1 s where it was given none.
        return [rate for rate in dict.fromkeys(own) if SLOWEST_RATE <= rate <= FASTEST_RATE]

    def is_alike(signal: Channel) -> bool:
        if clock is None or not stamps[signal]:
            return stated(signal) == first
        return any(np.array_equal(columns[c], columns[clock], True) for c in stamps[signal])

    first = stated(signals[0])
    alike = [signal for signal in signals if is_alike(signal)]
    if others := [signal.label for signal in signals if signal not in alike]:
        notes.append(f"left out for having another rate or other time stamps: {', '.join(others)}")
    return alike, first


def _sample(
    table: ChannelTable,
    signals: list[Channel],
    samples: np.ndarray,
    clock: Channel | None,
    times: np.ndarray | None,
    claim: RateClaim,
    notes: list[str],
    may_be_wrapped: bool,
) -> VibrationRecord:
    """One sensor's rows, evenly spaced, with an account of where their rate came from."""
    has_time = clock is not None and table.roles[clock] == "time"
    if not has_time and not claim.rate:
        raise claim.missing(table.source)
    times = np.arange(len(samples), dtype=float) if times is None else times
    is_whole = np.isfinite(times) & np.isfinite(samples).all(axis=1)
    if not is_whole.all():
        times, samples = times[is_whole], samples[is_whole]
    _check_enough(table, len(times), notes)
    are_named_alike = len({signal.name.rstrip("0123456789") for signal in signals}) == 1
    if may_be_wrapped and are_named_alike and is_wrapped(samples):
        raise InputError(
            f"{table.source}: its {len(signals)} columns continue one another, so they seem to be "
            "one signal wrapped over the rows; give one sample a row, or name them with --column "
            "if they are separate channels"
        )
    kept, fresh = fastest_channels(signals, samples, notes)
    if len(kept) < len(signals):
        signals, samples = [signals[i] for i in kept], samples[:, kept]
    _check_enough(table, len(times if fresh is None else fresh), notes)

    where = f"{table.source}, {clock.label}" if clock else table.source
    is_counter = clock is None or table.roles[clock] == "counter"
    seconds = _stated_seconds(where, clock) if clock and not is_counter else None
    if clock and is_counter and len(times) < 0.6 * np.ptp(times) and table.having("label"):
        times = times / max(np.median(np.diff(times)), 1)  # it counts all the sensors' rows
    try:
        even = sample_evenly(samples, Stamps(times, seconds, is_counter, fresh), claim.rate)
    except TimingError as error:
        raise InputError("\n".join([f"{where}: {error}", *notes[:1]])) from None

    # With held values, a claimed rate may be the sensor's or that of the rows.
    found = [even.rate] + [even.rate * len(times) / len(even.samples)] * (fresh is not None)
    is_stamped = clock is not None and not even.is_counted
    if is_stamped and claim.given and not any(rates_agree(rate, claim.given) for rate in found):
        raise InputError(
            f"{where}: the stamps give {even.rate:.6g} Hz, not the {claim.given:g} Hz of --rate; "
            "leave out --rate, or correct the stamps"
        )
    if claim.stated and not any(rates_agree(rate, each) for rate in found for each in claim.stated):
        used = "its time stamps give" if is_stamped else "--rate gives"
        notes.append(
            f"the file states {claim.listed}, but {used} {even.rate:.6g} Hz, which is used"
        )
    inferred = []
    if clock and is_stamped:
        timing = ", ".join([f"the stamps in {clock.label}", *even.findings])
        unit = {1: "seconds", DAY: "days"}.get(even.seconds, f"units of {even.seconds:g} s")
        inferred += [] if seconds else [f"the stamps are in {unit}"]
    elif claim.given:
        timing = "--rate"
    else:
        rate = claim.stated[0]
        timing = f"{rate.name!r} in the file" if rate.name else "the file's header"
        inferred += [f"{rate.name!r} holds the rate"] * rate.is_inferred
    if fresh is not None and not is_stamped:
        inferred.append(f"{claim.rate:.6g} Hz is the rate of the rows, repeats included")
    units = {signal.unit for signal in signals}
    return VibrationRecord(
        samples=even.samples[:, 0] if len(signals) == 1 else even.samples,
        rate=even.rate,
        unit=units.pop() if len(units) == 1 else "",
        channels=tuple(signal.name or signal.label for signal in signals),
        pauses=even.pauses,
        timing=timing,
        notes=even.notes,
        inferred=tuple(inferred),
    )


def _complete_stamps(stamps: np.ndarray, clock: Channel, role: Role) -> None:
    """Add up intervals, count on past midnight or a counter's overflow, and stamp every row."""
    known = np.flatnonzero(np.isfinite(stamps))
    if role == "interval" and len(known):
        stamps[:] = np.cumsum(np.nan_to_num(stamps, nan=np.median(stamps[known])))
    elif clock.is_clock:
        stamps[known[1:]] -= DAY * np.cumsum(np.round(np.diff(stamps[known]) / DAY))
    elif role == "counter" and len(known):
        period = np.ptp(stamps[known]) + 1
        steps = np.diff(stamps[known])
        # A long jump is a new recording or a garbled count, and is left to be taken as a pause.
        overflows = (steps < 0) & (steps + period <= max(period / 2, 1)) & (steps + period < 1000)
        stamps[known[1:]] += period * np.cumsum(overflows)
    if 1 < len(known) < len(stamps):
        stamps[:] = np.interp(np.arange(len(stamps)), known, stamps[known], np.nan, np.nan)


def _stated_seconds(where: str, clock: Channel) -> float | None:
    unit = clock.unit
    if clock.seconds is None and unit and unit.lower() not in ("-", "utc", "ts", "unix", "epoch"):
        raise InputError(f"{where}: {unit!r} is not a unit of time; correct the header's unit")
    return clock.seconds


Record = VibrationRecord  # its released name
