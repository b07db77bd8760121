"""The verdict on one inspected tendon."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Self

from tendonfem.case.tendon import Case
from tendonfem.results.estimate import Estimate
from tendonfem.results.loss import first_loss
from tendonfem.results.record import Saved
from tendonfem.results.reserve import Reserve
from tendonfem.tools.assess.outlook import Forecast, Odds, Outlook

CONDITIONS = LOST, DAMAGED, SOUND = ("lost", "damaged", "sound")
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

    @property
    def reserves(self) -> list[Reserve]:
        return [*self.patterns.values(), *self.sliding.values()]

    def reserve_under(self, pattern: str) -> Reserve:
        fixed = self.patterns[pattern]
        return min(fixed, self.sliding.get(pattern, fixed), key=_nearness_to_failure)

    @property
    def governing(self) -> str:
        return min(self.patterns, key=lambda name: _nearness_to_failure(self.reserve_under(name)))

    @property
    def worse(self) -> Reserve:
        return self.reserve_under(self.governing)

    @property
    def reserve_breaks(self) -> int:
        """Further breaks until the last strand goes."""
        return len(self.worse.cuts)

    @property
    def breaks_to_loss(self) -> int | None:
        """Further breaks until the tendon is lost."""
        if self.outlook is None:
            return None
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
        return DAMAGED if damage.corroded or damage.breaks or damage.broken_wires else SOUND

    @property
    def odds(self) -> Odds | None:
        return self.outlook.odds if self.outlook else None

    @property
    def forecast(self) -> Forecast | None:
        return self.odds.forecast if self.odds else None

    @property
    def rank_key(self) -> tuple[float, ...]:
        """Lost tendons by force left; then damaged ones, then sound ones, by margin."""
        if self.outlook is None:
            return (*_nearness_to_failure(self.worse), self.row)
        measure = self.outlook.margin or self.outlook.force_left
        return CONDITIONS.index(self.condition), measure, self.reserve_breaks, self.row

    @property
    def alarm_shift(self) -> float | None:
        """The least fall of f1, in Hz, at the next break. None if that may fail the tendon."""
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
            "next_break_fails": self.reserve_breaks <= 1,
            "governing_pattern": self.governing,
            "strain_used": round(worse.strain_used, 3) if worse.cuts else None,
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
            summary[f"reserve_breaks_{suffix}"] = len(reserve.cuts)
            summary[f"force_{suffix}_kN"] = round(reserve.force / 1e3, 1)
        for name, estimate in zip(SAMPLED_COLUMNS, self.estimates(), strict=True):
            scale = 1e3 if name.endswith("_mm") else 1
            summary[name] = estimate and float(f"{estimate.value * scale:.4g}")
            summary[f"{name}_error"] = estimate and float(f"{estimate.error * scale:.2g}")
        return summary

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


def _nearness_to_failure(reserve: Reserve) -> tuple[int, float]:
    return len(reserve.cuts), -round(reserve.strain_used, 4)
