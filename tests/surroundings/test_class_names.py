"""A class's name says which class it is."""

import ast
from collections import defaultdict
from pathlib import Path

import tendonfem

PACKAGE = Path(tendonfem.__file__).parent


def test_no_two_classes_share_a_name():
    """Public classes cannot either, since they are all imported from `tendonfem` or its `fem`."""
    files = defaultdict(list)
    for path in PACKAGE.rglob("*.py"):
        for node in ast.parse(path.read_text("utf-8")).body:
            if isinstance(node, ast.ClassDef):
                files[node.name].append(path.relative_to(PACKAGE).as_posix())
    assert len(files) > 100
    assert {name: paths for name, paths in files.items() if len(paths) > 1} == {}
