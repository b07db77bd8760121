"""Whole commands that sample scatter: `assess` beside the last release, and a sweep."""

import argparse
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks import released, summary
from benchmarks.measure import Cost, time_command

_MADE_UP_SHEET = released.TODAY / "examples" / "made_up_sheet.py"
_RELEASE = "fae7677"  # its margins had no rotation, and no finite elements confirmed them
_MOST_TIMES_AS_LONG = 2
_SWEEP_LIMIT = 20  # s


def report(options: argparse.Namespace, folder: Path, tendons: int = 500) -> Iterator[str]:
    folder = folder.resolve()

    def cost(source: Path, *arguments: str) -> Cost:
        out = folder / "out"
        shutil.rmtree(out, ignore_errors=True)  # or the command would resume
        words = [sys.executable, "-m", "tendonfem", *arguments, "--samples", "1000"]
        # Python imports from the folder in which it starts.
        return time_command([*words, "--out", str(out)], folder / "log.txt", source)

    def assess(source: Path, count: int) -> Cost:
        sheet = folder / "sheet.csv"
        maker = [sys.executable, str(_MADE_UP_SHEET), str(count)]
        sheet.write_bytes(subprocess.check_output(maker))
        return cost(source, "assess", str(sheet))

    costs = []
    for source in (released.released_source(folder, _RELEASE), released.TODAY):
        assess(source, 4)  # it may compile
        costs.append(assess(source, tendons))
    name = f"assess, {tendons} tendons, 1,000 samples, with the report"
    row = summary.speed_row(name, costs[0], costs[1], 1 / _MOST_TIMES_AS_LONG)
    yield summary.speed_table(_RELEASE, [row])
    yield f"It takes {costs[1].seconds / costs[0].seconds:.2f} times as long as {_RELEASE}."
    sweep = min(
        cost(released.TODAY, "sweep", "parametric", "--model", "axial").seconds for _ in range(2)
    )
    yield (
        f"A sweep of 110 cases on the axial model, with 1,000 samples, takes {sweep:.1f} s. "
        f"Limit of {_SWEEP_LIMIT} s: {summary.verdict(sweep <= _SWEEP_LIMIT)}"
    )
