import argparse

from tendonfem.cli import output
from tendonfem.cli.key_options import add_key_option
from tendonfem.cli.verdict_options import add_force_loss_option, add_sampling_options
from tendonfem.runtime.errors import ConvergenceError, InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    output.add_case_argument(parser)
    output.add_model_option(parser)
    add_key_option(
        parser,
        "--vary",
        "KEY=VALUES",
        "vary any key, as in void.length=100mm,200mm or void.length=100mm..400mm:4; several "
        "make a grid",
    )
    parser.add_argument(
        "--sensitivity",
        action="store_true",
        help="rank the varied keys by Sobol indices; --samples then sets the base sample",
    )
    add_force_loss_option(parser)
    add_sampling_options(parser, "the case's")
    output.add_worker_options(parser)
    output.add_output_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    with output.drawing_ahead(arguments, with_pictures=False):
        _sweep(arguments)
    return 0


def _sweep(arguments: argparse.Namespace) -> None:
    from tendonfem.api.sweep import sweep

    with output.progress_bar() as progress:
        result = sweep(
            arguments.case,
            arguments.model,
            out=arguments.out,
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            progress=progress,
            force_loss=arguments.force_loss,
            samples=arguments.samples,
            seed=arguments.seed,
            set=arguments.set,
            vary=arguments.vary,
            sensitivity=arguments.sensitivity,
        )
    output.deliver(result, arguments)
    if result.problems:
        is_bad_input = not all(getattr(row, "is_valid", True) for row in result.rows)
        raise (InputError if is_bad_input else ConvergenceError)("\n".join(result.problems))
