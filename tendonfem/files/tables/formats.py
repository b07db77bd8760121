"""What kind of file this is, judged by content, and the guard on what a zip unpacks to."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tendonfem.files.text import is_text, read_start
from tendonfem.runtime.errors import InputError

WORKBOOKS = ("xlsx", "xls", "ods")
_MOST_ENTRIES = 10_000
_BYTES_TO_JUDGE = 4096
_SIGNATURES = {
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "xls": rb"\xd0\xcf\x11\xe0",  # also a password-protected xlsx, which the xls reader reports
    "PDF": rb"%PDF-",
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II\*\x00|MM\x00\*",
    "gzip": rb"\x1f\x8b",
    "7z": rb"7z\xbc\xaf",
    "RAR": rb"Rar!\x1a",
    "HDF5": rb"\x89HDF",
    "NumPy": rb"\x93NUMPY",
    "Parquet": rb"PAR1\x15",
    "SQLite": rb"SQLite format 3\x00",
    "Access": rb"\x00\x01\x00\x00Standard (Jet|ACE)",
    "TDMS": rb"TDSm",
    "WAV": rb"RIFF....WAVE",
    "MAT": rb"MATLAB \d\.\d MAT-file",
    "RTF": rb"\{\\rtf",
    "HTML": rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype html|html|table)",
    "XML": rb"(\xef\xbb\xbf)?\s*<\?xml",
}
_ZIP_MEMBERS = {
    "xl/workbook.bin": "xlsb",
    "word/document.xml": "Word",
    "ppt/presentation.xml": "PowerPoint",
    "Index/Document.iwa": "Apple Numbers or Pages",
    "[Content_Types].xml": "xlsx",
}
# zipfile raises the last four for a bad name or offset, a password and an unknown compression.
_ZIP_ERRORS = (
    zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, RuntimeError,
)  # fmt: skip


def file_format(path: Path) -> str:
    """One of "text", `WORKBOOKS` and "zip", or another format's usual name, or "binary"."""
    start = read_start(path, _BYTES_TO_JUDGE)
    for name, signature in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return _zip_format(path) if name == "zip" else name
    return "text" if is_text(start) else "binary"


def unknown_format(path: Path, found: str, accepted: str) -> InputError:
    what = "is binary data of an unknown format" if found == "binary" else f"is in {found} format"
    return InputError(f"{path}: {what}, which is not read here; save it as {accepted}")


@contextmanager
def open_archive(path: Path, limit_mb: float) -> Iterator[zipfile.ZipFile]:
    """A zip that unpacks to at most `limit_mb`. zipfile reads no more than an entry declares."""
    with _opened(path) as archive:
        unpacked_mb = sum(entry.file_size for entry in archive.infolist()) / 1e6
        if unpacked_mb > limit_mb:
            raise InputError(
                f"{path}: unpacks to {unpacked_mb:.0f} MB, past the limit of {limit_mb:g} MB; "
                "split it"
            )
        yield archive


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            entries = archive.infolist()
            if len(entries) > _MOST_ENTRIES:
                limit = f"the limit of {_MOST_ENTRIES:,}"
                raise InputError(f"{path}: holds {len(entries):,} files, past {limit}; split it")
            # zipfile unpacks bzip2 and LZMA without a bound on memory, whatever size is declared.
            if any(
                e.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for e in entries
            ):
                raise InputError(f"{path}: has an unusual compression; save it as an ordinary zip")
            yield archive
    except InputError:
        raise
    except _ZIP_ERRORS:
        raise InputError(
            f"{path}: a zip or workbook that is damaged, cut short or has a password; save it again"
        ) from None


def _zip_format(path: Path) -> str:
    with _opened(path) as archive:
        names = set(archive.namelist())
        if "mimetype" in names:
            with archive.open("mimetype") as member:
                media_type = member.read(100)
            if b"opendocument" in media_type:
                return "ods" if b"spreadsheet" in media_type else "OpenDocument text or drawing"
    return next((name for member, name in _ZIP_MEMBERS.items() if member in names), "zip")
