"""Sums over the cells of each strand and layer. It stands apart so that it seldom recompiles."""

import numpy as np

from tendonfem.numerics.compiled import kernel


@kernel
def add_to_layers(
    strand: np.ndarray,
    layer: np.ndarray,
    area: np.ndarray,
    scale: np.ndarray,
    stress: np.ndarray,
    stretch: np.ndarray,
    peak: np.ndarray,
    totals: np.ndarray,
) -> None:
    for cell in range(len(area)):
        if scale[cell] > 0.0:
            i, k = max(strand[cell], 0), layer[cell]  # the duct counts with the grout
            totals[0, i, k] += area[cell] * (scale[cell] * stress[cell])
            totals[1, i, k] += area[cell]
            totals[2, i, k] += area[cell] * stretch[cell]
            totals[3, i, k] = max(totals[3, i, k], peak[cell])
