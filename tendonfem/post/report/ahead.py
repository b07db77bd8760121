"""Start the report's workers before the solve, so that their imports overlap it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass

from tendonfem.post.report.worker import Worker

PICTURES, CHARTS = "tendonfem.post.scene.render", "tendonfem.post.report.charting"


@dataclass
class Workers:
    """Each serves one report. Without them `write_report` does the same work, later."""

    pictures: Worker | None = None
    charts: Worker | None = None


@contextmanager
def workers_ahead(with_pictures: bool) -> Iterator[Workers]:
    workers = Workers()
    with ExitStack() as stack:
        with suppress(OSError):  # no room for another process is no reason not to solve
            workers.charts = stack.enter_context(Worker(CHARTS))
            workers.pictures = stack.enter_context(Worker(PICTURES)) if with_pictures else None
        yield workers
