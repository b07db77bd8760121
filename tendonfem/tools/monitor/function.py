"""Find a break in months of a tendon's frequencies."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from tendonfem.case.keys import Settings
from tendonfem.case.tendon import Case
from tendonfem.runtime.errors import InputError, warn_of
from tendonfem.runtime.progress import Progress, silent
from tendonfem.tools.monitor.analysis import analyse
from tendonfem.tools.monitor.breaks import with_breaks
from tendonfem.tools.monitor.case import MonitorCase
from tendonfem.tools.monitor.result import MonitorResult, SkippedFile
from tendonfem.tools.monitor.table import read_log, read_temperatures
from tendonfem.tools.tension.curve import case_with_void, degradation_curve, void_length_and_mass


def monitor(
    table: str | Path | None = None,
    *,
    case: str | Path | Case | None = None,
    maintenance: str | date | Sequence[str | date] = (),
    temperatures: str | Path | None = None,
    dates: str | None = None,
    temperature_unit: str | None = None,
    worksheet: str | None = None,
    encoding: str | None = None,
    records: str | Path | None = None,
    cache: str | Path | None = None,
    length: str | None = None,
    mass: str | None = None,
    ends: str | None = None,
    rate: float | str | None = None,
    column: str | int | None = None,
    progress: Progress = silent,
    set: Settings | None = None,
) -> MonitorResult:
    """Find the lasting drops in a record of a tendon's natural frequencies.

    The effect of temperature is removed first. The result also says how small a drop the record
    could have shown. A record without a drop does not show that the strands are sound.

    Args:
        table: A CSV file or a workbook with a time, one or more frequencies and, if there is
            one, a temperature. Give either this or `records`.
        case: A tendon with a `[void]`. Each drop is then read as broken strands.
        maintenance: The dates on which a sensor was changed. A step on such a day is no alarm.
        temperatures: A separate table of temperatures against time.
        dates: `"day-first"`, `"month-first"` or `"year-first"`, if the dates do not show which.
        temperature_unit: `"C"`, `"F"` or `"K"`, if the header does not say.
        worksheet: The worksheet to read, if several hold a table.
        encoding: The code page of a file that is neither Unicode nor Windows-1252.
        records: A folder of acceleration records, each of which is one reading.
        cache: A file in which to keep what each record gave, so that it is read only once.
        length: With `records`, the free length, such as `"11 m"`. The default is the case's.
        mass: With `records`, the mass per length, such as `"31 kg/m"`. The default is the case's.
        ends: With `records`, `"clamped"` or `"pinned"`.
        rate: With `records`, the sampling rate in Hz, if the files give none.
        column: With `records`, the channels to read.
        progress: Called with what is being done, the steps finished and the steps in all.
        set: Changes to keys of the case, as in `{"void.length": "200 mm"}`.

    Returns:
        The drops, the other events and the slow trends, with `smallest_drop_percent`.

    Raises:
        InputError: The table cannot be read without a guess, or the record is too short.
    """
    tendon = case_with_void(case, set, "monitor")
    if tendon is not None and records is not None:
        length, mass = void_length_and_mass(tendon, length, mass)
    texts = {
        "table": table, "records": records, "temperatures": temperatures, "dates": dates,
        "temperature_unit": temperature_unit, "worksheet": worksheet, "encoding": encoding,
        "length": length, "mass": mass, "ends": ends, "rate": rate, "column": column,
    }  # fmt: skip
    given = {name: str(value) for name, value in texts.items() if value is not None}
    inputs = MonitorCase.parse({**given, "maintenance": maintenance}, "monitor")

    skipped: tuple[SkippedFile, ...] = ()
    if table is not None:
        progress("reading the table", 0, 2)
        log = read_log(Path(table), inputs)
    else:
        from tendonfem.tools.monitor.logger import (
            read_folder,
        )  # the record readers are slow to load

        log, skipped = read_folder(inputs, None if cache is None else Path(cache), progress)
    if temperatures is not None:
        thermometer, notes = read_temperatures(Path(temperatures), inputs, log.utc_offset)
        log = replace(log, thermometer=thermometer, notes=(*log.notes, *notes))
    progress("looking for drops", 1, 2)
    try:
        result = replace(analyse(log, inputs), skipped=skipped)
    except InputError as error:  # what was left out may be why the record is too short
        raise InputError("\n".join([str(error), *log.notes])) from None
    if tendon is not None:
        run, notes = degradation_curve(tendon, progress)
        inputs = inputs.model_copy(update={"case": run.case.resolved()})
        result = with_breaks(replace(result, case=inputs, warnings=(*result.warnings, *notes)), run)
    warn_of(result.warnings)
    return result
