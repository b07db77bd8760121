"""Force and bending stiffness from numbered modes, with 95 % profile-likelihood intervals.

The fit is weighted least squares on the logarithm of frequency. With the measured frequencies f,
their relative variances v, and the factors F(n, e) of `stiff_string`,

    χ²(c, e) = Σ (ln f − ln(F·c/2L))² / v,    T = m·c²,    EI = T·(e·L)²

For a given e, the best ln c is a weighted mean, so only e is searched. A variance holds the peak's
standard error, the split of a pair, and a common part that brings χ² down to its ν = modes − 2
degrees of freedom. The interval holds each T for which some e gives

    χ² ≤ χ²min + max(1.96², t²·χ²min/ν)

where t is Student's 97.5 % point, so it widens when the stiffness is poorly known. The errors of
length and mass are then added in quadrature, by T ∝ m·L².
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import optimize, stats

from tendonfem.tools.tension.case import TensionCase
from tendonfem.tools.tension.result import ForceEstimate, Mode
from tendonfem.tools.tension.series import Group, NoSeriesError, impossible_speed, middle
from tendonfem.tools.tension.stiff_string import (
    FASTEST_WAVE,
    MOST_STIFFNESS_PER_MASS_SQUARED,
    SLOWEST_WAVE,
    STIFFEST,
    TYPICAL_STIFFNESS_PER_MASS_SQUARED,
    frequency_factors,
)

ASSUMED_FREQUENCY_ERROR = 0.01
"""For one or two modes, which leave no residual to judge by."""

Z_95 = float(stats.norm.ppf(0.975))
_WORST_SCATTER = 0.03
_GRID_POINTS = 201


@dataclass(frozen=True)
class _Profile:
    """For each of several relative stiffnesses: the best wave speed and its χ²."""

    relative: np.ndarray
    speed: np.ndarray
    chi_square: np.ndarray
    fitted: np.ndarray


class _Fit:
    def __init__(self, modes: Mapping[int, Group], case: TensionCase) -> None:
        self.case = case
        self.orders = np.array(list(modes))
        self.measured = np.log([middle(group) for group in modes.values()])

    def profile(self, relative: np.ndarray, variances: np.ndarray) -> _Profile:
        factors = np.log(frequency_factors(self.orders, relative, self.case.ends))
        mean = (self.measured - factors) @ (1 / variances) / np.sum(1 / variances)
        fitted = factors + mean[:, None]
        chi_square = ((self.measured - fitted) ** 2 / variances).sum(axis=1)
        return _Profile(relative, 2 * self.case.length * np.exp(mean), chi_square, np.exp(fitted))

    def best(self, variances: np.ndarray, upper_bound: float) -> _Profile:
        low, high = 0.0, upper_bound
        for _ in range(4):
            profile = self.profile(np.linspace(low, high, _GRID_POINTS), variances)
            i = int(profile.chi_square.argmin())
            low, high = profile.relative[[max(i - 1, 0), min(i + 1, _GRID_POINTS - 1)]]
        return self.profile(profile.relative[i : i + 1], variances)

    def stiffness(self, profile: _Profile) -> np.ndarray:
        return self.case.mass * (profile.relative * profile.speed * self.case.length) ** 2

    def relative_at(self, stiffness: float, variances: np.ndarray) -> float:
        def excess(relative: float) -> float:
            return self.stiffness(self.profile(np.array([relative]), variances))[0] - stiffness

        return _crossing(excess, 0.0, STIFFEST)


def _crossing(excess: Callable[[float], float], inside: float, limit: float) -> float:
    """Where `excess` turns positive on the way from `inside` to `limit`, or `limit`."""
    return limit if excess(limit) <= 0 else float(optimize.brentq(excess, inside, limit))


def fit_force(modes: Mapping[int, Group], case: TensionCase) -> ForceEstimate:
    """Raises NoSeriesError if no stiff string of a possible stress has these modes."""
    fit, dof = _Fit(modes, case), len(modes) - 2
    groups = list(modes.values())
    half_splits = np.array([np.log(group[-1].frequency / middle(group)) for group in groups])
    stated = case.frequency_error
    if stated is None:
        stated = 0.0 if dof > 0 else ASSUMED_FREQUENCY_ERROR
    errors = np.array([max(peak.error for peak in group) / middle(group) for group in groups])
    variances = np.maximum(errors, max(stated / Z_95, 1e-7)) ** 2 + half_splits**2 / 3

    usual_bound = MOST_STIFFNESS_PER_MASS_SQUARED * case.mass**2
    bound = case.max_stiffness or (None if dof > 0 else usual_bound)
    upper_bound = STIFFEST if bound is None else fit.relative_at(bound, variances)
    if dof > 0:
        variances = variances + _excess_variance(fit, variances, upper_bound, dof)
    if dof < 0:
        typical = fit.relative_at(TYPICAL_STIFFNESS_PER_MASS_SQUARED * case.mass**2, variances)
        best = fit.profile(np.array([min(typical, upper_bound)]), variances)
    else:
        best = fit.best(variances, upper_bound)
    _check_fit(fit, best, dof)

    allowed = Z_95**2
    if dof > 0:
        allowed = max(allowed, stats.t.ppf(0.975, dof) ** 2 * best.chi_square[0] / dof)
    threshold = best.chi_square[0] + allowed

    def excess(relative: float) -> float:
        return fit.profile(np.array([relative]), variances).chi_square[0] - threshold

    edges = [_crossing(excess, best.relative[0], limit) for limit in (0.0, upper_bound)]
    region = fit.profile(np.linspace(edges[0], edges[1], _GRID_POINTS), variances)
    half_width = 2 * np.sqrt(np.maximum(threshold - region.chi_square, 0) / np.sum(1 / variances))
    shift = 2 * np.log(region.speed / best.speed[0])
    # Split pairs leave open which plane obeys the end conditions; that does not average out.
    split = 2 * np.median(half_splits[half_splits > 0]) if np.count_nonzero(half_splits) else 0.0
    systematic = np.linalg.norm([split, 2 * case.length_error, case.mass_error])
    down, up = np.hypot([(shift - half_width).min(), (shift + half_width).max()], systematic)

    force = case.mass * float(best.speed[0]) ** 2
    stiffnesses = fit.stiffness(region)
    stiffness_margin = float(np.exp(np.hypot(4 * case.length_error, case.mass_error)))
    return ForceEstimate(
        force=force,
        force_interval=(force * float(np.exp(-down)), force * float(np.exp(up))),
        stiffness=float(fit.stiffness(best)[0]) if dof >= 0 else None,
        stiffness_interval=(
            float(stiffnesses.min()) / stiffness_margin,
            float(stiffnesses.max()) * stiffness_margin,
        ),
        stiffness_bound=bound,
        modes=tuple(
            Mode(order, tuple(peak.frequency for peak in group), float(fitted))
            for (order, group), fitted in zip(modes.items(), best.fitted[0], strict=True)
        ),
    )


def _excess_variance(fit: _Fit, variances: np.ndarray, upper_bound: float, dof: int) -> float:
    """The common variance that the standard errors leave unexplained (Paule and Mandel 1982)."""

    @cache
    def surplus(added: float) -> float:
        """ν/χ² − 1, which is nearly linear in the added variance."""
        return dof / max(float(fit.best(variances + added, upper_bound).chi_square[0]), 1e-30) - 1

    if surplus(0.0) >= 0:
        return 0.0
    if surplus(1.0) < 0:
        return 1.0
    return float(optimize.brentq(surplus, 0.0, 1.0, rtol=1e-2, xtol=1e-18))


def _check_fit(fit: _Fit, best: _Profile, dof: int) -> None:
    residuals = fit.measured - np.log(best.fitted[0])
    if np.sqrt(np.sum(residuals**2) / max(dof, 1)) > _WORST_SCATTER:
        raise NoSeriesError(
            f"the frequencies miss the best stiff string by up to {np.abs(residuals).max():.1%}; "
            "check their orders and the greatest stiffness allowed"
        )
    if best.relative[0] > 0.999 * STIFFEST:
        raise NoSeriesError(
            "bending, not tension, governs these frequencies; measure a longer span"
        )
    if not SLOWEST_WAVE <= best.speed[0] <= FASTEST_WAVE:
        raise impossible_speed(float(best.speed[0]))
