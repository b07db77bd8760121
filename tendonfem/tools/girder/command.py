import argparse

from tendonfem.cli.output import add_case_argument, add_output_options, deliver, progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_case_argument(parser)
    parser.add_argument(
        "--samples", type=int, metavar="N", help="for each scenario; 0 for mean values only"
    )
    parser.add_argument("--seed", type=int, metavar="N", help="the same seed gives the same result")
    add_output_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from tendonfem.files.atomic import make_folder
    from tendonfem.tools.girder.function import girder

    make_folder(arguments.out)
    with progress_bar() as progress:
        result = girder(
            arguments.case,
            samples=arguments.samples,
            seed=arguments.seed,
            progress=progress,
            set=arguments.set,
        )
    deliver(result, arguments)
    return 0
