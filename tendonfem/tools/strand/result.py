"""The result of the `strand` command."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import correlation, fmean, stdev
from typing import ClassVar, Self

from tendonfem.results.record import CaseResult, Record
from tendonfem.results.table import TextTable
from tendonfem.tools.strand.case import StrandCase

RUPTURES = ("deepest-pitted wire", "other five outer wires", "core wire")


@dataclass(frozen=True)
class Specimen(Record):
    """A published tensile test at its first wire rupture. Stresses are on the intact area."""

    name: str
    series: str
    pit_ratio: float
    test_stress_MPa: float
    model_stress_MPa: float
    test_strain: float
    model_strain: float
    outlier: bool  # as the paper marks it


@dataclass(frozen=True)
class Agreement(Record):
    """Statistics of the ratio of the tested value to the model's."""

    tests: int
    mean: float
    standard_deviation: float
    lowest: float
    correlation: float

    @classmethod
    def between(cls, tested: Sequence[float], modelled: Sequence[float]) -> Self:
        ratios = [test / model for test, model in zip(tested, modelled, strict=True)]
        return cls(
            len(ratios), fmean(ratios), stdev(ratios), min(ratios), correlation(tested, modelled)
        )


@dataclass(frozen=True)
class StrandResult(CaseResult):
    """Forces are in kN, as their names say. Ruptures are in the order of `RUPTURES`."""

    kind: ClassVar = "strand"
    main_table: ClassVar = "summary"
    derived: ClassVar = ("peak_force_kN", "intact_force_kN", "pit_ratio", "test_over_model")
    case: StrandCase
    rupture_forces_kN: tuple[float, ...]
    rupture_strains: tuple[float, ...]
    area_share: float
    curve_strains: tuple[float, ...]
    curve_forces_kN: tuple[float, ...]
    specimens: tuple[Specimen, ...]
    warnings: tuple[str, ...]

    @property
    def intact_force_kN(self) -> float:
        return self.case.strand.intact_force / 1e3

    @property
    def peak_force_kN(self) -> float:
        return max(self.rupture_forces_kN)

    @property
    def pit_ratio(self) -> float:
        return self.case.strand.pit_ratio

    @property
    def test_over_model(self) -> dict[str, Agreement]:
        return self.agreement()

    def agreement(self) -> dict[str, Agreement]:
        """For strength and strain, over all tests and without the paper's outliers."""
        kept = tuple(specimen for specimen in self.specimens if not specimen.outlier)
        found = {}
        for name, group in (("all", self.specimens), ("without_outliers", kept)):
            found[f"strength_{name}"] = Agreement.between(
                [test.test_stress_MPa for test in group], [test.model_stress_MPa for test in group]
            )
            found[f"strain_{name}"] = Agreement.between(
                [test.test_strain for test in group], [test.model_strain for test in group]
            )
        return found

    def finding(self) -> str:
        first = self.rupture_forces_kN[0]
        if self.case.strand.pit_depth == 0:
            return f"The intact strand breaks at {first:.1f} kN."
        text = (
            f"With a pit of {self.case.strand.pit_depth * 1e3:.3g} mm the first wire breaks at "
            f"{first:.1f} kN, {first / self.intact_force_kN:.0%} of the intact "
            f"{self.intact_force_kN:.1f} kN"
        )
        if self.peak_force_kN > first:
            text += f"; the remaining wires then reach {self.peak_force_kN:.1f} kN"
        return text + "."

    def table(self) -> TextTable:
        area = self.case.strand.area
        ruptures = zip(RUPTURES, self.rupture_strains, self.rupture_forces_kN, strict=True)
        return TextTable(
            ("rupture of", "strain (%)", "force (kN)", "nominal stress (MPa)"),
            [
                (name, f"{strain * 100:.3f}", f"{force:.2f}", f"{force / area / 1e3:.1f}")
                for name, strain, force in ruptures
            ],
        )


RESULT = StrandResult
