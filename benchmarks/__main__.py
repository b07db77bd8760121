"""`python -m benchmarks [NAME ...]`"""

import argparse
import os
import platform
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

import psutil

from tendonfem.files.atomic import make_folder, write_text
from tendonfem.runtime.errors import TendonfemError
from tendonfem.runtime.version import __version__

# Each is a module with `report(options, folder)`. The quickest come first.
NAMES = (
    "record", "monitor", "opensees", "span", "explorer", "libraries", "eigensolvers", "as_built",
    "verdicts", "sensitivity", "scaling", "first_start", "default_run", "against_released",
    "calculix",
)  # fmt: skip
ONLY_BY_NAME = ("commands", "tricks")


def _options(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description="Time tendonfem beside other solvers. Use a quiet Linux machine.",
    )
    add = parser.add_argument
    known = NAMES + ONLY_BY_NAME
    add(
        "names",
        nargs="*",
        metavar="NAME",
        help=f"{', '.join(known)}; default: all but the last two",
    )
    add("--out", type=Path, default=Path("results/bench"), help="default: %(default)s")
    add("--threads", type=int, default=2, help="cores for every program; default: %(default)s")
    add(
        "--case",
        default="lee-kang",
        help="for calculix, libraries, eigensolvers and scaling; default: %(default)s",
    )
    add("--reuse", action="store_true", help="keep CalculiX's last run if its deck is unchanged")
    options = parser.parse_args(argv)
    for name in set(options.names) - set(known):
        parser.error(f"there is no benchmark {name!r}; choose from {', '.join(known)}")
    if sys.platform != "linux":
        parser.error("peak memory is read from /proc, so this runs only on Linux")
    if not 1 <= options.threads <= len(os.sched_getaffinity(0)):
        parser.error(f"--threads: give 1 to {len(os.sched_getaffinity(0))}, the cores here")
    return options


def _share_out_cores(threads: int) -> None:
    """Every process started from here inherits the same cores."""
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:threads])
    os.environ.update(OMP_NUM_THREADS=str(threads), OPENBLAS_NUM_THREADS=str(threads))


def _machine(threads: int) -> str:
    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (
        f"tendonfem {__version__}, Python {platform.python_version()}, {threads} of the cores of "
        f"{names[0] if names else platform.machine()}, {psutil.virtual_memory().total / 1e9:.0f} "
        f"GB; load {os.getloadavg()[0]:.1f} at the start"
    )


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 1 if a benchmark could not finish. A missed target is a result."""
    options = _options(argv)
    _share_out_cores(options.threads)
    # Without bytecode, imports take several times as long as they do for a user.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    status = 0
    for name in options.names or NAMES:
        print(f"\n== {name} ==", flush=True)
        lines = [_machine(options.threads)]
        print(lines[0], flush=True)
        try:
            folder = make_folder(options.out / name)
            (folder / "summary.txt").unlink(missing_ok=True)
            for line in import_module(f"benchmarks.{name}").report(options, folder):
                print(line, flush=True)
                lines.append(line)
            write_text(folder / "summary.txt", "\n".join(lines) + "\n")
            print(f"Saved {folder / 'summary.txt'}")
        except (RuntimeError, TendonfemError) as error:
            print(f"error: {name}: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
