"""A run with its report, beside the same command of the commit before solids were recovered."""

import shutil
import statistics
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from benchmarks import released, summary
from benchmarks.measure import time_command
from tendonfem.results.table import TextTable

_COMMIT = "fae7677"
_REPEATS = 5
# The most that each may take, as a multiple of that commit's time.
_TARGETS = {"run lee-kang": 1.2, "run lee-kang --model beam": None}


def report(options: Namespace, folder: Path) -> Iterator[str]:
    sources, rows = (released.released_source(folder, _COMMIT), released.TODAY), []
    for command, target in _TARGETS.items():
        # The two take turns, so that both meet the same load. The first turn compiles the kernels.
        turns = [[_seconds(command, each, folder) for each in sources] for _ in range(1 + _REPEATS)]
        before, now = map(statistics.median, zip(*turns[1:], strict=True))
        goal = "none" if target is None else f"{target} {summary.verdict(now <= target * before)}"
        rows.append([command, f"{before:.2f}", f"{now:.2f}", f"{now / before:.2f}", goal])
    header = ["", f"{_COMMIT}, s", "today, s", "ratio", "at most"]
    yield str(TextTable(header, rows, f"Medians of {_REPEATS} runs, each with its report"))


def _seconds(command: str, source: Path, folder: Path) -> float:
    out = folder.resolve() / "out"
    shutil.rmtree(out, ignore_errors=True)
    # Python imports from the folder in which it starts.
    words = [sys.executable, "-m", "tendonfem", *command.split(), "--out", str(out)]
    return time_command(words, folder / "log.txt", source).seconds
