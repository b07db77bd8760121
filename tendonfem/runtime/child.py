"""The one place where child processes are started."""

import atexit
import gc
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from tendonfem.runtime.log import follow_parent, setting_for_children

ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def start_child(
    module: str, *arguments: str, variables: Mapping[str, str] | None = None, **streams: Any
) -> subprocess.Popen[bytes]:
    """Run `module` in a new process, and return at once.

    `variables` are added to its environment. `streams` are the `stdin`, `stdout` and `stderr` of
    `subprocess.Popen`. Unless it is given one, the child has no input.
    """
    command, environment = child_command(module, *arguments)
    streams.setdefault("stdin", subprocess.DEVNULL)
    return subprocess.Popen(command, env={**environment, **(variables or {})}, **streams)


def run_child(
    module: str,
    *arguments: str,
    given: bytes = b"",
    seconds: float | None = None,
    variables: Mapping[str, str] | None = None,
) -> subprocess.CompletedProcess[bytes] | None:
    """Run `module` to its end on the input `given`. None if it was killed after `seconds`."""
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with start_child(module, *arguments, variables=variables, **streams) as child:
        try:
            output, log = child.communicate(given, seconds)
        except subprocess.TimeoutExpired:
            return None
        finally:
            child.kill()  # also on Ctrl-C; it does nothing to a child that has ended
    return subprocess.CompletedProcess(child.args, child.returncode, output, log)


@contextmanager
def beside(work: Callable[[], None], may_fork: bool) -> Iterator[None]:
    """Do `work` in a fork during the block. If that cannot be done, or fails, do it afterwards."""
    fork = None
    if may_fork and sys.platform == "linux":  # macOS's libraries do not survive a fork
        with suppress(OSError):
            fork = os.fork()
    if fork == 0:
        try:
            work()
            os._exit(0)
        finally:
            os._exit(1)
    try:
        yield
    finally:
        is_done = fork is not None and os.waitpid(fork, 0)[1] == 0
    if not is_done:
        work()


def child_command(module: str, *arguments: str) -> tuple[list[str], dict[str, str]]:
    """The command and environment that run `module` with this process's import path.

    Unlike multiprocessing, this does not run the user's script again.
    """
    path = os.pathsep.join(map(os.path.abspath, [*sys.path, str(Path(__file__).parents[2])]))
    environment = os.environ | {"PYTHONPATH": path} | setting_for_children()
    return [sys.executable, "-P", "-m", module, *arguments], environment


def tune_own_process() -> None:
    """For a command or a worker, before it loads the libraries; never for a user's program."""
    # Collecting as often as Python does would take a third of the time of loading them. Models
    # hold no cycles, so they are freed without it.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or Python's exit walks all of numba's objects
    # Or each idle BLAS thread spins for a tenth of a second, on a core that a worker needs.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "20")
    follow_parent()
