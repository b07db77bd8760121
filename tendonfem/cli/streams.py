"""Standard output and error that cannot stop a command, whatever becomes of their readers."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

from tendonfem.runtime.printable import SPELL_OUT

# Windows reports a closed pipe as EINVAL, and a terminal that has gone gives EIO.
_READER_HAS_GONE = (errno.EPIPE, errno.EINVAL, errno.EIO)


class GuardedStream:
    """After a failed write it discards the rest. `failure` is set if a reader lost text."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failure: OSError | None = None
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELL_OUT)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._guard():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._guard():
            self._stream.flush()

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno not in _READER_HAS_GONE:
                self.failure = error
            # Python flushes the stream once more on exit, and child processes inherit it.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def guarded_streams() -> Iterator[GuardedStream]:
    """Guard both streams, and yield standard output."""
    with ExitStack() as stack:
        # Python gives None for a stream that was closed before it started.
        output, messages = (
            GuardedStream(stream or stack.enter_context(open(os.devnull, "w")))
            for stream in (sys.stdout, sys.stderr)
        )
        stack.enter_context(redirect_stdout(cast(TextIO, output)))
        stack.enter_context(redirect_stderr(cast(TextIO, messages)))
        stack.callback(messages.flush)
        stack.callback(output.flush)
        yield output
