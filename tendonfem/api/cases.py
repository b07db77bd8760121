"""Read a tendon's case, or start a case or an inspection sheet from an example."""

from pathlib import Path

from tendonfem.case.keys import Settings, as_settings
from tendonfem.case.tendon import Case
from tendonfem.files.atomic import write_text
from tendonfem.files.case_file import find_case, read_case
from tendonfem.registry import COMMANDS
from tendonfem.results.misfit import Misfit
from tendonfem.runtime.errors import InputError


def load_case(
    source: str | Path | Case, model: str | None = None, *, set: Settings | None = None
) -> Case:
    """Read and check the case of a tendon.

    Args:
        source: A TOML file, the name of a shipped case, or a `Case`.
        model: Replaces `analysis.model`.
        set: Keys to change, as in `{"void.length": "200 mm"}`. A number is in SI units, and None
            removes the key.

    Returns:
        The checked case, in SI units.
    """
    if model is not None:
        set = {**as_settings(set), "analysis.model": model}
    return read_case(source, Case, set)


def load_measured(path: str | Path, case: Case) -> Misfit:
    """Read measurements on the case's tendon. They are not yet compared with a run."""
    from tendonfem.files.measured import read_measured  # most runs need no table reader

    measured = read_measured(path)
    if max(measured.broken or (0,)) > case.strand_count:
        raise InputError(
            f"{path}: broken: the tendon has only {case.strand_count} strands; check the column"
        )
    return Misfit.before_a_run(measured, case.strand_count)


def new(name: str, folder: str | Path = ".", units: str | None = None) -> Path:
    """Copy the shipped case `name` into `folder` to edit. An existing file is left alone.

    The name "sheet" writes `inspection.xlsx`, a template for `assess`, with `units` "SI" or "US".
    """
    for command in COMMANDS:
        if command.template == str(name).lower():
            template = command.load("template")
            path = _unless_present(Path(folder) / template.FILE_NAME)
            template.write_template(path, units or "SI")
            return path
    source = find_case(name)
    if units is not None:
        raise InputError("units: applies to a sheet alone; in a case, type any unit you like")
    copy = _unless_present(Path(folder) / source.name)
    write_text(copy, source.read_text(encoding="utf-8"))
    return copy


def _unless_present(path: Path) -> Path:
    if path.exists():
        raise InputError(f"{path}: exists already; edit it, or rename it first")
    return path
