"""A strand's pit depth, inferred from the width of the splitting crack along it.

Belletti and Ravasini's Eqs. 12 to 15, which adapt Ahmed et al. (2024) to the SCPS law.
"""

import math

from tendonfem.materials.pitted_strand import pit_ratio_from_sum

WIDEST_USED_CRACK = 1.5e-3  # the paper goes no further; by then the cover has spalled


def pit_ratio_from_crack(
    width: float,
    wire_radius: float,
    *,
    prestress_share: float,
    water_cement_ratio: float,
    cover_over_diameter: float,
) -> float:
    """`prestress_share` is the prestress over the strand's strength. Lengths are in metres."""
    sensitivity = math.exp(prestress_share) / water_cement_ratio
    pits_at_cracking = (0.036 * cover_over_diameter**2 / sensitivity + 0.128) * 1e-3
    summed_pits = pits_at_cracking + width / (0.16 * sensitivity)
    return pit_ratio_from_sum(summed_pits / wire_radius)
