"""Bounded least squares in the unit cube, with 95% intervals from the residuals' own scatter."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats

from tendonfem.runtime.errors import ConvergenceError

_STEP = 0.005  # wide enough to step over the solver's tolerance and a change of mesh
_LEAST_SCATTER = 1e-4  # the model is no more exact than this, however well it fits
_UNLIKE_SCATTER = 0.01  # the significance at which groups get weights of their own
_MOST_STEPS, _MOST_REWEIGHTINGS = 40, 4

Residuals = Callable[[np.ndarray], np.ndarray]
"""They are NaN where the model has no answer."""


@dataclass(frozen=True)
class BestFit:
    point: np.ndarray
    half_widths: np.ndarray
    """Of the 95% intervals. One is far above 1 if the residuals do not depend on that input."""
    correlations: np.ndarray


def best_fit(residuals: Residuals, start: np.ndarray, groups: np.ndarray) -> BestFit:
    """`groups` labels the residuals that share an instrument, and so a scatter."""
    point, scatter = start, np.ones(len(groups))
    for _ in range(_MOST_REWEIGHTINGS):
        weights = scatter.min() / scatter
        point = _minimum(lambda x, weights=weights: weights * residuals(x), point)  # type: ignore[misc]
        slopes = _slopes(residuals, point, central=True)
        scatter, freedom = _scatter(residuals(point), weights[:, None] * slopes, groups)
        if np.allclose(scatter.min() / scatter, weights, rtol=0.2, atol=0):
            break
    weighted = slopes / scatter[:, None]
    covariance = _inverse(weighted)
    variances = np.diag(covariance)
    # Welch and Satterthwaite: an interval is as uncertain as the scatters that it rests on.
    shares = (weighted @ covariance) ** 2 / variances
    spread = sum(shares[members].sum(axis=0) ** 2 / count for members, count in freedom)
    factor = stats.t.ppf(0.975, 1 / np.clip(spread, 1e-9, 1))
    errors = np.sqrt(variances)
    return BestFit(point, factor * errors, covariance / np.outer(errors, errors))


def _minimum(residuals: Residuals, start: np.ndarray) -> np.ndarray:
    # In hundredths, and away from zero: scipy's first step is as long as its starting vector.
    # A faint pull towards the start keeps an input without effect from wandering.
    pull = _LEAST_SCATTER * np.eye(len(start))
    found = optimize.least_squares(
        lambda x: 100 * np.append(residuals(x - 1), pull @ (x - 1 - start)),
        start + 1,
        lambda x: 100 * np.vstack([_slopes(residuals, x - 1, central=False), pull]),
        bounds=(1, 2),
        ftol=1e-4,
        xtol=5e-5,
        max_nfev=_MOST_STEPS,
    )
    if not found.success:
        raise ConvergenceError(
            f"the fit did not settle in {_MOST_STEPS} steps; fit fewer keys, or narrow their ranges"
        )
    return np.array(found.x - 1)


def _slopes(residuals: Residuals, point: np.ndarray, central: bool) -> np.ndarray:
    """A side is passed over if it is outside the cube or has no answer."""
    here, columns = residuals(point), []
    for index, direction in enumerate(np.eye(len(point))):
        sides: list[np.ndarray] = []
        for step in (_STEP, -_STEP):
            if 0 <= point[index] + step <= 1 and (central or not sides):
                slope = (residuals(point + step * direction) - here) / step
                sides += [slope] if np.isfinite(slope).all() else []
        if not sides:
            raise ConvergenceError("the model has no answer beside the values that the fit reached")
        columns.append(np.mean(sides, axis=0))
    return np.column_stack(columns)


def _inverse(slopes: np.ndarray) -> np.ndarray:
    """Of JᵀJ. A direction without effect gets a standard deviation of 1,000 cubes."""
    _, sizes, directions = np.linalg.svd(slopes, full_matrices=False)
    return np.array((directions.T / (sizes**2 + 1e-6)) @ directions)


def _scatter(
    residuals: np.ndarray, slopes: np.ndarray, groups: np.ndarray
) -> tuple[np.ndarray, list[tuple[np.ndarray, float]]]:
    """Each residual's standard deviation; and who shares one, with its degrees of freedom.

    All share one unless Bartlett's test shows that the groups differ.
    """
    left, sizes, _ = np.linalg.svd(slopes, full_matrices=False)
    unspent = 1 - (left[:, sizes > 1e-3 * _LEAST_SCATTER] ** 2).sum(axis=1)

    def pooled(sets: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        freedom = np.array([max(unspent[members].sum(), 1.0) for members in sets])
        squares = np.array([(residuals[members] ** 2).sum() for members in sets])
        return np.maximum(squares / freedom, _LEAST_SCATTER**2), freedom

    sets = [groups == group for group in np.unique(groups)]
    if len(sets) == 1 or _chance_of_equal(*pooled(sets)) > _UNLIKE_SCATTER:
        sets = [np.ones(len(groups), bool)]
    variances, freedom = pooled(sets)
    return np.sqrt(variances) @ np.array(sets), list(zip(sets, freedom, strict=True))


def _chance_of_equal(variances: np.ndarray, freedom: np.ndarray) -> float:
    """Bartlett's test. scipy's takes samples, and cannot allow for what a fit has used up."""
    total, others = freedom.sum(), len(variances) - 1
    statistic = total * np.log(freedom @ variances / total) - freedom @ np.log(variances)
    correction = 1 + ((1 / freedom).sum() - 1 / total) / (3 * others)
    return float(stats.chi2.sf(statistic / correction, others))
