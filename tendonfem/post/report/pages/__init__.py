"""One module for each kind of result of the core. Its `build` returns the report's `Page`."""

from pathlib import Path
from typing import Any

from tendonfem.post.report.page import Page
from tendonfem.registry import saved_by


def page_of(kind: str, result: Any, folder: Path) -> Page:
    """The page of any kind of result. Only the one that is needed is imported."""
    command = saved_by(kind)
    if command is None:
        raise ValueError(f"no report page for results of kind {kind!r}")
    page: Page = command.load("page").build(result, folder)
    return page
