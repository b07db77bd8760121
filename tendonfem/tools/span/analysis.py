"""Every question that is asked of a span, each answered from its states."""

from collections.abc import Callable, Iterator
from itertools import accumulate

import numpy as np

from tendonfem.materials.corrosion import NO_STEEL_PIT_RATIO
from tendonfem.materials.pitted_strand import LARGEST_TESTED_PIT_RATIO, outer_wire_radius
from tendonfem.numerics.compiled import announcing_compilation
from tendonfem.runtime.progress import Progress, silent
from tendonfem.tools.span.case import Span, SpanCase
from tendonfem.tools.span.result import FurtherLoss, FurtherPits, SpanResult
from tendonfem.tools.span.state import SpanState
from tendonfem.tools.span.states import Counts, SpanStates

_PIT_TOLERANCE = 5e-6  # m
_FIRST_PIT = 0.25e-3  # m
_PIT_STEPS, _USUAL_PIT_SOLVES = 12, 30
_STRONGEST_NORMAL_CONCRETE = 58e6


def analyse_span(case: SpanCase, progress: Progress = silent) -> SpanResult:
    states, tendons = SpanStates(case.span), case.span.tendon
    with announcing_compilation(progress):
        progress("the span intact and as inspected", 0, 1)
        intact, inspected = states.intact(), states.state(states.present, 0.0)
    without = {}
    for index, tendon in enumerate(tendons):
        progress("each tendon lost in turn", index, len(tendons))
        without[tendon.name] = states.state(_less_one(states.present, index), 0.0)
    losses = tuple(_further_losses(states, inspected, progress))
    pits = _further_pits(states, inspected, progress)
    cautions = (*_cautions(case.span, intact), *_untested_pits(case.span, pits))
    return SpanResult(case, inspected, intact, without, losses, pits, cautions)


def _less_one(counts: Counts, index: int) -> Counts:
    return tuple(max(count - (at == index), 0) for at, count in enumerate(counts))


def _further_losses(
    states: SpanStates, state: SpanState, progress: Progress
) -> Iterator[FurtherLoss]:
    """Lose the tendon that is missed most, again and again, until the span falls."""
    counts, carrying = states.present, state.carries_live_load
    while state.carries_dead_load and any(counts):
        progress("more and more tendons lost", sum(states.present) - sum(counts), sum(states.all))
        choices = {
            index: states.state(_less_one(counts, index), 0.0)
            for index, count in enumerate(counts)
            if count
        }
        scores = {
            index: (each.limit_factor if carrying else 0, each.best_factor, each.limit_factor)
            for index, each in choices.items()
        }
        worst = min(scores, key=scores.__getitem__)
        counts, state = _less_one(counts, worst), choices[worst]
        carrying = carrying and state.carries_live_load
        yield FurtherLoss(states.span.tendon[worst].name, state)


def _further_pits(
    states: SpanStates, inspected: SpanState, progress: Progress
) -> FurtherPits | None:
    corroding = [tendon for tendon in states.span.tendon if tendon.voids and not tendon.lost]
    names = {tendon.name for tendon in corroding}
    if names <= set(inspected.snapped_already) or not inspected.carries_dead_load:
        return None
    found: dict[float, SpanState] = {}

    def at(depth: float) -> SpanState:
        progress("deeper pits", min(len(found), _USUAL_PIT_SOLVES - 1), _USUAL_PIT_SOLVES)
        found[depth] = states.state(states.present, depth)
        return found[depth]

    def least_depth(fails: Callable[[SpanState], bool]) -> float | None:
        """The deepest pits that are known to be safe."""
        failing = min((depth for depth, state in found.items() if fails(state)), default=None)
        if not failing:
            return failing
        safe = max(depth for depth in found if depth < failing)
        while failing - safe > _PIT_TOLERANCE:
            middle = (safe + failing) / 2
            safe, failing = (safe, middle) if fails(at(middle)) else (middle, failing)
        return safe

    no_steel = NO_STEEL_PIT_RATIO * max(outer_wire_radius(t.steel.area) for t in corroding)
    deepest = _FIRST_PIT
    while deepest < no_steel and at(deepest).carries_dead_load:
        if names <= set(found[deepest].snapped_already):
            break
        deepest *= 1.5
    for depth in np.linspace(0, deepest, _PIT_STEPS + 1).tolist():
        at(depth)
    to_snap = least_depth(
        lambda state: (
            (bool(state.snapped) and not state.carries_live_load)
            or len(state.snapped_already) > len(inspected.snapped_already)
        )
    )
    to_failure = least_depth(lambda state: state.best_factor < 1)
    depths = sorted(found)
    return FurtherPits(
        to_failure,
        to_snap,
        tuple(depths),
        tuple(accumulate((found[depth].opening_factor for depth in depths), min)),
        tuple(found[depth].limit_factor for depth in depths),
        tuple(found[depth].best_factor for depth in depths),
    )


def _untested_pits(span: Span, pits: FurtherPits | None) -> Iterator[str]:
    depth = pits and (pits.depth_to_failure or pits.depth_to_snap)
    radius = min(outer_wire_radius(tendon.steel.area) for tendon in span.tendon)
    if depth and depth > (tested := LARGEST_TESTED_PIT_RATIO * radius):
        yield (
            f"a further pit depth of {depth * 1e3:.1f} mm is past the {tested * 1e3:.1f} mm that "
            "tests cover; do not rely on it"
        )


def _cautions(span: Span, intact: SpanState) -> Iterator[str]:
    for tendon in span.tendon:
        found = (line for void in tendon.voids for line in tendon.as_case(void).warnings())
        yield from (f"tendon {tendon.name}: {line}" for line in dict.fromkeys(found))
    if max(layer.strength for layer in span.layers) > _STRONGEST_NORMAL_CONCRETE:
        yield (
            f"concrete above {_STRONGEST_NORMAL_CONCRETE / 1e6:g} MPa is outside the range of the "
            "default concrete law; check span.concrete.peak_strain and crushing_strain"
        )
    if not intact.carries_live_load:
        yield "even the intact span cannot carry these loads; check the loads and the tendons"
    elif intact.opening_factor == 0 and not (span.strands or span.bars):
        yield "even the intact span is open under its dead load; check the tendons' profiles"
