"""`results.json`: the envelope that every analysis shares."""

import json
from pathlib import Path
from typing import Any

from tendonfem.files.atomic import write_text
from tendonfem.files.text import read_text
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.version import __version__

FORMAT = 1
RESULTS_NAME = "results.json"
RESULTS_LIMIT_MB = 200


def envelope(kind: str, title: str, resolved: dict[str, Any]) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": __version__,
        "kind": kind,
        "title": title,
        "input": resolved,
    }


def write_results(folder: Path, results: dict[str, Any]) -> None:
    text = json.dumps(results, indent=1, ensure_ascii=False, allow_nan=False)
    write_text(folder / RESULTS_NAME, text + "\n")


def read_results(folder: str | Path) -> dict[str, Any]:
    path = Path(folder) / RESULTS_NAME
    if not path.is_file():
        raise InputError(f"{path}: not found; give the folder that an analysis wrote with --out")
    try:
        results = json.loads(read_text(path, RESULTS_LIMIT_MB))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path}: damaged ({error}); run the analysis again") from None
    if not isinstance(results, dict) or not {"format", "kind", "input"} <= results.keys():
        raise InputError(f"{path}: not written by tendonfem; run the analysis again")
    if results["format"] != FORMAT:
        raise InputError(
            f"{path}: format {results['format']!r} is not format {FORMAT}; upgrade tendonfem"
        )
    return results
