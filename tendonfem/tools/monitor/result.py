"""What `tendonfem monitor` finds. Times are ISO 8601, on the table's clock."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, ClassVar, Self

from tendonfem.results.record import CaseResult, Record
from tendonfem.results.table import TextTable
from tendonfem.tools.monitor.case import MonitorCase
from tendonfem.tools.monitor.history import MonitorHistory

USEFUL_DROP = 2.0  # per cent; assumed. A record that needs more shows only the last few breaks.
_EVENT_WORDS = {
    "rise": "lasting rise",
    "dip": "dip that recovered",
    "hump": "rise that passed",
    "thaw": "fall after a rise, as in a thaw",
    "some modes": "step in some modes only",
    "maintenance": "step at maintenance",
}


@dataclass(frozen=True)
class FrequencyDrop(Record):
    """A fall that is common to the modes, and has not recovered."""

    time: str
    """The first reading that shows it."""
    percent: float
    error_percent: float
    """The half-width of a 95% interval."""
    provisional: bool
    """It has not yet lasted for 72 hours."""
    last_before: str
    """The last usable reading that does not show it."""
    by_mode_percent: tuple[float | None, ...]
    broken: int | None = None
    """With a case: the number of strands broken after it that fits best."""
    broken_range: tuple[int, int] | None = None
    """The fewest and the most that could fit."""

    @property
    def is_in_gap(self) -> bool:
        unseen = datetime.fromisoformat(self.time) - datetime.fromisoformat(self.last_before)
        return unseen > timedelta(hours=30)


@dataclass(frozen=True)
class OtherEvent(Record):
    """A step that is no lasting, common drop. `change_percent` is positive for a rise."""

    time: str
    nature: str
    change_percent: float
    until: str | None = None
    modes: tuple[str, ...] = ()


@dataclass(frozen=True)
class SlowLoss(Record):
    start: str
    end: str
    percent: float
    alarm: bool
    """It is too large to leave to a routine check."""


@dataclass(frozen=True)
class RecordGap(Record):
    """More than a day without a usable reading, and the smallest drop that would show across it."""

    start: str
    end: str
    smallest_drop_percent: float | None


@dataclass(frozen=True)
class MonitoredMode(Record):
    units: ClassVar = {"frequency": "Hz"}
    name: str
    frequency: float
    """At the start of the record, corrected to its mean temperature."""
    scatter_percent: float
    percent_per_degree: float | None


@dataclass(frozen=True)
class SkippedFile(Record):
    name: str
    reason: str


@dataclass(frozen=True)
class CurveBreak(Record):
    """One break of the degradation curve. The falls are None once the tendon has failed."""

    number: int
    broken: int
    """Counting the ruptures that the breaks have set off."""
    step_percent: float | None
    total_percent: float | None
    force_left: float


@dataclass(frozen=True)
class BreakOutlook(Record):
    """What the case's degradation curve says of this record."""

    curve: tuple[CurveBreak, ...]
    strands: int
    first_visible_break: int | None
    """None if no break of the curve would show."""
    breaks_to_loss: int | None
    """None if the solver stopped before the tendon was lost."""
    breaks_of_warning: int
    """The further breaks after the first visible one, up to the one that loses the tendon."""
    broken_at_loss: int | None

    def sentence(self) -> str:
        first, lost = self.first_visible_break, self.breaks_to_loss
        if lost == 0:
            return "The case's tendon is lost before any break, so the record can give no warning."
        if first is None or (lost is not None and first >= lost):
            end = f"the tendon is lost at break {lost}" if lost else "the end of the curve"
            return f"The record would reveal no break before {end}, so it gives no warning."
        text = f"The first break that the record could reveal is break {first}. "
        warning = f"{_counted(self.breaks_of_warning, 'break')} of warning from the first alarm."
        if lost is None:
            return f"{text}The curve stops early, but leaves at least {warning}"
        return f"{text}The tendon is lost at break {lost}, which leaves {warning}"


