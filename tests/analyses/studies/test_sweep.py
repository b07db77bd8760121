import csv
import os

import pytest

import tendonfem
from references import stored
from tendonfem.analyses.studies.batch import trial
from tendonfem.analyses.tendon import states
from tendonfem.cli.main import main
from tendonfem.runtime.errors import ConvergenceError, InputError, TendonfemWarning

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
PARAMETRIC = tendonfem.load_case("parametric", "beam")
SMALL = PARAMETRIC.replace(sweep={"stressing": [0.6, 0.8], "corroded_share": [0, 0.4, 1]})
# Printed by Vecino et al.: (stressing, degree, all strands corroded) -> critical breaks.
PAPER = {
    (0.8, 0.055, 0): 7, (0.8, 0.055, 1): 5, (0.8, 0.11, 1): 1, (0.6, 0.055, 0): 12,
    (0.4, 0.055, 0): 16, (0.4, 0.055, 1): 15, (0.4, 0.11, 1): 11,
}  # fmt: skip


def counts(result):
    return {(r.stressing, r.degree, r.corroded_share): r.critical_breaks for r in result.rows}


def assert_near_the_paper(result):
    assert len(result.rows) == 110
    assert not result.problems
    assert {key: counts(result)[key] for key in PAPER} == pytest.approx(PAPER, abs=2)


def test_beams_are_within_two_strands_of_the_paper_and_warn_of_a_rise():
    with pytest.warns(TendonfemWarning, match="more corrosion raises"):
        assert_near_the_paper(tendonfem.sweep(PARAMETRIC, workers=1))


@pytest.mark.study
def test_the_shipped_case_is_within_two_strands_of_the_paper_with_one_drop():
    result = tendonfem.sweep("parametric")
    assert_near_the_paper(result)
    for curve in result.curves():
        assert len(set(curve.lambda_crit)) == 2
        assert list(curve.lambda_crit) == sorted(curve.lambda_crit, reverse=True)


@pytest.mark.parametrize("order", ["balanced", "one-sided"])
@pytest.mark.parametrize("criterion", ["mean", "peak"])
def test_every_case_converges(criterion, order):
    case = PARAMETRIC.replace(analysis={"rupture": criterion}, sweep={"order": order})
    result = tendonfem.sweep(case, workers=1)
    assert (len(result.rows), result.problems) == (110, [])


def test_the_mean_criterion_matches_opensees_on_two_meshes():
    theirs = stored("opensees_parametric")
    grid = {"stressing": theirs["stressing"], "degree": theirs["degree"], "corroded_share": [1]}
    for split in (1, 2):
        case = PARAMETRIC.replace(
            analysis={"rupture": "mean"},
            steel={"curve": "engineering"},
            sweep=grid,
            mesh={"split_layers": split},
        )
        found = list(counts(tendonfem.sweep(case, workers=1)).values())
        assert found == [count for row in theirs["critical_breaks"] for count in row]


@pytest.mark.study
@pytest.mark.parametrize("order", ["balanced", "one-sided"])
@pytest.mark.parametrize(("model", "split"), [("mixed", 1), ("mixed", 2), ("solid", 1)])
def test_models_agree_within_one_strand_under_the_mean_criterion(model, split, order):
    grid = {"stressing": [0.4, 0.6, 0.8], "degree": [0, 0.055, 0.11], "corroded_share": [1]}
    case = PARAMETRIC.replace(analysis={"rupture": "mean"}, sweep=grid | {"order": order})
    found = tendonfem.sweep(case.replace(mesh={"split_layers": split}), model)
    assert counts(found) == pytest.approx(counts(tendonfem.sweep(case, workers=1)), abs=1)


@pytest.fixture
def solved(monkeypatch):
    """The broken strands of each state that gets solved."""
    seen, solve = [], states.States._solve

    def recording(self, broken, releasing):
        seen.append(broken)
        return solve(self, broken, releasing)

    monkeypatch.setattr(states.States, "_solve", recording)
    return seen


