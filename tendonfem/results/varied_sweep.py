"""λcrit over any keys of a case: on a grid, or at the samples that give Sobol indices."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

from tendonfem.case.sweep_axes import sweep_axes
from tendonfem.case.tendon import Case
from tendonfem.case.tendon_tables import Sweep
from tendonfem.case.variation import Variation
from tendonfem.files.csv_out import write_csv
from tendonfem.results.record import Record
from tendonfem.results.sweep import Band, Curve, SweepResult, SweepRow, csv_table
from tendonfem.results.table import TextTable

_MOST_ROWS_SHOWN = 60
_MOST_PROBLEMS_SHOWN = 20


@dataclass(frozen=True)
class VariedRow(SweepRow):
    varied: dict[str, Any] = field(default_factory=dict)
    """The point's values by key. Numbers are in SI."""
    is_valid: bool = True
    """False if these values make no valid tendon; `error` then says why."""
    band: Band | None = None
    """If `[sweep]` asks for samples."""


@dataclass(frozen=True)
class SobolIndex(Record):
    """Shares of the variance of λcrit. Each error is half of a 95% interval."""

    key: str
    first: float
    """The share that this key causes on its own."""
    total: float
    """The share that it causes on its own and together with other keys."""
    first_error: float
    total_error: float


@dataclass(frozen=True)
class VariedSweepResult(SweepResult):
    """A sweep with `vary`. Its `order` is empty if the points do not share one break order."""

    derived: ClassVar = ("warnings",)
    rows: tuple[VariedRow, ...]
    notes: tuple[str, ...] = ()
    """The warnings of the points' own cases."""
    sobol_samples: int = 0
    """If this is not 0, the rows are samples and not a grid."""
    sensitivity: tuple[SobolIndex, ...] = ()
    """The largest total index comes first."""

    @cached_property
    def axes(self) -> list[Variation]:
        return sweep_axes(Case, self.case.sweep or Sweep())

    def __getstate__(self) -> dict[str, Any]:
        """`axes` holds validators, which cannot be pickled."""
        return {name: value for name, value in vars(self).items() if name != "axes"}

    @property
    def varying(self) -> list[Variation]:
        """The axes with more than one value, or else the last."""
        return [axis for axis in self.axes if len(axis.listed) > 1] or self.axes[-1:]

    @property
    def row_bands(self) -> list[Band]:
        return [row.band for row in self.rows if row.band]

    @property
    def problems(self) -> list[str]:
        lines = super().problems
        hidden = len(lines) - _MOST_PROBLEMS_SHOWN
        return lines[:_MOST_PROBLEMS_SHOWN] + [f"results.json names {hidden} more"] * (hidden > 0)

    @property
    def cautions(self) -> list[str]:
        return list(self.notes)

    def curves(self) -> list[Curve]:
        """None, since these curves belong to the grid of a sweep without `vary`."""
        return []

    def sound_first_table(self) -> None:
        """That count is a column of the main table."""

    def band_table(self) -> None:
        """The band is a column of the main table."""

    def finding(self) -> str:
        if not self.sobol_samples:
            return super().finding()
        missing = sum(row.error is not None for row in self.rows)
        gap = f"{missing:,} of {len(self.rows):,} cases have no result"
        if not self.sensitivity:
            return f"There are no indices, because {gap}. That is not a tendon failure."
        shares = [row.lambda_crit for row in self.rows if row.lambda_crit is not None]
        left_out = f" {gap}, and their samples are left out." * bool(missing)
        if min(shares) == max(shares):
            return f"No key matters in these ranges: λcrit is always {shares[0]:.2f}.{left_out}"
        top, second = self.sensitivity[:2]
        text = f"{top.key} matters most, with a total index of {top.total:.2f}."
        if top.total - top.total_error < second.total + second.total_error:
            text += f" {second.key} is within the sampling error of it."
        return f"λcrit runs from {min(shares):.2f} to {max(shares):.2f}. {text}{left_out}"

    def table(self) -> TextTable:
        if self.sobol_samples:
            return self._index_table()
        header = [*(axis.label for axis in self.varying), "Critical breaks", "λcrit", "Lost at"]
        has_bands = bool(self.row_bands)
        has_sound_first = any(row.critical_breaks_sound_first is not None for row in self.rows)
        header += ["Sound strands first"] * has_sound_first
        lines = []
        for row in self.rows[:_MOST_ROWS_SHOWN]:
            line = [axis.number(row.varied[axis.name]) for axis in self.varying]
            if row.critical_breaks is None:
                line += ["-" if row.is_valid else "not valid", "-", "-"]
            else:
                line += [
                    f"{row.critical_breaks}",
                    f"{row.lambda_crit:.2f}",
                    f"{row.breaks_to_loss}",
                ]
            if has_sound_first:
                count = row.critical_breaks_sound_first
                line += ["." if count is None else str(count)]
            if has_bands:
                line += ["/".join(f"{x.value:.2f}" for x in row.band.critical) if row.band else "-"]
            lines.append(line)
        caption = f"{self.case.title}: critical breaks{self._method()}"
        if len(lines) < len(self.rows):
            caption += f".\nThese are the first {len(lines)} of the {len(self.rows):,} in sweep.csv"
        return TextTable(header + ["λcrit with scatter, 5/50/95%"] * has_bands, lines, caption)

    def _index_table(self) -> TextTable:
        lines = [
            [i.key, _with_error(i.first, i.first_error), _with_error(i.total, i.total_error)]
            for i in self.sensitivity
        ]
        caption = (
            f"{self.case.title}: Sobol indices of λcrit from {len(self.rows):,} cases"
            f"{self._method()}"
        )
        return TextTable(["Key", "First order", "Total"], lines, caption)

    def _method(self) -> str:
        analysis, names = self.case.analysis, {axis.name for axis in self.axes}
        parts = [f"{analysis.model} model"] * ("analysis.model" not in names)
        parts += [f"{analysis.rupture} criterion"] * ("analysis.rupture" not in names)
        if self.case.damage.breaks and not names & {"sweep.order", "damage.breaks"}:
            parts.append("the case's breaks first")
        return f" ({', '.join(parts)})" if parts else ""

    def _name(self, row: VariedRow) -> str:
        return point_name(self.varying, row)

    def _save_extras(self, folder: Path) -> None:
        keys = [axis.name for axis in self.axes]
        columns, lines = csv_table(self.rows, [row.band for row in self.rows])
        lines = [
            [*map(row.varied.get, keys), *line] for row, line in zip(self.rows, lines, strict=True)
        ]
        write_csv(folder / "sweep.csv", keys + columns, lines)


def _with_error(index: float, error: float) -> str:
    return f"{index:z.2f} ±{math.ceil(100 * error) / 100:.2f}"


def point_name(axes: Sequence[Variation], row: VariedRow) -> str:
    return ", ".join(f"{axis.name} = {axis.text(row.varied[axis.name])}" for axis in axes)
