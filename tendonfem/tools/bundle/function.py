"""The `bundle` command as a function."""

from pathlib import Path

from tendonfem.case.keys import Settings
from tendonfem.files.case_file import read_case
from tendonfem.runtime.errors import warn_of
from tendonfem.tools.bundle.analysis import analyse_bundle
from tendonfem.tools.bundle.case import BundleCase
from tendonfem.tools.bundle.result import BundleResult


def bundle(case: str | Path | BundleCase, *, set: Settings | None = None) -> BundleResult:
    """Find how many units of a corroded bundle break, its margin and the years it has left.

    `case` is a TOML file with a `[bundle]` table, the name of a shipped case such as
    "polcevera", or a `BundleCase`. Impossible input raises `InputError`; input outside the
    method's range gives a `TendonfemWarning`, which the result also keeps.
    `set` changes keys of the case, as in `{"bundle.load_level": 0.5}`.
    """
    result = analyse_bundle(read_case(case, BundleCase, set))
    warn_of(result.warnings)
    return result
