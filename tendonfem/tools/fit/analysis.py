"""Change keys of a case until its run matches the measurements."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from tendonfem.analyses.tendon.staged import run_stages
from tendonfem.case.tendon import Case
from tendonfem.case.variation import Variation
from tendonfem.results.misfit import Misfit
from tendonfem.runtime.errors import ConvergenceError, InputError
from tendonfem.runtime.progress import Progress
from tendonfem.tools.fit.least_squares import BestFit, best_fit
from tendonfem.tools.fit.result import FitResult, FittedKey

MOST_KEYS = 8
_AT_BOUND = 1e-3  # of the range
_POOR_FIT = 0.02
_TRADING = 0.98
_USUAL_STEPS = 8


class _Trials:
    """The case at points of the unit cube, each solved once."""

    def __init__(
        self, case: Case, keys: Sequence[Variation], measured: Misfit, progress: Progress
    ) -> None:
        self._case, self._keys, self._progress = case, keys, progress
        self.measured = measured
        self.solved: dict[tuple[float, ...], tuple[Misfit, bool] | None] = {}

    def case_at(self, point: np.ndarray) -> Case:
        tables = self._case.model_dump(mode="json", exclude_unset=True)
        for key, share in zip(self._keys, point.tolist(), strict=True):
            key.put(tables, _value_at(key, share))
        return Case.parse(tables, "vary")

    def misfit(self, point: np.ndarray) -> tuple[Misfit, bool]:
        """Also whether rupture had to be switched off to reach the measured damage.

        Without that, the misfit would jump where the model fails sooner than the tendon did.
        """
        runs = len(self.solved)
        self._progress("fitting", runs, max(runs + 1, _USUAL_STEPS * (len(self._keys) + 1)))
        case, values = self.case_at(point), self.measured.values
        breaks = math.ceil(max(value.damage for value in values) * case.strand_count - 1e-6)
        case = case.replace(
            damage={"breaks": case.damage.breaks[:breaks]},
            analysis={"modes": max(value.order for value in values)},
        )
        run = run_stages(case)
        misfit = self.measured.against(case, run.stages)
        if run.failed and misfit.warnings and case.analysis.rupture != "none":
            stages = run_stages(case.replace(analysis={"rupture": "none"})).stages
            further = self.measured.against(case, stages)
            if len(further.compared) > len(misfit.compared):
                return further, True
        return misfit, False

    def residuals(self, point: np.ndarray) -> np.ndarray:
        place = tuple(point.round(9))
        if place not in self.solved:
            try:
                self.solved[place] = self.misfit(point)
            except (ConvergenceError, InputError):
                self.solved[place] = None
        found = self.solved[place]
        if found is None or found[0].warnings:
            return np.full(len(self.measured.values), np.nan)
        return found[0].residuals


def fit_keys(
    case: Case, keys: Sequence[Variation], measured: Misfit, progress: Progress
) -> FitResult:
    _check_keys(keys)
    trials = _Trials(case, keys, measured, progress)
    start = np.array([_start(key, case) for key in keys])
    for index in range(len(keys)):  # so that an impossible end is named before anything is solved
        for end in (0, 1):
            trials.case_at(np.where(np.arange(len(keys)) == index, end, start))
    _check_count(len(measured.values), keys)
    first, unruptured = trials.misfit(start)
    _check_count(len(first.compared), keys, *first.warnings)
    trials.measured = Misfit(tuple(first.compared))
    trials.solved[tuple(start.round(9))] = trials.measured, unruptured
    best = best_fit(trials.residuals, start, first.kinds)
    found = trials.solved[tuple(best.point.round(9))]
    assert found, "the search accepts only points that have an answer"
    misfit, unruptured = found
    fitted_case = trials.case_at(best.point)
    left_out = tuple(value for value in first.values if value.model is None)
    misfit = replace(misfit, values=misfit.values + left_out)
    fitted = {
        key.name: _fitted(key, share, half)
        for key, share, half in zip(
            keys, best.point.tolist(), best.half_widths.tolist(), strict=True
        )
    }
    warnings = [*misfit.warnings, *_cautions(keys, best, misfit), *fitted_case.warnings()]
    if unruptured:
        warnings.append(
            "with the fitted values the model fails before the last measured stage, so it was "
            "fitted with rupture switched off; check the rupture strain and the corrosion"
        )
    return FitResult(fitted_case, fitted, misfit, len(trials.solved), tuple(warnings))


def _check_keys(keys: Sequence[Variation]) -> None:
    if not 1 <= len(keys) <= MOST_KEYS:
        raise InputError(
            f"vary: give 1 to {MOST_KEYS} keys, as in --vary tendon.stressing=0.5..0.8"
        )
    for key in keys:
        if not key.is_range or key.count:
            raise InputError(
                f"vary: {key.name}: a fit needs a range; write LOW..HIGH, with no count"
            )
        if key.is_whole:
            raise InputError(
                f"vary: {key.name}: a whole number cannot be fitted; try each value with --set"
            )


def _check_count(count: int, keys: Sequence[Variation], reason: str = "") -> None:
    if count <= len(keys):
        raise InputError(
            f"measured: a fit needs more values than keys, and has {count} for {len(keys)}; "
            f"{reason or 'add measurements, or fit fewer keys'}"
        )


def _value_at(key: Variation, share: float) -> float:
    """A range above zero is searched by ratios, in which the model is nearer to linear."""
    low, high = key.bounds
    if not 0 < share < 1:
        return low if share <= 0 else high
    return low * (high / low) ** share if low > 0 else low + share * (high - low)


def _start(key: Variation, case: Case) -> float:
    """The case's own value if it is well inside the range, or else the middle."""
    (low, high), own = key.bounds, next(iter(key.key.values_in(case)), None)
    own = own[0] if isinstance(own, tuple) and own else own
    if not isinstance(own, float) or not low < own < high:
        return 0.5
    share = math.log(own / low, high / low) if low > 0 else (own - low) / (high - low)
    return min(max(share, 0.05), 0.95)


def _fitted(key: Variation, share: float, half_width: float) -> FittedKey:
    low, high = share - half_width, share + half_width
    is_narrow = half_width < 0.25 or (low > 0 and high < 1)
    at_bound = None
    if min(share, 1 - share) < _AT_BOUND and half_width < 1:
        at_bound, share = ("low", 0) if share < 0.5 else ("high", 1)
    value, low, high = (_value_at(key, place) for place in (share, low, high))
    return FittedKey(
        value, low, high, is_narrow and not at_bound, at_bound, key.bounds, key.key.si_unit
    )


def _cautions(keys: Sequence[Variation], best: BestFit, misfit: Misfit) -> list[str]:
    cautions = [
        f"{keys[i].name} and {keys[j].name} have nearly the same effect on these measurements "
        f"(correlation {best.correlations[i, j]:.2f}), so a change of one can make up for the other"
        for i, j in combinations(range(len(keys)), 2)
        if abs(best.correlations[i, j]) > _TRADING
    ]
    return cautions + [
        f"the best fit still misses the measured {kind} by {rms:.1%}. If the differences show a "
        "trend, the model lacks something and the intervals are too narrow"
        for kind, rms in misfit.rms_by_kind.items()
        if rms > _POOR_FIT
    ]
