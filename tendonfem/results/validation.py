"""The Lee-Kang study beside its reference values."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Literal, Self

from tendonfem.files.measured import Measurements
from tendonfem.files.results_file import envelope
from tendonfem.results.base import Result
from tendonfem.results.record import Record
from tendonfem.results.run import RunResult
from tendonfem.results.sweep import SweepResult
from tendonfem.results.table import TextTable

NO_REANCHORING = "no re-anchoring"
ELASTIC_SMALL = "elastic, small displacements"
PLASTIC_SMALL = "plastic, small displacements"
PLASTIC_LARGE = "plastic, large displacements"

Rule = Literal["within", "below", "shown"]


@dataclass(frozen=True)
class Comparison(Record):
    """`reference` and `ours` are in `unit`. `tolerance` is a share of the reference."""

    derived: ClassVar = ("verdict",)
    group: str
    quantity: str
    unit: str
    reference: float
    ours: float
    rule: Rule
    tolerance: float = 0.0
    binding: bool = True
    """A miss fails the validation. Otherwise it is a gap."""

    @property
    def difference(self) -> float | None:
        return self.ours / self.reference - 1 if self.reference else None

    @property
    def verdict(self) -> str:
        if self.rule == "shown":
            return "shown"
        agrees = abs(self.ours - self.reference) <= self.tolerance * abs(self.reference)
        if self.ours < self.reference if self.rule == "below" else agrees:
            return "ok"
        return "FAILED" if self.binding else "gap"

    def row(self) -> list[str]:
        difference = "-" if self.difference is None else f"{self.difference:+.2%}"
        limit = {"within": f"±{self.tolerance * 100:g}%", "below": "below", "shown": "-"}
        return [
            f"{self.quantity}, {self.unit}",
            f"{self.reference:.5g}",
            f"{self.ours:.{1 if abs(self.ours) >= 100 else 2}f}",
            "-" if self.rule == "below" else difference,
            limit[self.rule],
            self.verdict,
        ]


@dataclass(frozen=True)
class _Measured(Measurements, Record):
    units: ClassVar = {"force": "N", "deflection": "m", "frequencies": "Hz"}


@dataclass(frozen=True)
class FigureStudy:
    """What the paper's figures are drawn from."""

    runs: dict[str, RunResult]
    """The four variants, with the strands broken in the inferred order."""
    sweep: SweepResult
    """The 19-strand tendon."""

    def to_dict(self) -> dict[str, Any]:
        runs = {name: run.to_dict() for name, run in self.runs.items()}
        return {"inferred_variants": runs, "sweep": self.sweep.to_dict()}

    @classmethod
    def from_dict(cls, saved: dict[str, Any], folder: Path) -> Self:
        runs = {
            name: RunResult.from_dict(run, folder, with_fields=False)
            for name, run in saved["inferred_variants"].items()
        }
        return cls(runs, SweepResult.from_dict(saved["sweep"], folder))


@dataclass(frozen=True)
class ValidationResult(Result):
    """The Lee-Kang study, and how it compares with other solvers and with the paper's text."""

    runs: dict[str, RunResult]
    """The four variants. Only the main one has frequencies and fields."""
    comparisons: tuple[Comparison, ...]
    """Each reference value beside ours."""
    measured: Measurements | None = None
    """Your own measurements, if you gave any."""
    figures: FigureStudy | None = None
    """The runs behind the paper's figures, if you asked for them."""

    @property
    def main(self) -> RunResult:
        """The variant with plastic steel and large displacements."""
        return self.runs[PLASTIC_LARGE]

    @property
    def passed(self) -> bool:
        """Whether every comparison with a solver or a closed form holds."""
        return not self._count("FAILED")

    def _count(self, verdict: str) -> int:
        return sum(comparison.verdict == verdict for comparison in self.comparisons)

    def finding(self) -> str:
        checks = sum(check.binding and check.rule != "shown" for check in self.comparisons)
        outcome = f"All {checks} comparisons with other solvers and closed forms pass"
        if not self.passed:
            outcome = f"{self._count('FAILED')} of {checks} comparisons FAIL"
        return (
            f"{outcome}; {self._count('gap')} statements in the paper's text are not reproduced "
            "and are shown as gaps."
        )

    def table(self) -> TextTable:
        rows = [
            [str(stages[0].broken), *(f"{stage.force / 1e3:.1f}" for stage in stages)]
            for stages in zip(*(run.stages for run in self.runs.values()), strict=True)
        ]
        caption = f"Tendon force in kN ({self.main.case.analysis.model} model)"
        return TextTable(["Broken", *self.runs], rows, caption)

    def comparison_tables(self) -> list[TextTable]:
        """One table for each group of comparisons."""
        return _tables(self.comparisons)

    def summary(self) -> str:
        """A line for each group, then every failure, gap and measurement. `str` gives all."""
        lines, listed = ["Agree  Worst  Comparison"], []
        for group, rows in _grouped(self.comparisons).items():
            judged = [row for row in rows if row.rule != "shown"]
            agree = f"{sum(row.verdict == 'ok' for row in judged)}/{len(judged)}" if judged else "-"
            differences = [abs(row.difference or 0) for row in judged if row.rule == "within"]
            worst = f"{max(differences):.2%}" if differences else "-"
            lines.append(f"{agree:>5} {worst:>6}  {group}")
            listed += [row for row in judged if row.verdict != "ok"]
            if self.measured and not judged:
                listed += rows
        return "\n\n".join(map(str, ["\n".join(lines), *_tables(listed), self.finding()]))

    def __str__(self) -> str:
        return "\n\n".join(map(str, [*self.comparison_tables(), self.table(), self.finding()]))

    def to_dict(self) -> dict[str, Any]:
        return envelope("validation", "Lee-Kang validation", self.main.case.resolved()) | {
            "passed": self.passed,
            "warnings": [
                *self.main.warnings,
                *(self.figures.sweep.problems if self.figures else ()),
            ],
            "comparisons": [comparison.to_dict() for comparison in self.comparisons],
            "variants": {name: run.to_dict() for name, run in self.runs.items()},
            "measured": self.measured and _Measured(**vars(self.measured)).to_dict(),
            "figures": self.figures and self.figures.to_dict(),
        }

    @classmethod
    def from_dict(cls, saved: dict[str, Any], folder: Path) -> Self:
        runs = {
            name: RunResult.from_dict(run, folder, with_fields=name == PLASTIC_LARGE)
            for name, run in saved["variants"].items()
        }
        comparisons = tuple(map(Comparison.from_dict, saved["comparisons"]))
        measured = saved["measured"] and _Measured.from_dict(saved["measured"])
        figures = FigureStudy.from_dict(saved["figures"], folder) if saved.get("figures") else None
        return cls(runs, comparisons, measured and Measurements(**vars(measured)), figures)

    def _save_extras(self, folder: Path) -> None:
        self.main._save_extras(folder)


def _grouped(comparisons: Sequence[Comparison]) -> dict[str, list[Comparison]]:
    groups: dict[str, list[Comparison]] = {}
    for comparison in comparisons:
        groups.setdefault(comparison.group, []).append(comparison)
    return groups


def _tables(comparisons: Sequence[Comparison]) -> list[TextTable]:
    header = ["Quantity", "Reference", "Ours", "Difference", "Allowed", "Verdict"]
    return [
        TextTable(header, [row.row() for row in rows], group)
        for group, rows in _grouped(comparisons).items()
    ]


RESULT = ValidationResult
