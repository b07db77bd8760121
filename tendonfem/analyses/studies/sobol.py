"""Sobol indices of a function whose values are all found in one batch.

scipy estimates them as Saltelli et al. (2010) do, from two samples A and B of the inputs and,
for each input, from A with that input taken from B.
"""

import numpy as np
from scipy import stats

_RESAMPLINGS = 400


def sobol_design(inputs: int, samples: int, seed: int) -> np.ndarray:
    """(block, sample, input) in the unit cube. The blocks are A, B, then one for each input."""
    points = stats.qmc.Sobol(2 * inputs, seed=np.random.default_rng(seed)).random(samples)
    a, b = np.hsplit(points, 2)
    return np.array([a, b, *(np.where(taken, b, a) for taken in np.eye(inputs, dtype=bool))])


def sobol_indices(values: np.ndarray, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The (first or total, input) indices of (block, sample) values, and their 95% errors.

    A sample with NaN in any block is left out. The errors come from a bootstrap, which takes the
    samples as independent. A Sobol sequence covers the cube better, so they tend to be too large.
    """
    samples = values.shape[1]
    complete = np.flatnonzero(np.isfinite(values).all(axis=0))

    def indices(chosen: np.ndarray) -> np.ndarray:
        a, b, *mixed = values[:, None, chosen]
        found = stats.sobol_indices(func={"f_A": a, "f_B": b, "f_AB": np.array(mixed)}, n=samples)
        return np.array([found.first_order, found.total_order])

    # scipy needs a power of two, so the first samples stand in for those left out.
    estimate = indices(np.resize(complete, samples))
    # Its own bootstrap takes no seed, and gives NaN for an input without effect.
    draws = np.random.default_rng(seed).choice(complete, (_RESAMPLINGS, samples))
    spread = np.std([indices(chosen) for chosen in draws], axis=0, ddof=1)
    return estimate, stats.norm.ppf(0.975) * spread
