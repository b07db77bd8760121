"""What Newton's method did in each iteration, for the log and for a solve that fails."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from tendonfem.runtime.errors import ConvergenceError


class Setback(StrEnum):
    """Why an increment was given up."""

    UNSTABLE = "the stiffness is zero or negative in some direction"
    DIVERGED = "the forces are no longer finite numbers"
    SLOW = "the iterations ran out before the residual was small enough"


class Iteration(NamedTuple):
    """One line of the solver's log. The fields are the columns of `convergence.csv`."""

    attempt: int
    """It counts the increments, including those that were cut back."""
    load_factor: float
    """The share of the step at which this increment ends."""
    iteration: int
    """0 is the predictor, from which the increment starts."""
    residual: float
    """After this iteration, as a share of the loads and reactions."""
    step: float
    """The Euclidean norm of the proposed change in all unknowns."""
    line_search: float
    """The share of the proposed step that was taken."""
    method: str

    def __str__(self) -> str:
        return (
            f"  load {self.load_factor:7.2%}  iteration {self.iteration:2}  "
            f"residual {self.residual:.1e}  step {self.step:.1e} x {self.line_search:.2f}  "
            f"{self.method}"
        )


class NoEquilibrium(ConvergenceError):
    """The smallest increment failed too.

    Attributes:
        setback: Why it failed.
        residual: The last finite out-of-balance forces of that increment, as (block, 3).
    """

    setback: Setback
    residual: np.ndarray

    @classmethod
    def beyond(
        cls, completed: float, setback: Setback, residual: np.ndarray, history: Iterable[Iteration]
    ) -> "NoEquilibrium":
        """`completed` is the share of the step that was solved."""
        message = f"no equilibrium beyond {completed:.1%} of the step, because {setback}"
        error = cls(message, history=history)
        error.setback, error.residual = setback, residual
        return error

    @property
    def worst(self) -> tuple[int, int]:
        """The block and the direction of the largest residual."""
        return divmod(int(abs(self.residual).argmax()), 3)
