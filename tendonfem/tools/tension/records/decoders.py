"""Decode a TDMS, UFF 58, WAV or MAT file with its library. `binary` runs this module.

Each channel is saved as a NumPy file, and an index lists them or gives the reason for a refusal.
"""

import errno
import io
import json
import struct
import sys
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from tendonfem.files.tables.columns import split_header
from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records.binary import INDEX_FILE, damaged
from tendonfem.tools.tension.records.channels import MOST_CHANNELS, RECORD_LIMIT_MB, unit_seconds
from tendonfem.tools.tension.records.header import RATE_NAME, VAGUE_RATE_NAMES
from tendonfem.tools.tension.records.stamps import FEWEST_SAMPLES

_MEMORY_LIMIT_MB = 900
_CUT_SHORT = "the file was cut short or never closed; the samples that it holds are used"
# Codes of data set 58: the function's type, and the quantities on its axes.
_UFF_TIME_FUNCTIONS, _UFF_TIME_AXES = (0, 1), (0, 1, 17)
_UFF_QUANTITIES = {3: "strain", 5: "temperature", 8: "displacement", 9: "force", 11: "velocity"}
_UFF_QUANTITIES |= {12: "acceleration", 13: "force", 15: "pressure"}
_UFF_DIRECTIONS = {1: "X", 2: "Y", 3: "Z"}
_MAT_COMPRESSED = 15


