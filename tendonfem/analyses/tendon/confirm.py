"""Search with the fast model, and let the case's own model have the last word."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tendonfem.analyses.tendon.cascade import next_ruptures
from tendonfem.analyses.tendon.margin import WireModel
from tendonfem.analyses.tendon.reserve import BreakPaths
from tendonfem.analyses.tendon.state_tree import StateTree, present_step
from tendonfem.case.condition import Condition
from tendonfem.case.tendon import Case
from tendonfem.materials.pitted_strand import outer_wire_radius
from tendonfem.results.loss import first_loss, is_lost
from tendonfem.results.reserve import Reserve, WorstCase

FAST_MODEL_ERROR = 0.3e-3
"""No margin of the fast model has been found to lie further than this above the beam model's."""
MARGIN_TOLERANCE = 0.012e-3
_FIRST_DROP = (
    2 * MARGIN_TOLERANCE
)  # most margins of the beam model lie within this of the fast model's
_ALIKE = 0.1e-3  # breaks whose fast margins differ by less may change places in another model


class _CorrodedFurther(Case):
    further_pit_ratio: float = 0.0

    @property
    def condition(self) -> Condition:
        now = super().condition
        return replace(now, pit_ratios=now.pit_ratios + self.further_pit_ratio)


def stands_after(
    states: StateTree, case: Case, further_depth: float, further_breaks: Sequence[int] = ()
) -> bool:
    """Whether the tendon is not lost with every pit this many metres deeper, and more breaks."""
    ratio = further_depth / outer_wire_radius(case.steel.area)
    deeper = _CorrodedFurther.model_construct(**dict(case), further_pit_ratio=ratio)
    states = states.for_damage(deeper)
    (shares, limits), curve = deeper.condition.bar_steps(case.curve), case.curve
    # The most that each strand can carry from each of its steps on, over the intact tendon's force.
    peaks = shares * np.vectorize(curve.stress_at)(limits) / (case.strand_count * case.prestress)
    peaks = np.maximum.accumulate(peaks[:, ::-1], axis=1)[:, ::-1]
    state = states.at_once([*case.damage.breaks, *further_breaks])
    while not is_lost(states.force_left(state), case.analysis.force_loss):
        going, groups_lost = next_ruptures(states, state, limits)
        if not going and groups_lost == state.groups_lost:
            return True
        left = np.delete(present_step(peaks, groups_lost), [n - 1 for n in state.broken | going])
        if is_lost(left.sum(), case.analysis.force_loss):
            break  # statics settles it, and the last steps of a cascade are the slowest to solve
        state = states.after_ruptures(state, going, groups_lost)
    return False


def confirmed_margin(states: StateTree, case: Case, at_most: float) -> float:
    """The lesser of `at_most` and the corrosion margin by `states`, within `MARGIN_TOLERANCE`."""
    if at_most == 0:
        return 0.0
    lost = max(at_most - MARGIN_TOLERANCE, 0.0)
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
    return standing or lost / 2


def least_margin(states: StateTree, cases: Sequence[Case], at_most: float) -> float:
    """The least `confirmed_margin` of cases that differ only in their damage."""
    fast = [(WireModel(case).margin(), case) for case in cases]
    for margin, case in sorted(fast, key=lambda pair: pair[0]):
        if margin < at_most + FAST_MODEL_ERROR:
            at_most = confirmed_margin(states, case, at_most)
    return at_most


def confirmed_reserve(
    states: StateTree,
    case: Case,
    order: Sequence[int],
    margin_at_most: float,
    placings: Sequence[Case] = (),
) -> Reserve:
    """The reserve along `order`, with the worst that the tendon's next breaks and pits can do.

    A tendon that either model loses is lost. If only the fast model does, its state is returned.
    The margin is the least of `placings`, which are the same tendon with other damage.
    """
    fast, paths, limit = WireModel(case), BreakPaths(states, case), case.analysis.force_loss
    if is_lost(states.force_left(paths.present), limit):
        return replace(paths.reserve(order), worst=WorstCase(0.0, 0, True))
    if is_lost(fast.force_left(), limit):
        return replace(fast.reserve(order), worst=WorstCase(0.0, 0, True))

    breaks = [each for each in fast.next_breaks() if each.strand not in paths.present.broken]
    quietest = max(breaks, key=lambda each: round(each.force_left, 9)).strand
    in_turn = next(strand for strand in order if strand not in paths.present.broken)
    following = [paths.after([strand]) for strand in (quietest, in_turn)]
    doubtful = min(breaks[0].margin + _ALIKE, FAST_MODEL_ERROR)
    # Mirror images have the same margin and force, and one of them stands for both.
    unlike = {(each.margin, round(each.force_left, 9)): each for each in breaks}

    def is_settled() -> bool:
        """No break can do worse than fail the tendon."""
        return any(state.failed for state in following) or not all(b.force_left for b in breaks)

    for each in unlike.values():
        if each.margin < doubtful and not is_settled():
            following.append(paths.after([each.strand]))
    forces = [each.force_left for each in breaks] + list(map(states.force_left, following))
    calmest = max(following, key=lambda state: round(states.force_left(state), 5))
    reserve = paths.reserve(order, calmest)

    count = 1
    if not is_lost(min(forces), limit):
        count = _fewest_breaks(states, case, fast, first_loss(reserve.forces_left, limit) or 1)
    # Each placing's present state is judged break by break in its own trial, and not here.
    margin = least_margin(states, placings, margin_at_most) or min(margin_at_most, 1e-6)
    worst = WorstCase(margin, count, min(forces) == 0, states.force_left(calmest))
    return replace(reserve, worst=worst)


def _fewest_breaks(states: StateTree, case: Case, fast: WireModel, known: int) -> int:
    """To loss, when one break is known not to lose the tendon and `known` breaks do."""
    worst_path = fast.worst_path()
    strands = [each.strand for each in worst_path]
    count = min(known, len(worst_path), fast.sound_breaks_to_loss() or known)
    while (
        count > 2
        and worst_path[count - 2].margin < FAST_MODEL_ERROR
        and not stands_after(states, case, 0.0, strands[: count - 1])
    ):
        count -= 1
    return count
