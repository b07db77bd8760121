import argparse

from tendonfem.cli.key_options import add_set_option
from tendonfem.cli.output import add_output_options, deliver, progress_bar
from tendonfem.runtime.errors import TendonfemError

ALARM_STATUS = 5
CACHE_NAME = "records-read.json"

_OPTIONS = {
    "reading the table": {
        "temperatures": ("TABLE", "take the temperatures from this separate table"),
        "dates": ("ORDER", "day-first, month-first or year-first, if the dates do not show which"),
        "temperature_unit": ("UNIT", "C, F or K, if the header does not say"),
        "worksheet": ("NAME", "the worksheet to read, if several hold a table"),
        "encoding": ("NAME", "the file's code page, if it is neither Unicode nor cp1252"),
    },
    "making the table from a logger's files, as `tension` reads them": {
        "records": ("FOLDER", "acceleration records, one reading a file; only new ones are read"),
        "length": ("LENGTH", 'the free length, such as "11 m"; default: the case\'s'),
        "mass": ("MASS", 'the mass per length, such as "31 kg/m"; default: the case\'s'),
        "ends": ("ENDS", "clamped (default) or pinned"),
        "rate": ("HZ", "the sampling rate, if the files give none"),
        "column": ("NAME", "the channels to read; default: all accelerations"),
    },
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("table", metavar="TABLE", nargs="?", help="times, frequencies and perhaps a temperature")
    add("--case", metavar="CASE", help="read each drop as broken strands of this tendon")
    add_set_option(parser)
    add(
        "--maintenance",
        metavar="DATE",
        action="append",
        help="a day on which a sensor was changed; may be repeated",
    )
    add("--fail-on-alarm", action="store_true", help=f"exit with {ALARM_STATUS} on an alarm")
    for heading, options in _OPTIONS.items():
        group = parser.add_argument_group(heading)
        for name, (metavar, summary) in options.items():
            group.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=summary)
    add_output_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from tendonfem.files.atomic import make_folder
    from tendonfem.tools.monitor.function import monitor

    given = {name: getattr(arguments, name) for options in _OPTIONS.values() for name in options}
    cache = make_folder(arguments.out) / CACHE_NAME
    with progress_bar() as progress:
        result = monitor(
            arguments.table,
            case=arguments.case,
            set=arguments.set,
            maintenance=arguments.maintenance or (),
            cache=cache,
            progress=progress,
            **given,
        )
    status = ALARM_STATUS if arguments.fail_on_alarm and result.alarm else 0
    try:
        deliver(result, arguments)
    except TendonfemError as error:
        if status:  # a full disk must not hide the alarm from a scheduler
            error.exit_status = status
        raise
    return status
