"""Open a record of any format, and choose the table in it that holds the accelerations."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

import numpy as np
from numpy.typing import ArrayLike

from tendonfem.files.tables.columns import split_header
from tendonfem.files.tables.formats import WORKBOOKS, file_format, open_archive, unknown_format
from tendonfem.files.tables.grid import read_workbook
from tendonfem.files.text import check_size, read_start
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.progress import Progress
from tendonfem.tools.tension.records.binary import BINARY_FORMATS, binary_tables
from tendonfem.tools.tension.records.channels import (
    PREVIEW_SAMPLES,
    RECORD_LIMIT_MB,
    Channel,
    ChannelTable,
    Readings,
    check_channel_count,
    check_sample_count,
    matching,
    names_acceleration,
)
from tendonfem.tools.tension.records.layout import no_samples
from tendonfem.tools.tension.records.stamps import FEWEST_SAMPLES
from tendonfem.tools.tension.records.text import text_table, worksheet_table

_ACCEPTED = "CSV, xlsx, TDMS, UFF 58, LVM, WAV or MAT"
_MOST_MEMBERS = 100
_SIGNATURES = {
    # The number of any data set follows, and then more than another number of a narrow column.
    "UFF": rb"(\xef\xbb\xbf)?\s*    -1 *\r?\n +\d{1,4}(b[^\n]*|[ \r]*)\n(?![ \d-]{6}\r?\n)",
    "WAV": rb"(RIFX|RF64)....WAVE",
}


@contextmanager
def open_table(
    path: Path,
    column: str | None,
    worksheet: str | None,
    encoding: str | None,
    progress: Progress,
) -> Iterator[ChannelTable]:
    """`worksheet` names a worksheet, a file in a zip, or a group in a binary file."""
    check_size(path, RECORD_LIMIT_MB)
    found = record_format(path)
    if found == "text":
        yield _choose(path, [text_table(path, str(path), "", encoding, progress)], column, None)
    elif found in WORKBOOKS:
        sheets = read_workbook(path, worksheet).items()
        yield _choose(path, [worksheet_table(str(path), *sheet) for sheet in sheets], column, None)
    elif found == "zip":
        with _scratch(path) as scratch:
            members = _zip_tables(path, scratch, worksheet, encoding, progress)
            yield _choose(path, members, column, worksheet)
    elif found in BINARY_FORMATS:
        progress(f"reading the {found} file", 0, 1)
        with _scratch(path) as scratch:
            yield _choose(path, [*binary_tables(path, found, scratch)], column, worksheet)
    else:
        raise unknown_format(path, found, _ACCEPTED)


def array_table(samples: ArrayLike) -> ChannelTable:
    """Samples along an array's longer axis. The columns of a data frame keep their names."""
    try:
        values = (
            np.ma.filled(np.ma.asarray(samples), np.nan) if np.ma.is_masked(samples) else samples
        )
        values = np.asarray(values).astype(float, casting="same_kind", copy=False)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim not in (1, 2) or not values.size:
        raise InputError(
            "record: give a file's path, or an array of real numbers with one or two dimensions"
        )
    names = getattr(samples, "columns", None)
    rows = np.atleast_2d(
        values.T if names is not None or len(values) == max(values.shape) else values
    )
    check_channel_count("record", len(rows))
    check_sample_count("record", rows.shape[1], len(rows))
    channels = [
        Channel(i, *split_header(str(name)), rows[i, :PREVIEW_SAMPLES])
        for i, name in enumerate([""] * len(rows) if names is None else names)
    ]
    return ChannelTable("record", channels, lambda c: Readings([rows[k.index].copy() for k in c]))


def record_format(path: Path) -> str:
    start = read_start(path, 400)
    matches = (name for name, form in _SIGNATURES.items() if re.match(form, start, re.DOTALL))
    return next(matches, None) or file_format(path)


@contextmanager
def _scratch(path: Path) -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            yield Path(folder)
    except OSError as error:
        raise InputError(
            f"{path}: cannot unpack it in the temporary folder ({error.strerror}); "
            "free some room there"
        ) from None


def _zip_tables(
    path: Path, scratch: Path, wanted: str | None, encoding: str | None, progress: Progress
) -> list[ChannelTable | None]:
    """The text files of a zip, such as phyphox's and Sensor Logger's, but not their metadata."""
    tables, files = [], {}
    with open_archive(path, RECORD_LIMIT_MB) as archive:
        entries = [
            entry
            for entry in archive.infolist()
            if entry.file_size >= 2 * FEWEST_SAMPLES
            and not {"meta", "__MACOSX"} & set(PurePosixPath(entry.filename).parts[:-1])
        ]
        if len(entries) > _MOST_MEMBERS:
            raise InputError(f"{path}: past the limit of {_MOST_MEMBERS} files; unzip the record")
        if shutil.disk_usage(scratch).free < sum(entry.file_size for entry in entries):
            raise InputError(f"{path}: no room to unpack it in {scratch.parent}; free some")
        for number, entry in enumerate(entries):
            file = files[entry.filename] = scratch / str(number)
            with archive.open(entry) as packed, file.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
    faults = []
    for name, file in files.items():
        source = f"{path}, {name[:100]!r}"
        try:
            if record_format(file) == "text":
                tables.append(text_table(file, source, name, encoding, progress))
        except InputError as error:
            faults.append(InputError(str(error).replace(str(file), source)))
            if wanted is not None and _is_named(name, wanted):
                raise faults[-1] from None
    if not any(tables):
        raise next(iter(faults), InputError(f"{path}: holds no record as text; unzip it first"))
    return tables


def _is_named(name: str, wanted: str) -> bool:
    file = PurePosixPath(name.casefold())
    return wanted.casefold() in (name.casefold(), file.name, file.stem)


def _choose(
    path: Path, found: list[ChannelTable | None], column: str | None, wanted: str | None
) -> ChannelTable:
    tables = [table for table in found if table is not None]
    if not tables:
        raise no_samples(path)
    if wanted is not None:
        names = ", ".join(repr(table.name) for table in tables[:20])
        tables = [table for table in tables if _is_named(table.name, wanted)]
        if not tables:
            raise InputError(f"{path}: no part {wanted!r}; give --worksheet with one of {names}")

    def merit(table: ChannelTable) -> tuple[bool, ...]:
        return (
            len(table.channels[0].preview) >= FEWEST_SAMPLES,
            column is not None and bool(matching(table, column)),
            bool(table.having("acceleration")) or names_acceleration(table.name),
            bool(table.having("acceleration", "unknown")),
            bool(table.having("time")),
        )

    highest = max(map(merit, tables))
    best = [table for table in tables if merit(table) == highest]
    if len(best) > 1 and highest[0]:
        names = ", ".join(repr(table.name) for table in best[:20])
        raise InputError(f"{path}: {names} each hold a record; give --worksheet with one of them")
    return best[0]
