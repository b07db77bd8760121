"""The `tendonfem` command."""

import argparse
import sys
import traceback
import warnings
from collections.abc import Sequence

from tendonfem.cli.streams import guarded_streams
from tendonfem.registry import COMMANDS
from tendonfem.runtime.child import tune_own_process
from tendonfem.runtime.errors import ResourceError, as_foreseen
from tendonfem.runtime.log import showing_log
from tendonfem.runtime.version import __version__

_FAULT, _INTERRUPTED = 4, 130
_LEAST_ADDRESS_SPACE = 2e9


def _command_list() -> str:
    """argparse cannot group subcommands."""
    width, groups = max(len(command.name) for command in COMMANDS), dict[str, str]()
    for command in COMMANDS:
        line = f"\n  {command.name:{width}}  {command.summary}"
        groups[command.group] = groups.get(command.group, f"{command.group}:") + line
    return "\n\n".join(groups.values())


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tendonfem",
        usage="tendonfem COMMAND [options]",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        description="Finite-element analysis of corroded grouted post-tensioning tendons.\n\n"
        + _command_list(),
        epilog="`tendonfem COMMAND --help` gives a command's options.\n\n"
        "exit status:\n"
        "  0  done\n"
        "  1  a comparison of `validate` failed\n"
        "  2  bad input\n"
        "  3  no convergence, a missing library, or no memory or disk space left\n"
        "  4  a fault in tendonfem\n"
        "  5  `monitor --fail-on-alarm` found a drop",
    )
    parser.add_argument("--version", action="version", version=f"tendonfem {__version__}")
    commands = parser.add_subparsers(
        prog="tendonfem", metavar="COMMAND", required=True, help="one of the commands above"
    )
    for row in COMMANDS:
        module = row.load("command")
        command = commands.add_parser(row.name, description=row.summary)
        module.add_arguments(command)
        command.set_defaults(execute=module.execute)
    return parser


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _show_failed_cleanup(failure: "sys.UnraisableHookArgs") -> None:
    """A library's half-written file fails once more when it is collected, which is no news."""
    if failure.exc_value is None or not as_foreseen(failure.exc_value):
        sys.__unraisablehook__(failure)


def _warn_of_small_address_space() -> None:
    """OpenBLAS hangs or ends the process if it cannot reserve its buffers, so speak first."""
    if sys.platform == "linux":
        import resource

        limit, _ = resource.getrlimit(resource.RLIMIT_AS)
        if 0 < limit < _LEAST_ADDRESS_SPACE:
            _show_warning(
                f"`ulimit -v` allows {limit / 1e9:.1f} GB, and the libraries may hang or stop "
                f"with less than {_LEAST_ADDRESS_SPACE / 1e9:.0f} GB; raise it"
            )


def _execute(argv: Sequence[str] | None) -> int:
    try:
        arguments = _parser().parse_args(argv)
        _warn_of_small_address_space()
        with showing_log(vars(arguments).get("verbose", False)):
            return int(arguments.execute(arguments))
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return _INTERRUPTED
    except Exception as error:
        if foreseen := as_foreseen(error):
            print(f"error: {foreseen}", file=sys.stderr)
            if isinstance(foreseen, ResourceError):
                sys.unraisablehook = _show_failed_cleanup
            return foreseen.exit_status
        # Left to Python it would exit with 1, which means a failed comparison.
        traceback.print_exc()
        print("error: this is a fault in tendonfem; please report the lines above", file=sys.stderr)
        return _FAULT


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        tune_own_process()
    with guarded_streams() as output, warnings.catch_warnings():
        warnings.showwarning = _show_warning
        status = _execute(argv)
        output.flush()
        if output.failure:
            print(f"error: the printed output is cut short ({output.failure})", file=sys.stderr)
            return status or ResourceError.exit_status
        return status
