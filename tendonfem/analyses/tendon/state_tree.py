"""The states of one tendon, each reached by deleting steel from an earlier one.

A state depends on what was deleted, and in which groups, but not on why. So cases that differ
only in their rupture strains share states, and each is solved once.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from tendonfem.case.tendon import Case
from tendonfem.fem.newton import Convergence
from tendonfem.fem.structure import Snapshot
from tendonfem.runtime.errors import ConvergenceError


@dataclass(frozen=True, eq=False)
class State:
    broken: frozenset[int]
    force: float
    """At the first anchorage."""
    strains: np.ndarray
    """Each strand's largest strain where it is bare, by the case's criterion; 0 if broken."""
    places: np.ndarray
    """z of those strains."""
    convergence: Convergence
    snapshot: Snapshot | None
    """Of a finite-element model that still stands."""
    following: dict[Hashable, "State | ConvergenceError"] = field(default_factory=dict)
    groups_lost: tuple[int, ...] = ()
    """For each strand, how many of its groups of wires have ruptured; empty if none has."""
    free_forces: tuple[float, ...] = ()
    """In each free length."""

    @property
    def failed(self) -> bool:
        return len(self.broken) == len(self.strains)


def present_step(steps: np.ndarray, groups_lost: tuple[int, ...]) -> np.ndarray:
    """Each strand's value of a (strand, step) table, such as `Condition.bar_steps` gives."""
    if steps.ndim == 1:
        return steps
    return steps[np.arange(len(steps)), groups_lost or 0]


class StateTree(ABC):
    stressed_force: float

    def __init__(self, case: Case) -> None:
        self.case = case
        self._area_steps = case.condition.bar_steps(case.curve)[0]
        self._steel_left = self._area_steps.copy()
        self.gone = frozenset((np.flatnonzero(self._area_steps[:, 0] == 0) + 1).tolist())
        """Strands without steel. They are whole in `grouted`, and its cascade deletes them."""
        self._area_steps[self._area_steps[:, 0] == 0] = 1
        self._groups_lost: tuple[int, ...] = ()

    @cached_property
    def grouted(self) -> State:
        """With the area that corrosion has taken already gone. It is solved on first use."""
        return self._solve(frozenset(), 0)

    def for_damage(self, case: Case) -> Self:
        """The states of a case that differs only in its damage. They take over this model."""
        if np.array_equal(case.condition.bar_steps(case.curve)[0], self._steel_left):
            return self
        return self._restarted(case)

    def at_once(self, broken: Iterable[int]) -> State:
        """From the sound tendon in one step, without the corroded steel and these strands."""
        self._groups_lost = ()
        return self._solve(frozenset(broken) | self.gone, 1)

    def after(self, state: State, strands: Iterable[int]) -> State:
        """Delete `strands` together and find equilibrium."""
        return self.after_ruptures(state, frozenset(strands), state.groups_lost)

    def after_ruptures(
        self, state: State, strands: frozenset[int], groups_lost: tuple[int, ...]
    ) -> State:
        """Delete whole strands and groups of wires together, and find equilibrium."""
        going = strands - state.broken
        if not going and groups_lost == state.groups_lost:
            return state
        key = going, groups_lost
        if key not in state.following:
            try:
                self._enter(state)
                self._groups_lost = groups_lost
                state.following[key] = self._solve(state.broken | going, len(going))
            except ConvergenceError as error:
                steel = f"strand {', '.join(map(str, sorted(going)))}" if going else "wires"
                state.following[key] = ConvergenceError(
                    f"removing {steel} after {len(state.broken)} broken: {error}",
                    history=error.history,
                )
        outcome = state.following[key]
        if isinstance(outcome, ConvergenceError):
            raise outcome
        return outcome

    def area_shares(self, broken: frozenset[int], groups_lost: tuple[int, ...]) -> np.ndarray:
        shares = present_step(self._area_steps, groups_lost)
        shares[[number - 1 for number in broken]] = 0
        return shares

    def force_left(self, state: State) -> float:
        """The force in the free length that holds the void, over the intact force."""
        if state.failed:
            return 0.0
        return state.free_forces[self.case.void_free_length] / self.stressed_force

    def _failure(self, broken: frozenset[int]) -> State:
        """Every strand is broken. Only a fixed deviator can keep the force behind it."""
        held = self._held_after_failure()
        forces = tuple(self.stressed_force if is_held else 0.0 for is_held in held)
        nothing = np.zeros(self.case.strand_count)
        return State(broken, forces[0], nothing, nothing, Convergence(), None, free_forces=forces)

    def _held_after_failure(self) -> list[bool]:
        """For each free length, whether a fixed deviator lies between it and the void.

        Friction holds only a multiple of the force on the slack side, and that is zero.
        """
        case, void = self.case, self.case.void_free_length
        fixed = [math.isinf(deviator.force_ratio) for deviator in case.deviators]
        return [
            case.analysis.reanchoring and any(fixed[min(index, void) : max(index, void)])
            for index in range(len(fixed) + 1)
        ]

    def _restarted(self, case: Case) -> Self:
        return type(self)(case)

    @abstractmethod
    def _enter(self, state: State) -> None:
        """Make `state` the start of the next solve."""

    @abstractmethod
    def _solve(self, broken: frozenset[int], releasing: int) -> State:
        """Equilibrium without `broken` and `_groups_lost`; `releasing` strands go just now."""
