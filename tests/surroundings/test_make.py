"""What `make` does with an unsuitable Python or a spoiled `.venv`."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.skipif(os.name != "posix" or not shutil.which("make"), reason="needs make")

AS_PYTHON_3_9 = """
[ "$1" = --version ] && { echo Python 3.9.18; exit; }
exec "$REAL" -c "import sys; sys.version_info = (3, 9, 18); $2"
"""
FAILING_HALFWAY = """
[ "$1" = -m ] && { mkdir -p .venv/bin; exit 1; }
exec "$REAL" "$@"
"""


@pytest.fixture
def clone(tmp_path):
    shutil.copy(ROOT / "Makefile", tmp_path)
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    (tmp_path / "scripts" / "system-packages").write_text("#!/bin/sh\n")
    return tmp_path


def stand_in(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\nREAL='{sys.executable}'{script}")
    path.chmod(0o755)
    return path


def make(clone, target, python):
    command = ["make", target, f"PYTHON={python}"]
    return subprocess.run(command, cwd=clone, capture_output=True, text=True)


@pytest.mark.parametrize("target", ["validate", "test", "lint", "studies", "bench", "docs"])
def test_too_old_a_python_is_named_and_nothing_is_made(clone, target):
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"]
    done = make(clone, target, stand_in(clone / "old", AS_PYTHON_3_9))
    assert done.returncode
    assert f"needs Python {needed.removeprefix('>=')} or later" in done.stderr
    assert "is Python 3.9.18" in done.stderr
    assert not (clone / ".venv").exists()


def test_a_python_that_is_not_there_is_said(clone):
    assert "no-such-python is not found" in make(clone, "venv", "no-such-python").stderr


def test_a_failure_halfway_leaves_no_environment(clone):
    assert make(clone, "venv", stand_in(clone / "failing", FAILING_HALFWAY)).returncode
    assert not (clone / ".venv").exists()


def test_an_environment_of_too_old_a_python_is_replaced_and_a_good_one_kept(clone):
    stand_in(clone / ".venv/bin/python", AS_PYTHON_3_9)
    (clone / ".venv/pyvenv.cfg").touch()
    marker = clone / ".venv/installed"
    marker.touch()
    assert make(clone, "venv", sys.executable).returncode == 0
    assert not marker.exists()
    marker.touch()
    assert make(clone, "venv", "no-such-python").returncode == 0
    assert marker.exists()


def test_another_folder_of_that_name_is_left_alone(clone):
    notes = stand_in(clone / ".venv/notes", "")
    assert "move it away" in make(clone, "venv", sys.executable).stderr
    assert notes.exists()
