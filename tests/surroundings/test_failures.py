"""No failure of the machine ends in a traceback, or in the status of a failed comparison."""

import errno
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import tendonfem
from tendonfem.analyses.studies.batch import pool
from tendonfem.cli.main import main
from tendonfem.tools.tank import command as tank

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.fixture
def run(finished):
    return finished["run-beam"]


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (MemoryError(), "out of memory"),
        (OSError(errno.ENOSPC, "No space left on device"), "No space left"),
        (RuntimeError("can't start new thread"), "free memory"),
        (ImportError("libGL.so.1: cannot open shared object file"), "libGL.so.1"),
    ],
)
def test_the_machine_s_failures_get_one_line(error, message, monkeypatch, capsys):
    monkeypatch.setattr(tank, "execute", raising(error))
    assert main(["tank", "tank"]) == 3
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_a_fault_in_the_program_has_a_status_to_itself(monkeypatch, capsys):
    monkeypatch.setattr(tank, "execute", raising(ZeroDivisionError()))
    assert main(["tank", "tank"]) == 4
    assert "ZeroDivisionError" in capsys.readouterr().err


def test_a_case_that_runs_out_of_memory_says_what_to_do(monkeypatch):
    monkeypatch.setattr(pool.TrialSolver, "solve", raising(MemoryError()))
    case = tendonfem.load_case("parametric", "beam").replace(sweep={"stressing": 0.6})
    rows = tendonfem.sweep(case, workers=1).rows
    assert all("out of memory" in row.error and "--workers" in row.error for row in rows)


def limited(setup, *arguments):
    """Run a command in a process that first limits itself."""
    script = f"import resource, sys\nfrom tendonfem.cli.main import main\n{setup}\nsys.exit(main())"
    command = [sys.executable, "-B", "-c", script, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    return done


@on_linux
def test_memory_that_really_runs_out(tmp_path):
    setup = (
        "import psutil, tendonfem\n"
        "tendonfem.run(tendonfem.load_case('lee-kang').replace(damage={'breaks': []}), 'mixed')\n"
        "most = psutil.Process().memory_info().vms + 50_000_000\n"
        "resource.setrlimit(resource.RLIMIT_AS, (most, most))"
    )
    done = limited(setup, "run", "lee-kang", "--model", "solid", "--out", tmp_path)
    assert done.returncode == 3
    assert "out of memory" in done.stderr


@on_linux
@pytest.mark.parametrize(("limit", "warns"), [(1.5e9, True), (64e9, False)])
def test_a_small_address_space_is_named_before_it_can_hang_a_library(limit, warns, tmp_path):
    setup = f"import os\nos.chdir({str(tmp_path)!r})\nos.environ['OPENBLAS_NUM_THREADS'] = '1'\n"
    setup += f"resource.setrlimit(resource.RLIMIT_AS, [{limit:.0f}] * 2)"
    assert ("`ulimit -v` allows 1.5 GB" in limited(setup, "new", "tank").stderr) == warns


@on_linux
def test_a_full_disk_keeps_the_old_results_and_prints_the_new(run, tmp_path):
    before = {path: path.read_bytes() for path in run.save(tmp_path).iterdir()}
    setup = "resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))"
    done = limited(setup, "tank", "tank", "--no-pictures", "--out", tmp_path)
    assert done.returncode == 3
    assert f"{tmp_path / 'results.json'}: cannot write" in done.stderr
    assert tendonfem.tank("tank").finding() in done.stdout
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@on_linux
def test_a_workbook_that_fills_the_temporary_folder_is_named(tmp_path):
    """openpyxl writes each sheet there first, and lxml does not raise OSError."""
    setup = f"import os\nos.chdir({str(tmp_path)!r})\n"
    done = limited(
        f"{setup}resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))", "new", "sheet"
    )
    assert done.returncode == 3
    assert "inspection.xlsx: cannot write" in done.stderr
    assert not list(tmp_path.iterdir())


def test_a_report_needs_no_temporary_folder(run, tmp_path, monkeypatch):
    run.save(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert main(["report", str(tmp_path)]) == 0
    assert "<figure" in (tmp_path / "report.html").read_text("utf-8")


def test_a_command_works_where_no_cache_can_be_written(tmp_path):
    """Files stand where the folders would be, since permissions do not stop root."""
    package = tmp_path / "tendonfem"
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(tendonfem.__file__).parent, package, ignore=ignored)
    for marker in package.rglob("__init__.py"):
        marker.with_name("__pycache__").touch()
    blocked = tmp_path / "blocked"
    blocked.touch()
    names = ("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "NUMBA_CACHE_DIR", "MPLCONFIGDIR")
    case = tendonfem.new("lee-kang", tmp_path)
    done = subprocess.run(
        [sys.executable, "-m", "tendonfem", "run", case, "--model", "axial", "--no-pictures"],
        cwd=tmp_path,
        env=os.environ | dict.fromkeys(names, str(blocked / "home")),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "results" / "results.json").is_file()
    assert not list(tmp_path.rglob("*.nbi"))


def test_damaged_fields_are_refused_by_name_or_read_whole(run, tmp_path):
    path = run.save(tmp_path) / "fields.npz"
    whole, rng = path.read_bytes(), random.Random(0)
    damaged = [b"", whole[:100], whole[:-10], b"not an archive"]
    for _ in range(150):
        place = rng.choice([rng.randrange(len(whole)), len(whole) - rng.randrange(1, 900)])
        damaged.append(whole[:place] + rng.randbytes(1) + whole[place + 1 :])
    refused = 0
    for content in damaged:
        path.write_bytes(content)
        try:
            fields = tendonfem.load_results(tmp_path).fields
        except tendonfem.InputError as error:
            assert "fields.npz: damaged" in str(error)
            refused += 1
        else:
            assert (fields.strand_force == run.fields.strand_force).all()
    assert refused > len(damaged) / 2


@pytest.mark.parametrize("value", [None, "text", [], {}, 7])
def test_damaged_results_are_refused_by_name(run, value, tmp_path, capsys):
    path = run.save(tmp_path) / "results.json"
    saved = json.loads(path.read_bytes())
    for key in ("format", "kind", "input", "stages"):
        path.write_text(json.dumps(saved | {key: value}))
        assert main(["report", str(tmp_path)]) == 2, key
        assert "results.json" in capsys.readouterr().err
