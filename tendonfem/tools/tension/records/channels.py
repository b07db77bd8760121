"""What each channel of a record holds, judged by its name, its unit and some values."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from tendonfem.files.tables.columns import key_of
from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records.rates import StatedRate

PREVIEW_SAMPLES = 1000
MOST_CHANNELS = 500
RECORD_LIMIT_MB = 400
RECORD_LIMIT_SAMPLES = 8_000_000
RECORD_LIMIT_VALUES = 16_000_000

Role = Literal[
    "time", "interval", "counter", "label", "acceleration", "unknown", "other", "magnitude",
    "status", "frequency", "spectrum",
]  # fmt: skip
"""An `interval` is the time since the row before. A `label` says whose row it is. `other` is a
quantity such as temperature."""

_SECONDS_IN = {
    word: seconds
    for seconds, words in {
        1.0: "s sec secs second seconds sek",
        1e-3: "ms msec millis millisecond milliseconds",
        1e-6: "us µs μs usec micros microsecond microseconds",
        1e-9: "ns nsec nanos nanosecond nanoseconds",
        60.0: "min minute minutes",
        3600.0: "h hr hour hours",
        86_400.0: "d day days",
    }.items()
    for word in words.split()
}
_WORD = re.compile(r"[A-Z]+(?![^\W\dA-Z_])|[^\W\d_][^\W\dA-Z_]*")
# Each pattern is matched against a name's words in lower case, joined by spaces.
_TIME = re.compile(
    r"\b(time|times|timestamps?|datetime|uptime|elapsed|epoch|zeit|tiempo|temps|tempo|tijd)\b"
    r"|^(x value|t|(t )?([mµμun]?s|sec|seconds|millis|micros|nanos)|시간|時間|时间)$"
)
_INTERVAL = re.compile(r"^(dt|[δ∆] ?t|delta t(ime)?|time (delta|step)|(sample )?interval)\b")
_COUNTER = re.compile(
    r"^(n|no|nr|i|#)$|\b(samples?|index|idx|row|record|count|counter|cnt|seq|sequence|packet)\b"
)
_STATUS = re.compile(
    r"\b(accuracy|status|state|flags?|quality|valid|errors?|id|marker|event|rssi|crc|checksum)\b"
)
_SENSOR = re.compile(r"(sensor|channel|chan|ch|axis|node|device)( (id|no|nr|number|name))?")
_OWNER = re.compile(r"(tendon|cable|stay|location|position|type)( (id|no|nr|number|name))?|id|name")
_FREQUENCY = re.compile(r"\bfreq\w*|^f$")
_MAGNITUDE = re.compile(
    r"\b(abs|absolut\w*|magnitude|total|norm|resultant|rms|betrag|svm|vm)\b"
    r"|^(tg f|a ?t|(a|acc|accel) mag)$"
)
_ACCELERATION = re.compile(
    r"\b(a(cc|cce|ccl|ccel\w*|ccél\w*|cel\w*|cc[xyz])|\w*beschleunigung|g force)\b"
    r"|^(a ?[xyz]|g f ?[xyz])$|가속도|加速度"
)
_ACCELERATION_UNIT = re.compile(
    r"[mµμu]?g|g'?s|m?gal|([cm]?m|ft|in) ?(/ ?s(ec)?(\^?2|²|/s)|s\^?-2)"
)
_OTHER = re.compile(
    r"\b(gyr\w*|ang\w*|rot\w*|roll|pitch|yaw|mag|magnet\w*|gravity|temp\w*|press\w*|batt\w*|"
    r"humid\w*|lat\w*tude|longitude|altitude|speed|veloc\w*|displ\w*|strain|wind|"
    r"hammer|force|date)\b|^[bw] ?[xyz]$"
)
_OTHER_UNIT = re.compile(
    r"°.*|℃|deg.*|rad.*|dps|[µμu]t|[hk]?pa|%|[km]?m(/[sh])?|k?n|newtons|hz|gauss"
)
_PREFERENCE: tuple[Role, ...] = ("acceleration", "unknown", "other")


def unit_seconds(unit: str) -> float | None:
    return _SECONDS_IN.get(unit.lower().strip(" ."))


def is_unit(text: str) -> bool:
    """Whether this is a unit that a record's row of units would hold."""
    unit = text.strip("[]() ").lower()
    patterns = (_ACCELERATION_UNIT, _OTHER_UNIT)
    is_plain = unit in _SECONDS_IN or unit in ("v", "mv", "volts", "counts", "lsb", "-")
    return is_plain or any(pattern.fullmatch(unit) for pattern in patterns)


