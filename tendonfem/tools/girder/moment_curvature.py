"""Moment-curvature analysis of a prestressed section in sagging, by the fibre method.

Sections stay plane and bond is perfect. Tension is positive, and y is the height above the
soffit. With the strain ε0 at the soffit (`soffit`) and the curvature κ (`curvature`):

    concrete strain   ε(y) = ε0 − κ·y
    strain of fibre i εi = ε(yi) + its prestrain
    axial force       N = ∫ σc(ε)·b(y) dy + Σ σs(εi)·Ai
    sagging moment    M = −∫ σc(ε)·b(y)·y dy − Σ σs(εi)·Ai·yi

where b is the section's width and Ai a fibre's area. The analysis is curvature-controlled: for
each κ it finds the ε0 at which N = 0. A step that passes a rupture or crushing strain is cut
back to end exactly on it (event location). The stress laws have no unloading branch.
"""

import math
from typing import NamedTuple

import numpy as np

from tendonfem.numerics.compiled import strict_kernel
from tendonfem.tools.girder.concrete import (
    CRACKING_STRAIN,
    CRUSHING_STRAIN,
    PEAK_STRAIN,
    concrete_stress,
)

# The columns of a layer, of a steel fibre and of a point on the curve.
BOTTOM, TOP, BOTTOM_WIDTH, TOP_WIDTH = range(4)
HEIGHT, AREA, PRESTRAIN, RUPTURE_STRAIN, CORNER_STRAINS, CORNER_STRESSES = 0, 1, 2, 3, 4, 7
CURVATURE, MOMENT, EVENT = range(3)
# What happens at a point. A curve that ends in one of the last two is no result.
NOTHING, RUPTURE, CRUSHING, NO_EQUILIBRIUM, CRUSHED_BY_PRESTRESS = range(5)

State = tuple[float, float, float]
"""The soffit strain, curvature and moment of a section in equilibrium."""
Trial = tuple[float, float, float]
"""A soffit strain and curvature, and the axial force that they leave out of balance."""

# Four-point Gauss-Legendre quadrature on 0 to 1.
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_POINTS, _WEIGHTS = (_POINTS + 1) / 2, _WEIGHTS / 2
# Curvature times section height: its first value, its growth in each step, and its limit.
_FIRST_BEND, _BEND_GROWTH, _LAST_BEND = 5e-5, 1.1, 20.0
_MOST_STEPS = math.ceil(math.log(_LAST_BEND / _FIRST_BEND, _BEND_GROWTH)) + 2
_SNAP_STEP = 1e-4  # share of the curvature to which a snap-through is located
_SPARE_STEPS = 200  # for bisecting towards a snap-through
_FORCE_TOLERANCE = 1e-8  # of the steel's total strength
_STRAIN_TOLERANCE = 1e-8


class FibreSection(NamedTuple):
    """One row for each layer in `layers` and `concrete`, and for each fibre in `steel`."""

    layers: np.ndarray
    concrete: np.ndarray
    steel: np.ndarray


@strict_kernel
def _steel_stress(steel: np.ndarray, fibre: int, strain: float) -> float:
    """The trilinear stress-strain law, which is the same in tension and compression."""
    size, corner = abs(strain), 0
    start_strain = start_stress = 0.0
    while corner < 2 and size > steel[fibre, CORNER_STRAINS + corner]:
        start_strain = steel[fibre, CORNER_STRAINS + corner]
        start_stress = steel[fibre, CORNER_STRESSES + corner]
        corner += 1
    rise = steel[fibre, CORNER_STRESSES + corner] - start_stress
    slope = rise / (steel[fibre, CORNER_STRAINS + corner] - start_strain)
    return math.copysign(start_stress + slope * (size - start_strain), strain)


@strict_kernel
def _layer_resultants(
    layer: np.ndarray, concrete: np.ndarray, soffit: float, curvature: float
) -> tuple[float, float]:
    """A concrete layer's part of N and M.

    The layer is split into bands of strain within which the stress law is smooth, and each band
    is integrated by Gauss quadrature.
    """
    cracking, peak = concrete[CRACKING_STRAIN], concrete[PEAK_STRAIN]
    edges = (-1e9, -1.3 * peak, -0.7 * peak, 0.0, cracking, 6 * cracking, 36 * cracking, 1e9)
    taper = (layer[TOP_WIDTH] - layer[BOTTOM_WIDTH]) / (layer[TOP] - layer[BOTTOM])
    force = moment = 0.0
    for band in range(7 if cracking > 0 else 3):
        low, high = layer[BOTTOM], layer[TOP]
        if curvature != 0:
            y_start = (soffit - edges[band]) / curvature
            y_end = (soffit - edges[band + 1]) / curvature
            low, high = max(low, min(y_start, y_end)), min(high, max(y_start, y_end))
        elif not edges[band] <= soffit < edges[band + 1]:
            continue
        if high <= low:
            continue
        for point in range(len(_POINTS)):
            y = low + (high - low) * _POINTS[point]
            area = (layer[BOTTOM_WIDTH] + taper * (y - layer[BOTTOM])) * (high - low)
            fibre_force = concrete_stress(soffit - curvature * y, concrete) * area * _WEIGHTS[point]
            force += fibre_force
            moment -= fibre_force * y
    return force, moment


