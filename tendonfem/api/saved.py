"""Work on results, without solving."""

import json
from contextlib import suppress
from itertools import count
from pathlib import Path

from tendonfem.case.print_style import PrintStyle
from tendonfem.files.results_file import read_results
from tendonfem.results.base import Result
from tendonfem.results.fields import FILE_NAME
from tendonfem.results.load import load_results
from tendonfem.runtime.errors import InputError, MissingLibraryError

__all__ = ["load_results", "report", "view"]


def report(
    folder: str | Path | Result,
    field: str = "axial_stress",
    grout: str = "cut",
    mesh: bool = False,
    smooth: bool = True,
    *,
    out: str | Path | None = None,
    format: str | None = None,
    width: str | float | None = None,
    font_size: str | float | None = None,
) -> Path:
    """Draw the charts, the 3D pictures and `report.html` of a result.

    If you give a format, a width or a font size, the files in `charts/` are made for print.
    Without OpenGL, a TendonfemWarning says that the 3D pictures are left out.

    Args:
        folder: A result, or the folder in which one was saved.
        field: What colours the 3D pictures, such as `"axial_stress"` or `"strain_used"`.
        grout: How they show the grout: `"cut"`, `"hidden"`, `"whole"` or `"lengthwise"`.
        mesh: Whether they show the borders of the elements.
        smooth: False gives each element one colour.
        out: The folder in which to save the result and its report. A saved result stays in its
            own folder by default. Any other goes to `results`, or to `results-2` and so on if
            that folder holds something else.
        format: `"pdf"` (the default for print), `"svg"`, `"png"` or `"tiff"`. The PNG and SVG
            files are always written too.
        width: The charts' width on the page, such as `"85 mm"`, or a number in metres.
        font_size: The size of the charts' text in points. The default is 10.

    Returns:
        The path of `report.html`.
    """
    style = PrintStyle.of(format=format, width=width, font_size=font_size)
    from tendonfem.post.report.writing import write_report
    from tendonfem.post.scene.data import Choice

    if not isinstance(folder, Result):
        result, place = load_results(folder), Path(folder)
    elif isinstance(field, str) and field.isidentifier():
        result, out = folder, out or _free_folder(folder)
    else:
        raise InputError(f"field: {str(field)!r} is no field; to name a folder, write out=...")
    if out is not None:
        place = result.save(out)
    look = Choice(field=field, grout=grout, mesh=mesh, smooth=smooth)
    return write_report(result, place, look, style=style)


def _free_folder(result: Result) -> Path:
    """A folder that the user did not name must not lose what it holds."""

    def is_free(folder: Path) -> bool:
        with suppress(InputError):
            return bool(read_results(folder) == json.loads(json.dumps(result.to_dict())))
        return not folder.exists()

    return next(filter(is_free, (Path(f"results-{n}".removesuffix("-1")) for n in count(1))))


def view(folder: str | Path | Result) -> None:
    """Open a 3D window on a run or a validation, and wait until it is closed.

    Args:
        folder: The result, or the folder in which it was saved.

    Raises:
        InputError: The result has no 3D view.
        MissingLibraryError: There is no screen.
    """
    from tendonfem.post.frames import shown_run
    from tendonfem.post.scene.screen import screen_problem

    if isinstance(folder, Result):
        result, folder = folder, Path("result")
        instead = "open the page that `tendonfem.report(result)` writes"
    else:
        result, folder = load_results(folder), Path(folder)
        instead = f"open {folder / 'report.html'}"
        if not (folder / "report.html").is_file():
            instead = f"run `tendonfem report {folder}` and {instead}"
    run = shown_run(result, folder)
    if run is None:
        raise InputError(f"{folder}: only `run` and `validate` results have a 3D view; {instead}")
    if run.case.analysis.model == "axial":
        raise InputError(f"{folder}: the axial model has no 3D view; use another, or {instead}")
    if run.fields is None:
        raise InputError(f"{folder / FILE_NAME}: not found; run the analysis again")
    if problem := screen_problem():
        raise MissingLibraryError(f"{problem}; {instead}, which has a 3D view")
    from tendonfem.post.scene.viewer import Viewer

    Viewer(run, run.fields).open()
