"""The result of the `girder` command."""

from dataclasses import dataclass, fields
from pathlib import Path
from statistics import fmean, stdev
from typing import Any, ClassVar

from tendonfem.files.csv_out import write_csv
from tendonfem.results.record import CaseResult, Record
from tendonfem.results.table import TextTable
from tendonfem.tools.girder.case import GirderCase

_SERIES = ("curvatures_per_m", "moments_kNm", "sampled_moments_kNm")


@dataclass(frozen=True)
class ScenarioResult(Record):
    """One state of corrosion. Each name ends in its unit: moments are in kNm, and not in SI.

    `moment_kNm` and the moment-curvature curve are at the materials' mean values. Without
    samples, the design moment and the samples' mean and standard deviation are None.
    """

    derived: ClassVar = ("mean_moment_kNm", "sd_moment_kNm")
    extent: float
    intensity: str
    corroded_strands: int
    pit_depth_mm: float
    lost_wires: int
    category_index: float | None
    intensity_index: float
    moment_kNm: float
    peak_curvature_per_m: float
    limited_by: str
    first_rupture_moment_kNm: float | None
    simplified_moment_kNm: float
    design_moment_kNm: float | None
    curvatures_per_m: tuple[float, ...]
    moments_kNm: tuple[float, ...]
    sampled_moments_kNm: tuple[float, ...]

    @property
    def name(self) -> str:
        return f"extent {self.extent:.0%}, {self.intensity}" if self.extent else self.intensity

    @property
    def mean_moment_kNm(self) -> float | None:
        return fmean(self.sampled_moments_kNm) if self.sampled_moments_kNm else None

    @property
    def sd_moment_kNm(self) -> float | None:
        return stdev(self.sampled_moments_kNm) if self.sampled_moments_kNm else None

    def summary(self) -> dict[str, Any]:
        """Everything but the curve and the samples."""
        names = [field.name for field in fields(self) if field.name not in _SERIES]
        return {name: getattr(self, name) for name in (*names, *self.derived)}


def show_moment(moment_kNm: float | None) -> str:
    if moment_kNm is None:
        return "-"
    return f"{moment_kNm:.0f}" if abs(moment_kNm) >= 100 else f"{moment_kNm:.1f}"


@dataclass(frozen=True)
class GirderResult(CaseResult):
    """The first scenario is the intact girder. The three moments are those of `governing`."""

    kind: ClassVar = "girder"
    derived: ClassVar = (
        "governing_scenario",
        "moment_kNm",
        "design_moment_kNm",
        "simplified_moment_kNm",
        "intact_moment_kNm",
    )
    case: GirderCase
    scenarios: tuple[ScenarioResult, ...]
    design_fractile: float
    warnings: tuple[str, ...]

    @property
    def intact(self) -> ScenarioResult:
        return self.scenarios[0]

    @property
    def governing(self) -> ScenarioResult:
        """The corroded scenario with the lowest design moment, or else the lowest capacity."""
        return min(
            self.scenarios[1:] or self.scenarios,
            key=lambda scenario: (scenario.design_moment_kNm or 0.0, scenario.moment_kNm),
        )

    @property
    def moment_kNm(self) -> float:
        return self.governing.moment_kNm

    @property
    def design_moment_kNm(self) -> float | None:
        return self.governing.design_moment_kNm

    @property
    def simplified_moment_kNm(self) -> float:
        return self.governing.simplified_moment_kNm

    @property
    def governing_scenario(self) -> str:
        return self.governing.name

    @property
    def intact_moment_kNm(self) -> float:
        return self.intact.moment_kNm

    def loss(self, scenario: ScenarioResult) -> float:
        """The share of the intact capacity that is lost, at mean values."""
        return 1 - scenario.moment_kNm / self.intact.moment_kNm

    def finding(self) -> str:
        worst = self.governing
        text = f"The intact section carries {show_moment(self.intact.moment_kNm)} kNm"
        if worst is not self.intact:
            which = "in the worst scenario" if len(self.scenarios) > 2 else "corroded"
            text += (
                f"; {which} ({worst.name}) it carries {show_moment(worst.moment_kNm)} kNm, "
                f"{self.loss(worst):.1%} less"
            )
        if worst.design_moment_kNm is not None:
            text += f", with a design value of {show_moment(worst.design_moment_kNm)} kNm"
        return text + "."

    def table(self) -> TextTable:
        keys = ("mean_moment_kNm", "sd_moment_kNm", "design_moment_kNm", "simplified_moment_kNm")
        rows = [
            (
                scenario.name,
                show_moment(scenario.moment_kNm),
                f"{self.loss(scenario):.1%}",
                *(show_moment(getattr(scenario, key)) for key in keys),
            )
            for scenario in self.scenarios
        ]
        header = ("scenario", "capacity", "loss", "sample mean", "SD", "design", "simplified")
        return TextTable(header, rows, "Sagging moments in kNm; the capacity is at mean values")

    def _save_extras(self, folder: Path) -> None:
        rows = [list(scenario.summary().values()) for scenario in self.scenarios]
        write_csv(folder / "girder.csv", list(self.intact.summary()), rows)


RESULT = GirderResult
