"""The verdict on one inspected tendon."""

import math
from dataclasses import astuple, dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, ClassVar, Self

from tendonfem.case.options import LONGEST_HORIZON
from tendonfem.case.tendon import Case
from tendonfem.results.estimate import Estimate
from tendonfem.results.loss import first_loss
from tendonfem.results.record import Saved
from tendonfem.results.reserve import Reserve
from tendonfem.tools.assess.dates import years_after
from tendonfem.tools.assess.measured import ForceEvidence
from tendonfem.tools.assess.outlook import Forecast, NextBreaks, Odds, Outlook
from tendonfem.tools.assess.voids import DamageFound

CONDITIONS = LOST, DAMAGED, SOUND = ("lost", "damaged", "sound")
ACTIONS = URGENT, WATCH, NONE = ("urgent", "watch", "none")
# Each sampled figure has two columns: itself, and its sampling error.
SAMPLED_COLUMNS = (
    "chance_lost",
    "margin_5_mm",
    "margin_50_mm",
    "years_left_5",
    "years_left_50",
    "years_left_95",
    "chance_within_horizon",
)


@dataclass(frozen=True)
class Assessed(Saved):
    units: ClassVar = {"whole_length": "m"}
    saved_as: ClassVar = {"name": "tendon"}
    row: int
    name: str
    note: str
    case: Case
    """With the void that governs. Its damage is on the lowest strand numbers, not yet placed."""
    patterns: dict[str, Reserve]
    """With the ends of the free length fixed."""
    sliding: dict[str, Reserve] = field(default_factory=dict)
    """With the tendon free to slide over its whole length."""
    outlook: Outlook | None = None
    """None in results that were saved without margins."""
    span: str = ""
    whole_length: float | None = None
    given: tuple[str, ...] = ()
    """The sheet's columns that have a value in this row."""
    rows: tuple[int, ...] = ()
    """All the rows of the sheet that were joined in this verdict."""
    unread_rows: tuple[int, ...] = ()
    inspected: str = ""
    """The earliest date of those rows, in ISO form."""
    evidence: ForceEvidence | None = None
    found: DamageFound | None = None
    action: str = ""
    """`urgent`, `watch` or `none`."""
    next_step: str = ""
    look_again_months: int | None = None
    """After the inspection. Only an urgent tendon has this and `next_step`."""

    @property
    def reserves(self) -> list[Reserve]:
        return [*self.patterns.values(), *self.sliding.values()]

    def reserve_under(self, pattern: str) -> Reserve:
        fixed = self.patterns[pattern]
        return min(fixed, self.sliding.get(pattern, fixed), key=gravity)

    @property
    def governing(self) -> str:
        return min(self.patterns, key=lambda name: gravity(self.reserve_under(name)))

    @property
    def worse(self) -> Reserve:
        return self.reserve_under(self.governing)

    @property
    def reserve_breaks(self) -> int:
        """Further breaks until the last strand goes."""
        return min(map(self.reserve_breaks_under, self.patterns))

    def reserve_breaks_under(self, pattern: str) -> int:
        return min(len(held[pattern].cuts) for held in (self.patterns, self.sliding) if held)

    @property
    def next_breaks(self) -> NextBreaks | None:
        return self.outlook.next_breaks if self.outlook else None

    @property
    def next_break_fails(self) -> bool:
        """Whether one more break may take the last strand, or the tendon is lost already."""
        return self.next_breaks.first_fails if self.next_breaks else self.reserve_breaks <= 1

    @property
    def breaks_to_loss(self) -> int | None:
        """Further breaks until the tendon is lost."""
        if self.outlook is None:
            return None
        if self.next_breaks:
            return self.next_breaks.to_loss
        if self.condition == LOST:
            return 0
        limit = self.case.analysis.force_loss
        counts = [first_loss(reserve.forces_left, limit) for reserve in self.reserves]
        return min(n for n in [*counts, self.outlook.sound_breaks_to_loss] if n is not None)

    @property
    def condition(self) -> str:
        if self.outlook.margin == 0 if self.outlook else self.reserve_breaks == 0:
            return LOST
        damage = self.case.damage
        is_damaged = damage.corroded or damage.breaks or damage.broken_wires
        return DAMAGED if is_damaged or (self.found and any(astuple(self.found))) else SOUND

    @property
    def odds(self) -> Odds | None:
        return self.outlook.odds if self.outlook else None

    @property
    def forecast(self) -> Forecast | None:
        return self.odds.forecast if self.odds else None

    @property
    def cautious_margin(self) -> float:
        """The 5% value of the margin, or without samples the margin itself."""
        if self.odds:
            return self.odds.margin_5.value
        return self.outlook.margin if self.outlook else 0.0

    @property
    def cautious_years(self) -> float | None:
        """How long `cautious_margin` lasts. None without a rate."""
        if self.outlook is None or self.outlook.rate is None:
            return None
        return self.cautious_margin / self.outlook.rate if self.outlook.rate else math.inf

    @property
    def look_again_by(self) -> date | None:
        if self.look_again_months is None or not self.inspected:
            return None
        return years_after(self.inspected, self.look_again_months / 12)

    @property
    def rank_key(self) -> tuple[float, ...]:
        """Lost tendons by force left; then the others by action, and by their cautious margin."""
        if self.outlook is None:
            return (*gravity(self.worse), self.row)
        if self.condition == LOST:
            return -1, self.outlook.force_left, self.reserve_breaks, self.row
        action = ACTIONS.index(self.action or WATCH)
        return action, self.cautious_margin, self.outlook.margin, self.reserve_breaks, self.row

    @property
    def alarm_shift(self) -> float | None:
        """The least fall of f1, in Hz, at the next break. None if that may fail the tendon."""
        if self.next_breaks:
            return self.next_breaks.alarm_shift
        if self.reserve_breaks <= 1 or not self.worse.frequencies:
            return None
        return min(each.frequencies[0] - each.next_frequencies[0] for each in self.reserves)

    def summary(self) -> dict[str, Any]:
        """A row of `assessment.csv`."""
        worse, shift, outlook = self.worse, self.alarm_shift, self.outlook
        first = worse.frequencies[0] if worse.frequencies else None
        summary = {
            "tendon": self.name,
            "force_kN": round(worse.force / 1e3, 1),
            "reserve_breaks": self.reserve_breaks,
            "next_break_fails": self.next_break_fails,
            "governing_pattern": self.governing,
            "strain_used": round(worse.strain_used, 3)
            if worse.cuts and worse.strain_used
            else None,
            "f1_Hz": first and round(first, 3),
            "alarm_shift_Hz": shift and round(shift, 4),
            "alarm_shift_percent": shift and first and round(100 * shift / first, 3),
            "row": self.row,
            "note": self.note,
            "condition": self.condition,
            "force_left": outlook and round(outlook.force_left, 4),
            "margin_mm": outlook and round(outlook.margin * 1e3, 3),
            "breaks_to_loss": self.breaks_to_loss,
            "span": self.span,
        }
        for name in self.patterns:
            reserve, suffix = self.reserve_under(name), name.replace("-", "_")
            summary[f"reserve_breaks_{suffix}"] = self.reserve_breaks_under(name)
            summary[f"force_{suffix}_kN"] = round(reserve.force / 1e3, 1)
        for name, estimate in zip(SAMPLED_COLUMNS, self.estimates(), strict=True):
            scale = 1e3 if name.endswith("_mm") else 1
            summary[name] = estimate and float(f"{estimate.value * scale:.4g}")
            summary[f"{name}_error"] = estimate and float(f"{estimate.error * scale:.2g}")
        return summary | self._what_to_do()

    def _what_to_do(self) -> dict[str, Any]:
        measured = self.evidence.measured if self.evidence else None
        columns = {
            "action": self.action,
            "next_step": self.next_step,
            "look_again_months": self.look_again_months,
            "look_again_by": self.look_again_by and str(self.look_again_by),
            "inspected": self.inspected,
            "measured_force_kN": measured and round(measured / 1e3, 1),
            "rows": " ".join(map(str, self.rows)),
        }
        for level in (5, 50):
            years = getattr(self.forecast, f"years_{level}", None)
            is_dated = years and self.inspected and years.value <= LONGEST_HORIZON
            day = years_after(self.inspected, years.value) if years and is_dated else None
            columns[f"lost_by_{level}"] = day and f"{day:%Y-%m}"
        return columns

    def estimates(self) -> list[Estimate | None]:
        """In the order of `SAMPLED_COLUMNS`."""
        now = ("chance_lost", "margin_5", "margin_50")
        later = ("years_5", "years_50", "years_95", "chance_within_horizon")
        return [getattr(self.odds, name, None) for name in now] + [
            getattr(self.forecast, name, None) for name in later
        ]

    def to_dict(self) -> dict[str, Any]:
        return self.summary() | {"input": self.case.resolved()} | self._write("case")

    @classmethod
    def from_dict(cls, saved: dict[str, Any], source: Path) -> Self:
        return cls._read(saved, case=Case.parse(saved["input"], str(source)))


def gravity(reserve: Reserve) -> tuple[float, int, float]:
    """The gravest sorts first: a lost state by its force, and the others by their reserve."""
    is_lost = reserve.worst is not None and reserve.worst.breaks_to_loss == 0
    force_left = reserve.forces_left[0] if is_lost else math.inf
    return force_left, len(reserve.cuts), -round(reserve.strain_used, 4)
