"""Saving into a folder that may hold earlier results, and files of the user's.

Companions are the files saved beside `results.json`, such as `fields.npz` and `sweep.csv`. A hidden
list holds their digests, so that the next save removes exactly those that are still as we wrote
them.
"""

import json
import os
import secrets
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from tendonfem.files.atomic import explaining_failed_write, write_text
from tendonfem.files.drawn import file_digest, remove_stale
from tendonfem.files.results_file import RESULTS_NAME, read_results, write_results
from tendonfem.runtime.errors import InputError, TendonfemError

LIST_NAME = ".saved.json"


def save_results(
    folder: Path, results: dict[str, Any], write_companions: Callable[[Path], None]
) -> None:
    """Replace the folder's results. If `results.json` cannot be written, the old ones stay whole.

    A companion that cannot be written raises too, but only once `results.json` is in place.
    """
    staging = folder / f".saving-{secrets.token_hex(4)}"
    try:
        with explaining_failed_write(folder / RESULTS_NAME):
            staging.mkdir()
        write_results(staging, results)
        try:
            write_companions(staging)
        except Exception:
            _move_in(staging, folder, results["kind"])
            raise
        _move_in(staging, folder, results["kind"])
    except TendonfemError as error:
        raise type(error)(str(error).replace(f"{staging.name}{os.sep}", "")) from None
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def add_companion(path: Path) -> None:
    """List a file that was written later, so that the next save removes it too."""
    companions = [*_unchanged_companions(path.parent), path]
    _write_list(path.parent, {each.name: file_digest(each) for each in companions})


def _move_in(staging: Path, folder: Path, kind: str) -> None:
    companions = {
        path.name: file_digest(path) for path in staging.iterdir() if path.name != RESULTS_NAME
    }
    # First, so that new results are never found beside old fields.
    for path in [*_unchanged_companions(folder), *_old_fields(folder, kind)]:
        with suppress(OSError):
            path.unlink()
    for name in (RESULTS_NAME, *companions):
        with explaining_failed_write(folder / name):
            os.replace(staging / name, folder / name)
        if name == RESULTS_NAME:
            remove_stale(folder)
            _write_list(folder, companions)


def _write_list(folder: Path, companions: dict[str, str]) -> None:
    with suppress(OSError, TendonfemError):  # without it, the next save just removes less
        (folder / LIST_NAME).unlink(missing_ok=True)
        if companions:
            write_text(folder / LIST_NAME, json.dumps(companions, indent=1))


def _unchanged_companions(folder: Path) -> list[Path]:
    try:
        listed = dict(json.loads((folder / LIST_NAME).read_bytes()))
    except (OSError, ValueError, TypeError):
        return []
    return [
        path
        for path in folder.iterdir()
        if path.name in listed
        and path.name != RESULTS_NAME
        and listed[path.name] == file_digest(path)
    ]


def _old_fields(folder: Path, new_kind: str) -> list[Path]:
    """Nobody edits a run's fields, so they go even if damaged or saved by 0.1.0 without a list."""
    path, kinds = folder / "fields.npz", [new_kind]
    if not path.is_file():
        return []
    with suppress(InputError):
        kinds.append(read_results(folder)["kind"])
    return [path] if any(kind in ("run", "validation") for kind in kinds) else []
