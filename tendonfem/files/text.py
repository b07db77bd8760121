"""The one place where a user's bytes become text."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from tendonfem.runtime.errors import InputError

ASSUMED_CODE_PAGE = "cp1252"
_BYTES_TO_JUDGE = 10_000_000
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_size(path: Path, limit_mb: float) -> None:
    if not path.is_file():
        raise InputError(f"{path}: no such file; check the path")
    size_mb = path.stat().st_size / 1e6
    if size_mb > limit_mb:
        raise InputError(f"{path}: {size_mb:.1f} MB is past the limit of {limit_mb:g} MB; split it")


def read_text(path: Path, limit_mb: float) -> str:
    """Read UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends."""
    check_size(path, limit_mb)
    with open_text(path) as stream:
        return stream.read()


def read_start(path: Path, size: int) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(size)
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror})") from None


@contextmanager
def open_text(path: Path, code_page: str | None = None) -> Iterator[TextIO]:
    """Stream text with plain line ends. `code_page` applies to a file that is not Unicode."""
    encoding = _unicode_encoding(read_start(path, _BYTES_TO_JUDGE)) or code_page
    try:
        "".encode(code_page or ASSUMED_CODE_PAGE)
    except (LookupError, UnicodeError):
        raise InputError(f"encoding: {code_page!r} is unknown; name one such as cp1250") from None
    try:
        with path.open(encoding=encoding or ASSUMED_CODE_PAGE) as stream:
            yield stream
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror})") from None
    except UnicodeError:
        raise InputError(f"{path}: cannot tell its encoding; save it as UTF-8 text") from None


def is_text(start: bytes) -> bool:
    """Whether a file that starts so is text: under 2% of its characters are control codes."""
    text = start.decode(_unicode_encoding(start) or "latin-1", "replace")
    controls = len(re.findall("[\x00-\x08\x0e-\x19\x1c-\x1f]", text))
    return controls <= max(len(text) / 50, 2)


def _unicode_encoding(start: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    head = start[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 20:  # stray zero bytes do not make it UTF-16
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        # The sample may end inside a character.
        codecs.getincrementaldecoder("utf-8")().decode(start, len(start) < _BYTES_TO_JUDGE)
    except UnicodeDecodeError:
        return None
    return "utf-8"
