import argparse
import signal
from contextlib import ExitStack

from tendonfem.cli import output
from tendonfem.cli.key_options import add_set_option


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "case", metavar="CASE", nargs="?", help="a TOML file or a shipped case; default: an example"
    )
    add_set_option(parser)
    add("--port", metavar="N", type=int, help="default: 8737, or any free port if that is in use")
    add("--no-browser", action="store_true", help="only print the page's address")


def execute(arguments: argparse.Namespace) -> int:
    from tendonfem.tools.explorer.function import explorer_at, wait_for_interrupt

    with ExitStack() as stack:
        # A request to terminate tidies up as Ctrl-C does.
        before = signal.signal(signal.SIGTERM, signal.default_int_handler)
        stack.callback(signal.signal, signal.SIGTERM, before)
        with output.progress_bar() as progress:
            address = stack.enter_context(
                explorer_at(arguments.case, arguments.port, progress, arguments.set)
            )
        wait_for_interrupt(address, not arguments.no_browser)
    return 0
