import os
import subprocess
import sys
from pathlib import Path

import pytest

import tendonfem
from tendonfem.numerics.compiled import source_files, strict_kernel

SOURCES = {
    "__init__.py": "",
    "unrelated.py": "NOTHING = 0\n",
    "constants.py": "FACTOR = 2.0\n",
    "law.py": (
        "from numba.extending import register_jitable\n"
        "from .constants import (\n    FACTOR,\n)\n"
        "@register_jitable\n"
        "def stress(strain):\n    return FACTOR * strain\n"
    ),
    "element.py": (
        "from sample import law\n"
        "from tendonfem.numerics.compiled import kernel\n"
        "@kernel\n"
        "def force(strain):\n    return law.stress(strain)\n"
    ),
}
ASK = "from sample.element import force; print(force(1.0), sum(force.stats.cache_hits.values()))"


def test_editing_a_callee_or_a_constant_in_another_file_recompiles_a_kernel(tmp_path):
    package = tmp_path / "sample"
    package.mkdir()
    for name, text in SOURCES.items():
        (package / name).write_text(text)
    path = os.pathsep.join([str(tmp_path), str(Path(tendonfem.__file__).parents[1])])

    def after_editing(name, old, new):
        (package / name).write_text((package / name).read_text().replace(old, new))
        answer = subprocess.check_output(
            [sys.executable, "-B", "-c", ASK], env=os.environ | {"PYTHONPATH": path}, text=True
        ).split()
        return float(answer[0]), "cached" if int(answer[1]) else "compiled"

    assert after_editing("unrelated.py", "0", "1") == (2, "compiled")
    assert after_editing("unrelated.py", "1", "2") == (2, "cached")
    assert after_editing("constants.py", "2.0", "3.0") == (3, "compiled")
    assert after_editing("law.py", "FACTOR * strain", "FACTOR + strain") == (4, "compiled")


def test_the_fibre_beam_depends_on_the_files_of_its_constants_and_callees():
    names = {path.name for path in source_files("tendonfem.fem.fibre_beam")}
    assert {"beam.py", "plasticity.py", "tensors.py", "compiled.py"} <= names
    assert "cholesky.py" not in names


def test_a_strict_kernel_keeps_the_order_of_a_sum_and_raises_on_division_by_zero():
    @strict_kernel
    def absorbed(small, large):
        return ((small + large) - large) / small

    assert absorbed(1.0, 1e20) == 0
    with pytest.raises(ZeroDivisionError):
        absorbed(0.0, 1.0)
