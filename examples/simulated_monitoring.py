"""Write months of simulated frequencies of a tendon, to try `tendonfem monitor` on.

    python examples/simulated_monitoring.py frequencies.csv [DROP_PERCENT]

Nothing here is measured, and every size is assumed. The example has 60 days of hourly readings,
and its frequencies drop by 0.6% on 16 May 2025. A DROP_PERCENT of 0 gives a healthy tendon.
"""

import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
from scipy.signal import lfilter

START = np.datetime64("2025-04-01T00:00:00")
# Near the first ten of `tendonfem run lee-kang --model beam`, in Hz.
FREQUENCIES = (17.8, 35.1, 54.0, 71.4, 91.9, 110.3, 132.9, 152.9, 178.0, 200.2)


@dataclass(frozen=True)
class SimulatedLog:
    """`frequencies` has a column for each mode, in Hz, and NaN for an empty cell."""

    hours: np.ndarray
    temperature: np.ndarray
    frequencies: np.ndarray

    def changed(self, percent: np.ndarray) -> Self:
        """`percent` has a value for each reading, or for each reading and mode."""
        factors = 1 + percent.reshape(len(self.hours), -1) / 100
        return replace(self, frequencies=self.frequencies * factors)

    def with_drop(self, hour: float, percent: float) -> Self:
        return self.changed(-percent * (self.hours >= hour))

    def rows(self, kept: np.ndarray) -> Self:
        return type(self)(self.hours[kept], self.temperature[kept], self.frequencies[kept])

    def write(self, path: Path, with_temperature: bool = True) -> Path:
        names = [f"f{order + 1} [Hz]" for order in range(self.frequencies.shape[1])]
        header = ",".join(["time", *["temperature [°C]"] * with_temperature, *names])
        times = np.datetime_as_string(START + np.round(self.hours * 3600).astype("m8[s]"), "m")
        form = "%s" + ",%.1f" * with_temperature + ",%.4f" * len(names)
        columns = [self.temperature] * with_temperature + list(self.frequencies.T)
        lines = (form % row for row in zip(times, *columns, strict=True))
        body = "\n".join(lines).replace("nan", "").replace("T", " ")
        path.write_text(f"Simulated: not a measurement\n{header}\n{body}\n", encoding="utf-8")
        return path


def lagged(values: np.ndarray, steps: float) -> np.ndarray:
    """The response of a body whose time constant is that many steps."""
    kept = np.exp(-1 / steps)
    return lfilter([1 - kept], [1, -kept], values, zi=[kept * values[0]])[0]


def _wander(random: np.random.Generator, count: int, steps: float) -> np.ndarray:
    """Noise of unit variance with a memory of that many steps."""
    kept = np.exp(-1 / steps)
    noise = random.normal(size=count)
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], noise, zi=[kept * random.normal()])[0]


def simulate(
    seed: int,
    days: float = 180,
    minutes: float = 60,
    modes: int = 7,
    *,
    mean_temperature: float = 18.0,
    ice_percent: float = 0.0,
    has_gaps: bool = True,
) -> SimulatedLog:
    """A healthy tendon, read every `minutes`. Each seed draws its own climate and scatter.

    Ice raises every frequency by up to `ice_percent` while the tendon is below 0 °C.
    """
    random = np.random.default_rng(seed)
    step = min(minutes / 60, 1.0)
    hours = np.arange(0, 24 * days, step)
    count = len(hours)

    season = random.uniform(4, 9) * np.sin(2 * np.pi * (hours / 8766 + random.random()))
    sunshine = random.uniform(1.5, 5) * (1 + 0.3 * _wander(random, count, 48 / step))
    weather = random.uniform(1.5, 3) * lagged(_wander(random, count, 72 / step), 4 / step)
    air = mean_temperature + season + weather + sunshine * np.sin(2 * np.pi * (hours - 9) / 24)
    steel = lagged(air, random.uniform(2, 12) / step)

    per_degree = -random.uniform(0.01, 0.05) * random.uniform(0.9, 1.1, modes)
    common = -random.uniform(0.05, 0.4) * hours / 8766  # creep
    common += random.uniform(0.005, 0.03) * _wander(random, count, random.uniform(6, 72) / step)
    common += ice_percent * lagged(np.clip(-steel / 2, 0, 1), 3 / step)
    percent = np.outer(steel - mean_temperature, per_degree) + common[:, None]
    percent += random.uniform(0.02, 0.1, modes) * random.normal(size=percent.shape)
    percent += (random.random(percent.shape) < 0.01) * random.uniform(-5, 5, percent.shape)  # wild
    percent[random.random(percent.shape) < 0.05] = np.nan
    measured = air + random.normal(0, 0.1, count)
    measured[random.random(count) < 0.05] = np.nan

    is_read = np.arange(count) % round(minutes / 60 / step) == 0
    if has_gaps:
        since = hours - random.uniform(0, hours[-1])
        if modes > 1:  # one mode is lost for weeks
            percent[(since > 0) & (since < 24 * random.uniform(14, 28)), random.integers(modes)] = (
                np.nan
            )
        for _ in range(random.poisson(days / 60)):
            since = hours - random.uniform(0, hours[-1])
            is_read &= (since < 0) | (since > random.uniform(6, 168))
    frequencies = np.array(FREQUENCIES[:modes]) * (1 + percent / 100)
    return SimulatedLog(hours, measured, frequencies).rows(is_read)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    drop = float(sys.argv[2]) if len(sys.argv) == 3 else 0.6
    simulate(1, days=60).with_drop(45 * 24 + 14, drop).write(Path(sys.argv[1]))
