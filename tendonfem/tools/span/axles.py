"""Move the axles along the span, to find the worst place for them."""

from collections.abc import Callable, Sequence

import numpy as np

from tendonfem.tools.span.case import Span
from tendonfem.tools.span.stations import PlacedAxles, moments

_FIRST_PARTS = 10
_HALVINGS = 4


def as_placed(span: Span) -> PlacedAxles:
    return tuple((axle.at, axle.load) for axle in span.live.axles)


def bending_most(span: Span, x: float) -> PlacedAxles:
    """The axles, driving either way, where they give the largest moment at `x`.

    The influence line is a triangle with its tip at `x`, so one axle stands there.
    """
    axles = as_placed(span)
    trains = [
        tuple(sorted((round(x + way * (at - lead), 6), load) for at, load in axles))
        for way in (1, -1)
        for lead, _ in axles
    ]
    on_span = [tuple(axle for axle in train if 0 < axle[0] < span.length) for train in trains]
    return max(on_span, key=lambda train: moments(span.length, np.array([x]), 0, train).item())


def places_to_try(
    span: Span, measures: Sequence[Callable[[PlacedAxles], float]]
) -> list[PlacedAxles]:
    """Places of the axles, among which each of `measures` has its least value.

    The search tries each tenth of the span, each deviator and each anchorage, and then closes in.
    """
    if not span.live.moving:
        return [as_placed(span)]
    step = span.length / _FIRST_PARTS
    tried = [step * part for part in range(1, _FIRST_PARTS)]
    for x in sorted({x for tendon in span.tendon for x, _ in tendon.profile}):
        if min(abs(x - other) for other in (0, span.length, *tried)) > step / 8:
            tried.append(x)
    for measure in measures:
        for halving in range(1, _HALVINGS + 1):
            worst = min(tried, key=lambda x: measure(bending_most(span, x)))
            beside = (worst - step / 2**halving, worst + step / 2**halving)
            tried += [x for x in beside if 0 < x < span.length]
    return list(dict.fromkeys(bending_most(span, x) for x in tried))
