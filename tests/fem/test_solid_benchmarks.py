"""Published problems for the solid elements."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from references import stored
from references.calculix_cantilever import MODULUS, POISSON, cantilever
from tendonfem.fem.kernels.solid import AXIAL_STRESS, VON_MISES
from tendonfem.fem.newton import equilibrate
from tendonfem.fem.shapes import BRICK, WEDGE
from tendonfem.fem.solid import Solids
from tendonfem.fem.structure import Structure
from tendonfem.materials.steel import Law
from tests.fem.builders import box, on

# NAFEMS NL1, as the Abaqus Benchmarks guide prints it: εx, εy (1e-4), then von Mises stress (MPa)
# without and with hardening.
NL1 = [
    (0.25, 0, 5.000, 5.000),
    (0.50, 0, 5.000, 5.862),
    (0.50, 0.25, 5.000, 5.482),
    (0.50, 0.50, 5.000, 6.362),
    (0.25, 0.50, 5.000, 6.640),
    (0, 0.50, 5.000, 7.322),
    (0, 0.25, 3.917, 4.230),
    (0, 0, 5.000, 5.673),
]


@pytest.mark.parametrize("shape", [BRICK, WEDGE])
@pytest.mark.parametrize(("hardening", "column"), [(0, 2), (62.5e3, 3)])
def test_nafems_nl1(shape, hardening, column):
    points, cells = box((1, 1, 1), (1, 1, 1), shape)
    solids = Solids(points, cells, Law(250e3, 0.25, 5, hardening), large=False)
    structure = Structure([solids], np.ones(points.shape, bool))
    for row in NL1:
        equilibrate(structure, None, points * [row[0], row[1], 0] * 1e-4, 100, grow=False)
        assert solids.readings[..., VON_MISES] == pytest.approx(row[column], rel=0.015)


def laterally_free(points, length):
    """Supports of a prism along z, whose ends are held only along z."""
    fixed = np.column_stack([on(points, 0, 0), on(points, 1, 0), on(points, 2, 0)])
    fixed[on(points, 2, length), 2] = True
    return fixed


def test_ansys_vm7_two_materials_yielding_in_parallel():
    (steel, cells), (aluminium, _) = box((7, 1, 10), (1, 1, 1)), box((12, 1, 10), (1, 1, 1))
    points = np.vstack([steel, aluminium])
    laws = [Law(26.875e6, 0.3, 86_000), Law(11e6, 0.3, 55_000)]
    solids = Solids(points, np.vstack([cells, cells + len(steel)]), laws, large=False)
    fixed = laterally_free(points, 10)
    fixed[:, 2] = True  # without hardening, nothing else would keep the strain uniform
    structure = Structure([solids], fixed)
    for shortening, load in [(0.032, 1_024_400), (0.05, 1_262_000), (0.10, 1_262_000)]:
        equilibrate(structure, supports=points * [0, 0, -shortening / 10], increments=4)
        assert structure.reactions[on(points, 2, 0), 2].sum() == pytest.approx(load, rel=1e-3)


@pytest.mark.parametrize("skew", [0, 1])
@pytest.mark.parametrize(("axis", "published"), [(0, 3.0e-5), (1, 0.1081), (2, 0.4321)])
def test_macneal_harder_cantilever(skew, axis, published):
    """Six fully integrated bricks are up to 6% too stiff, in CalculiX as here."""
    points, cells, load = cantilever(skew, axis)
    fixed = np.repeat(on(points, 0, 0)[:, None], 3, axis=1)
    structure = Structure([Solids(points, cells, Law(MODULUS, POISSON), large=False)], fixed)
    equilibrate(structure, load)
    ours = structure.motion[on(points, 0, 6), axis].mean()
    calculix = stored("calculix_cantilever")["tip_deflection_by_skew_and_axis"][skew][axis]
    assert ours == pytest.approx(calculix, rel=1e-4)
    assert ours == pytest.approx(published, rel=0.06)


def test_birth_and_death_after_ansys_vm194():
    """Heating is stood for by pushing an end in, and cooling by letting it back."""
    modulus, strain = 200e9, 1e-3
    points, cells = box((1, 1, 3), (1, 1, 3))
    solids = Solids(points, cells, Law(modulus, 0), large=False)
    structure = Structure([solids], laterally_free(points, 3))
    equilibrate(structure, supports=points * [0, 0, -strain])
    assert solids.readings[..., AXIAL_STRESS] == pytest.approx(-modulus * strain)
    with structure.changing():
        solids.scale[1] = 0
    equilibrate(structure, increments=2)
    assert abs(structure.reactions).max() < 1e-9 * modulus * strain
    with structure.changing():
        solids.activate(np.array([1]), structure.motion)
    equilibrate(structure, supports=0 * points)
    assert solids.readings[..., AXIAL_STRESS] == pytest.approx(modulus * strain)


@pytest.mark.parametrize("shape", [BRICK, WEDGE])
def test_birth_in_a_deformed_and_rotated_body_changes_nothing(shape):
    points, cells = box((2, 1, 2), (2, 1, 2), shape)
    solids = Solids(points, cells, Law(1e3, 0.3))
    unborn = np.flatnonzero(points[cells].mean(axis=1)[:, 0] > 1)
    solids.scale[unborn] = 0
    ends = on(points, 2, 0) | on(points, 2, 2) | (points[:, 0] > 1)
    structure = Structure([solids], np.repeat(ends[:, None], 3, axis=1))
    for share in np.linspace(0.1, 1, 10):
        turn = Rotation.from_rotvec(share * np.array([0.5, 0.9, -0.3]))
        equilibrate(structure, supports=turn.apply(points * [1, 1, 1 + 0.05 * share]) - points)
    motion, reactions = structure.motion, structure.reactions
    with structure.changing(gradually=False):
        solids.activate(unborn, motion)
    equilibrate(structure)
    assert abs(reactions).max() > 1
    assert structure.motion == pytest.approx(motion, abs=1e-6)
    assert structure.reactions == pytest.approx(reactions, abs=1e-4)
