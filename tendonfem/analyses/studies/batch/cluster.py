"""The workers of a Dask cluster. They need tendonfem installed, but no shared disk."""

import asyncio
import logging
import pickle
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any

from tendonfem.analyses.studies.batch.pool import WorkerLost
from tendonfem.analyses.studies.batch.trial import (
    Outcome,
    Trial,
    solve_on_one_thread,
    solver_digest,
)
from tendonfem.runtime.errors import InputError, MissingLibraryError, ResourceError

_SECONDS_TO_CONNECT = 5
_SECONDS_TO_RESUME = 20
_RESUME = "finished cases are saved, so run the same command again to resume"


class Cluster:
    def __init__(self, address: str) -> None:
        self._address = address
        self._idle_paused_since: dict[Hashable, float] = {}
        self._tasks: dict[Hashable, Future[bytes | str]] = {}
        _require_dask()
        with ExitStack() as stack:
            for name in ("distributed", "distributed.client"):
                stack.enter_context(_quiet(logging.getLogger(name)))
            self._client = _connect(address)
            stack.callback(self._client.close)
            self._closing = stack.pop_all()

    def workers(self) -> Sequence[Hashable]:
        """Dask pauses a worker that nears its memory limit, and still lists it."""
        try:
            listed = self._client.sync(self._client.scheduler.identity)["workers"]
        except Exception:  # Dask raises several unrelated types once its connection is gone
            raise ResourceError(f"lost the scheduler at {self._address}; {_RESUME}") from None
        paused = {name for name, worker in listed.items() if worker.get("status") == "paused"}
        now = time.monotonic()
        self._idle_paused_since = {
            name: self._idle_paused_since.get(name, now)
            for name in paused
            if not listed[name]["metrics"].get("task_counts", {}).get("executing")
        }
        stuck = [
            n for n, then in self._idle_paused_since.items() if now - then > _SECONDS_TO_RESUME
        ]
        if stuck and len(stuck) == len(listed):
            raise ResourceError(
                f"every Dask worker is paused, as happens near its memory limit ({stuck[0]} has "
                f"been for {_SECONDS_TO_RESUME} s); start the workers with a larger "
                f"--memory-limit; {_RESUME}"
            )
        for name in self._tasks.keys() & stuck:
            self._tasks.pop(name).cancel()  # another worker then takes it
        return sorted(listed.keys() - paused)

    def submit(self, worker: Hashable, trial: Trial) -> Future[Outcome]:
        # If this worker dies, Dask moves the task to another.
        executor = self._client.get_executor(workers=[worker], allow_other_workers=True, pure=False)
        call = pickle.dumps((solve_on_one_thread, trial, solver_digest()))
        outcome: Future[Outcome] = Future()
        task = self._tasks[worker] = executor.submit(_remote_caller(), call)
        task.add_done_callback(lambda _: _pass_on(task, outcome, worker))
        return outcome

    def close(self) -> None:
        self._closing.close()


def _remote_caller() -> Callable[[bytes], bytes | str]:
    """A function that makes a pickled call, and gives a pickled answer or says why it cannot.

    Dask waits for ever on a task that a worker cannot unpickle. A nested function travels as code
    and its argument as plain bytes, so it arrives even where tendonfem is absent.
    """

    def solve_trial(call: bytes) -> bytes | str:
        try:
            function, *arguments = pickle.loads(call)
        except Exception as error:
            return f"{type(error).__name__}: {error}"
        try:
            return pickle.dumps(function(*arguments))
        except Exception as error:
            return pickle.dumps(error)

    return solve_trial


def _pass_on(task: Future[bytes | str], outcome: Future[Outcome], worker: Hashable) -> None:
    from distributed import KilledWorker

    try:
        reply = task.result()
        if isinstance(reply, str):
            raise MissingLibraryError(
                f"the Dask worker {worker} cannot load this tendonfem ({reply}); install the same "
                "one on every worker"
            )
        answer = pickle.loads(reply)
        if isinstance(answer, Exception):
            raise answer
        outcome.set_result(answer)
    except KilledWorker as error:  # Dask has tried again by itself
        deaths = getattr(error, "allowed_failures", 0) + 1
        advice = "if memory ran out, start them with a larger --memory-limit"
        outcome.set_exception(ResourceError(f"{deaths} Dask workers died on this case; {advice}"))
    except CancelledError:
        outcome.set_exception(WorkerLost())
    except Exception as error:
        outcome.set_exception(error)


def _require_dask() -> None:
    """Importing it also sets its loggers' levels, so this comes before they are changed."""
    try:
        import distributed  # noqa: F401
    except ImportError:
        raise MissingLibraryError(
            "--scheduler needs Dask; run: pip install 'dask[distributed]'"
        ) from None


def _connect(address: str) -> Any:
    import distributed

    class Client(distributed.Client):
        def __del__(self) -> None:
            """Dask's finaliser waits, and then prints a traceback, if connecting has failed."""

    version = _scheduler_version(address)
    try:
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except Exception as error:
        if version == distributed.__version__:
            raise ResourceError(
                f"the Dask scheduler at {address} broke off ({error}); try again"
            ) from None
        raise MissingLibraryError(
            f"the scheduler at {address} runs Dask {version}, which does not understand Dask "
            f"{distributed.__version__} here; install one version on every machine"
        ) from None


def _scheduler_version(address: str) -> str:
    """Asked with a bare call, which schedulers too old for our client also answer."""
    from distributed import Security, rpc

    async def ask() -> Any:
        security = Security().get_connection_args("client")
        async with rpc(address, timeout=_SECONDS_TO_CONNECT, connection_args=security) as scheduler:
            return await asyncio.wait_for(scheduler.versions(), 2 * _SECONDS_TO_CONNECT)

    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's event loop occupies this one
            return str(thread.submit(asyncio.run, ask()).result()["packages"]["distributed"])
    except (OSError, ValueError, TypeError, LookupError):
        raise InputError(
            f"scheduler: no Dask scheduler answers at {address!r}; give the address that "
            "`dask scheduler` prints, such as tcp://HOST:8786"
        ) from None


@contextmanager
def _quiet(logger: logging.Logger) -> Iterator[None]:
    """Dask logs a traceback for each failure that it also raises."""
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        logger.setLevel(level)
