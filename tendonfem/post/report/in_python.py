"""What a result draws when it is asked in Python. It is the same as in the result's report."""

from base64 import b64encode
from contextlib import suppress
from difflib import get_close_matches
from html import escape
from io import BytesIO
from pathlib import Path

from matplotlib.figure import Figure

from tendonfem.case.print_style import PrintStyle
from tendonfem.post.charts.printing import fit_to_page
from tendonfem.post.frames import last_standing, shown_run
from tendonfem.post.report.ahead import PICTURES
from tendonfem.post.report.page import Chart
from tendonfem.post.report.pages import page_of
from tendonfem.post.report.worker import Worker, WorkerError
from tendonfem.post.scene.data import Choice, scene_data
from tendonfem.results.base import Result
from tendonfem.runtime.errors import InputError

_SECONDS_FOR_A_PICTURE = 60


def charts_of(result: Result) -> dict[str, Chart]:
    """By name, and drawn afresh, so that a user's edits to one figure do not reach the next."""
    page = page_of(result.to_dict()["kind"], result, Path()).with_opening()
    return {chart.name: chart for chart in page.charts}


def figure_of(result: Result, name: str | None, style: PrintStyle | None) -> Figure:
    charts = charts_of(result)
    if not charts:
        raise InputError("name: this result has no charts")
    figure = charts[named(name or next(iter(charts)), list(charts), "chart")].figure
    figure.set_layout_engine("constrained")  # it makes room for what the user adds
    if style:
        fit_to_page(figure, style)
    return figure


def named(name: str, known: list[str], what: str) -> str:
    """The known spelling of `name`. Letter case does not matter, and `_` is the same as `-`."""
    spellings = {each.lower().replace("_", "-"): each for each in known}
    wanted = str(name).lower().replace("_", "-")
    if wanted in spellings:
        return spellings[wanted]
    nearest = get_close_matches(wanted, spellings, n=1)
    hint = f"did you mean {spellings[nearest[0]]!r}? It has" if nearest else "it has"
    raise InputError(f"name: this result has no {what} {name!r}; {hint} {', '.join(known)}")


def picture_html(result: Result) -> str:
    """The 3D picture of a run, or else the chart that opens the report. Empty if there is none."""
    if not (found := _void_picture(result) or _opening_chart(result)):
        return ""
    png, caption = b64encode(found[0]).decode(), escape(found[1])
    image = f'<img alt="{caption}" style="max-width:100%" src="data:image/png;base64,{png}">'
    return f"<figure>{image}<figcaption>{caption}</figcaption></figure>"


def _void_picture(result: Result) -> tuple[bytes, str] | None:
    run = shown_run(result, Path())
    if run is None or run.fields is None:
        return None
    scene = scene_data(run, run.fields)
    index = last_standing(scene.frames)
    with suppress(WorkerError, OSError), Worker(PICTURES) as worker:  # as without OpenGL
        job = (scene, {"picture": Choice(frame=index)})
        return worker.submit(job, _SECONDS_FOR_A_PICTURE)()["picture"], scene.frames[index].title
    return None


def _opening_chart(result: Result) -> tuple[bytes, str] | None:
    if (chart := next(iter(charts_of(result).values()), None)) is None:
        return None
    chart.figure.savefig(png := BytesIO(), format="png", dpi=100)
    return png.getvalue(), chart.caption
