"""Read a record of vibration as evenly sampled accelerations, and say what was found."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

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
from tendonfem.tools.tension.records.source import open_table
from tendonfem.tools.tension.records.stamps import (
    DAY,
    FASTEST_RATE,
    FEWEST_SAMPLES,
    RATE_AGREEMENT,
    SLOWEST_RATE,
    EvenSamples,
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
    assumed or left out.
    """

    samples: np.ndarray
    rate: float
    unit: str = ""
    title: str = ""
    channels: tuple[str, ...] = ()
    pauses: tuple[int, ...] = ()
    timing: str = ""
    notes: tuple[str, ...] = ()


def read_record(
    path: str | Path,
    rate: float | None = None,
    column: str | None = None,
    *,
    encoding: str | None = None,
    worksheet: str | None = None,
    progress: Progress = silent,
) -> VibrationRecord:
    """Read delimited text, a workbook, a zip of text files, TDMS, UFF 58, LVM, WAV or MAT.

    Without `column`, every channel that holds accelerations is read. A `rate` in Hz is needed
    only if the file gives none, and is refused if the file gives another.
    """
    with (
        serial_blas(),
        np.errstate(all="ignore"),  # absurd values are refused below, by what they lead to
        open_table(Path(path), column, worksheet, encoding, progress) as table,
    ):
        signals = chosen = choose_signals(table, column)
        stamps = {signal: time_columns(table, signal) for signal in signals}
        clocks = [*dict.fromkeys(c for each in stamps.values() for c in each)]
        wanted = [*signals, *(clocks or _in_place_of_stamps(table, signals))]
        readings = table.read(wanted)
        columns = dict(zip(wanted, readings.columns, strict=True))
        readings.columns.clear()
        notes = [*readings.notes]
        signals = _usable(table, signals, columns, notes)
        clock = None if wanted[-1] in chosen else wanted[-1]
        if clocks:
            clock = _steadiest(stamps[signals[0]], columns)
            signals = _sharing(clock, signals, stamps, columns, notes)
        stated = _stated_rate(table, readings.rates, has_stamps=bool(clocks))
        even, timing = _sample(table, signals, clock, columns, rate, stated, notes)
    units = {signal.unit for signal in signals}
    if table.roles[signals[0]] == "other" and column is None:
        notes.append(f"{signals[0].label} is no acceleration, but is the only measurement")
    return VibrationRecord(
        samples=even.samples[:, 0] if len(signals) == 1 else even.samples,
        rate=even.rate,
        unit=units.pop() if len(units) == 1 else "",
        title=table.title,
        channels=tuple(signal.name or signal.label for signal in signals),
        pauses=even.pauses,
        timing=timing,
        notes=(*notes, *even.notes),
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


def _sharing(
    clock: Channel,
    signals: list[Channel],
    stamps: dict[Channel, list[Channel]],
    columns: _Columns,
    notes: list[str],
) -> list[Channel]:
    """The signals that were sampled at the times of `clock`."""
    shared = [
        signal
        for signal in signals
        if any(np.array_equal(columns[c], columns[clock], equal_nan=True) for c in stamps[signal])
    ]
    if others := [signal.label for signal in signals if signal not in shared]:
        notes.append(f"left out for having other time stamps: {', '.join(others)}")
    return shared


def _stated_rate(table: ChannelTable, rates: Sequence[float], has_stamps: bool) -> float | None:
    # LabVIEW writes a step of 1 s where it was given none.
    rates = [rate for rate in rates if SLOWEST_RATE <= rate <= FASTEST_RATE]
    if not rates or _agree(min(rates), max(rates)):
        return float(f"{rates[0]:.9g}") if rates else None
    if has_stamps:
        return None
    raise InputError(
        f"{table.source}: states rates from {min(rates):.6g} to {max(rates):.6g} Hz and has no "
        "time column; keep one rate, or add the column"
    )


def _agree(rate: float, other: float) -> bool:
    return abs(rate / other - 1) <= RATE_AGREEMENT


def _sample(
    table: ChannelTable,
    signals: list[Channel],
    clock: Channel | None,
    columns: _Columns,
    given: float | None,
    stated: float | None,
    notes: list[str],
) -> tuple[EvenSamples, str]:
    """The evenly spaced samples, and the words for where their rate came from."""
    has_time = clock is not None and table.roles[clock] == "time"
    if not has_time and not (given or stated):
        raise InputError(f"{table.source}: has no column 'time'; add one, or give --rate in Hz")
    if not has_time and given and stated and not _agree(given, stated):
        raise InputError(
            f"{table.source}: states {stated:.6g} Hz, not the {given:g} Hz of --rate; "
            "leave out --rate, or correct the file"
        )
    times = columns[clock] if clock else np.arange(len(columns[signals[0]]), dtype=float)
    if clock:
        _complete_stamps(times, clock, table.roles[clock])
    samples = np.column_stack([columns[signal] for signal in signals])
    columns.clear()
    is_whole = np.isfinite(times) & np.isfinite(samples).all(axis=1)
    if not is_whole.all():
        times, samples = times[is_whole], samples[is_whole]
    _check_enough(table, len(times), notes)
    where = f"{table.source}, {clock.label}" if clock else table.source
    is_counter = clock is None or table.roles[clock] == "counter"
    seconds = _stated_seconds(where, clock) if clock and not is_counter else None
    try:
        even = sample_evenly(samples, Stamps(times, seconds, is_counter), given or stated)
    except TimingError as error:
        raise InputError("\n".join([f"{where}: {error}", *notes[:1]])) from None

    if given and not _agree(even.rate, given):
        raise InputError(
            f"{where}: the stamps give {even.rate:.6g} Hz, not the {given:g} Hz of --rate; "
            "leave out --rate, or correct the stamps"
        )
    if stated and not _agree(even.rate, stated):
        notes.append(
            f"the file states {stated:.6g} Hz, but its time stamps give {even.rate:.6g} Hz, "
            "which is used"
        )
    if clock and has_time and not even.is_counted:
        return even, ", ".join([f"the stamps in {clock.label}", *even.findings])
    return even, "--rate" if given else "the file's header"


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
