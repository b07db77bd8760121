"""The processes that draw while the solver runs."""

import os
import pickle
import signal
import subprocess
import sys

import psutil
import pytest

import tendonfem
from tendonfem.cli.main import main
from tendonfem.post.report.ahead import CHARTS, Workers
from tendonfem.post.report.worker import Worker, WorkerError
from tendonfem.post.report.writing import write_report
from tendonfem.runtime.child import beside


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("stop", ["Ctrl-C", "SIGINT", "SIGKILL"])
def test_a_stopped_run_leaves_no_process(stop, tmp_path):
    command = [sys.executable, "-m", "tendonfem", "run", "lee-kang", "--model", "solid"]
    with subprocess.Popen(
        [*command, "--out", tmp_path],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell's background job ignores Ctrl-C, and passes that on.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        run.stderr.readline()  # the first line of progress
        workers = psutil.Process(run.pid).children()
        if stop == "Ctrl-C":  # a terminal signals the whole group
            os.killpg(run.pid, signal.SIGINT)
        else:
            run.send_signal(getattr(signal, stop))
        log = run.stderr.read()
    assert len(workers) == 2
    if stop == "SIGKILL":  # they find their input closed
        psutil.wait_procs(workers, timeout=60)
    else:
        assert (run.returncode, "Traceback" in log) == (130, False)
    assert [w for w in workers if w.is_running() and w.status() != psutil.STATUS_ZOMBIE] == []


def test_charts_are_the_same_from_a_worker_and_after_its_death(odd_runs, tmp_path):
    result, charts = odd_runs["no void"], {}
    for module in (CHARTS, "tendonfem.no_such_module"):
        folder = result.save(tmp_path / module)
        with Worker(module) as worker:
            write_report(result, folder, workers=Workers(charts=worker))
        charts[module] = {path.name: path.read_bytes() for path in folder.glob("charts/*")}
    assert len(charts[CHARTS]) == 6
    assert charts[CHARTS] == charts["tendonfem.no_such_module"]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_work_that_fails_in_a_fork_raises_its_true_error():
    with pytest.raises(ZeroDivisionError), beside(lambda: 1 / 0, may_fork=True):
        pass


def test_a_job_that_cannot_be_sent_fails_like_a_worker_so_that_its_caller_does_it():
    with Worker(CHARTS) as worker:
        answer = worker.submit((lambda: None,))
        with pytest.raises(WorkerError, match="could not be sent"):
            answer()


@pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
def test_a_varied_sweep_reaches_the_worker(tmp_path):
    words = ["sweep", "box-girder", "--model", "axial", "--vary", "void.length=100mm,1m"]
    assert main([*words, "--out", str(tmp_path)]) == 0
    result = tendonfem.load_results(tmp_path)
    printed = str(result)
    assert str(pickle.loads(pickle.dumps(result))) == printed
    assert "<figure" in (tmp_path / "report.html").read_text("utf-8")
