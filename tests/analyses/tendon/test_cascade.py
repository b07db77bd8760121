import numpy as np
import pytest

import tendonfem
from tendonfem.analyses.tendon.cascade import cascade
from tendonfem.analyses.tendon.states import States
from tendonfem.case.layout import ring_layout
from tendonfem.tools.bundle.loads import count_broken_units

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
BASE = tendonfem.load_case("lee-kang", "beam").replace(analysis={"rupture": "mean", "modes": 0})


def random_case(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 20))
    length = rng.uniform(3, 30)
    corroded = (rng.permutation(count)[: rng.integers(1, count + 1)] + 1).tolist()
    return BASE.replace(
        tendon={
            "length": f"{length} m",
            "strands": count,
            "duct_diameter": f"{35 * np.hypot(*ring_layout(count).T).max() + 25} mm",
            "stressing": rng.uniform(0.3, 0.85),
        },
        steel={"curve": rng.choice(["true", "engineering"])},
        void={
            "start": f"{rng.choice([0, rng.uniform(0, length - 1)])} m",
            "length": f"{rng.uniform(0, 1)} m",
        },
        damage={
            "breaks": (rng.permutation(count) + 1).tolist(),
            "corroded": corroded,
            "degree": rng.uniform(0, 0.12, len(corroded)).tolist(),
        },
        analysis={"rupture": rng.choice(["mean", "peak"])},
    )


def steps_of(result):
    return [step for stage in result.stages for step in stage.steps]


@pytest.mark.parametrize("seed", range(25))
def test_force_never_rises_and_only_overloaded_strands_rupture(seed):
    result = tendonfem.run(random_case(seed))
    forces = np.array([step.force for step in steps_of(result)])
    assert (np.diff(forces) <= 1e-5 * forces[0]).all()
    assert result.failed
    start, end = result.case.bare_span
    for stage in result.stages:
        assert not stage.past_ultimate
        for rupture in stage.ruptures:
            assert rupture.strain >= rupture.rupture_strain * 0.9999
            assert start <= rupture.position <= end


def turned(case, angle):
    places = case.positions @ [1, 1j] * np.exp(1j * angle)
    positions = [[f"{place.real} m", f"{place.imag} m"] for place in places]
    return case.replace(tendon={"positions": positions})


def assert_same_path(first, second):
    for one, other in zip(steps_of(first), steps_of(second), strict=True):
        assert one.broken_strands == other.broken_strands
        assert one.force == pytest.approx(other.force, rel=1e-4)
    for one, other in zip(first.stages, second.stages, strict=True):
        assert one.frequencies == pytest.approx(other.frequencies, rel=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_rotating_the_layout_changes_nothing(seed):
    case = random_case(seed).replace(analysis={"modes": 3})
    angle = np.random.default_rng(seed).uniform(0, 2 * np.pi)
    assert_same_path(tendonfem.run(case), tendonfem.run(turned(case, angle)))


def test_rotating_a_solid_layout_changes_nothing():
    case = BASE.replace(
        damage={"breaks": [2]}, mesh="coarse", analysis={"model": "mixed", "modes": 2}
    )
    assert_same_path(tendonfem.run(case), tendonfem.run(turned(case, 0.4)))


@pytest.mark.parametrize("model", ["solid", "mixed", "beam"])
def test_mirror_images_rupture_together_and_the_tendon_fails(model):
    case = BASE.replace(
        tendon={"length": "3 m", "stressing": 0.85},
        void={"start": "0 m", "length": "100 mm", "transfer_length": "0 mm"},
        damage={"breaks": [2, 5], "corroded": [3, 7], "degree": 0.11},
        mesh={"preset": "coarse", "longest_layer": "500 mm"},
    )
    result = tendonfem.run(case, model)
    first = result.stages[1].steps[1].ruptures
    assert [rupture.strand for rupture in first] == [3, 7]
    assert first[0].rupture_strain == pytest.approx(1760 / 195_500)
    assert (result.failed, result.stages[-1].force, result.stages[-1].frequencies) == (True, 0, ())


@pytest.mark.parametrize(
    ("degree", "strain"), [(0, 0.06), (0.055, 0.0345), (0.11, 0.009), (0.5, 0.009)]
)
def test_corroded_rupture_strain(degree, strain):
    """Vecino et al.: linear from εpu to εpy at a degree of 11%."""
    assert BASE.curve.rupture_strain(degree) == pytest.approx(strain, abs=1e-5)


def test_a_very_long_tendon_without_bending_breaks_as_a_bundle_does():
    """Opposite strands are equally strong, so nothing bends. 500 m keeps the load constant."""
    case = BASE.replace(
        tendon={"length": "500 m", "strands": 19, "duct_diameter": "95 mm", "stressing": 0.5},
        steel={"curve": "engineering", "yield_stress": "1000 MPa"},
        void={"start": "0 m", "length": "100 mm", "transfer_length": "0 mm"},
        damage={"breaks": []},
    )
    states, order = States(case), np.array(case.break_order("balanced"))
    start = states.after(states.grouted, order[:2].tolist())
    counts = set()
    for seed in range(30):
        rng = np.random.default_rng(seed)
        limits = np.zeros(19)
        limits[order - 1] = np.repeat(rng.uniform(0.0052, 0.06, 10), 2)[:19]
        strengths = np.array([case.curve.stress_at(limit) for limit in limits])
        strengths[order[:2] - 1] = 1
        *_, last = cascade(states, start, limits)
        # This strongly hardening steel follows its curve to 0.3%, which decides a dead heat.
        predicted = {count_broken_units(strengths, case.prestress * k) for k in (0.997, 1.003)}
        assert len(last.state.broken) in predicted
        counts.add(len(last.state.broken))
    assert {2, 4, 19} <= counts
