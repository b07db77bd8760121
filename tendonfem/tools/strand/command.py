import argparse

from tendonfem.cli.output import add_case_argument, add_output_options, deliver


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_case_argument(parser)
    add_output_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from tendonfem.tools.strand.function import strand

    deliver(strand(arguments.case, set=arguments.set), arguments)
    return 0
