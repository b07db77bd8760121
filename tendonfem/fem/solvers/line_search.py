"""How far to go along a correction Δu of the displacements.

Plasticity and friction are integrated from the last converged state, so an increment minimises a
potential energy. Along Δu that energy falls at the rate g(α) = Δu · r(u + α Δu), where r is the
residual force, and a line search looks for the root of g.
"""

import math
from collections.abc import Callable
from typing import TypeVar

from tendonfem.fem.solvers import tuning

Step = TypeVar("Step")
Trial = Callable[[float], tuple[float, Step]]
"""From α to g(α) and the step. A line search takes this and g(0), and ends on the step it gives."""


def backtrack(try_step: Trial[Step], first: float) -> Step:
    """An inexact search: shorten the step only if it overshoots the least energy by much."""
    alpha = 1.0
    for _ in range(tuning.MOST_BACKTRACKS):
        slope, step = try_step(alpha)
        if slope >= -tuning.BACKTRACK_TOLERANCE * first:
            break
        alpha *= max(first / (first - slope), 0.25) if math.isfinite(slope) else 0.25
    return step


def regula_falsi(try_step: Trial[Step], first: float) -> Step:
    """Bracket the root of g and close in on it. Friction makes g jump, and backtracking cycle."""
    alpha = 1.0
    short, long = (0.0, first), (math.inf, 0.0)  # α and g on each side of the root
    for _ in range(tuning.MOST_SEARCHES):
        slope, step = try_step(alpha)
        if abs(slope) <= tuning.SEARCH_TOLERANCE * first or (
            slope > 0 and alpha >= tuning.LONGEST_STEP
        ):
            break
        if slope > 0:
            short = (alpha, slope)
        else:
            long = (alpha, slope if math.isfinite(slope) else -math.inf)
        if math.isinf(long[0]):
            alpha *= 2
        else:
            # Keeping off the ends of the bracket makes it shrink however g is shaped.
            share = min(max(short[1] / (short[1] - long[1]), 0.2), 0.8)
            alpha = short[0] + share * (long[0] - short[0])
    return step
