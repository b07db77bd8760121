"""Read drops as broken strands, from the degradation curve of the tendon's case."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tendonfem.results.run import RunResult
from tendonfem.tools.monitor.result import (
    BreakOutlook,
    CurveBreak,
    FrequencyDrop,
    MonitoredMode,
    MonitorResult,
)

MODEL_ERROR = 0.3  # of a computed drop; assumed, since the strand and its place are not known
_FREQUENCIES_AGREE = 0.1


def with_breaks(result: MonitorResult, run: RunResult) -> MonitorResult:
    """`run` has broken the tendon's strands one by one, and has found its frequencies."""
    notes: list[str] = []
    curve = _curve(run, result.modes, notes)
    smallest = result.smallest_drop_percent or np.inf
    visible = (each for each in curve if each.step_percent is None or each.step_percent >= smallest)
    first = next((each.number for each in visible), None)
    limit = 1 - run.case.analysis.force_loss
    lost = next((each for each in curve if each.force_left < limit or not each.force_left), None)
    if run.breaks_to_loss == 0:
        lost = CurveBreak(0, run.stages[0].broken, None, None, run.forces_left[0])
    elif lost is None and run.converged:  # the last strand is left, and its break ends the tendon
        lost = CurveBreak(len(curve) + 1, run.case.strand_count, None, None, 0.0)
    last = lost.number if lost else len(curve) + 1
    outlook = BreakOutlook(
        curve, run.case.strand_count, first, lost.number if lost else None,
        max(last - (first or last), 0), lost.broken if lost else None,
    )  # fmt: skip
    if run.case.analysis.rupture == "none":
        notes.append(
            'the case has analysis.rupture = "none", so overload breaks no strand in its curve; '
            "a real tendon may give fewer breaks of warning"
        )
    drops = _read_drops(result.drops, curve, run.stages[0].broken, smallest)
    return replace(result, drops=drops, outlook=outlook, warnings=(*result.warnings, *notes))


def _curve(
    run: RunResult, modes: Sequence[MonitoredMode], notes: list[str]
) -> tuple[CurveBreak, ...]:
    """The modes are weighted as they are in the record's index."""
    if run.stages[0].failed:
        return ()
    length, orders = _matching(run, modes, notes)
    weights = [modes[i].scatter_percent ** -2 for i in orders]
    states = {s.broken: (s, left) for s, left in zip(run.stages, run.forces_left, strict=True)}
    levels = {
        broken: np.average(
            np.log(stage.free_lengths[length].frequencies)[list(orders.values())], weights=weights
        )
        for broken, (stage, _) in states.items()
        if not stage.failed
    }

    def fall(before: int, after: int) -> float | None:
        if after not in levels:
            return None
        return round(float(-100 * np.expm1(levels[after] - levels[before])), 4)

    return tuple(
        CurveBreak(number, after, fall(before, after), fall(min(states), after), states[after][1])
        for number, (before, after) in enumerate(pairwise(states), 1)
    )


def _matching(
    run: RunResult, modes: Sequence[MonitoredMode], notes: list[str]
) -> tuple[int, dict[int, int]]:
    """The free length that was measured, and for each mode its place in that length's series."""
    measured, void = np.log([mode.frequency for mode in modes]), run.case.void_free_length
    series = [np.log(part.frequencies) for part in run.stages[0].free_lengths]

    def nearest(length: int) -> tuple[float, dict[int, int]]:
        offsets = np.abs(measured[:, None] - series[length])
        inside = np.flatnonzero(measured < series[length][-1] + _FREQUENCIES_AGREE / 2)
        places = {int(i): int(offsets[i].argmin()) for i in inside}
        return max((offsets[pair] for pair in places.items()), default=np.inf), places

    agreeing = [i for i in range(len(series)) if nearest(i)[0] < _FREQUENCIES_AGREE]
    length = min(agreeing, key=lambda i: (round(nearest(i)[0] / 0.04), abs(i - void)), default=void)
    if run.case.deviators:
        start, end = run.case.free_lengths[length]
        where = "which holds the void" if length == void else "not the one with the void"
        notes.append(f"the curve is that of the free length from {start:g} to {end:g} m, {where}")
    if agreeing:
        return length, nearest(length)[1]
    notes.append(
        f"the record's frequencies, from {np.exp(measured.min()):.4g} Hz, are not the case's, "
        f"from {np.exp(series[void][0]):.4g} Hz; check the case before you trust the broken "
        "strands and the breaks of warning"
    )
    numbers = [re.search(r"\d{1,2}(?=\D*$)", mode.name) for mode in modes]
    orders = [int(number[0]) if number else i + 1 for i, number in enumerate(numbers)]
    return void, {i: int(np.clip(n, 1, len(series[void]))) - 1 for i, n in enumerate(orders)}


def _read_drops(
    drops: Sequence[FrequencyDrop], curve: Sequence[CurveBreak], at_first: int, smallest: float
) -> tuple[FrequencyDrop, ...]:
    """Follow every state that fits each drop in turn, and allow for breaks too small to be seen."""
    standing = [each for each in curve if each.total_percent is not None]
    broken = [at_first, *(each.broken for each in standing)]
    levels = _logarithmic(np.array([0, *(each.total_percent for each in standing)]))
    falls = levels - levels[:, None]  # from the state of a row to that of a column
    is_later = np.triu(np.ones(falls.shape, bool), 1)
    states, best, read = {0}, 0, []
    for drop in drops:
        for state in range(len(levels) - 1):
            if state in states and falls[state, state + 1] < smallest:
                states.add(state + 1)
        size = _logarithmic(drop.percent)
        fits = is_later & (np.abs(falls - size) <= drop.error_percent + MODEL_ERROR * falls)
        best += int(np.abs(falls[best, best:] - size).argmin())
        # A drop that lies between two states of the curve could be either.
        before, states = states, {best, *np.flatnonzero(fits[list(states)].any(axis=0)).tolist()}
        for state in (state for state in before if not fits[state].any()):
            beyond = state + int(np.searchsorted(np.maximum.accumulate(falls[state, state:]), size))
            states |= {max(beyond - 1, state), min(beyond, len(levels) - 1)}
        most = broken[max(states)]
        if size > falls[min(before), -1] and curve:  # past the last state that has frequencies
            most = curve[-1].broken
        read.append(replace(drop, broken=broken[best], broken_range=(broken[min(states)], most)))
    return tuple(read)


def _logarithmic(percent: np.ndarray | float) -> np.ndarray:
    """Falls add up on this scale."""
    return np.asarray(-100 * np.log1p(-percent / 100))
