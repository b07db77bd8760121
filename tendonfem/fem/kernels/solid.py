"""Internal force and tangent stiffness of isoparametric solids, in the total Lagrangian form.

    F = I + ∂u/∂X        deformation gradient
    E = (FᵀF − I) / 2    Green-Lagrange strain
    G = (I + E)⁻¹
    ε = I − G = G E      the material's strain, which gives its stress T
    S = G T G            second Piola-Kirchhoff stress
    P = F S              first Piola-Kirchhoff stress

Small displacements are the case F = G = I. With J = ∂ξ/∂X for the parent coordinates ξ, nodes m
and n get the force and stiffness

    f_mi = Σ w (P Jᵀ)_ia ∂N_m/∂ξ_a,    K_mink = Σ w ∂N_m/∂ξ_a A_iakb ∂N_n/∂ξ_b,

summed over integration points of weight w. docs/explanation/elements.md derives A = J (∂P/∂F) Jᵀ.

Elements go through in batches. A batch keeps each tensor as (component, point), so that loops
over its points compile to vector instructions, and its sums are dense matrix products.
"""

import math
from typing import Any

import numpy as np

from tendonfem.materials.plasticity import radial_return
from tendonfem.numerics.blas import gemm
from tendonfem.numerics.compiled import inlined, kernel
from tendonfem.numerics.tensors import (
    IDENTITY,
    ZERO,
    Matrix,
    Vector,
    combine,
    cross,
    dot,
    inverse,
    norm,
    outer,
    times,
    times_transposed,
    trace,
    transpose,
)

STRETCH, AXIAL_STRESS, VON_MISES = range(3)
"""The columns of `readings`: stretch and nominal stress along z, and the von Mises stress."""

_POINTS = 216  # in a batch: 8 bricks or 24 wedges
# The six components of a symmetric tensor, in VTK's order.
_ROWS, _COLUMNS = (0, 1, 2, 0, 1, 0), (0, 1, 2, 1, 2, 2)

# Where each quantity starts in a batch. Fixed offsets into one array let the compiler see that
# none overlap. They are numpy integers, because numba compiles a callee anew for each Python one.
_TENSORS, _SCALARS = 19, 13
_STARTS: Any = _POINTS * np.arange(9 * _TENSORS + _SCALARS)
(
    _PARENT_GRADIENT, _TRACTION, _J, _INITIAL, _PLASTIC, _F, _G, _S, _NORMAL,
    _FGGJ, _FGNGJ, _FGJ, _FSJ, _FGGF, _FGF, _FSF, _JGGJ, _JGJ, _JSJ,
) = _STARTS[: 9 * _TENSORS : 9]  # fmt: skip
(
    _WEIGHT, _ACCUMULATED, _LAME, _SHEAR, _SOFTENING, _READINGS, _, _,
    _MODULUS, _POISSON, _YIELD, _HARDENING, _CURVATURE,
) = _STARTS[9 * _TENSORS :]  # fmt: skip


