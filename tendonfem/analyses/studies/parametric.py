"""The critical breaks that Vecino, Renedo, García-Palacios and Díaz print for their tendon."""

import math

from tendonfem.case.tendon import Case

STRANDS = 19
# By stressing level: without corrosion, then with every strand at each degree.
PRINTED_BREAKS = {
    0.8: {0.0: 7, 0.055: 5, 0.11: 1},
    0.6: {0.0: 12},
    0.4: {0.0: 16, 0.055: 15, 0.11: 11},
}
# By stressing level: the most corroded strands that keep the first value, and the next count on
# the grid. The text gives "from 32% to 42%" at 0.8; at 0.4, "below 80%" and "greater than 89%".
PRINTED_DROP_BETWEEN = {0.8: (6, 8), 0.4: (15, 17)}


def is_the_papers_tendon(case: Case) -> bool:
    """In all that the paper states."""
    if case.void is None or case.deviators:
        return False
    steel = case.steel
    sizes = (case.strand_count, case.tendon.duct_diameter, case.void.start, case.void.length)
    strength = (steel.area, steel.yield_stress, steel.ultimate_stress, steel.ultimate_strain)
    stated = (STRANDS, 0.095, 0.0, 0.4, 140e-6, 1760e6, 1900e6, 0.06)
    return all(map(math.isclose, (*sizes, *strength), stated))


def printed_lambda_crit(stressing: float, degree: float) -> dict[float, float]:
    """By corroded share."""
    printed = PRINTED_BREAKS.get(round(stressing, 9), {})
    by_share = {0.0: printed.get(0.0), 1.0: printed.get(round(degree, 9))}
    return {share: breaks / STRANDS for share, breaks in by_share.items() if breaks is not None}


def printed_curve(stressing: float, degree: float) -> dict[int, int]:
    """The critical breaks that the text states, by the number of corroded strands."""
    ends = printed_lambda_crit(stressing, degree).items()
    curve = {round(share * STRANDS): round(value * STRANDS) for share, value in ends}
    if degree == 0.11 and stressing in PRINTED_DROP_BETWEEN:  # only here are both sides given
        kept, lost = PRINTED_DROP_BETWEEN[stressing]
        curve |= {kept: curve[0], lost: curve[STRANDS]}
    return dict(sorted(curve.items()))
