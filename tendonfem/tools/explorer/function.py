"""Break strands by hand on a local page."""

import threading
import time
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tendonfem.api.cases import load_case
from tendonfem.case.keys import Settings
from tendonfem.case.tendon import Case
from tendonfem.runtime.progress import Progress, silent


def explore(
    case: str | Path | Case | None = None,
    port: int | None = None,
    browser: bool = True,
    progress: Progress = silent,
    *,
    set: Settings | None = None,
) -> None:
    """Serve the explorer to this computer, print its address, and return at Ctrl-C.

    Without `case` it starts from an example of 19 strands. Without `port` it takes 8737, or any
    free port if that is in use. With `browser` it opens the page.
    `set` changes keys of the case, as in `{"void.length": "200 mm"}`.
    """
    with explorer_at(case, port, progress, set) as address:
        wait_for_interrupt(address, browser)


@contextmanager
def explorer_at(
    case: str | Path | Case | None,
    port: int | None,
    progress: Progress = silent,
    set: Settings | None = None,
) -> Iterator[str]:
    """Serve the explorer for the length of a `with` block, and yield its address."""
    from tendonfem.tools.explorer.inputs import EXAMPLE

    start = load_case(Case.parse(EXAMPLE) if case is None else case, set=set)
    from tendonfem.tools.explorer.server import serving

    with serving(start, port, progress) as address:
        yield address


def wait_for_interrupt(address: str, browser: bool) -> None:
    with suppress(KeyboardInterrupt):
        print(f"The explorer is at {address} (Ctrl-C stops it)", flush=True)
        if browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        while True:
            time.sleep(0.2)
