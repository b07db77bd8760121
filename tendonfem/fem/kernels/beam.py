"""Corotational kinematics of a two-node beam with a rigid arm at each end, and its tangent.

The twelve unknowns are the translation u and the spin ω of the first node, then of the second.
With the nodes' rotations R₁ and R₂, the arms a₁ and a₂ and the undeformed chord c₀ of length L,

    c = c₀ + u₂ − u₁ + (R₂ − I) a₂ − (R₁ − I) a₁,    l = |c|,    t = c / l.

Each end carries two directors n and b, the axes of its section, which turn with its node. Six
natural deformations q follow from dot products, so no rigid motion changes them:

    θ = −asin(t · d)                 for each of the four directors d: an end's slope
    φ = (b₁ · n₂ − n₁ · b₂) / 2      the twist
    ε = (l − L) / L + Σ (2θ₁² − θ₁θ₂ + 2θ₂²) / 30

The sum, over the two planes of bending, is the bowing strain: the extra length of the cubic centre
line. `deform` gives q and B = ∂q/∂u. `to_nodes` gives f = Bᵀ Q and K = Bᵀ D B + Σ Qₖ ∂²qₖ/∂u².
Spins are measured from the current rotation, which makes K exact and symmetric.
"""

import math

import numpy as np

from tendonfem.numerics.compiled import inlined, kernel
from tendonfem.numerics.tensors import (
    IDENTITY,
    ZERO,
    Matrix,
    Vector,
    apply,
    blend,
    combine,
    cross,
    dot,
    outer,
    skew,
    spin_hessian,
    times,
    transpose,
    turn,
    vector_at,
)

# Rows of an element's `geometry` (undeformed) and `frames` (current): c, a₁, a₂, n₁, n₂, b₁, b₂.
CHORD, ARMS, DIRECTORS = 0, 1, 3
# Columns of `deformations`: ε, φ, then θ₁ and θ₂ against n, then θ₁ and θ₂ against b.
AXIAL, TWIST, SLOPES = 0, 1, 2
# Blocks of three among the twelve unknowns.
_U1, _SPIN1, _U2, _SPIN2 = 0, 1, 2, 3

_Stiffness = tuple[Matrix, Matrix, Matrix, Matrix, Matrix, Matrix]
"""The distinct blocks of K: uu, uω₁, uω₂, ω₁ω₁, ω₁ω₂ and ω₂ω₂, where u stands for u₂ − u₁."""


@inlined
def _put(array: np.ndarray, e: int, row: int, block: int, vector: Vector) -> None:
    array[e, row, 3 * block] = vector[0]
    array[e, row, 3 * block + 1] = vector[1]
    array[e, row, 3 * block + 2] = vector[2]


@inlined
def _get(array: np.ndarray, e: int, row: int, block: int) -> Vector:
    return (array[e, row, 3 * block], array[e, row, 3 * block + 1], array[e, row, 3 * block + 2])


@inlined
def _scaled(factor: float, vector: Vector) -> Vector:
    return (factor * vector[0], factor * vector[1], factor * vector[2])


@inlined
def _plus(a: Matrix, b: Matrix) -> Matrix:
    return combine(1.0, a, 1.0, b)


@inlined
def _bowing_rate(deformations: np.ndarray, e: int, k: int) -> float:
    """∂ε/∂θₖ. Column k ^ 1 is the slope of the other end in the same plane."""
    return (4.0 * deformations[e, k] - deformations[e, k ^ 1]) / 30.0


