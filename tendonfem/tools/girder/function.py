"""The `girder` command as a function."""

from pathlib import Path

from tendonfem.case.keys import Settings
from tendonfem.files.case_file import read_case
from tendonfem.runtime.errors import naming
from tendonfem.runtime.progress import Progress, silent
from tendonfem.tools.girder.case import GirderCase
from tendonfem.tools.girder.result import GirderResult


def girder(
    case: str | Path | GirderCase,
    *,
    samples: int | None = None,
    seed: int | None = None,
    progress: Progress = silent,
    set: Settings | None = None,
) -> GirderResult:
    """The bending capacity of a prestressed section, intact and in each corrosion scenario.

    `case` is a TOML file with a `[girder]` table, the name of a shipped case or a `GirderCase`.
    `samples` and `seed` replace the case's own; `samples=0` analyses mean values only.
    The result holds `scenarios`, and for the worst of them `moment_kNm`, `design_moment_kNm` and
    `simplified_moment_kNm`, in kNm. Impossible input raises `InputError`.
    `set` changes keys of the case, as in `{"girder.strands.prestress": "900 MPa"}`.
    """
    checked = read_case(case, GirderCase, set)
    options = {"samples": samples, "seed": seed}
    changes = {key: value for key, value in options.items() if value is not None}
    if changes:
        sampling = checked.girder.sampling.replace(**changes)
        checked = checked.replace(girder={"sampling": sampling.resolved()})
    # Imported late, so that bad input is refused without waiting for numba and scipy.
    from tendonfem.tools.girder.capacity import analyse_girder

    with naming("case" if isinstance(case, GirderCase) else case):
        return analyse_girder(checked, progress)
