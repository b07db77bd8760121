"""Write a result's charts, pictures, ParaView series and `report.html`."""

from __future__ import annotations

import re
import warnings
from base64 import b64encode
from collections.abc import Callable
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from tendonfem.case.print_style import PrintStyle
from tendonfem.files.atomic import replacing, write_text
from tendonfem.files.drawn import record_drawn, remove_stale
from tendonfem.post.frames import last_standing, shown_run
from tendonfem.post.report.ahead import PICTURES, Workers
from tendonfem.post.report.charting import Charting
from tendonfem.post.report.inputs import input_tables
from tendonfem.post.report.worker import Worker, WorkerError
from tendonfem.post.scene.data import Choice, scene_data
from tendonfem.post.scene.paraview import write_series
from tendonfem.post.scene.pictures import picture_choices
from tendonfem.post.scene.web_view import packed
from tendonfem.results.base import Result
from tendonfem.results.table import TextTable
from tendonfem.runtime.errors import TendonfemWarning

_NUMBER = re.compile(r"[-+−±<>≤≥~ ]*\.?\d\S*( to \S+)?( \S{1,5})?")
_SECONDS_TO_START, _SECONDS_A_PICTURE = 120, 10


def write_report(
    result: Result,
    folder: Path,
    look: Choice | None = None,
    workers: Workers | None = None,
    style: PrintStyle | None = None,
) -> Path:
    """`result` is the one saved in `folder`. What was drawn there from others is removed.

    `look` is that of the stages' pictures. Workers draw while this process writes the rest.
    `style` is that of the charts' files; the page keeps charts for the screen.
    """
    workers, saved, run = workers or Workers(), result.to_dict(), shown_run(result, folder)
    remove_stale(folder)
    written: list[Path] = []
    with ExitStack() as stack:
        stack.callback(record_drawn, folder, written)
        job = Charting(folder, written, style=style), saved["kind"], result
        charted = workers.charts.submit(job) if workers.charts else None
        content: dict[str, Any] = {"pictures": {}}
        rendered = None
        if run and run.fields:
            scene = scene_data(run, run.fields)
            choices = picture_choices(scene, look or Choice())
            renderer = workers.pictures or stack.enter_context(Worker(PICTURES))
            seconds = _SECONDS_TO_START + _SECONDS_A_PICTURE * len(choices)
            rendered = renderer.submit((scene, choices), seconds)
            written.extend(write_series(run, run.fields, folder / "paraview"))
            content |= {"view": packed(scene), "still": scene.frames[last_standing(scene.frames)]}
        template = _template()
        content |= _page(charted, *job)
        if rendered:
            content["pictures"] = _save_pictures(rendered, folder, written)
        text = template.render(
            content,
            saved=saved,
            finding=result.finding(),
            warnings=[*filter(None, [saved.get("error")]), *saved.get("warnings", ())],
            summary=result.table(),
            inputs=list(input_tables(saved["input"])),
        )
        written.append(folder / "report.html")
        write_text(written[-1], text)
    return folder / "report.html"


def _page(
    charted: Callable[[], Any] | None, charting: Charting, kind: str, result: Result
) -> dict[str, Any]:
    """If the worker fails, the charts are drawn here, where a fault raises its true error."""
    if charted:
        with suppress(WorkerError):
            page, paths = charted()
            charting.written += paths
            return dict(page)
    return charting.page(kind, result)


def _save_pictures(
    rendered: Callable[[], dict[str, bytes]], folder: Path, written: list[Path]
) -> dict[str, bytes]:
    try:
        files = rendered()
    except WorkerError as error:
        remedy = "OpenGL: on Debian or Ubuntu, install libosmesa6"
        if find_spec("vtkmodules") is None:
            remedy = "VTK: install pyvista, or copy the folder to a machine that has it"
        warnings.warn(
            f"no 3D pictures were drawn ({error}); the numbers, charts and report are saved. "
            f"Pictures need {remedy}, then run `tendonfem report {folder}`",
            TendonfemWarning,
            stacklevel=4,
        )
        return {}
    for name, content in files.items():
        written.append(folder / "pictures" / name)
        with replacing(written[-1]) as scratch:
            scratch.write_bytes(content)
    return files


def _template() -> Any:
    from jinja2 import Environment, PackageLoader

    templates = Environment(loader=PackageLoader("tendonfem.post.report"), autoescape=True)
    templates.filters["text_columns"] = _text_columns
    templates.filters["base64"] = lambda content: b64encode(content).decode()
    return templates.get_template("report.html")


def _text_columns(table: TextTable) -> list[bool]:
    """Whether each column holds mostly words, and so is aligned left."""
    columns = [
        [cell for cell in cells if cell.strip("- ")] for cells in zip(*table.rows, strict=False)
    ]
    return [
        2 * sum(not _NUMBER.fullmatch(cell) for cell in cells) > len(cells) for cells in columns
    ]
