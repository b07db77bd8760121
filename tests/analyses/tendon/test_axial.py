from collections import Counter

import numpy as np
import pytest

import tendonfem
from tendonfem.runtime.errors import InputError
from tests.analyses.random_tendons import breaking_all, random_tendon

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
# With 36 and 37 strands, deep pits leave wires within a few per cent of their rupture strain.
# Lopsided damage bends the bundle, which takes one side past it; the axial model has no bending.
BENT_AND_BRITTLE = (39, 52)
QUICK_THEN_ALL = [range(8), pytest.param(range(100), marks=pytest.mark.study)]


def test_lee_kang_forces_match_a_separate_axial_model():
    case = tendonfem.load_case("lee-kang", "axial").replace(steel={"curve": "engineering"})
    forces = [stage.force / 1e3 for stage in tendonfem.run(case).stages[1:]]
    assert forces == pytest.approx([1287.9, 1236.4, 1012.3, 777.4, 531.0], abs=0.06)


@pytest.mark.parametrize(
    ("friction", "void", "others", "strains"),
    [
        (0.14, [3414.5, 3386.8, 3260.9, 2906.0], [3436.7, 3436.7, 3309.1, 2949.0], [2.06, 5.53]),
        ("fixed", [3414.5, 3386.8, 3225.9, 2790.2], [3436.7] * 4, [1.35, 2.79]),
    ],
)
def test_deviators_match_a_separate_axial_model(friction, void, others, strains):
    deviators = [{"at": f"{at} m", "angle": "6 deg", "friction": friction} for at in (27, 13)]
    case = tendonfem.load_case("box-girder", "axial").replace(deviator=deviators)
    stages = tendonfem.run(case).stages[2:9:2]
    forces = np.array([[part.force / 1e3 for part in stage.free_lengths] for stage in stages])
    assert pytest.approx(np.array([others, void, others]), rel=2e-4) == forces.T
    found = [100 * stage.strands[0].void_strain for stage in stages[2:]]
    assert found == pytest.approx(strains, rel=0.01)


def test_deviators_without_friction_give_the_whole_length():
    case = tendonfem.load_case("box-girder", "axial")
    sliding = case.replace(deviator=[{"at": f"{at} m", "friction": 0} for at in (13, 27)])
    forces = [tendonfem.run(each).forces_left for each in (sliding, case.replace(deviator=None))]
    assert forces[0] == pytest.approx(forces[1], rel=1e-9)


@pytest.mark.parametrize("seeds", QUICK_THEN_ALL)
def test_axial_agrees_with_beams_on_random_tendons(seeds):
    later_by, differences = Counter(), []
    for seed in seeds:
        case = breaking_all(random_tendon(seed))
        axial, beam = (tendonfem.run(case, model) for model in ("axial", "beam"))
        more = axial.breaks_to_failure - beam.breaks_to_failure
        later_by[more] += 1
        more_to_loss = axial.breaks_to_loss - beam.breaks_to_loss
        assert {more, more_to_loss} <= ({2} if seed in BENT_AND_BRITTLE else {-1, 0, 1}), seed
        for ours, theirs in zip(axial.stages, beam.stages, strict=True):
            left = [[(s.broken, s.broken_wires) for s in stage.strands] for stage in (ours, theirs)]
            if left[0] == left[1] and not ours.failed and is_balanced(case, ours):
                assert ours.force == pytest.approx(theirs.force, rel=0.005), seed
                differences.append(abs(ours.force / theirs.force - 1))
    print(f"Tendons by how many breaks later axial fails: {dict(later_by)}")
    print(f"Force differs by at most {max(differences):.2%} in {len(differences)} stages")


def is_balanced(case, stage):
    """The steel that is left is centred on the duct's axis, within a tenth of a strand."""
    forces = np.array([strand.void_force for strand in stage.strands])
    return np.hypot(*forces @ case.positions) < 0.1 * case.steel.diameter * forces.sum()


def test_strands_carry_the_tendons_force_and_results_load_back(tmp_path):
    result = tendonfem.run("parametric", "axial")
    for stage in result.stages:
        assert sum(strand.void_force for strand in stage.strands) == pytest.approx(stage.force)
    assert tendonfem.load_results(result.save(tmp_path)).finding() == result.finding()
    assert "<figure" in tendonfem.report(tmp_path).read_text("utf-8")


def test_it_refuses_to_go_without_re_anchoring():
    with pytest.raises(InputError, match=r"analysis\.reanchoring"):
        tendonfem.load_case("lee-kang", "axial").replace(analysis={"reanchoring": False})
