"""Make a log of frequencies from a logger's folder, in which each file is one reading.

What each file gave is kept in a cache, so that a later run reads only the new and changed files.
"""

import json
import time
import warnings
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from tendonfem.files.atomic import write_text
from tendonfem.files.results_file import RESULTS_NAME
from tendonfem.runtime.errors import InputError, TendonfemWarning
from tendonfem.runtime.progress import Progress
from tendonfem.runtime.version import __version__
from tendonfem.tools.monitor.case import MonitorCase
from tendonfem.tools.monitor.log import EPOCH, HOUR, FrequencyLog
from tendonfem.tools.monitor.result import SkippedFile
from tendonfem.tools.monitor.times import hours_in_name
from tendonfem.tools.tension.case import TensionCase
from tendonfem.tools.tension.function import tension

MOST_FILES = 200_000
_SECONDS_BETWEEN_SAVES = 30
_FILES_NAMED = 10

_Entry = dict[str, Any]


def read_folder(
    inputs: MonitorCase, cache: Path | None, progress: Progress
) -> tuple[FrequencyLog, tuple[SkippedFile, ...]]:
    folder = Path(str(inputs.records))
    keys = ("length", "mass", "ends", "rate", "column", "worksheet", "encoding")
    options = {key: value for key in keys if (value := getattr(inputs, key)) is not None}
    checked = {key: value for key, value in options.items() if key != "encoding"}
    TensionCase.parse(checked | {"record": str(folder)}, "monitor")  # not once for each file
    files = _files(folder, cache, inputs.temperatures)
    entries = _read_new(files, options, cache, progress)

    skipped = tuple(SkippedFile(name, e["reason"]) for name, e in entries.items() if e["reason"])
    notes = [f"{file.name} is skipped: {file.reason}" for file in skipped[-_FILES_NAMED:]]
    if len(skipped) > _FILES_NAMED:
        notes.append(f"{len(skipped)} files are skipped in all; results.json lists them")
    read = {name: entry for name, entry in entries.items() if not entry["reason"]}
    if not read:
        raise InputError("\n".join([f"{folder}: no file gave a series of frequencies", *notes]))
    hours = {name: at for name in entries if (at := hours_in_name(name)) is not None}
    if undated := [name for name in read if name not in hours]:
        notes.append(
            f"{len(undated)} files, such as {undated[0]}, have no date in their names, so the time "
            "at which each was last changed is used; copying a file may change that time"
        )
        for name in undated:
            changed = datetime.fromtimestamp(read[name]["changed"] / 1e9)
            hours[name] = (changed - EPOCH).total_seconds() / HOUR
    orders = sorted({int(order) for entry in read.values() for order in entry["modes"]})
    # A skipped file is an empty row, so that a logger which has failed of late is noticed.
    table = np.array(
        [
            [at, *(entries[name]["modes"].get(str(n), np.nan) for n in orders)]
            for name, at in hours.items()
        ]
    )
    table = table[np.argsort(table[:, 0], kind="stable")]
    names = tuple(f"f{order}" for order in orders)
    simulated = all(entry["simulated"] for entry in read.values())
    log = FrequencyLog(
        str(folder), table[:, 0], table[:, 1:], names, None, None, simulated, (*notes,)
    )
    return log, skipped


def _files(folder: Path, cache: Path | None, temperatures: str | None) -> dict[str, Path]:
    """By their paths within the folder. Hidden files and saved results are no readings."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder; check the path given to --records")
    folder = folder.resolve()
    if cache and cache.resolve().parent == folder:
        raise InputError(f"{folder}: holds the records; give another folder to --out")
    others = {Path(path).resolve() for path in (cache, temperatures) if path}
    marks = [RESULTS_NAME, *([cache.name] if cache else [])]
    results = {path.parent for name in marks for path in folder.rglob(name)} - {folder}
    files = {}
    for path in folder.rglob("*"):
        parts = path.relative_to(folder).parts
        is_hidden = any(part.startswith((".", "~$")) for part in parts)
        is_ours = path in others or not results.isdisjoint(path.parents)
        if not (is_hidden or is_ours or path.suffix == ".tdms_index") and path.is_file():
            files["/".join(parts)] = path
        if len(files) > MOST_FILES:
            raise InputError(f"{folder}: is past the limit of {MOST_FILES:,} files; split it")
    if not files:
        raise InputError(f"{folder}: holds no records; check the path given to --records")
    return dict(sorted(files.items()))


def _read_new(
    files: dict[str, Path], options: dict[str, Any], cache: Path | None, progress: Progress
) -> dict[str, _Entry]:
    settings = {**options, "version": __version__}
    known, entries = _cached(cache, settings), dict[str, _Entry]()
    stamps = {}
    for name, path in files.items():
        with suppress(OSError):  # the logger may have moved it meanwhile
            status = path.stat()
            stamps[name] = {"size": status.st_size, "changed": status.st_mtime_ns}
            if stamps[name].items() <= known.get(name, {}).items():
                entries[name] = known[name]
    new = [name for name in stamps if name not in entries]

    def save() -> None:
        if cache and new:
            write_text(cache, json.dumps({"settings": settings, "files": entries}))

    last_saved = time.monotonic()
    try:
        for done, name in enumerate(new):
            progress("reading new records", done, len(new))
            entries[name] = stamps[name] | _read_one(files[name], options)
            if time.monotonic() - last_saved > _SECONDS_BETWEEN_SAVES:
                save()
                last_saved = time.monotonic()
    finally:
        save()
    return dict(sorted(entries.items()))


def _cached(cache: Path | None, settings: dict[str, Any]) -> dict[str, _Entry]:
    """Nothing, if the cache is absent or damaged, or was made with other settings."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        saved = json.loads(cache.read_bytes()) if cache else {}
        if saved["settings"] == settings:
            whole = {"modes", "reason", "simulated"}
            return {name: entry for name, entry in saved["files"].items() if whole <= entry.keys()}
    return {}


def _read_one(path: Path, options: dict[str, Any]) -> _Entry:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", TendonfemWarning)  # they concern the force
            result = tension(record=path, **options)
    except InputError as error:
        reason = str(error).removeprefix(str(path)).lstrip(":, ").splitlines()[0]
        entry = {"modes": {}, "reason": reason, "simulated": False}
        # A file that was locked or forbidden may open next time, though it has not changed.
        return entry | ({"size": None} if "cannot read it" in reason else {})
    modes = result.estimate.modes if result.estimate else ()
    frequencies = {str(mode.order): float(np.mean(mode.measured)) for mode in modes}
    return {"modes": frequencies, "reason": result.reason, "simulated": result.simulated}
