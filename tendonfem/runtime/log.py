"""Shows the solver's log, which is the logger `tendonfem` at the level INFO."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_LOGGER = logging.getLogger("tendonfem")
_VARIABLE = "TENDONFEM_WORKER_LOGS"


class _ToStandardError(logging.Handler):
    """Looks the stream up for each line, since a progress bar replaces it while it is shown."""

    def __init__(self, prefix: str = "") -> None:
        super().__init__()
        self._prefix = prefix

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):  # a closed log must not cost the results
            sys.stderr.write(f"{self._prefix}{record.getMessage()}\n")


@contextmanager
def showing_log(wanted: bool = True) -> Iterator[None]:
    """Print the log inside this block, also that of the workers which are started in it."""
    handler, level = _ToStandardError(), _LOGGER.level
    if wanted:
        _LOGGER.addHandler(handler)
        _LOGGER.setLevel(logging.INFO)
    try:
        yield
    finally:
        _LOGGER.removeHandler(handler)
        _LOGGER.setLevel(level)


def setting_for_children() -> dict[str, str]:
    """The environment variable that tells a child whether this process prints its log."""
    is_shown = any(isinstance(handler, _ToStandardError) for handler in _LOGGER.handlers)
    return {_VARIABLE: "1" * is_shown}


def follow_parent() -> None:
    """In a child, print the log if the parent does. Each line names the process."""
    if os.environ.get(_VARIABLE):
        _LOGGER.addHandler(_ToStandardError(f"[worker {os.getpid()}] "))
        _LOGGER.setLevel(logging.INFO)
