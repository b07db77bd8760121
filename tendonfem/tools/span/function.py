"""The `span` command as a function."""

from dataclasses import replace
from pathlib import Path

from tendonfem.case.keys import Settings
from tendonfem.files.case_file import read_case
from tendonfem.runtime.errors import InputError, naming, warn_of
from tendonfem.runtime.progress import Progress, silent
from tendonfem.tools.span.case import SpanCase
from tendonfem.tools.span.result import SpanResult


def span(
    case: str | Path | SpanCase,
    *,
    inspection: str | Path | None = None,
    worksheet: str | None = None,
    encoding: str | None = None,
    set: Settings | None = None,
    progress: Progress = silent,
) -> SpanResult:
    """Find the load that a simply supported span with damaged external tendons can carry.

    Args:
        case: A TOML file with a `[span]` table, the name of a shipped case, or a `SpanCase`.
        inspection: A sheet as `assess` reads it. Its rows replace the damage of the tendons that
            they name.
        worksheet: Which worksheet to read, if the sheet is a workbook with several.
        encoding: The code page of a CSV sheet, such as `"cp1250"`.
        set: Changes to the case's keys, as in `{"span.live.moving": True}`.
        progress: Is called with what is being solved, and how much of it is done.

    Returns:
        The multiples of the live load at which the joints open and the span reaches its limit:
        as inspected, intact, with each tendon lost, and with deeper pits. A span that cannot
        carry its own weight is a result, with a `limit_factor` of 0.

    Raises:
        InputError: The case or the sheet is not valid, or the sheet names no tendon of the case.
        ConvergenceError: The solver found no equilibrium. This says nothing about the span.
    """
    checked = read_case(case, SpanCase, set)
    if inspection is None and (worksheet or encoding):
        raise InputError("worksheet and encoding describe an inspection sheet; give one")
    # Imported late, so that bad input is refused without waiting for numba and scipy.
    from tendonfem.tools.span.analysis import analyse_span

    source = "case" if isinstance(case, SpanCase) else case
    if inspection is None:
        with naming(source):
            result = analyse_span(checked, progress)
        warn_of(result.warnings)
        return result
    from tendonfem.numerics.compiled import announcing_compilation
    from tendonfem.tools.assess.inspection import read_inspection
    from tendonfem.tools.span.sheet import with_inspection

    rows = read_inspection(inspection, encoding, worksheet)  # it warns of its own notes
    with announcing_compilation(progress):
        seen = with_inspection(checked, rows, Path(inspection), progress)
    with naming(source):
        result = analyse_span(seen.case, progress)
    warn_of(notes := (*seen.notes, *result.warnings))
    return replace(
        result,
        sheet=Path(inspection).name,
        left_out=tuple(seen.left_out),
        warnings=rows.notes + notes,
    )
