import argparse

from tendonfem.cli import output
from tendonfem.cli.verdict_options import add_force_loss_option, add_sampling_options
from tendonfem.runtime.errors import ConvergenceError, naming


def add_arguments(parser: argparse.ArgumentParser) -> None:
    output.add_case_argument(parser)
    output.add_model_option(parser)
    add_force_loss_option(parser)
    add_sampling_options(parser, "the case's")
    output.add_worker_options(parser)
    output.add_output_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from tendonfem.api.cases import load_case
    from tendonfem.api.sweep import sweep

    case = load_case(arguments.case, arguments.model, set=arguments.set)
    with naming(arguments.case), output.progress_bar() as progress:
        result = sweep(
            case,
            out=arguments.out,
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            progress=progress,
            force_loss=arguments.force_loss,
            samples=arguments.samples,
            seed=arguments.seed,
        )
    output.deliver(result, arguments)
    if result.problems:
        raise ConvergenceError("\n".join(result.problems))
    return 0
