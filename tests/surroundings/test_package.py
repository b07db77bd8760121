"""What the installed package offers, and what it declares that it needs."""

import ast
import os
import re
import subprocess
import sys
import sysconfig
import tomllib
import venv
import warnings
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import tendonfem
from tendonfem.registry import COMMANDS

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
# Each of these comes with the library named, which sets its version.
PART_OF = {
    "distributed": "dask",
    "llvmlite": "numba",
    "markupsafe": "jinja2",
    "pydantic-core": "pydantic",
    "vtk": "pyvista",
}


def test_cases_results_and_the_warning_class_are_exported():
    exported = [getattr(tendonfem, name) for name in tendonfem.__all__]
    assert all(command.load("result").RESULT in exported for command in COMMANDS if command.kind)
    assert type(tendonfem.load_case("lee-kang")) is tendonfem.Case
    with warnings.catch_warnings(action="error"), pytest.raises(tendonfem.TendonfemWarning):
        tendonfem.runtime.errors.warn_of(["a caution"])


def test_mypy_sees_real_signatures_in_the_installed_wheel(wheel, tmp_path):
    home = tmp_path / "environment"
    venv.create(home, symlinks=sys.platform != "win32")
    paths = sysconfig.get_paths("venv", vars={"base": home})
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(paths["purelib"])
    lines = [
        "import tendonfem",
        *(f"reveal_type(tendonfem.{name})" for name in tendonfem.__all__),
        "result: tendonfem.RunResult = tendonfem.run(tendonfem.load_case('lee-kang'), 'beam')",
        "tendonfem.run('lee-kang', modle='beam')",
        "tendonfem.sweep('parametric', workers='two')",
        "count: int = result.finding()",
        "tendonfem.rnu",
    ]
    (tmp_path / "script.py").write_text("\n".join(lines))
    python = Path(paths["scripts"], Path(sys.executable).name)
    command = [sys.executable, "-E", "-m", "mypy", "--strict", "--python-executable", python]
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    said = subprocess.run(
        [*command, "script.py"], cwd=tmp_path, env=environment, capture_output=True, text=True
    ).stdout
    revealed = re.findall(r'Revealed type is "(.*)"', said)
    assert len(revealed) == len(tendonfem.__all__), said
    assert not [kind for kind in revealed if kind.endswith("Any") or kind.endswith("object")]
    errors = re.findall(r"error: .*\[([\w-]+)\]", said)
    assert errors == ["call-arg", "arg-type", "assignment", "attr-defined"], said


def test_the_wheel_holds_every_file_of_the_package_and_the_cases(wheel):
    files = [*(ROOT / "tendonfem").rglob("*"), *(ROOT / "cases").rglob("*")]
    names = {
        path.relative_to(ROOT).as_posix().removeprefix("tendonfem/")
        for path in files
        if path.is_file() and "__pycache__" not in path.parts
    }
    with zipfile.ZipFile(wheel) as archive:
        assert not {f"tendonfem/{name}" for name in names} - set(archive.namelist())


def imported_libraries(*folders):
    modules = set()
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                modules |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module.partition(".")[0])
    modules -= {*sys.stdlib_module_names, *(path.name for path in ROOT.iterdir())}
    providers = packages_distributions()
    names = {canonicalize_name(providers.get(module, [module])[0]) for module in modules}
    return {PART_OF.get(name, name) for name in names}


def declared(*extras):
    groups = [PROJECT["dependencies"], *map(PROJECT["optional-dependencies"].get, extras)]
    return {canonicalize_name(Requirement(line).name) for group in groups for line in group}


def test_the_dependencies_are_the_libraries_that_are_imported():
    assert imported_libraries("tendonfem") == declared("cluster", "pandas")
    for_development = imported_libraries("tests", "benchmarks", "examples", "scripts")
    assert for_development <= declared(*PROJECT["optional-dependencies"])


def test_beams_and_their_report_need_neither_gmsh_nor_vtk(tmp_path):
    """Windows on ARM has no wheel for either."""
    script = (
        "import sys\n"
        "sys.modules.update(dict.fromkeys(['gmsh', 'pyvista', 'vtk', 'vtkmodules']))\n"
        "from tendonfem.cli.main import main\n"
        "print(main(['run', 'lee-kang', '--model', 'mixed']), main(['view', 'saved']), end=' ')\n"
        "print(main(['run', 'lee-kang', '--model', 'beam']), file=sys.stderr)\n"
    )
    (tmp_path / "vtkmodules.py").write_text("import no_such_library")  # for the drawing process
    case = tendonfem.load_case("lee-kang").replace(damage={"breaks": []}, analysis={"modes": 0})
    with warnings.catch_warnings(action="ignore"):
        tendonfem.run(case, "beam").save(tmp_path / "saved")
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.startswith("3 3 "), done.stderr
    assert done.stderr.endswith("\n0\n"), done.stderr
    assert "Traceback" not in done.stderr
    assert "Pictures need VTK" in " ".join(done.stderr.split())
    assert "<figure" in (tmp_path / "results" / "report.html").read_text("utf-8")
