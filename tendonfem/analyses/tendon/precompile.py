"""Compile the tendon's kernels on all cores, once, before the first solve.

numba compiles one kernel at a time, when it is first called. `signatures.txt` lists those calls
ahead, so that several processes can share them out. A call that is not listed is still compiled
when it comes. `scripts/compile_kernels.py --list` writes the list.
"""

import gc
import hashlib
import json
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from subprocess import DEVNULL, PIPE, Popen
from typing import Any, NamedTuple

import numba
from numba import types
from numba.core.registry import cpu_target

from tendonfem.numerics import blas  # noqa: F401  (which BLAS is bound is part of the version)
from tendonfem.numerics.compiled import announcing_compilation, version_of
from tendonfem.numerics.kernel_cache import KernelCache
from tendonfem.numerics.machine import usable_memory
from tendonfem.numerics.threads import thread_count
from tendonfem.runtime.child import start_child
from tendonfem.runtime.progress import Progress

LIST = Path(__file__).with_name("signatures.txt")
ACTIVITY = "compiling the solver, which happens only once"
_MEMORY_OF_A_COMPILER = 1e9  # bytes; about twice its peak


class KernelCall(NamedTuple):
    effort: int
    """Its share of the time that compiling takes."""
    module: str
    name: str
    argument_types: str
    """As numba writes them, such as `float64[:, ::1], int64`."""

    def compile(self) -> None:
        names = vars(import_module(self.module))
        written = eval(f"({self.argument_types},)", {**names, **vars(types)})
        names[self.name].compile(tuple(map(_as_type, written)))


def _as_type(written: Any) -> Any:
    if not isinstance(written, tuple):
        return written
    named = type(written) if hasattr(written, "_fields") else None
    return types.BaseTuple.from_types(list(map(_as_type, written)), named)


@cache
def listed_calls() -> list[KernelCall]:
    rows = (line.split(" ", 3) for line in LIST.read_text("utf-8").splitlines())
    return [KernelCall(int(effort), *call) for effort, *call in rows]


@contextmanager
def compiled_solver(progress: Progress) -> Iterator[None]:
    """For a block that solves tendons."""
    precompile(progress)
    with announcing_compilation(progress):
        yield


def precompile(progress: Progress) -> None:
    """Returns at once, and in silence, if this machine has compiled this source."""
    mark = _mark()
    if mark is None or mark.exists():
        return
    calls = listed_calls()
    done, total = 0, sum(call.effort for call in calls)
    progress(ACTIVITY, 0, 100)
    for call in _compile_in_children(calls):
        done += call.effort
        progress(ACTIVITY, 100 * done // total, 100)
    with suppress(OSError):
        mark.touch()


def _mark() -> Path | None:
    """The file that says that the work is done. None if there is nowhere to keep kernels."""
    try:
        folder = Path(KernelCache(precompile).cache_path)
    except RuntimeError:
        return None
    versions = [(call, version_of(call.module)) for call in listed_calls()]
    machine = cpu_target.target_context.codegen().magic_tuple(), sys.version, numba.__version__
    digest = hashlib.sha256(repr((versions, machine)).encode()).hexdigest()
    return folder / f"compiled-{digest[:16]}"


def _compile_in_children(calls: list[KernelCall]) -> Iterator[KernelCall]:
    """Yields each call once it is compiled. What a failed child leaves is compiled when called."""
    waiting = iter(calls)
    finished: SimpleQueue[KernelCall | None] = SimpleQueue()

    def feed(child: Popen[bytes]) -> None:
        assert child.stdin and child.stdout
        with suppress(OSError):
            for call in waiting:
                child.stdin.write(json.dumps(call).encode() + b"\n")
                if not child.stdout.readline():
                    break
                finished.put(call)
        finished.put(None)

    count = max(1, min(thread_count(), int(usable_memory() / _MEMORY_OF_A_COMPILER)))
    with ExitStack() as stack:
        feeders = stack.enter_context(ThreadPoolExecutor(count))
        for _ in range(count):
            child = start_child(__name__, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, bufsize=0)
            stack.enter_context(child)
            stack.callback(child.kill)
            feeders.submit(feed, child)
        for _ in range(count):
            yield from iter(finished.get, None)


if __name__ == "__main__":
    gc.disable()
    for line in sys.stdin:
        with suppress(Exception):  # the call itself will show what is wrong
            KernelCall(*json.loads(line)).compile()
        os.write(1, b"done\n")
