"""Fill in dropped samples by least-squares autoregressive interpolation.

A straight line misses a fast mode by much. Where drops come at regular intervals, those misses
make side peaks that pass for modes. So the record is modelled as x[n] = -Σ a[k] x[n-k] + e[n],
and the missing samples are those that make Σ e² least.
"""

from contextlib import suppress

import numpy as np

_ORDER = 40
_PIECE = 50_000  # samples
_ROUNDS = 6
_NOISE_FLOOR = 1e-8  # of the signal's power; keeps the equations definite


def fill_gaps(samples: np.ndarray, rows: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Put `counts` samples before each of `rows`. `samples` has a column for each channel."""
    after, lengths = np.repeat(rows, counts), np.repeat(counts, counts)
    position = np.arange(len(after)) - np.repeat(np.cumsum(counts) - counts, counts) + 1
    share = (position / (lengths + 1))[:, None]
    filled = np.insert(samples, after, (1 - share) * samples[after - 1] + share * samples[after], 0)
    missing = after + np.arange(len(after))
    for channel in filled.T:
        with suppress(np.linalg.LinAlgError):  # a channel with no model keeps its straight lines
            _refine(channel, missing)
    return filled


def runs_on(channel: np.ndarray, rows: np.ndarray) -> bool:
    """Whether the samples at `rows` follow from those before them as well as the others do."""
    piece = channel[:_PIECE] - channel[:_PIECE].mean()
    rows = rows[(rows >= _ORDER) & (rows < len(piece))]
    with suppress(np.linalg.LinAlgError):
        errors = np.convolve(piece, _prediction_filter(piece))[: len(piece)] ** 2 / piece.var()
        usual = np.delete(errors, rows)[_ORDER:].mean()
        # After a true gap the error is at least 1. Noise cannot be predicted, so it tells nothing.
        can_tell = len(rows) * (1 - usual) ** 2 > 20
        return bool(can_tell and errors[rows].mean() < usual + (1 - usual) / 3)
    return False


def _refine(channel: np.ndarray, missing: np.ndarray) -> None:
    def piece_at(start: int) -> tuple[np.ndarray, np.ndarray]:
        """A view with a margin at each end, and the missing samples inside the margins."""
        first = max(start - _ORDER, 0)
        piece = channel[first : start + _PIECE + _ORDER]
        low, high = np.searchsorted(missing, [first + _ORDER, first + len(piece) - _ORDER])
        return piece, missing[low:high] - first

    starts = range(0, len(channel), _PIECE)
    # The model and the filling improve each other in turn, where the tendon swings most.
    loudest, gaps = piece_at(max(starts, key=lambda start: _energy(piece_at(start)[0])))
    for _ in range(_ROUNDS):
        model = _prediction_filter(loudest)
        _interpolate(loudest, gaps, model)
    for start in starts:
        _interpolate(*piece_at(start), model)


def _energy(piece: np.ndarray) -> float:
    return float(np.sum(np.diff(piece) ** 2))


def _prediction_filter(piece: np.ndarray) -> np.ndarray:
    """1 and the coefficients a, from the Yule-Walker equations."""
    from scipy.linalg import solve_toeplitz

    taper = np.minimum(1, 10 * np.hanning(len(piece)))
    x = (piece - piece.mean()) * taper
    covariance = np.array([x[lag:] @ x[: max(len(x) - lag, 0)] for lag in range(_ORDER + 1)])
    covariance[0] *= 1 + _NOISE_FLOOR
    return np.append(1.0, -solve_toeplitz(covariance[:-1], covariance[1:]))


def _interpolate(piece: np.ndarray, gaps: np.ndarray, model: np.ndarray) -> None:
    """Solve Σ b[i-j] x[j] = 0 at each missing i, where b is the filter's autocorrelation."""
    if not len(gaps):
        return
    from scipy.linalg import solveh_banded

    weights = np.convolve(model, model[::-1])
    residuals = np.convolve(piece - piece.mean(), weights, "same")[gaps]
    by_distance = np.append(weights[_ORDER:], 0.0)
    width = int((np.searchsorted(gaps, gaps + _ORDER, "right") - np.arange(len(gaps))).max())
    bands = np.zeros((width, len(gaps)))
    for k in range(width):
        distances = gaps[k:] - gaps[: len(gaps) - k]
        bands[k, : len(distances)] = by_distance[np.minimum(distances, _ORDER + 1)]
    piece[gaps] -= solveh_banded(bands, residuals, lower=True)
