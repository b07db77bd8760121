"""Improve an approximate inverse of K with known pairs y ≈ K s, by limited-memory BFGS."""

from collections import deque
from collections.abc import Callable

import numpy as np

from tendonfem.fem.solvers import tuning
from tendonfem.fem.solvers.block_matrix import add_multiple, inner


class Secants:
    def __init__(self) -> None:
        self._pairs: deque[tuple[np.ndarray, np.ndarray, float]] = deque(maxlen=tuning.MOST_SECANTS)

    def clear(self) -> None:
        self._pairs.clear()

    def add(self, step: np.ndarray, force: np.ndarray) -> None:
        """A pair that does no positive work is left out, so the inverse stays positive definite."""
        if (work := inner(step, force)) > 0:
            self._pairs.append((step, force, work))

    def solve(self, inverse: Callable[[np.ndarray], np.ndarray], load: np.ndarray) -> np.ndarray:
        """The two-loop recursion of Nocedal (1980)."""
        rest, shares = load.copy(), []
        for step, force, work in reversed(self._pairs):
            shares.append(inner(step, rest) / work)
            add_multiple(rest, -shares[-1], force)
        solution = inverse(rest)
        for step, force, work in self._pairs:
            add_multiple(solution, shares.pop() - inner(force, solution) / work, step)
        return solution
