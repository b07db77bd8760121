"""The iterations of a solve that did not converge, as `convergence.csv`."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from tendonfem.files.atomic import make_folder
from tendonfem.files.csv_out import write_csv
from tendonfem.files.results_folder import add_companion


def save_history(history: Sequence[NamedTuple], folder: Path) -> Path:
    """Write a row for each iteration. The next results that are saved there remove the file."""
    path = make_folder(folder) / "convergence.csv"
    write_csv(path, history[0]._fields, history)
    add_companion(path)
    return path
