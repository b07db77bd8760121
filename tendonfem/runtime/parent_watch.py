"""Lets a child process notice that the process which started it has gone."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

import psutil

_SECONDS_BETWEEN_LOOKS = 0.2


def watch_parent(parent_id: int, when_gone: Callable[[], object]) -> None:
    """Call `when_gone` from a background thread once the process `parent_id` has ended.

    The parent passes its own id, since a launcher may stand between the two. Waiting for the end
    of standard input would be simpler, but on Windows a pending read there hangs any other thread
    that is loading NumPy's or SciPy's libraries (NumPy issue 24290).
    """

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_SECONDS_BETWEEN_LOOKS)
        when_gone()

    threading.Thread(target=watch, daemon=True).start()
