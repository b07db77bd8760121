"""The solid kernel against the equations of docs/explanation/elements.md, written out in numpy."""

import numpy as np
import pytest

from tendonfem.fem.box import box_mesh
from tendonfem.fem.part import Tangent
from tendonfem.fem.shapes import BRICK, WEDGE
from tendonfem.fem.solid import Solids
from tendonfem.fem.structure import Structure
from tendonfem.materials.steel import Law

EYE = np.eye(3)
LAW = Law(200, 0.3, 12, 5, 8)


def radial_return(strain):
    """From a virgin state: T, then λ, μ, γ and n of equation (1)."""
    modulus, poisson, first_yield, hardening, curvature = LAW
    shear, bulk = modulus / (2 + 2 * poisson), modulus / (3 - 6 * poisson)
    trial = 2 * shear * (strain - np.trace(strain) / 3 * EYE)
    q, n = np.sqrt(1.5) * np.linalg.norm(trial), trial / np.linalg.norm(trial)
    beta, gamma = 1, 0
    if q > first_yield:
        step = np.roots([curvature, 3 * shear + hardening, first_yield - q]).max()
        beta = 1 - 3 * shear * step / q
        gamma = 2 * shear * (3 * shear / (3 * shear + hardening + 2 * curvature * step) - 1 + beta)
    mu = beta * shear
    return beta * trial + bulk * np.trace(strain) * EYE, bulk - 2 * mu / 3, mu, gamma, n


def first_piola_and_tangent(f):
    g = np.linalg.inv(EYE + (f.T @ f - EYE) / 2)
    stress, lame, mu, gamma, n = radial_return(EYE - g)
    s, b, v = g @ stress @ g, g @ g, g @ n @ g

    def term(indices, first, second):
        return np.einsum(f"{indices}->iAkB", first, second)

    tangent = (
        lame * term("iA,kB", f @ b, f @ b)
        + mu * (term("ik,AB", f @ b @ f.T, b) + term("iB,kA", f @ b, f @ b))
        - gamma * term("iA,kB", f @ v, f @ v)
        + term("ik,AB", EYE, s)
        - (term("ik,AB", f @ g @ f.T, s) + term("ik,AB", f @ s @ f.T, g)) / 2
        - (term("iB,kA", f @ g, f @ s) + term("iB,kA", f @ s, f @ g)) / 2
    )
    return f @ s, tangent, gamma > 0


@pytest.mark.parametrize("shape", [BRICK, WEDGE], ids=["brick", "wedge"])
def test_the_kernel_gives_the_derived_force_and_stiffness(shape):
    rng = np.random.default_rng(0)
    points, cells = box_mesh((1, 1.2, 1.5), (1, 1, 1), shape)
    points += 0.02 * rng.normal(size=points.shape)
    rotation = np.array([[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]])
    motion = (points + 0.018 * rng.normal(size=points.shape)) @ rotation - points

    force, stiffness, yielded = np.zeros(points.shape), np.zeros(2 * points.shape), []
    for cell in cells:
        for parent, weight in zip(shape.gradients(shape.points), shape.weights, strict=True):
            jacobian = parent @ points[cell]
            gradients, w = np.linalg.solve(jacobian, parent), weight * np.linalg.det(jacobian)
            piola, tangent, yields = first_piola_and_tangent(EYE + (gradients @ motion[cell]).T)
            force[cell] += w * (piola @ gradients).T
            block = np.einsum("Am,iAkB,Bn->mink", gradients, tangent, gradients)
            stiffness[np.ix_(cell, range(3), cell, range(3))] += w * block
            yielded.append(yields)
    assert any(yielded)
    assert not all(yielded)

    structure = Structure([Solids(points, cells, LAW)], np.zeros(points.shape, bool))
    assert structure.evaluate(motion, Tangent.NEWTON) == pytest.approx(force, abs=1e-11)
    matrix = structure.matrices[1]
    assert matrix.values == pytest.approx(stiffness[matrix.rows, :, matrix.columns], abs=1e-10)
