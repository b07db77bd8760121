"""The solver's short cuts, against plain Newton iteration and modes on an exact factor."""

import math

import numpy as np
import pytest

import tendonfem
from tendonfem.analyses.tendon.states import States
from tendonfem.fem import modes, newton
from tendonfem.fem.solvers import cholesky, davidson, linear
from tendonfem.fem.solvers.lanczos import BlockLanczos
from tests.analyses.random_tendons import breaking_all, random_tendon

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
LEE_KANG = tendonfem.load_case("lee-kang", "beam")


def solved(case, monkeypatch, least_size):
    """The stages and the number of exact searches for modes. Smaller models take no short cut."""
    searches = []
    monkeypatch.setattr(newton, "_LEAST_ENTRIES_OF_A_COSTLY_FACTOR", least_size)
    monkeypatch.setattr(cholesky, "_LEAST_ENTRIES_TO_ROUND", least_size)
    monkeypatch.setattr(linear, "_LEAST_COST_TO_SPARE", least_size)
    monkeypatch.setattr(modes, "BlockLanczos", lambda *a: searches.append(1) or BlockLanczos(*a))
    return tendonfem.run(case).stages, len(searches)


def iterations(stages):
    return sum(step.iterations for stage in stages for step in stage.steps)


def strains(stage):
    return np.array([(s.void_strain, s.void_peak_strain) for s in stage.strands if not s.broken])


def assert_same(stages, expected):
    for ours, plain in zip(stages, expected, strict=True):
        assert ours.broken_strands == plain.broken_strands
        assert ours.force == pytest.approx(plain.force, rel=1e-5)
        assert ours.frequencies == pytest.approx(plain.frequencies, rel=1e-4)
        assert strains(ours) == pytest.approx(strains(plain), rel=1e-3)


def test_they_spare_tangents_and_factorisations_and_move_no_answer(monkeypatch):
    case = LEE_KANG.replace(
        tendon={"length": "3 m"},
        void={"start": "1 m"},
        damage={"breaks": LEE_KANG.damage.breaks[:3]},
        analysis={"model": "solid", "modes": 4},
        mesh={"preset": "coarse", "longest_layer": "250 mm"},
    )
    quick, searches = solved(case, monkeypatch, 0)
    plain, plain_searches = solved(case, monkeypatch, math.inf)
    assert_same(quick, plain)
    assert iterations(quick) < iterations(plain)
    assert searches < plain_searches == len(plain)

    # Modes that corrections do not reach are found on an exact factor.
    monkeypatch.setattr(davidson, "_TOLERANCE", 1e-30)
    found, searches = solved(case, monkeypatch, 0)
    assert searches == len(plain)
    assert_same(found, plain)


@pytest.mark.parametrize("seed", range(12))
def test_they_move_no_answer_of_a_random_tendon(seed, monkeypatch):
    case = breaking_all(random_tendon(seed, modes=6), ["balanced", "one-sided"][seed % 2])
    quick, _ = solved(case, monkeypatch, 0)
    monkeypatch.setattr(newton, "FORCE_TOLERANCE", 1e-8)
    monkeypatch.setattr(newton, "MOTION_TOLERANCE", 1e-7)
    assert_same(quick, solved(case, monkeypatch, math.inf)[0])


def test_thinner_layers_take_few_more_iterations():
    case = LEE_KANG.replace(damage={"breaks": LEE_KANG.damage.breaks[:2]}, analysis={"modes": 0})
    given, thin = (tendonfem.run(case.replace(mesh={"split_layers": n})).stages for n in (1, 10))
    assert iterations(thin) < 1.5 * iterations(given)


@pytest.mark.parametrize("kind", ["beam", "mixed"])
def test_the_mass_of_groups_is_that_of_the_whole_matrix(kind):
    states = States(LEE_KANG.replace(analysis={"model": kind}, mesh={"preset": "coarse"}))
    model = states.visit(states.after(states.grouted, [2]))
    groups = np.random.default_rng(0).integers(-1, 12, len(model.unknowns))
    moves = np.zeros((len(groups), 3, 12))
    moves[:, 0] = groups[:, None] == np.arange(12)
    moves = moves.reshape(-1, 12)
    expected = moves.T @ (model.mass() @ moves)
    bands = model.carried_mass().of_groups(groups, 12)
    assert len(bands) == 12
    for offset, band in enumerate(bands):
        assert band[: 12 - offset] == pytest.approx(expected.diagonal(offset))
