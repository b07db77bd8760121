"""`--set` and `set=`: one key of any case, by its dotted name."""

import argparse
import inspect

import numpy as np
import pytest

import tendonfem
from tendonfem import InputError, load_case
from tendonfem.cli.main import main
from tendonfem.registry import COMMANDS

GIRDER = load_case("box-girder")


@pytest.mark.parametrize(
    ("key", "value", "same_as"),
    [
        ("void.length", "200mm", {"void": {"length": "200 mm"}}),
        (" Void.LENGTH ", '"0,2 m"', {"void": {"length": "200 mm"}}),
        ("void.length", np.float64(0.2), {"void": {"length": "200 mm"}}),
        ("tendon.stressing", "60%", {"tendon": {"stressing": 0.6}}),
        ("tendon.strands", np.int64(22), {"tendon": {"strands": 22}}),
        ("damage.breaks", "3, 2", {"damage": {"breaks": [3, 2]}}),
        ("damage.breaks", "[3,2]", {"damage": {"breaks": [3, 2]}}),
        ("damage.breaks", "3", {"damage": {"breaks": [3]}}),
        ("damage.breaks", np.array([3, 2]), {"damage": {"breaks": [3, 2]}}),
        ("damage.breaks", "", {"damage": {"breaks": []}}),
        ("analysis.rupture", "none", {"analysis": {"rupture": "none"}}),
        ("analysis.plasticity", "False", {"analysis": {"plasticity": False}}),
        ("bond.stress", "3MPa", {"bond": {"stress": "3 MPa"}}),
        ("sweep.order", "Balanced", {"sweep": {"order": "balanced"}}),
        ("sweep.degree", "5%,0.1", {"sweep": {"degree": [0.05, 0.1]}}),
        ("mesh", "coarse", {"mesh": "coarse"}),
        ("title", "2024", {"title": "2024"}),
        ("deviator", None, {"deviator": None}),
    ],
)
def test_a_setting_gives_the_case_that_an_edited_file_would(key, value, same_as):
    for source in ("box-girder", GIRDER):
        assert (
            load_case(source, set={key: value}).resolved() == GIRDER.replace(**same_as).resolved()
        )


def test_deviators_are_set_one_by_one_or_all_together():
    def deviators(settings):
        return [(d.at, d.friction) for d in load_case(GIRDER, set=settings).deviators]

    assert deviators({"deviator.friction": "fixed"}) == [(13, "fixed"), (27, "fixed")]
    assert deviators({"deviator.2.at": "30m"}) == [(13, 0.14), (30, 0.14)]
    assert deviators({"deviator[1].friction": 0.3}) == [(13, 0.3), (27, 0.14)]
    assert deviators({"deviator.3.at": "35 m", "deviator.3.friction": "0"})[2] == (35, 0)
    assert deviators({"deviator.1": ""}) == [(27, 0.14)]


def test_settings_come_before_the_checks_and_keep_a_named_mesh(tmp_path):
    path = tmp_path / "short.toml"
    path.write_text('MESH = "coarse"\n[Tendon]\nlength = "5 m"\nstrands = 7\nStressing = 9')
    settings = {"tendon.stressing": "0.6", "tendon.duct_diameter": "60mm", "mesh.split_layers": "2"}
    case = load_case(path, set=settings)
    assert (case.tendon.stressing, case.mesh.preset, case.mesh.split_layers) == (0.6, "coarse", 2)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("void.lenght=1m", "void.lenght: unknown key; did you mean 'void.length'"),
        ("stressing=0.5", "did you mean 'tendon.stressing' or 'sweep.stressing'"),
        ("void.xyzzyqq=1m", "use one of start, length, transfer_length"),
        ("void.length=200", "void.length: 200 has no unit"),
        ("void.length=3kN", "void.length: 'kN' does not convert to m"),
        ("deviator.5.at=3m", "there is no item 5; the case lists 2"),
        ("tendon.positions.1.1=3mm", "no such table or list"),
        ("deviator.0.at=3m", "counted from 1"),
        ("damage.degree=[]", "damage.degree: is an empty list"),
    ],
)
def test_a_bad_setting_is_named_with_its_fix(setting, message, tmp_path, capsys):
    assert main(["run", "box-girder", "--set", setting, "--out", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("options", [["void.length"], ["title=a", "--set", "Title=b"]])
def test_a_malformed_option_is_refused(options):
    with pytest.raises(SystemExit, match="2"):
        main(["run", "box-girder", "--set", *options])


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.name)
def test_every_command_with_a_case_passes_its_settings_on(command):
    parser = argparse.ArgumentParser()
    command.load("command").add_arguments(parser)
    options = {action.dest for action in parser._actions}
    assert ("set" in options) == ("case" in options)
    if "set" in options:
        assert "set" in inspect.signature(getattr(tendonfem, command.name)).parameters
        assert "arguments.set" in inspect.getsource(command.load("command"))


@pytest.mark.filterwarnings("ignore:the simplified moment")
def test_a_tool_takes_settings_in_its_lists_of_tables():
    result = tendonfem.girder("girder", samples=0, set={"girder.layers.2.width": "250mm"})
    assert result.case.girder.layers[1].width == 0.25


def test_a_named_break_order_may_be_in_any_letter_case():
    assert GIRDER.break_order("Balanced") == GIRDER.break_order("balanced")
    assert GIRDER.break_order("Balanced") != GIRDER.break_order("One-Sided")
    with pytest.raises(InputError, match="not 'ballanced'"):
        GIRDER.break_order("ballanced")
