"""From a click in the explorer to its updated picture: `python -m benchmarks.explorer`."""

import shutil
import statistics
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import psutil

import tendonfem
from benchmarks.summary import verdict
from tendonfem.results.table import TextTable
from tendonfem.tools.explorer.function import explorer_at
from tendonfem.tools.explorer.inputs import EXAMPLE

_WITH_BOND = {
    "bond": {"stress": "3 MPa"},
    "void": {"transfer_length": None},
    "analysis": {"model": "beam"},
}
# Each tendon's changes from the example, and the target for its median click in ms.
_TENDONS = {"perfect bond": ({}, 200), "a bond of 3 MPa": (_WITH_BOND, 400)}
# No two orders start alike, so every click asks for a state that has not been solved.
_ORDERS = (
    (8, 14, 11, 17, 9, 15, 12, 18, 10, 16, 13, 19),
    (1, 2, 5, 3, 6, 4, 7, 8, 14, 11, 17, 9),
    (18, 17, 16, 19, 15, 7, 6, 8, 14, 2, 5, 1),
)
_CORRODED_AFTER_BREAKS = 3

# The clock runs from the input event until the frame that holds the new picture has been painted.
_WATCH = """() => {
  window.painted = new Promise((resolve) => addEventListener("click", (click) => {
    const observer = new MutationObserver(() => {
      if (document.body.classList.contains("busy")) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - click.timeStamp)));
    });
    observer.observe(document.body, { attributeFilter: ["class"] });
  }, { capture: true, once: true }));
}"""


class _Times(NamedTuple):
    """In ms. The processor's time depends little on what else the machine is doing."""

    wall: float
    cpu: float


def _cpu_seconds() -> float:
    """Of the server and the browser, with the little that driving it costs."""
    total = time.process_time()
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += sum(child.cpu_times()[:2]) * ("chrom" in child.name())
    return total


def _click(page: Any, selector: str) -> _Times:
    page.hover(selector)
    page.evaluate(_WATCH)
    before = _cpu_seconds()
    page.mouse.down()
    page.mouse.up()
    return _Times(page.evaluate("window.painted"), 1e3 * (_cpu_seconds() - before))


def _use(page: Any, tool: str, strands: tuple[int, ...]) -> list[_Times]:
    page.check(f"#tool [value={tool}]")
    times = []
    for strand in strands:
        # Strands that have ruptured meanwhile, as all have after failure, take no click.
        if page.locator(f"[data-strand='{strand}'][data-state=whole]").count():
            times.append(_click(page, f"[data-strand='{strand}']"))
    return times


def _run_afresh(page: Any, folder: Path) -> _Times:
    with page.expect_download() as download:
        page.click("#download-case")
    download.value.save_as(folder / "case.toml")
    case = tendonfem.load_case(folder / "case.toml")
    wall, cpu = time.perf_counter(), time.process_time()
    tendonfem.run(case)
    return _Times(1e3 * (time.perf_counter() - wall), 1e3 * (time.process_time() - cpu))


def _medians(times: list[_Times]) -> _Times:
    return _Times(*map(statistics.median, zip(*times, strict=True)))


def report(options: Namespace, folder: Path) -> Iterator[str]:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        raise RuntimeError("Chromium was not found on the PATH; install it")
    for name, (changes, target) in _TENDONS.items():
        case = tendonfem.Case.parse(EXAMPLE).replace(**changes)
        yield from _report_of(
            case, f"The example of 19 strands, with {name}", target, chromium, folder
        )


def _report_of(
    case: tendonfem.Case, title: str, target: int, chromium: str, folder: Path
) -> Iterator[str]:
    from playwright.sync_api import sync_playwright

    breaks, corrosion, afresh = [], [], []
    with explorer_at(case, port=0) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        # With reduced motion the page goes straight to the end of a cascade.
        page = browser.new_page(viewport={"width": 1280, "height": 720}, reduced_motion="reduce")
        page.goto(address)
        page.wait_for_selector("body[data-status]:not(.busy)")
        for order in _ORDERS:
            for strand in order:
                if times := _use(page, "break", (strand,)):
                    breaks += times
                    afresh.append(_run_afresh(page, folder))
            _click(page, "#reset")
            _use(page, "break", order[:_CORRODED_AFTER_BREAKS])
            corrosion += _use(page, "corrode", order[_CORRODED_AFTER_BREAKS:])
            _click(page, "#reset")
    series = {
        "click to break, up to failure": breaks,
        f"click to corrode, after {_CORRODED_AFTER_BREAKS} breaks": corrosion,
        "tendonfem.run of each broken state, undrawn": afresh,
    }
    rows = [
        [name, str(len(times)), *(f"{ms:.0f}" for ms in (*_medians(times), max(times).wall))]
        for name, times in series.items()
    ]
    header = ["", "count", "median, ms", "median CPU, ms", "most, ms"]
    yield str(TextTable(header, rows, title))
    median = _medians(breaks + corrosion).wall
    yield (
        f"Median of all clicks: {median:.0f} ms. Target of {target} ms: "
        f"{verdict(median < target)}. A break on the page takes "
        f"{_medians(breaks).wall / _medians(afresh).wall:.2f} times as long as a fresh run."
    )


def main() -> int:
    """Returns 1 if the benchmark could not finish. A missed target is a result."""
    try:
        with TemporaryDirectory() as folder:
            for line in report(Namespace(), Path(folder)):
                print(line)
    except RuntimeError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
