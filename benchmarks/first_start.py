"""The first commands from an empty cache, and everyday ones from a full cache, beside fae7677."""

import shutil
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks import released
from benchmarks.measure import time_command
from benchmarks.summary import verdict
from tendonfem.results.table import TextTable

_COMMIT = "fae7677"
_FIRST = ("run lee-kang", "assess examples/bridge.csv")
_LEAST_GAIN = 1.5
_REPEATS = 3
# The most that each may take of its time at that commit. Some now do more than they did.
_WARM = {
    "run lee-kang": 1.2,
    "run lee-kang --model beam": 1.2,
    "run lee-kang --no-pictures": 1.1,
    "validate": 1.1,
    "sweep parametric --model beam": 1.1,
    "sweep parametric --model axial": 1.1,
    "assess examples/bridge.csv": 2.0,
    "tension --length 11m --mass 31kg/m --frequencies 14.5,29.2,44.1,59.4": 1.1,
    "tank tank": 1.1,
}


def _seconds(command: str, source: Path, folder: Path) -> float:
    shutil.rmtree(folder / "out", ignore_errors=True)
    cache = f"NUMBA_CACHE_DIR={folder / 'cache' / source.name}"
    words = ["env", cache, sys.executable, "-m", "tendonfem", *command.split()]
    # Python imports from the folder in which it starts.
    return time_command([*words, "--out", str(folder / "out")], folder / "log.txt", source).seconds


def _first_seconds(source: Path, folder: Path) -> float:
    shutil.rmtree(folder / "cache" / source.name, ignore_errors=True)
    return sum(_seconds(command, source, folder) for command in _FIRST)


def report(options: Namespace, folder: Path) -> Iterator[str]:
    folder = folder.resolve()
    sources = (released.released_source(folder, _COMMIT), released.TODAY)
    for source in sources:
        released.run_python(source, "-m", "compileall", "-q", "tendonfem")

    def row(name: str, seconds: Callable[[Path, Path], float], most: float) -> list[str]:
        print(f"  {name}", flush=True)
        # In turns, so that a drift in the machine's speed touches both alike.
        turns = [[seconds(source, folder) for source in sources] for _ in range(_REPEATS)]
        before, now = map(min, zip(*turns, strict=True))
        figures = (f"{value:.2f}" for value in (before, now, now / before, most))
        return [name[:40], *figures, verdict(now / before <= most)]

    rows = [row("run, then assess, from an empty cache", _first_seconds, 1 / _LEAST_GAIN)]
    rows += [row(command, partial(_seconds, command), most) for command, most in _WARM.items()]
    yield str(TextTable(["tendonfem", f"{_COMMIT}, s", "today, s", "ratio", "most", ""], rows))
