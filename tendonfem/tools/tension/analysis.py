"""From listed frequencies or a record to a force, or to the reason why there is none."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

import numpy as np

from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.case import TensionCase
from tendonfem.tools.tension.force import ASSUMED_FREQUENCY_ERROR, Z_95, fit_force
from tendonfem.tools.tension.records.record import VibrationRecord
from tendonfem.tools.tension.result import ForceEstimate, Spectrum, TensionResult
from tendonfem.tools.tension.series import Group, NoSeriesError, Series, find_series
from tendonfem.tools.tension.spectrum import Peak, combine_spectra, mains_hum
from tendonfem.tools.tension.stiff_string import (
    MOST_STIFFNESS_PER_MASS_SQUARED,
    USUAL_WAVES,
)

_WIDE_INTERVAL = 0.2
_CHANNELS_AGREE = 0.02  # in force
_MOST_CHANNELS_COMPARED = 32
_LEAST_GROUTED_STIFFNESS_PER_MASS_SQUARED = 30.0  # a tenth of the typical


def force_from_frequencies(case: TensionCase) -> TensionResult:
    frequencies = case.frequencies or ()
    steps = case.frequency_steps
    if not steps:  # floats have lost their trailing zeros, so the finest digit stands for all
        digit = min(int(Decimal(repr(f)).normalize().as_tuple().exponent) for f in frequencies)
        steps = (10.0 ** min(digit, 0),) * len(frequencies)
    # Rounding spreads a value evenly over one step of its last digit.
    pairs = zip(frequencies, steps, strict=True)
    return _from_peaks([Peak(frequency, step / np.sqrt(12)) for frequency, step in pairs], case)


def force_from_record(record: VibrationRecord, case: TensionCase) -> TensionResult:
    combined = combine_spectra(record.samples, record.rate, case.length, record.pauses)
    frequencies, density, peaks = combined.frequencies, combined.density, combined.peaks
    hum = mains_hum(peaks)
    result = _from_peaks([peak for peak in peaks if peak not in hum], case)
    notes = list(record.notes)
    if hum:
        listed = ", ".join(f"{peak.frequency:.1f}" for peak in hum)
        notes.append(f"the peaks at {listed} Hz are taken for mains hum and left out")
    disagreement = _channels_that_disagree(combined.channels, record.channels, case)
    if disagreement and record.labelled_by:
        cause = f"its rows alternate by {record.labelled_by}, and {disagreement[0]}"
        raise InputError(f"{case.record}: {cause}")
    notes += disagreement
    shown = frequencies <= (1.25 * peaks[-1].frequency if result.estimate else np.inf)
    spectrum = Spectrum(
        frequencies=tuple(float(f"{value:.7g}") for value in frequencies[shown]),
        density=tuple(float(f"{value:.4g}") for value in density[shown]),
        unit=record.unit,
        rate=record.rate,
        duration=len(record.samples) / record.rate,
        title=record.title,
        channels=tuple(name for i, name in enumerate(record.channels) if i in combined.channels),
        quiet_channels=tuple(
            name for i, name in enumerate(record.channels) if i not in combined.channels
        ),
        timing=record.timing,
        inferred=record.inferred,
    )
    return replace(
        result,
        spectrum=spectrum,
        unused=tuple(sorted([*result.unused, *(peak.frequency for peak in hum)])),
        warnings=(*result.warnings, *notes),
    )


def _channels_that_disagree(
    peaks: Mapping[int, list[Peak]], names: Sequence[str], case: TensionCase
) -> list[str]:
    """Sensors on two like tendons would pass for the two planes of one, and give their mean."""
    estimates = {}
    for index, name in enumerate(names if 1 < len(peaks) <= _MOST_CHANNELS_COMPARED else ()):
        found = peaks.get(index, [])
        hum = mains_hum(found)
        with suppress(NoSeriesError):
            series = find_series([peak for peak in found if peak not in hum], case)
            estimates[name] = fit_force(series.modes, case).force
    if not estimates or max(estimates.values()) < (1 + _CHANNELS_AGREE) * min(estimates.values()):
        return []
    listed = ", ".join(f"{name!r} {force / 1e3:.4g} kN" for name, force in estimates.items())
    return [
        f"the channels alone give different forces ({listed}); if they are not all on one free "
        "length, run each with --column"
    ]


def _from_peaks(peaks: Sequence[Peak], case: TensionCase) -> TensionResult:
    try:
        series = _numbered(peaks, case.orders) if case.orders else find_series(peaks, case)
        estimate = fit_force(series.modes, case)
    except NoSeriesError as error:
        return TensionResult(case, None, str(error), tuple(peak.frequency for peak in peaks))
    used = {peak for group in series.modes.values() for peak in group}
    return TensionResult(
        case,
        estimate,
        unused=tuple(peak.frequency for peak in peaks if peak not in used),
        warnings=(*series.notes, *_cautions(estimate, used, case)),
        other_ends_force=_force_with_other_ends(series, case),
    )


def _force_with_other_ends(series: Series, case: TensionCase) -> float | None:
    try:
        return fit_force(series.modes, case.model_copy(update={"ends": case.other_ends})).force
    except NoSeriesError:
        return None


def _numbered(peaks: Sequence[Peak], orders: Sequence[int]) -> Series:
    modes: dict[int, Group] = {}
    for order, peak in sorted(zip(orders, peaks, strict=True), key=lambda pair: pair[1].frequency):
        modes[order] = (*modes.get(order, ()), peak)
    return Series(modes)


def _error_used(peaks: Collection[Peak], case: TensionCase) -> str:
    """The 95 % half-width that the fit of one or two modes allows, and its origin."""
    stated = ASSUMED_FREQUENCY_ERROR if case.frequency_error is None else case.frequency_error
    rounding = max(Z_95 * peak.error / peak.frequency for peak in peaks)
    if rounding > stated:
        return f"{rounding:.1%}, from the last digit typed"
    return f"{100 * stated:.3g}%"


def _cautions(estimate: ForceEstimate, peaks: Collection[Peak], case: TensionCase) -> list[str]:
    notes = []
    if len(estimate.modes) < 3 and estimate.stiffness_bound is not None:
        notes.append(
            "fewer than three modes cannot fix the bending stiffness; the interval assumes that "
            f"it is at most {estimate.stiffness_bound / 1e3:.4g} kN·m² and that each frequency is "
            f"within {_error_used(peaks, case)}"
        )
    elif (estimate.stiffness or 0) > MOST_STIFFNESS_PER_MASS_SQUARED * case.mass**2:
        notes.append(
            "the fitted bending stiffness is more than a grouted tendon of this mass can have; "
            "check the length, the mass and the chosen peaks"
        )
    elif estimate.stiffness_interval[1] < _LEAST_GROUTED_STIFFNESS_PER_MASS_SQUARED * case.mass**2:
        notes.append(
            "the peaks are more evenly spaced than a grouted tendon's; unless the strands are "
            "loose, they may be the harmonics of a machine or of an overloaded sensor"
        )
    if estimate.force > case.mass * USUAL_WAVES[1] ** 2:
        notes.append(
            "the force is high for a grouted tendon of this mass; check the length, and that "
            "the peaks are not just the even modes, which would give four times the true force"
        )
    low, high = estimate.force_interval
    if high - low > _WIDE_INTERVAL * estimate.force:
        notes.append("the interval is wide; more modes would narrow it")
    elif len(estimate.modes) == 3 and case.frequencies and case.frequency_error is None:
        notes.append(
            "three frequencies can fit well by luck, which makes the interval too narrow; "
            "state their accuracy with --frequency-error, or give more"
        )
    return notes