@kernel
def integrate(
    first: int,
    last: int,
    nodes: np.ndarray,
    motion: np.ndarray,
    slopes: np.ndarray,
    pulls: np.ndarray,
    initial: np.ndarray,
    weights: np.ndarray,
    scale: np.ndarray,
    laws: np.ndarray,
    history: np.ndarray,
    trial: np.ndarray,
    readings: np.ndarray,
    large: bool,
    with_stiffness: bool,
    geometric: bool,
    margin: float,
    force: np.ndarray,
    values: np.ndarray,
    slots: np.ndarray,
    cauchy: np.ndarray | None = None,
) -> None:
    """Add the forces and stiffness of elements `first` to `last`.

    `slopes` holds the shape gradients ∂N/∂ξ as (3 × point, node), `pulls` the inverse Jacobians J,
    and `initial` F − I before any motion. `cauchy` receives the Cauchy stress, unless it is empty.
    """
    shape_gradients, inverse_jacobians = slopes, pulls
    node_count, point_count = nodes.shape[1], weights.shape[1]
    size, pair_count = _POINTS // point_count, node_count * (node_count + 1) // 2
    dn = (_by_direction(shape_gradients), np.intp(0), node_count)
    products = _gradient_products(dn[0], point_count, node_count if with_stiffness else 0)
    batch = np.empty((9 * _TENSORS + _SCALARS) * _POINTS)
    nodal = np.empty(3 * node_count * size)
    moduli, all_moduli = np.empty(9 * _POINTS), np.empty(6 * 9 * _POINTS)
    stiffness = np.empty(9 * size * pair_count)
    alive, alive_count = np.empty(last - first, np.intp), 0
    for e in range(first, last):
        alive[alive_count] = e
        alive_count += scale[e] != 0.0
    for start in range(0, alive_count, size):
        elements = alive[start : min(start + size, alive_count)]
        for place in range(size):
            e = elements[min(place, len(elements) - 1)]  # the last one fills a short batch
            for n in range(node_count):
                for i in range(3):
                    relative = motion[nodes[e, n], i] - motion[nodes[e, 0], i]
                    nodal[np.uintp((i * node_count + n) * size + place)] = relative
            for point in range(point_count):
                p = point * size + place
                for c in range(9):
                    batch[np.uintp(_J + c * _POINTS + p)] = inverse_jacobians[e, point, c]
                    batch[np.uintp(_INITIAL + c * _POINTS + p)] = initial[e, point, c]
                    batch[np.uintp(_PLASTIC + c * _POINTS + p)] = history[e, point, c]
                for c in range(5):
                    batch[np.uintp(_MODULUS + c * _POINTS + p)] = laws[e, c]
                batch[np.uintp(_ACCUMULATED + p)] = history[e, point, 9]
                batch[np.uintp(_WEIGHT + p)] = scale[e] * weights[e, point]
        for i in range(3):
            u = (nodal, i * node_count * size, size)
            gradient = (batch, _PARENT_GRADIENT + 3 * i * _POINTS, size)
            gemm(False, size, 3 * point_count, node_count, 1.0, u, dn, 0.0, gradient)

        _update_stress(batch, large, margin)

        for i in range(3):
            traction = (batch, _TRACTION + 3 * i * _POINTS, size)
            f = (nodal, i * node_count * size, size)
            gemm(True, size, node_count, 3 * point_count, 1.0, traction, dn, 0.0, f)
        for place, e in enumerate(elements):
            for n in range(node_count):
                for i in range(3):
                    force[nodes[e, n], i] += nodal[np.uintp((i * node_count + n) * size + place)]
            for point in range(point_count):
                p = point * size + place
                for c in range(3):
                    readings[e, point, c] = batch[np.uintp(_READINGS + c * _POINTS + p)]
                if laws[e, 2] < math.inf:
                    for c in range(9):
                        trial[e, point, c] = batch[np.uintp(_PLASTIC + c * _POINTS + p)]
                    trial[e, point, 9] = batch[np.uintp(_ACCUMULATED + p)]
                if cauchy is not None and len(cauchy):
                    stress = _cauchy_stress(_get(batch, _F + p), _get(batch, _S + p))
                    for c in range(6):
                        cauchy[e, point, c] = stress[3 * _ROWS[c] + _COLUMNS[c]]
        if not with_stiffness:
            continue

        _prepare_tangent(batch)
        for pair in range(6):
            _tangent(batch, _ROWS[pair], _COLUMNS[pair], large, geometric, moduli)
            for row in range(9 * point_count):
                source, to = np.uintp(row * size), np.uintp((6 * row + pair) * size)
                for column in range(np.uintp(size)):
                    all_moduli[to + column] = moduli[source + column]
        # The symmetric part of each A_i·k·, then the skew parts, which are zero where i = k.
        for skew in range(2):
            before, count = 6 * skew * point_count, 6 - 3 * skew
            gemm(
                True, pair_count, count * size, count * point_count, 1.0,
                (products, before * pair_count, pair_count),
                (all_moduli, (6 * before + 3 * skew) * size, 6 * size), 0.0,
                (stiffness, 6 * skew * size * pair_count, pair_count),
            )  # fmt: skip
        _scatter(stiffness, elements, slots, values)


