"""The force that a tendon's vibration shows, and the numbers of broken strands that fit it."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, ClassVar, Self

from tendonfem.files.results_file import envelope
from tendonfem.results.base import Result
from tendonfem.results.record import Record
from tendonfem.results.table import TextTable
from tendonfem.tools.tension.case import TensionCase


@dataclass(frozen=True)
class Mode(Record):
    """In Hz. `measured` holds both frequencies of a split pair, the lower first."""

    units: ClassVar = {"measured": "Hz", "fitted": "Hz"}
    order: int
    measured: tuple[float, ...]
    fitted: float

    @property
    def residual(self) -> float:
        return (self.measured[0] + self.measured[-1]) / 2 / self.fitted - 1


@dataclass(frozen=True)
class ForceEstimate(Record):
    """In N and N·m², with 95 % intervals. One frequency gives no `stiffness`.

    `stiffness_bound` is the assumed greatest stiffness, if any.
    """

    units: ClassVar = dict.fromkeys(("force", "force_interval"), "kN") | dict.fromkeys(
        ("stiffness", "stiffness_interval", "stiffness_bound"), "kNm2"
    )
    digits: ClassVar = 12
    force: float
    force_interval: tuple[float, float]
    stiffness: float | None
    stiffness_interval: tuple[float, float]
    stiffness_bound: float | None
    modes: tuple[Mode, ...]


@dataclass(frozen=True)
class Spectrum(Record):
    """Power density in `unit`² per Hz. `title` is the text above the record's header.

    `channels` went into it, and `quiet_channels` were left out for having no peak. `timing`
    says where the rate came from, and `inferred` what the file does not state itself.
    """

    units: ClassVar = {"frequencies": "Hz", "density": "per_Hz", "rate": "Hz", "duration": "s"}
    saved_as: ClassVar = {"unit": "signal_unit"}
    frequencies: tuple[float, ...]
    density: tuple[float, ...]
    unit: str
    rate: float
    duration: float
    title: str
    channels: tuple[str, ...] = ()
    quiet_channels: tuple[str, ...] = ()
    timing: str = ""
    inferred: tuple[str, ...] = ()

    def account(self) -> str:
        """What was read, and what was inferred."""
        of = f" of {_listed(self.channels)}" if self.channels else ""
        source = f" The rate is from {self.timing}." if self.timing else ""
        quiet = f" No peak shows in {_listed(self.quiet_channels)}." if self.quiet_channels else ""
        inferred = " and that ".join(self.inferred)
        return f"The record is {self.duration:.4g} s{of} at {self.rate:.6g} Hz.{source}{quiet}" + (
            f" It is inferred that {inferred}." if inferred else ""
        )


@dataclass(frozen=True)
class CurvePoint(Record):
    """`offset` is the share by which this state's series lies above the measured one."""

    units: ClassVar = {"force": "kN"}
    saved_as: ClassVar = {"offset": "frequency_offset"}
    digits: ClassVar = 12
    broken: int
    force: float
    offset: float


@dataclass(frozen=True)
class BreakComparison(Record):
    """A state fits if its offset is within `tolerance`. `complete` is False for a cut-off curve.

    `force` and its interval, in N, allow for the case's void. They need four modes.
    Where the tendon has deviators, `free_length` is the start and end of the length compared.
    """

    units: ClassVar = {"force": "kN", "force_interval": "kN", "free_length": "m"}
    saved_as: ClassVar = {"points": "curve", "fitting": "fitting_breaks"}
    derived: ClassVar = ("fitting",)
    digits: ClassVar = 12
    points: tuple[CurvePoint, ...]
    tolerance: float
    force: float | None = None
    force_interval: tuple[float, float] | None = None
    complete: bool = True
    free_length: tuple[float, float] | None = None

    @property
    def fitting(self) -> tuple[int, ...]:
        return tuple(point.broken for point in self.points if abs(point.offset) <= self.tolerance)

    def verdict(self) -> str:
        band = f"±{self.tolerance:.1%}"
        fitting = [point for point in self.points if point.broken in self.fitting]
        more = "" if self.complete else f" States past {self.points[-1].broken} were not computed."
        if len(fitting) > 1:
            counts = ", ".join(map(str, self.fitting[:-1])) + f" or {self.fitting[-1]}"
            spread = 1 - (1 + fitting[-1].offset) / (1 + fitting[0].offset)
            return (
                f"{counts} broken strands fit, and vibration cannot tell them apart: their "
                f"frequencies differ by {abs(spread):.1%}, and the comparison is good to {band}."
                + more
            )
        if fitting:
            strands = "strand" if fitting[0].broken == 1 else "strands"
            return (
                f"Only the state with {fitting[0].broken} broken {strands} fits, to {band}.{more}"
            )
        for before, after in pairwise(self.points):
            if before.offset > 0 > after.offset:
                return (
                    f"No state fits to {band}: the frequencies lie between those of "
                    f"{before.broken} and {after.broken} broken strands."
                )
        if self.points[0].offset < 0:
            return (
                f"No state fits to {band}: the frequencies are above the intact tendon's, so "
                "check the case's stressing, length and mass."
            )
        return (
            f"No state fits to {band}: the frequencies are below those of the last state, with "
            f"{self.points[-1].broken} broken, so the tendon has lost more force than the case "
            f"explains.{more}"
        )