@kernel
def deform(
    blocks: np.ndarray,
    geometry: np.ndarray,
    scale: np.ndarray,
    motion: np.ndarray,
    frames: np.ndarray,
    deformations: np.ndarray,
    gradients: np.ndarray,
) -> None:
    """Fill each element's current vectors, its deformations q and their gradients B."""
    for e in range(len(blocks)):
        if scale[e] == 0.0:
            continue
        u1, u2 = vector_at(motion, blocks[e, _U1]), vector_at(motion, blocks[e, _U2])
        dc = blend(1.0, u2, -1.0, u1)
        for end in range(2):
            r_minus_i = turn(vector_at(motion, blocks[e, _SPIN1 + 2 * end]))
            for row in range(ARMS + end, DIRECTORS + 4, 2):
                vector = _get(geometry, e, row, 0)
                _put(frames, e, row, 0, blend(1.0, vector, 1.0, apply(r_minus_i, vector)))
            dc = blend(1.0, dc, 2.0 * end - 1.0, apply(r_minus_i, _get(geometry, e, ARMS + end, 0)))
        c0 = _get(geometry, e, CHORD, 0)
        c = blend(1.0, c0, 1.0, dc)
        _put(frames, e, CHORD, 0, c)
        length, length0 = math.sqrt(dot(c, c)), math.sqrt(dot(c0, c0))
        t = _scaled(1.0 / length, c)
        for k in range(6):
            for i in range(12):
                gradients[e, k, i] = 0.0

        # Until the arms enter below, the block of u₂ holds ∂q/∂c.
        # (l² − L²)/(l + L) keeps the digits that l − L would lose.
        deformations[e, AXIAL] = dot(dc, blend(1.0, c, 1.0, c0)) / (length + length0) / length0
        _put(gradients, e, AXIAL, _U2, _scaled(1.0 / length0, t))

        n1, n2 = _get(frames, e, DIRECTORS, 0), _get(frames, e, DIRECTORS + 1, 0)
        b1, b2 = _get(frames, e, DIRECTORS + 2, 0), _get(frames, e, DIRECTORS + 3, 0)
        deformations[e, TWIST] = 0.5 * (dot(b1, n2) - dot(n1, b2))
        twist_axis = blend(0.5, cross(n1, b2), -0.5, cross(b1, n2))
        _put(gradients, e, TWIST, _SPIN1, _scaled(-1.0, twist_axis))
        _put(gradients, e, TWIST, _SPIN2, twist_axis)

        for k in range(4):
            d = _get(frames, e, DIRECTORS + k, 0)
            sine = dot(t, d)
            rate = -1.0 / math.sqrt(1.0 - sine * sine)  # ∂θ/∂(t · d)
            deformations[e, SLOPES + k] = -math.asin(sine)
            _put(gradients, e, SLOPES + k, _U2, blend(rate / length, d, -rate * sine / length, t))
            _put(gradients, e, SLOPES + k, _SPIN1 + 2 * (k % 2), _scaled(rate, cross(d, t)))

        for k in range(6):  # δc = δu₂ − δu₁ + δω₂ × a₂ − δω₁ × a₁
            by_chord = _get(gradients, e, k, _U2)
            _put(gradients, e, k, _U1, _scaled(-1.0, by_chord))
            for end in range(2):
                block = _SPIN1 + 2 * end
                by_arm = cross(_get(frames, e, ARMS + end, 0), by_chord)
                by_spin = blend(1.0, _get(gradients, e, k, block), 2.0 * end - 1.0, by_arm)
                _put(gradients, e, k, block, by_spin)
        for k in range(SLOPES, 6):
            rate = _bowing_rate(deformations, e, k)
            deformations[e, AXIAL] += 0.5 * rate * deformations[e, k]
            for i in range(12):
                gradients[e, AXIAL, i] += rate * gradients[e, k, i]


@inlined
def _end_moment(deformations: np.ndarray, stresses: np.ndarray, e: int, k: int) -> float:
    """The moment conjugate to θₖ, with that of the axial force on the bowed centre line."""
    return stresses[e, k] + stresses[e, AXIAL] * _bowing_rate(deformations, e, k)


@inlined
def _director_load(
    frames: np.ndarray, deformations: np.ndarray, stresses: np.ndarray, e: int, end: int, t: Vector
) -> Vector:
    """m = Σ M ∂θ/∂(t · d) d over one end's directors, so that its moments do the work δ(t · m)."""
    m = (0.0, 0.0, 0.0)
    for k in (end, end + 2):
        d = _get(frames, e, DIRECTORS + k, 0)
        moment = _end_moment(deformations, stresses, e, SLOPES + k)
        m = blend(1.0, m, -moment / math.sqrt(1.0 - dot(t, d) ** 2), d)
    return m


