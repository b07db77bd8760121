"""How to start one of our modules in another process, and set up a process that is ours."""

import os
import sys
from pathlib import Path


def tune_own_process() -> None:
    """For a command or a worker, before it loads the libraries; never for a user's program."""
    # Or each idle BLAS thread spins for a tenth of a second, on a core that a worker needs.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "20")


def child_command(module: str, *arguments: str) -> tuple[list[str], dict[str, str]]:
    """The command and environment that run `module` with this process's import path.

    Unlike multiprocessing, this does not run the user's script again.
    """
    path = os.pathsep.join(map(os.path.abspath, [*sys.path, str(Path(__file__).parents[2])]))
    return [sys.executable, "-P", "-m", module, *arguments], os.environ | {"PYTHONPATH": path}
