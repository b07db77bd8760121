import argparse

from tendonfem.cli import output
from tendonfem.cli.verdict_options import add_force_loss_option
from tendonfem.runtime.errors import naming


def add_arguments(parser: argparse.ArgumentParser) -> None:
    output.add_case_argument(parser)
    output.add_model_option(parser)
    add_force_loss_option(parser)
    output.add_measured_option(parser)
    output.add_output_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    with output.drawing_ahead(arguments):
        _run(arguments)
    return 0


def _run(arguments: argparse.Namespace) -> None:
    from tendonfem.api.cases import load_case
    from tendonfem.case.options import with_force_loss
    from tendonfem.files.atomic import make_folder

    case = load_case(arguments.case, arguments.model, set=arguments.set)
    case = with_force_loss(case, arguments.force_loss)
    make_folder(arguments.out)
    from tendonfem.api.run import run

    with (
        output.keeping_partial(arguments),
        naming(arguments.case),
        output.progress_bar() as progress,
    ):
        result = run(case, progress=progress, measured=arguments.measured)
    output.deliver(result, arguments)
