"""However its cache is damaged or shared, no kernel runs another's code."""

import errno
import os
import shutil
import subprocess
import sys

import numba
import numpy as np
import pytest

from tendonfem.numerics.compiled import kernel

# Read as the other type, either array gives another sum.
ARRAYS = [np.array([100, 200, 300], np.int32), np.array([1.5, 2.5, 3.0])]


@pytest.fixture
def new_kernels(tmp_path, monkeypatch):
    """Makes the same kernels anew, as another process would, with their cache in `tmp_path`."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def make():
        @kernel
        def total(values):
            return values[0] + values[1] + values[2]

        @kernel
        def first(values):
            return values[0]

        return total, first

    return make


def hits_with_right_answers(kernels):
    total, first = kernels
    assert [total(ARRAYS[0]), total(ARRAYS[1]), first(ARRAYS[0])] == [600, 7.0, 100]
    return sum(sum(each.stats.cache_hits.values()) for each in kernels)


def flip_a_bit(path, _):
    saved = bytearray(path.read_bytes())
    saved[len(saved) // 3] ^= 1
    path.write_bytes(saved)


DAMAGE = {
    "deleted": lambda path, _: path.unlink(),
    "emptied": lambda path, _: path.write_bytes(b""),
    "cut short": lambda path, _: path.write_bytes(path.read_bytes()[:-40]),
    "zeroed": lambda path, _: path.write_bytes(bytes(path.stat().st_size)),
    "one bit wrong": flip_a_bit,
    "holds another's code": lambda path, other: path.write_bytes(other),
}


def full_disk(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_damaged_files_cost_only_time_even_on_a_full_disk(new_kernels, tmp_path, damage):
    assert hits_with_right_answers(new_kernels()) == 0
    files = sorted(path for path in tmp_path.rglob("*") if path.is_file())
    contents = [path.read_bytes() for path in files]
    assert len(files) == 3
    for path, other in zip(files, contents[1:] + contents[:1], strict=True):
        damage(path, other)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "replace", full_disk)
        assert hits_with_right_answers(new_kernels()) == 0
    assert not list(tmp_path.rglob("*.tmp"))
    assert [hits_with_right_answers(new_kernels()) for _ in range(2)] == [0, 3]


def test_a_folder_in_a_files_place_and_a_vanished_cache(new_kernels, tmp_path):
    hits_with_right_answers(new_kernels())
    blocked = next(tmp_path.rglob("*.nbc"))
    blocked.unlink()
    blocked.mkdir()
    assert hits_with_right_answers(new_kernels()) == 2
    kernels = new_kernels()
    shutil.rmtree(blocked.parent)
    assert hits_with_right_answers(kernels) == 0


POSER = """
import os, sys
from tendonfem.numerics.compiled import kernel

MARK = int(os.environ["MARK"])  # frozen into the code, so it tells whose code runs

def make():
    @kernel
    def whose(value):
        return MARK
    return whose

first = make()
print("ready", flush=True)
sys.stdin.readline()
answers = {first(0)}
(signature, code), = first.overloads.items()
for _ in range(100):
    first._cache.save_overload(signature, code)
    again = make()
    answers.add(again(0) if again(0) and again.stats.cache_hits else "compiled again")
print(*answers)
"""


def test_two_unlike_processors_fill_one_cache_at_once(tmp_path):
    (tmp_path / "poser.py").write_text(POSER)
    posers = [
        subprocess.Popen(
            [sys.executable, tmp_path / "poser.py"],
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "MARK": mark} | processor,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        for mark, processor in (("1", {}), ("2", {"NUMBA_CPU_NAME": "generic"}))
    ]
    assert [poser.stdout.readline() for poser in posers] == ["ready\n"] * 2
    for poser in posers:
        print(file=poser.stdin, flush=True)
    assert [poser.communicate()[0] for poser in posers] == ["1\n", "2\n"]
    assert len(list(tmp_path.rglob("*.nbc"))) == 2
