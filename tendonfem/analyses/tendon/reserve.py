"""Break strands in a given order, each with its cascade, until the tendon fails."""

from collections.abc import Sequence

from tendonfem.analyses.tendon.axial.states import AxialStates
from tendonfem.analyses.tendon.bending_modes import ModeTracker
from tendonfem.analyses.tendon.cascade import cascade
from tendonfem.analyses.tendon.state_tree import State, StateTree, present_step
from tendonfem.analyses.tendon.states import States
from tendonfem.case.tendon import Case
from tendonfem.results.reserve import Reserve
from tendonfem.results.stage import Rupture


def states_of(case: Case) -> StateTree:
    return AxialStates(case) if case.analysis.model == "axial" else States(case)


def find_reserve(states: StateTree, case: Case, order: Sequence[int]) -> Reserve:
    """`states` may come from a case that differs in its breaks and rupture strains."""
    limits = case.condition.bar_steps(case.curve)[1]
    ruptures: list[Rupture] = []
    tracker = ModeTracker()  # its own, so that the answer does not depend on earlier tendons

    def settled(state: State) -> State:
        steps = list(cascade(states, state, limits))
        ruptures.extend(rupture for step in steps for rupture in step.ruptures)
        return steps[-1].state

    def frequencies(state: State) -> tuple[float, ...]:
        if state.failed or not case.analysis.modes or not isinstance(states, States):
            return ()
        return tuple(tracker.find(states.visit(state)).frequencies.tolist())

    def force(state: State) -> float:
        return 0.0 if state.failed else state.free_forces[case.void_free_length]

    present = settled(states.grouted)
    for strand in case.damage.breaks:
        present = settled(states.after(present, [strand]))
    path, cuts = [present], []
    for strand in order:
        if strand not in path[-1].broken:
            cuts.append(strand)
            path.append(settled(states.after(path[-1], [strand])))
    present_limits = present_step(limits, present.groups_lost)
    return Reserve(
        force=force(present),
        broken=len(present.broken),
        strain_used=float((present.strains / present_limits.clip(1e-6)).max()),
        frequencies=frequencies(present),
        next_frequencies=frequencies(path[1]) if cuts else (),
        cuts=tuple(cuts),
        last_force=force(path[-2]) if cuts else 0.0,
        ruptures=tuple(ruptures),
        forces_left=tuple(map(states.force_left, path)),
    )
