"""What every solid element must satisfy."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tendonfem.fem.kernels.solid import VON_MISES
from tendonfem.fem.newton import equilibrate
from tendonfem.fem.shapes import BRICK, WEDGE
from tendonfem.fem.solid import Solids
from tendonfem.fem.structure import Structure
from tendonfem.materials.steel import Law, SteelCurve
from tests.fem.builders import box, on, tangent_error

pytestmark = pytest.mark.parametrize("shape", [BRICK, WEDGE], ids=["brick", "wedge"])
STRAND = (195.5e9, 0.3, 1760e6, 1900e6, 0.06)


def distorted_box(shape, rng):
    """Corners move at random across z; edges stay straight, as a swept mesh's do along z."""
    points, cells = box((1, 1, 1), (2, 2, 2), shape)
    outside = (np.isclose(points, 0) | np.isclose(points, 1)).any(axis=1)
    hat = np.prod(1 - abs(2 * points - 1), axis=1)
    return points + hat[:, None] * rng.uniform(0.08, 0.15, 3) * [1, -1, 1], cells, outside


@pytest.mark.parametrize("large", [False, True])
def test_distorted_patch(shape, large):
    rng = np.random.default_rng(1)
    points, cells, outside = distorted_box(shape, rng)
    exact = points @ rng.normal(0, 0.03, (3, 3))
    solids = Solids(points, cells, SteelCurve(*STRAND, large=large).law(), large=large)
    structure = Structure([solids], np.repeat(outside[:, None], 3, axis=1))
    equilibrate(structure, supports=exact, increments=5)
    assert solids.history[..., -1].min() > 0.01
    assert structure.motion == pytest.approx(exact, abs=1e-5)
    stresses = solids.readings[..., VON_MISES]
    assert stresses == pytest.approx(stresses.mean(), rel=1e-5)


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_tangent_against_finite_differences(shape, large, seed):
    rng = np.random.default_rng(seed)
    points, cells, _ = distorted_box(shape, rng)
    solids = Solids(points, cells, SteelCurve(*STRAND, large=large).law(), large=large)
    solids.prestretch(np.arange(len(cells)), 1.005)
    structure = Structure([solids], np.zeros(points.shape, bool))
    earlier = rng.normal(0, 0.005, points.shape)
    structure.commit(earlier, structure.evaluate(earlier))
    motion = earlier + rng.normal(0, 0.005, points.shape)
    if large:
        motion = Rotation.from_rotvec(rng.normal(size=3)).apply(points + motion) - points
    assert solids.history[..., -1].max() > 0
    assert tangent_error(structure, motion, rng) < 1e-6


def test_rigid_rotation_of_a_yielded_element(shape):
    points, cells = box((1, 1, 1), (1, 1, 1), shape)
    solids = Solids(points, cells, SteelCurve(*STRAND).law())
    structure = Structure([solids], np.ones(points.shape, bool))
    stretched = points @ np.array([[0.96, 0.02, 0], [0, 0.95, 0], [0.03, 0, 1.1]])
    equilibrate(structure, supports=stretched - points, increments=10)
    history, force = solids.history.copy(), structure.internal
    turn = Rotation.from_rotvec([1.2, -2.0, 0.7])
    motion = turn.apply(stretched) - points
    structure.commit(motion, structure.evaluate(motion))
    assert history[..., -1].min() > 0.05
    assert solids.history == pytest.approx(history, abs=1e-12)
    assert structure.internal == pytest.approx(turn.apply(force), abs=1e-9 * abs(force).max())


@pytest.mark.parametrize("measure", ["engineering", "true"])
def test_a_bar_follows_its_curve_to_ten_per_cent(shape, measure):
    points, cells = box((1, 1, 1), (1, 1, 1), shape)
    fixed = np.column_stack([on(points, 0, 0), on(points, 1, 0), np.ones(len(points), bool)])
    structure = Structure([Solids(points, cells, SteelCurve(*STRAND, measure).law())], fixed)
    for strain in (0.005, 0.02, 0.06, 0.10):
        stretch = np.exp(strain) if measure == "true" else 1 + strain
        equilibrate(structure, supports=points * [0, 0, stretch - 1], increments=4)
        stress = min(
            195.5e9 * strain,
            np.polyval(np.polyfit([1760 / 195_500, 0.06], [1760e6, 1900e6], 1), strain),
        )
        nominal = stress / stretch if measure == "true" else stress
        force = structure.reactions[on(points, 2, 1), 2].sum()
        assert force == pytest.approx(nominal, rel=7e-3 if strain < 0.009 else 2e-3)


def test_mass_is_that_of_the_volume(shape):
    points, cells, _ = distorted_box(shape, np.random.default_rng(2))
    assert Solids(points, cells, Law(1, 0), 7850).mass(len(points)).sum() == pytest.approx(3 * 7850)


def test_an_element_inside_out_is_refused(shape):
    points, cells = box((1, 1, 1), (1, 1, 1), shape)
    with pytest.raises(ValueError, match="inside out"):
        Solids(points * [1, 1, -1], cells, Law(1, 0))