def _words(name: str) -> str:
    return " ".join(_WORD.findall(name)).lower()


def names_time(name: str) -> bool:
    return _TIME.search(_words(name)) is not None


def names_acceleration(name: str) -> bool:
    return _ACCELERATION.search(_words(name)) is not None


@dataclass(frozen=True, eq=False)
class Channel:
    """`index` counts a table's columns from 0. `preview` holds some of its values, in order.

    `is_clock` marks times of day, which are read as seconds since midnight. `is_text` marks
    words, which are read as a code for each. `axis` is what the file says the rows run along.
    """

    index: int
    name: str
    unit: str
    preview: np.ndarray
    is_clock: bool = False
    is_text: bool = False
    axis: str = ""

    @property
    def label(self) -> str:
        return repr(self.name[:60]) if self.name else f"column {self.index + 1}"

    @property
    def seconds(self) -> float | None:
        """The length of a time column's unit, if its header or its form tells."""
        if self.is_clock:
            return 1.0
        words = [] if _words(self.name) in ("d", "h") else _words(self.name).split()  # mere names
        stated = (unit_seconds(word) for word in (self.unit, *words[::-1]))
        return next(filter(None, stated), None)

    @property
    def names_sensors(self) -> bool:
        return not re.search(r"\d", self.name) and bool(_SENSOR.fullmatch(_words(self.name)))

    @cached_property
    def is_label(self) -> bool:
        """Whether it takes a few values in turn, or has few values and the name of a label."""
        words, values = _words(self.name), self.preview[np.isfinite(self.preview)]
        kinds, counts = np.unique(values, return_counts=True)
        if not 0 < len(kinds) <= 64 or (kinds % 1).any() or kinds[0] < 0:
            return False
        is_named = self.names_sensors or bool(_OWNER.fullmatch(words))
        if self.is_text:
            alternates = np.count_nonzero(np.diff(values)) > 20 and counts.max() < 0.8 * len(values)
            return is_named or bool(alternates and not _STATUS.search(words))
        # Labels change more often than random values do, or far less often if they come in
        # packets. A 0 and a 1 that do the latter are a trigger.
        changes = np.count_nonzero(np.diff(values)) / len(values)
        by_chance = 1 - np.sum((counts / len(values)) ** 2)
        in_packets = 0.01 < changes < by_chance / 3 and kinds[-1] > 1
        in_turn = in_packets or changes > min(by_chance + 0.1, 0.99)
        in_turn = in_turn and counts.max() < 2 * counts.min()
        if is_named:
            return bool(in_turn or len(kinds) <= 16)
        is_known = any(name.search(words) for name in (_COUNTER, _STATUS, _ACCELERATION, _OTHER))
        return bool(in_turn and len(kinds) <= 8 and not is_known)

    @cached_property
    def is_monotonic(self) -> bool:
        """Whether it runs one way, as time and counters do and vibration does not."""
        steps = np.diff(self.preview[np.isfinite(self.preview)][::4])
        rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
        return bool(max(rises, falls) > 10 * min(rises, falls) + 5)

    @cached_property
    def counts_rows(self) -> bool:
        """Whether it mostly rises by 1, as a counter does even if it starts again at each 16."""
        steps = np.diff(self.preview)
        return bool(2 * np.count_nonzero(steps == 1) > len(steps))


@dataclass(frozen=True)
class Readings:
    """An array for each channel asked for, with NaN where a value is missing.

    `rates` are those that the file states, and `words` gives the text that each code stands for.
    """

    columns: list[np.ndarray]
    rates: Sequence[StatedRate] = ()
    notes: Sequence[str] = ()
    words: Mapping[float, str] = field(default_factory=dict)


