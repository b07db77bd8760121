import os
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from PIL import Image

import tendonfem
from tendonfem.cli.main import main
from tendonfem.files.drawn import record_drawn, remove_stale


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_each_step_has_a_picture_and_each_chart_three_files(cascade, cascade_folder):
    steps = sum(len(stage.steps) for stage in cascade.stages)
    pictures = {path.read_bytes() for path in cascade_folder.glob("pictures/stage-*.png")}
    assert len(pictures) == steps == len(list(cascade_folder.glob("paraview/*.vtu")))
    with Image.open(cascade_folder / "pictures" / "stages.gif") as animation:
        assert animation.n_frames == steps
    assert files_in(cascade_folder / "charts") == {
        f"{name}.{suffix}"
        for name in ("force", "force-along", "frequencies", "sections", "stress-strain")
        for suffix in ("png", "svg", "csv")
    }


def test_the_report_command_can_draw_the_stages_as_cuts(mixed_folder, tmp_path):
    shutil.copytree(mixed_folder, tmp_path, dirs_exist_ok=True)
    options = ["--field", "Grout-Shear", "--grout", "lengthwise", "--mesh", "--flat"]
    assert main(["report", str(tmp_path), *options]) == 0
    cuts = ("axial-stress", "grout-shear", "grout-principal", "grout-strength-used")
    for name in ("stage-01", *(f"cut-{cut}" for cut in cuts)):
        before, after = (folder / "pictures" / f"{name}.png" for folder in (mixed_folder, tmp_path))
        assert before.read_bytes() != after.read_bytes()


def test_a_field_that_the_results_lack_is_refused_with_the_choices(cascade_folder, capsys):
    assert main(["report", str(cascade_folder), "--field", "slip"]) == 2
    assert "have no 'slip'; choose from axial_stress, " in capsys.readouterr().err


def test_no_pictures_saves_numbers_only(tmp_path):
    arguments = ["run", "parametric", "--model", "beam", "--no-pictures", "--out", str(tmp_path)]
    assert main(arguments) == 0
    assert files_in(tmp_path) == {"results.json", "fields.npz", ".saved.json"}


@pytest.mark.skipif(sys.platform != "linux", reason="breaks OpenGL through Mesa")
def test_without_opengl_an_unguarded_script_warns_once_and_keeps_the_rest(odd_runs, tmp_path):
    odd_runs["no void"].save(tmp_path / "out")
    (tmp_path / "script.py").write_text(
        "import tendonfem\nprint('started')\ntendonfem.report('out')\nprint('finished')\n"
    )
    broken = {"MESA_GL_VERSION_OVERRIDE": "2.1", "__EGL_VENDOR_LIBRARY_FILENAMES": "none.json"}
    environment = {name: each for name, each in os.environ.items() if name != "DISPLAY"} | broken
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.stdout.split() == ["started", "finished"]
    warning, _source_line = done.stderr.splitlines()
    assert "script.py:3: TendonfemWarning: no 3D pictures" in warning
    written = files_in(tmp_path / "out")
    assert {"results.json", "charts/force-along.png", "paraview/stages.pvd"} <= written
    assert not (tmp_path / "out" / "pictures").exists()
    assert 'id="view-canvas"' in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_a_partial_run_without_fields_replaces_an_earlier_report(lee_kang, tmp_path):
    earlier = tmp_path / "pictures" / "stage-05.png"
    earlier.parent.mkdir()
    earlier.write_bytes(b"of the whole run")
    record_drawn(lee_kang.save(tmp_path), [earlier])
    error = "stage 1 did not converge: <why>"
    partial = replace(lee_kang, stages=lee_kang.stages[:1], warnings=(), error=error, fields=None)
    page = tendonfem.report(partial.save(tmp_path)).read_text(encoding="utf-8")
    assert "this is not a tendon failure" in page
    assert "<li>stage 1 did not converge: &lt;why&gt;</li>" in page
    assert "fields.npz is not in" in page
    assert not earlier.parent.exists()


def test_only_our_own_files_of_other_results_are_removed(tmp_path):
    folder = tmp_path / "out"
    (folder / "charts").mkdir(parents=True)
    names = ["results.json", "charts/ours.png", "charts/edited.svg", "charts/theirs.png", "../far"]
    for name in names:
        (folder / name).write_text(name)
    record_drawn(folder, [folder / name for name in names if "theirs" not in name])
    remove_stale(folder)
    assert (folder / "charts/ours.png").exists()
    (folder / "charts/edited.svg").write_text("with the user's arrows")
    (folder / "results.json").write_text("other results")
    remove_stale(folder)
    assert files_in(folder) == {"results.json", "charts/edited.svg", "charts/theirs.png"}
    assert (tmp_path / "far").exists()


def test_loaded_results_show_as_a_table_in_a_notebook(cascade, cascade_folder):
    html = tendonfem.load_results(cascade_folder)._repr_html_()
    assert f"<td>{cascade.stages[1].force / 1e3:.1f}</td>" in html
    assert "<script>" not in html
