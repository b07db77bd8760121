"""One tendon through its stages."""

from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

from tendonfem.case.tendon import Case
from tendonfem.results.fields import FILE_NAME, Fields
from tendonfem.results.loss import first_loss, loss_rule
from tendonfem.results.misfit import Misfit
from tendonfem.results.record import CaseResult
from tendonfem.results.saved_case import saved_case
from tendonfem.results.stage import Stage
from tendonfem.results.table import TextTable
from tendonfem.runtime.errors import InputError, warn_of

if TYPE_CHECKING:
    import pyvista

_FREQUENCIES_SHOWN = 4


def numbered(strands: tuple[int, ...]) -> str:
    return f"strand{'s' * (len(strands) > 1)} {', '.join(map(str, strands))}"


@dataclass(frozen=True)
class RunResult(CaseResult):
    kind: ClassVar = "run"
    units: ClassVar = {"stressed_force": "kN", "bare_span": "m", "gauge_length": "mm"}
    derived: ClassVar = (
        "converged",
        "failed",
        "breaks_to_loss",
        "breaks_to_failure",
        "bare_span",
        "gauge_length",
    )
    saved_apart: ClassVar = ("fields",)
    case: Case
    stages: tuple[Stage, ...]
    """The grouted state, then one for each listed break."""
    stressed_force: float
    """Before grouting."""
    unknowns: int
    warnings: tuple[str, ...] = ()
    error: str | None = None
    """Why the stage after the last one here did not converge."""
    fields: Fields | None = None
    misfit: Misfit | None = None
    """The comparison with measurements, if any were given."""

    @property
    def bare_span(self) -> tuple[float, float] | None:
        return self.case.bare_span

    @property
    def gauge_length(self) -> float:
        return self.case.gauge_length

    @property
    def converged(self) -> bool:
        return self.error is None

    @property
    def failed(self) -> bool | None:
        """Whether every strand ended broken. None if the solver stopped first."""
        return self.stages[-1].failed if self.converged else None

    @property
    def forces_left(self) -> tuple[float, ...]:
        """For each stage: the force in the void's free length, over the intact force."""
        void = self.case.void_free_length
        forces = (s.free_lengths[void].force if s.free_lengths else s.force for s in self.stages)
        return tuple(force / self.stressed_force for force in forces)

    @property
    def breaks_to_loss(self) -> int | None:
        """The listed break at which more than `analysis.force_loss` is lost; 0 for before any."""
        return first_loss(self.forces_left, self.case.analysis.force_loss)

    @property
    def breaks_to_failure(self) -> int | None:
        """The listed break at which the last strand goes; 0 for before any."""
        return next((index for index, stage in enumerate(self.stages) if stage.failed), None)

    def grid(self, stage: int = -1, step: int = -1) -> "pyvista.UnstructuredGrid":
        """The whole tendon at one stage, with the cells and arrays of that stage's VTU file.

        Where the model has beams, the grid has their lines and also a solid that is recovered from
        them. If that solid cannot be built, a TendonfemWarning says why.

        Args:
            stage: 0 for the grouted state, 1 for the first listed break, and so on. Negative
                numbers count from the last stage.
            step: The equilibrium within that stage: 0 directly after the break, then one for each
                round of ruptures. The default is the last one.

        Returns:
            A `pyvista.UnstructuredGrid` with lengths in metres, and z along the tendon.

        Raises:
            InputError: If there is no such stage or step, or if the result has no fields.
        """
        from tendonfem.results.grid import frame_grid
        from tendonfem.results.recovery.solid import recovery_problem

        if self.case.analysis.model == "axial":
            raise InputError("the axial model has no mesh; use the beam, mixed or solid model")
        if self.fields is None:
            raise InputError(f"these results have no {FILE_NAME}; run the analysis again")
        stage = _position("stage", stage, len(self.stages))
        # A stage whose strand had ruptured already has no step, and stays as the one before it.
        steps = max(len(self.stages[stage].steps), 1)
        frames = sum(len(each.steps) for each in self.stages[: stage + 1])
        frame = frames - steps + _position("step", step, steps)
        if problem := recovery_problem(self.case, self.fields.of_frame(frame)):
            warn_of([f"the grid has the beams only as lines, because {problem}"])
        return frame_grid(self.case, self.fields, frame).to_pyvista()

    def finding(self) -> str:
        lost = ""
        if self.breaks_to_loss not in (None, self.breaks_to_failure):
            rule = loss_rule(self.case.analysis.force_loss)
            lost = f"The tendon is lost {_when(self.breaks_to_loss)}, where it sheds {rule}. "
        if not self.converged:
            return (
                f"{lost}The solver found no equilibrium for stage {len(self.stages)}, so there is "
                f"no {'further ' * bool(lost)}verdict; this is not a tendon failure. Only the "
                "stages before it are shown."
            )
        measured = f" {self.misfit.finding()}" if self.misfit else ""
        return lost + (self._failure() if self.failed else self._last_state()) + measured

    def _failure(self) -> str:
        when, count = _when(self.breaks_to_failure), self.case.strand_count
        ruptures = [rupture for stage in self.stages for rupture in stage.ruptures]
        overloaded = sum(rupture.rupture_strain > 0 for rupture in ruptures)
        if overloaded:
            return (
                f"The tendon fails {when}: overload ruptures {overloaded} of its {count} strands."
            )
        if self.breaks_to_failure:
            return f"The tendon fails {when}, which cuts its last strand."
        return f"The tendon fails {when}: corrosion has left no steel."

    def _last_state(self) -> str:
        last, left = self.stages[-1], self.forces_left[-1]
        carrier = "the void's free length" if self.case.deviators else "the tendon"
        text = (
            f"With {last.broken} of {self.case.strand_count} strands broken {carrier} carries "
            f"{left * self.stressed_force / 1e3:.0f} kN, {left:.1%} of its first force"
        )
        if last.past_ultimate:
            return (
                f"{text}, but only because rupture is switched off: the rupture strain is "
                f"passed in {numbered(last.past_ultimate)}."
            )
        worst = max(last.strands, key=lambda strand: strand.strain_used or 0)
        if worst.strain_used is None:
            return f"{text}."
        return (
            f"{text}; strand {worst.strand} has used {worst.strain_used:.0%} of its rupture strain."
        )

    def table(self) -> TextTable:
        case = self.case
        shown = min(len(self.stages[0].frequencies), _FREQUENCIES_SHOWN)
        void, caption = case.void_free_length, f"{case.title} ({case.analysis.model} model)"
        beside = slice(max(void - 1, 0), void + 2)
        forces = ["Force kN"]
        if case.deviators:
            spans = [f"{start:g}-{end:g} m" for start, end in case.free_lengths]
            forces = [f"{span} kN" for span in spans[beside]]
            caption += f"; the force left and the frequencies are of {spans[void]}"
        header = ["Stage", "Cut", "Broken", *forces, "Left"]
        bends = case.analysis.model != "axial"
        header += ["Sideways mm"] * bends
        header += ["Slip mm", "Re-anchors m"] * bool(case.bond)
        header += [f"f{order + 1} Hz" for order in range(shown)] + ["Strain used", "Note"]
        rows = []
        for index, (stage, left) in enumerate(zip(self.stages, self.forces_left, strict=True)):
            row = [str(index), str(stage.cut or "-"), str(stage.broken)]
            row += [f"{part.force / 1e3:.1f}" for part in stage.free_lengths[beside] or [stage]]
            row += [f"{left:.1%}"]
            if stage.failed:
                rows.append([*row, *"-" * (len(header) - len(row) - 1), "failed"])
                break
            used = max(strand.strain_used or 0 for strand in stage.strands)
            row += [f"{(stage.deflection or 0) * 1e3:.1f}"] * bends
            row += _bond_cells(stage) if case.bond else []
            row += [f"{frequency:.2f}" for frequency in stage.frequencies[:shown]]
            notes = ["lost" * (index == self.breaks_to_loss), *_notes(stage)]
            rows.append([*row, f"{used:.0%}" if used else "-", ", ".join(filter(None, notes))])
        return TextTable(header, rows, caption)

    @classmethod
    def from_dict(cls, saved: dict[str, Any], folder: Path, with_fields: bool = True) -> Self:
        case = saved_case(saved, folder)
        warnings = tuple(dict.fromkeys([*saved["warnings"], *case.warnings()]))
        fields = Fields.load(folder) if with_fields else None
        return cls._read(saved, case=case, warnings=warnings, fields=fields)

    def _save_extras(self, folder: Path) -> None:
        if self.fields is not None:
            self.fields.save(folder)


def _position(name: str, index: int, count: int) -> int:
    if not isinstance(index, Integral) or not -count <= index < count:
        raise InputError(f"{name}: give a whole number from 0 to {count - 1}, not {index!r}")
    return int(index) % count


def _when(breaks: int | None) -> str:
    return f"at break {breaks} of those listed" if breaks else "before any listed break"


def _bond_cells(stage: Stage) -> list[str]:
    """The largest values among the broken strands."""
    broken = [strand for strand in stage.strands if strand.broken]
    if not broken:
        return ["-", "-"]
    slip = max(strand.slip or 0 for strand in broken)
    length = max(strand.reanchoring_length or 0 for strand in broken)
    return [f"{slip * 1e3:.1f}", f"{length:.2f}"]


def _notes(stage: Stage) -> list[str]:
    wires = sum(strand.broken_wires for strand in stage.strands)
    return [
        "past ultimate strain" * bool(stage.past_ultimate),
        f"{len(stage.ruptures)} ruptured" * bool(stage.ruptures),
        "had ruptured" * (not stage.steps),
        f"{wires} wire{'s' * (wires > 1)} broken" * bool(wires),
    ]


RESULT = RunResult
