"""What everyday commands cost. These have no target, so `make bench` leaves them out."""

import shutil
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import tendonfem
from benchmarks import ours
from benchmarks.measure import time_command
from tendonfem.files.case_file import find_case
from tendonfem.results.table import TextTable

_COMMANDS = (
    "validate --out out/validate",
    "run lee-kang --model beam --no-pictures --out out/beam",
    "run lee-kang --no-pictures --out out/mixed",
    "run lee-kang --model solid --out out/solid",
    "report out/solid",
    "run paper-mesh.toml --model solid --no-pictures --out out/paper",
    "run parametric --model solid --no-pictures --out out/parametric",
    "sweep parametric --model beam --out out/sweep",
    "girder girder --no-pictures --out out/girder",
)


def report(options: Namespace, folder: Path) -> Iterator[str]:
    shutil.rmtree(folder / "out", ignore_errors=True)
    lee_kang = find_case("lee-kang")
    finer = lee_kang.read_text("utf-8") + '\n[mesh]\npreset = "paper"\n'
    (folder / "paper-mesh.toml").write_text(finer, "utf-8")
    ours.compile_kernels()
    tendonfem.girder("girder")  # it has kernels of its own to compile
    rows = []
    for command in _COMMANDS:
        name = command.partition(" --out")[0]
        print(f"  {name}", flush=True)
        words = [sys.executable, "-m", "tendonfem", *command.split()]
        cost = time_command(words, folder / "log.txt", folder)
        rows.append([name, f"{cost.seconds:.1f}", f"{cost.peak / 1e9:.1f}"])
    yield str(TextTable(["tendonfem", "time, s", "memory, GB"], rows))