@inlined
def _geometric_stiffness(
    geometry: np.ndarray, frames: np.ndarray, deformations: np.ndarray, stresses: np.ndarray, e: int
) -> _Stiffness:
    """The Hessian of N l + t · (m₁ + m₂) + T φ with N, T and the end moments held constant.

    It is found against c, ω₁ and ω₂ first. Then δc = δu + W₁ δω₁ + W₂ δω₂ brings in the arms.
    """
    c, c0 = _get(frames, e, CHORD, 0), _get(geometry, e, CHORD, 0)
    inverse_length = 1.0 / math.sqrt(dot(c, c))
    t = _scaled(inverse_length, c)
    dt_dc = combine(inverse_length, IDENTITY, -inverse_length, outer(t, t))
    tension = stresses[e, AXIAL] / math.sqrt(dot(c0, c0))
    m1 = _director_load(frames, deformations, stresses, e, 0, t)
    m2 = _director_load(frames, deformations, stresses, e, 1, t)
    m = blend(1.0, m1, 1.0, m2)
    shear = apply(dt_dc, m)
    k_cc = combine(
        tension - dot(t, m) * inverse_length, dt_dc,
        -inverse_length, _plus(outer(t, shear), outer(shear, t)),
    )  # fmt: skip
    k_c1, k_c2 = times(dt_dc, skew(_scaled(-1.0, m1))), times(dt_dc, skew(_scaled(-1.0, m2)))

    n1 = _scaled(-0.5 * stresses[e, TWIST], _get(frames, e, DIRECTORS, 0))
    b1 = _scaled(0.5 * stresses[e, TWIST], _get(frames, e, DIRECTORS + 2, 0))
    n2, b2 = _get(frames, e, DIRECTORS + 1, 0), _get(frames, e, DIRECTORS + 3, 0)
    torsion = _plus(spin_hessian(n1, b2), spin_hessian(b1, n2))
    k_12 = combine(dot(n1, b2) + dot(b1, n2), IDENTITY, -1.0, _plus(outer(b2, n1), outer(n2, b1)))

    a1, a2 = _scaled(-1.0, _get(frames, e, ARMS, 0)), _get(frames, e, ARMS + 1, 0)
    end_force = blend(tension, t, 1.0, shear)
    k_11 = _plus(torsion, _plus(spin_hessian(m1, t), spin_hessian(a1, end_force)))
    k_22 = _plus(torsion, _plus(spin_hessian(m2, t), spin_hessian(a2, end_force)))
    w1, w2 = transpose(skew(a1)), transpose(skew(a2))
    k_u1, k_u2 = _plus(k_c1, times(k_cc, w1)), _plus(k_c2, times(k_cc, w2))
    return (
        k_cc,
        k_u1,
        k_u2,
        _plus(k_11, _plus(times(transpose(w1), k_u1), times(transpose(k_c1), w1))),
        _plus(k_12, _plus(times(transpose(w1), k_u2), times(transpose(k_c1), w2))),
        _plus(k_22, _plus(times(transpose(w2), k_u2), times(transpose(k_c2), w2))),
    )


@inlined
def _with_material_stiffness(
    stiffness: _Stiffness, gradients: np.ndarray, e: int, moduli: np.ndarray
) -> _Stiffness:
    """`stiffness` + Bᵀ D B"""
    k_uu, k_u1, k_u2, k_11, k_12, k_22 = stiffness
    for k in range(6):
        db_u = db_1 = db_2 = (0.0, 0.0, 0.0)  # row k of D B
        for m in range(6):
            db_u = blend(1.0, db_u, moduli[k, m], _get(gradients, e, m, _U2))
            db_1 = blend(1.0, db_1, moduli[k, m], _get(gradients, e, m, _SPIN1))
            db_2 = blend(1.0, db_2, moduli[k, m], _get(gradients, e, m, _SPIN2))
        b_u, b_1 = _get(gradients, e, k, _U2), _get(gradients, e, k, _SPIN1)
        k_uu, k_u1 = _plus(k_uu, outer(b_u, db_u)), _plus(k_u1, outer(b_u, db_1))
        k_u2, k_11 = _plus(k_u2, outer(b_u, db_2)), _plus(k_11, outer(b_1, db_1))
        k_12 = _plus(k_12, outer(b_1, db_2))
        k_22 = _plus(k_22, outer(_get(gradients, e, k, _SPIN2), db_2))
    return k_uu, k_u1, k_u2, k_11, k_12, k_22


