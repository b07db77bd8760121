"""Tendon force from measured vibration."""

from collections.abc import Sequence
from dataclasses import replace
from math import sqrt
from os import PathLike
from pathlib import Path

from numpy.typing import ArrayLike

from tendonfem.case.keys import Settings
from tendonfem.case.tendon import Case
from tendonfem.runtime.errors import InputError, warn_of
from tendonfem.runtime.progress import Progress, silent
from tendonfem.tools.tension.analysis import force_from_frequencies, force_from_record
from tendonfem.tools.tension.breaks import compare_with_curve
from tendonfem.tools.tension.case import TensionCase
from tendonfem.tools.tension.curve import case_with_void, degradation_curve, void_length_and_mass
from tendonfem.tools.tension.records.record import read_record
from tendonfem.tools.tension.result import ForceEstimate, TensionResult

_LENGTH_AGREEMENT = 0.1
_LENGTHS_ALIKE = 0.02


def tension(
    *,
    length: str | None = None,
    mass: str | None = None,
    ends: str = "clamped",
    case: str | Path | Case | None = None,
    frequencies: str | Sequence[float | str] | None = None,
    orders: str | Sequence[int] | None = None,
    record: str | Path | ArrayLike | None = None,
    rate: float | str | None = None,
    column: str | int | None = None,
    worksheet: str | None = None,
    encoding: str | None = None,
    max_stiffness: str | None = None,
    frequency_error: float | str | None = None,
    length_error: float | str | None = None,
    mass_error: float | str | None = None,
    model_error: float | str | None = None,
    progress: Progress = silent,
    set: Settings | None = None,
) -> TensionResult:
    """Estimate a tendon's force and bending stiffness, with 95 % intervals.

    Give the free `length` and the `mass` per length as text with units, and either `frequencies`
    in Hz or an acceleration `record`. `ends` is "clamped" or "pinned". A record is a file's path,
    or an array with its `rate` in Hz. An array has one channel, or a column for each.

    With a `case`, the mass is the case's by default, and the length that of the free length which
    holds its void; another `length` chooses the free length nearest to it. `comparison.fitting`
    then lists the numbers of broken strands whose frequencies in the beam model agree, to
    `model_error`, with the measured ones.
    From four modes or more, `comparison.force` is the force that allows for the case's void.
    `set` changes keys of that case, as in `{"void.length": "200 mm"}`.

    `orders` numbers the frequencies by hand. Frequencies given as text, as in "0.400", are as
    exact as their last digit. `rate`, `column`, `worksheet` and `encoding` say how to read a
    record, and are seldom needed. `max_stiffness` bounds the bending stiffness. The errors are
    95 % half-widths, as in 0.01 or "1 %"; length and mass count as exact unless theirs are given.

    If there is no credible series, the result's `force` is None and its `reason` says why.

        tension(length="11 m", mass="31 kg/m", frequencies=[14.1, 28.5]).force
    """
    tendon = case_with_void(case, set, "tension")
    if tendon is not None:
        length, mass = void_length_and_mass(tendon, length, mass)
    is_file = isinstance(record, str | PathLike)
    given = {
        "length": length,
        "mass": mass,
        "ends": ends,
        "frequencies": frequencies,
        "orders": orders,
        "record": None if record is None else str(record) if is_file else "array",
        "rate": rate,
        "column": None if column is None else str(column),
        "worksheet": worksheet,
        "max_stiffness": max_stiffness,
        "frequency_error": frequency_error,
        "length_error": length_error,
        "mass_error": mass_error,
        "model_error": model_error,
    }
    inputs = TensionCase.parse({k: v for k, v in given.items() if v is not None}, "tension")
    index = 0 if tendon is None else _measured_free_length(tendon, inputs.length)
    if record is None:
        result = force_from_frequencies(inputs)
    else:
        signal = read_record(
            record,
            inputs.rate,
            inputs.column,
            encoding=encoding,
            worksheet=worksheet,
            progress=progress,
        )
        result = force_from_record(signal, inputs)
    if tendon is not None and result.estimate is not None:
        result = _compare(result, result.estimate, tendon, index, progress)
    warn_of(result.warnings)
    return result


def _lengths(tendon: Case) -> list[float]:
    return [end - start for start, end in tendon.free_lengths]


def _measured_free_length(tendon: Case, length: float) -> int:
    """The one nearest in length. Of equal ones, it is the one with the void, or nearest to it."""
    gaps = [round(abs(length / each - 1), 6) for each in _lengths(tendon)]
    index = min(range(len(gaps)), key=lambda i: (gaps[i], abs(i - tendon.void_free_length)))
    if tendon.deviators and gaps[index] > _LENGTH_AGREEMENT:
        listed = ", ".join(f"{each:g}" for each in _lengths(tendon))
        raise InputError(
            f"tension: length: {length:g} m is none of the case's free lengths between its "
            f"deviators ({listed} m); give the one measured on, or leave out --case"
        )
    return index


def _free_length_notes(tendon: Case, index: int, length: float) -> list[str]:
    notes = []
    if index != tendon.void_free_length:
        start, end = tendon.free_lengths[tendon.void_free_length]
        notes.append(
            "the length measured is not the one with the void, and deviators hold back part of a "
            f"loss of force; breaks show best from {start:g} to {end:g} m"
        )
    alike = [
        f"{start:g} to {end:g} m"
        for i, (start, end) in enumerate(tendon.free_lengths)
        if i != index and abs(length / (end - start) - 1) < _LENGTHS_ALIKE
    ]
    if alike:
        notes.append(
            f"the tendon is as long from {' and from '.join(alike)}; check that the free length "
            "compared is the one measured"
        )
    return notes


def _compare(
    result: TensionResult, estimate: ForceEstimate, tendon: Case, index: int, progress: Progress
) -> TensionResult:
    curve, notes = degradation_curve(tendon, progress)
    inputs = result.case
    notes += _free_length_notes(tendon, index, inputs.length)
    scale = _lengths(tendon)[index] / inputs.length * sqrt(tendon.mass_per_length / inputs.mass)
    span = tendon.free_lengths[index] if tendon.deviators else None
    if abs(scale - 1) > 0.001:
        notes.append(
            f"the length or mass is not the case's, so its frequencies are scaled by {scale:.3f} "
            "as a string's would be; put the true values in the case"
        )
    if inputs.ends != "clamped":
        notes.append("the degradation curve has clamped ends, unlike the force estimate")
    parts = [(stage, stage.free_lengths[index]) for stage in curve.stages]
    stages = [replace(s, force=part.force, frequencies=part.frequencies) for s, part in parts]
    comparison = compare_with_curve(estimate, stages, inputs, scale)
    if comparison is None:
        notes.append("no broken strands are listed, as the case has none of the measured orders")
    elif comparison.force is None:
        notes.append(
            "the comparison takes the case's bending stiffness as right, and the force does not "
            "allow for the void; four or more of the first ten modes would mend both"
        )
    return replace(
        result,
        comparison=comparison and replace(comparison, complete=curve.converged, free_length=span),
        tendon=curve.case.resolved(),
        warnings=(*result.warnings, *notes),
    )
