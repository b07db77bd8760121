"""Estimates that a few wild values do not move."""

import numpy as np
from scipy.ndimage import median_filter

_SD_PER_MEDIAN_DEVIATION = 1.4826
_CLIP = 3.5
_BIWEIGHT_REACH = 4.685
_RIDGE = 1e-5


def median_scale(values: np.ndarray) -> float:
    """The standard deviation about zero, from the median size."""
    return _SD_PER_MEDIAN_DEVIATION * float(np.median(np.abs(values))) if len(values) else 0.0


def clipped_scale(values: np.ndarray) -> float:
    """The root mean square without the outliers. It is steadier than `median_scale`."""
    scale = median_scale(values)
    for _ in range(3 * bool(len(values))):
        scale = float(np.sqrt(np.mean(values[np.abs(values) <= _CLIP * scale] ** 2)))
    return scale


def running_median(values: np.ndarray, width: int = 7) -> np.ndarray:
    """It keeps a step sharp. At either end, it follows two values that agree, but not one."""
    medians = median_filter(values, width, mode="nearest")
    if len(values) > 2:
        medians[0], medians[-1] = medians[1], medians[-2]
    return medians


def robust_fit(inputs: np.ndarray, outputs: np.ndarray) -> np.ndarray:
    """The coefficients of a linear fit with Tukey's biweight, started from no effect at all."""
    coefficients = np.zeros(inputs.shape[1])
    for _ in range(8):
        residuals = outputs - inputs @ coefficients
        # Coarsely rounded values may leave most residuals at exactly zero.
        scale = median_scale(residuals) or median_scale(residuals[residuals != 0])
        if not scale:
            break
        weights = np.maximum(1 - (residuals / (_BIWEIGHT_REACH * scale)) ** 2, 0) ** 2
        normal = (inputs.T * weights) @ inputs
        normal += np.diag(_RIDGE * normal.diagonal() + 1e-9)
        coefficients = np.linalg.solve(normal, inputs.T @ (weights * outputs))
    return coefficients
