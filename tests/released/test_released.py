"""What each release offered still works. `record.py` wrote a folder for each, named by commit."""

import json
import re
import shutil
import tarfile
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

import tendonfem
from tendonfem.case.tendon import Case
from tendonfem.files.case_file import read_case, read_tables
from tendonfem.runtime.released_paths import MOVED
from tendonfem.tools.bundle.case import BundleCase
from tendonfem.tools.girder.case import GirderCase
from tendonfem.tools.strand.case import StrandCase
from tendonfem.tools.tank.case import TankCase
from tests.released.record import callable_parameters, command_options, explorer_routes

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
SCHEMAS = {"bundle": BundleCase, "girder": GirderCase, "strand": StrandCase, "tank": TankCase}
# Sentences may be reworded.
NOT_DATA = {"version", "warnings", "finding"}


def results_of(release):
    with tarfile.open(release / "saved.tar.xz") as archive:
        paths = map(Path, archive.getnames())
        return sorted(path.parent.name for path in paths if path.name == "results.json")


def recorded(name):
    """Each release's table of this name. The first release recorded only its interface."""
    paths = [release / f"{name}.json" for release in RELEASES]
    tables = [json.loads(path.read_text()) for path in paths if path.exists()]
    assert tables
    return [row for table in tables for row in table.items()]


@pytest.fixture(scope="module", params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def saved(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    shutil.unpack_archive(release / "saved.tar.xz", folder, filter="data")
    return folder


def accepts(present, released):
    """Whether every call that suited the released parameters suits the present ones."""

    def positional(listed):
        return [name.rstrip("=") for name in listed if name[0] not in ".*"]

    def optional(listed):
        return {name.strip(".="): name.endswith("=") or name[0] == "*" for name in listed}

    was, now = optional(released), optional(present)
    return (
        positional(present)[: len(positional(released))] == positional(released)
        and all(name in now and now[name] >= was[name] for name in was)
        and all(now[name] for name in now.keys() - was.keys())
    )


def test_the_comparison_of_parameters_sees_each_kind_of_break():
    assert accepts(["a", "b=", "c=", ".d="], ["a", "b"])
    for present in (["b", "a"], ["a"], ["a", "b", "c"], ["a", ".b"], ["a", "c=", "b="]):
        assert not accepts(present, ["a", "b"])
    assert not accepts(["a"], ["a="])


def test_public_names_import_from_their_old_paths_with_their_old_parameters(release):
    broken = []
    for name, released in json.loads((release / "interface.json").read_text()).items():
        module, path = name.split(":")
        try:
            thing = reduce(getattr, path.split("."), import_module(module))
        except (ImportError, AttributeError):
            broken.append(f"{name} is gone")
            continue
        if released is not None and not accepts(callable_parameters(thing), released):
            broken.append(f"{name} took {released} and takes {callable_parameters(thing)}")
    assert broken == []


@pytest.mark.parametrize(
    ("name", "read"), [("options", command_options), ("routes", explorer_routes)]
)
def test_options_and_routes_keep_their_choices_and_methods(name, read):
    present = read()
    assert [key for key, _ in recorded(name) if key not in present] == []
    assert [key for key, was in recorded(name) if present[key] and {*was} - {*present[key]}] == []


def test_a_moved_module_is_the_same_object_under_both_names():
    import tendonfem.analyses.models.model

    from tendonfem.analyses import states
    from tendonfem.analyses.tendon import states as present
    from tendonfem.analyses.tendon.models import model

    assert states is present
    assert tendonfem.analyses.models.model is model
    with pytest.raises(ModuleNotFoundError):
        import_module("tendonfem.analyses.models.no_such_module")


def test_cases_open(saved):
    cases = sorted((saved / "cases").glob("*.toml"))
    assert len(cases) >= 15
    for path in cases:
        tables = read_tables(path)
        schema = next((SCHEMAS[key] for key in tables if key in SCHEMAS), Case)
        assert read_case(path, schema).title == tables["title"]


def assert_holds(present, released, path=""):
    if isinstance(released, dict):
        for key in released.keys() - NOT_DATA:
            assert key in present, f"{path}.{key} is lost"
            assert_holds(present[key], released[key], f"{path}.{key}")
    elif isinstance(released, list):
        assert len(present) == len(released), path
        for index, pair in enumerate(zip(present, released, strict=True)):
            assert_holds(*pair, f"{path}[{index}]")
    elif isinstance(released, float):
        assert present == pytest.approx(released, rel=1e-12, abs=1e-300), path
    else:
        assert present == released, path


@pytest.mark.parametrize(
    ("release", "name"),
    [(release, name) for release in RELEASES for name in results_of(release)],
    ids=lambda value: getattr(value, "name", value),
    indirect=["release"],
)
def test_results_open_whole_and_draw_their_reports(saved, name):
    released = json.loads((saved / name / "results.json").read_text("utf-8"))
    result = tendonfem.load_results(saved / name)
    assert_holds(json.loads(json.dumps(result.to_dict())), released)
    if (saved / name / "fields.npz").exists() and released["kind"] == "run":
        assert len(result.fields.displacement) == sum(len(s.steps) for s in result.stages)
    page = tendonfem.report(saved / name).read_text("utf-8")
    assert "<figure" in page
    assert list((saved / name / "charts").glob("*.png"))


@pytest.mark.parametrize("name", ["run-beam", "sweep"])
@pytest.mark.parametrize("release", RELEASES[:1], ids=lambda path: path.name, indirect=True)
def test_an_old_result_above_11_per_cent_says_that_no_steel_was_removed(saved, name, tmp_path):
    text = (saved / name / "results.json").read_text("utf-8")
    (tmp_path / "results.json").write_text(re.sub(r"\b0\.(05|11)\b", "0.6", text), "utf-8")
    result = tendonfem.load_results(tmp_path)
    assert result.case.damage.law == "vecino"
    assert any("takes no area away" in line for line in result.to_dict()["warnings"])


@pytest.mark.parametrize("released", MOVED)
def test_a_moved_module_also_imports_from_its_old_package(released):
    package, _, name = f"tendonfem.{released}".rpartition(".")
    found, present = getattr(__import__(package, fromlist=[name]), name), MOVED[released]
    if not hasattr(found, "__path__"):
        assert found is import_module(f"tendonfem.{present}")
    assert tendonfem.tools.strand.__name__ == "tendonfem.tools.strand"
