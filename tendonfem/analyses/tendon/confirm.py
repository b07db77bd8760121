"""Search with the fast model, and let the case's own model have the last word."""

from collections.abc import Sequence
from dataclasses import replace

from tendonfem.analyses.tendon.cascade import cascade
from tendonfem.analyses.tendon.margin import WireModel
from tendonfem.analyses.tendon.reserve import BreakPaths
from tendonfem.analyses.tendon.state_tree import StateTree
from tendonfem.case.condition import Condition
from tendonfem.case.tendon import Case
from tendonfem.materials.pitted_strand import outer_wire_radius
from tendonfem.results.loss import first_loss, is_lost
from tendonfem.results.reserve import Reserve, WorstCase

FAST_MODEL_ERROR = 0.3e-3
"""No margin of the fast model has been found to lie further than this above the beam model's."""
MARGIN_TOLERANCE = 0.01e-3
_FIRST_DROP = 0.04e-3  # most margins of the beam model lie within this of the fast model's
_ALIKE = 0.1e-3  # breaks whose fast margins differ by less may change places in another model


class _CorrodedFurther(Case):
    further_pit_ratio: float = 0.0

    @property
    def condition(self) -> Condition:
        now = super().condition
        return replace(now, pit_ratios=now.pit_ratios + self.further_pit_ratio)


def stands_after(states: StateTree, case: Case, further_depth: float) -> bool:
    """Whether the tendon is not lost when every strand's pit is this much deeper, in metres."""
    ratio = further_depth / outer_wire_radius(case.steel.area)
    deeper = _CorrodedFurther.model_construct(**dict(case), further_pit_ratio=ratio)
    states = states.for_damage(deeper)
    limits = deeper.condition.bar_steps(case.curve)[1]
    return not any(
        is_lost(states.force_left(step.state), case.analysis.force_loss)
        for step in cascade(states, states.at_once(case.damage.breaks), limits)
    )


def confirmed_margin(states: StateTree, case: Case, at_most: float) -> float:
    """The lesser of `at_most` and the corrosion margin by `states`, within `MARGIN_TOLERANCE`."""
    if at_most == 0:
        return 0.0
    lost = max(at_most - MARGIN_TOLERANCE / 2, 0.0)
    if stands_after(states, case, lost):
        return at_most
    drop = _FIRST_DROP
    while lost > 0 and not stands_after(states, case, standing := max(lost - drop, 0.0)):
        lost, drop = standing, 2 * drop
    if lost == 0:
        return 0.0
    while lost - standing > 1.001 * MARGIN_TOLERANCE:
        middle = (standing + lost) / 2
        standing, lost = (
            (middle, lost) if stands_after(states, case, middle) else (standing, middle)
        )
    return (standing + lost) / 2


def confirmed_reserve(
    states: StateTree, case: Case, order: Sequence[int], margin_at_most: float
) -> Reserve:
    """The reserve along `order`, with the worst that the tendon's next breaks and pits can do.

    A tendon that either model loses is lost. If only the fast model does, its state is returned.
    """
    fast, paths, limit = WireModel(case), BreakPaths(states, case), case.analysis.force_loss
    if is_lost(states.force_left(paths.present), limit):
        return replace(paths.reserve(order), worst=WorstCase(0.0, 0, True))
    fast_margin = fast.margin()
    if fast_margin == 0:
        return replace(fast.reserve(order), worst=WorstCase(0.0, 0, True))

    breaks = [each for each in fast.next_breaks() if each.strand not in paths.present.broken]
    quietest = paths.after([max(breaks, key=lambda each: round(each.force_left, 9)).strand])
    reserve = paths.reserve(order, quietest)
    forces = [each.force_left for each in breaks] + list(reserve.forces_left[1:2])
    forces.append(states.force_left(quietest))
    doubtful = min(breaks[0].margin + _ALIKE, FAST_MODEL_ERROR)
    # Mirror images have the same margin and force, and one of them stands for both.
    unlike = {(each.margin, round(each.force_left, 9)): each for each in breaks}
    for each in unlike.values():
        if each.margin < doubtful and min(forces) > 0:
            forces.append(states.force_left(paths.after([each.strand])))

    count = 1
    if not is_lost(min(forces), limit):
        count = _fewest_breaks(paths, fast, first_loss(reserve.forces_left, limit) or 1, limit)
    margin = margin_at_most
    if fast_margin < margin + FAST_MODEL_ERROR:
        margin = confirmed_margin(states, case, margin)
    if margin == 0 < margin_at_most:
        margin = MARGIN_TOLERANCE / 2  # its present state, reached break by break, does stand
    worst = WorstCase(margin, count, min(forces) == 0, states.force_left(quietest))
    return replace(reserve, worst=worst)


def _fewest_breaks(paths: BreakPaths, fast: WireModel, known: int, limit: float) -> int:
    """To loss, when one break is known not to lose the tendon and `known` breaks do."""
    worst_path = fast.worst_path()
    strands = [each.strand for each in worst_path]
    count = min(known, len(worst_path), fast.sound_breaks_to_loss() or known)
    while (
        count > 2
        and worst_path[count - 2].margin < FAST_MODEL_ERROR
        and is_lost(paths.states.force_left(paths.after(strands[: count - 1])), limit)
    ):
        count -= 1
    return count
