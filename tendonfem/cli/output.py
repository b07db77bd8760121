"""What all analysis commands share: output options, the progress bar and the closing table."""

from __future__ import annotations

import argparse
import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from tendonfem.cli.key_options import add_set_option
from tendonfem.runtime.errors import ConvergenceError, InputError, TendonfemError
from tendonfem.runtime.progress import Progress

if TYPE_CHECKING:
    from tendonfem.results.base import Result

_SECONDS_BETWEEN_LOG_LINES = 2.0


def add_case_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help="a TOML file or the name of a shipped case")
    add_set_option(parser)


def add_model_option(parser: argparse.ArgumentParser, default: str = "the case's") -> None:
    """`--model`, and `--verbose` to watch that model being solved."""
    parser.add_argument(
        "--model",
        type=str.lower,
        choices=("solid", "mixed", "beam", "axial"),
        help=f"default: {default}",
    )
    parser.add_argument(
        "--verbose", action="store_true", help="print a line for each iteration of the solver"
    )


def add_measured_option(parser: argparse.ArgumentParser, required: bool = False) -> None:
    summary = "your own measurements, as CSV or a workbook with one stage in each row"
    parser.add_argument("--measured", metavar="FILE", type=Path, required=required, help=summary)


def add_worker_options(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", metavar="N", type=int, help="default: one for each core")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", metavar="DIR", type=Path, default=Path("results"), help="default: results"
    )
    parser.add_argument("--no-pictures", action="store_true", help="save numbers only")


@contextmanager
def drawing_ahead(arguments: argparse.Namespace, with_pictures: bool = True) -> Iterator[None]:
    """Load the drawing libraries in other processes, for a `deliver` inside the block."""
    if arguments.no_pictures:
        yield
        return
    from tendonfem.post.report.ahead import workers_ahead

    with workers_ahead(with_pictures and arguments.model != "axial") as arguments.workers_ahead:
        yield


@contextmanager
def keeping_partial(arguments: argparse.Namespace) -> Iterator[None]:
    """Save what was finished before the solver stopped, and the iterations of its last try."""
    try:
        yield
    except ConvergenceError as error:
        if error.partial is not None:
            deliver(error.partial, arguments)
        if error.history:
            from tendonfem.files.solver_history import save_history

            print(f"Saved {save_history(error.history, arguments.out)}")
        raise


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on a terminal; occasional lines in a log."""
    if not sys.stderr.isatty():
        last_shown, last_line = -math.inf, ""

        def log(activity: str, done: int, total: int) -> None:
            nonlocal last_shown, last_line
            line = f"[{done}/{total}] {activity}"
            if line != last_line and time.monotonic() - last_shown > _SECONDS_BETWEEN_LOG_LINES:
                last_shown, last_line = time.monotonic(), line
                with suppress(OSError):  # a closed log must not cost the results
                    print(line, file=sys.stderr, flush=True)

        yield log
        return

    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("starting")
        yield lambda activity, done, total: bar.update(
            task, description=activity, completed=done, total=total
        )


def deliver(result: Result, arguments: argparse.Namespace, text: str | None = None) -> None:
    """Save the numbers, print the result or `text`, and draw the report, in that order.

    No step is skipped because an earlier one failed, except that drawing needs the saved files.
    """
    text = str(result) if text is None else text
    try:
        folder = result.save(arguments.out)
    except Exception:
        print(text, flush=True)  # the only copy of the answer
        raise
    try:
        print(f"{text}\nSaved {folder / 'results.json'}", flush=True)
    finally:  # a reader that has gone, as in `| head`, still wants its report
        report = None if arguments.no_pictures else _draw(result, folder, arguments)
    if report:
        print(f"Saved {report}")


def _draw(result: Result, folder: Path, arguments: argparse.Namespace) -> Path:
    try:
        from tendonfem.post.report.writing import write_report

        with progress_bar() as progress:
            progress("drawing charts and pictures", 0, 1)
            return write_report(result, folder, workers=vars(arguments).get("workers_ahead"))
    except Exception as error:
        is_ours = isinstance(error, TendonfemError)
        reason = str(error) if is_ours else f"{type(error).__name__}: {error}"
        raise (InputError if isinstance(error, InputError) else TendonfemError)(
            f"the numbers are saved in {folder}, but the report was not drawn ({reason}). "
            f"`tendonfem report {folder}` tries again"
        ) from error
