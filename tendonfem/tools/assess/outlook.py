"""How far an inspected tendon is from being lost, and the odds of it."""

from dataclasses import dataclass
from typing import ClassVar

from tendonfem.results.estimate import DepthEstimate, Estimate
from tendonfem.results.record import Record


@dataclass(frozen=True)
class Forecast(Record):
    """Over all samples. One that is lost as inspected has no years left."""

    standing: int
    chance_within_horizon: Estimate
    years_5: Estimate | None = None
    """Years left, at 5, 50 and 95%. None if corrosion does not grow."""
    years_50: Estimate | None = None
    years_95: Estimate | None = None


@dataclass(frozen=True)
class Odds(Record):
    chance_lost: Estimate
    """As inspected."""
    margin_5: DepthEstimate
    margin_50: DepthEstimate
    forecast: Forecast | None = None
    """None without a rate."""
    margin_95: DepthEstimate | None = None


@dataclass(frozen=True)
class NextBreaks(Record):
    """With the worst strand at each step, in the worst scenario."""

    units: ClassVar = {"alarm_shift": "Hz"}
    to_loss: int
    first_fails: bool
    alarm_shift: float | None
    """The least fall of f1 at the next break. None if there may be no warning."""


@dataclass(frozen=True)
class Outlook(Record):
    units: ClassVar = {"margin": "mm", "further_depths": "mm", "rate": "mm"}
    saved_as: ClassVar = {"rate": "yearly_growth"}
    digits: ClassVar = 6
    force_left: float
    """The present force over the intact force."""
    margin: float
    """The further pit depth at which the tendon is lost; 0 if it is already."""
    further_depths: tuple[float, ...]
    forces_left: tuple[float, ...]
    """After each of `further_depths`."""
    rate: float | None = None
    """The mean growth of pit depth in a year."""
    odds: Odds | None = None
    sound_breaks_to_loss: int | None = None
    """Further breaks to loss if the least damaged strands go first; from version 0.1 only."""
    next_breaks: NextBreaks | None = None
    """None in results of version 0.1, whose margins left out the bundle's rotation."""
