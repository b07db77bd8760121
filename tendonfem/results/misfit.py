"""A run beside measurements on the same tendon."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from tendonfem.case.tendon import Case
from tendonfem.results.record import Record
from tendonfem.results.stage import Stage
from tendonfem.results.table import TextTable

if TYPE_CHECKING:
    from tendonfem.files.measured import Measurements

FORCE, DEFLECTION, FREQUENCY = "force", "deflection", "frequency"
SHOWN_AS = {FORCE: ("kN", 1e3), DEFLECTION: ("mm", 1e-3), FREQUENCY: ("Hz", 1.0)}
_ROUNDED_DAMAGE = 0.01  # a damage of 0.72 is taken as five strands of seven
_LEAST_DEFLECTION = 1e-3  # m


@dataclass(frozen=True)
class MeasuredValue(Record):
    """In SI. `quantity` is "force", "deflection", or "f1" to "f10"."""

    quantity: str
    damage: float
    measured: float
    model: float | None = None
    """None if the run does not give this value."""

    @property
    def order(self) -> int:
        """Of a frequency; 0 for the other quantities."""
        return int(self.quantity[1:]) if self.quantity[1:].isdigit() else 0

    @property
    def kind(self) -> str:
        return FREQUENCY if self.order else self.quantity


@dataclass(frozen=True)
class Misfit(Record):
    """Every measured value beside the model's."""

    derived: ClassVar = ("rms", "rms_by_kind")
    values: tuple[MeasuredValue, ...]

    @classmethod
    def before_a_run(cls, measured: "Measurements", strands: int) -> Self:
        damages = measured.damage or [broken / strands for broken in measured.broken or ()]
        columns = {FORCE: measured.force, DEFLECTION: measured.deflection}
        columns |= {f"f{order}": values for order, values in measured.frequencies.items()}
        return cls(
            tuple(
                MeasuredValue(name, damage, abs(value))
                for name, values in columns.items()
                for damage, value in zip(damages, values, strict=True)
                if value is not None
            )
        )

    def against(self, case: Case, stages: Sequence[Stage]) -> Self:
        """The model is interpolated between the stages in which the tendon stands."""
        standing = [stage for stage in stages if not stage.failed]
        return type(self)(
            tuple(
                MeasuredValue(v.quantity, v.damage, v.measured, _model_value(v, case, standing))
                for v in self.values
            )
        )

    @property
    def compared(self) -> list[MeasuredValue]:
        return [value for value in self.values if value.model is not None]

    @property
    def residuals(self) -> np.ndarray:
        """Model minus measured, over the measured value.

        Deflections start at zero, so all of them are divided by the largest one.
        """
        values = self.compared
        largest = max([_LEAST_DEFLECTION, *(v.measured for v in values if v.kind == DEFLECTION)])
        sizes = [largest if value.kind == DEFLECTION else value.measured for value in values]
        return np.array([(value.model or 0) - value.measured for value in values]) / sizes

    @property
    def kinds(self) -> np.ndarray:
        return np.array([value.kind for value in self.compared])

    @property
    def rms(self) -> float | None:
        """The root mean square of the residuals."""
        return _rms(self.residuals) if self.compared else None

    @property
    def rms_by_kind(self) -> dict[str, float]:
        kinds = self.kinds
        return {kind: _rms(self.residuals[kinds == kind]) for kind in dict.fromkeys(kinds.tolist())}

    @property
    def warnings(self) -> list[str]:
        missing = [value for value in self.values if value.model is None]
        if not missing:
            return []
        names = ", ".join(dict.fromkeys(value.quantity for value in missing))
        return [
            f"{len(missing)} of the {len(self.values)} measured values ({names}) are not compared. "
            "The model must still stand at their damage, so check damage.breaks. Frequencies need "
            "enough analysis.modes, and the axial model gives only the force"
        ]

    def finding(self) -> str:
        if not self.compared:
            return "None of the measured values could be compared with the model."
        parts = [f"{rms:.2%} in {kind}" for kind, rms in self.rms_by_kind.items()]
        listed = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
        return f"The model differs from the measurements by {listed} (root mean square)."

    def table(self) -> TextTable:
        rows = []
        for value, residual in zip(self.compared, self.residuals, strict=True):
            unit, size = SHOWN_AS[value.kind]
            pair = (f"{number / size:.2f}" for number in (value.measured, value.model or 0))
            rows.append(
                [f"{value.quantity}, {unit}", f"{value.damage:.0%}", *pair, f"{residual:+.2%}"]
            )
        return TextTable(["Quantity", "Damage", "Measured", "Model", "Difference"], rows)


def _model_value(value: MeasuredValue, case: Case, standing: Sequence[Stage]) -> float | None:
    if value.kind == FREQUENCY:
        order = value.order
        curve = [
            (s.damage, s.frequencies[order - 1]) for s in standing if s.frequencies[order - 1 :]
        ]
    elif value.kind == DEFLECTION:
        curve = [(s.damage, s.deflection or 0) for s in standing if case.analysis.model != "axial"]
    else:
        curve = [(s.damage, s.force) for s in standing if value.measured > 0]
    if not curve:
        return None
    damages, values = zip(*curve, strict=True)
    if not damages[0] - _ROUNDED_DAMAGE <= value.damage <= damages[-1] + _ROUNDED_DAMAGE:
        return None
    return float(np.interp(value.damage, damages, values))


def _rms(residuals: np.ndarray) -> float:
    return float(np.sqrt(np.mean(residuals**2)))
