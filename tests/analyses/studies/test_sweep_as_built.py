import runpy
from pathlib import Path

import pytest

import tendonfem
from tendonfem.runtime.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
GRID = {"stressing": [0.68], "degree": [0.08], "corroded_share": [0, 1], "order": "balanced"}
CASE = tendonfem.load_case("box-girder").replace(
    tendon={"strands": 7}, damage={"breaks": []}, analysis={"modes": 0}, mesh="coarse", sweep=GRID
)
BONDED = CASE.replace(bond={"stress": "3 MPa"})


def critical_breaks(case, out):
    return [row.critical_breaks for row in tendonfem.sweep(case, workers=1, out=out).rows]


@pytest.mark.parametrize("case", [CASE, BONDED], ids=["deviators", "bond"])
def test_a_sweep_counts_as_single_runs_do_and_resumes(case, tmp_path):
    def finished():
        return {path: path.stat().st_mtime_ns for path in (tmp_path / "finished").iterdir()}

    order = case.break_order("balanced")
    runs = [
        tendonfem.run(case.replace(damage={"breaks": order, "corroded": order, "degree": degree}))
        for degree in (0, 0.08)
    ]
    expected = [run.breaks_to_failure for run in runs]
    assert expected[0] > expected[1]
    assert critical_breaks(case, tmp_path) == expected
    before = finished()
    assert critical_breaks(case, tmp_path) == expected
    assert finished() == before
    fixed = case.replace(deviator=[{"at": at, "friction": "fixed"} for at in ("13 m", "27 m")])
    assert critical_breaks(fixed, tmp_path)[0] > expected[0]
    assert len(finished()) == 2 * len(before)


def test_sampling_refuses_bond_by_name():
    with pytest.raises(InputError, match=r"sweep.samples: .*\[bond\]"):
        tendonfem.sweep(BONDED.replace(sweep={"samples": 100}))


@pytest.mark.study
def test_the_manual_shows_what_each_idealisation_is_worth(capsys):
    root = Path(__file__).parents[3]
    runpy.run_path(str(root / "examples" / "idealisations.py"))
    rows = capsys.readouterr().out
    assert rows.count("\n") == 10
    assert rows in (root / "docs" / "explanation/critical-breaks.md").read_text("utf-8")
