"""The validation. Its reference values and their sources are in `studies/lee_kang.py`."""

import json
from dataclasses import replace

import numpy as np
import pytest

import tendonfem
from tendonfem.analyses.studies import lee_kang
from tendonfem.analyses.tendon.states import States
from tendonfem.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")


@pytest.fixture(scope="module")
def validation():
    return tendonfem.validate()


def assert_like_calculix(result):
    for n, stage in enumerate(result.stages):
        assert stage.force / 1e3 == pytest.approx(lee_kang.CALCULIX.force_kN[n], rel=0.02)
        assert stage.frequencies[:4] == pytest.approx(lee_kang.CALCULIX.frequencies_Hz[n], rel=0.02)
        assert len(stage.frequencies) == 10
        assert stage.deflection < 0.014
    assert len(result.stages) == 6
    assert result.stressed_force == pytest.approx(0.7 * 7 * 140 * 1900, rel=1e-3)
    assert result.stages[0].force == pytest.approx(result.stressed_force, rel=1e-4)


def test_the_default_model_passes(validation):
    assert validation.passed
    assert validation.main.case.analysis.model == "mixed"
    assert_like_calculix(validation.main)


def test_the_solid_model_matches_calculix_and_the_others_match_it(validation):
    solid = tendonfem.run("lee-kang", "solid")
    assert_like_calculix(solid)
    for other in (validation.main, tendonfem.run("lee-kang", "beam")):
        for ours, stage in zip(other.stages, solid.stages, strict=True):
            assert ours.force == pytest.approx(stage.force, rel=0.02)
            assert ours.frequencies[:4] == pytest.approx(stage.frequencies[:4], rel=0.02)


def test_small_displacements_swing_the_grout_face_as_far_as_in_opensees():
    case = tendonfem.load_case("lee-kang", "beam")
    states = States(case.replace(analysis={"large_displacement": False}))
    state = states.grouted
    for strand in case.damage.breaks:
        state = states.after(state, [strand])
    model = states.visit(state)
    face = model.unknowns.station == 2 * np.flatnonzero(model.layers.bare)[0]
    x, y, _ = model.structure.motion[face & model.unknowns.is_translation].mean(axis=0)
    assert 1e3 * np.hypot(x, y) == pytest.approx(lee_kang.OPENSEES_SMALL_DEFLECTION_MM, rel=0.01)


def test_the_tenth_frequency_is_that_of_opensees_and_is_set_beside_the_papers(validation):
    (tenth,) = [row for row in validation.comparisons if row.quantity == "intact f10"]
    assert tenth.ours == pytest.approx(lee_kang.OPENSEES_TENTH_FREQUENCY_HZ, rel=0.01)
    assert (tenth.reference, tenth.binding) == (lee_kang.PAPER_TENTH_FREQUENCY_HZ, False)


def test_frictional_bond_bears_out_the_added_transfer_length(validation):
    rows = [row for row in validation.comparisons if "300 mm" in row.group and row.unit == "kN"]
    assert [row.verdict for row in rows] == ["ok"] * 10
    assert "taken from other tests" in rows[0].group


def test_survivors_past_their_ultimate_strain_are_flagged(validation):
    assert [bool(stage.past_ultimate) for stage in validation.main.stages] == [False] * 5 + [True]
    assert "stage 5" in validation.main.warnings[0]


def test_a_broken_strand_re_anchors(validation):
    cut, neighbour = validation.main.stages[1].strands[1:3]
    assert cut.void_stress == 0
    assert cut.far_stress == pytest.approx(1330e6, rel=0.03)
    assert neighbour.void_stress > 1.1 * neighbour.far_stress


def test_it_loads_back(validation, tmp_path):
    loaded = tendonfem.load_results(validation.save(tmp_path))
    assert str(loaded) == str(validation)
    assert loaded.main.fields.alive.shape == validation.main.fields.alive.shape


def test_a_miss_exits_1(monkeypatch, tmp_path, capsys):
    off = lee_kang.CALCULIX._replace(force_kN=(1303.3, 1285.8, 1180.0, 983.8, 744.1, 500.1))
    monkeypatch.setattr(lee_kang, "CALCULIX", off)
    assert main(["validate", "--model", "beam", "--no-pictures", "--out", str(tmp_path)]) == 1
    assert "1 of 86 comparisons FAIL" in capsys.readouterr().out
    assert json.loads((tmp_path / "results.json").read_text())["passed"] is False


def test_own_measurements_are_shown_but_never_judged(tmp_path):
    (tmp_path / "made-up.csv").write_text("broken;force [kN];f1\n0;1000,5;\n2;900;17,0\n6;1;2\n")
    result = tendonfem.validate("beam", tmp_path / "made-up.csv")
    rows = [row for row in result.comparisons if "your" in row.group]
    assert [row.reference for row in rows] == pytest.approx([1000.5, 900, 17])
    assert rows[1].ours == pytest.approx(result.main.stages[2].force / 1e3)
    assert result.passed
    assert tendonfem.load_results(result.save(tmp_path)).measured == result.measured
    assert not replace(result, comparisons=(replace(rows[0], rule="within"),)).passed


def test_an_edited_copy_does_not_stand_in_for_the_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lee-kang").write_text("not a case")
    assert tendonfem.validate("beam").passed
