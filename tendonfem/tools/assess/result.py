"""A bridge's tendons, the most urgent first."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from tendonfem.case.options import Options
from tendonfem.files.csv_out import write_csv
from tendonfem.files.results_file import envelope
from tendonfem.files.xlsx_out import write_xlsx
from tendonfem.results.base import Result
from tendonfem.results.loss import loss_rule
from tendonfem.results.record import Record
from tendonfem.results.table import TextTable
from tendonfem.tools.assess.assessed import LOST, SAMPLED_COLUMNS, SOUND
from tendonfem.tools.assess.assessed import Assessed as Assessed
from tendonfem.tools.assess.attention import counted, reasons, spans_at_risk

CSV_COLUMNS = (
    "rank",
    "tendon",
    "force_kN",
    "reserve_breaks",
    "next_break_fails",
    "governing_pattern",
    "reserve_breaks_one_sided",
    "reserve_breaks_balanced",
    "force_one_sided_kN",
    "force_balanced_kN",
    "strain_used",
    "f1_Hz",
    "alarm_shift_Hz",
    "alarm_shift_percent",
    "row",
    "note",
    "problem",
    "condition",
    "force_left",
    "margin_mm",
    "breaks_to_loss",
    "span",
    *(name + suffix for name in SAMPLED_COLUMNS for suffix in ("", "_error")),
)
_SPANS_NAMED = 5


def ranked(tendons: list[Assessed]) -> tuple[Assessed, ...]:
    return tuple(sorted(tendons, key=lambda tendon: tendon.rank_key))


@dataclass(frozen=True)
class Unassessed(Record):
    row: int
    name: str
    problem: str
    bad_input: bool
    """Otherwise the solver stopped."""


@dataclass(frozen=True)
class AssessmentResult(Result):
    sheet: str
    model: str
    tendons: tuple[Assessed, ...]
    """The most urgent first."""
    unassessed: tuple[Unassessed, ...] = ()
    notes: tuple[str, ...] = ()
    options: Options | None = None
    """None in results that were saved without margins, and ranked by their reserve."""

    @property
    def problems(self) -> list[str]:
        return [row.problem for row in self.unassessed]

    @property
    def urgent(self) -> list[tuple[Assessed, list[str]]]:
        """The tendons that need attention, each with its reasons."""
        horizon = (self.options or Options()).horizon
        return [(tendon, why) for tendon in self.tendons if (why := reasons(tendon, horizon))]

    def finding(self) -> str:
        total = len(self.tendons) + len(self.unassessed)
        sentences = [self._verdict()] if self.tendons else []
        if spans := list(spans_at_risk(self.tendons)):
            named = ", ".join(map(_printable, spans[:_SPANS_NAMED]))
            more = f" and {len(spans) - _SPANS_NAMED} more" * (len(spans) > _SPANS_NAMED)
            noun = "span" + "s" * (len(spans) > 1)
            sentences.append(f"More than one tendon is damaged in {noun} {named}{more}.")
        if self.unassessed or not self.tendons:
            sentences.append(
                f"{len(self.unassessed)} of {total} rows could not be assessed and have no rank."
            )
        return " ".join(sentences)

    def _verdict(self) -> str:
        first, urgent, count = self.tendons[0], self.urgent, len(self.tendons)
        if first.outlook is None:
            breaks = counted(first.reserve_breaks, "more broken strand")
            return (
                f"By its count of breaks, look at {_printable(first.name)} first: {breaks} would "
                "fail it. These results have no corrosion margins; assess the sheet again."
            )
        if not urgent:
            if first.condition == SOUND:
                return "No assessed tendon has corrosion or breaks."
            return (
                f"No assessed tendon is urgent. Watch {_printable(first.name)} first: it would "
                f"be lost if its pits grew by {first.outlook.margin * 1e3:.2f} mm."
            )
        lost = sum(tendon.condition == LOST for tendon in self.tendons)
        text = (
            f"{len(urgent)} of {counted(count, 'tendon')} need{'s' * (len(urgent) == 1)} attention"
        )
        text += f", and {lost} count{'s' * (lost == 1)} as lost" * bool(lost)
        tendon, why = urgent[0]
        return f"{text}. Look at {_printable(tendon.name)} first: {why[0].split('. ')[0]}."

    def table(self) -> TextTable:
        header = ["Rank", "Tendon", "Condition", "Force left", "Margin mm", "To loss", "Reserve"]
        rows = [
            [str(rank), _printable(tendon.name), *_cells(tendon)]
            for rank, tendon in enumerate(self.tendons, 1)
        ]
        rows += [
            ["-", _printable(row.name) or f"row {row.row}", "not assessed", *"------"]
            for row in self.unassessed
        ]
        caption = f"Reserve in further breaks ({self.model} model)"
        if self.options:
            caption = (
                f"{self.options.basis.capitalize()} basis. A tendon is lost once it sheds "
                f"{loss_rule(self.options.force_loss)}.\nMargin: further pit depth to loss. "
                f"To loss, Reserve: further breaks to loss, and to the last strand ({self.model})."
            )
        return TextTable([*header, "f1 Hz", "Alarm: shift of f1"], rows, caption)

    def odds_table(self) -> TextTable | None:
        if not (self.options and self.options.samples and self.tendons):
            return None
        header = ["Tendon", "Lost already", "Margin mm, 5%", "50%"]
        if any(tendon.forecast for tendon in self.tendons):
            header += ["Years left, 5%", "50%", "95%", f"Lost in {self.options.horizon:g} years"]
        rows = []
        for tendon in self.tendons:
            lost, *figures, within = tendon.estimates()
            cells = [
                lost and lost.as_chance(),
                *(margin and margin.as_number(2, 1e3) for margin in figures[:2]),
                *(years and years.as_years() for years in figures[2:]),
                within and within.as_chance(),
            ]
            rows.append([_printable(tendon.name), *(cell or "-" for cell in cells)][: len(header)])
        caption = f"Odds from {self.options.samples:,} samples; ± is the sampling error, at 95%."
        if len(header) > 4:
            caption += "\nThe forecast counts only the samples that are not lost already."
        return TextTable(header, rows, caption)

    def __str__(self) -> str:
        return "\n\n".join(
            map(str, filter(None, [self.table(), self.odds_table(), self.finding()]))
        )

    def to_dict(self) -> dict[str, Any]:
        given = {"sheet": self.sheet, "model": self.model}
        given |= self.options.resolved() if self.options else {}
        return envelope("assessment", f"Assessment of {self.sheet}", given) | {
            "warnings": [*self.problems, *self.notes],
            "notes": list(self.notes),
            "spans_at_risk": spans_at_risk(self.tendons),
            "tendons": [
                {"rank": rank} | tendon.to_dict() for rank, tendon in enumerate(self.tendons, 1)
            ],
            "unassessed": [row.to_dict() for row in self.unassessed],
        }

    @classmethod
    def from_dict(cls, saved: dict[str, Any], folder: Path) -> Self:
        source, given = folder / "results.json", dict(saved["input"])
        return cls(
            given.pop("sheet"),
            given.pop("model"),
            tuple(Assessed.from_dict(tendon, source) for tendon in saved["tendons"]),
            tuple(map(Unassessed.from_dict, saved["unassessed"])),
            tuple(saved["notes"]),
            Options.parse(given, str(source)) if given else None,
        )

    def _save_extras(self, folder: Path) -> None:
        lines = [{"rank": rank} | tendon.summary() for rank, tendon in enumerate(self.tendons, 1)]
        lines += [{"tendon": u.name, "row": u.row, "problem": u.problem} for u in self.unassessed]
        rows = [[line.get(name) for name in CSV_COLUMNS] for line in lines]
        write_csv(folder / "assessment.csv", CSV_COLUMNS, rows)
        write_xlsx(folder / "assessment.xlsx", CSV_COLUMNS, rows)


def _cells(tendon: Assessed) -> list[str]:
    outlook, frequencies, shift = tendon.outlook, tendon.worse.frequencies, tendon.alarm_shift
    alarm = {0: "fails as inspected", 1: "next break fails it"}.get(tendon.reserve_breaks, "-")
    if shift is not None:
        alarm = f"{-shift:+.3f} Hz ({-shift / frequencies[0]:+.2%})"
        if round(shift, 3) == 0:
            alarm = "too small to measure"
    return [
        tendon.condition,
        f"{outlook.force_left:.1%}" if outlook else "-",
        f"{outlook.margin * 1e3:.2f}" if outlook else "-",
        str(tendon.breaks_to_loss) if outlook else "-",
        str(tendon.reserve_breaks),
        f"{frequencies[0]:.2f}" if frequencies else "-",
        alarm,
    ]


def _printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in name)


RESULT = AssessmentResult
