import json

import pytest

import tendonfem
from tendonfem.cli.main import main
from tendonfem.files.case_file import find_case
from tendonfem.runtime.errors import TendonfemWarning

COMMAND_OF = {
    "bundle-bare": "bundle",
    "bundle-measured": "bundle",
    "bundle-tie": "bundle",
    "polcevera": "bundle",
    "bundle-beam-1": "bundle",
    "bundle-beam-2": "bundle",
    "tank": "tank",
}


def run_edited(folder, name, old, new, *options):
    text = find_case(name).read_text(encoding="utf-8")
    assert text.count(old) == 1
    path = folder / "case.toml"
    path.write_text(text.replace(old, new), encoding="utf-8")
    return main([COMMAND_OF[name], str(path), "--out", str(folder / "out"), *options])


@pytest.mark.parametrize(("name", "command"), COMMAND_OF.items())
def test_shipped_cases_run_without_warnings_and_load_back(name, command, tmp_path, capsys):
    assert main([command, name, "--out", str(tmp_path), "--no-pictures"]) == 0
    assert capsys.readouterr().err == ""
    saved = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))
    assert tendonfem.load_results(tmp_path).to_dict() == saved
    assert getattr(tendonfem, command)(name).to_dict() == saved
    keys = {
        "bundle": {"margin", "years_left", "broken_units"},
        "tank": {"required_cover_mm", "double_rupture_stress_MPa", "transmission_length_mm"},
    }
    assert keys[command] <= saved.keys()


@pytest.mark.parametrize(
    ("name", "old", "new", "text"),
    [
        ("bundle-beam-1", "alpha = 1.3", "alpha = 1.2", "alpha 1.2 is outside"),
        ("bundle-bare", "max_damage = 0.25", "max_damage = 0", "no growth to project"),
        ("tank", '# cover = "10 mm"', 'cover = "5 mm"', "5 mm is too little"),
    ],
)
def test_reports(name, old, new, text, tmp_path):
    assert run_edited(tmp_path, name, old, new) == 0
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert text in page
    assert page.count("<img") == len(list((tmp_path / "out" / "charts").glob("*.csv"))) == 3


@pytest.mark.parametrize(
    ("name", "old", "new", "warning"),
    [
        ("bundle-bare", "alpha = 1.5", "alpha = 4", "alpha 4 is outside"),
        ("bundle-bare", "level = 0.5", "level = 0.9", "load_level 0.9 is outside"),
        ("bundle-tie", '"-6 MPa"', '"-20 MPa"', "stays uncracked"),
        ("bundle-tie", "level = 0.5", "level = 0.98", "before the concrete cracks"),
        ("bundle-beam-1", "ratio = 15", "ratio = 60", "fixed centroid"),
        ("tank", '"5 mm"', '"7 mm"', "wire_diameter 7 mm is outside"),
        ("tank", '"750 MPa"', '"1250 MPa"', "prestress 1250 MPa is outside"),
        ("tank", '"750 MPa"', '"240 MPa"', "less than one neighbouring wire"),
        ("tank", '"35 MPa"', '"50 MPa"', "gunite_strength 50 MPa is outside"),
        ("tank", "corrosion = 0.0", 'corrosion = "15 %"', "corrosion 15 % is outside"),
        ("tank", "corrosion = 0.0", "corrosion = 0.6", "already broken"),
        ("tank", '"31.5 m"', '"150 mm"', "circumference"),
    ],
)
def test_input_outside_the_tested_range_warns(name, old, new, warning, tmp_path, capsys):
    assert run_edited(tmp_path, name, old, new, "--no-pictures") == 0
    assert warning in capsys.readouterr().err
    assert warning in " ".join(tendonfem.load_results(tmp_path / "out").warnings)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("bundle-bare", "units = 32", "units = 0", "bundle.units"),
        ("bundle-bare", "units = 32", "units = 1000000", "bundle.units"),
        ("bundle-bare", "units = 32", "", "bundle.units: is missing"),
        ("bundle-bare", "level = 0.5", "level = 1.0", "bundle.load_level"),
        ("bundle-bare", "alpha = 1.5", "alpha = 0.5", "bundle.alpha"),
        ("bundle-bare", "damage = 0.25", "damage = 25", "bundle.max_damage"),
        ("bundle-bare", "damage = 0.25", "damage = nan", "bundle.max_damage"),
        ("bundle-bare", "unit = 20", "unit = 1", "bundle.first_intact_unit"),
        ("bundle-bare", '"20 years"', "20", "bundle.age: 20 has no unit"),
        ("bundle-bare", "alpha = 1.5", "damages = [0.1]", "keep the list or the line"),
        ("bundle-measured", "units = 12", "units = 13", "12 values for 13 units"),
        ("bundle-measured", "0.28", "-0.28", "bundle.damages [item 2]"),
        ("polcevera", 'age = "51 years"', "", "bundle.age: is missing"),
        ("polcevera", '"-6.7 MPa"', '"6.7 MPa"', "compression is negative"),
        ("polcevera", '"167.4 kN"', '"167.4 N"', "bundle.concrete.unit_strength"),
        ("bundle-beam-1", '"65 mm"', '"2 m"', "bundle.beam.steel_height"),
        ("bundle-beam-1", '["350 mm"', '["35 mm"', "bundle.beam.outline"),
        ("bundle-beam-1", '["2200 mm"', '["22 m"', "more than the concrete's area"),
        ("tank", '"5 mm"', '"5 m"', "tank.wire_diameter: 5000 mm is outside"),
        ("tank", '"5 mm"', '"-5 mm"', "tank.wire_diameter"),
        ("tank", '"750 MPa"', '"1800 MPa"', "tank.prestress: must be below"),
        ("tank", '"20 GPa"', '"300 GPa"', "tank.gunite_modulus"),
        ("tank", "corrosion = 0.0", "corrosion = 1.0", "tank.corrosion"),
        ("tank", '= "corrected"', '= "paper"', "'corrected' or 'printed'"),
    ],
)
def test_impossible_input_exits_2(name, old, new, message, tmp_path, capsys):
    assert run_edited(tmp_path, name, old, new) == 2
    error = capsys.readouterr().err
    assert "case.toml" in error and message in error
    assert not (tmp_path / "out").exists()


def test_the_printed_formula_is_an_option_that_warns(tmp_path):
    with pytest.warns(TendonfemWarning, match="understates the cover"):
        printed = tendonfem.tank("tank", formula="printed")
    assert printed.required_cover < tendonfem.tank("tank").required_cover
    main(["tank", "tank", "--formula", "printed", "--no-pictures", "--out", str(tmp_path)])
    assert tendonfem.load_results(tmp_path).to_dict() == printed.to_dict()
