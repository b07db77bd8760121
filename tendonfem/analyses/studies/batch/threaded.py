"""Short jobs whose kernels release the GIL, which are not worth a worker process."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from tendonfem.numerics.threads import in_parallel, thread_count
from tendonfem.runtime.progress import Progress

Job = TypeVar("Job")
Answer = TypeVar("Answer")


def map_in_threads(
    work: Callable[[Job], Answer], jobs: Sequence[Job], progress: Progress, activity: str
) -> list[Answer]:
    answers: list[Answer] = []
    while len(answers) < len(jobs):
        progress(activity, len(answers), len(jobs))
        # The first job runs alone, since it may compile.
        count = thread_count() if answers else 1
        answers += in_parallel(work, jobs[len(answers) : len(answers) + count])
    return answers
