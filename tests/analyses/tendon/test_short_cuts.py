"""The solver's short cuts, against `analysis.solver = "plain"`."""

import logging

import numpy as np
import pytest

import tendonfem
from tendonfem.analyses.tendon.states import States
from tendonfem.fem import newton
from tendonfem.fem.solvers import tuning
from tendonfem.fem.solvers.cholesky import Cholesky
from tendonfem.fem.structure import Structure
from tests.analyses.random_tendons import breaking_all, random_tendon

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
LEE_KANG = tendonfem.load_case("lee-kang", "beam")


@pytest.fixture
def every_short_cut(monkeypatch):
    """Small models take none by themselves."""
    for name in ("ENTRIES_OF_A_COSTLY_FACTOR", "ENTRIES_TO_ROUND", "STEADY_COST_TO_KEEP"):
        monkeypatch.setattr(tuning, f"LEAST_{name}", 0)


def solved(case, solver, caplog):
    """The stages and the log."""
    caplog.clear()
    with caplog.at_level(logging.INFO, "tendonfem"):
        return tendonfem.run(case.replace(analysis={"solver": solver})).stages, caplog.text


def iterations(stages):
    return sum(step.iterations for stage in stages for step in stage.steps)


def strains(stage):
    return np.array([(s.void_strain, s.void_peak_strain) for s in stage.strands if not s.broken])


def assert_same(stages, expected):
    for ours, plain in zip(stages, expected, strict=True):
        assert ours.broken_strands == plain.broken_strands
        assert ours.force == pytest.approx(plain.force, rel=1e-5)
        for part, other in zip(ours.free_lengths, plain.free_lengths, strict=True):
            assert part.force == pytest.approx(other.force, rel=1e-5)
        assert ours.frequencies == pytest.approx(plain.frequencies, rel=1e-4)
        assert strains(ours) == pytest.approx(strains(plain), rel=1e-3)


def short(model, **tables):
    return LEE_KANG.replace(
        tendon={"length": "3 m"},
        void={"start": "1 m"},
        damage={"breaks": LEE_KANG.damage.breaks[:3]},
        analysis={"model": model, "modes": 4},
        mesh={"preset": "coarse", "longest_layer": "250 mm"},
    ).replace(**tables)


def test_they_spare_tangents_and_factorisations_and_move_no_answer(
    every_short_cut, monkeypatch, caplog
):
    quick, log = solved(short("solid"), "fast", caplog)
    assert all(word in log for word in ("quasi-Newton", "conjugate", "Davidson"))

    # Modes that corrections do not reach are found on an exact factor.
    monkeypatch.setattr(tuning, "DAVIDSON_TOLERANCE", 1e-30)
    found, log = solved(short("solid"), "fast", caplog)
    assert log.count("Lanczos") == len(found)

    factorised, factorise = [], Cholesky.factorise_steady
    monkeypatch.setattr(
        Cholesky, "factorise_steady", lambda *a: factorised.append(1) or factorise(*a)
    )
    monkeypatch.delattr(Cholesky, "round_to_single")
    monkeypatch.delattr(Structure, "_kept_stiffness_holds")
    plain, log = solved(short("solid"), "plain", caplog)
    assert not any(word in log for word in ("quasi-Newton", "conjugate", "Davidson"))
    assert len(factorised) >= iterations(plain) + len(plain)
    assert iterations(quick) < iterations(plain)
    assert_same(quick, plain)
    assert_same(found, plain)


AS_BUILT = {
    "straight": {},
    "deviator": {"deviator": [{"at": "2.2 m", "angle": "6 deg", "friction": 0.14}]},
    "bond": {"void": {"transfer_length": None}, "bond": {"stress": "6 MPa"}},
}
AS_BUILT["both"] = AS_BUILT["deviator"] | AS_BUILT["bond"]


@pytest.mark.parametrize(
    ("model", "kind"), [*(("beam", kind) for kind in AS_BUILT), ("mixed", "deviator")]
)
def test_plain_agrees_with_deviators_and_bond(model, kind, caplog):
    case = short(model, **AS_BUILT[kind])
    assert_same(*(solved(case, solver, caplog)[0] for solver in ("fast", "plain")))


@pytest.mark.study
@pytest.mark.parametrize(
    ("name", "model", "bond"),
    [
        *(("lee-kang", model, False) for model in ("solid", "mixed", "beam", "axial")),
        *(("box-girder", model, False) for model in ("mixed", "beam", "axial")),
        ("lee-kang", "beam", True),
        ("box-girder", "beam", True),
    ],
)
def test_plain_agrees_on_the_shipped_cases(name, model, bond, caplog):
    case = tendonfem.load_case(name, model)
    if bond:
        case = case.replace(void={"transfer_length": None}, bond={"stress": "3 MPa"})
    quick, plain = (
        np.array([[part.force for part in s.free_lengths] for s in solved(case, solver, caplog)[0]])
        for solver in ("fast", "plain")
    )
    print(
        f"{name} {model} {bond}: forces differ by {(abs(quick - plain) / plain.clip(1)).max():.1e}"
    )
    assert quick == pytest.approx(plain, rel=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_they_move_no_answer_of_a_random_tendon(seed, every_short_cut, monkeypatch, caplog):
    case = breaking_all(random_tendon(seed, modes=6), ["balanced", "one-sided"][seed % 2])
    quick, _ = solved(case, "fast", caplog)
    monkeypatch.setattr(newton, "FORCE_TOLERANCE", 1e-8)
    monkeypatch.setattr(newton, "MOTION_TOLERANCE", 1e-7)
    assert_same(quick, solved(case, "plain", caplog)[0])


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
