"""Run a deck in CalculiX, and read its displacements."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np

_DISPLACEMENTS = re.compile(r"100CL +\d+ *(\S+).*\n -4  DISP.*\n(?: -5.*\n)+((?: -1.*\n)+)")


def run_deck(deck: Path) -> str:
    """Returns the solver's name and version."""
    if not shutil.which("ccx"):
        raise RuntimeError("ccx is missing")
    log = subprocess.run(["ccx", deck.stem], cwd=deck.parent, capture_output=True, text=True).stdout
    if "Job finished" not in log:
        raise RuntimeError(f"CalculiX stopped before its last step: {log[-300:]}")
    return "CalculiX " + re.findall(r"CalculiX Version ([\d.]+)", log)[0].rstrip(".")


def displacements(deck: Path, node_count: int) -> dict[float, np.ndarray]:
    """(node, 3) at each time in the .frd file. Row 0 is node 1."""
    found = {}
    for time, rows in _DISPLACEMENTS.findall(deck.with_suffix(".frd").read_text()):
        table = np.genfromtxt(rows.splitlines(), delimiter=[3, 10, 12, 12, 12])
        found[float(time)] = moved = np.zeros((node_count, 3))
        moved[table[:, 1].astype(int) - 1] = table[:, 2:]
    return found
