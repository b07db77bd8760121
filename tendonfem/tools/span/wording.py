"""A span's result in plain sentences. Factors are rounded down, so that none is overstated."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tendonfem.tools.span.result import SpanResult
    from tendonfem.tools.span.state import SpanState


def show_factor(factor: float) -> str:
    return f"{math.floor(factor * 100) / 100:.2f}"


def show_sag(sag: float | None) -> str:
    return "-" if sag is None else f"{round(sag * 1e3)}"


def caption(result: SpanResult) -> str:
    return f"Loads are multiples of the {live_load(result)}"


def live_load(result: SpanResult) -> str:
    return "factored " * (result.case.span.factors.live > 1) + "live load"


def _dead(result: SpanResult) -> str:
    return "factored " * (result.case.span.factors.dead > 1) + "dead load"


def _is_unfactored(result: SpanResult) -> bool:
    factors = result.case.span.factors
    return factors.dead == factors.live == 1


def finding(result: SpanResult) -> str:
    if not result.left_out:
        return _verdict(result)
    first, *others = result.left_out
    names = first + f" and {len(others)} more" * bool(others)
    return (
        f"{_verdict(result)} This leaves out what the sheet says of {names}, so the span may be "
        "weaker."
    )


def _verdict(result: SpanResult) -> str:
    state, intact = result.inspected, result.intact
    dead, live = _dead(result), live_load(result)
    if not state.carries_dead_load:
        return f"As inspected, the span cannot carry its {dead}."
    limit = f"its limit is {show_factor(state.limit_factor)} times that load"
    if show_factor(intact.limit_factor) != show_factor(state.limit_factor):
        limit += f", against {show_factor(intact.limit_factor)} for the intact span"
    if state.carries_live_load:
        verdict = f"can carry its {live}"
        limit = "with no safety factor, " * _is_unfactored(result) + limit
    elif state.best_factor >= 1:
        verdict = f"cannot take its {live} without a snap"
    else:
        verdict = f"cannot carry its {live}"
    return " ".join([f"As inspected, the span {verdict}: {limit}.", *_snap(result, state)])


def _snap(result: SpanResult, state: SpanState) -> Iterator[str]:
    after = state.after_snap
    if after is None:
        return
    manner = "" if result.gives_warning else " with little warning"
    when = "At that limit" if state.limit_factor else f"Under the {_dead(result)} alone"
    yield f"{when} {_tendons(result, state.snapped, 'snap')}{manner}."
    if not after.carries_dead_load:
        yield f"The span then cannot carry its {_dead(result)}."
        return
    left = f"The span can then carry {show_factor(after.best_factor)} times the {live_load(result)}"
    falls = after.best_factor < state.limit_factor
    yield left + (", which is less than the load that is on it, so it falls." if falls else ".")


def answers(result: SpanResult) -> list[str]:
    """What follows the finding."""
    lines = []
    if snapped := result.inspected.snapped_already:
        lines.append(f"Under the dead load alone {_tendons(result, snapped, 'snap')}.")
    if result.inspected.carries_dead_load:
        lines += [*_signs(result), *_spare(result), *_survey(result), *_pits(result)]
    return [*lines, load_factors(result)]


def load_factors(result: SpanResult) -> str:
    factors = result.case.span.factors
    if _is_unfactored(result):
        return "No safety factor is applied to the loads or to the materials."
    return (
        f"The dead load is multiplied by {factors.dead:g} and the live load by {factors.live:g}. "
        "No safety factor is applied to the materials."
    )


def _signs(result: SpanResult) -> Iterator[str]:
    state = result.inspected
    if state.opening_factor == 0:
        yield f"The joints are open under the {_dead(result)} alone."
    elif state.opening_factor < state.limit_factor:
        opens = f"The joints open at {show_factor(state.opening_factor)} times the"
        early = ", before the whole load is on the span" * (state.opening_factor < 1)
        yield f"{opens} {live_load(result)}{early}."
    else:
        yield "The joints are still closed when the span reaches its limit."
    if result.gives_warning is not None:
        sag = f"The span sags by {show_sag(state.sag)} mm before its limit"
        if show_sag(state.sag) != show_sag(result.intact.sag):
            sag += f", and the intact span by {show_sag(result.intact.sag)} mm"
        yield f"{sag}. The failure gives {'' if result.gives_warning else 'little '}warning."


def _spare(result: SpanResult) -> Iterator[str]:
    count = len(result.further_losses)
    for spare, what in (
        (result.spare_for_live_load, f"takes its {live_load(result)}"),
        (result.spare_for_dead_load, f"stands under its {_dead(result)}"),
    ):
        if spare is None or not count:
            continue
        if spare == 0:
            yield f"If one more tendon is lost, the span no longer {what}."
        else:
            more = "1 more tendon" if spare == 1 else f"{spare} more tendons"
            but = f", but not with {spare + 1}" if spare < count else ""
            yield f"The span still {what} with {more} lost{but}."


def _survey(result: SpanResult) -> Iterator[str]:
    sags = [sag for name, sag in result.survey_sag_mm.items() if name not in result.lost]
    seen = [sag for sag in sags if sag is not None]
    if seen:
        least, most = (f"{sag:.1f}" for sag in (min(seen), max(seen)))
        drop = least if least == most else f"{least} to {most}"
        yield f"If one tendon were lost, a survey would see the span drop by {drop} mm."


def _pits(result: SpanResult) -> Iterator[str]:
    pits = result.further_pits
    if pits is None or pits.depth_to_failure == 0:
        return
    snap, failure = map(_show_depth, (pits.depth_to_snap, pits.depth_to_failure))
    deeper, live = "If the pits in the voids deepen by", live_load(result)
    if pits.depth_to_snap and (pits.depth_to_failure or math.inf) > pits.depth_to_snap + 1e-5:
        yield f"{deeper} {snap}, a tendon snaps under the {live}."
    if failure:
        yield f"{deeper} {failure}, the span cannot carry its {live}."
    else:
        yield f"The span can carry its {live} even if every tendon that has a void is lost."


def _show_depth(depth: float | None) -> str | None:
    if depth is None:
        return None
    return f"{show_factor(depth * 1e3)} mm" if depth >= 1e-5 else "less than 0.01 mm"


def _tendons(result: SpanResult, names: Sequence[str], verb: str) -> str:
    counts = {tendon.name: tendon.count for tendon in result.case.span.tendon}
    if len(names) == 1 and counts[names[0]] == 1:
        return f"tendon {names[0]} {verb}s"
    listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
    return f"tendons {listed} {verb}" if len(names) > 1 else f"the tendons {listed} {verb}"
