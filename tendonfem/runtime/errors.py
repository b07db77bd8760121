"""Failures that are told to the user in one message, each with its exit status."""

import errno
import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any


class TendonfemError(Exception):
    """The base of every failure that tendonfem foresees."""

    exit_status = 3


class InputError(TendonfemError, ValueError):
    """Bad input. The message names the file, the field and the fix."""

    exit_status = 2


class ConvergenceError(TendonfemError):
    """The solver found no equilibrium.

    Attributes:
        partial: A result with the stages before the one that failed, or None.
        history: One named tuple for each iteration of the solve that failed. It is empty if the
            failure was not in Newton's method.
    """

    def __init__(self, message: str, partial: Any = None, history: Iterable[Any] = ()) -> None:
        super().__init__(message)
        self.partial, self.history = partial, tuple(history)


class MissingLibraryError(TendonfemError):
    """A system library, a screen or an optional package is absent."""


class ResourceError(TendonfemError):
    """The machine ran out of memory or disk, or a cluster was lost. The input is not at fault."""


class TendonfemWarning(UserWarning):
    """Something the user should know that does not stop the work."""


def as_os_error(error: BaseException) -> OSError | None:
    """The system's refusal, also as lxml reports it while it writes a workbook: "IO_ENOSPC"."""
    if type(error).__module__ == "lxml.etree" and str(error).startswith("IO_"):
        number = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
        return OSError(number, os.strerror(number))
    return error if isinstance(error, OSError) else None


def as_foreseen(error: BaseException) -> TendonfemError | None:
    """The message for a failure of ours or of the machine. None for a fault in the program."""
    if isinstance(error, TendonfemError):
        return error
    if isinstance(error, MemoryError):
        return ResourceError(
            "out of memory; close other programs, lower --workers, or use a coarser mesh or the "
            "beam model"
        )
    if isinstance(error, ImportError):
        return MissingLibraryError(
            f"a library cannot be loaded ({error}); install it, or install tendonfem again"
        )
    if as_os_error(error) or "can't start new thread" in str(error):
        return ResourceError(
            f"the system refused ({error}); check the free memory, and the space and permissions "
            "of the output and temporary folders"
        )
    return None


def warn_of(messages: Iterable[str]) -> None:
    """Each warning points at the code that called this one's caller."""
    for message in messages:
        warnings.warn(message, TendonfemWarning, stacklevel=3)


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Add the file's name to bad input that is found only after the file is read."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
