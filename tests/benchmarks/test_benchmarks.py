import json
import sys
import tarfile
from pathlib import Path

import numpy as np
import pytest

from benchmarks import summary
from benchmarks.__main__ import main
from benchmarks.against_released import change_between
from benchmarks.answers import Answer, bending_frequencies
from benchmarks.measure import Cost, time_command

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def test_bending_orders_pass_over_other_modes_even_when_they_mix():
    frequencies = np.array([10, 11, 15, 20, 21, 22, 30, 31.0])
    shares = np.array([1.05, 0.9, 0.02, 0.6, 0.4, 0.95, 0.9, 1.1])
    assert bending_frequencies(frequencies, shares, 4) == (10, 20, 30)


def test_summary_shows_the_largest_difference_missing_orders_and_a_missed_target():
    ours = [Answer(101e3, (10, 20, 30, 39, 55, 60))]
    table = summary.difference_table(ours, [Answer(100e3, (10, 20, 30, 40, 50))])
    assert table.split()[-6:] == ["10.00", "10.00", "-2.50%", "+10.00%", "(only", "5)"]
    assert "+1.00%" in table
    with pytest.raises(RuntimeError, match="stages"):
        summary.difference_table(ours, [])
    assert summary.speed_row("", Cost(8, 0), Cost(2, 0), 5)[-2:] == ["4.0", "5 missed"]
    assert summary.speed_row("", Cost(8, 0), Cost(2, 0), 4)[-1] == "4 met"


def test_a_moved_value_or_a_changed_count_is_a_miss():
    def run(hertz, *broken):
        return {"stages": [{"broken_strands": broken, "force_kN": 9, "frequencies_Hz": [hertz]}]}

    def sweep(count):
        return {"cases": [{"critical_breaks": count, "last_force_kN": None}]}

    assert change_between(run(10), run(10.005)).endswith("0.0500% (limit 0.1%): met")
    assert change_between(sweep(3), sweep(3)).endswith(": met")
    for pair in ((run(10), run(10.02)), (run(10), run(10, 1)), (sweep(3), sweep(4))):
        assert change_between(*pair).endswith(": missed")


@pytest.mark.parametrize("name", ["run-beam", "sweep"])
def test_the_comparison_reads_what_the_release_really_saved(name):
    with tarfile.open(Path(__file__).parents[1] / "released/17b2201/saved.tar.xz") as archive:
        (member,) = (each for each in archive if each.name.endswith(f"{name}/results.json"))
        saved = json.load(archive.extractfile(member))
    assert change_between(saved, saved).endswith("0.0000% (limit 0.1%): met")


@linux_only
def test_a_command_is_charged_its_own_memory_and_its_failure_is_told(tmp_path):
    script = "import time; held = b'x' * 100_000_000; time.sleep(1)"
    cost = time_command([sys.executable, "-c", script], tmp_path / "log")
    assert 100e6 < cost.peak < 150e6
    with pytest.raises(RuntimeError, match="status 3"):
        time_command([sys.executable, "-c", "raise SystemExit(3)"], tmp_path / "log")


def test_an_unknown_benchmark_is_refused(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["abaqus"])
    assert "calculix" in capsys.readouterr().err
