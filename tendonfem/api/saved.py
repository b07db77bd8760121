"""Work on saved results, without solving."""

from pathlib import Path

from tendonfem.results.fields import FILE_NAME
from tendonfem.results.load import load_results
from tendonfem.runtime.errors import InputError, MissingLibraryError

__all__ = ["load_results", "report", "view"]


def report(
    folder: str | Path,
    field: str = "axial_stress",
    grout: str = "cut",
    mesh: bool = False,
    smooth: bool = True,
) -> Path:
    """Build the charts, pictures and `report.html` from the results saved in `folder`.

    The other arguments set what the 3D pictures of the stages show, as the viewer's controls do.
    Without OpenGL, a TendonfemWarning says that the 3D pictures are left out.
    """
    result = load_results(folder)
    from tendonfem.post.report.writing import write_report
    from tendonfem.post.scene.data import Choice

    look = Choice(field=field, grout=grout, mesh=mesh, smooth=smooth)
    return write_report(result, Path(folder), look)


def view(folder: str | Path) -> None:
    """Open a window on the run or validation saved in `folder`, and wait until it is closed.

    Raises MissingLibraryError if there is no screen.
    """
    from tendonfem.post.frames import shown_run
    from tendonfem.post.scene.screen import screen_problem

    folder = Path(folder)
    run, page = shown_run(load_results(folder), folder), folder / "report.html"
    instead = f"open {page}"
    if not page.is_file():
        instead = f"run `tendonfem report {folder}` and {instead}"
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
