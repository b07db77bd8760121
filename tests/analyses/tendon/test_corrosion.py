"""Corrosion that removes steel, and loss of force. All tendons here are made up."""

import json

import numpy as np
import pytest

import tendonfem
from tendonfem.analyses.tendon.reserve import find_reserve, states_of
from tendonfem.case.tendon import Case
from tendonfem.cli.main import main
from tendonfem.materials.corrosion import pit_ratio_of_loss, section_loss
from tendonfem.materials.pitted_strand import (
    StrandSteel,
    WireGroups,
    outer_wire_radius,
    usual_wire_areas,
)
from tendonfem.runtime.errors import InputError, TendonfemWarning
from tests.analyses.random_tendons import breaking_all, random_tendon

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")


def tendon(length, stressing, void, strands=19, duct=98, start=0, **tables):
    sizes = {"length": f"{length} m", "duct_diameter": f"{duct} mm"}
    return Case.parse(
        {
            "tendon": sizes | {"strands": strands, "stressing": stressing},
            "void": {"start": f"{start} m", "length": f"{void} m"},
            "analysis": {"model": "beam", "modes": 0},
            "mesh": "coarse",
            **tables,
        }
    )


def corroded(case, **damage):
    return case.replace(damage={"corroded": list(range(1, case.strand_count + 1)), **damage})


SMALL = tendon(5, 0.55, 0.1, strands=3, duct=45)


@pytest.mark.parametrize("model", ["axial", "beam", "mixed", "solid"])
@pytest.mark.parametrize("degree", [0.6, 0.9, 1])
def test_too_little_steel_cannot_carry_the_force(model, degree):
    with pytest.warns(TendonfemWarning, match="read as a loss of section"):
        result = tendonfem.run(corroded(SMALL, degree=degree), model)
    assert (result.failed, result.breaks_to_loss, result.stages[0].force) == (True, 0, 0)
    assert ("no steel" in result.finding()) == (degree == 1)


@pytest.mark.parametrize("rupture", ["mean", "none"])
@pytest.mark.parametrize("gone", [{"corroded": [2], "degree": 1}, {"broken_wires": [2] * 7}])
def test_a_strand_without_steel_is_a_broken_one(gone, rupture):
    case = tendon(10, 0.55, 0.3, strands=7, duct=58).replace(analysis={"rupture": rupture})
    (stage,) = tendonfem.run(case.replace(damage=gone)).stages
    cut = tendonfem.run(case.replace(damage={"breaks": [2]})).stages[1]
    assert (stage.broken_strands, stage.force) == ((2,), pytest.approx(cut.force))


def test_vecinos_law_can_be_kept_above_its_range_and_warns():
    with pytest.warns(TendonfemWarning, match="takes no area away"):
        result = tendonfem.run(corroded(SMALL, degree=0.6, law="Vecino"))
    assert result.forces_left == pytest.approx([1])
    assert corroded(SMALL, degree=0.11, law="vecino").warnings() == []


@pytest.mark.parametrize("degree", [0.001, 0.09, 0.11, 0.3])
def test_a_degree_without_a_law_always_warns(degree):
    assert "damage.law" in corroded(SMALL, degree=degree).warnings()[0]
    assert corroded(SMALL, degree=min(degree, 0.1), law="pit").warnings() == []
    assert corroded(SMALL, degree=0.11).strand_condition()[0] == pytest.approx(1)


def test_section_loss_and_pit_are_inverse_from_sound_to_gone():
    for loss in np.linspace(0, 1, 41).tolist():
        assert section_loss(pit_ratio_of_loss(loss)) == pytest.approx(loss, abs=3e-6)


@pytest.mark.parametrize("model", ["axial", "beam"])
@pytest.mark.parametrize(("depth", "stressing"), [(0.3, 0.7), (1.2, 0.7), (2.0, 0.4), (3.0, 0.2)])
def test_a_pitted_strand_is_no_stronger_than_the_strand_law_says(model, depth, stressing):
    wires = WireGroups.pitted(
        depth * 1e-3 / outer_wire_radius(140e-6), *usual_wire_areas(140e-6), 0.06
    )
    forces = wires.rupture_forces(StrandSteel(195.5e9, 1900e6, 0.06))
    case = breaking_all(corroded(tendon(20, stressing, 0.3), pit_depth=f"{depth} mm"))
    stages = [stage for stage in tendonfem.run(case, model).stages if not stage.failed]
    carried = max(strand.void_force for stage in stages for strand in stage.strands)
    assert 0.85 * forces.max() < carried <= 1.001 * forces.max()
    shares, strains = case.condition.bar_steps(case.curve)
    at_rupture = shares[0] * 140e-6 * [case.curve.stress_at(strain) for strain in strains[0]]
    assert at_rupture == pytest.approx(forces)


