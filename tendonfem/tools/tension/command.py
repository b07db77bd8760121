import argparse

from tendonfem.cli.key_options import add_set_option
from tendonfem.cli.output import add_output_options, deliver, progress_bar

_OPTIONS = {
    "the tendon": {
        "length": ("LENGTH", 'free length between supports, such as "11 m"'),
        "mass": ("MASS", 'mass per length with grout and duct, such as "31 kg/m"'),
        "ends": ("ENDS", "clamped (default) or pinned"),
        "case": ("CASE", "list the numbers of broken strands that fit; gives length and mass"),
    },
    "the measurement: frequencies or a record": {
        "frequencies": ("LIST", "in Hz, such as 14.1,28.5"),
        "orders": ("LIST", "the order of each frequency, such as 2,3; default: found by fitting"),
        "record": ("FILE", "CSV or other text, a workbook, TDMS, UFF 58, LVM, WAV, MAT or a zip"),
        "rate": ("HZ", "sampling rate; it outweighs the file's header, but not its time stamps"),
        "column": (
            "NAME",
            "channels, such as y,z, or rows, such as tendon=N1; default: all accelerations",
        ),
        "worksheet": ("NAME", "the worksheet, group or zipped file, if several hold a record"),
        "encoding": ("NAME", "the record's code page, if neither Unicode nor cp1252"),
    },
    "uncertainty, as 95% half-widths such as 0.01 or 1%": {
        "frequency_error": ("SHARE", "default: from the scatter; 1%% for one or two modes"),
        "length_error": ("SHARE", "default: 0"),
        "mass_error": ("SHARE", "default: 0"),
        "model_error": ("SHARE", "of the frequencies computed for --case; default: 2%%"),
        "max_stiffness": ("EI", 'greatest bending stiffness, such as "400 kN m^2"'),
    },
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for heading, options in _OPTIONS.items():
        group = parser.add_argument_group(heading)
        for name, (metavar, summary) in options.items():
            group.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=summary)
    add_set_option(parser)
    add_output_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from tendonfem.files.atomic import make_folder
    from tendonfem.tools.tension.function import tension

    given = {name: getattr(arguments, name) for options in _OPTIONS.values() for name in options}
    given["set"] = arguments.set
    make_folder(arguments.out)
    with progress_bar() as progress:
        result = tension(**{k: v for k, v in given.items() if v is not None}, progress=progress)
    deliver(result, arguments)
    return 0
