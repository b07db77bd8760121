import argparse

from tendonfem.cli.output import add_case_argument, add_output_options, deliver


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_case_argument(parser)
    parser.add_argument(
        "--formula",
        choices=("corrected", "printed"),
        help="overrides the case; the printed formula understates the cover",
    )
    add_output_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from tendonfem.tools.tank.function import tank

    deliver(tank(arguments.case, arguments.formula, set=arguments.set), arguments)
    return 0
