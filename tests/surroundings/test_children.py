"""The helper that starts every child process."""

import re
from pathlib import Path

import psutil

import tendonfem
from tendonfem.runtime.child import run_child

PACKAGE = Path(tendonfem.__file__).parent


def test_nothing_else_starts_a_process():
    start = r"subprocess\.(Popen|run|call|check_\w+)\(|os\.(fork|system)\(|import multiprocessing"
    files = [path for path in PACKAGE.rglob("*.py") if re.search(start, path.read_text("utf-8"))]
    assert files == [PACKAGE / "runtime" / "child.py"]


def test_a_child_gets_its_input_and_is_ended_when_its_time_is_up():
    assert run_child("json.tool", "--compact", given=b"[1, 2]").stdout.strip() == b"[1,2]"
    before = psutil.Process().children()
    assert run_child("timeit", "import time; time.sleep(60)", seconds=0.2) is None
    assert psutil.Process().children() == before
