import time

import psutil
import pytest

from tendonfem.tools.explorer.function import explorer_at


@pytest.fixture(scope="module")
def address():
    with explorer_at(None, port=0) as address:
        yield address


@pytest.fixture
def wait_until():
    def wait(condition, seconds=300):
        deadline = time.monotonic() + seconds
        while not (value := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return value

    return wait


@pytest.fixture
def workers():
    """The explorer's worker processes below a process; by default, below this one."""

    def below(pid=None):
        found = []
        for child in psutil.Process(pid).children():
            try:
                if "tendonfem.tools.explorer.worker" in child.cmdline():
                    found.append(child)
            except psutil.Error:
                continue
        return found

    return below
