import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tendonfem
from tendonfem.cli.main import main

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a screen")


@pytest.fixture(scope="module")
def driven(cascade_folder, mixed, odd_runs, tmp_path_factory):
    if shutil.which("xvfb-run") is None:
        pytest.skip("needs Xvfb")
    root = tmp_path_factory.mktemp("viewer")
    others = [run.save(root / name) for name, run in (odd_runs | {"mixed": mixed}).items()]
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1280x800x24"]
    script = [sys.executable, Path(__file__).with_name("drive_viewer.py")]
    done = subprocess.run(
        [*screen, *script, cascade_folder, *others], capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stderr
    assert "Warning" not in done.stdout + done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def test_each_control_changes_the_scene(driven):
    changed = {name: each["pixels"] for name, each in driven["actions"].items()}
    assert changed.pop("nothing") == 0
    assert [name for name, pixels in changed.items() if pixels < 100] == []


def test_the_controls_choose_what_they_say(driven, cascade):
    after = driven["actions"]
    assert after["stage slider"]["title"].startswith("Stage 3, cascade step 1: strand")
    assert after["right key"]["frame"] == after["stage slider"]["frame"] + 1
    assert after["right key"]["range"] == after["nothing"]["range"]
    assert after["strain_used"]["range"] == [0, 100]
    assert after["plastic_strain"]["field"] == "plastic_strain"
    assert after["hidden"]["grout"] == "hidden"
    assert after["hidden"]["lights"] == 1
    assert (after["Mesh"]["smooth"], after["Mesh"]["mesh"]) == (False, True)
    assert after["Lengthwise cut"]["field"] == "grout_shear"
    assert after["Lengthwise cut"]["note"].startswith("Cut along the axis, 4.6")
    assert after["scale slider"]["slice"] is None
    assert after["slice slider"]["slice"] < sum(cascade.bare_span) / 2
    assert after["scale slider"]["note"].endswith("movement x10")
    assert f"Mode 2: {cascade.stages[3].frequencies[1]:.2f} Hz" in after["mode slider"]["note"]


def test_every_kind_of_tendon_fills_the_window(driven):
    assert len(driven["drawn"]) == 8
    assert [name for name, share in driven["drawn"].items() if share < 0.03] == []


@linux_only
def test_without_a_screen_it_points_to_the_report(cascade_folder, monkeypatch, capsys):
    monkeypatch.delenv("DISPLAY", raising=False)
    assert main(["view", str(cascade_folder)]) == 3
    message = capsys.readouterr().err
    assert "no screen" in message
    assert f"open {cascade_folder / 'report.html'}" in message


@linux_only
def test_a_screen_that_is_not_there_is_no_screen(lee_kang, tmp_path, monkeypatch):
    monkeypatch.setenv("DISPLAY", "not a display")
    with pytest.raises(tendonfem.MissingLibraryError, match=r"no screen .* `tendonfem report "):
        tendonfem.view(lee_kang.save(tmp_path))


def test_results_without_a_scene_are_refused(lee_kang, cascade, tmp_path):
    with pytest.raises(tendonfem.InputError, match="only `run` and `validate`"):
        tendonfem.view(tendonfem.tank("tank").save(tmp_path / "tank"))
    folder = lee_kang.save(tmp_path / "run")
    cascade.fields.save(folder)
    with pytest.raises(tendonfem.InputError, match=r"fields\.npz: belongs to another run"):
        tendonfem.view(folder)
    (folder / "fields.npz").unlink()
    with pytest.raises(tendonfem.InputError, match=r"fields\.npz: not found"):
        tendonfem.view(folder)
