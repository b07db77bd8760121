"""What the dispatcher needs from a set of workers."""

from collections.abc import Hashable, Sequence
from concurrent.futures import Future
from typing import Protocol

from tendonfem.analyses.studies.batch.trial import (
    Outcome,
    Trial,
    TrialSolver,
    solver_digest,
)


class WorkerLost(Exception):
    """A worker ended while it held a trial. The trial may be tried again."""


class Pool(Protocol):
    def workers(self) -> Sequence[Hashable]:
        """Those that can take a trial now."""

    def submit(self, worker: Hashable, trial: Trial) -> Future[Outcome]: ...

    def close(self) -> None: ...


class ThisProcess:
    """A pool of one, whose solver may use every core."""

    def __init__(self) -> None:
        self._solver = TrialSolver()

    def workers(self) -> Sequence[Hashable]:
        return [0]

    def submit(self, worker: Hashable, trial: Trial) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        try:
            future.set_result(self._solver.solve(trial, solver_digest()))
        except Exception as error:
            future.set_exception(error)
        return future

    def close(self) -> None:
        self._solver.forget()
