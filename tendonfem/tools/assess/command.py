import argparse
from pathlib import Path

from tendonfem.cli import output
from tendonfem.cli.verdict_options import add_force_loss_option, add_sampling_options
from tendonfem.runtime.errors import ConvergenceError, InputError

_OUTPUTS = ("assessment.csv", "assessment.xlsx")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sheet", metavar="SHEET", type=Path, help="CSV or a workbook, with a row for each void"
    )
    parser.add_argument("--title", help="the bridge's name; default: the sheet's title row")
    parser.add_argument("--worksheet", metavar="NAME", help="which one, if a workbook has several")
    parser.add_argument("--encoding", metavar="NAME", help="a CSV's code page, such as cp1250")
    parser.add_argument(
        "--basis",
        type=str.lower,
        choices=("cautious", "paper"),
        help="what is assumed where the sheet is silent; default: cautious",
    )
    add_force_loss_option(parser, "20%%, assumed")
    add_sampling_options(parser, "1000")
    parser.add_argument("--horizon", metavar="YEARS", help="of the forecast; default: 10")
    output.add_model_option(parser, "beam")
    output.add_worker_options(parser)
    output.add_output_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    with output.drawing_ahead(arguments, with_pictures=False):
        _assess(arguments)
    return 0


def _assess(arguments: argparse.Namespace) -> None:
    from tendonfem.tools.assess.function import assess

    for written in (arguments.out / name for name in _OUTPUTS):
        if written.exists() and arguments.sheet.exists() and written.samefile(arguments.sheet):
            raise InputError(f"{arguments.sheet}: the results would replace it; change --out")
    with output.progress_bar() as progress:
        result = assess(
            arguments.sheet,
            arguments.model,
            out=arguments.out,
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            encoding=arguments.encoding,
            worksheet=arguments.worksheet,
            progress=progress,
            basis=arguments.basis,
            force_loss=arguments.force_loss,
            samples=arguments.samples,
            seed=arguments.seed,
            horizon=arguments.horizon,
            title=arguments.title,
        )
    output.deliver(result, arguments)
    if result.problems:
        is_bad_input = any(row.bad_input for row in result.unassessed)
        raise (InputError if is_bad_input else ConvergenceError)("\n".join(result.problems))