@strict_kernel
def resultants(section: FibreSection, soffit: float, curvature: float) -> tuple[float, float]:
    """The axial force N and the sagging moment M about the soffit, at the soffit strain given."""
    layers, concrete, steel = section
    force = moment = 0.0
    for index in range(len(layers)):
        layer = _layer_resultants(layers[index], concrete[index], soffit, curvature)
        force += layer[0]
        moment += layer[1]
    for fibre in range(len(steel)):
        if steel[fibre, AREA] > 0:
            strain = steel[fibre, PRESTRAIN] + soffit - curvature * steel[fibre, HEIGHT]
            fibre_force = steel[fibre, AREA] * _steel_stress(steel, fibre, strain)
            force += fibre_force
            moment -= fibre_force * steel[fibre, HEIGHT]
    return force, moment


@strict_kernel
def _root_between(section: FibreSection, older: Trial, newer: Trial, tolerance: float) -> State:
    """Solve N = 0 on the line between two trials whose forces differ in sign. NaN on failure.

    This is the Anderson-Björck variant of regula falsi: when the same end of the bracket is
    kept, its force is scaled down so that the next estimate moves towards it.
    """
    for _ in range(200):
        older_soffit, older_curvature, older_force = older
        newer_soffit, newer_curvature, newer_force = newer
        share = older_force / (older_force - newer_force) if older_force != newer_force else 0.5
        soffit = older_soffit + share * (newer_soffit - older_soffit)
        curvature = older_curvature + share * (newer_curvature - older_curvature)
        force, moment = resultants(section, soffit, curvature)
        if abs(force) <= tolerance:
            return soffit, curvature, moment
        if force * newer_force < 0:
            older = newer
        else:
            scale = 1 - force / newer_force if newer_force != 0 else 0.0
            older = (older_soffit, older_curvature, older_force * (scale if scale > 0.1 else 0.5))
        newer = (soffit, curvature, force)
    return math.nan, math.nan, math.nan


@strict_kernel
def balance(section: FibreSection, curvature: float, guess: float, tolerance: float) -> State:
    """Axial equilibrium, N = 0, at a given curvature. NaN if there is none.

    The search steps away from the guessed soffit strain, doubling its step until N changes sign.
    """
    soffit, force = guess, resultants(section, guess, curvature)[0]
    step = -math.copysign(1e-6 + 2e-4 * abs(guess), force)
    for _ in range(60):
        next_force = resultants(section, soffit + step, curvature)[0]
        if force * next_force <= 0:
            near, far = (soffit, curvature, force), (soffit + step, curvature, next_force)
            return _root_between(section, near, far, tolerance)
        soffit, force, step = soffit + step, next_force, 2 * step
    return math.nan, math.nan, math.nan


@strict_kernel
def _first_limit(section: FibreSection, start: State, end: State) -> tuple[int, float, float]:
    """The first rupture or crushing strain that is passed on the way from `start` to `end`.

    Returns the event, its height y, and the section's strain ε(y) at which it happens.
    """
    layers, concrete, steel = section
    start_soffit, start_curvature, _ = start
    end_soffit, end_curvature, _ = end
    first, earliest = (NOTHING, 0.0, 0.0), math.inf
    for index in range(len(steel) + len(layers)):
        if index >= len(steel):
            layer = index - len(steel)
            event, y, limit = CRUSHING, layers[layer, TOP], -concrete[layer, CRUSHING_STRAIN]
        elif steel[index, AREA] > 0:
            event, y = RUPTURE, steel[index, HEIGHT]
            limit = steel[index, RUPTURE_STRAIN] - steel[index, PRESTRAIN]
        else:
            continue
        sense = 1.0 if event == RUPTURE else -1.0
        excess = sense * (end_soffit - end_curvature * y - limit)
        if excess > _STRAIN_TOLERANCE:
            reserve = max(sense * (limit - start_soffit + start_curvature * y), 0.0)
            if reserve / (reserve + excess) < earliest:
                first, earliest = (event, y, limit), reserve / (reserve + excess)
    return first