@inlined
def _update_stress(batch: np.ndarray, large: bool, margin: float) -> None:
    """From ∂u/∂ξ and the committed plastic state to stress, moduli and the new plastic state."""
    for p in range(_POINTS):
        j = _get(batch, _J + p)
        gradient = times(_get(batch, _PARENT_GRADIENT + p), j)
        gradient = combine(1.0, gradient, 1.0, _get(batch, _INITIAL + p))
        strain = combine(0.5, gradient, 0.5, transpose(gradient))
        f, g, stretch = IDENTITY, IDENTITY, 1.0 + gradient[8]
        if large:
            f = combine(1.0, IDENTITY, 1.0, gradient)
            green = combine(1.0, strain, 0.5, times(transpose(gradient), gradient))
            g = inverse(combine(1.0, IDENTITY, 1.0, green))
            strain = times(g, green)
            stretch = math.sqrt(1.0 + 2.0 * green[8])
        modulus, poisson, first_yield = _vector(batch, _MODULUS + p)
        stress, (lame, shear, softening, normal), plastic, accumulated = radial_return(
            strain,
            _get(batch, _PLASTIC + p),
            batch[_ACCUMULATED + p],
            (modulus, poisson, first_yield, batch[_HARDENING + p], batch[_CURVATURE + p]),
            margin,
        )
        deviator = combine(1.0, stress, -trace(stress) / 3.0, IDENTITY)
        second_piola = times(times(g, stress), g)
        first_piola = times(f, second_piola)
        weight = batch[np.uintp(_WEIGHT + p)]
        _put(batch, _TRACTION + p, combine(weight, times_transposed(first_piola, j), 0.0, ZERO))
        _put(batch, _F + p, f)
        _put(batch, _G + p, g)
        _put(batch, _S + p, second_piola)
        _put(batch, _NORMAL + p, normal)
        _put(batch, _PLASTIC + p, plastic)
        batch[_ACCUMULATED + p] = accumulated
        batch[_LAME + p] = lame
        batch[_SHEAR + p] = shear
        batch[_SOFTENING + p] = softening
        batch[_READINGS + STRETCH * _POINTS + p] = stretch
        batch[_READINGS + AXIAL_STRESS * _POINTS + p] = first_piola[8]
        batch[_READINGS + VON_MISES * _POINTS + p] = math.sqrt(1.5) * norm(deviator)


@inlined
def _prepare_tangent(batch: np.ndarray) -> None:
    """The matrix products of which A is made, each named by its factors."""
    for p in range(_POINTS):
        f, g = _get(batch, _F + p), _get(batch, _G + p)
        s, j = _get(batch, _S + p), _get(batch, _J + p)
        fg, jg, fs = times(f, g), times(j, g), times(f, s)
        _put(batch, _FGGJ + p, times_transposed(fg, jg))
        _put(batch, _FGNGJ + p, times_transposed(times(fg, _get(batch, _NORMAL + p)), jg))
        _put(batch, _FGJ + p, times_transposed(fg, j))
        _put(batch, _FSJ + p, times_transposed(fs, j))
        _put(batch, _FGGF + p, times_transposed(fg, fg))
        _put(batch, _FGF + p, times_transposed(fg, f))
        _put(batch, _FSF + p, times_transposed(fs, f))
        _put(batch, _JGGJ + p, times_transposed(jg, jg))
        _put(batch, _JGJ + p, times_transposed(jg, j))
        _put(batch, _JSJ + p, times_transposed(times(j, s), j))


@inlined
def _tangent(
    batch: np.ndarray, i: int, k: int, large: bool, geometric: bool, moduli: np.ndarray
) -> None:
    """w A_i·k· at each point: its six symmetric components, then its three skew ones."""
    row_i, row_k = 3 * i * _POINTS, 3 * k * _POINTS
    initial_stress = 1.0 if geometric and i == k else 0.0
    curvature = 0.5 if large else 0.0
    for p in range(_POINTS):
        u_i, u_k = _vector(batch, _FGGJ + row_i + p), _vector(batch, _FGGJ + row_k + p)
        v_i, v_k = _vector(batch, _FGNGJ + row_i + p), _vector(batch, _FGNGJ + row_k + p)
        q_i, q_k = _vector(batch, _FGJ + row_i + p), _vector(batch, _FGJ + row_k + p)
        r_i, r_k = _vector(batch, _FSJ + row_i + p), _vector(batch, _FSJ + row_k + p)
        jsj, ik = _get(batch, _JSJ + p), (3 * i + k) * _POINTS + p
        fggf = batch[np.uintp(_FGGF + ik)]
        fgf, fsf = batch[np.uintp(_FGF + ik)], batch[np.uintp(_FSF + ik)]

        # The material's tangent, λ 1⊗1 + 2μ 𝕀 − γ n⊗n.
        a = combine(fggf, _get(batch, _JGGJ + p), 1.0, outer(u_k, u_i))
        a = combine(batch[_LAME + p], outer(u_i, u_k), batch[_SHEAR + p], a)
        a = combine(1.0, a, -batch[_SOFTENING + p], outer(v_i, v_k))
        # Geometric stiffness.
        a = combine(1.0, a, initial_stress, jsj)
        # The second derivative of ε with respect to E.
        b = combine(fgf, jsj, fsf, _get(batch, _JGJ + p))
        b = combine(1.0, b, 1.0, combine(1.0, outer(r_k, q_i), 1.0, outer(q_k, r_i)))
        a = combine(1.0, a, -curvature, b)

        w = 0.5 * batch[np.uintp(_WEIGHT + p)]
        moduli[p], moduli[_POINTS + p], moduli[2 * _POINTS + p] = w * a[0], w * a[4], w * a[8]
        moduli[3 * _POINTS + p], moduli[6 * _POINTS + p] = w * (a[1] + a[3]), w * (a[1] - a[3])
        moduli[4 * _POINTS + p], moduli[7 * _POINTS + p] = w * (a[5] + a[7]), w * (a[5] - a[7])
        moduli[5 * _POINTS + p], moduli[8 * _POINTS + p] = w * (a[2] + a[6]), w * (a[2] - a[6])


