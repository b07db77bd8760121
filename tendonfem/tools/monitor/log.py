"""A tendon's frequencies against time, wherever they were read from."""

from dataclasses import dataclass
from datetime import datetime, timedelta, timezone

import numpy as np

HOUR = 3600.0
EPOCH = datetime(1970, 1, 1)


@dataclass(frozen=True)
class Thermometer:
    """Temperatures in °C at rising `hours`. None is missing."""

    hours: np.ndarray
    degrees: np.ndarray

    @classmethod
    def of(cls, hours: np.ndarray, degrees: np.ndarray) -> "Thermometer":
        known = np.isfinite(degrees)
        return cls(hours[known], degrees[known])


@dataclass(frozen=True)
class FrequencyLog:
    """Readings in order of time. `frequencies` has a column for each name, in Hz or NaN.

    `hours` count from 1970 on the log's own clock, which is `utc_offset` hours ahead of UTC if
    the log says so.
    """

    source: str
    hours: np.ndarray
    frequencies: np.ndarray
    names: tuple[str, ...]
    thermometer: Thermometer | None = None
    utc_offset: float | None = None
    simulated: bool = False
    notes: tuple[str, ...] = ()

    def iso_time(self, hours: float) -> str:
        moment = EPOCH + timedelta(seconds=round(hours * HOUR))
        if self.utc_offset is not None:
            moment = moment.replace(tzinfo=timezone(timedelta(hours=self.utc_offset)))
        return moment.isoformat()
