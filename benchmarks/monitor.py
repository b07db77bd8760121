"""The whole `monitor` command on simulated years of readings, beside NumPy's reading alone."""

import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

import tendonfem
from benchmarks.measure import time_command
from examples.simulated_monitoring import simulate
from tendonfem.results.table import TextTable

_MOST_SECONDS, _MOST_BYTES = 20, 1e9
_PEER = "import sys, numpy; numpy.genfromtxt(sys.argv[1], delimiter=',', skip_header=2)"


def report(
    options: Namespace, folder: Path, years: Sequence[float] = (0.75, 1.5, 3)
) -> Iterator[str]:
    rows, seconds_a_row = [], []
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "frequencies.csv")
        command = [sys.executable, "-m", "tendonfem", "monitor", str(path), "--out", scratch]
        for span in years:
            log = simulate(1, 365 * span, minutes=10, modes=10, has_gaps=False)
            log.with_drop(24 * 250 * span, 0.3).write(path)
            peer = time_command([sys.executable, "-c", _PEER, str(path)], folder / "peer.log")
            numbers = time_command([*command, "--no-pictures"], folder / "monitor.log")
            cost = time_command(command, folder / "monitor.log")
            drops = tendonfem.load_results(scratch).to_dict()["drops"]
            values = (cost.seconds, numbers.seconds, cost.seconds / peer.seconds)
            cells = [*(f"{value:.1f}" for value in values), f"{cost.peak / 1e6:.0f}"]
            rows.append([f"{span:g}", f"{len(log.hours):,}", *cells, str(len(drops))])
            seconds_a_row.append(cost.seconds / len(log.hours))
    header = ["years", "rows", "wall time, s", "without report, s", "over genfromtxt"]
    caption = "Ten modes every ten minutes, with one drop of 0.3%"
    yield str(TextTable([*header, "memory, MB", "drops found"], rows, caption))
    is_met = cost.seconds <= _MOST_SECONDS and cost.peak <= _MOST_BYTES
    yield f"Target of {_MOST_SECONDS} s and 1 GB: {'met' if is_met else 'missed'}"
    growth = seconds_a_row[-1] / seconds_a_row[0]
    yield (
        f"Time for each row, longest record over shortest: {growth:.2f}; "
        f"target of 1 or less: {'met' if growth <= 1 else 'missed'}"
    )