@pytest.mark.parametrize("order", ["balanced", "one-sided"])
def test_shared_states_give_what_separate_runs_give(order, solved, monkeypatch):
    monkeypatch.setattr("tendonfem.analyses.studies.sweep.sound_first", lambda trial: None)
    result = tendonfem.sweep(SMALL.replace(sweep={"order": order}), workers=1)
    shared = len(solved)
    for row in result.rows:
        corroded = result.order[: row.corroded_strands]
        alone = SMALL.replace(
            tendon={"stressing": row.stressing},
            damage={
                "breaks": result.order,
                "corroded": corroded,
                "degree": row.degree * bool(corroded),
            },
            analysis={"modes": 0},
        )
        stages = tendonfem.run(alone).stages
        first_failed = [stage.failed for stage in stages].index(True)
        assert row.critical_breaks == first_failed
        assert row.last_force == pytest.approx(stages[first_failed - 1].force, rel=1e-6)
        assert [r.strand for r in row.ruptures] == [r.strand for s in stages for r in s.ruptures]
    assert shared < (len(solved) - shared) / 2


def test_any_order_and_the_rounding_of_corroded_strands():
    case = tendonfem.load_case("lee-kang", "beam").replace(
        tendon={"strands": 5},
        damage={"breaks": []},
        analysis={"rupture": "mean"},
        sweep={
            "stressing": 0.7,
            "degree": 0.11,
            "corroded_share": [0.5, 0.1],
            "order": [3, 1, 5, 2, 4],
        },
    )
    result = tendonfem.sweep(case, workers=1)
    assert result.order == (3, 1, 5, 2, 4)
    assert [row.corroded_strands for row in result.rows] == [1, 3]


def test_finished_cases_are_reused_only_for_the_same_inputs(tmp_path, solved, monkeypatch):
    def solves(case):
        solved.clear()
        result = tendonfem.sweep(case, out=tmp_path, workers=1)
        return len(solved), counts(result)

    fresh, first = solves(SMALL)
    assert solves(SMALL.replace(title="Renamed")) == (0, first)
    for change in ({"void": {"length": "401 mm"}}, {"grout": {"modulus": "26 GPa"}}):
        assert solves(SMALL.replace(**change))[0] >= 0.8 * fresh
    for damaged in (tmp_path / "finished").iterdir():
        damaged.write_text('{"force_kN": 1')
    assert solves(SMALL) == (fresh, first)
    monkeypatch.setattr(trial, "solver_digest", lambda: "another solver")
    monkeypatch.setattr(
        "tendonfem.analyses.studies.batch.pool.solver_digest", lambda: "another solver"
    )
    assert solves(SMALL) == (fresh, first)


def test_a_case_that_does_not_converge_is_reported_and_the_rest_go_on(
    tmp_path, monkeypatch, capsys
):
    solve = states.States._solve

    def stubborn(self, broken, releasing):
        if self.model.case.tendon.stressing == 0.4 and len(broken) == 3:
            raise ConvergenceError("no equilibrium")
        return solve(self, broken, releasing)

    monkeypatch.setattr(states.States, "_solve", stubborn)
    options = ["--model", "beam", "--workers", "1", "--no-pictures", "--out", str(tmp_path)]
    assert main(["sweep", "parametric", *options]) == 3
    assert "stressing 0.4, degree 11%, 19 corroded: did not converge" in capsys.readouterr().err
    with open(tmp_path / "sweep.csv", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["critical_breaks"] == "" for row in rows] == [True] * 22 + [False] * 88
    assert float(rows[-1]["lambda_crit"]) == int(rows[-1]["critical_breaks"]) / 19
    loaded = tendonfem.load_results(tmp_path)
    assert "22 of 110 cases have no result" in loaded.finding()
    tendonfem.report(tmp_path)
    assert {"lambda_crit.png", "ductility_lost.svg", "drop.csv", "risk_map.png"} <= set(
        os.listdir(tmp_path / "charts")
    )


def test_a_sweep_without_rupture_is_refused():
    with pytest.raises(InputError, match=r"analysis\.rupture"):
        tendonfem.sweep("lee-kang")