@inlined
def _by_direction(gradients: np.ndarray) -> np.ndarray:
    """∂N/∂ξ as a flat (direction, point, node)."""
    point_count, node_count = len(gradients) // 3, gradients.shape[1]
    dn = np.empty(gradients.size)
    for row in range(len(gradients)):
        for n in range(node_count):
            dn[(row % 3 * point_count + row // 3) * node_count + n] = gradients[row, n]
    return dn


@inlined
def _gradient_products(dn: np.ndarray, point_count: int, node_count: int) -> np.ndarray:
    """∂N_m/∂ξ_a ∂N_n/∂ξ_b ± ∂N_m/∂ξ_b ∂N_n/∂ξ_a: a flat (component of `_tangent`, point, m ≤ n)."""
    products = np.empty(9 * point_count * node_count * (node_count + 1) // 2)
    at = 0
    for c in range(9):
        pair, sign = (c, 1.0) if c < 6 else (c - 3, -1.0)
        for point in range(point_count):
            a = np.uintp((_ROWS[pair] * point_count + point) * node_count)
            b = np.uintp((_COLUMNS[pair] * point_count + point) * node_count)
            for m in range(np.uintp(node_count)):
                for n in range(m, np.uintp(node_count)):
                    products[np.uintp(at)] = dn[a + m] * dn[b + n] + sign * dn[b + m] * dn[a + n]
                    at += 1
    return products


@inlined
def _scatter(
    stiffness: np.ndarray, elements: np.ndarray, slots: np.ndarray, values: np.ndarray
) -> None:
    """Add each 3×3 block K_mn, or its transpose where the global matrix keeps K_nm."""
    flat, stride, at = values.ravel(), len(stiffness) // 9, 0
    for e in elements:
        for m in range(slots.shape[1]):
            for n in range(m, slots.shape[1]):
                start = 9 * max(slots[e, m, n], slots[e, n, m])
                sign = 1.0 if slots[e, m, n] >= 0 else -1.0
                for i in range(3):
                    j, k = _ROWS[3 + i], _COLUMNS[3 + i]
                    symmetric = stiffness[np.uintp((3 + i) * stride + at)]
                    skew = sign * stiffness[np.uintp((6 + i) * stride + at)]
                    flat[np.uintp(start + 4 * i)] += stiffness[np.uintp(i * stride + at)]
                    flat[np.uintp(start + 3 * j + k)] += symmetric + skew
                    flat[np.uintp(start + 3 * k + j)] += symmetric - skew
                at += 1


@inlined
def _cauchy_stress(f: Matrix, second_piola: Matrix) -> Matrix:
    """σ = F S Fᵀ / det F"""
    determinant = dot((f[0], f[1], f[2]), cross((f[3], f[4], f[5]), (f[6], f[7], f[8])))
    return combine(1.0 / determinant, times_transposed(times(f, second_piola), f), 0.0, ZERO)


@inlined
def _vector(batch: np.ndarray, at: int) -> Vector:
    return batch[np.uintp(at)], batch[np.uintp(at + _POINTS)], batch[np.uintp(at + 2 * _POINTS)]


@inlined
def _get(batch: np.ndarray, at: int) -> Matrix:
    return _vector(batch, at) + _vector(batch, at + 3 * _POINTS) + _vector(batch, at + 6 * _POINTS)


@inlined
def _put(batch: np.ndarray, at: int, a: Matrix) -> None:
    for c in range(9):
        batch[np.uintp(at + c * _POINTS)] = a[c]
