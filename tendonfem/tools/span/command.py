import argparse
from pathlib import Path

from tendonfem.cli.output import add_case_argument, add_output_options, deliver, progress_bar
from tendonfem.runtime.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_case_argument(parser)
    parser.add_argument(
        "--inspection",
        metavar="SHEET",
        type=Path,
        help="take the tendons' damage from this sheet of `tendonfem assess`, by span and name",
    )
    parser.add_argument("--worksheet", metavar="NAME", help="which one, if a workbook has several")
    parser.add_argument("--encoding", metavar="NAME", help="a CSV's code page, such as cp1250")
    add_output_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from tendonfem.files.atomic import make_folder
    from tendonfem.tools.span.function import span

    sheet, written = arguments.inspection, arguments.out / "span.csv"
    if sheet and sheet.exists() and written.exists() and written.samefile(sheet):
        raise InputError(f"{sheet}: the results would replace it; change --out")
    make_folder(arguments.out)
    with progress_bar() as progress:
        result = span(
            arguments.case,
            inspection=sheet,
            worksheet=arguments.worksheet,
            encoding=arguments.encoding,
            set=arguments.set,
            progress=progress,
        )
    deliver(result, arguments)
    return 0
