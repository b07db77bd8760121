"""A case's degradation curve: its frequencies as its strands break one by one."""

import warnings
from pathlib import Path

from tendonfem.api.cases import load_case
from tendonfem.case.keys import Settings
from tendonfem.case.tendon import Case
from tendonfem.results.run import RunResult
from tendonfem.runtime.errors import ConvergenceError, InputError, TendonfemWarning
from tendonfem.runtime.progress import Progress

_ORDERS_COMPARED = 10


def case_with_void(case: str | Path | Case | None, set: Settings | None, tool: str) -> Case | None:
    """The optional case of a tool that compares measured frequencies with the curve."""
    if case is None:
        if set:
            raise InputError(f"{tool}: set: changes the keys of a case; give --case too")
        return None
    tendon = load_case(case, set=set)
    if tendon.void is None:
        name = "case" if isinstance(case, Case) else case
        raise InputError(f"{name}: void: strands break in a void; add [void] to compare with")
    return tendon


def void_length_and_mass(tendon: Case, length: str | None, mass: str | None) -> tuple[str, str]:
    """As given, or else those of the free length that holds the void."""
    start, end = tendon.free_lengths[tendon.void_free_length]
    return length or f"{end - start:.12g} m", mass or f"{tendon.mass_per_length:.6g} kg/m"


def degradation_curve(tendon: Case, progress: Progress) -> tuple[RunResult, list[str]]:
    """Break the case's listed strands, then the rest from one side, until one strand is left.

    If the solver stops, the run holds the stages before that. The notes then say so.
    """
    from tendonfem.api.run import run  # the solver is slow to import

    order = dict.fromkeys([*tendon.damage.breaks, *tendon.break_order("one-sided")])
    tendon = tendon.replace(
        damage={"breaks": list(order)[:-1]}, analysis={"model": "beam", "modes": _ORDERS_COMPARED}
    )
    notes = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", TendonfemWarning)  # passed on below, with their origin
        try:
            curve = run(tendon, progress=progress)
        except ConvergenceError as error:
            if error.partial is None or not error.partial.stages:
                raise
            curve = error.partial
            notes.append(f"the degradation curve stops early: {error}")
    return curve, notes + [f"in the degradation curve, {message}" for message in curve.warnings]
