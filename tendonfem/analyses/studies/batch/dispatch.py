"""Hand trials to workers one at a time, so that each worker stays with one family of states."""

from collections import Counter, deque
from collections.abc import Hashable, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from tendonfem.analyses.studies.batch.pool import Pool, ThisProcess, WorkerLost
from tendonfem.analyses.studies.batch.store import Store
from tendonfem.analyses.studies.batch.trial import BadInput, Outcome, Trial
from tendonfem.analyses.studies.batch.worker_count import worker_count
from tendonfem.files.atomic import make_folder
from tendonfem.numerics.threads import core_count
from tendonfem.results.reserve import Reserve
from tendonfem.runtime.errors import InputError, MissingLibraryError, as_foreseen
from tendonfem.runtime.progress import Progress

MOST_WORKERS = 256
_TRIES = 3
_SECONDS_BETWEEN_LOOKS = 1.0


@dataclass(frozen=True)
class Resources:
    out: Path | None = None
    workers: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.workers is not None and not 1 <= self.workers <= MOST_WORKERS:
            raise InputError(f"workers: give 1 to {MOST_WORKERS}, not {self.workers}")

    def open_pool(self, trials: int) -> Pool:
        """A pool for at most this many trials at once."""
        if self.scheduler is not None:
            from tendonfem.analyses.studies.batch.cluster import Cluster

            return Cluster(self.scheduler)
        from tendonfem.analyses.studies.batch.local import LocalProcesses

        count = min(self.workers or core_count(), trials)
        return LocalProcesses(count) if count > 1 else ThisProcess()


def solve_all(trials: Sequence[Trial], resources: Resources, progress: Progress) -> list[Outcome]:
    """A trial that fails gives its reason as text, and the others go on."""
    store = Store(resources.out and make_folder(resources.out))
    distinct = {trial.key: trial for trial in trials}
    outcomes: dict[str, Outcome] = {
        key: saved for key, trial in distinct.items() if (saved := store.load(trial))
    }
    unsolved = [trial for key, trial in distinct.items() if key not in outcomes]
    queues = _Queues(unsolved)
    cases_of = Counter(trial.key for trial in trials)
    finished = sum(cases_of[key] for key in outcomes)
    losses: Counter[str] = Counter()
    running: dict[Future[Outcome], tuple[Hashable, Trial]] = {}

    def show(activity: str) -> None:
        progress(activity, finished, len(trials))

    def collect(future: Future[Outcome]) -> None:
        nonlocal finished
        trial = running.pop(future)[1]
        try:
            outcome = future.result()
        except (WorkerLost, CancelledError):
            losses[trial.key] += 1
            if losses[trial.key] < _TRIES:
                return queues.put_back(trial)
            outcome = (
                f"its worker died {_TRIES} times; if memory ran out, lower --workers"
                if resources.scheduler is None
                else f"the cluster gave it up {_TRIES} times; see the logs of its workers"
            )
        except MissingLibraryError:
            raise
        except InputError as error:
            outcome = BadInput(error)
        except Exception as error:
            if (foreseen := as_foreseen(error)) is None:
                raise  # a fault of ours, which must not pass for a case without a result
            outcome = str(foreseen)
        if isinstance(outcome, Reserve):
            store.save(trial, outcome)
        outcomes[trial.key] = outcome
        finished += cases_of[trial.key]

    if unsolved:
        from tendonfem.analyses.tendon.precompile import precompile

        if is_local := resources.scheduler is None:
            precompile(progress)
        show("starting")
        at_once = worker_count(resources.workers, unsolved) if is_local else len(unsolved)
        with closing(resources.open_pool(at_once)) as pool:
            while len(outcomes) < len(distinct):
                workers, busy = pool.workers(), {worker for worker, _ in running.values()}
                for worker in workers:
                    if worker not in busy and (trial := queues.take(worker)):
                        running[pool.submit(worker, trial)] = (worker, trial)
                # With no worker yet there is nothing to wait on but time.
                done, _ = wait(running or [Future()], _SECONDS_BETWEEN_LOOKS, FIRST_COMPLETED)
                for future in done:
                    collect(future)
                if done or not workers:
                    show("cases solved" if workers else "waiting for a worker to join or resume")
    return [outcomes[trial.key] for trial in trials]


class _Queues:
    """Waiting trials by family."""

    def __init__(self, trials: Sequence[Trial]) -> None:
        self._waiting: dict[str, deque[Trial]] = {}
        self._family_of: dict[Hashable, str] = {}
        for trial in trials:
            self._waiting.setdefault(trial.family, deque()).append(trial)
        self._waiting = dict(sorted(self._waiting.items(), key=lambda item: -len(item[1])))

    def put_back(self, trial: Trial) -> None:
        self._waiting.setdefault(trial.family, deque()).appendleft(trial)

    def take(self, worker: Hashable) -> Trial | None:
        """From the worker's present family; else from an untouched one; else from the longest."""
        if not self._waiting:
            return None
        if self._family_of.get(worker) not in self._waiting:
            crowd = Counter(self._family_of.values())
            untouched = (family for family in self._waiting if family not in crowd)
            self._family_of[worker] = next(untouched, None) or min(
                self._waiting, key=lambda family: (crowd[family], -len(self._waiting[family]))
            )
        family = self._family_of[worker]
        trial = self._waiting[family].popleft()
        if not self._waiting[family]:
            del self._waiting[family]
        return trial
