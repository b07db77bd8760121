"""The server's guards, its worker processes and the command. All requests go to our own server."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest

from tendonfem.cli.main import main
from tendonfem.runtime.child import child_command
from tendonfem.tools.explorer import app, jobs

MIXED = {"model": "mixed", "breaks": [8, 14, 11]}


def send(address, method, path, body=None, **headers):
    connection = HTTPConnection(urlsplit(address).netloc, timeout=300)
    connection.request(method, path, json.dumps(body) if isinstance(body, dict) else body, headers)
    response = connection.getresponse()
    text = response.read().decode()
    connection.close()
    return response.status, text


def start_solve(address):
    return "/api/jobs/" + json.loads(send(address, "POST", "/api/tasks/solve", MIXED)[1])["job"]


def status(address, job):
    return json.loads(send(address, "GET", job)[1])


def test_it_listens_on_loopback_alone(address):
    port = urlsplit(address).port
    sockets = psutil.Process().net_connections()
    hosts = [s.laddr.ip for s in sockets if s.status == "LISTEN" and s.laddr.port == port]
    assert hosts == ["127.0.0.1"]


def test_a_foreign_host_or_origin_is_refused(address):
    port = urlsplit(address).port
    for host in (f"localhost:{port}", f"127.0.0.1:{port}"):
        assert send(address, "POST", "/api/case", {}, Host=host, Origin=f"http://{host}")[0] == 200
    for host in ("example.invalid", f"127.0.0.1.example.invalid:{port}", ""):
        assert send(address, "GET", "/", Host=host)[0] == 403
    for origin in ("http://example.invalid", "null", f"http://127.0.0.1:{port + 1}"):
        assert send(address, "POST", "/api/tasks/solve", MIXED, Origin=origin)[0] == 403


def test_a_large_request_is_refused_with_or_without_its_length(address):
    largest = b" " * (app.MOST_REQUEST_BYTES - 2) + b"{}"
    assert send(address, "POST", "/api/case", largest)[0] == 200
    assert send(address, "POST", "/api/case", b" " + largest)[0] == 413
    assert send(address, "POST", "/api/case", iter([b" ", largest]))[0] == 413


@pytest.mark.parametrize(
    "body",
    [
        "not json",
        {"case": "lee-kang"},
        {"fields": {"mesh.split_layers": "100"}},
        {"fields": {"title": "x" * 201}},
        {"losses": {"1": 2}},
        {"model": "solid"},
        {"model": "mixed"},
    ],
)
def test_only_what_the_page_offers_is_run(address, body):
    assert send(address, "POST", "/api/run", body)[0] == 400


@pytest.mark.parametrize("path", ["/static/../app.py", "/static/..%2Fapp.py", "/api/jobs/.."])
def test_no_address_is_a_file_path(address, path):
    assert send(address, "GET", path)[0] == 404


def test_a_live_run_has_a_time_limit(address, monkeypatch):
    monkeypatch.setattr(app, "MOST_LIVE_SECONDS", -1)
    code, text = send(address, "POST", "/api/run", {"breaks": [3]})
    assert code == 422
    assert "tendonfem run" in text


def test_jobs_wait_their_turn_and_cancel_ends_only_one(address, workers, wait_until, monkeypatch):
    monkeypatch.setattr(jobs, "MOST_UNFINISHED", 3)
    first, second = start_solve(address), start_solve(address)
    wait_until(lambda: len(workers()) == 2)
    third, running = start_solve(address), set(workers())
    assert status(address, third)["state"] == "waiting"
    assert send(address, "POST", "/api/tasks/solve", MIXED)[0] == 429
    assert json.loads(send(address, "DELETE", first)[1])["state"] == "cancelled"
    assert sum(process.is_running() for process in running) == 1
    assert status(address, second)["state"] == "running"
    assert send(address, "GET", f"{first}/product")[0] == 409
    wait_until(lambda: status(address, third)["state"] == "running")
    monkeypatch.setattr(jobs, "_SECONDS_UNTIL_ABANDONED", 0)
    wait_until(
        lambda: status(address, second)["state"] == status(address, third)["state"] == "cancelled"
    )
    assert workers() == []


def test_a_worker_that_dies_is_no_result(address, workers, wait_until):
    job = start_solve(address)
    wait_until(workers)[0].kill()
    wait_until(lambda: status(address, job)["state"] == "stopped")
    assert "ended unexpectedly" in status(address, job)["message"]


def test_a_bad_port_or_case_gets_a_message(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        for arguments, words in (
            (["--port", port], f"port {port}: "),
            (["--port", "70000"], "1 to 65535"),
            (["lee-kong"], "did you mean 'lee-kang'"),
        ):
            assert main(["explore", "--no-browser", *arguments]) == 2
            assert words in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.parametrize(
    "ending",
    ["SIGINT", *(pytest.param(n, marks=pytest.mark.study) for n in ("SIGTERM", "SIGKILL"))],
)
def test_stopping_the_command_leaves_no_process(ending, tmp_path, workers, wait_until):
    command, environment = child_command("tendonfem", "explore", "--no-browser", "--port", "0")
    server = subprocess.Popen(
        command, env=environment | {"TMPDIR": str(tmp_path)}, text=True, start_new_session=True,
        stdout=subprocess.PIPE, stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
    )  # fmt: skip
    try:
        address = re.search(r"http://\S+", server.stdout.readline())[0]
        job = start_solve(address)
        wait_until(lambda: status(address, job)["activity"] != "starting")
        (worker,) = workers(server.pid)
        # A terminal sends Ctrl-C to the whole group.
        (os.killpg if ending == "SIGINT" else os.kill)(server.pid, getattr(signal, ending))
        errors = server.communicate(timeout=60)[1]
    finally:
        server.kill()
    if ending == "SIGKILL":
        wait_until(lambda: not worker.is_running() or worker.status() == "zombie", seconds=10)
        return
    assert not worker.is_running()
    assert (server.returncode, list(tmp_path.iterdir())) == (0, [])
    assert "Traceback" not in errors
