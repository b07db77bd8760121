"""Equilibrium of the bare strands between two grout faces that move apart and turn.

The strand at (x, y) has the strain ε + κx x + κy y over the bare length Lb, and the force N. What
the bundle stretches from the intact state (ε0, T0), the grouted lengths shorten:

    ε − ε0 = Σ c max(T0 − r T, 0),    T = Σ N

There is a term for each free length. Its flexibility over the bare length is c, and r is the
product of exp(μθ) over the deviators between it and the void. Uneven damage moves the line of force
off the axis, and bends the grouted length a on each side of the void as a beam in tension:

    κy Lb = −Σ N y · Σ tanh(k a) / √(T EI),    k = √(T / EI)

and likewise for x. With the last sum held, these are the gradient of a convex energy. So Newton's
method converges, if a step that overshoots is shortened.
"""

import math
from typing import NamedTuple

import numpy as np

from tendonfem.numerics.compiled import inlined

_MOST_LINES = 4
_MOST_STRANDS = 61
_STRAIN_TOLERANCE = 1e-6  # of the last correction, which leaves a far smaller error
_MOST_ITERATIONS = 500
_LEAST_FORCE = 1e-3  # N; a slack tendon still bends as a beam

Triple = tuple[float, float, float]
Deformation = Triple
"""ε, κx and κy."""


class AxialTendon(NamedTuple):
    """Strains are engineering strains, and stresses nominal."""

    lines: np.ndarray
    """The steel's concave curve, as up to four rows of (stress at zero strain, slope). The least
    holds, and the first is the elastic line."""
    springs: np.ndarray
    """Rows of (c, r), by rising r."""
    strand_area: float
    strands: int
    prestress: float
    positions: np.ndarray = np.zeros((2, _MOST_STRANDS))
    """x and y of the strands from their centroid, as two rows. By default nothing turns."""
    reach: float = 0.0
    """The largest distance of a strand from the centroid."""
    bare_length: float = 1.0
    grouted_sides: tuple[float, float] = (1.0, 1.0)
    bending_stiffness: float = 1.0
    """EI of the grouted section."""


@inlined
def intact_force(bundle: AxialTendon) -> float:
    return bundle.strands * bundle.strand_area * bundle.prestress


@inlined
def intact_strain(bundle: AxialTendon, strength: float) -> float:
    lines, prestress = bundle.lines, bundle.prestress
    strain = prestress / lines[0, 1]
    for line in range(1, len(lines)):
        if lines[line, 1] > 0:
            strain = max(strain, (prestress / strength - lines[line, 0]) / lines[line, 1])
    return strain


@inlined
def strain_of(bundle: AxialTendon, deformation: Deformation, strand: int) -> float:
    mean, along_x, along_y = deformation
    return mean + along_x * bundle.positions[0, strand] + along_y * bundle.positions[1, strand]


@inlined
def stress_of(lines: np.ndarray, strength: float, strain: float) -> tuple[float, float]:
    """Stress and slope of a curve whose stresses, the elastic ones aside, are times `strength`."""
    stress, slope = lines[0, 1] * strain, lines[0, 1]
    for row in range(1, _MOST_LINES):  # a fixed count, so that the loop over strands is vectorised
        line = min(row, len(lines) - 1)
        line_slope = strength * lines[line, 1]
        on_line = strength * lines[line, 0] + line_slope * strain
        slope = line_slope if on_line < stress else slope
        stress = on_line if on_line < stress else stress
    return stress, slope


