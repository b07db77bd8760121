"""One long job in a process of its own, run as a module with the arguments TASK FOLDER PID.

It ends when the server, whose process id is PID, does.
gmsh's state is global and compiled code cannot be interrupted, so a thread would not do.
"""

import json
import os
import sys
from contextlib import suppress
from pathlib import Path

import psutil

from tendonfem.runtime.errors import InputError, as_foreseen
from tendonfem.runtime.parent_watch import watch_parent

CASE, PROGRESS, REFUSAL, RESULTS = "case.toml", "progress.jsonl", "refusal.txt", "results"
PRODUCTS = {"solve": "display.json", "report": f"{RESULTS}/report.html"}


def kill_descendants(process: psutil.Process) -> list[psutil.Process]:
    descendants = process.children(recursive=True)
    for descendant in descendants:
        with suppress(psutil.NoSuchProcess):
            descendant.kill()
    return descendants


def _end_at_once() -> None:
    kill_descendants(psutil.Process())
    os._exit(1)


def _work(task: str, folder: Path) -> None:
    from tendonfem.analyses.tendon.precompile import compiled_solver
    from tendonfem.analyses.tendon.staged import run_stages
    from tendonfem.case.tendon import Case
    from tendonfem.files.case_file import read_case
    from tendonfem.post.report.writing import write_report
    from tendonfem.results.load import load_results
    from tendonfem.tools.explorer.display import attempt, display

    def progress(activity: str, done: int, total: int) -> None:
        with (folder / PROGRESS).open("a") as log:
            print(json.dumps({"activity": activity, "done": done, "total": total}), file=log)

    results = folder / RESULTS
    if not results.is_dir():
        case = read_case(folder / CASE, Case)
        with compiled_solver(progress):
            result, error = attempt(lambda: run_stages(case, progress))
        if result is not None:
            result.save(results)
        if task == "solve":
            (folder / PRODUCTS[task]).write_text(json.dumps(display(case, result, error)))
            return
        if result is None:
            raise InputError(f"there is nothing to report: {error}")
    progress("drawing charts and pictures", 0, 1)
    write_report(load_results(results), results)


def main(task: str, folder: Path, server_id: int) -> int:
    watch_parent(server_id, _end_at_once)
    try:
        _work(task, folder)
    except Exception as error:
        if (foreseen := as_foreseen(error)) is None:
            raise
        (folder / REFUSAL).write_text(str(foreseen), encoding="utf-8")
        return foreseen.exit_status
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3])))
