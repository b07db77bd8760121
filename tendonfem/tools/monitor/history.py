"""The curves of a monitored record, which are saved beside `results.json` for the charts."""

import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Self

import numpy as np

from tendonfem.files.atomic import replacing
from tendonfem.files.csv_out import write_csv
from tendonfem.runtime.errors import InputError

_FILE_NAME = "history.npz"


@dataclass(frozen=True, eq=False)
class MonitorHistory:
    """The medians of each hour that has a reading. NaN marks what is missing or was left out."""

    times: np.ndarray
    """As `datetime64`, on the table's clock."""
    frequencies: np.ndarray
    """As measured, in Hz, with a column for each mode."""
    temperature: np.ndarray
    """In °C."""
    index: np.ndarray
    """The modes' common change since the start, without the effect of temperature, in per cent."""
    alarm_level: np.ndarray
    """The alarm is raised if the index falls to this level and stays there."""
    score: np.ndarray
    """The fall at each time over its threshold. The alarm is raised at 1."""

    def save(self, folder: Path) -> None:
        with replacing(folder / _FILE_NAME) as scratch:
            np.savez(scratch, **{field.name: getattr(self, field.name) for field in fields(self)})

    def save_table(self, folder: Path, names: Sequence[str], simulated: bool) -> None:
        """Write `frequencies.csv`, which `tendonfem monitor` can read in its turn."""
        header = ["time", *(f"{name} [Hz]" for name in names)]
        values = self.frequencies
        if np.isfinite(self.temperature).any():
            header.append("temperature [°C]")
            values = np.column_stack([values, self.temperature])
        rows = [header, *dated_rows(self.times, values)]
        first, *others = [["Simulated: not a measurement"]] * simulated + rows
        write_csv(folder / "frequencies.csv", first, others)

    @classmethod
    def load(cls, folder: Path) -> Self | None:
        path = folder / _FILE_NAME
        if not path.is_file():
            return None
        try:
            with np.load(path, allow_pickle=False) as saved:
                return cls(*(saved[field.name] for field in fields(cls)))
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
            raise InputError(f"{path}: damaged; run the analysis again") from None


def dated_rows(times: np.ndarray, values: np.ndarray) -> list[list[Any]]:
    """Rows for a CSV file, with None for what is missing."""
    cells = np.where(np.isfinite(values), values.round(5), None).tolist()  # type: ignore[call-overload]
    stamps = np.datetime_as_string(times, "s").tolist()
    return [[time, *row] for time, row in zip(stamps, cells, strict=True)]
