"""What one state of a span can carry."""

from dataclasses import dataclass
from typing import ClassVar

from tendonfem.results.record import Record

SNAP, DEAD_LOAD = "snap", "dead load"


@dataclass(frozen=True)
class SpanState(Record):
    """One state of a span, loaded to its limit.

    Each factor multiplies the live load. Sags are the largest along the span, in metres, from the
    intact span under its dead load. Forces are in newtons, for one tendon of each name.
    """

    units: ClassVar = {
        **dict.fromkeys(("sag", "dead_sag", "curve_sags"), "mm"),
        **dict.fromkeys(("critical_x", "axles_at"), "m"),
        **dict.fromkeys(("dead_forces", "forces"), "kN"),
    }
    opening_factor: float
    """The soffit first loses its compression. It is 0 if the span is open under its dead load."""
    limit_factor: float
    """The first of a peak, crushing and a snap. It is 0 if the dead load cannot be carried."""
    ends_by: str
    """ "peak", "crushing", "snap", "rupture" (of bonded steel) or "dead load"."""
    sag: float | None
    """At the limit. It is None if the dead load cannot be carried."""
    best_factor: float
    """The largest load that is carried, before or after any snap."""
    dead_sag: float | None
    """Under the dead load alone, without its factor."""
    critical_x: float | None
    """The section that is bent most at the limit, from the left support."""
    axles_at: tuple[float, ...]
    dead_forces: dict[str, float]
    """In the free length that has least, under the dead load alone."""
    forces: dict[str, float]
    """In the free length that has most, at the limit."""
    snapped: tuple[str, ...]
    """The tendons that snap at the limit."""
    after_snap: "SpanState | None"
    """The span without those tendons."""
    curve_sags: tuple[float, ...]
    curve_factors: tuple[float, ...]
    snapped_already: tuple[str, ...] = ()
    """Tendons that snap under the dead load alone. The other figures are without them."""

    @property
    def sag_mm(self) -> float | None:
        """The sag at the limit, in millimetres."""
        return None if self.sag is None else self.sag * 1e3

    @property
    def carries_live_load(self) -> bool:
        """Whether the whole live load is reached with no snap on the way."""
        return self.limit_factor >= 1

    @property
    def carries_dead_load(self) -> bool:
        """Whether the span stands under its dead load, times any factor on it."""
        return self.best_factor > 0
