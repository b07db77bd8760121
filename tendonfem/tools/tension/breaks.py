"""Which points of a tendon's degradation curve agree with its measured frequencies.

A void shifts each order differently, which biases the fit of a uniform string. A computed state
with the force Ts and the frequencies fs tells those shifts, so they are divided out of the
measured frequencies f before the force T is fitted again:

    corrected frequency    f · fu / fs,  where fu is a uniform tendon's at Ts
    the state's offset     √(Ts/T) − 1

The bending stiffness stays free in that fit, lest soft grout pass for broken strands. With fewer
than four modes, the offset is the geometric mean of fs/f, less 1.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from tendonfem.results.stage import Stage
from tendonfem.tools.tension.case import TensionCase
from tendonfem.tools.tension.force import ASSUMED_FREQUENCY_ERROR, fit_force
from tendonfem.tools.tension.result import BreakComparison, CurvePoint, ForceEstimate
from tendonfem.tools.tension.series import NoSeriesError
from tendonfem.tools.tension.spectrum import Peak
from tendonfem.tools.tension.stiff_string import frequency_factors

_MODES_TO_FREE_STIFFNESS = 4


@dataclass(frozen=True)
class _Match:
    """`error` is the measurement's part in the doubt about the offset, as a 95 % half-width."""

    point: CurvePoint
    error: float
    corrected: ForceEstimate | None = None


def compare_with_curve(
    estimate: ForceEstimate, stages: Sequence[Stage], case: TensionCase, scale: float = 1.0
) -> BreakComparison | None:
    """`scale` multiplies the stages' frequencies. The result is None if no order is in both."""
    states = list({stage.broken: stage for stage in stages if len(stage.frequencies)}.values())
    known = min((len(stage.frequencies) for stage in states), default=0)
    # A stage has the lower of each pair.
    measured = {mode.order: mode.measured[0] for mode in estimate.modes if mode.order <= known}
    if not measured:
        return None
    case = case.model_copy(update={"ends": "clamped"})
    stiffness = None
    if len(measured) >= _MODES_TO_FREE_STIFFNESS:
        with suppress(NoSeriesError):
            intact = scale * np.array(states[0].frequencies)
            stiffness = _fit(np.arange(1, len(intact) + 1), intact, case).stiffness
    matches = [_match(measured, stage, scale, stiffness, case) for stage in states]
    nearest = min(matches, key=lambda match: abs(match.point.offset))
    tolerance = float(np.hypot(nearest.error, case.model_error))
    points = tuple(match.point for match in matches)
    if nearest.corrected is None:
        return BreakComparison(points, tolerance)
    ends = [
        force
        for match in matches
        if match.corrected and (match is nearest or abs(match.point.offset) <= tolerance)
        for force in match.corrected.force_interval
    ]
    return BreakComparison(points, tolerance, nearest.corrected.force, (min(ends), max(ends)))


def _fit(orders: np.ndarray, frequencies: np.ndarray, case: TensionCase) -> ForceEstimate:
    pairs = zip(orders.tolist(), frequencies.tolist(), strict=True)
    return fit_force({order: (Peak(frequency, 0.0),) for order, frequency in pairs}, case)


def _match(
    measured: dict[int, float],
    stage: Stage,
    scale: float,
    stiffness: float | None,
    case: TensionCase,
) -> _Match:
    orders = np.array(list(measured))
    ratios = scale * np.array(stage.frequencies)[orders - 1] / list(measured.values())
    if stiffness is not None:
        factors = frequency_factors(
            orders, np.sqrt(stiffness / stage.force) / case.length, "clamped"
        )
        uniform = factors[0] * np.sqrt(stage.force / case.mass) / (2 * case.length)
        with suppress(NoSeriesError):  # a state far from the measurement may leave no series
            corrected = _fit(orders, uniform / ratios, case)
            offset = float(np.sqrt(stage.force / corrected.force)) - 1
            half_width = np.abs(np.log(np.array(corrected.force_interval) / corrected.force)).max()
            return _Match(CurvePoint(stage.broken, stage.force, offset), half_width / 2, corrected)
    log_ratios = np.log(ratios)
    stated = ASSUMED_FREQUENCY_ERROR if case.frequency_error is None else case.frequency_error
    errors = [max(stated, np.ptp(log_ratios)), case.length_error, case.mass_error / 2]
    point = CurvePoint(stage.broken, stage.force, float(np.expm1(log_ratios.mean())))
    return _Match(point, float(np.linalg.norm(errors)))