@dataclass(frozen=True)
class ChannelTable:
    """Channels side by side: a text file, a worksheet, or a group in a binary file.

    `source` starts a message about it, and `name` tells it from the file's other tables.
    """

    source: str
    channels: list[Channel]
    read: Callable[[Sequence[Channel]], Readings]
    name: str = ""
    title: str = ""
    roles: dict[Channel, Role] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "roles", assign_roles(self.channels))

    def having(self, *roles: Role) -> list[Channel]:
        return [channel for channel in self.channels if self.roles[channel] in roles]


def check_channel_count(source: object, count: int) -> None:
    if count > MOST_CHANNELS:
        raise InputError(
            f"{source}: {count} channels are past the limit of {MOST_CHANNELS}; give one sample "
            "a row, and export fewer channels"
        )


def check_sample_count(source: object, samples: int, channels: int) -> None:
    if samples > RECORD_LIMIT_SAMPLES:
        raise InputError(f"{source}: past the limit of {RECORD_LIMIT_SAMPLES:,} samples; split it")
    if samples * channels > RECORD_LIMIT_VALUES:
        raise InputError(
            f"{source}: past the limit of {RECORD_LIMIT_VALUES:,} values in all channels read; "
            "split it, or choose fewer with --column"
        )


def assign_roles(channels: Sequence[Channel]) -> dict[Channel, Role]:
    roles = {channel: _role(channel) for channel in channels}
    for i, channel in enumerate(channels):
        if roles[channel] in _PREFERENCE and _is_norm_of(channel, channels[max(i - 3, 0) : i]):
            roles[channel] = "magnitude"
        # Beside a g, a G is a gauss.
        is_gauss = channel.unit in ("G", "mG") and any(c.unit in ("g", "mg") for c in channels)
        if is_gauss and roles[channel] == "acceleration" and not names_acceleration(channel.name):
            roles[channel] = "other"
    if not {"acceleration", "unknown"} & {*roles.values()}:  # a quiet 'sensor' is then the signal
        roles |= {c: "unknown" for c in channels if c.names_sensors and not c.is_text}
    if "time" not in roles.values() and any(
        roles[c] == "frequency" and c.is_monotonic for c in channels
    ):
        return dict.fromkeys(channels, "spectrum")
    # A first column that runs one way is time, in whatever language it is headed.
    if "time" not in roles.values() and len(channels) > 1:
        first = channels[0]
        is_unnamed = not _COUNTER.search(_words(first.name))
        if roles[first] == "counter" and is_unnamed and _never_restarts(first):
            roles[first] = "time"
    return roles


def _never_restarts(channel: Channel) -> bool:
    return not (channel.counts_rows and (np.diff(channel.preview) < 0).any())


def _role(channel: Channel) -> Role:
    words, unit = _words(channel.name), channel.unit.lower()
    is_accelerometer = _ACCELERATION_UNIT.fullmatch(unit) is not None
    known = channel.preview[np.isfinite(channel.preview)]
    is_positive = len(known) > 0 and known.min() >= 0
    if _FREQUENCY.search(_words(channel.axis)) or channel.axis.lower() == "hz":
        return "spectrum"
    if channel.is_text:
        return "label"
    if _INTERVAL.search(words) and not channel.is_monotonic and not (channel.preview < 0).any():
        return "interval"
    if channel.is_clock or (_TIME.search(words) and not is_accelerometer and not _swings(channel)):
        return "time"
    if channel.is_monotonic and unit_seconds(unit):
        return "time"
    if not is_accelerometer and channel.is_label:
        return "label"
    if _STATUS.search(words):
        return "status"
    is_count = words == "f" and not (known % 1).any()  # of a sensor that is named F1
    if unit == "hz" or (_FREQUENCY.search(words) and is_positive and not (unit or is_count)):
        return "frequency"
    if _MAGNITUDE.search(words) and not (channel.preview < 0).any():
        return "magnitude"
    is_other = _OTHER.search(words.replace("g force", "")) or _OTHER_UNIT.fullmatch(unit)
    if (is_accelerometer or _ACCELERATION.search(words)) and "gravity" not in words.split()[:1]:
        # A g may also be a gauss or a gram, so a name that says so outweighs it.
        is_certain = is_accelerometer and (unit[-1] != "g" or _ACCELERATION.search(words))
        return "other" if is_other and not is_certain else "acceleration"
    if is_other:
        return "other"
    if channel.is_monotonic or channel.counts_rows:
        return "counter"
    # Vibration swings about its middle. A spectrum lies on its floor, with peaks far above it.
    has_peaks = is_positive and np.quantile(known, 0.99) > 10 * np.median(known) > 0
    return "spectrum" if has_peaks else "unknown"


