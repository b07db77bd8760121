"""The solver without a tendon, against Euler-Bernoulli beam theory and dense algebra."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import linalg

from tendonfem.fem.box import box_mesh, face_load
from tendonfem.fem.modes import natural_modes
from tendonfem.fem.newton import equilibrate
from tendonfem.fem.shapes import BRICK, WEDGE
from tendonfem.fem.solid import Solids
from tendonfem.fem.structure import Structure
from tendonfem.materials.steel import Law
from tendonfem.runtime.errors import ConvergenceError
from tests.fem.builders import dense_tangent, on

ROOT = Path(__file__).parents[2]


def test_the_example_agrees_with_beam_theory_and_stands_in_the_manual():
    example = ROOT / "examples" / "steel_bar.py"
    found = runpy.run_path(str(example))
    sides = np.array([0.02, 0.03])
    inertia = sides.prod() * sides[0] ** 2 / 12
    assert found["deflection"] == pytest.approx(100 / (3 * 200e9 * inertia), rel=0.01)
    assert found["midspan_stress"] == pytest.approx(50 * 0.01 / inertia, rel=0.002)
    # The first roots of cos x cosh x = −1 (clamped-free) and of cos x cosh x = 1 (free-free).
    per_root_squared = sides * np.sqrt(200e9 / 7850 / 12) / (2 * np.pi)
    assert found["clamped"] == pytest.approx(1.8751**2 * per_root_squared, rel=0.006)
    assert found["unsupported"][6:] == pytest.approx(4.7300**2 * per_root_squared, rel=0.004)
    assert found["unsupported"][:6] == pytest.approx(0, abs=0.05)
    code = example.read_text("utf-8").split("\n", 2)[2]
    assert code in (ROOT / "docs" / "reference/fem.md").read_text("utf-8")


@pytest.mark.parametrize("shape", [BRICK, WEDGE], ids=["brick", "wedge"])
@pytest.mark.parametrize("axis", range(3))
def test_a_face_load_gives_an_even_stress(shape, axis):
    sizes = np.array([1, 2, 3.0])
    points, cells = box_mesh(sizes, (2, 1, 2), shape)
    block = Solids(points, cells, Law(1000, 0.3), large=False)
    structure = Structure([block], np.isclose(points, 0))
    load = face_load(points, cells, on(points, axis, sizes[axis]), 6 * np.eye(3)[axis])
    equilibrate(structure, load)
    errors = block.cauchy_stress(structure.motion) - sizes[axis] * np.eye(6)[axis]
    assert abs(errors).max() < 1e-6


@pytest.mark.parametrize("held", [0, 1, 20], ids=["loose", "pinned", "held"])
@pytest.mark.parametrize("count", [1, 12])
def test_natural_modes_match_a_dense_eigensolver_with_any_supports(held, count):
    points, cells = box_mesh((1, 1, 5), (1, 1, 3))
    fixed = np.zeros(points.shape, bool)
    fixed[:held] = True
    structure = Structure([Solids(points, cells, Law(1e6, 0.3), 2)], fixed)
    stiffness, free = dense_tangent(structure)
    mass = structure.mass().toarray()
    expected = np.sqrt(linalg.eigvalsh(stiffness, mass[free][:, free]).clip(0)) / (2 * np.pi)
    frequencies, shapes = natural_modes(structure, count)
    assert frequencies == pytest.approx(expected[:count], rel=1e-4, abs=1e-3)
    shapes = shapes.reshape(count, -1)
    assert shapes @ mass @ shapes.T == pytest.approx(np.eye(count), abs=1e-3)


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="three positive numbers"):
        box_mesh((1, 1, 0), (1, 1, 1))
    points, cells = box_mesh((1, 1, 1), (1, 1, 1))
    with pytest.raises(ValueError, match="no whole face"):
        face_load(points, cells, on(points, 2, 7), (0, 0, 1))
    loose = Structure([Solids(points, cells, Law(1000, 0.3))], np.zeros(points.shape, bool))
    with pytest.raises(ValueError, match="mass"):
        natural_modes(loose, 1)
    with pytest.raises(ConvergenceError, match="no equilibrium"):
        equilibrate(loose, face_load(points, cells, on(points, 2, 1), (0, 0, 1)))


@pytest.mark.parametrize("steady", [True, 1, np.True_, False, 0, np.False_, None])
def test_a_part_is_assembled_however_its_steady_flag_is_written(steady):
    points, cells = box_mesh(sizes=(1, 1, 1), counts=(1, 1, 1))
    part = Solids(points, cells, Law(1e9, 0), large=False, steady=steady)
    z = points[:, 2]
    structure = Structure([part], np.repeat(z[:, None] == 0, 3, axis=1))
    equilibrate(structure, face_load(points, cells, z == 1, force=(0, 0, 1e6)))
    assert structure.motion[z == 1, 2] == pytest.approx(1e-3)
