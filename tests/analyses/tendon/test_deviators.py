import numpy as np
import pytest

import tendonfem
from references import stored

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
BOX = tendonfem.load_case("box-girder").replace(analysis={"modes": 0})
BARS = stored("axial_bars")["box_girder"]
SMALL = tendonfem.load_case("lee-kang", "beam").replace(
    tendon={"length": "9 m"}, void={"start": "4 m"}, damage={"breaks": [2, 5]},
    analysis={"modes": 2}, mesh="coarse",
)  # fmt: skip


def over(case, friction, places=(13, 27), angle="6 deg"):
    frictions = friction if isinstance(friction, list) else [friction] * len(places)
    return case.replace(
        deviator=[
            {"at": f"{at} m", "angle": angle, "friction": each}
            for at, each in zip(places, frictions, strict=True)
        ]
    )


def forces(stage):
    return [length.force for length in stage.free_lengths]


@pytest.mark.parametrize("friction", [0.14, "fixed"])
def test_forces_and_strains_of_a_separate_axial_model(friction):
    stages = tendonfem.run(over(BOX, friction)).stages[2::2]
    columns = map(BARS[str(friction)].get, ("void_force_kN", "other_force_kN", "strain_percent"))
    for stage, inside, outside, strain in zip(stages, *columns, strict=True):
        assert forces(stage) == pytest.approx(np.array([outside, inside, outside]) * 1e3, rel=1e-3)
        assert stage.force == forces(stage)[0]
        worst = max(strand.void_strain or 0 for strand in stage.strands)
        assert 100 * worst == pytest.approx(strain, rel=0.02)


def test_sliding_over_deviators_fails_the_tendon_four_breaks_sooner():
    case = BOX.replace(damage={"breaks": BOX.break_order("balanced")})
    for friction in (0.14, "fixed"):
        failed = [stage.failed for stage in tendonfem.run(over(case, friction)).stages]
        assert failed.index(True) == BARS[str(friction)]["critical_breaks"]


@pytest.mark.parametrize(
    ("model", "start"),
    [
        *(("beam", start) for start in (2, 2.2, 4, 6.7)),
        ("mixed", 2),
        # Solid grout up to the deviator, a window that ends just short of it, and one far from it.
        *(pytest.param("mixed", start, marks=pytest.mark.study) for start in (2.2, 2.29, 4, 6.7)),
    ],
)
def test_fixed_deviators_give_the_free_length_run_alone(model, start):
    case = SMALL.replace(void={"start": f"{start} m"}, analysis={"model": model})
    alone = case.replace(tendon={"length": "5 m"}, void={"start": f"{start - 2} m"})
    last = tendonfem.run(SMALL.replace(tendon={"length": "2 m"}, void=None, damage={"breaks": []}))
    whole = tendonfem.run(over(case, "fixed", (2, 7)))
    for stage, expected in zip(whole.stages, tendonfem.run(alone).stages, strict=True):
        assert stage.free_lengths[1].force == pytest.approx(expected.force, rel=1e-4)
        assert stage.frequencies == pytest.approx(expected.frequencies, rel=1e-3)
        assert stage.frequencies == stage.free_lengths[1].frequencies
        for other in stage.free_lengths[::2]:
            assert other.force == pytest.approx(last.stages[0].force, rel=1e-4)
            assert other.frequencies == pytest.approx(last.stages[0].frequencies, rel=1e-3)


def test_no_friction_gives_the_force_of_the_whole_length():
    sliding, whole = tendonfem.run(over(BOX, 0)), tendonfem.run(BOX.replace(deviator=None))
    for stage, expected in zip(sliding.stages[::2], whole.stages[::2], strict=True):
        assert forces(stage) == pytest.approx([expected.force] * 3, rel=1e-4)


@pytest.mark.parametrize("start", [2, pytest.param(4, marks=pytest.mark.study)])
def test_the_mixed_model_slides_as_the_beam_model_does(start):
    case = over(SMALL.replace(void={"start": f"{start} m"}), 0.14, (2, 7))
    mixed, beam = (tendonfem.run(case, model).stages[-1] for model in ("mixed", "beam"))
    assert forces(mixed) == pytest.approx(forces(beam), rel=0.01)
    assert forces(mixed)[0] / forces(mixed)[1] == pytest.approx(np.exp(0.14 * np.pi / 30), 1e-4)
    for ours, theirs in zip(mixed.free_lengths, beam.free_lengths, strict=True):
        assert ours.frequencies == pytest.approx(theirs.frequencies, rel=0.02)


def test_a_free_length_vibrates_as_a_tendon_of_its_own_length_and_force():
    last = tendonfem.run(over(SMALL, 0, (2, 7))).stages[-1].free_lengths[2]
    share = last.force / (7 * SMALL.steel.area * SMALL.steel.ultimate_stress)
    assert share < 0.68
    alone = SMALL.replace(
        tendon={"length": "2 m", "stressing": share}, void=None, damage={"breaks": []}
    )
    assert last.frequencies == pytest.approx(tendonfem.run(alone).stages[0].frequencies, rel=1e-3)


def test_after_failure_only_a_fixed_deviator_keeps_the_force_behind_it():
    case = SMALL.replace(damage={"breaks": list(range(1, 8))}, analysis={"rupture": "mean"})
    case = over(case, [0, "fixed", 0.3, 1], (1, 2, 3, 7))
    stages = tendonfem.run(case).stages
    assert stages[-1].failed
    before, after = (stages[index].free_lengths[0].frequencies for index in (0, -1))
    assert after == pytest.approx(before, rel=1e-6)
    assert forces(stages[-1]) == pytest.approx([stages[0].force] * 2 + [0] * 3)
    assert stages[-1].frequencies == ()
    loose = tendonfem.run(case.replace(analysis={"reanchoring": False})).stages
    assert forces(loose[1]) == pytest.approx([loose[0].force * 6 / 7] * 5, rel=0.02)
    assert forces(loose[-1]) == [0] * 5
