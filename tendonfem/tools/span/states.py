"""The states of one span: any set of its tendons lost, and any further depth of pits."""

from dataclasses import replace
from functools import cache

from tendonfem.runtime.errors import ConvergenceError
from tendonfem.tools.span.axles import places_to_try
from tendonfem.tools.span.case import Span
from tendonfem.tools.span.loading import Loading, load_to_limit
from tendonfem.tools.span.state import SpanState
from tendonfem.tools.span.stations import PlacedAxles
from tendonfem.tools.span.tendon_law import TendonLaw
from tendonfem.tools.span.tendon_table import SpanTendon

Counts = tuple[int, ...]
"""How many tendons of each `[[span.tendon]]` table are not lost."""


class SpanStates:
    """Tendons that differ only in name are solved as one kind, and each state is solved once."""

    def __init__(self, span: Span) -> None:
        self.span = span
        self.all: Counts = tuple(tendon.count for tendon in span.tendon)
        self.present: Counts = tuple(tendon.count * (not tendon.lost) for tendon in span.tendon)
        marks = [
            tendon.model_dump_json(exclude={"name", "count", "lost"}) for tendon in span.tendon
        ]
        self._kind_of = [list(dict.fromkeys(marks)).index(mark) for mark in marks]
        self._kinds: list[SpanTendon] = [
            span.tendon[self._kind_of.index(kind)].model_copy(update={"count": count})
            for kind, count in enumerate(self._by_kind(self.all))
        ]
        self._law, self._loading = cache(self._new_law), cache(self._new_loading)
        self._solved = cache(self._state)

    def intact(self) -> SpanState:
        return self._solved(self.all, None)

    def state(self, counts: Counts, further_pit: float) -> SpanState:
        """The span with these tendons, and with pits this much deeper than today.

        Damage in one free length bends the girder there, which stretches any sliding tendon a
        little, and so may help the section that opens first. No credit is taken for that.
        """
        found, today = self._solved(counts, further_pit), self._solved(self.present, 0.0)
        opening = min(each.opening_factor for each in (found, today, self.intact()))
        return replace(found, opening_factor=opening)

    def _state(self, counts: Counts, pit: float | None) -> SpanState:
        """A `pit` of None stands for tendons without their voids."""

        def loading(axles: PlacedAxles) -> Loading:
            return self._loading(self._by_kind(counts), pit, axles)

        def after(found: Loading) -> SpanState:
            left = (
                n * (k not in found.snapped) for n, k in zip(counts, self._kind_of, strict=True)
            )
            return self._solved(tuple(left), pit)

        def opening(axles: PlacedAxles) -> float:
            found = loading(axles)
            if found.opening is not None:
                return found.opening
            return max(found.limit, after(found).opening_factor if found.snapped else 0)

        def best(axles: PlacedAxles) -> float:
            found = loading(axles)
            return max(found.limit, after(found).best_factor if found.snapped else 0)

        places = places_to_try(self.span, [lambda axles: loading(axles).limit, opening])
        axles = min(places, key=lambda axles: loading(axles).limit)
        worst = loading(axles)
        standing = [
            (tendon.name, kind)
            for tendon, kind, count in zip(self.span.tendon, self._kind_of, counts, strict=True)
            if count
        ]
        snapped = tuple(name for name, kind in standing if kind in worst.snapped)
        if snapped and worst.dead_sag is None:
            rest = after(worst)
            return replace(rest, snapped_already=snapped + rest.snapped_already)
        return SpanState(
            opening_factor=min(map(opening, places)),
            limit_factor=worst.limit,
            ends_by=worst.ends_by,
            sag=worst.curve[-1][0] if worst.curve else None,
            best_factor=min(map(best, places)),
            dead_sag=worst.dead_sag,
            critical_x=worst.place,
            axles_at=tuple(x for x, _ in axles),
            dead_forces={name: worst.dead_forces[k] for name, k in standing if worst.dead_forces},
            forces={name: worst.forces[k] for name, k in standing if worst.forces},
            snapped=snapped,
            after_snap=after(worst) if snapped else None,
            curve_sags=tuple(sag for sag, _ in worst.curve),
            curve_factors=tuple(factor for _, factor in worst.curve),
        )

    def _by_kind(self, counts: Counts) -> Counts:
        summed = [0] * (max(self._kind_of) + 1)
        for kind, count in zip(self._kind_of, counts, strict=True):
            summed[kind] += count
        return tuple(summed)

    def _new_law(self, kind: int, pit: float | None) -> TendonLaw:
        if pit is None:
            return replace(self._law(kind, 0.0), voids=())
        return TendonLaw.of(self._kinds[kind], pit)

    def _new_loading(self, counts: Counts, pit: float | None, axles: PlacedAxles) -> Loading:
        laws = [
            self._law(index, pit if kind.voids else 0.0) for index, kind in enumerate(self._kinds)
        ]
        try:
            return load_to_limit(self.span, laws, counts, axles)
        except ConvergenceError as error:
            state = f"with {sum(counts)} of its {sum(self.all)} tendons"
            state += f" and pits {pit * 1e3:.2f} mm deeper" if pit else ""
            raise ConvergenceError(
                f"{error} for the span {state}. This is not a limit of the span, and no result "
                "is given; try another value of span.stations"
            ) from None
