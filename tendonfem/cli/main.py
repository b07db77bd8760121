"""The `tendonfem` command."""

import argparse
import sys
import traceback
import warnings
from collections.abc import Sequence
from importlib import import_module

from tendonfem.child import tune_own_process
from tendonfem.cli.streams import guarded_streams
from tendonfem.errors import ResourceError, as_foreseen
from tendonfem.version import __version__

_FAULT, _INTERRUPTED = 4, 130
_LEAST_ADDRESS_SPACE = 2e9

COMMANDS = {
    "explore": "break strands and watch the load move, in a browser",
    "validate": "the Lee-Kang study, compared with reference values",
    "run": "one tendon through its stages",
    "sweep": "the critical share of broken strands over a grid",
    "view": "look at saved results in a window",
    "report": "rebuild report.html from saved results",
    "export": "write the mesh, or a CalculiX deck (.inp)",
    "new": "list the shipped cases, or copy one to edit",
    "strand": "force-strain curve of a pitted seven-wire strand",
    "bundle": "margin and years left of a corroded bundle",
    "girder": "bending capacity of a girder with corroded strands",
    "tank": "wire rupture in a wire-wound tank",
    "tension": "tendon force from measured vibration",
    "assess": "rank a bridge's tendons from an inspection sheet",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tendonfem",
        description="Finite-element analysis of corroded grouted post-tensioning tendons.",
        epilog="Exit status: 0 done, 1 a failed validate comparison, 2 bad input, "
        "3 no convergence, a missing library, or no memory or disk space left, "
        "4 a fault in tendonfem.",
    )
    parser.add_argument("--version", action="version", version=f"tendonfem {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        module = import_module(f"tendonfem.cli.commands.{name}")
        command = commands.add_parser(name, help=summary, description=summary)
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
