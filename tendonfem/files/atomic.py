"""Writes that leave either the old file or the whole new one."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tendonfem.runtime.errors import InputError, ResourceError, as_os_error

_DISK_IS_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def make_folder(folder: str | Path) -> Path:
    """Create `folder`. Call it before long work, so that a bad path fails at once."""
    folder = Path(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot make this folder ({error.strerror}); choose another"
        ) from None
    if not os.access(folder, os.W_OK):
        raise InputError(f"{folder}: cannot write to this folder; choose another")
    return folder


@contextmanager
def explaining_failed_write(path: Path) -> Iterator[None]:
    try:
        yield
    except Exception as raised:
        if (error := as_os_error(raised)) is None:
            raise
        problem = f"{path}: cannot write ({error.strerror or error})"
        if error.errno in _DISK_IS_FULL:
            raise ResourceError(
                f"{problem}; free some space there and in the temporary folder, or choose "
                "another place"
            ) from None
        raise InputError(f"{problem}; close it or choose another place") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix; on success it becomes `path`."""
    make_folder(path.parent)
    scratch = path.with_name(f".{secrets.token_hex(4)}-{path.name}")
    try:
        with explaining_failed_write(path):
            yield scratch
            os.replace(scratch, path)
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding=encoding, newline="")
