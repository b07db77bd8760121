"""Follow the contributors' page in a copy of the package: one folder and one row make a tool."""

import json
import shutil
import subprocess
import sys

from tests.docs.pages import DOCS, ROOT, code_blocks


def follow_the_steps(copy):
    touched = set()
    for _, text in code_blocks(DOCS / "contributing.md"):
        if text.startswith("# tendonfem/"):
            name, code = text.removeprefix("# ").split("\n", 1)
            file = copy / name
            if file.exists():
                code = file.read_text("utf-8").replace("]\n# fmt: on", f"{code},]\n# fmt: on")
            else:
                file.parent.mkdir(exist_ok=True)
                file.with_name("__init__.py").touch()
            file.write_text(code, "utf-8")
            touched.add(name if "/tools/" not in name else name.rpartition("/")[0])
    return touched


def test_the_steps_give_a_command_a_function_and_a_report(tmp_path):
    ignored = shutil.ignore_patterns("*.nb[ic]")
    shutil.copytree(ROOT / "tendonfem", tmp_path / "tendonfem", ignore=ignored)
    assert follow_the_steps(tmp_path) == {"tendonfem/tools/stretch", "tendonfem/registry.py"}
    (tmp_path / "a.toml").write_text('length = "39 m"\nstress = "1400 MPa"\nmodulus = "195 GPa"\n')

    def python(*words):
        done = subprocess.run(
            [sys.executable, *words], cwd=tmp_path, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert "elongation of a strand" in python("-m", "tendonfem", "--help")
    assert "by 280 mm" in python("-m", "tendonfem", "stretch", "a.toml", "--out", "out")
    assert json.loads((tmp_path / "out/results.json").read_text("utf-8"))["elongation_mm"] == 280
    assert "no friction" in (tmp_path / "out/report.html").read_text("utf-8")
    same = "import tendonfem as t; print(t.load_results('out').case == t.stretch('a.toml').case)"
    assert python("-c", same) == "True\n"
