import json

import pytest

import tendonfem
from tendonfem.cli.main import main
from tendonfem.files.case_file import find_case

pytestmark = pytest.mark.filterwarnings("always::tendonfem.runtime.errors.TendonfemWarning")


def run_edited(tmp_path, name, old, new):
    text = find_case(name).read_text(encoding="utf-8")
    assert old in text
    path = tmp_path / "edited.toml"
    path.write_text(text.replace(old, new).replace("samples = 1000", "samples = 0"), "utf-8")
    return main([name.split("-")[0], str(path), "--out", str(tmp_path), "--no-pictures"])


@pytest.mark.parametrize(
    ("command", "keys", "charts"),
    [
        (["strand", "strand"], ["rupture_forces_kN", "rupture_strains"], 3),
        (["girder", "girder-crack", "--samples", "50"], ["moment_kNm", "design_moment_kNm"], 4),
        (["girder", "girder-crack", "--samples", "0"], ["simplified_moment_kNm"], 3),
    ],
)
def test_results_load_back_and_have_a_report(tmp_path, command, keys, charts):
    assert main([*command, "--out", str(tmp_path)]) == 0
    saved = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))
    assert all(saved[key] for key in keys)
    assert json.loads(json.dumps(tendonfem.load_results(tmp_path).to_dict())) == saved
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("<figure>") == charts


@pytest.mark.parametrize(
    ("name", "old", "new", "field"),
    [
        ("strand", '"0.424 mm"', '"4.3 mm"', "strand.pit_depth"),
        ("strand", '"0.424 mm"', '"-1 mm"', "strand.pit_depth"),
        ("strand", '"0.424 mm"', "0.424", "strand.pit_depth"),
        ("strand", '"2.13 mm"', '"4.26 mm"', "strand.outer_wire_area"),
        ("strand", "0.051", "5.1", "strand.ultimate_strain"),
        ("strand", "0.051", "0.01", "strand.ultimate_strain"),
        ("strand", '"195 GPa"', '"195 MPa"', "strand.modulus"),
        ("strand", '"1901.75 MPa"', '"3000 MPa"', "strand.ultimate_stress"),
        ("girder", '"300 mm"', '"3 m"', "girder.strands.rows [item 5].height"),
        ("girder", "external = 10", "external = 11", "girder.strands.rows [item 1].external"),
        ("girder", "count = 4", "count = 190", "girder.strands.rows"),
        ("girder", '"966.18 MPa"', '"1900 MPa"', "girder.strands.prestress"),
        ("girder", "[0.25, 0.5, 1.0]", "25", "girder.corrosion.extent"),
        ("girder", '"medium"', '"severe"', "girder.corrosion.intensity"),
        ("girder", "extent =", 'pit_depth = "1 mm"\nextent =', "girder.corrosion.pit_depth"),
        ("girder", "samples = 1000", "samples = 20000", "girder.sampling.samples"),
        ("girder", ' mm", strength', 'e-2 mm", strength', "girder.strands.prestress"),
        ("girder-crack", '"1.5 mm"', '"30 mm"', "girder.corrosion.crack_width"),
        ("girder-crack", 'cover = "50 mm"', "", "girder.corrosion.cover"),
    ],
)
def test_impossible_input_is_refused(tmp_path, capsys, name, old, new, field):
    assert run_edited(tmp_path, name, old, new) == 2
    assert f"edited.toml: {field}" in capsys.readouterr().err
    assert not (tmp_path / "results.json").exists()


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("strand", '"0.424 mm"', '"3.2 mm"', "tested only to 1.4"),
        ("strand", '"0.424 mm"', '"4.26 mm"', "tested only to 1.4"),
        ("strand", '"1901.75 MPa"', '"1570 MPa"', "ultimate_stress is 1570 MPa"),
        ("girder-crack", '"1.5 mm"', '"3 mm"', "past the 1.5 mm"),
        ("girder-crack", '"1.5 mm"', '"8 mm"', "prestress alone breaks"),
        ("girder-crack", '"1.5 mm"', '"12 mm"', "tested only to 1.4"),
        ("girder-crack", '"37.05 MPa"', '"80 MPa"', "concrete above"),
        ("girder-crack", '"966.18 MPa"', '"1400 MPa"', "proportional limit"),
        ("girder-crack", "samples = 1000", "samples = 50", "use more samples"),
        ("girder-crack", "seed = 1", "seed = 2", "simplified moment is unsafe"),
    ],
)
def test_input_outside_the_tested_range_warns(tmp_path, capsys, name, old, new, words):
    assert run_edited(tmp_path, name, old, new) == 0
    assert words in capsys.readouterr().err
    assert words in " ".join(tendonfem.load_results(tmp_path).warnings)


def test_the_tested_strands_give_no_warning():
    for name in ("strand", "strand-deep-pit", "strand-jeon"):
        assert tendonfem.strand(name).warnings == ()
