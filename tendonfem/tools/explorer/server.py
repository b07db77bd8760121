"""Serve the explorer on the loopback address."""

import os
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import uvicorn

from tendonfem.case.tendon import Case
from tendonfem.numerics.threads import serial_blas
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.progress import Progress, silent
from tendonfem.tools.explorer.app import Explorer

USUAL_PORT = 8737
_LOOPBACK = "127.0.0.1"
_SECONDS_TO_CLOSE = 3


@contextmanager
def serving(start: Case, port: int | None = None, progress: Progress = silent) -> Iterator[str]:
    """Yields the page's address. On leaving, every process and scratch file is removed.

    The server has a thread of its own, because a notebook's main thread runs an event loop already.
    """
    with (
        _listen(port) as listener,
        TemporaryDirectory(prefix="tendonfem-", ignore_cleanup_errors=True) as folder,
        serial_blas(),  # the setting is global, so runs in several threads must not each undo it
    ):
        explorer = Explorer(start, Path(folder))
        warming = threading.Thread(target=explorer.warm_up, args=(progress,), daemon=True)
        # No `log_config`, which would change the logging of the program that calls us.
        server = uvicorn.Server(
            uvicorn.Config(
                explorer.app, lifespan="off", ws="none", proxy_headers=False, log_config=None,
                access_log=False,
            )
        )  # fmt: skip
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/"
        thread.start()
        warming.start()
        try:
            yield address
        finally:
            server.should_exit = True
            explorer.close()
            thread.join(_SECONDS_TO_CLOSE)
            warming.join(_SECONDS_TO_CLOSE)


def _listen(port: int | None) -> socket.socket:
    if port is None:
        try:
            return _listen(USUAL_PORT)
        except InputError:
            return _listen(0)
    if not isinstance(port, int) or not 0 <= port <= 65535:
        raise InputError(f"port: give 1 to 65535, or 0 for any free one, not {port!r}")
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise InputError(f"port {port}: {reason}; choose another, or leave it out") from None
    # Connections inherit this. Without it a short answer can wait 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
