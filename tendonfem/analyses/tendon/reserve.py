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
from tendonfem.runtime.errors import ConvergenceError


def states_of(case: Case) -> StateTree:
    return AxialStates(case) if case.analysis.model == "axial" else States(case)


def find_reserve(states: StateTree, case: Case, order: Sequence[int]) -> Reserve:
    """`states` may come from a case that differs in its breaks and rupture strains."""
    return BreakPaths(states, case).reserve(order)


class BreakPaths:
    """The states that further breaks lead to, from the present state of a case."""

    def __init__(self, states: StateTree, case: Case) -> None:
        self.states, self._case = states, case
        self._limits = case.condition.bar_steps(case.curve)[1]
        self._tracker = ModeTracker()  # its own, so that no answer depends on earlier tendons
        self._ruptures_so_far: list[Rupture] = []
        self.present = self._settled(states.grouted, self._ruptures_so_far)
        for strand in case.damage.breaks:
            broken = states.after(self.present, [strand])
            self.present = self._settled(broken, self._ruptures_so_far)

    def after(self, strands: Sequence[int]) -> State:
        """Break `strands` together now, and follow the cascade."""
        return self._settled(self.states.after(self.present, strands), [])

    def reserve(self, order: Sequence[int], following: State | None = None) -> Reserve:
        """`following` is the state of `next_frequencies`; by default that after the first cut."""
        path, cuts, ruptures = [self.present], [], list(self._ruptures_so_far)
        for strand in order:
            if strand not in path[-1].broken:
                cuts.append(strand)
                path.append(self._settled(self.states.after(path[-1], [strand]), ruptures))
        limits = present_step(self._limits, self.present.groups_lost)
        return Reserve(
            force=self._force(self.present),
            broken=len(self.present.broken),
            strain_used=float((self.present.strains / limits.clip(1e-6)).max()),
            frequencies=self._frequencies(self.present),
            next_frequencies=self._frequencies(following or path[1]) if cuts else (),
            cuts=tuple(cuts),
            last_force=self._force(path[-2]) if cuts else 0.0,
            ruptures=tuple(ruptures),
            forces_left=tuple(map(self.states.force_left, path)),
        )

    def _settled(self, state: State, ruptures: list[Rupture]) -> State:
        steps = list(cascade(self.states, state, self._limits))
        ruptures.extend(rupture for step in steps for rupture in step.ruptures)
        return steps[-1].state

    def _frequencies(self, state: State) -> tuple[float, ...]:
        if state.failed or not self._case.analysis.modes or not isinstance(self.states, States):
            return ()
        try:
            return tuple(self._tracker.find(self.states.visit(state)).frequencies.tolist())
        except ConvergenceError:
            return ()  # the equilibrium is valid without them

    def _force(self, state: State) -> float:
        return 0.0 if state.failed else state.free_forces[self._case.void_free_length]
