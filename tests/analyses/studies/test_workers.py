"""Sweeps survive killed processes. Everything here runs on loopback."""

import json
import re
import socket
import subprocess
import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor

import psutil
import pytest

import tendonfem
from tendonfem.analyses.studies.batch import cluster as dask_cluster
from tendonfem.analyses.studies.batch.pool import ThisProcess
from tendonfem.analyses.studies.batch.trial import TrialSolver
from tendonfem.cli.main import main
from tendonfem.runtime.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
COMMAND = [sys.executable, "-m", "tendonfem", "sweep", "parametric", "--model", "beam"]


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    folder = tendonfem.sweep("parametric", "beam", workers=1).save(tmp_path_factory.mktemp("local"))
    return (folder / "sweep.csv").read_text()


def table(result, folder):
    return (result.save(folder) / "sweep.csv").read_text()


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_killed_sweep_resumes_with_nothing_lost(expected, tmp_path):
    def finished():
        return {path: path.stat().st_mtime_ns for path in tmp_path.glob("finished/[!.]*.json")}

    command = [*COMMAND, "--workers", "2", "--no-pictures", "--out", str(tmp_path)]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as sweep:
        wait_for(lambda: len(finished()) >= 10)
        workers = psutil.Process(sweep.pid).children()
        sweep.kill()
    before = finished()
    assert len(workers) == 2
    assert not (tmp_path / "sweep.csv").exists()
    wait_for(lambda: all(map(is_gone, workers)))
    subprocess.run(command, check=True, capture_output=True)
    assert before.items() < finished().items()
    assert (tmp_path / "sweep.csv").read_text() == expected


def test_a_killed_local_worker_is_replaced(expected, tmp_path):
    killed = []

    def kill_one(activity, done, total):
        if done >= 10 and not killed:
            children = psutil.Process().children()
            killed.append(next(p for p in children if "batch.local" in " ".join(p.cmdline())))
            killed[0].kill()

    result = tendonfem.sweep("parametric", "beam", workers=2, progress=kill_one)
    assert killed
    assert table(result, tmp_path) == expected


def test_a_cancelled_task_is_tried_again(expected, tmp_path, monkeypatch):
    """Dask cancels its tasks when a cluster restarts."""
    cancelled = Future()
    cancelled.cancel()
    cancelled.set_running_or_notify_cancel()
    waiting, submit = [cancelled], ThisProcess.submit
    monkeypatch.setattr(ThisProcess, "submit", lambda *call: (waiting or [submit(*call)]).pop())
    assert table(tendonfem.sweep("parametric", "beam", workers=1), tmp_path) == expected
    assert not waiting


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import tendonfem\n"
        "case = tendonfem.load_case('parametric', 'beam').replace(sweep={'stressing': 0.6})\n"
        "print(len(tendonfem.sweep(case, workers=2).rows))\n"
    )
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True) == "22\n"


def test_a_worker_reads_its_input_in_the_thread_that_imports_scipy():
    """On Windows a read pending in another thread hangs that import (NumPy issue 24290)."""
    script = (
        "import io, os, sys, threading, types\n"
        "from tendonfem.analyses.studies.batch import local\n"
        "class Input(io.RawIOBase):\n"
        "    def read(self, size):\n"
        "        print(threading.current_thread().name, file=sys.stderr)\n"
        "        return b''\n"
        "sys.stdin = types.SimpleNamespace(buffer=Input())\n"
        "local._serve(os.getppid())\n"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "MainThread\n")


@pytest.fixture
def start_dask(tmp_path):
    """Starts a scheduler or a worker. The files of `tmp_path` come first on its import path."""
    processes = []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command += ["--scheduler-file", "scheduler.json"]
        processes.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture
def cluster(start_dask, tmp_path):
    from distributed import Client

    start_dask("scheduler", "--port", "0")
    workers = [start_dask("worker", "--no-nanny", "--nthreads", "1") for _ in range(2)]
    with Client(scheduler_file=tmp_path / "scheduler.json", timeout=120) as client:
        client.wait_for_workers(2, timeout=120)
        yield client, workers


