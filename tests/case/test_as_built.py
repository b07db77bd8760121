import math

import numpy as np
import pytest

import tendonfem
from tendonfem.case.tendon import Case
from tendonfem.cli.main import main
from tendonfem.files.case_file import shipped_cases
from tendonfem.files.mesh_file import load_meshio
from tendonfem.runtime.errors import InputError, TendonfemWarning

BOX = tendonfem.load_case("box-girder")
BOND = {"stress": "3 MPa"}


def deviator(**changes):
    return {"at": "13 m", "angle": "6 deg", "friction": 0.14} | changes


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"deviator": [deviator(at="41 m")]}, r"deviator \[item 1\].at: 41 m is outside.*give"),
        ({"deviator": [deviator(at="-1 m")]}, "outside the tendon"),
        ({"deviator": [deviator(at="0.1 m")]}, "too near an anchorage"),
        ({"deviator": [deviator(), deviator()]}, r"\[item 2\].at: another deviator.*keep them"),
        ({"deviator": [deviator(at="18.1 m")]}, "void.length: the void spans.*end it there"),
        ({"deviator": [deviator(angle=6)]}, 'angle: 6 has no unit.*"6 deg"'),
        ({"deviator": [deviator(angle="6 rad")]}, "angle: .* outside 0 to 90 deg"),
        ({"deviator": [deviator(angle="six")]}, "angle: cannot read"),
        ({"deviator": [deviator(angle=None)]}, "angle: is missing"),
        ({"deviator": [deviator(friction=14)]}, "friction: write a coefficient from 0 to 1"),
        ({"deviator": [deviator(friction=True)]}, "friction: write a coefficient"),
        ({"deviator": [deviator(friction="nan")]}, "friction: write a coefficient"),
        ({"deviator": [deviator(at=f"{20 + i / 4} m") for i in range(51)]}, "limit of 50"),
        ({"analysis": {"model": "solid"}}, "deviator: the solid model has no deviators"),
        ({"bond": BOND, "void": {"transfer_length": "0 m"}}, "void.transfer_length: .*remove"),
        ({"bond": BOND, "analysis": {"model": "mixed"}}, "bond: the mixed model has no"),
        ({"bond": BOND, "analysis": {"model": "axial"}}, "bond: the axial model has no"),
        ({"bond": BOND, "analysis": {"reanchoring": False}}, "analysis.reanchoring"),
        ({"bond": {"stress": "3 Pa"}}, "bond.stress"),
        ({"bond": {"stress": 3}}, 'bond.stress: 3 has no unit.*"3 MPa"'),
        ({"bond": {"stress": "-3 MPa"}}, "bond.stress"),
        ({"bond": {}}, "bond.stress: is missing"),
    ],
)
def test_bad_input_names_the_key_and_the_fix(changes, message):
    with pytest.raises(InputError, match=message):
        BOX.parse(BOX.merged(changes))


def test_a_bad_deviator_exits_with_status_2(tmp_path, capsys):
    path = tmp_path / "mine.toml"
    path.write_text(shipped_cases()["box-girder"].read_text().replace('"6 deg"', "6"))
    assert main(["run", str(path), "--out", str(tmp_path / "out")]) == 2
    assert "mine.toml: deviator [item 1].angle" in capsys.readouterr().err


def test_the_model_is_overridden_before_the_case_is_checked(tmp_path):
    path = tmp_path / "mine.toml"
    text = shipped_cases()["box-girder"].read_text().partition("[analysis]")[0]
    path.write_text(f'{text}[bond]\nstress = "3 MPa"')
    assert tendonfem.load_case(path, "beam").bond.stress == 3e6
    with pytest.raises(InputError, match=r"mine.toml: bond: the axial model"):
        tendonfem.load_case(path, "axial")


@pytest.mark.parametrize("angle", ["6 deg", "6°", "6,0 Degrees", f"{math.pi / 30} rad"])
def test_angles_as_people_write_them(angle):
    (only,) = BOX.replace(deviator=deviator(angle=angle)).deviators
    assert only.force_ratio == pytest.approx(math.exp(0.14 * math.pi / 30))


def test_deviators_are_sorted_and_read_back_as_written():
    given = [{"at": "27 m", "friction": "Fixed"}, {"at": "5 m", "friction": 0}, deviator()]
    case = BOX.replace(deviator=given, bond=BOND)
    assert case.free_lengths == ((0, 5), (5, 13), (13, 27), (27, 40))
    assert [each.force_ratio for each in case.deviators][::2] == [1, math.inf]
    assert Case.parse(case.resolved()).resolved() == case.resolved()


@pytest.mark.parametrize(
    ("start", "length", "index"), [(13, 0.3, 1), (12.7, 0.3, 0), (13, 0, 0), (13, 14, 1)]
)
def test_the_bare_length_stays_in_the_free_length_of_the_void(start, length, index):
    case = BOX.replace(void={"start": f"{start} m", "length": f"{length} m"})
    assert case.void_free_length == index
    (first, last), (bare_start, bare_end) = case.free_lengths[index], case.bare_span
    assert first <= bare_start < bare_end <= last
    assert 13 in case.bare_span


@pytest.mark.parametrize(
    ("changes", "key"), [({}, "deviator"), ({"deviator": None, "bond": BOND}, "bond")]
)
def test_a_deck_is_refused_by_name_and_a_mesh_warns(tmp_path, changes, key):
    case = BOX.replace(
        tendon={"strands": 2}, damage={"breaks": []}, mesh={"longest_layer": "5 m"}, **changes
    )
    with pytest.raises(InputError, match=f"{key}: a CalculiX deck"):
        tendonfem.export(case, tmp_path / "tendon.inp")
    with pytest.warns(TendonfemWarning, match=f"{key}: "):
        mesh = load_meshio().read(tendonfem.export(case, tmp_path / "tendon.vtu"))
    blocks = zip(mesh.cells, mesh.cell_data["bare"], strict=True)
    bare = np.concatenate([mesh.points[cells.data[flag == 1], 2].ravel() for cells, flag in blocks])
    assert (bare.min(), bare.max()) == pytest.approx(case.bare_span)
