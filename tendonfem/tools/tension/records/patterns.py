"""What the samples themselves show about the way in which a logger wrote them."""

import numpy as np

from tendonfem.tools.tension.records.channels import Channel

_ROWS_JUDGED = 20_000
_VALUES_JUDGED = 400_000
_LAGS = 40  # rows
_MOST_WRAPPED_COLUMNS = 64


def is_switch(values: np.ndarray) -> bool:
    """Whether it has only two values, as a mask or a trigger has."""
    return not ((np.nanmin(values) < values) & (values < np.nanmax(values))).any()


def fastest_channels(
    signals: list[Channel], samples: np.ndarray, notes: list[str]
) -> tuple[list[int], np.ndarray | None]:
    """The columns that are renewed most often, and their fresh rows if even they are held.

    The steps of a held channel would put a comb of false peaks into the spectrum.
    """
    fresh = [fresh_rows(values) for values in samples.T]
    counts = [len(samples if rows is None else rows) for rows in fresh]
    best = int(np.argmax(counts))
    is_held = fresh[best] is not None
    kept = [i for i, n in enumerate(counts) if n >= (0.9 if is_held else 1) * counts[best]]
    if slow := [signal.label for i, signal in enumerate(signals) if i not in kept]:
        notes.append(f"left out for holding each value over several rows: {', '.join(slow)}")
    if is_held:
        notes.insert(
            0,
            f"{signals[best].label} holds each value over {len(samples) / counts[best]:.3g} rows, "
            "so only the rows with a new value count as samples",
        )
    return kept, fresh[best]


def fresh_rows(values: np.ndarray) -> np.ndarray | None:
    """The rows with a new value, if a slow sensor's values are held over the rows between.

    A quiet sensor also repeats values, but it then moves by its smallest step, and often for a
    single row.
    """
    steps = np.abs(np.diff(values))
    rows = np.flatnonzero(steps) + 1
    if len(rows) < 8:
        return None
    starts = rows[:_ROWS_JUDGED]
    is_clipped = np.isin(values[starts[:-1]], [values.min(), values.max()])
    is_held, moves = np.diff(starts) > 1, steps[starts - 1]
    by_chance = max(0.15, 2 * float(np.mean(moves < 1.5 * moves.min())))
    return rows if is_held.mean() > 0.95 or (is_held & ~is_clipped).mean() > by_chance else None


def is_wrapped(samples: np.ndarray) -> bool:
    """Whether the columns continue one another, as the lines of one long signal do.

    The covariance of two values then depends only on how many cells lie between them. For
    separate channels it depends on how many rows do. The better of the two fits decides.
    """
    width, flat = samples.shape[1], samples.ravel()[:_VALUES_JUDGED]
    rows = len(flat) // width - _LAGS
    if not 1 < width <= _MOST_WRAPPED_COLUMNS:
        return False
    table = ((flat - flat.mean()) / flat.std())[: (rows + _LAGS) * width].reshape(-1, width)
    covariance = np.array([table[:rows].T @ table[lag : lag + rows] / rows for lag in range(_LAGS)])
    lag, first, second = np.meshgrid(*map(np.arange, covariance.shape), indexing="ij")
    cells = lag * width + second - first
    across, along = (first != second) & (cells > 0), (first == second) & (cells > 0)

    def misfit(distance: np.ndarray) -> float:
        groups, values = distance[across], covariance[across]
        means = np.bincount(groups, values) / np.maximum(np.bincount(groups), 1)
        return float(np.sum((values - means[groups]) ** 2)) / (len(values) - len({*groups}))

    # Chance alone gives unrelated channels a little covariance, and it may fit either way.
    power = np.mean(covariance[across] ** 2)
    is_related = power > max(0.55 * np.mean(covariance[along] ** 2), 3 / rows)
    return bool(is_related and 1.5 * misfit(cells) < misfit(lag))