def test_a_tendon_is_lost_long_before_its_last_strand_goes():
    case = breaking_all(tendon(8, 0.65, 1.0, start=3), "one-sided")
    result = tendonfem.run(case)
    # Ten survivors carry at most 10 fpu against 19 x 0.65 fpu, which is 81%, and they yield sooner.
    assert (result.breaks_to_loss, result.breaks_to_failure) == (9, 19)
    assert result.forces_left[8] > 0.8 > result.forces_left[9]
    assert "lost at break 9" in result.finding()
    assert "assumed" in result.finding()
    chosen = tendonfem.run(case, "axial", force_loss="50%")
    assert chosen.breaks_to_loss == 13
    assert "assumed" not in chosen.finding()


def test_the_guaranteed_strain_fails_a_tendon_sooner():
    case = breaking_all(tendon(14, 0.7, 1.0), "one-sided")
    steel = {"ultimate_stress": "1860 MPa", "yield_stress": "1674 MPa", "ultimate_strain": 0.035}
    found = [tendonfem.run(each).breaks_to_failure for each in (case, case.replace(steel=steel))]
    assert found == [18, 12]  # as version 0.1.0 gave


def test_the_limit_is_an_option_and_is_saved(tmp_path, capsys):
    command = ["run", "lee-kang", "--model", "axial", "--no-pictures", "--out", str(tmp_path)]
    assert main([*command, "--force-loss", "40 %"]) == 0
    saved = json.loads((tmp_path / "results.json").read_text("utf-8"))
    assert (saved["breaks_to_loss"], saved["breaks_to_failure"]) == (4, None)
    for bad in ("120%", "20", "0", "most"):
        assert main([*command, "--force-loss", bad]) == 2
        assert "force_loss" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("damage", "key"),
    [
        ({"broken_wires": [1] * 8}, "damage.broken_wires"),
        ({"broken_wires": [4]}, "damage.broken_wires"),
        ({"law": "linear"}, "damage.law"),
        ({"corroded": [1], "degree": "101 %"}, "damage.degree"),
    ],
)
def test_bad_damage_names_its_key(damage, key):
    with pytest.raises(InputError, match=key):
        SMALL.replace(damage=damage)


@pytest.mark.parametrize("model", ["beam", "mixed"])
@pytest.mark.parametrize("start", [0, 2, 5])
def test_a_void_of_no_length_is_two_diameters_bare(start, model):
    void = {"start": f"{start} m", "length": "0 m", "transfer_length": "0 m"}
    case = SMALL.replace(void=void, damage={"breaks": [1]}, tendon={"stressing": 0.4})
    assert np.diff(case.bare_span) == pytest.approx(2 * case.steel.diameter)
    assert 0 <= case.bare_span[0] < case.bare_span[1] <= 5
    assert 0.95 < tendonfem.run(case, model).forces_left[1] < 1


def test_the_default_pitch_fits_the_duct_and_is_fitted_afresh():
    case = tendon(8, 0.5, 0.3, strands=22, duct=88, steel={"area": "98.7 mm^2"})
    reach = np.hypot(*case.positions.T).max() + case.steel.diameter / 2
    assert reach == pytest.approx(0.043, abs=2e-5)
    assert case.replace(tendon={"duct_diameter": "120 mm"}).tendon.pitch == 0.0175
    assert Case.parse(case.resolved()).tendon.pitch == case.tendon.pitch
    assert SMALL.replace(steel={"area": "250 mm^2"}).tendon.pitch > 0.0178


@pytest.mark.parametrize(
    "changes",
    [
        {"analysis": {"model": "axial"}},
        {"analysis": {"model": "mixed"}},
        {"analysis": {"reanchoring": False}},
        {"bond": {"stress": "4 MPa"}},
        {"deviator": [{"at": "3 m", "angle": "6 deg", "friction": 0.1}]},
    ],
)
def test_a_model_that_is_used_again_remembers_no_earlier_damage(changes):
    first = corroded(SMALL.replace(**changes), pit_depth="1.5 mm")
    second = first.replace(damage={"corroded": [2], "pit_depth": "1 mm"})
    used = states_of(first)
    find_reserve(used, first, [1, 2, 3])
    again, fresh = (
        find_reserve(states, second, [3, 2, 1])
        for states in (used.for_damage(second), states_of(second))
    )
    assert again.forces_left == pytest.approx(fresh.forces_left, abs=1e-6)
    assert again.strain_used == pytest.approx(fresh.strain_used, rel=1e-5)


@pytest.mark.parametrize("model", ["axial", pytest.param("beam", marks=pytest.mark.study)])
def test_400_realistic_tendons_run_with_none_refused(model):
    for seed in range(400):
        case = breaking_all(random_tendon(seed), ("balanced", "one-sided")[seed % 2])
        result = tendonfem.run(case, model)
        assert result.breaks_to_loss <= result.breaks_to_failure, seed
