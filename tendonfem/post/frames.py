"""The equilibria of a run in order, named alike in charts, pictures and the viewer."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from tendonfem.results.fields import FILE_NAME
from tendonfem.runtime.errors import InputError

if TYPE_CHECKING:
    from tendonfem.results.base import Result
    from tendonfem.results.run import RunResult

AT_ANCHORAGE = "at the first anchorage"
_STRANDS_NAMED = 6


@dataclass(frozen=True)
class Frame:
    """One step of one stage. Frame i of the result is frame i of its `Fields`."""

    stage: int
    step: int
    """0 for the listed break, then one for each round of ruptures."""
    event: str
    force: float
    """In the free length that holds the void, unless `force_place` names another."""
    strand_count: int
    broken: tuple[int, ...]
    ruptured: tuple[int, ...]
    """Those of `broken` that were lost to overload."""
    released: float
    is_settled: bool
    """False if more strands rupture at once, or none is left."""
    broken_wires: int | None = 0
    """In the strands that are left. None inside a cascade, where no count is kept."""
    force_place: str = ""
    """Empty without deviators."""

    @property
    def failed(self) -> bool:
        return len(self.broken) == self.strand_count

    @property
    def name(self) -> str:
        """For files."""
        return f"stage-{self.stage:02d}" + (f"-step-{self.step:02d}" if self.step else "")

    @property
    def title(self) -> str:
        cascade = f", cascade step {self.step}" if self.step else ""
        return f"Stage {self.stage}{cascade}: {self.event}"

    @property
    def state(self) -> str:
        text = f"{len(self.broken)} of {self.strand_count} broken, "
        if self.broken_wires:
            text += f"{self.broken_wires} wire{'s' * (self.broken_wires > 1)} lost in the others, "
        elif self.broken_wires is None:
            text += "lost wires not counted, "
        text += f"{self.force / 1e3:.1f} kN {self.force_place}".rstrip()
        if self.failed:
            return f"{text}: the tendon has failed"
        if self.released < 1:
            text += f" with {self.released:.0%} of the lost force released"
        return text if self.is_settled else f"{text}; not stable: more strands rupture"


def shown_run(result: Result, folder: Path) -> RunResult | None:
    """The run that a result's 3D pictures show: itself, or a validation's main run."""
    from tendonfem.results.run import RunResult

    run = getattr(result, "main", result)
    if not isinstance(run, RunResult):
        return None
    if run.fields is not None and len(run.fields.alive) != len(frames_of(run)):
        raise InputError(f"{folder / FILE_NAME}: belongs to another run; run the analysis again")
    return run


def frames_of(result: RunResult) -> list[Frame]:
    case = result.case
    has_wires_to_lose = case.condition.pit_ratios.any()
    first_event = "grouted, then corroded" if case.damage.corroded else "stressed and grouted"
    frames: list[Frame] = []
    ruptured: tuple[int, ...] = ()
    for index, stage in enumerate(result.stages):
        for number, step in enumerate(stage.steps):
            going = tuple(rupture.strand for rupture in step.ruptures)
            ruptured += going
            is_last, force, place = number == len(stage.steps) - 1, step.force, ""
            if case.deviators and is_last:
                force, place = (
                    stage.free_lengths[case.void_free_length].force,
                    "in this free length",
                )
            elif case.deviators:
                place = AT_ANCHORAGE
            wires = sum(strand.broken_wires for strand in stage.strands if not strand.broken)
            frames.append(
                Frame(
                    index, number, _event(stage.cut, going) or first_event, force,
                    case.strand_count, step.broken_strands, ruptured, step.released,
                    is_settled=is_last and not stage.failed,
                    broken_wires=None if has_wires_to_lose and not is_last else wires,
                    force_place=place,
                )
            )  # fmt: skip
    return frames


def last_standing(frames: list[Frame]) -> int:
    """The last frame that carries force, and if possible has let go all of the lost force."""
    standing = [index for index, frame in enumerate(frames) if not frame.failed]
    return max(standing, key=lambda index: (frames[index].released == 1, index))


def _event(cut: int | None, ruptures: tuple[int, ...]) -> str:
    if not ruptures:
        return f"strand {cut} is cut" if cut else ""
    if len(ruptures) == 1:
        return f"strand {ruptures[0]} ruptures"
    if len(ruptures) > _STRANDS_NAMED:
        return f"{len(ruptures)} strands rupture"
    return f"strands {', '.join(map(str, ruptures))} rupture"
