"""Records in TDMS, UFF 58, WAV and MAT files, as tables of channels.

Their libraries trust the sizes that a file declares, so a damaged one can crash them, fill the
memory or keep them busy for ever. They therefore run in another process: `decoders`.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import gcd
from pathlib import Path
from typing import Any

import numpy as np

from tendonfem.runtime.child import ONE_BLAS_THREAD, run_child
from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records.channels import (
    PREVIEW_SAMPLES,
    Channel,
    ChannelTable,
    Readings,
    check_channel_count,
    check_sample_count,
)
from tendonfem.tools.tension.records.rates import StatedRate

BINARY_FORMATS = ("TDMS", "UFF", "WAV", "MAT")
INDEX_FILE = "index.json"
_SECONDS_ALLOWED = 60
_SECONDS_PER_MB = 2


def binary_tables(path: Path, found: str, scratch: Path) -> list[ChannelTable]:
    """Channels of one group, length and rate form a table. Their values wait in `scratch`."""
    index = _decode(path, found, scratch)
    if index.get("refusal"):
        raise InputError(f"{path}: {index['refusal']}")
    check_channel_count(path, len(index["channels"]))
    groups: dict[tuple[str, int, float | None], list[dict[str, Any]]] = {}
    for entry in index["channels"]:
        groups.setdefault((entry["group"], entry["count"], entry["rate"]), []).append(entry)
    tables = []
    for (group, count, rate), entries in groups.items():
        arrays = [partial(_load, scratch / entry["file"], count) for entry in entries]
        # A stride with no small factor does not hide values that come in turn.
        stride = next(n for n in range(count // PREVIEW_SAMPLES or 1, 0, -1) if gcd(n, 210) == 1)
        channels = [
            Channel(i, e["name"], e["unit"], load(stride), axis=e["axis"])
            for i, (e, load) in enumerate(zip(entries, arrays, strict=True))
        ]
        is_whole_group = group and sum(key[0] == group for key in groups) == 1
        name = group if is_whole_group else f"{group} {entries[-1]['name']}".strip()
        rates = [StatedRate(rate)] if rate else []
        rates += [
            StatedRate(hertz).under(variable, is_inferred=True)
            for owner, variable, hertz in index["rates"]
            if not owner or f"{group}.".startswith(f"{owner}.")
        ]
        read = partial(_read, path, arrays, count, Readings([], rates, index["notes"]))
        tables.append(ChannelTable(str(path), channels, read, name, index["title"]))
    return tables


def _read(
    path: Path,
    arrays: Sequence[Callable[[], np.ndarray]],
    count: int,
    stated: Readings,
    channels: Sequence[Channel],
) -> Readings:
    check_sample_count(path, count, len(channels))
    return replace(stated, columns=[arrays[channel.index]() for channel in channels])


def _load(file: Path, count: int, stride: int = 1) -> np.ndarray:
    return np.array(np.load(file, mmap_mode="r")[:count:stride], dtype=float)


def _decode(path: Path, found: str, scratch: Path) -> dict[str, Any]:
    module = "tendonfem.tools.tension.records.decoders"
    seconds = round(_SECONDS_ALLOWED + _SECONDS_PER_MB * path.stat().st_size / 1e6)
    arguments = found, str(path), str(scratch)
    # Each further thread would count against its memory limit.
    if run_child(module, *arguments, seconds=seconds, variables=ONE_BLAS_THREAD) is None:
        return {"refusal": f"reading it went past the limit of {seconds} s; export it as CSV"}
    try:
        return json.loads((scratch / INDEX_FILE).read_text(encoding="utf-8"))
    except (OSError, ValueError):  # the process crashed
        return {"refusal": damaged(found)}


def damaged(found: str) -> str:
    return f"not a readable {found} file; it may be damaged or cut short, so export it again"
