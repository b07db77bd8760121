"""A command finishes its work whatever becomes of its output."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import tendonfem
from tendonfem.results.table import TextTable
from tendonfem.runtime.printable import printable

SHEET = Path(__file__).parents[2] / "examples" / "inspection.csv"
TANK = [sys.executable, "-m", "tendonfem", "tank", "tank", "--no-pictures", "--out"]


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_reader_that_has_gone_costs_nothing(closed_pipe, tmp_path, unbuffered):
    done = subprocess.run(
        [*TANK, tmp_path],
        stdout=closed_pipe,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert tendonfem.load_results(tmp_path).finding() == tendonfem.tank("tank").finding()


def test_an_assessment_is_saved_with_both_streams_gone(closed_pipe, tmp_path):
    command = [sys.executable, "-m", "tendonfem", "assess", SHEET, "--workers", "1"]
    command += ["--no-pictures", "--out", tmp_path]
    assert subprocess.run(command, stdout=closed_pipe, stderr=closed_pipe).returncode == 0
    assert len(tendonfem.load_results(tmp_path).tendons) > 1
    assert (tmp_path / "assessment.xlsx").is_file()


def test_help_and_refusals_keep_their_status_without_a_reader(closed_pipe):
    for arguments, status in (["--help"], 0), (["no-such-command"], 2):
        command = [sys.executable, "-m", "tendonfem", *arguments]
        assert subprocess.run(command, stdout=closed_pipe, stderr=closed_pipe).returncode == status


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs Linux's /dev/full")
def test_output_lost_to_a_full_disk_is_said_and_the_numbers_are_saved(tmp_path):
    with open("/dev/full", "w") as full:
        done = subprocess.run([*TANK, tmp_path], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 3
    assert done.stderr.startswith("error: the printed output is cut short")
    assert (tmp_path / "results.json").is_file()


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
def test_streams_that_were_never_open_cost_nothing(tmp_path):
    command = ["sh", "-c", '"$@" <&- >&- 2>&-', "sh", *TANK, tmp_path]
    assert subprocess.run(command).returncode == 0
    assert tendonfem.load_results(tmp_path).finding()


def stream_in(encoding, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    return stream


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_sweep_prints_in_a_code_page_without_greek(finished, encoding, monkeypatch):
    sweep = finished["sweep"]
    assert "λ" in sweep.finding() + sweep.table().caption
    stream = stream_in(encoding, monkeypatch)
    print(*finished.values(), sweep.table(), flush=True)
    assert b"lambda" in stream.buffer.getvalue()


def test_only_what_the_code_page_lacks_is_spelled_out(monkeypatch):
    stream_in("cp1252", monkeypatch)
    assert printable("Brücke σ ≤ 5 ± 1 mm² Δ") == "Brücke sigma <= 5 ± 1 mm² Delta"
    assert printable("북1") != printable("남1")
    lines = str(TextTable(["λ", "Force"], [["0.5", "1"]])).splitlines()
    assert lines == ["lambda  Force", "   0.5      1"]
