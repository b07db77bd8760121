"""λcrit over a grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, ClassVar

from tendonfem.case.condition import law_warnings, takes_area
from tendonfem.case.tendon import Case
from tendonfem.files.csv_out import write_csv
from tendonfem.results.estimate import Estimate
from tendonfem.results.loss import loss_rule
from tendonfem.results.record import CaseResult, Record
from tendonfem.results.saved_case import saved_case
from tendonfem.results.stage import Rupture
from tendonfem.results.table import TextTable

CSV_COLUMNS = (
    "stressing",
    "degree",
    "corroded_share",
    "corroded_strands",
    "critical_breaks",
    "lambda_crit",
    "error",
    "breaks_to_loss",
)
_SOUND_FIRST = ("critical_breaks_sound_first", "breaks_to_loss_sound_first")
_BAND_FIGURES = ("lambda_crit_5", "lambda_crit_50", "lambda_crit_95")


@dataclass(frozen=True)
class SweepRow(Record):
    units: ClassVar = {"last_force": "kN"}
    stressing: float
    degree: float
    corroded_share: float
    corroded_strands: int
    critical_breaks: int | None = None
    lambda_crit: float | None = None
    last_force: float | None = None
    """Just before the critical break."""
    ruptures: tuple[Rupture, ...] = ()
    error: str | None = None
    """Why the case has no result."""
    breaks_to_loss: int | None = None
    """The break at which more than `analysis.force_loss` is lost."""
    critical_breaks_sound_first: int | None = None
    """With the sound strands broken before the corroded ones. None unless it is lower."""
    breaks_to_loss_sound_first: int | None = None
    """Likewise."""
    sound_first_error: str | None = None
    """Why that order has no result."""

    @property
    def name(self) -> str:
        return (
            f"stressing {self.stressing:g}, degree {self.degree * 100:g}%, "
            f"{self.corroded_strands} corroded"
        )


@dataclass(frozen=True)
class Band(Record):
    """The 5, 50 and 95% values of the share of breaks that fails the tendon, and that loses it."""

    law: str
    stressing: float
    degree: float
    corroded_share: float
    lambda_crit_5: Estimate
    lambda_crit_50: Estimate
    lambda_crit_95: Estimate
    lambda_loss_5: Estimate
    lambda_loss_50: Estimate
    lambda_loss_95: Estimate

    @property
    def critical(self) -> tuple[Estimate, Estimate, Estimate]:
        return self.lambda_crit_5, self.lambda_crit_50, self.lambda_crit_95


@dataclass(frozen=True)
class Curve:
    """λcrit against the corroded share, at one level and degree. Unsolved cases are left out."""

    stressing: float
    degree: float
    shares: tuple[float, ...]
    lambda_crit: tuple[float, ...]

    @property
    def drop(self) -> float:
        """From the first value to the lowest."""
        return self.lambda_crit[0] - min(self.lambda_crit)

    @property
    def drop_between(self) -> tuple[float, float] | None:
        """The last share that keeps the first value, and the next: ductility is lost here."""
        for index, shares in enumerate(pairwise(self.shares), 1):
            if self.lambda_crit[index] < self.lambda_crit[0]:
                return shares
        return None


@dataclass(frozen=True)
class Drop(Record):
    """Where a curve falls, and by how much."""

    stressing: float
    degree: float
    between_corroded_shares: tuple[float, float] | None
    lambda_crit_lost: float


@dataclass(frozen=True)
class SweepResult(CaseResult):
    kind: ClassVar = "sweep"
    saved_as: ClassVar = {"rows": "cases"}
    derived: ClassVar[tuple[str, ...]] = ("warnings", "drops")
    case: Case
    order: tuple[int, ...]
    rows: tuple[SweepRow, ...]
    bands: tuple[Band, ...] = ()
    """For each row under each law, if `[sweep]` asks for samples."""

    @property
    def row_bands(self) -> list[Band]:
        """For each row, under the law that the case applies to it."""
        law = self.case.damage.law
        applied = (b for b in self.bands if (b.law == "pit") == takes_area(b.degree, law))
        return sorted(applied, key=lambda band: (band.stressing, band.degree, band.corroded_share))

    @property
    def problems(self) -> list[str]:
        return [
            f"{self._name(row)}{', sound strands first' * (not row.error)}: {error}"
            for row in self.rows
            if (error := row.error or row.sound_first_error)
        ]

    @property
    def cautions(self) -> list[str]:
        degree = max(row.degree for row in self.rows)
        return law_warnings(degree, self.case.damage.law) + [
            f"at stressing {curve.stressing:g} and degree {curve.degree * 100:g}%, more corrosion "
            "raises λcrit, because the strands then take another path to failure. A real tendon "
            "may not take that path, so use the lower value"
            for curve in self.curves()
            if any(later > earlier for earlier, later in pairwise(curve.lambda_crit))
        ]

    @property
    def warnings(self) -> list[str]:
        return self.problems + self.cautions

    @property
    def drops(self) -> list[Drop]:
        return [Drop(c.stressing, c.degree, c.drop_between, c.drop) for c in self.curves()]

    def curves(self) -> list[Curve]:
        curves = []
        for key, rows in groupby(self.rows, lambda row: (row.stressing, row.degree)):
            points = [(r.corroded_share, r.lambda_crit) for r in rows if r.lambda_crit is not None]
            if points:
                curves.append(Curve(*key, *zip(*points, strict=True)))
        return curves

    def finding(self) -> str:
        solved = [row for row in self.rows if row.critical_breaks is not None]
        missing = len(self.rows) - len(solved)
        gap = f"{missing} of {len(self.rows)} cases have no result, which is not a tendon failure."
        if not solved:
            return gap
        text = self._range_of_breaks(solved)
        sooner = [
            (row.critical_breaks or 0) - row.breaks_to_loss
            for row in solved
            if row.breaks_to_loss is not None and row.breaks_to_loss != row.critical_breaks
        ]
        if sooner:
            text += (
                f" In {len(sooner)} of {len(solved)} cases it is lost up to {max(sooner)} "
                f"break{'s' * (max(sooner) > 1)} sooner, by shedding "
                f"{loss_rule(self.case.analysis.force_loss)}."
            )
        if lower := [row for row in solved if row.critical_breaks_sound_first is not None]:
            row = max(
                lower, key=lambda r: (r.critical_breaks or 0) - (r.critical_breaks_sound_first or 0)
            )
            text += (
                f" If the sound strands break first, it fails sooner in {len(lower)} of "
                f"{len(solved)} cases: at break {row.critical_breaks_sound_first} in place of "
                f"{row.critical_breaks} at {self._name(row)}."
            )
        return f"{text} {gap}" if missing else text

    def _range_of_breaks(self, solved: Sequence[SweepRow]) -> str:
        counts = sorted(row.critical_breaks or 0 for row in solved)
        span = " to ".join(map(str, dict.fromkeys([counts[0], counts[-1]])))
        strands = f"of its {len(self.order)} strands" if self.order else "strands"
        worst = min(solved, key=lambda row: row.lambda_crit or 0)
        return (
            f"The tendon fails once {span} {strands} break; λcrit is lowest, "
            f"{worst.lambda_crit:.2f}, at {self._name(worst)}."
        )

    def _name(self, row: Any) -> str:
        return str(row.name)

    def table(self) -> TextTable:
        analysis, cells = self.case.analysis, list(map(_counts, self.rows))
        caption = (
            f"{self.case.title}: critical breaks by corroded share λ "
            f"({analysis.model} model, {analysis.rupture} criterion)"
        )
        if any("(" in cell for cell in cells):
            caption += ".\nBrackets hold the break at which the tendon is lost, if that is sooner"
        return self._grid(cells, caption)

    def sound_first_table(self) -> TextTable | None:
        counts = [row.critical_breaks_sound_first for row in self.rows]
        if all(count is None for count in counts):
            return None
        model = sound_first_model(self.case)
        return self._grid(
            ["." if count is None else str(count) for count in counts],
            f"Critical breaks with the sound strands first, where they are fewer ({model} model)",
        )

    def band_table(self) -> TextTable | None:
        if not (self.bands and self.case.sweep):
            return None
        count, bands = len(self.order), self.row_bands
        cells = ["/".join(f"{found.value * count:.0f}" for found in b.critical) for b in bands]
        error = max(found.error for band in bands for found in band.critical) * count
        return self._grid(
            cells,
            f"With random orders and scatter: 5% / median / 95% of {self.case.sweep.samples:,} "
            f"samples (axial model).\nThe largest sampling error at 95%, in strands: {error:.0f}",
        )

    def _grid(self, cells: list[str], caption: str) -> TextTable:
        shares = sorted({row.corroded_share for row in self.rows})
        lines = [
            [f"{row.stressing:g}", f"{row.degree * 100:g}%", *cells[first : first + len(shares)]]
            for first, row in list(enumerate(self.rows))[:: len(shares)]
        ]
        header = ["Stressing", "Degree", *(f"{share:g}" for share in shares)]
        return TextTable(header, lines, caption)

    def __str__(self) -> str:
        parts = [self.table(), self.sound_first_table(), self.band_table(), self.finding()]
        return "\n".join(map(str, filter(None, parts)))

    @classmethod
    def from_dict(cls, saved: dict[str, Any], folder: Path) -> "SweepResult":
        from tendonfem.results.varied_sweep import VariedSweepResult  # it builds on this class

        case = saved_case(saved, folder)
        return (VariedSweepResult if case.sweep and case.sweep.vary else cls)._read(
            saved, case=case
        )

    def _save_extras(self, folder: Path) -> None:
        write_csv(folder / "sweep.csv", *csv_table(self.rows, self.row_bands))


def sound_first_model(case: Case) -> str:
    """The quickest model that can solve the case."""
    return "beam" if case.bond or not case.analysis.reanchoring else "axial"


def csv_table(
    rows: Sequence[SweepRow], bands: Sequence[Band | None]
) -> tuple[list[str], list[list[Any]]]:
    """The header and the lines of `sweep.csv`."""
    columns = list(CSV_COLUMNS)
    lines = [[getattr(row, name) for name in columns] for row in rows]
    if any(bands):
        columns += [name + suffix for name in _BAND_FIGURES for suffix in ("", "_error")]
        for line, band in zip(lines, bands, strict=True):
            line += [x for e in band.critical for x in (e.value, e.error)] if band else [None] * 6
    for line, row in zip(lines, rows, strict=True):
        line += [getattr(row, name) for name in _SOUND_FIRST]
    return [*columns, *_SOUND_FIRST], lines


def _counts(row: SweepRow) -> str:
    if row.critical_breaks is None:
        return "-"
    is_lost_sooner = row.breaks_to_loss not in (None, row.critical_breaks)
    return f"{row.critical_breaks}" + f" ({row.breaks_to_loss})" * is_lost_sooner


RESULT = SweepResult
