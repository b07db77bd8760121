"""The values that make a case match its measurements."""

from dataclasses import dataclass
from typing import ClassVar

from tendonfem.case.shown_units import shown_unit
from tendonfem.case.tendon import Case
from tendonfem.results.data_tables import Row
from tendonfem.results.misfit import Misfit
from tendonfem.results.record import CaseResult, Record
from tendonfem.results.table import TextTable


@dataclass(frozen=True)
class FittedKey(Record):
    """The best value of a key and its 95% interval, in SI. The interval ends at the bounds."""

    value: float
    low: float
    high: float
    determined: bool
    """False if the measurements hardly narrow the range, or the fit ends at a bound."""
    at_bound: str | None
    """Is "low" or "high" if the fit ends there."""
    bounds: tuple[float, float]
    si_unit: str

    def text(self, *values: float) -> str:
        unit, size = shown_unit(self.si_unit, self.bounds[1])
        return f"{' to '.join(f'{value / size:.4g}' for value in values)} {unit}".strip()


@dataclass(frozen=True)
class FitResult(CaseResult):
    """What `fit` found. `case` holds the fitted values, so it can be run or swept as it is."""

    kind: ClassVar = "fit"
    case: Case
    fitted: dict[str, FittedKey]
    misfit: Misfit
    runs: int
    warnings: tuple[str, ...] = ()

    def finding(self) -> str:
        sentences = [_sentence(name, key) for name, key in self.fitted.items()]
        return " ".join([*sentences, self.misfit.finding()])

    def table(self) -> TextTable:
        rows = [
            [
                name,
                key.text(key.value) if key.determined or key.at_bound else "-",
                key.text(key.low, key.high),
                key.text(*key.bounds),
                "yes" if key.determined else "no, at a bound" if key.at_bound else "no",
            ]
            for name, key in self.fitted.items()
        ]
        caption = (
            f"{self.case.title}: fit to {len(self.misfit.compared)} measured values "
            f"({self.case.analysis.model} model)"
        )
        return TextTable(
            ["Key", "Best value", "95% interval", "Range", "Determined"], rows, caption
        )

    def _tables(self) -> dict[str, list[Row]]:
        return {
            "fitted": [{"key": name} | key.to_dict() for name, key in self.fitted.items()],
            "measured": [value.to_dict() for value in self.misfit.values],
            "summary": super()._tables()["summary"],
        }


def _sentence(name: str, key: FittedKey) -> str:
    if key.at_bound:
        end = "lower" if key.at_bound == "low" else "upper"
        return (
            f"The fit of {name} ends at its {end} bound of {key.text(key.value)}, so it is not "
            "determined; widen the range."
        )
    if not key.determined:
        return f"The measurements do not determine {name}."
    return f"The best value of {name} is {key.text(key.value)}."


RESULT = FitResult