@strict_kernel
def _advance(
    section: FibreSection, start: State, curvature: float, tolerance: float
) -> tuple[State, int]:
    """The state at `curvature`, or at the first rupture or crushing before it, and that event."""
    start_soffit, start_curvature, start_moment = start
    guess = start_soffit + (curvature - start_curvature) * 0.5 * section.layers[-1, TOP]
    if start_soffit > 0 and start_curvature > 0:
        guess = start_soffit * curvature / start_curvature  # the neutral axis stays where it is
    end, reached = balance(section, curvature, guess, tolerance), NOTHING
    for _ in range(len(section.steel) + len(section.layers) + _SPARE_STEPS):
        event, y, limit = _first_limit(section, start, end)
        if event == NOTHING:
            return end, reached
        # Hold the strain at height y on its limit, and look for the curvature that gives N = 0.
        end_soffit, end_curvature, _ = end
        soffit_before, soffit_after = limit + start_curvature * y, limit + end_curvature * y
        force_before = resultants(section, soffit_before, start_curvature)[0]
        force_after = resultants(section, soffit_after, end_curvature)[0]
        if force_before * force_after <= 0:
            before = (soffit_before, start_curvature, force_before)
            after = (soffit_after, end_curvature, force_after)
            end, reached = _root_between(section, before, after, tolerance), event
        elif end_curvature - start_curvature > _SNAP_STEP * end_curvature:
            middle = (start_curvature + end_curvature) / 2
            end, reached = balance(section, middle, start_soffit, tolerance), NOTHING
        else:
            # Softening concrete snaps through the limit, at the last stable moment.
            return (end_soffit, end_curvature, start_moment), event
    return end, NO_EQUILIBRIUM


@strict_kernel
def _break_fibres(steel: np.ndarray, soffit: float, curvature: float) -> bool:
    """Remove the fibres at or past their rupture strain; true if there were any."""
    broke = False
    for fibre in range(len(steel)):
        strain = steel[fibre, PRESTRAIN] + soffit - curvature * steel[fibre, HEIGHT]
        if steel[fibre, AREA] > 0 and strain >= steel[fibre, RUPTURE_STRAIN] - _STRAIN_TOLERANCE:
            steel[fibre, AREA], broke = 0.0, True
    return broke


@strict_kernel
def _is_crushed(section: FibreSection, soffit: float, curvature: float) -> bool:
    strains = soffit - curvature * section.layers[:, TOP]
    return bool(np.any(strains <= -section.concrete[:, CRUSHING_STRAIN]))


@strict_kernel
def prestressed(section: FibreSection) -> tuple[FibreSection, float]:
    """A copy without the wires that the prestress alone breaks, and the tolerance on N."""
    steel = section.steel.copy()
    tolerance = _FORCE_TOLERANCE * np.sum(steel[:, AREA] * steel[:, CORNER_STRESSES + 2])
    _break_fibres(steel, 0.0, 0.0)
    return FibreSection(section.layers, section.concrete, steel), tolerance


@strict_kernel
def trace(unloaded: FibreSection) -> np.ndarray:
    """The moment-curvature curve, from zero curvature until the concrete crushes or no steel is
    left. Each row holds a CURVATURE, a MOMENT and an EVENT.
    """
    section, tolerance = prestressed(unloaded)
    steel, height = section.steel, section.layers[-1, TOP]
    curve = np.zeros((_MOST_STEPS + 2 * len(steel) + _SPARE_STEPS, 3))
    soffit, curvature, moment = balance(section, 0.0, 0.0, tolerance)
    event = CRUSHED_BY_PRESTRESS if soffit < -section.concrete[:, PEAK_STRAIN].min() else NOTHING
    points = 0
    while True:
        if math.isnan(moment) or points == len(curve) - 1:
            event = NO_EQUILIBRIUM
        curve[points] = curvature, moment, float(event)
        points += 1
        if event >= CRUSHING or curvature * height > _LAST_BEND:
            break
        if event == RUPTURE:
            # The released force passes to the other fibres, which may break in turn.
            while _break_fibres(steel, soffit, curvature) and steel[:, AREA].any():
                soffit, curvature, moment = balance(section, curvature, soffit, tolerance)
            if not steel[:, AREA].any() or _is_crushed(section, soffit, curvature):
                break
            event = NOTHING
        else:
            target = max(curvature * _BEND_GROWTH, _FIRST_BEND / height)
            state, event = _advance(section, (soffit, curvature, moment), target, tolerance)
            soffit, curvature, moment = state
    return curve[:points]