@inlined
def _put_block(
    matrices: np.ndarray, e: int, row: int, column: int, factor: float, block: Matrix
) -> None:
    """Into a symmetric matrix, with its transpose."""
    for i in range(3):
        for j in range(3):
            value = factor * block[3 * i + j]
            matrices[e, 3 * column + j, 3 * row + i] = value
            matrices[e, 3 * row + i, 3 * column + j] = value


@kernel
def to_nodes(
    geometry: np.ndarray,
    frames: np.ndarray,
    scale: np.ndarray,
    deformations: np.ndarray,
    gradients: np.ndarray,
    stresses: np.ndarray,
    moduli: np.ndarray,
    with_stiffness: bool,
    geometric: bool,
    forces: np.ndarray,
    stiffnesses: np.ndarray,
) -> None:
    """Each element's nodal forces f and stiffness K, from its `stresses` Q and `moduli` D."""
    tangent = np.empty((6, 6))
    for e in range(len(scale)):
        share = scale[e]
        if share == 0.0:
            for i in range(12):
                forces[e, i] = 0.0
                for j in range(12 if with_stiffness else 0):
                    stiffnesses[e, i, j] = 0.0
            continue
        for i in range(12):
            total = 0.0
            for k in range(6):
                total += stresses[e, k] * gradients[e, k, i]
            forces[e, i] = share * total
        if not with_stiffness:
            continue
        for k in range(6):
            for m in range(6):
                tangent[k, m] = moduli[e, k, m]
        stiffness = (ZERO, ZERO, ZERO, ZERO, ZERO, ZERO)
        if geometric:
            stiffness = _geometric_stiffness(geometry, frames, deformations, stresses, e)
            # The second derivatives of the bowing strain and of the arcsine have the form of D.
            for k in range(SLOPES, 6):
                moment = _end_moment(deformations, stresses, e, k)
                tangent[k, k] += stresses[e, AXIAL] * 4.0 / 30.0
                tangent[k, k] += moment * math.tan(deformations[e, k])
                tangent[k, k ^ 1] -= stresses[e, AXIAL] / 30.0
        k_uu, k_u1, k_u2, k_11, k_12, k_22 = _with_material_stiffness(
            stiffness, gradients, e, tangent
        )
        _put_block(stiffnesses, e, _U1, _U1, share, k_uu)
        _put_block(stiffnesses, e, _U1, _U2, -share, k_uu)
        _put_block(stiffnesses, e, _U2, _U2, share, k_uu)
        _put_block(stiffnesses, e, _U1, _SPIN1, -share, k_u1)
        _put_block(stiffnesses, e, _U2, _SPIN1, share, k_u1)
        _put_block(stiffnesses, e, _U1, _SPIN2, -share, k_u2)
        _put_block(stiffnesses, e, _U2, _SPIN2, share, k_u2)
        _put_block(stiffnesses, e, _SPIN1, _SPIN1, share, k_11)
        _put_block(stiffnesses, e, _SPIN1, _SPIN2, share, k_12)
        _put_block(stiffnesses, e, _SPIN2, _SPIN2, share, k_22)


@kernel
def arm_displacements(
    blocks: np.ndarray, arms: np.ndarray, motion: np.ndarray, large: bool
) -> np.ndarray:
    """u + ψ × a of points on rigid arms a. A `large` rotation ψ adds ψ × (ψ × a) / 2.

    `blocks` holds the translation and rotation block of each point's node.
    """
    displacements = np.empty_like(arms)
    for point in range(len(arms)):
        rotation = vector_at(motion, blocks[point, 1])
        first_order = cross(rotation, vector_at(arms, point))
        by_rotation = blend(1.0, first_order, 0.5 if large else 0.0, cross(rotation, first_order))
        for i in range(3):
            displacements[point, i] = motion[blocks[point, 0], i] + by_rotation[i]
    return displacements
