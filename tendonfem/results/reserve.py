"""How far a tendon is from failure, along one break order."""

from dataclasses import dataclass
from typing import ClassVar

from tendonfem.results.record import Record
from tendonfem.results.stage import Rupture


@dataclass(frozen=True)
class WorstCase(Record):
    """Over every strand that may break next, by the fast model and by the case's own."""

    units: ClassVar = {"margin": "mm"}
    margin: float
    """The corrosion margin, or the limit up to which it was looked for."""
    breaks_to_loss: int
    next_break_fails: bool
    quietest_force_left: float = 0.0
    """The force over the intact force, after the break that lowers it least."""


@dataclass(frozen=True)
class Reserve(Record):
    """The present state is the one after the case's listed breaks and their cascades."""

    units: ClassVar = {
        "force": "kN",
        "last_force": "kN",
        "frequencies": "Hz",
        "next_frequencies": "Hz",
    }
    force: float
    broken: int
    strain_used: float
    """The largest share of a rupture strain in the present state."""
    frequencies: tuple[float, ...]
    next_frequencies: tuple[float, ...]
    """After one more break; empty if the tendon then fails."""
    cuts: tuple[int, ...]
    """The strands that must still be broken for it to fail. One that ruptures first is left out."""
    last_force: float
    """Just before the last of those."""
    ruptures: tuple[Rupture, ...]
    """Every strand that ruptures by overload on the way, in order."""
    forces_left: tuple[float, ...] = ()
    """The force over the intact force: in the present state, then after each of `cuts`."""
    worst: WorstCase | None = None
    """Only an assessment looks for it. `next_frequencies` then follow the quietest break."""
