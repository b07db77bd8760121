import argparse

from tendonfem.cli import output
from tendonfem.cli.key_options import add_key_option


def add_arguments(parser: argparse.ArgumentParser) -> None:
    output.add_case_argument(parser)
    output.add_measured_option(parser, required=True)
    summary = "a key to fit and its range, as in bond.stress=1MPa..8MPa; may be repeated"
    add_key_option(parser, "--vary", "KEY=LOW..HIGH", summary)
    output.add_model_option(parser)
    output.add_output_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from tendonfem.files.atomic import make_folder
    from tendonfem.tools.fit.function import fit

    make_folder(arguments.out)
    with output.progress_bar() as progress:
        result = fit(
            arguments.case,
            arguments.measured,
            arguments.vary or {},
            arguments.model,
            set=arguments.set,
            progress=progress,
        )
    output.deliver(result, arguments)
    return 0
