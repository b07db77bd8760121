import time

import psutil
import pytest

from tendonfem.tools.explorer.function import explorer_at
from tests.tools.explorer.tab import CHROMIUM, PATIENCE, Tab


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


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright  # the server's tests do without it

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def open_tab(browser, address):
    """A script error, a dialogue or a request to anywhere else fails the test."""
    context, faults = browser.new_context(viewport={"width": 1280, "height": 720}), []
    context.set_default_timeout(PATIENCE)
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    context.on("console", lambda line: "status of 422" in line.text or faults.append(line.text))
    ours = []
    context.on("request", lambda asked: asked.url.startswith(tuple(ours)) or faults.append(asked))

    def opened(motion="reduce", at=address):
        ours.extend((at, f"blob:{at}"))
        tab = Tab(context.new_page())
        tab.page.emulate_media(reduced_motion=motion)
        tab.page.goto(at)
        tab.settle()
        return tab

    yield opened
    context.close()
    assert faults == []
