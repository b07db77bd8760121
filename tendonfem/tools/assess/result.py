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
from tendonfem.tools.assess.attention import reasons, spans_at_risk, with_action
from tendonfem.tools.assess.wording import LEAST_MEASURABLE_SHIFT, counted, depth_in_words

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
    "action",
    "next_step",
    "look_again_months",
    "look_again_by",
    "inspected",
    "lost_by_5",
    "lost_by_50",
    "measured_force_kN",
    "rows",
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
    title: str = ""
    """The bridge's name."""

    @property
    def cautions(self) -> list[str]:
        """What weakens every verdict in this result."""
        if any(tendon.outlook and not tendon.next_breaks for tendon in self.tendons):
            return [
                "An earlier version saved these results. Its margins leave out the rotation of "
                "the bundle and can be too large, so assess the sheet again."
            ]
        if self.model == "axial":
            return ["The fast axial model stands alone here. No finite elements have checked it."]
        return []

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
        return " ".join([*sentences, *self.cautions])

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
                f"No assessed tendon is urgent. Watch {_printable(first.name)} first: it could "
                f"be lost if its pits grew by {depth_in_words(first.cautious_margin)}."
            )
        lost = sum(tendon.condition == LOST for tendon in self.tendons)
        text = (
            f"{len(urgent)} of {counted(count, 'tendon')} need{'s' * (len(urgent) == 1)} attention"
        )
        text += f", and {lost} count{'s' * (lost == 1)} as lost" * bool(lost)
        tendon, why = urgent[0]
        return f"{text}. Look at {_printable(tendon.name)} first: {why[0].split('. ')[0]}."

    def table(self) -> TextTable:
        is_sampled = any(tendon.odds for tendon in self.tendons)
        header = ["Rank", "Tendon", "Action", "Condition", "Force left"]
        header += ["5% margin"] * is_sampled + ["Margin", "To loss", "Reserve", "f1 Hz", "Alarm"]
        rows = [
            [str(rank), _printable(tendon.name), *_cells(tendon)]
            for rank, tendon in enumerate(self.tendons, 1)
        ]
        rows += [
            ["-", _printable(row.name) or f"row {row.row}", "-", "not assessed"]
            for row in self.unassessed
        ]
        caption = f"The reserve counts further breaks, on the {self.model} model."
        if self.options:
            caption = (
                f"The basis is {self.options.basis}, and the model is {self.model}. A tendon is "
                f"lost once it sheds {loss_rule(self.options.force_loss)}.\n"
                "The margin is how much deeper its pits must grow, in mm, before it is lost."
                + " With scatter, 5% of samples have less than the 5% margin."
                * is_sampled
                + "\n“To loss” and “Reserve” count further breaks until it is lost, and until its "
                "last strand goes.\nThe alarm is the least fall of f1 at the next break."
            )
        return TextTable(header, [row + ["-"] * (len(header) - len(row)) for row in rows], caption)

    def odds_table(self) -> TextTable | None:
        if not (self.options and self.options.samples and self.tendons):
            return None
        header = ["Tendon", "Lost already", "Margin mm, 5%", "50%"]
        if any(tendon.forecast for tendon in self.tendons):
            header += [
                "Years left, 5%",
                "50%",
                "95%",
                f"Lost within {self.options.horizon:g} years",
            ]
        rows = []
        for tendon in self.tendons:
            lost, *figures, within = tendon.estimates()
            if tendon.condition == LOST and tendon.next_breaks:
                rows.append([_printable(tendon.name), "lost", *"------"][: len(header)])
                continue
            cells = [
                lost and lost.as_chance(),
                *(margin and margin.as_number(2, 1e3) for margin in figures[:2]),
                *(years and years.as_years() for years in figures[2:]),
                within and within.as_chance(),
            ]
            rows.append([_printable(tendon.name), *(cell or "-" for cell in cells)][: len(header)])
        caption = (
            f"The odds come from {self.options.samples:,} samples. "
            "The figure after ± is the sampling error, at 95%."
        )
        return TextTable(header, rows, caption)

    def __str__(self) -> str:
        return "\n\n".join(
            map(str, filter(None, [self.table(), self.odds_table(), self.finding()]))
        )

    def to_dict(self) -> dict[str, Any]:
        given = {"sheet": self.sheet, "model": self.model}
        given |= self.options.resolved() if self.options else {}
        return envelope("assessment", f"Assessment of {self.title or self.sheet}", given) | {
            "bridge": self.title,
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
        sheet, model = given.pop("sheet"), given.pop("model")
        options = Options.parse(given, str(source)) if given else None
        tendons = [Assessed.from_dict(tendon, source) for tendon in saved["tendons"]]
        return cls(
            sheet,
            model,
            tuple(
                with_action(t, options.horizon) if options and not t.action else t for t in tendons
            ),
            tuple(map(Unassessed.from_dict, saved["unassessed"])),
            tuple(saved["notes"]),
            options,
            saved.get("bridge", ""),
        )

    def _save_extras(self, folder: Path) -> None:
        lines = [{"rank": rank} | tendon.summary() for rank, tendon in enumerate(self.tendons, 1)]
        lines += [{"tendon": u.name, "row": u.row, "problem": u.problem} for u in self.unassessed]
        rows = [[line.get(name) for name in CSV_COLUMNS] for line in lines]
        write_csv(folder / "assessment.csv", CSV_COLUMNS, rows)
        write_xlsx(folder / "assessment.xlsx", CSV_COLUMNS, rows)


def _cells(tendon: Assessed) -> list[str]:
    outlook, frequencies = tendon.outlook, tendon.worse.frequencies
    return [
        tendon.action or "-",
        tendon.condition,
        f"{outlook.force_left:.1%}" if outlook else "-",
        *[f"{tendon.cautious_margin * 1e3:.2f}"] * bool(tendon.odds),
        f"{outlook.margin * 1e3:.2f}" if outlook else "-",
        str(tendon.breaks_to_loss) if outlook else "-",
        str(tendon.reserve_breaks),
        f"{frequencies[0]:.2f}" if frequencies else "-",
        alarm_in_words(tendon),
    ]


def alarm_in_words(tendon: Assessed) -> str:
    shift, frequencies = tendon.alarm_shift, tendon.worse.frequencies
    if tendon.condition == LOST:
        return "-"
    if tendon.next_break_fails:
        return "next break may snap it"
    if shift is None:
        return "none" if frequencies else "-"
    if shift / frequencies[0] < LEAST_MEASURABLE_SHIFT:
        return "too small to measure"
    return f"{-shift:+.3f} Hz ({-shift / frequencies[0]:+.2%})"


def _printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in name)


RESULT = AssessmentResult
