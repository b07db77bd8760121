import argparse
from pathlib import Path

from tendonfem.cli import output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    output.add_model_option(parser, "mixed")
    parser.add_argument(
        "--measured", metavar="FILE", type=Path, help="your own measurements, as CSV or xlsx"
    )
    parser.add_argument("--all", action="store_true", help="print every comparison")
    parser.add_argument(
        "--figures", action="store_true", help="draw the paper's Figures 11 to 15, 22 and 23"
    )
    parser.add_argument(
        "--workers", metavar="N", type=int, help="for the figures' sweep; default: one a core"
    )
    output.add_output_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    with output.drawing_ahead(arguments):
        return _validate(arguments)


def _validate(arguments: argparse.Namespace) -> int:
    from tendonfem.api.validate import validate
    from tendonfem.files.atomic import make_folder

    make_folder(arguments.out)
    with output.keeping_partial(arguments), output.progress_bar() as progress:
        result = validate(
            arguments.model, arguments.measured, progress,
            figures=arguments.figures, workers=arguments.workers,
        )  # fmt: skip
    summary = f"{result.summary()}\n--all prints every comparison; the report has them too."
    output.deliver(result, arguments, None if arguments.all else summary)
    if arguments.figures:
        if arguments.no_pictures:  # the figures were asked for by name
            from tendonfem.post.report.paper_figures import write_paper_figures

            write_paper_figures(result, arguments.out)
        print(f"Saved the paper's figures in {arguments.out / 'figures'}")
    return 0 if result.passed else 1