class Decoded:
    """What a file holds, with each channel's values saved in `folder`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.channels: list[dict[str, Any]] = []
        self.notes: list[str] = []
        self.rates: list[tuple[str, str, float]] = []  # a group, a variable in it, and its Hz
        self.title = ""

    def add(
        self,
        group: str,
        name: str,
        unit: str,
        values: np.ndarray,
        rate: float | None,
        axis: str = "",
    ) -> None:
        if len(self.channels) > MOST_CHANNELS:
            raise InputError(f"past the limit of {MOST_CHANNELS} channels; export fewer")
        if len(values) and values.dtype.kind == "M":
            values, unit = (values - values[0]) / np.timedelta64(1, "s"), "s"
        if len(values) and values.dtype.kind in "fiu":
            file = f"{len(self.channels)}.npy"
            np.save(self.folder / file, values)
            labels = {
                "group": group[:100],
                "name": name[:100],
                "unit": unit[:40],
                "axis": axis[:40],
            }
            rate = float(rate) if rate and 0 < rate < np.inf else None
            self.channels.append(labels | {"file": file, "count": len(values), "rate": rate})


def _tdms(path: Path, decoded: Decoded) -> None:
    from nptdms import TdmsFile

    # Given a path, npTDMS would believe an index file beside it, which may be another record's.
    with path.open("rb") as stream, TdmsFile.open(stream) as file:
        decoded.title = str(file.properties.get("title") or file.properties.get("name", ""))
        for group in file.groups():
            for channel in group.channels():
                if channel.dtype.kind in "fiuM" and len(channel):
                    _check_unpacked(len(channel))
                    properties = channel.properties
                    step_unit = str(properties.get("wf_xunit_string") or "s")
                    step = properties.get("wf_increment", 0) * (unit_seconds(step_unit) or 0)
                    axis = str(properties.get("wf_xname", "")) if step else step_unit
                    name, unit = split_header(channel.name)
                    unit = str(properties.get("unit_string") or unit)
                    decoded.add(group.name, name, unit, channel[:], step and 1 / step, axis)
        if file.file_status.incomplete_final_segment:
            decoded.notes.append(_CUT_SHORT)
            for entry in decoded.channels:  # the cut leaves the channels of a table unequal
                entry["count"] = min(
                    other["count"]
                    for other in decoded.channels
                    if (other["group"], other["rate"]) == (entry["group"], entry["rate"])
                    and 2 * other["count"] >= entry["count"]
                )


def _uff(path: Path, decoded: Decoded) -> None:
    import pyuff

    file = pyuff.UFF(str(path))
    for number in np.flatnonzero(file.get_set_types() == 58).tolist():
        found = file.read_sets(number)
        is_history = found["func_type"] in _UFF_TIME_FUNCTIONS
        if not is_history or found["abscissa_spec_data_type"] not in _UFF_TIME_AXES:
            continue
        decoded.title = decoded.title or found["id1"]
        direction = _UFF_DIRECTIONS.get(abs(found["rsp_dir"]), "")
        point = found["rsp_ent_name"].replace("NONE", "") or str(found["rsp_node"])
        quantity = _UFF_QUANTITIES.get(found["ordinate_spec_data_type"], "")
        name = " ".join(f"{quantity} {point} {direction}".split())
        unit, time_unit = (
            found[f"{axis}_axis_units_lab"].replace("NONE", "") for axis in ("ordinate", "abscissa")
        )
        values = found["data"][: found["num_pts"]]  # the last line may be padded with zeros
        if found["abscissa_spacing"]:
            step = found["abscissa_inc"] * (unit_seconds(time_unit) or 1.0)
            decoded.add("", name, unit, values, step and 1 / step)
        else:
            decoded.add("", "time", time_unit or "s", found["x"][: len(values)], None)
            decoded.add("", name, unit, values, None)
    if not decoded.channels:
        raise InputError(
            "holds no whole time history (data set 58); export one, or type a spectrum's peaks "
            "with --frequencies"
        )


def _wav(path: Path, decoded: Decoded) -> None:
    from scipy.io import wavfile

    try:
        rate, samples = wavfile.read(_closed_wav(path, decoded.notes))
    except ValueError as error:
        if "Unknown wave file format" in str(error):
            raise InputError("is a compressed WAV file; save it as PCM") from None
        raise
    for number, values in enumerate(np.atleast_2d(samples.T), 1):
        decoded.add("", f"channel {number}", "", values, rate)


def _closed_wav(path: Path, notes: list[str]) -> Path | io.BytesIO:
    """The file with true sizes in its header, which a recorder writes only when it stops well."""
    with path.open("rb") as stream:
        order = ">" if stream.read(12).startswith(b"RIFX") else "<"
        chunks = {}
        while (chunk := struct.unpack(f"{order}4sI", stream.read(8)))[0] != b"data":
            chunks[chunk[0]] = stream.read(min(chunk[1] + chunk[1] % 2, path.stat().st_size))
        size = struct.unpack_from("<Q", chunks[b"ds64"], 8)[0] if b"ds64" in chunks else chunk[1]
        present = path.stat().st_size - stream.tell()
        if 0 < size <= present:
            return path
        notes.append(_CUT_SHORT)
        form = chunks[b"fmt "]
        size = present - present % struct.unpack_from(f"{order}H", form, 12)[0]  # whole frames
        layout, kind = f"{order}4sI8sI{len(form)}s4sI", b"RIFX" if order == ">" else b"RIFF"
        fields = kind, 20 + len(form) + size, b"WAVEfmt ", len(form), form, b"data", size
        return io.BytesIO(struct.pack(layout, *fields) + stream.read(size))


def _mat(path: Path, decoded: Decoded) -> None:
    """Long vectors and matrices are channels, and a scalar such as `fs` may be the rate."""
    from scipy.io.matlab import matfile_version

    variables = dict(_hdf5_variables(path) if matfile_version(path)[0] == 2 else _variables(path))
    for name, values in variables.items():
        group, _, last = name.rpartition(".")
        if (match := RATE_NAME.fullmatch(last)) and values.size == 1 and values.item() > 0:
            rate = values.item() if match["rate"] else 1 / values.item()
            decoded.rates.append((group[:100], name[:100], rate))
        elif values.ndim <= 2 and max(values.shape, default=0) >= FEWEST_SAMPLES:
            rows = np.atleast_2d(values.T if len(values) == max(values.shape) else values)
            for number, row in enumerate(rows, 1):
                label = f"{last} {number}" if len(rows) > 1 else last
                decoded.add(group, label, "", row, None)
    # A bare `rate` may be any kind of rate, so every other number is its rival.
    if len(decoded.rates) == 1 and decoded.rates[0][1].split(".")[-1].lower() in VAGUE_RATE_NAMES:
        decoded.rates = [("", name[:100], v.item()) for name, v in variables.items() if v.size == 1]
    if not decoded.channels:
        raise InputError(
            f"holds no array of at least {FEWEST_SAMPLES} real numbers; save plain arrays, as "
            "MATLAB's tables and timetables cannot be read"
        )


def _variables(path: Path) -> Iterator[tuple[str, np.ndarray]]:
    from scipy.io import loadmat

    def flatten(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
        if isinstance(value, dict):
            for key, item in value.items():
                yield from flatten(f"{name}.{key}".lstrip("."), item)
        elif isinstance(value, list) or (np.asarray(value).dtype == object and _is_array(value)):
            for number, item in enumerate(value, 1):
                yield from flatten(f"{name}{number}", item)
        elif np.asarray(value).dtype.kind in "fiu":
            yield name, np.asarray(value)

    _check_mat_size(path)
    loaded = loadmat(path, simplify_cells=True)
    yield from flatten("", {k: v for k, v in loaded.items() if not k.startswith("__")})


def _is_array(value: object) -> bool:
    """A sparse matrix is none: each of its rows is a sparse matrix again."""
    return isinstance(value, np.ndarray) and value.ndim > 0


def _check_mat_size(path: Path) -> None:
    """A level 5 file is a 128-byte header and then tagged elements, each perhaps deflated."""
    unpacked = 0
    with path.open("rb") as stream:
        order = "<" if stream.read(128).endswith(b"IM") else ">"
        while len(tag := stream.read(8)) == 8:
            kind, size = struct.unpack(f"{order}II", tag)
            end = stream.tell() + size
            if kind == _MAT_COMPRESSED:
                inner_tag = zlib.decompressobj().decompress(stream.read(min(size, 4096)), 8)
                size = struct.unpack(f"{order}II", inner_tag)[1]
            _check_unpacked(unpacked := unpacked + size)
            stream.seek(end)


def _hdf5_variables(path: Path) -> Iterator[tuple[str, np.ndarray]]:
    """Version 7.3 is HDF5. Each variable is a data set, with its class as an attribute."""
    import h5py

    seen, unpacked = set(), 0
    with h5py.File(path, "r") as file:
        pending = [("", file)]
        for name, item in pending:
            if item.id in seen:
                continue
            seen.add(item.id)
            if isinstance(item, h5py.Group):  # only hard links stay inside the file
                keys = [k for k in item if isinstance(item.get(k, getlink=True), h5py.HardLink)]
                pending += [(f"{name}.{k}".lstrip("."), item[k]) for k in keys if k[0] != "#"]
            elif isinstance(item, h5py.Dataset) and not (item.external or item.is_virtual):
                _check_unpacked(unpacked := unpacked + item.nbytes)
                is_plain = item.attrs.get("MATLAB_class") not in (b"char", "char", b"logical")
                if h5py.check_ref_dtype(item.dtype):  # a cell array, whose cells lie in #refs#
                    cells = enumerate(np.ravel(item[()])[:MOST_CHANNELS], 1)
                    pending += [(f"{name}{number}", file[cell]) for number, cell in cells if cell]
                elif is_plain and item.dtype.kind in "fiu":
                    yield name, np.squeeze(item[()])


def _check_unpacked(size: int) -> None:
    if size > RECORD_LIMIT_MB * 1e6:
        raise InputError(f"unpacks to more than the limit of {RECORD_LIMIT_MB} MB; split it")


_DECODERS = {"TDMS": _tdms, "UFF": _uff, "WAV": _wav, "MAT": _mat}


def decode(found: str, path: Path, folder: Path) -> dict[str, Any]:
    """The index of a file in the format `found`."""
    decoded = Decoded(folder)
    try:
        _DECODERS[found](path, decoded)
    except InputError as error:
        return {"refusal": str(error)}
    except ImportError as error:
        return {"refusal": f"reading {found} needs the package {error.name}; install it"}
    except MemoryError:
        limit = f"the limit of {_MEMORY_LIMIT_MB} MB of memory"
        return {"refusal": f"reading it goes past {limit}; split it, unless it is damaged"}
    except Exception as error:  # each library raises many unrelated types
        if getattr(error, "errno", None) == errno.ENOSPC:
            return {"refusal": f"no room to unpack it in {folder.parent}; free some"}
        return {"refusal": damaged(found)}
    index = {name: getattr(decoded, name) for name in ("channels", "rates", "notes")}
    return index | {"title": decoded.title[:2000]}


def _limit_memory() -> None:
    """Only Linux enforces this. Elsewhere the time limit stops a runaway."""
    if sys.platform == "linux":
        import resource

        import psutil

        with suppress(ValueError, OSError):  # a stricter limit is in force
            most = psutil.Process().memory_info().vms + _MEMORY_LIMIT_MB * 10**6
            resource.setrlimit(resource.RLIMIT_AS, (most, most))


if __name__ == "__main__":
    _limit_memory()
    index = decode(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
    Path(sys.argv[3], INDEX_FILE).write_text(json.dumps(index), encoding="utf-8")
