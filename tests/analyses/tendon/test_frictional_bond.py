import numpy as np
import pytest

import tendonfem
from tendonfem.analyses.studies.lee_kang import FRICTIONAL_BOND

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
PERFECT = tendonfem.load_case("lee-kang", "beam").replace(
    steel={"curve": "engineering"}, void={"transfer_length": "0 m"}, analysis={"modes": 0}
)


def bonded(stress, case=PERFECT):
    return case.replace(void={"transfer_length": None}, bond={"stress": f"{stress} MPa"})


@pytest.mark.parametrize("stress", FRICTIONAL_BOND)
def test_forces_and_strains_of_opensees_trusses(stress):
    reference, stages = FRICTIONAL_BOND[stress], tendonfem.run(bonded(stress)).stages
    assert [stage.force / 1e3 for stage in stages] == pytest.approx(reference.force_kN, rel=0.01)
    # That model does not bend, so its one strain stands for the mean of the whole strands.
    strains = [np.mean([s.void_strain for s in stage.strands if not s.broken]) for stage in stages]
    assert 100 * np.array(strains[1:]) == pytest.approx(reference.strain_percent[1:], rel=0.12)


@pytest.mark.parametrize("stress", [1, 3, 6, 20])
def test_a_broken_strand_re_anchors_over_its_force_over_the_bond(stress):
    case = bonded(stress).replace(tendon={"length": "20 m"}, damage={"breaks": [1]})
    result = tendonfem.run(case)
    strand, per_length = result.stages[1].strands[0], stress * 1e6 * np.pi * case.steel.diameter
    force = strand.far_stress * case.steel.area
    assert strand.reanchoring_length == pytest.approx(force / per_length, rel=0.02)
    from_face = (result.fields.planes[:-1] + result.fields.planes[1:]) / 2 - 5.15
    ramp = (from_face > 0) & (from_face < 0.85 * force / per_length)
    along = result.fields.strand_force[1, 0]
    assert along[ramp] == pytest.approx(per_length * from_face[ramp], rel=1e-3)
    assert all(other.slip < 0 < strand.slip for other in result.stages[1].strands[1:])


def test_draw_in_of_a_strand_beside_a_stiff_tendon():
    """Guyon's formula for constant bond: the slip is half the lost strain times the length."""
    case = bonded(3).replace(
        tendon={"duct_diameter": "500 mm"}, grout={"modulus": "100 GPa"}, damage={"breaks": [1]},
        analysis={"large_displacement": False},
    )  # fmt: skip
    strand = tendonfem.run(case).stages[1].strands[0]
    length = case.prestress * case.steel.area / (3e6 * np.pi * case.steel.diameter)
    assert strand.slip == pytest.approx(case.prestress / case.steel.modulus * length / 2, rel=0.01)


@pytest.mark.parametrize("void", ["300 mm", "0 mm"])
def test_halving_the_layers_changes_little(void):
    case = bonded(3).replace(void={"length": void})
    coarse, fine = (tendonfem.run(case.replace(mesh={"split_layers": n})).stages for n in (1, 2))
    for ours, finer in zip(coarse, fine, strict=True):
        assert ours.force == pytest.approx(finer.force, rel=1e-3)
        assert ours.strands[0].void_strain == pytest.approx(finer.strands[0].void_strain, rel=0.03)
        assert ours.strands[1].slip == pytest.approx(finer.strands[1].slip, rel=0.01)


def test_an_intact_tendon_vibrates_as_with_perfect_bond():
    case = PERFECT.replace(damage={"breaks": []}, analysis={"modes": 4})
    ours, perfect = (tendonfem.run(each).stages[0] for each in (bonded(3, case), case))
    assert ours.frequencies == pytest.approx(perfect.frequencies, rel=2e-3)
    assert ours.strands[0].slip == pytest.approx(0, abs=1e-9)
    assert perfect.strands[0].slip is None


def test_broken_strands_slide_through_a_fixed_deviator():
    case = bonded(3).replace(
        deviator=[{"at": "4.85 m", "friction": "fixed"}], analysis={"rupture": "mean", "modes": 1},
        damage={"breaks": [2, 5, 3, 6, 4, 7, 1]},
    )  # fmt: skip
    result = tendonfem.run(case)
    behind, slack = result.stages[-1].free_lengths
    assert (result.failed, slack.force, slack.frequencies) == (True, 0, ())
    # The deviator holds the grout, so the grout keeps its length while the strands draw in.
    steel, grout = 7 * case.steel.area * case.steel.modulus, case.grout_area * case.grout.modulus
    bond, first = 7 * 3e6 * np.pi * case.steel.diameter, result.stressed_force
    # Over the ramp of length a the grout carries the force F less the strands' q x.
    force = np.linspace(0.1, 1, 9001) * first
    far_strain = (force - first) / (steel + grout)
    ramp = (first + steel * far_strain) / bond
    stretch = (force - bond * ramp / 2) * ramp / grout + far_strain * (4.85 - ramp)
    assert behind.force == pytest.approx(force[abs(stretch).argmin()], rel=0.02)
    assert 0 < behind.frequencies[0] < result.stages[0].free_lengths[0].frequencies[0]


def test_results_are_saved_and_read_back(tmp_path):
    case = bonded(3).replace(
        deviator=[{"at": "3 m", "angle": "6 deg", "friction": 0.14}], damage={"breaks": [2]},
        analysis={"modes": 1},
    )  # fmt: skip
    result = tendonfem.run(case)
    result.save(tmp_path)
    stage, saved = result.stages[1], tendonfem.load_results(tmp_path)
    assert saved.case.resolved() == case.resolved()
    assert saved.stages[1].strands[1].slip == pytest.approx(stage.strands[1].slip)
    assert saved.stages[1].free_lengths[0].force == pytest.approx(stage.force)
    keys = result.to_dict()["stages"][1]
    assert set(keys["free_lengths"][0]) == {"start_m", "end_m", "force_kN", "frequencies_Hz"}
    assert keys["strands"][1]["slip_mm"] == pytest.approx(1e3 * stage.strands[1].slip)
