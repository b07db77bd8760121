"""Start the worker that draws the pictures before the solve, so that its imports overlap it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass

from tendonfem.post.report.worker import Worker

PICTURES = "tendonfem.post.scene.render"


@dataclass
class Workers:
    """They serve one report. Without them `write_report` does the same work, later."""

    pictures: Worker | None = None
    charts: Worker | None = None
    """Released, and not used: charts are drawn in the calling process."""


@contextmanager
def workers_ahead(with_pictures: bool) -> Iterator[Workers]:
    workers = Workers()
    with ExitStack() as stack:
        with suppress(OSError):  # no room for another process is no reason not to solve
            workers.pictures = stack.enter_context(Worker(PICTURES)) if with_pictures else None
        yield workers
