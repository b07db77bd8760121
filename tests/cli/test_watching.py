"""`--verbose`, and what a run leaves behind when it does not converge."""

import csv
import json
import logging
import pickle
import re
from pathlib import Path

import pytest
import tomli_w

import tendonfem
from tendonfem.cli.main import main
from tendonfem.fem.solvers import tuning

LEE_KANG = tendonfem.load_case("lee-kang", "beam").replace(analysis={"modes": 0})
# The short void cannot relieve so long a tendon, and its survivors are not allowed to rupture.
OVERLOADED = LEE_KANG.replace(
    tendon={"length": "60 m", "stressing": 0.8}, void={"length": "20 mm", "transfer_length": "0 m"}
)
ITERATION = r"load +[\d.]+% +iteration +\d+ +residual \S+e\S+ +step \S+ x [\d.]+ +\w+"


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(name, case, *options):
    Path("case.toml").write_text(tomli_w.dumps(case.resolved()), "utf-8")
    return main([name, "case.toml", "--no-pictures", *options])


def history():
    with open("results/convergence.csv", newline="") as file:
        return list(csv.DictReader(file))


def test_verbose_prints_every_iteration_and_then_stops(capsys):
    assert command("run", LEE_KANG.replace(analysis={"solver": "plain"}), "--verbose") == 0
    log = capsys.readouterr().err
    stages = json.loads(Path("results/results.json").read_text("utf-8"))["stages"]
    iterations = sum(step["iterations"] for stage in stages for step in stage["steps"])
    assert len(re.findall(ITERATION, log)) == iterations + log.count("predictor")
    assert log.count("Newton, new factor") == iterations > 20
    assert "strands broken: 2, 3, 4" in log

    assert command("run", LEE_KANG) == 0
    assert "residual" not in capsys.readouterr().err
    assert logging.getLogger("tendonfem").handlers == []


def test_the_workers_of_a_sweep_are_verbose_too(capfd):
    grid = {"stressing": [0.6, 0.7], "degree": [0.055], "corroded_share": [0]}
    case = LEE_KANG.replace(analysis={"rupture": "mean"}, sweep=grid)
    assert command("sweep", case, "--verbose", "--workers", "2") == 0
    assert re.search(rf"\[worker \d+\] +{ITERATION}", capfd.readouterr().err)


def test_a_run_that_does_not_converge_leaves_its_history_and_advice_that_works(capsys):
    assert command("run", OVERLOADED) == 3
    printed = capsys.readouterr()
    assert "convergence.csv" in printed.out
    (place,) = re.findall(r"largest residual is an? [\w ]+ at ([\d.]+) m", printed.err)
    assert 4.84 <= float(place) <= 4.88  # the void
    assert 'analysis.solver = "plain"' in printed.err
    assert 'in turn:\n- Set analysis.rupture = "mean"' in printed.err
    rows = history()
    assert rows[0]["method"] == "predictor"
    assert int(rows[-1]["attempt"]) > 9
    assert float(rows[-1]["residual"]) > tuning.FORCE_TOLERANCE

    assert command("run", OVERLOADED.replace(analysis={"rupture": "mean"})) == 0
    assert "The tendon fails" in capsys.readouterr().out
    assert not Path("results/convergence.csv").exists()


def test_the_history_is_saved_even_if_no_stage_was_finished(monkeypatch, capsys):
    monkeypatch.setattr(tuning, "MOST_ITERATIONS", 0)
    pitted = LEE_KANG.replace(damage={"corroded": [2], "degree": 0.2, "law": "pit"})
    assert command("run", pitted.replace(analysis={"solver": "plain"})) == 3
    message = capsys.readouterr().err
    assert "stage 0 did not converge" in message
    assert "the iterations ran out" in message
    assert '"plain"' not in message
    assert len(history()) == 9


def test_python_gets_the_history_with_the_error():
    with pytest.raises(tendonfem.ConvergenceError) as caught:
        tendonfem.run(OVERLOADED)
    error = pickle.loads(pickle.dumps(caught.value))  # as from a process pool
    assert error.history[-1].load_factor < 1
    assert error.partial.converged is False
