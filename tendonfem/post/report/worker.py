"""A child process that imports its libraries, waits for one job, answers it and ends.

Started before the solve, it loads on another core. Without working OpenGL, VTK can also crash the
process that it runs in, which must not be the user's.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Self

from tendonfem.runtime.child import ONE_BLAS_THREAD, start_child
from tendonfem.runtime.child import beside as beside  # it was released here

_NICENESS = 5  # where cores are short the solve goes first, since all drawing waits for it


class WorkerError(Exception):
    """The child gave no answer. The message is its last word."""


class Worker:
    """`module` calls `serve` when it is run. Leaving the `with` block ends the child."""

    def __init__(self, module: str) -> None:
        pipe = subprocess.PIPE
        self._child = start_child(
            module, variables=ONE_BLAS_THREAD, stdin=pipe, stdout=pipe, stderr=pipe
        )
        self._waiter = ThreadPoolExecutor(1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        self._child.kill()
        self._waiter.shutdown()
        self._child.__exit__(*error)

    def submit(self, job: tuple[Any, ...], seconds: float | None = None) -> Callable[[], Any]:
        """Return at once, with a function that waits for the answer or raises WorkerError."""
        try:
            exchange = self._waiter.submit(self._child.communicate, pickle.dumps(job), seconds)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            exchange = Future()
            exchange.set_exception(WorkerError(f"the job could not be sent: {error}"))

        def answer() -> Any:
            try:
                reply, log = exchange.result()
            except subprocess.TimeoutExpired:
                raise WorkerError("the drawing process did not finish") from None
            if self._child.returncode == 0 and reply:
                return pickle.loads(reply)
            lines = log.decode(errors="replace").strip().splitlines()
            has_spoken = self._child.returncode == 1 and lines
            raise WorkerError(lines[-1][:200] if has_spoken else "the drawing process crashed")

        return answer


def serve(prepare: Callable[[], Callable[..., Any]]) -> None:
    """The child's side. `prepare` does the imports, and returns the function that does the job."""
    gc.disable()  # the process is short-lived
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)  # whatever a library prints must stay out of the answer
        work = prepare()
        pickle.dump(work(*pickle.load(sys.stdin.buffer)), replies)
    os._exit(0)  # unloading the libraries would keep the parent waiting
