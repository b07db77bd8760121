"""Figures in words, rounded to what the model can claim. The tables keep the digits."""

import math

from tendonfem.results.estimate import Estimate
from tendonfem.tools.assess.dates import years_after

LEAST_MEASURABLE_SHIFT = 0.001  # of f1; assumed
_LONGEST_LIFE = 100  # years


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def chance_in_words(chance: Estimate) -> str:
    if chance.value < 0.01:
        return f"under {math.ceil(100 * chance.high) if chance.value == 0 else 1}%"
    if chance.value > 0.9:
        return "over 90%"
    return f"about {float(f'{100 * chance.value:.1g}'):g}%"


def time_in_words(years: float, inspected: str = "") -> str:
    """When something happens that is `years` after the inspection, rounded down."""
    if years <= 0:
        return "already"
    if years > _LONGEST_LIFE:
        return f"in over {_LONGEST_LIFE} years"
    if inspected:
        return f"in {years_after(inspected, years).year}"
    return f"in about {counted(int(years), 'year')}" if years >= 1 else "within a year"


def depth_in_words(depth: float) -> str:
    return f"{depth * 1e3:.2f} mm" if depth >= 0.005e-3 else "less than 0.01 mm"


def sentence(clauses: list[str]) -> str:
    """Each clause as a sentence of its own."""
    return " ".join(f"{clause[0].upper()}{clause[1:]}." for clause in clauses)
