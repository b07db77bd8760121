"""Each script in `references` still gives the values that are stored for it."""

import json
from importlib import import_module

import pytest

from references import NAMES, path_of, stored
from references.__main__ import as_json


def leaves(values, path=()):
    if isinstance(values, dict | list):
        items = values.items() if isinstance(values, dict) else enumerate(values)
        return {k: v for key, item in items for k, v in leaves(item, (*path, key)).items()}
    return {} if path[-1] == "source" else {path: values}  # a solver's version may differ


def test_every_stored_file_has_its_script():
    files = {file for name in NAMES for file in path_of(name).parent.iterdir()}
    assert files == set(map(path_of, NAMES))


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[] if n == "axial_bars" else pytest.mark.study) for n in NAMES]
)
def test_the_script_gives_the_stored_values(name, tmp_path):
    if name.startswith("opensees"):
        pytest.importorskip("openseespy")  # it is not built for every machine
    computed = json.loads(as_json(import_module(f"references.{name}").compute(tmp_path)))
    assert leaves(computed) == pytest.approx(leaves(stored(name)), rel=2e-4)
