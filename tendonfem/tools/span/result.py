"""The result of the `span` command."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from tendonfem.files.csv_out import write_csv
from tendonfem.results.data_tables import SUMMARY, Row
from tendonfem.results.record import CaseResult, Record
from tendonfem.results.table import TextTable
from tendonfem.tools.span.case import SpanCase
from tendonfem.tools.span.state import SpanState
from tendonfem.tools.span.wording import answers, caption, finding, show_factor, show_sag

WARNING_SHARE = 0.5
"""Assumed: a failure gives warning if the span first reaches this share of the intact sag."""


@dataclass(frozen=True)
class FurtherLoss(Record):
    """The span once this tendon is lost, as well as all that are listed before it."""

    tendon: str
    state: SpanState


@dataclass(frozen=True)
class FurtherPits(Record):
    """The factors against a further pit depth, in metres, on every strand in every void."""

    units: ClassVar = dict.fromkeys(("depth_to_failure", "depth_to_snap", "depths"), "mm")
    depth_to_failure: float | None
    """Past it the span cannot carry its live load. None if it can without the corroding tendons."""
    depth_to_snap: float | None
    """Past it a tendon snaps before the whole live load is on the span."""
    depths: tuple[float, ...]
    opening_factors: tuple[float, ...]
    limit_factors: tuple[float, ...]
    best_factors: tuple[float, ...]


@dataclass(frozen=True)
class SpanResult(CaseResult):
    """What a span can carry as inspected, intact, and with tendons lost.

    Attributes:
        case: The input, with any damage that an inspection sheet gave.
        inspected: The span with the damage of the case.
        intact: The span with no damage.
        without: The inspected span with one tendon lost, by that tendon's name.
        further_losses: Tendons lost one after another, the worst first, until the span falls.
        further_pits: The effect of deeper pits. None if no standing tendon has a void.
        warnings: What to know before relying on the result.
        sheet: The name of the inspection sheet, if one was read.
        left_out: The sheet's damaged or unread tendons that the case does not have.
    """

    kind: ClassVar = "span"
    main_table: ClassVar = "states"
    derived: ClassVar = (
        "opening_factor", "limit_factor", "ends_by", "sag_mm", "limit_after_snap", "gives_warning",
        "spare_for_live_load", "spare_for_dead_load", "survey_sag_mm",
    )  # fmt: skip
    case: SpanCase
    inspected: SpanState
    intact: SpanState
    without: dict[str, SpanState]
    further_losses: tuple[FurtherLoss, ...]
    further_pits: FurtherPits | None
    warnings: tuple[str, ...]
    sheet: str | None = None
    left_out: tuple[str, ...] = ()

    @property
    def opening_factor(self) -> float:
        """The multiple of the live load at which the joints of the inspected span open."""
        return self.inspected.opening_factor

    @property
    def limit_factor(self) -> float:
        """The multiple of the live load at which the inspected span reaches its limit."""
        return self.inspected.limit_factor

    @property
    def ends_by(self) -> str:
        """What sets that limit: "peak", "crushing", "snap", "rupture" or "dead load"."""
        return self.inspected.ends_by

    @property
    def sag_mm(self) -> float | None:
        """The sag at that limit, from the intact span under its dead load."""
        return self.inspected.sag_mm

    @property
    def limit_after_snap(self) -> float | None:
        """The limit without the tendons that snap. None if none does."""
        after = self.inspected.after_snap
        return None if after is None else after.limit_factor

    @property
    def gives_warning(self) -> bool | None:
        """Whether the joints open, and the sag reaches half the intact span's, before the limit."""
        state, intact = self.inspected, self.intact
        if state.sag is None or state.dead_sag is None or intact.sag is None:
            return None
        opens = state.opening_factor < state.limit_factor
        return opens and state.sag - state.dead_sag >= WARNING_SHARE * intact.sag

    @property
    def spare_for_live_load(self) -> int | None:
        """How many more tendons can be lost with the live load still carried. None if it is not."""
        return _spare([state.carries_live_load for state in self._worsening()])

    @property
    def spare_for_dead_load(self) -> int | None:
        """How many more tendons can be lost with the span still standing. None if it does not."""
        return _spare([state.carries_dead_load for state in self._worsening()])

    @property
    def survey_sag_mm(self) -> dict[str, float | None]:
        """By name, how far the unloaded span would drop if that tendon were lost today.

        It is None where the span would fall.
        """
        now = self.inspected.dead_sag
        return {
            name: None if now is None or state.dead_sag is None else (state.dead_sag - now) * 1e3
            for name, state in self.without.items()
        }

    @property
    def lost(self) -> list[str]:
        """The tendons that are given as lost, or that snap under the dead load."""
        snapped = self.inspected.snapped_already
        return [t.name for t in self.case.span.tendon if t.lost or t.name in snapped]

    def _worsening(self) -> list[SpanState]:
        return [self.inspected, *(loss.state for loss in self.further_losses)]

    def states(self) -> Iterator[tuple[str, SpanState]]:
        """The states of the printed table, each with its label."""
        yield "as inspected", self.inspected
        if self.inspected.after_snap:
            yield "after the snap", self.inspected.after_snap
        yield "intact", self.intact
        for tendon in self.case.span.tendon:
            if tendon.name not in self.lost:
                label = f"one of {tendon.name}" if tendon.count > 1 else tendon.name
                yield f"without {label}", self.without[tendon.name]

    def finding(self) -> str:
        return finding(self)

    def table(self) -> TextTable:
        rows = [(label, *cells(state)) for label, state in self.states()]
        return TextTable(("state", *HEADER), rows, caption(self))

    def __str__(self) -> str:
        return "\n".join([str(self.table()), self.finding(), *answers(self)])

    def _tables(self) -> dict[str, list[Row]]:
        saved = self.to_dict()
        tables = {
            "states": [{"state": label} | _row(state) for label, state in self.states()],
            "further_losses": [
                {"tendon": loss.tendon} | _row(loss.state) for loss in self.further_losses
            ],
            SUMMARY: [{key: saved[key] for key in self.derived if key != "survey_sag_mm"}],
        }
        return {name: rows for name, rows in tables.items() if rows}

    def _save_extras(self, folder: Path) -> None:
        rows = self._tables()["states"]
        write_csv(folder / "span.csv", list(rows[0]), [list(row.values()) for row in rows])


HEADER = ("joints open", "limit", "ends by", "sag at limit, mm", "sag under dead load, mm")


def cells(state: SpanState) -> tuple[str, ...]:
    factors = map(show_factor, (state.opening_factor, state.limit_factor))
    return (*factors, state.ends_by, show_sag(state.sag), show_sag(state.dead_sag))


def _row(state: SpanState) -> dict[str, Any]:
    names = ("opening_factor", "limit_factor", "ends_by", "sag", "best_factor", "dead_sag")
    return {state.saved_key(name): state.saved_value(name) for name in names}


def _spare(carried: Sequence[bool]) -> int | None:
    if not carried[0]:
        return None
    return [*carried, False].index(False) - 1


RESULT = SpanResult