def refusal_by_cluster(folder):
    """The last line of a sweep on the cluster that was started in `folder`."""
    path = folder / "scheduler.json"
    wait_for(lambda: path.is_file() and path.read_text().endswith("}"))
    address = json.loads(path.read_text())["address"]
    command = [*COMMAND, "--scheduler", address, "--out", folder / "out"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 3
    assert "Traceback" not in done.stderr, done.stderr
    return done.stderr.splitlines()[-1]


def test_a_dask_worker_without_tendonfem_is_named(start_dask, tmp_path):
    (tmp_path / "tendonfem.py").write_text("raise ModuleNotFoundError('no tendonfem here')")
    start_dask("scheduler", "--port", "0")
    start_dask("worker", "--no-nanny", "--nthreads", "1")
    assert re.search(r"worker tcp://127\S+ .*no tendonfem here", refusal_by_cluster(tmp_path))


def test_an_older_scheduler_is_named_with_its_version(start_dask, tmp_path):
    """As Dask 2024.8.0, this one does not take the arguments that newer clients send."""
    (tmp_path / "older.py").write_text(
        "def dask_setup(scheduler):\n"
        "    scheduler.handlers['identity'] = lambda unsent: None\n"
        "    scheduler.handlers['versions'] = lambda: {'packages': {'distributed': '2024.1.0'}}\n"
    )
    start_dask("scheduler", "--port", "0", "--preload", "older.py")
    assert "runs Dask 2024.1.0" in refusal_by_cluster(tmp_path)


@pytest.mark.study
def test_a_lost_scheduler_is_said_and_finished_cases_are_kept(start_dask, tmp_path):
    scheduler = start_dask("scheduler", "--port", "0")
    start_dask("worker", "--no-nanny", "--nthreads", "1")
    with ThreadPoolExecutor(1) as thread:
        refusal = thread.submit(refusal_by_cluster, tmp_path)
        wait_for(lambda: refusal.done() or list(tmp_path.glob("out/finished/[!.]*.json")))
        scheduler.kill()
        assert "lost the scheduler" in refusal.result()


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_table(expected, cluster, tmp_path):
    client, workers = cluster
    solved_by_each = []

    def kill_one(activity, done, total):
        if done >= 30 and not solved_by_each:
            counts = client.run(lambda dask_worker: dask_worker.state.executed_count)
            solved_by_each.extend(counts.values())
            workers[0].kill()

    address = client.scheduler.address
    result = tendonfem.sweep("parametric", "beam", scheduler=address, progress=kill_one)
    assert len(solved_by_each) == 2
    assert sum(solved_by_each) >= 25
    assert len(client.nthreads()) == 1
    assert table(result, tmp_path / "out") == expected


def test_a_scheduler_that_does_not_answer_is_bad_input():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            tendonfem.sweep("parametric", "beam", scheduler=f"127.0.0.1:{ours.getsockname()[1]}")


def test_a_paused_only_worker_is_said_and_finished_cases_are_kept(
    start_dask, tmp_path, monkeypatch
):
    from distributed import Client

    monkeypatch.setattr(dask_cluster, "_SECONDS_TO_RESUME", 1)
    start_dask("scheduler", "--port", "0")
    start_dask("worker", "--no-nanny", "--nthreads", "1")
    with Client(scheduler_file=tmp_path / "scheduler.json", timeout=120) as client:

        def fill_the_memory(dask_worker):
            dask_worker.memory_manager.memory_pause_fraction = 1e-6

        def after_three(activity, done, total):
            if done >= 3:
                client.run(fill_the_memory)

        options = {"scheduler": client.scheduler.address, "out": tmp_path, "progress": after_three}
        with pytest.raises(tendonfem.ResourceError, match=r"worker is paused.*--memory-limit"):
            tendonfem.sweep("parametric", "beam", **options)
    assert len(list(tmp_path.glob("finished/[!.]*.json"))) >= 2


def test_the_deaths_that_dask_counted_are_reported_once():
    from distributed import KilledWorker

    task, outcome = Future(), Future()
    task.set_exception(KilledWorker("key", None, allowed_failures=3))
    dask_cluster._pass_on(task, outcome, "worker")
    assert re.match(r"4 Dask workers died.*--memory-limit", str(outcome.exception()))


def test_a_fault_of_ours_gives_one_traceback_and_status_4(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(TrialSolver, "_solve", lambda *_: 1 / 0)
    assert main([*COMMAND[3:], "--workers", "1", "--out", str(tmp_path)]) == 4
    printed = capsys.readouterr().err
    assert "ZeroDivisionError" in printed
    assert "stopped by" not in printed


@pytest.mark.parametrize("command", ["run", "sweep"])
def test_a_mesh_past_the_memory_is_bad_input_everywhere(command, capsys, tmp_path):
    too_fine = ["--set", "mesh.strand_size=0.1mm", "--model", "solid"]
    assert main([command, "parametric", *too_fine, "--out", str(tmp_path)]) == 2
    assert capsys.readouterr().err.count("mesh: it needs") == 1
