"""The `fit` command as a function."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tendonfem.analyses.tendon.precompile import compiled_solver
from tendonfem.api.cases import load_case, load_measured
from tendonfem.case.keys import Settings
from tendonfem.case.tendon import Case
from tendonfem.case.variation import as_vary_table, read_variations
from tendonfem.runtime.errors import naming, warn_of
from tendonfem.runtime.progress import Progress, silent
from tendonfem.tools.fit.analysis import fit_keys
from tendonfem.tools.fit.result import FitResult


def fit(
    case: str | Path | Case,
    measured: str | Path,
    vary: Mapping[str, Any],
    model: str | None = None,
    *,
    set: Settings | None = None,
    progress: Progress = silent,
) -> FitResult:
    """Find the values of some keys at which a case best matches measurements.

    Args:
        case: A TOML file, the name of a shipped case, or a `Case`. Its `damage.breaks` must list
            the strands that were cut.
        measured: A CSV file or a workbook with one row for each stage of the test.
        vary: The range of each key to fit. It is text such as `"1MPa..8MPa"`, or a pair such as
            `("1 MPa", 8e6)`, whose numbers are in SI units.
        model: Replaces `analysis.model`.
        set: Keys of the case to change first, as in `{"void.length": "200 mm"}`.
        progress: Is called with the activity, the count done and the total.

    Returns:
        A result whose `fitted` holds, for each key, its `value`, the `low` and `high` ends of its
        95% interval, and whether it is `determined`. Its `case` has the fitted values.

    Raises:
        InputError: The case, the file or a range is not valid.
        ConvergenceError: The model or the search did not converge.
    """
    tendon = load_case(case, model, set=set)
    with naming("vary"):
        table = as_vary_table(Case, vary)
        ranges = {key: _as_range(values) for key, values in table.items()}
        keys = read_variations(Case, ranges)
    measurements = load_measured(measured, tendon)
    with compiled_solver(progress):
        result = fit_keys(tendon, keys, measurements, progress)
    warn_of(result.warnings)
    return result


def _as_range(values: str | list[Any]) -> str | list[Any]:
    if isinstance(values, str) or len(values) != 2:
        return values
    return "..".join(str(end[0] if isinstance(end, list) else end) for end in values)