def _swings(channel: Channel) -> bool:
    """Whether it rises and falls about equally, as a "time history" does and time does not."""
    steps = np.diff(channel.preview[::4])
    return bool(min(np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)) > len(steps) / 4)


def _is_norm_of(channel: Channel, axes: Sequence[Channel]) -> bool:
    if len(axes) < 3 or any(axis.preview.shape != channel.preview.shape for axis in axes):
        return False
    error = np.abs(np.linalg.norm([axis.preview for axis in axes], axis=0) - channel.preview)
    known = np.isfinite(error)
    return bool(known.any() and error[known].mean() < 0.05 * channel.preview[known].std())


def matching(table: ChannelTable, wanted: str) -> list[Channel]:
    """The channels that `--column` names: one header or number, or several between commas."""

    def named(text: str) -> list[Channel]:
        key = key_of(text)
        by_name = [c for c in table.channels if key in (key_of(c.name), key_of(c.name + c.unit))]
        by_number = [c for c in table.channels if text.strip() == str(c.index + 1)]
        return (by_name if key else []) or by_number

    several = [named(text) for text in wanted.split(",")]
    found = named(wanted) or ([c for each in several for c in each] if all(several) else [])
    return list(dict.fromkeys(found))


def _check_is_record(table: ChannelTable, channels: Sequence[Channel]) -> None:
    roles = {table.roles[channel] for channel in channels}
    if "spectrum" in roles:
        raise InputError(
            f"{table.source}: is a spectrum, not a record over time; export the time history, or "
            "type the spectrum's peaks with --frequencies"
        )
    if "frequency" in roles:
        raise InputError(
            f"{table.source}: is a table of frequencies, not a record of accelerations; give it "
            "to `tendonfem monitor`, or type one set of them with --frequencies"
        )


def choose_signals(table: ChannelTable, wanted: str | None) -> list[Channel]:
    """The channels that the user names, or else those most surely accelerations."""
    choices = ", ".join(channel.label for channel in table.having(*_PREFERENCE)[:20])
    if wanted is None:
        if chosen := table.having("acceleration") or table.having("unknown"):
            return chosen
        _check_is_record(table, table.channels)
        if len(chosen := table.having("other")) == 1:
            return chosen
        if chosen:
            raise InputError(
                f"{table.source}: no column is an acceleration; give --column with one of {choices}"
            )
        found = ", ".join(f"{c.label} ({table.roles[c]})" for c in table.channels[:20])
        raise InputError(f"{table.source}: has no column of accelerations, only {found}; add one")
    chosen = matching(table, wanted)
    _check_is_record(table, chosen)
    fix = f"give --column with one of {choices}" if choices else "add a column of accelerations"
    if not chosen:
        raise InputError(f"{table.source}: has no column {wanted!r}; {fix}")
    for channel in chosen:
        role = table.roles[channel]
        # Gravity keeps a magnitude linear. Without it the swing is rectified, and its
        # frequencies double.
        known = channel.preview[np.isfinite(channel.preview)]
        is_linear = role == "magnitude" and known.mean() > 10 * known.std()
        is_counter = channel.counts_rows or _COUNTER.search(_words(channel.name))
        only_drifts = role == "counter" and not is_counter
        if role not in _PREFERENCE and not is_linear and not only_drifts:
            raise InputError(
                f"{table.source}: the {role} column {channel.label} does not show the tendon's "
                f"frequencies; {fix}"
            )
    return chosen


def time_columns(table: ChannelTable, signal: Channel) -> list[Channel]:
    """The time columns of a signal: the nearest group of them to its left, or else the first."""
    groups: list[list[Channel]] = [[]]
    for channel in table.channels:
        if table.roles[channel] == "time":
            groups[-1].append(channel)
        elif table.roles[channel] in _PREFERENCE and groups[-1]:
            groups.append([])
    groups = [group for group in groups if group]
    to_the_left = [group for group in groups if group[0].index < signal.index]
    return to_the_left[-1] if to_the_left else next(iter(groups), [])
