from collections import Counter

import numpy as np
import pytest

import tendonfem
from references import stored
from tendonfem.analyses.tendon.axial import bundle
from tendonfem.analyses.tendon.axial.pull import void_forces
from tendonfem.analyses.tendon.margin import corrosion_margin
from tendonfem.runtime.errors import InputError
from tests.analyses.random_tendons import breaking_all, random_tendon

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
BARS = stored("axial_bars")
QUICK_THEN_ALL = [range(5), pytest.param(range(100), marks=pytest.mark.study)]


@pytest.fixture
def without_rotation(monkeypatch):
    """`references/axial_bars.py` has no bending."""
    monkeypatch.setattr(bundle, "bending_stiffness", lambda case: 1e20)


def test_lee_kang_forces_match_a_separate_axial_model(without_rotation):
    case = tendonfem.load_case("lee-kang", "axial").replace(steel={"curve": "engineering"})
    forces = [stage.force / 1e3 for stage in tendonfem.run(case).stages]
    assert forces == pytest.approx(BARS["lee_kang_force_kN"], abs=0.06)


@pytest.mark.parametrize("friction", [0.14, "fixed"])
def test_deviators_match_a_separate_axial_model(without_rotation, friction):
    bars = BARS["box_girder"][str(friction)]
    void, others, strains = (
        bars["void_force_kN"],
        bars["other_force_kN"],
        bars["strain_percent"][2:],
    )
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
@pytest.mark.parametrize("order", ["balanced", "one-sided"])
def test_axial_agrees_with_beams_on_random_tendons(seeds, order):
    later_by, differences, is_one_sided = Counter(), [], order == "one-sided"
    lost_later_by = Counter()
    for seed in seeds:
        case = breaking_all(random_tendon(seed), order)
        axial, beam = (tendonfem.run(case, model) for model in ("axial", "beam"))
        more = axial.breaks_to_failure - beam.breaks_to_failure
        later_by[more] += 1
        more_to_loss = axial.breaks_to_loss - beam.breaks_to_loss
        lost_later_by[more_to_loss] += 1
        assert abs(more) <= 1 and abs(more_to_loss) <= 1 + is_one_sided, seed
        for ours, theirs in zip(axial.stages, beam.stages, strict=True):
            left = [[(s.broken, s.broken_wires) for s in stage.strands] for stage in (ours, theirs)]
            if left[0] == left[1] and not ours.failed:
                assert ours.force == pytest.approx(
                    theirs.force, rel=0.025 if is_one_sided else 0.005
                ), seed
                differences.append(abs(ours.force / theirs.force - 1))
    print(f"Tendons by how many breaks later axial fails: {dict(later_by)}")
    print(f"Tendons by how many breaks later axial is lost: {dict(lost_later_by)}")
    print(f"Force differs by at most {max(differences):.2%} in {len(differences)} stages")


@pytest.mark.parametrize("start", ["0 m", "0.2 m", "9 m"])
def test_one_sided_breaks_strain_each_strand_as_in_the_beam_model(start):
    case = tendonfem.load_case("parametric", "axial").replace(sweep=None)
    case = case.replace(
        tendon={"length": "20 m", "stressing": 0.5},
        void={"start": start, "length": "0.3 m"},
        damage={"breaks": case.break_order("one-sided")[:3], "corroded": [], "degree": 0},
        analysis={"modes": 0},
    )
    axial, beam = (
        np.array([s.void_strain for s in tendonfem.run(case, m).stages[-1].strands if not s.broken])
        for m in ("axial", "beam")
    )
    assert beam.max() > 1.3 * beam.min()
    assert axial == pytest.approx(beam, abs=0.05 * beam.max())


def test_a_sound_void_that_is_pulled_follows_the_wires_curve_and_stays_ruptured():
    case = random_tendon(0).replace(damage={"corroded": [], "degree": 0, "pit_depth": None})
    steel, area = case.steel, case.strand_count * case.steel.area
    strains = [0.002, 0.01, 0.99999 * steel.ultimate_strain, 1.01 * steel.ultimate_strain, 0.002]
    stresses = [0.002 * steel.modulus, 0.882 * steel.ultimate_stress, steel.ultimate_stress, 0, 0]
    assert void_forces(case, strains) / area == pytest.approx(stresses, rel=1e-5)


def test_the_pulled_void_meets_the_grouted_length_at_the_tendons_force():
    case = tendonfem.load_case("parametric").replace(sweep=None, tendon={"stressing": 0.5})
    case = case.replace(damage={"breaks": [16, 17, 15], "corroded": [], "degree": 0})
    intact, bare = case.strand_count * case.steel.area * case.prestress, np.ptp(case.bare_span)
    force = corrosion_margin(case).force_left * intact
    shortening = (intact - force) * (case.tendon.length - bare) / bundle.grouted_stiffness(case)
    strain = case.prestress / case.steel.modulus + shortening / bare
    assert void_forces(case, [strain]) == pytest.approx([force], rel=1e-6)


def test_strands_carry_the_tendons_force_and_results_load_back(tmp_path):
    result = tendonfem.run("parametric", "axial")
    for stage in result.stages:
        assert sum(strand.void_force for strand in stage.strands) == pytest.approx(stage.force)
    assert tendonfem.load_results(result.save(tmp_path)).finding() == result.finding()
    assert "<figure" in tendonfem.report(tmp_path).read_text("utf-8")


def test_it_refuses_to_go_without_re_anchoring():
    with pytest.raises(InputError, match=r"analysis\.reanchoring"):
        tendonfem.load_case("lee-kang", "axial").replace(analysis={"reanchoring": False})
