"""Fresh installs at both ends of the declared versions, and wheels for other platforms.

These download from the package registry that uv is set to use.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

pytestmark = pytest.mark.study

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
OLDEST = Version(PROJECT["requires-python"].removeprefix(">="))
NEEDS = [ROOT / "pyproject.toml", "--extra", "cluster", "--only-binary", ":all:"]
# From the install page: the first and last Python checked, and the libraries that are absent.
PLATFORMS = {
    "x86_64-manylinux_2_28": ("3.11", "3.14", set()),
    "aarch64-manylinux_2_28": ("3.11", "3.14", {"gmsh"}),
    "x86_64-pc-windows-msvc": ("3.11", "3.14", set()),
    "aarch64-pc-windows-msvc": ("3.13", "3.14", {"gmsh", "pyvista"}),
    "aarch64-apple-darwin": ("3.11", "3.14", set()),
    "x86_64-apple-darwin": ("3.11", "3.13", set()),
}
# VTK changed the node order of its wedges in version 9.7.
SMALLEST_SOLID = """
import sys, pyvista
sizes = pyvista.read(sys.argv[1]).compute_cell_sizes()
print(sizes["Volume"][sizes["Length"] == 0].min())
"""


def run(*command, cwd=None, **variables):
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=environment | variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-5000:] + done.stderr[-5000:]
    return done


def uv(*arguments):
    return run(sys.executable, "-m", "uv", "--no-python-downloads", *arguments).stdout


def versions(listing):
    pairs = (line.split("==") for line in listing.splitlines() if "==" in line)
    return {canonicalize_name(name): Version(version) for name, version in pairs}


@pytest.fixture(scope="module")
def pythons():
    """Released interpreters on the search path or under pyenv, by version."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    named = (shutil.which(f"python3.{minor}") for minor in range(OLDEST.minor, 30))
    found = {}
    for path in [*pyenv.glob("versions/3.*/bin/python"), *filter(None, named), sys.executable]:
        done = subprocess.run([path, "--version"], capture_output=True, text=True)
        if done.returncode == 0 and not (version := Version(done.stdout.split()[1])).is_prerelease:
            found[version] = path
    return {version: path for version, path in found.items() if version >= OLDEST}


@pytest.fixture
def install(wheel, tmp_path):
    """Gives the Python of a new environment that holds the wheel and what it needs."""
    home = tmp_path / "environment"

    def install(interpreter, resolution):
        python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        uv("venv", "--python", interpreter, home)
        uv("pip", "install", "--python", python, "--resolution", resolution, "-r", *NEEDS)
        uv("pip", "install", "--python", python, "--no-deps", wheel)
        return python

    yield install
    shutil.rmtree(home, ignore_errors=True)


def assert_validates(python, folder):
    done = run(python, "-m", "tendonfem", "validate", cwd=folder)
    assert "warning" not in done.stderr.lower()
    assert (folder / "results" / "report.html").is_file()
    assert list((folder / "results").rglob("*.gif"))
    grid = min((folder / "results" / "paraview").glob("*.vtu"))
    assert float(run(python, "-c", SMALLEST_SOLID, grid).stdout) > 0


def test_the_declared_minimum_versions_validate_and_read_every_format(pythons, install, tmp_path):
    if min(pythons).release[:2] != OLDEST.release:
        pytest.skip(f"the oldest libraries have wheels for Python {OLDEST} only")
    python = install(pythons[min(pythons)], "lowest-direct")
    installed = versions(uv("pip", "freeze", "--python", python))
    needs = map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["cluster"])
    minimum = {
        canonicalize_name(need.name): Version(bound.version)
        for need in needs
        for bound in need.specifier
        if bound.operator == ">=" and (need.marker is None or need.marker.evaluate())
    }
    assert {name: installed[name] for name in minimum} == minimum
    assert_validates(python, tmp_path)

    # `validate` leaves out the libraries for sheets, records, the explorer and clusters.
    pins = tmp_path / "pins.txt"
    pins.write_text("".join(f"{name}=={version}\n" for name, version in minimum.items()))
    tools = ["pytest", "lvm-read", "xlsxwriter", "xlwt"]
    uv("pip", "install", "--python", python, "--constraint", pins, *tools)
    tests = [
        "tests/files/test_sheet_as_shown.py",
        "tests/tools/assess/test_template.py",
        "tests/tools/tension/test_record_formats.py",
        "tests/tools/tension/test_record_limits.py",
        "tests/tools/tension/test_record_statements.py",
        "tests/tools/explorer/test_server.py",
        "tests/analyses/studies/test_workers.py::test_a_dask_worker_without_tendonfem_is_named",
    ]
    options = ["-q", "-p", "no:cacheprovider", "--basetemp", tmp_path / "tests"]
    run(python, "-m", "pytest", *options, *tests, cwd=ROOT, NUMBA_CACHE_DIR=str(tmp_path / "numba"))


def test_the_newest_python_with_the_newest_libraries_validates(pythons, install, tmp_path):
    assert_validates(install(pythons[max(pythons)], "highest"), tmp_path)


@pytest.mark.parametrize("platform", PLATFORMS)
def test_each_platform_has_wheels(platform):
    *ends, absent = PLATFORMS[platform]
    for version in ends:
        target = ["--python", sys.executable, "--python-version", version]
        options = ["--python-platform", platform, "--no-header", "--no-annotate"]
        resolved = versions(uv("pip", "compile", *NEEDS, *target, *options))
        assert {"gmsh", "numba", "pyvista"} - resolved.keys() == absent
