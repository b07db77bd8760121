"""The axial model strand by strand, in place of a finite-element model."""

import numpy as np

from tendonfem.analyses.tendon.axial.bundle import force_ratios, grouted_stiffness, strand_bundle
from tendonfem.analyses.tendon.axial.kernels import strand_states
from tendonfem.analyses.tendon.state_tree import State, StateTree
from tendonfem.case.tendon import Case
from tendonfem.fem.newton import Convergence


class AxialStates(StateTree):
    """It also serves as the observer of a run, with no fields and no frequencies to record."""

    unknowns = 3

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._bundle, self._curve = strand_bundle(case), case.curve
        self._ratios = force_ratios(case)
        self._places = np.full(case.strand_count, np.mean(case.bare_span or 0.0))
        self.stressed_force = case.strand_count * case.steel.area * case.prestress

    def _enter(self, state: State) -> None:
        """The steel unloads along its curve, so a solve needs no history."""

    def _solve(self, broken: frozenset[int], releasing: int) -> State:
        if len(broken) == self.case.strand_count:
            return self._failure(broken)
        shares = self.area_shares(broken, self._groups_lost)
        strains, _, force_left = strand_states(self._bundle, shares)
        strains = self._curve.strain_of(1 + strains * (shares > 0))
        forces = (np.minimum(force_left * self._ratios, 1) * self.stressed_force).tolist()
        return State(
            broken, forces[0], strains, self._places, Convergence(), None,
            groups_lost=self._groups_lost, free_forces=tuple(forces),
        )  # fmt: skip

    def strand_values(self, state: State) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
        case, curve = self.case, self._curve
        force, ones = self.force_left(state) * self.stressed_force, np.ones(case.strand_count)
        stress = case.prestress + case.steel.modulus * (
            (force - self.stressed_force) / grouted_stiffness(case)
        )
        stretch = 1 + ones * stress / case.steel.modulus
        far_values = {
            "far_stress": curve.stress_of(ones * stress, stretch),
            "far_strain": curve.strain_of(stretch),
        }
        if case.void is None:
            return far_values, {}
        shares = self.area_shares(state.broken, state.groups_lost)
        strains, stresses, _ = strand_states(self._bundle, shares)
        return far_values, {
            "void_force": stresses * shares * case.steel.area,
            "void_stress": curve.stress_of(stresses, 1 + strains),
            "void_strain": state.strains,
            "void_peak_strain": state.strains,
        }

    def add_frame(self, state: State) -> None:
        pass

    def finish_stage(self, state: State) -> tuple[()]:
        return ()

    def deflection(self, state: State) -> float:
        return 0.0

    def fields(self) -> None:
        return None
