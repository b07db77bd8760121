import subprocess
import sys
from pathlib import Path

import numba
import pytest

from tendonfem.analyses.tendon import precompile

ROOT = Path(__file__).parents[3]
UNLISTED = """
import gc, runpy
from numba.core.dispatcher import Dispatcher
from tendonfem.analyses.tendon.precompile import listed_calls

def loaded():
    kernels = [each for each in gc.get_objects() if type(each).__base__ is Dispatcher]
    return {(each.py_func.__qualname__, str(s)) for each in kernels for s in each.signatures}

for call in listed_calls():
    call.compile()
before = loaded()
runpy.run_path("scripts/compile_kernels.py")["usual_work"]()
assert len(before) >= len(listed_calls())
print(sorted(loaded() - before))
"""


def test_the_list_holds_every_kernel_that_usual_work_calls():
    done = subprocess.run(
        [sys.executable, "-c", UNLISTED], cwd=ROOT, capture_output=True, text=True
    )
    assert done.stdout == "[]\n", f"{done.stderr}\nrun: python scripts/compile_kernels.py --list"


@pytest.fixture
def two_small_kernels(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    smallest = precompile.listed_calls()[-2:]
    monkeypatch.setattr(precompile, "listed_calls", lambda: smallest)


def shown_by_precompile():
    shown = []
    precompile.precompile(lambda activity, done, total: shown.append(100 * done // total))
    return shown


def test_it_compiles_once_with_one_bar_and_is_then_silent(two_small_kernels, tmp_path):
    assert shown_by_precompile() == [0, 50, 100]
    assert len(list(tmp_path.rglob("*.nbc"))) >= 2
    assert shown_by_precompile() == []


def test_an_interrupted_start_goes_on_next_time(two_small_kernels):
    def interrupt(activity, done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        precompile.precompile(interrupt)
    assert shown_by_precompile()[-1] == 100
