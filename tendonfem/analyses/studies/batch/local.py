"""Worker processes on this machine.

They are plain subprocesses: `multiprocessing` would run a user's unguarded script again in each,
and its pools cannot send a trial to the one worker that holds its states.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Hashable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from signal import SIG_IGN, SIGINT, signal

from tendonfem.analyses.studies.batch.pool import WorkerLost
from tendonfem.analyses.studies.batch.trial import (
    Outcome,
    Trial,
    solve_on_one_thread,
    solver_digest,
)
from tendonfem.runtime.child import start_child, tune_own_process
from tendonfem.runtime.parent_watch import watch_parent


class LocalProcesses:
    def __init__(self, count: int) -> None:
        self._count = count
        self._processes: dict[Hashable, subprocess.Popen[bytes]] = {}
        self._listeners = ThreadPoolExecutor(count)

    def workers(self) -> Sequence[Hashable]:
        return range(self._count)

    def submit(self, worker: Hashable, trial: Trial) -> Future[Outcome]:
        if worker in self._processes and self._processes[worker].poll() is not None:
            _end(self._processes.pop(worker))
        if worker not in self._processes:
            self._processes[worker] = start_child(
                __name__, str(os.getpid()), stdin=subprocess.PIPE, stdout=subprocess.PIPE
            )
        return self._listeners.submit(_ask, self._processes[worker], trial)

    def close(self) -> None:
        for process in self._processes.values():
            process.kill()
        self._listeners.shutdown()
        for process in self._processes.values():
            _end(process)


def _end(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), process:
        process.kill()


def _ask(process: subprocess.Popen[bytes], trial: Trial) -> Outcome:
    assert process.stdin and process.stdout
    try:
        pickle.dump((trial, solver_digest()), process.stdin)
        process.stdin.flush()
        answer: Outcome | Exception = pickle.load(process.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        process.kill()
        process.wait()
        raise WorkerLost from None
    if isinstance(answer, Exception):
        raise answer
    return answer


def _serve(parent_id: int) -> None:
    tune_own_process()
    signal(SIGINT, SIG_IGN)  # the parent decides what Ctrl-C does
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not pass for an answer
    watch_parent(parent_id, lambda: os._exit(0))  # at once, even in mid-solve
    while True:
        try:
            trial, digest = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            return
        try:
            answer: Outcome | Exception = solve_on_one_thread(trial, digest)
        except Exception as error:
            answer = error
        try:
            answers.write(pickle.dumps(answer))
            answers.flush()
        except OSError:
            os._exit(0)  # nobody is listening


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
