"""Start, watch and stop the worker processes that solve with `mixed` and write reports."""

import json
import os
import secrets
import shutil
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from tendonfem.runtime.child import start_child
from tendonfem.tools.explorer import worker

MOST_RUNNING = 2
MOST_UNFINISHED = 8
_FINISHED_KEPT = 8
# A browser lets a hidden tab ask only once a minute.
_SECONDS_UNTIL_ABANDONED = 180.0
_SECONDS_BETWEEN_LOOKS = 0.05


class TooManyJobsError(Exception):
    pass


class Job:
    def __init__(self, task: str, case_text: str, folder: Path, slots: threading.Semaphore) -> None:
        self.task, self.case_text, self.folder = task, case_text, folder
        self.state = "waiting"
        """Then running, and at last done, stopped or cancelled."""
        self._slots, self._cancelled, self._last_asked = slots, threading.Event(), time.monotonic()
        self._thread = threading.Thread(target=self._supervise, daemon=True)
        self._thread.start()

    @property
    def finished(self) -> bool:
        return not self._thread.is_alive()

    @property
    def product(self) -> Path:
        return self.folder / worker.PRODUCTS[self.task]

    def status(self) -> dict[str, Any]:
        self._last_asked, state = time.monotonic(), self.state
        if state == "stopped":
            return {"state": state, "message": self._why_stopped()}
        activity = "waiting for another tab's work" if state == "waiting" else "starting"
        progress = {"activity": activity, "done": 0, "total": 1}
        with suppress(OSError, IndexError):
            # What follows the last line end is still being written.
            progress = json.loads((self.folder / worker.PROGRESS).read_text().split("\n")[-2])
        return {"state": state} | progress

    def cancel(self) -> None:
        """Returns once its processes are gone."""
        self._cancelled.set()
        self._thread.join()

    def _is_wanted(self) -> bool:
        unasked = time.monotonic() - self._last_asked
        return not self._cancelled.is_set() and unasked < _SECONDS_UNTIL_ABANDONED

    def _supervise(self) -> None:
        outcome = "cancelled"
        while self._is_wanted():
            if self._slots.acquire(timeout=_SECONDS_BETWEEN_LOOKS):
                outcome = "stopped"
                try:
                    outcome = self._run()
                finally:
                    self._slots.release()
                    self.state = outcome
                break
        self.state = outcome

    def _run(self) -> str:
        self.state = "running"
        arguments = self.task, str(self.folder), str(os.getpid())
        # Its scratch files then go with the job's folder, even if it is killed.
        scratch = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(self.folder))
        with (
            (self.folder / "log").open("wb") as log,
            start_child(
                worker.__name__, *arguments, variables=scratch, stdout=log, stderr=log
            ) as child,
        ):
            while child.poll() is None:
                if not self._is_wanted():
                    with suppress(psutil.NoSuchProcess):
                        process = psutil.Process(child.pid)
                        process.suspend()  # so that it starts no other meanwhile
                        worker.kill_descendants(process)
                    child.kill()
                    return "cancelled"
                self._cancelled.wait(_SECONDS_BETWEEN_LOOKS)
        return "stopped" if child.returncode else "done"

    def _why_stopped(self) -> str:
        with suppress(OSError):
            return (self.folder / worker.REFUSAL).read_text(encoding="utf-8")
        return (
            "the process ended unexpectedly, perhaps for lack of memory; download the case and "
            "use `tendonfem run` to see why"
        )


class Jobs:
    def __init__(self, folder: Path) -> None:
        self._folder, self._slots = folder, threading.Semaphore(MOST_RUNNING)
        self._lock = threading.Lock()
        self._jobs: dict[str, Job] = {}

    def start(self, task: str, case_text: str) -> str:
        """Returns the job's name, which cannot be guessed."""
        with self._lock:
            finished = [name for name, job in self._jobs.items() if job.finished]
            if len(self._jobs) - len(finished) >= MOST_UNFINISHED:
                raise TooManyJobsError
            name = secrets.token_hex(16)
            folder = self._folder / name
            folder.mkdir()
            (folder / worker.CASE).write_text(case_text, encoding="utf-8")
            if task == "report" and (saved := self._saved_results(case_text)):
                shutil.copytree(saved, folder / worker.RESULTS)
            self._jobs[name] = Job(task, case_text, folder, self._slots)
            for old in finished[:-_FINISHED_KEPT]:
                shutil.rmtree(self._jobs.pop(old).folder, ignore_errors=True)
            return name

    def get(self, name: str) -> Job | None:
        return self._jobs.get(name)

    def cancel_all(self) -> None:
        with self._lock:
            for job in reversed(self._jobs.values()):  # those that wait go first
                job.cancel()

    def _saved_results(self, case_text: str) -> Path | None:
        for job in self._jobs.values():
            saved = job.folder / worker.RESULTS
            if job.state == "done" and job.case_text == case_text and saved.is_dir():
                return saved
        return None
