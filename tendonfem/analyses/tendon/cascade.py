"""After a break, delete what has passed its rupture strain until nothing more does."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tendonfem.analyses.tendon.state_tree import State, StateTree
from tendonfem.results.stage import Rupture

# Strands that differ only by the solver's tolerance rupture together, so symmetry is kept.
_TIE = 1e-4


@dataclass(frozen=True)
class CascadeStep:
    state: State
    ruptures: tuple[Rupture, ...] = ()
    """What ruptured to lead to this state; nothing for the break that starts a cascade."""


def cascade(states: StateTree, state: State, limits: np.ndarray) -> Iterator[CascadeStep]:
    """`state`, then each state that ruptures of strands lead to. The last is stable or failed.

    `limits` holds a rupture strain for each strand, or a row of them for its groups of wires.
    A strand ruptures with its last group. Wires that rupture alone make no step of their own.
    """
    limits = limits.reshape(len(limits), -1)
    ruptures: tuple[Rupture, ...] = ()
    while not state.failed:
        going, following = next_ruptures(states, state, limits)
        if going:
            yield CascadeStep(state, ruptures)
            ruptures = tuple(
                Rupture(
                    n, state.places.item(n - 1), state.strains.item(n - 1), limits.item(n - 1, -1)
                )
                for n in sorted(going)
            )
        elif following == state.groups_lost:
            break
        state = states.after_ruptures(state, going, following)
    yield CascadeStep(state, ruptures)


def next_ruptures(
    states: StateTree, state: State, limits: np.ndarray
) -> tuple[frozenset[int], tuple[int, ...]]:
    """The strands that rupture in `state`, and the groups of wires that are then lost in all."""
    groups_lost = _groups_past_limit(states, state, limits)
    whole = groups_lost == limits.shape[1]
    going = frozenset((np.flatnonzero(whole) + 1).tolist()) - state.broken
    groups_lost[whole] = np.resize(state.groups_lost or 0, len(limits))[whole]
    return going, tuple(groups_lost.tolist()) if groups_lost.any() else ()


def _groups_past_limit(states: StateTree, state: State, limits: np.ndarray) -> np.ndarray:
    """For each strand, counting the groups that went earlier."""
    earlier = np.resize(state.groups_lost or 0, len(limits))
    excess = state.strains[:, None] - limits
    excess[np.arange(limits.shape[1]) < earlier[:, None]] = -np.inf
    excess[[number - 1 for number in state.broken]] = -np.inf
    counts = earlier
    if states.case.analysis.rupture != "none" and excess.max() >= 0:
        counts = earlier + (excess >= -_TIE * limits).sum(axis=1)
    counts[[number - 1 for number in states.gone]] = limits.shape[1]
    return counts


Step = CascadeStep  # its released name