@dataclass(frozen=True)
class TensionResult(Result):
    """Without a credible series, `estimate` and `force` are None and `reason` says why.

    `unused` lists the frequencies left out, and `tendon` is the resolved case compared with.
    `other_ends_force` is the force if the ends were pinned, not clamped, or the other way round.
    """

    case: TensionCase
    estimate: ForceEstimate | None
    reason: str | None = None
    unused: tuple[float, ...] = ()
    spectrum: Spectrum | None = None
    comparison: BreakComparison | None = None
    tendon: dict[str, Any] | None = None
    warnings: tuple[str, ...] = ()
    other_ends_force: float | None = None

    @property
    def force(self) -> float | None:
        return self.estimate.force if self.estimate else None

    @property
    def force_interval(self) -> tuple[float, float] | None:
        return self.estimate.force_interval if self.estimate else None

    @property
    def simulated(self) -> bool:
        """Whether the record's title says so."""
        return self.spectrum is not None and self.spectrum.title.lower().startswith("simulated")

    def finding(self) -> str:
        label = "Simulated record. " if self.simulated else ""
        account = [self.spectrum.account()] if self.spectrum else []
        if self.estimate is None:
            return " ".join([f"{label}No force is given: {self.reason}.", *account])
        case, comparison = self.case, self.comparison
        force = _force_words(self.estimate.force, self.estimate.force_interval)
        exact = [name for name in ("length", "mass") if not getattr(case, f"{name}_error")]
        sentences = [
            f"{label}The force is {force} for a uniform tendon with {case.ends} ends"
            + (f", taking its {' and '.join(exact)} as exact." if exact else ".")
        ]
        if self.other_ends_force is not None:
            other = _force_words(self.other_ends_force)
            sentences.append(f"With {case.other_ends} ends it would be {other}.")
        sentences.append(_stiffness_sentence(self.estimate))
        sentences += account
        if comparison and comparison.free_length:
            start, end = comparison.free_length
            sentences.append(f"The comparison is for the free length from {start:g} to {end:g} m.")
        if comparison and comparison.force is not None:
            force = _force_words(comparison.force, comparison.force_interval)
            sentences.append(f"Allowing for the case's void, the force is {force}.")
        return " ".join([*sentences, comparison.verdict()] if comparison else sentences)

    def table(self) -> TextTable:
        rows = [
            (
                str(mode.order),
                " / ".join(f"{frequency:.3f}" for frequency in mode.measured),
                f"{mode.fitted:.3f}",
                f"{round(100 * mode.residual, 2) + 0:+.2f}",
            )
            for mode in (self.estimate.modes if self.estimate else ())
        ]
        rows += [("not used", f"{frequency:.3f}", "", "") for frequency in self.unused]
        header = ("order", "measured [Hz]", "fitted [Hz]", "difference [%]")
        return TextTable(header, rows or [("none", "", "", "")])

    def to_dict(self) -> dict[str, Any]:
        resolved = self.case.resolved() | ({"case": self.tendon} if self.tendon else {})
        no_estimate = dict.fromkeys(map(ForceEstimate.saved_key, ForceEstimate.units))
        other_ends = self.other_ends_force
        return (
            envelope("tension", self.case.title, resolved)
            | (self.estimate.to_dict() if self.estimate else {**no_estimate, "modes": []})
            | {
                "other_ends_force_kN": other_ends and float(f"{other_ends / 1e3:.12g}"),
                "reason": self.reason,
                "simulated": self.simulated,
                "unused_Hz": list(self.unused),
                "comparison": self.comparison and self.comparison.to_dict(),
                "warnings": list(self.warnings),
                "spectrum": self.spectrum and self.spectrum.to_dict(),
            }
        )

    @classmethod
    def from_dict(cls, saved: dict[str, Any], folder: Path) -> Self:
        given = dict(saved["input"])
        tendon = given.pop("case", None)
        return cls(
            case=TensionCase.parse(given, str(folder / "results.json")),
            estimate=None if saved["force_kN"] is None else ForceEstimate.from_dict(saved),
            reason=saved["reason"],
            unused=tuple(saved["unused_Hz"]),
            spectrum=saved["spectrum"] and Spectrum.from_dict(saved["spectrum"]),
            comparison=saved["comparison"] and BreakComparison.from_dict(saved["comparison"]),
            tendon=tendon,
            warnings=tuple(saved["warnings"]),
            other_ends_force=saved["other_ends_force_kN"] and 1e3 * saved["other_ends_force_kN"],
        )


def _listed(names: tuple[str, ...]) -> str:
    *others, last = map(repr, names)
    return f"{', '.join(others)} and {last}" if others else last


def _force_words(force: float, interval: tuple[float, float] | None = None) -> str:
    digits = 0 if force >= 1e5 else 1
    value, *ends = (f"{number / 1e3:.{digits}f}" for number in (force, *(interval or ())))
    return f"{value} kN" + (f" (95% interval {' to '.join(ends)} kN)" if ends else "")


def _stiffness_sentence(estimate: ForceEstimate) -> str:
    stiffness, low, high = (
        f"{float(f'{(value or 0) / 1e3:.3g}'):g}" if (value or 0) > 1 else "0"
        for value in (estimate.stiffness, *estimate.stiffness_interval)
    )
    if len(estimate.modes) < 3:
        return f"The bending stiffness is not determined; {low} to {high} kN·m² is allowed for."
    return f"The bending stiffness is {stiffness} kN·m² ({low} to {high})."


RESULT = TensionResult


Comparison = BreakComparison  # its released name


Estimate = ForceEstimate  # its released name
