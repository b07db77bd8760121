"""The `strand` command as a function."""

from pathlib import Path

from tendonfem.case.keys import Settings
from tendonfem.files.case_file import read_case
from tendonfem.tools.strand.analysis import analyse_strand
from tendonfem.tools.strand.case import StrandCase
from tendonfem.tools.strand.result import StrandResult


def strand(case: str | Path | StrandCase, *, set: Settings | None = None) -> StrandResult:
    """The force-strain curve of a seven-wire strand from its deepest pit, by the SCPS law.

    SCPS is the strand law of Franceschini, Belletti, Tondolo and Sanchez Montero (2023).
    `case` is a TOML file with a `[strand]` table, the name of a shipped case or a `StrandCase`.
    The result holds `rupture_forces_kN`, `rupture_strains`, the curve and the published tests.
    Impossible input raises `InputError`; input outside the tested range gives a warning.
    `set` changes keys of the case, as in `{"strand.pit_depth": "1 mm"}`.
    """
    return analyse_strand(read_case(case, StrandCase, set))
