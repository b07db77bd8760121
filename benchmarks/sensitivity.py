"""The Sobol indices of five keys as a whole command, against its time limit."""

import argparse
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import time_command
from benchmarks.summary import verdict
from tendonfem.results.table import TextTable

_LIMIT_SECONDS = 30
_RANGES = (
    "void.length=100mm..1m",
    "tendon.stressing=0.5..0.75",
    "deviator.friction=0..0.3",
    "steel.ultimate_strain=0.035..0.07",
    "grout.modulus=15GPa..35GPa",
)


def report(options: argparse.Namespace, folder: Path) -> Iterator[str]:
    def seconds(*arguments: str) -> float:
        out = folder / "out"
        shutil.rmtree(out, ignore_errors=True)  # or the command would resume
        command = [sys.executable, "-m", "tendonfem", "sweep", "box-girder", "--model", "axial"]
        return time_command([*command, *arguments, "--out", str(out)], folder / "log.txt").seconds

    seconds("--vary", "void.length=100mm,1m")  # it may compile
    taken = seconds("--sensitivity", *(f"--vary={each}" for each in _RANGES))
    limit = f"{_LIMIT_SECONDS} {verdict(taken <= _LIMIT_SECONDS)}"
    row = ["box-girder, five keys, axial", f"{taken:.1f}", limit]
    yield str(TextTable(["Sobol indices, with the report", "wall time, s", "limit, s"], [row]))
