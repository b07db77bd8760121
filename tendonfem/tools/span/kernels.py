"""The inner loops of a span: its sections, its sliding tendons, and its linearised equations."""

import math

import numpy as np

from tendonfem.numerics.compiled import strict_kernel
from tendonfem.tools.girder.moment_curvature import TOP, FibreSection, resultants

_STRAIN_STEP = 1e-10
_LENGTH_TOLERANCE = 1e-13  # m


@strict_kernel
def section_responses(section: FibreSection, strains: np.ndarray) -> np.ndarray:
    """From rows of the soffit strain ε and of κ: rows of N, M, ∂N/∂ε, ∂N/∂κ = ∂M/∂ε and ∂M/∂κ."""
    found = np.empty((5, strains.shape[1]))
    bend_step = _STRAIN_STEP / section.layers[-1, TOP]
    for station in range(strains.shape[1]):
        soffit, curvature = strains[0, station], strains[1, station]
        force, moment = resultants(section, soffit, curvature)
        pressed = resultants(section, soffit - _STRAIN_STEP, curvature)
        bent = resultants(section, soffit, curvature + bend_step)
        found[0, station], found[1, station] = force, moment
        found[2, station] = (force - pressed[0]) / _STRAIN_STEP
        found[3, station] = (bent[0] - force) / bend_step
        found[4, station] = (bent[1] - moment) / bend_step
    return found


@strict_kernel
def _extension(law: np.ndarray, first: int, last: int, force: float) -> tuple[float, float]:
    """Extension and flexibility by columns `first` to `last` of `law`. The end slopes go on."""
    while last - first > 1:
        middle = (first + last) // 2
        first, last = (middle, last) if law[0, middle] <= force else (first, middle)
    flexibility = (law[1, last] - law[1, first]) / (law[0, last] - law[0, first])
    return law[1, first] + flexibility * (force - law[0, first]), flexibility


@strict_kernel
def _ratio_across(ratio: float, force_after: float, force_if_held: float) -> float:
    """The force before a deviator over the force after it, if it slides; otherwise 0."""
    if ratio > 0 and force_if_held * ratio <= force_after:
        return 1 / ratio
    return ratio if force_if_held >= force_after * ratio else 0.0


@strict_kernel
def tendon_forces(
    law: np.ndarray, columns: np.ndarray, ratios: np.ndarray, imposed: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The force and extension of each free length, and the matrix ∂force / ∂`imposed`.

    `imposed` is each one's extension if nothing slides. Columns `columns[j]` up to
    `columns[j + 1]` of `law` hold the forces and extensions of free length j. `ratios[j]` is
    exp(μθ) of the deviator at its left end, or 0 if the tendon is held there.

    A forward sweep finds the force that each free length would have if its right end were held.
    Going back, each takes that force unless friction cannot hold it. So no iteration has to guess
    which deviators slide.
    """
    count = len(imposed)
    held = np.zeros(count)
    for last in range(count):
        low, high, trial = 0.0, math.inf, law[0, columns[last + 1] - 1] / 2
        for _ in range(200):
            slack = slope = 0.0
            part, share = last, 1.0
            while share > 0:
                extension, flexibility = _extension(
                    law, columns[part], columns[part + 1] - 1, share * trial
                )
                slack, slope = slack + extension - imposed[part], slope + share * flexibility
                share *= _ratio_across(ratios[part], share * trial, held[part - 1])
                part -= 1
            low, high = (low, trial) if slack > 0 else (trial, high)
            if abs(slack) < _LENGTH_TOLERANCE or high - low < 1e-6:
                break
            trial -= slack / slope
            if not low < trial < high:
                trial = (low + high) / 2
        held[last] = trial

    forces, extensions, shares = np.empty(count), np.empty(count), np.empty(count)
    stiffness = np.zeros((count, count))
    last = count - 1
    while last >= 0:
        part, share, slope = last, 1.0, 0.0
        while share > 0:
            shares[part], forces[part] = share, share * held[last]
            extensions[part], flexibility = _extension(
                law, columns[part], columns[part + 1] - 1, forces[part]
            )
            slope += share * flexibility
            share *= _ratio_across(ratios[part], forces[part], held[part - 1])
            part -= 1
        for row in range(part + 1, last + 1):
            for column in range(part + 1, last + 1):
                stiffness[row, column] = shares[row] / slope
        last = part
    return forces, extensions, stiffness


@strict_kernel
def march(
    stations: np.ndarray,
    section_stiffness: np.ndarray,
    free_lengths: np.ndarray,
    heights: np.ndarray,
    loads: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The linearised equations, solved station by station from the left support.

    Each column is one cause: a unit rise in the force of each free length, then a unit slope of
    the girder against each free length at its left end, and then each of `loads`. Returns the
    changes of ε and κ, of each free length's length, and of d at its right end, which must be 0.

    `stations` has rows of x and the cells' sizes. `free_lengths` has rows of the left and right
    ends, cos α, the count of tendons and their force.
    """
    count = free_lengths.shape[1]
    causes = 2 * count + len(loads)
    strains = np.zeros((2, stations.shape[1], causes))
    lengthenings, kinks, kink_moments = np.zeros((3, count, causes))
    left, right, cosines, numbers, forces = free_lengths
    for station in range(stations.shape[1]):
        x, size = stations[0, station], stations[1, station]
        axial, coupled = section_stiffness[0, station], section_stiffness[1, station]
        centroid = -coupled / axial
        bending = section_stiffness[2, station] + centroid * coupled
        force, moment = strains[0, station], strains[1, station]
        for load in range(len(loads)):
            force[2 * count + load] = loads[load, 0, station]
            moment[2 * count + load] = loads[load, 1, station] + centroid * loads[load, 0, station]
        for part in range(count):
            if left[part] < x < right[part]:
                horizontal = numbers[part] * cosines[part]
                pull = horizontal * forces[part]
                force[part] -= horizontal
                moment[part] -= horizontal * (centroid - heights[part, station])
                moment[count + part] += pull * (x - left[part])
                for cause in range(causes):
                    moment[cause] -= pull * (x * kinks[part, cause] - kink_moments[part, cause])
        for cause in range(causes):
            moment[cause] /= bending if bending != 0 else 1.0
            force[cause] = force[cause] / axial + centroid * moment[cause]
        soffit, curvature = force, moment
        for part in range(count):
            if left[part] < x < right[part]:
                for cause in range(causes):
                    stretch = soffit[cause] - curvature[cause] * heights[part, station]
                    lengthenings[part, cause] += cosines[part] * size * stretch
                    kinks[part, cause] += size * curvature[cause]
                    kink_moments[part, cause] += size * curvature[cause] * x
    gaps = kink_moments
    for part in range(count):
        for cause in range(causes):
            gaps[part, cause] -= right[part] * kinks[part, cause]
        gaps[part, count + part] += right[part] - left[part]
    return strains, lengthenings, gaps
