"""What each speed trick saves. One that saves under 5% on every command is not worth its code."""

import shutil
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks import ours
from benchmarks.measure import time_command
from benchmarks.without import sitecustomize
from benchmarks.without.sitecustomize import TRICKS, VARIABLE
from tendonfem.results.table import TextTable

_REPEATS = {"run lee-kang": 9, "sweep parametric": 1, "sweep parametric --model beam": 5}


def _seconds(command: str, without: str, folder: Path) -> float:
    shutil.rmtree(folder / "out", ignore_errors=True)
    settings = [f"{VARIABLE}={without}", f"PYTHONPATH={Path(sitecustomize.__file__).parent}"]
    words = ["env", *settings, sys.executable, "-m", "tendonfem", *command.split(), "--out", "out"]
    return time_command(words, folder / "log.txt", folder).seconds


def report(options: Namespace, folder: Path) -> Iterator[str]:
    ours.compile_kernels()
    _seconds("run lee-kang", "", folder)
    for command, repeats in _REPEATS.items():
        # In turns, so that a drift in the machine's speed touches all alike.
        turns = [[_seconds(command, t, folder) for t in ("", *TRICKS)] for _ in range(repeats)]
        with_all, *without = map(median, zip(*turns, strict=True))
        rows = [
            [trick, f"{seconds:.2f}", f"{1 - with_all / seconds:.0%}"]
            for trick, seconds in zip(TRICKS, without, strict=True)
        ]
        yield f"{command}: {with_all:.2f} s with every trick, the median of {repeats}"
        yield str(TextTable(["trick", "without it, s", "saves"], rows))