@inlined
def _resultants(
    bundle: AxialTendon, strength: float, shares: np.ndarray, deformation: Deformation
) -> tuple[Triple, Triple, Triple]:
    """Σ N (1, x, y); and of the strands' stiffness S, Σ S (1, x, y) and Σ S (xx, xy, yy)."""
    n = nx = ny = s = sx = sy = sxx = sxy = syy = 0.0
    for strand in range(bundle.strands):
        x, y = bundle.positions[0, strand], bundle.positions[1, strand]
        stress, slope = stress_of(bundle.lines, strength, strain_of(bundle, deformation, strand))
        area = shares[strand] * bundle.strand_area
        force, stiffness = area * stress, area * slope
        n, nx, ny = n + force, nx + force * x, ny + force * y
        s, sx, sy = s + stiffness, sx + stiffness * x, sy + stiffness * y
        sxx, sxy, syy = sxx + stiffness * x * x, sxy + stiffness * x * y, syy + stiffness * y * y
    return (n, nx, ny), (s, sx, sy), (sxx, sxy, syy)


@inlined
def _pull(bundle: AxialTendon, stretched: float) -> tuple[float, float]:
    """The force that the grouted lengths keep at ε − ε0, and its fall with ε."""
    force, stiffness, flexibility, weighted = -math.inf, 0.0, 0.0, 0.0
    for row in range(len(bundle.springs)):  # one more free length slides with each row
        flexibility += bundle.springs[row, 0]
        weighted += bundle.springs[row, 0] * bundle.springs[row, 1]
        on_line = (flexibility * intact_force(bundle) - stretched) / weighted
        if on_line > force:
            force, stiffness = on_line, 1 / weighted
    return force, stiffness


@inlined
def _turning_stiffness(bundle: AxialTendon, force: float) -> float:
    """The moment for a unit curvature of the bare length."""
    k = math.sqrt(max(force, _LEAST_FORCE) / bundle.bending_stiffness)
    turn = 0.0
    for side in bundle.grouted_sides:
        turn += math.tanh(k * side) if k * side < 19 else 1.0
    return bundle.bare_length * k * bundle.bending_stiffness / turn


@inlined
def equilibrate(
    bundle: AxialTendon, strength: float, held: float, shares: np.ndarray, start: Deformation
) -> tuple[Deformation, float]:
    """The deformation and T, with `shares` of each strand's area. T is NaN if it fails.

    `held` is ε0: the strain at which the grouted lengths carry the intact force.
    """
    mean, kx, ky = start
    step = step_x = step_y = descent = turning = 0.0
    for _ in range(_MOST_ITERATIONS):
        (n, nx, ny), (s, sx, sy), (sxx, sxy, syy) = _resultants(
            bundle, strength, shares, (mean, kx, ky)
        )
        pull, spring = _pull(bundle, mean - held)
        axial = n - pull
        ascent = axial * step + (nx + turning * kx) * step_x + (ny + turning * ky) * step_y
        if ascent > 0.5 * descent > 0:
            kept = max(descent / (descent + ascent), 0.1)
            back = 1 - kept
            mean, kx, ky = mean - back * step, kx - back * step_x, ky - back * step_y
            step, step_x, step_y = kept * step, kept * step_x, kept * step_y
            descent *= kept
            if abs(step) + bundle.reach * (abs(step_x) + abs(step_y)) > _STRAIN_TOLERANCE:
                continue
            return (mean, kx, ky), n
        turning = _turning_stiffness(bundle, n)
        about_x, about_y, pivot = nx + turning * kx, ny + turning * ky, 1 / (s + spring)
        # With ε eliminated, two equations are left.
        xx, xy = sxx + turning - sx * sx * pivot, sxy - sx * sy * pivot
        yy = syy + turning - sy * sy * pivot
        rx, ry = about_x - sx * axial * pivot, about_y - sy * axial * pivot
        inverse = 1 / (xx * yy - xy * xy)
        step_x, step_y = (xy * ry - yy * rx) * inverse, (xy * rx - xx * ry) * inverse
        step = -(axial + sx * step_x + sy * step_y) * pivot
        descent = -(axial * step + about_x * step_x + about_y * step_y)
        mean, kx, ky = mean + step, kx + step_x, ky + step_y
        if abs(step) + bundle.reach * (abs(step_x) + abs(step_y)) <= _STRAIN_TOLERANCE:
            return (mean, kx, ky), n + s * step + sx * step_x + sy * step_y
    return (mean, kx, ky), math.nan