@dataclass(frozen=True)
class MonitorResult(CaseResult):
    """The drops in a record of frequencies, and what that record could have shown.

    Attributes:
        drops: Each lasting drop that is common to the modes, in order of time.
        smallest_drop_percent: The smallest sudden drop that the record would reliably show.
            It is None if the record is too broken up to say.
        events: The steps that are no such drop, such as a dip that recovered.
        trends: The periods of slow loss.
        gaps: The periods of more than a day without a usable reading.
        modes: The frequency and scatter of each mode that was used.
        start: The time of the first usable reading.
        end: The time of the last usable reading.
        outlook: With a case, its degradation curve and the breaks of warning.
        skipped: The files of a logger's folder that gave no reading.
        history: The curves of the charts, as arrays.
    """

    kind: ClassVar = "monitor"
    main_table: ClassVar = "drops"
    derived: ClassVar = ("alarm",)
    saved_apart: ClassVar = ("history",)
    case: MonitorCase
    drops: tuple[FrequencyDrop, ...]
    smallest_drop_percent: float | None
    events: tuple[OtherEvent, ...]
    trends: tuple[SlowLoss, ...]
    gaps: tuple[RecordGap, ...]
    modes: tuple[MonitoredMode, ...]
    start: str
    end: str
    readings: int
    simulated: bool = False
    outlook: BreakOutlook | None = None
    skipped: tuple[SkippedFile, ...] = ()
    warnings: tuple[str, ...] = ()
    history: MonitorHistory | None = field(default=None, compare=False, repr=False)

    @property
    def alarm(self) -> bool:
        """Whether there is any drop, provisional or not, or a large slow loss."""
        return bool(self.drops) or any(trend.alarm for trend in self.trends)

    def finding(self) -> str:
        sentences = ["Simulated record."] * self.simulated
        if self.drops:
            sentences += self._alarm()
        elif not self.alarm:
            period = f"from {self.start[:10]} to {self.end[:10]}"
            sentences.append(f"No lasting drop was found {period}.")
        if self.trends:
            sentences.append(self._slow_loss())
        sentences += [
            f"The frequencies fell by {share(-event.change_percent)} at the maintenance "
            f"before {moment(event.time)}, and a break at that time cannot be ruled out."
            for event in self.events
            if event.nature == "maintenance"
            and -event.change_percent > (self.smallest_drop_percent or 0)
        ]
        sentences.append(self._reach())
        if self.outlook:
            sentences.append(self.outlook.sentence())
        if not self.alarm:
            sentences.append(
                "A quiet record does not show that the strands are sound: corrosion, earlier "
                "breaks and small drops all stay hidden."
            )
        return " ".join(sentences)

    def _alarm(self) -> list[str]:
        last, count = self.drops[-1], len(self.drops)
        when = f"between {moment(last.last_before)} and" if last.is_in_gap else "on"
        size = f"{share(last.percent)} {when} {moment(last.time)}"
        sentences = [
            f"ALARM: the frequencies dropped by {size}."
            if count == 1
            else f"ALARM: the frequencies dropped {count} times, most recently by {size}."
        ]
        if last.provisional:
            sentences.append("That drop is provisional, because it has not yet lasted 72 hours.")
        if self.outlook and last.broken_range:
            most, at_loss = last.broken_range[1], self.outlook.broken_at_loss
            sentences.append(
                f"On the case's curve, {_broken(last)} of its {self.outlook.strands} strands "
                f"{'is' if most == 1 else 'are'} now broken, if none broke before the record."
            )
            if last.broken == 0:
                sentences.append("The drop is less than a whole strand's, so it may be a wire's.")
            if at_loss is not None and most >= at_loss:
                sentences.append("The tendon may already be lost.")
            elif lost := self.outlook.breaks_to_loss:
                left = lost - sum(each.broken <= most for each in self.outlook.curve)
                breaks = "the next break" if left == 1 else f"as few as {left} more breaks"
                sentences.append(f"The tendon could be lost after {breaks}.")
        return [*sentences, "Inspect the tendon."]

    def _slow_loss(self) -> str:
        worst = max(self.trends, key=lambda trend: (trend.alarm, trend.percent))
        fall = f"fell slowly by {share(worst.percent)} from {worst.start[:10]} to {worst.end[:10]}"
        if worst.alarm:
            return f"ALARM: the frequencies {fall}. Find the cause at once."
        if self.modes[0].percent_per_degree is None:
            return f"The frequencies {fall}, which may be due to the season."
        return f"The frequencies {fall}; find the cause."

    def _reach(self) -> str:
        smallest = self.smallest_drop_percent
        if smallest is None:
            return "The record is too broken up to show anything useful."
        if smallest > USEFUL_DROP:
            return (
                "The record is too noisy to show anything useful: it would miss a sudden drop of "
                f"less than {share(smallest)}, and most breaks cost less."
            )
        text = f"The record would show a sudden drop of {share(smallest)} or more"
        in_gaps = [gap.smallest_drop_percent for gap in self.gaps]
        if None in in_gaps:
            return f"{text}, except in its gaps."
        worst = max(filter(None, in_gaps), default=0)
        if worst > 1.2 * smallest:
            return f"{text}, or {share(worst)} in its worst gap."
        return f"{text}."

    def table(self) -> TextTable:
        rows = [(drop.time, *_drop_cells(drop)) for drop in self.drops]
        for event in self.events:
            note = f"until {moment(event.until)}" if event.until else ", ".join(event.modes)
            change = f"{event.change_percent:+.2f}"
            rows.append((event.time, _EVENT_WORDS[event.nature], change, "-", note))
        rows += [
            (trend.start, "slow loss", f"{-trend.percent:+.2f}", "-", f"until {trend.end[:10]}")
            for trend in self.trends
        ]
        return TextTable(
            ("Time", "Event", "Change %", "Error %", "Note"),
            [(moment(time), *cells) for time, *cells in sorted(rows)] or [("-", "none", *"--", "")],
            f"{self.readings:,} readings of {_counted(len(self.modes), 'mode')}, usable from "
            f"{moment(self.start)} to {moment(self.end)}",
        )

    @classmethod
    def from_dict(cls, saved: dict[str, Any], folder: Path) -> Self:
        case = MonitorCase.parse(saved["input"], str(folder / "results.json"))
        return cls._read(saved, case=case, history=MonitorHistory.load(folder))

    def _save_extras(self, folder: Path) -> None:
        if self.history is not None:
            self.history.save(folder)
            if self.case.records:
                self.history.save_table(folder, [mode.name for mode in self.modes], self.simulated)


def moment(time: str) -> str:
    return f"{datetime.fromisoformat(time):%Y-%m-%d %H:%M}"


def share(percent: float) -> str:
    return f"{percent:.{3 if percent < 0.0995 else 2 if percent < 1 else 1}f}%"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _broken(drop: FrequencyDrop) -> str:
    least, most = drop.broken_range or (0, 0)
    return str(most) if least == most else f"{least} to {most}"


def _drop_cells(drop: FrequencyDrop) -> tuple[str, str, str, str]:
    notes = ["provisional"] * drop.provisional
    if drop.is_in_gap:
        notes.append(f"at some time since {moment(drop.last_before)}")
    if drop.broken_range:
        notes.append(f"strands broken: {_broken(drop)}")
    return "DROP", f"{-drop.percent:+.2f}", f"{drop.error_percent:.2f}", ", ".join(notes)


RESULT = MonitorResult
