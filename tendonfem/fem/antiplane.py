"""Lengthwise shear in a round section with round holes: the antiplane problem of elasticity.

The shear τ = (τxz, τyz) is the gradient of the section's warping, and it balances the change of
the axial stress σ along the member:

    div τ = −∂σ/∂z.

Each hole holds a bar. A bar that gains the force q per length pulls evenly on its rim, so that
τ · n = −q / (2πa) there, with n pointing out of the bar. A tube round the section does the same on
the outer rim. ∂σ/∂z is linear over the section, and its mean follows from equilibrium.

All the boundaries are circles, so the solution is a series and needs no mesh (Trefftz's method). A
polynomial meets the equation, and a point source in each hole gives its rim the exact force.
Harmonic terms, which carry no force, are then fitted to make the pull on each rim even. The shear
is written as the complex number τxz + i τyz.
"""

import numpy as np

_HOLE_ORDERS = 8
_RIM_ORDERS_PER_RATIO, _MOST_RIM_ORDERS = 6, 120  # the ratio is that of the two radii


def unit_shears(
    points: np.ndarray, centres: np.ndarray, hole_radius: float, radius: float
) -> np.ndarray:
    """(load, point): the shear at `points` for each unit load. Places are complex, as x + iy.

    The loads are the gain of force of each bar, that of the tube, and then ∂²σ/∂z∂x and ∂²σ/∂z∂y.
    One factorisation serves them all.
    """
    rim_orders = min(round(_RIM_ORDERS_PER_RATIO * radius / hole_radius), _MOST_RIM_ORDERS)
    on_hole, on_rim = _circle(4 * _HOLE_ORDERS), _circle(4 * rim_orders)
    border = np.append(centres[:, None] + hole_radius * on_hole, radius * on_rim)
    normals = np.append(np.tile(on_hole, len(centres)), on_rim)
    counts = [len(on_hole)] * len(centres) + [len(on_rim)]
    pulls = np.append(np.full(len(centres), -1 / hole_radius), 1 / radius) / (2 * np.pi)
    wanted = np.repeat(np.eye(len(centres) + 3, len(centres) + 1) * pulls, counts, axis=1)

    places = np.append(border, points)
    sources = _source_terms(places, centres, hole_radius, radius)
    harmonics = _harmonic_terms(places, centres, hole_radius, radius, rim_orders)
    terms = (harmonics[:, : len(border)] * normals.conj()).real
    missing = wanted - (sources[:, : len(border)] * normals.conj()).real
    weights = np.linalg.solve(terms @ terms.T, terms @ missing.T).T
    return sources[:, len(border) :] + weights @ harmonics[:, len(border) :]


def _circle(count: int) -> np.ndarray:
    return np.exp(2j * np.pi * np.arange(count) / count)


def _source_terms(
    places: np.ndarray, centres: np.ndarray, hole_radius: float, radius: float
) -> np.ndarray:
    """(load, place): fields with the right divergence, and the right force on every rim."""
    count, hole_area = len(centres), np.pi * hole_radius**2
    gains = np.eye(count + 3, count + 1)
    slopes = -np.eye(count + 3, 2, -count - 1)
    in_holes = slopes @ [centres.real, centres.imag]
    area = np.pi * radius**2 - count * hole_area
    mean = (gains.sum(axis=1) + hole_area * in_holes.sum(axis=1))[:, None] / area
    polynomial = mean * places / 2 + slopes @ [places.real**2, 1j * places.imag**2] / 2
    strengths = -gains[:, :count] - hole_area * (mean + in_holes)
    return polynomial + strengths @ (1 / (2 * np.pi * (places - centres[:, None]).conj()))


def _harmonic_terms(
    places: np.ndarray, centres: np.ndarray, hole_radius: float, radius: float, rim_orders: int
) -> np.ndarray:
    """(term, place): multipoles in each hole and powers about the axis, each in two phases."""
    inverse = hole_radius / (places - centres[:, None])
    multipoles = inverse * np.cumprod([inverse] * _HOLE_ORDERS, axis=0)
    powers = np.vander(places / radius, rim_orders, increasing=True).T
    terms = np.vstack([multipoles.reshape(-1, len(places)), powers]).conj()
    return np.vstack([terms, 1j * terms])
