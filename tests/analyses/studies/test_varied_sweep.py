import csv
import json

import numpy as np
import pytest

import tendonfem
from tendonfem import InputError, TendonfemWarning, load_case, sweep
from tendonfem.analyses.studies.batch.dispatch import Resources
from tendonfem.cli.main import main

GIRDER = load_case("box-girder", "axial")
SMALL = load_case(
    "lee-kang", set={"tendon.length": "2 m", "void.start": "0 m", "mesh": "coarse"}
).replace(
    tendon={"strands": 3, "duct_diameter": "50 mm"},
    damage={"breaks": [2], "corroded": [1], "degree": 0.08, "law": "vecino", "broken_wires": [3]},
    analysis={"rupture": "mean", "modes": 0},
)


def answers(rows):
    return [(row.critical_breaks, row.breaks_to_loss, row.last_force) for row in rows]


def assert_equals_a_run(case, row):
    alone = load_case(case, set={"damage.breaks": None} | row.varied)
    own = [number for number in case.damage.breaks if number <= alone.strand_count]
    order = list(dict.fromkeys([*own, *alone.break_order("one-sided")]))
    run = tendonfem.run(alone.replace(damage={"breaks": order}, analysis={"modes": 0}))
    assert (row.critical_breaks, row.breaks_to_loss) == (run.breaks_to_failure, run.breaks_to_loss)
    assert row.lambda_crit == run.breaks_to_failure / alone.strand_count
    before = run.forces_left[run.breaks_to_failure - 1] * run.stressed_force
    assert row.last_force == pytest.approx(before, rel=1e-6)
    assert [r.strand for r in row.ruptures] == [r.strand for s in run.stages for r in s.ruptures]


@pytest.mark.parametrize(
    "model",
    ["axial", "beam", *(pytest.param(m, marks=pytest.mark.study) for m in ("mixed", "solid"))],
)
def test_a_point_equals_the_same_case_run_alone(model):
    case = load_case(SMALL, model)
    vary = {"void.length": "50mm,300mm", "damage.degree": [0.02, 0.08]}
    rows = sweep(case, vary=vary, workers=1).rows
    assert len({row.last_force for row in rows}) > 1
    for row in rows:
        assert_equals_a_run(case, row)


def test_deviators_and_the_number_of_strands():
    vary = {"tendon.strands": [7, 19], "deviator.friction": "0,fixed", "deviator.2.at": "20m,30m"}
    result = sweep(GIRDER, vary=vary)
    # A deviator's place matters only if it holds the tendon.
    assert len({round(row.last_force, -2) for row in result.rows}) == 6
    assert result.order == ()
    for row in result.rows:
        assert_equals_a_run(GIRDER, row)


@pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
def test_the_lists_of_the_sweep_table_keep_their_meaning():
    grid = {"stressing": [0.8, 0.6], "corroded_share": [0, 0.4, 1], "samples": 100}
    case = load_case("parametric", "axial").replace(sweep=grid)
    varied = sweep(case, vary={"void.length": [0.1, 0.4]})
    for length in (0.1, 0.4):
        plain = sweep(case.replace(void={"length": length}))
        rows = [row for row in varied.rows if row.varied["void.length"] == length]
        assert answers(rows) == answers(plain.rows)
        assert [row.band for row in rows] == plain.row_bands
    levels = sweep(case, vary={"tendon.stressing": "0.5,0.7"}, samples=0)
    assert {row.stressing for row in levels.rows} == {0.5, 0.7}


def test_a_sweep_without_vary_uses_the_law_and_warns_of_a_setting_that_it_replaces():
    grid = {"sweep.stressing": 0.6, "sweep.degree": 0.055, "sweep.corroded_share": 1}
    pit, vecino = (sweep(GIRDER, set=grid | {"damage.law": law}) for law in ("pit", "vecino"))
    assert pit.rows[0].critical_breaks < vecino.rows[0].critical_breaks
    with pytest.warns(TendonfemWarning, match="tendon.stressing has no effect"):
        sweep(GIRDER, set=grid | {"tendon.stressing": 0.5, "damage.law": "pit"})


@pytest.mark.parametrize(
    "values",
    ['"100mm..0.3m:3"', '["100 mm", "20 cm", "0.3 m"]', '"100mm, 200mm, 300mm"', '"0,1m..0,3m:3"'],
)
@pytest.mark.parametrize("key", ["void.length", '"Void.Length"'])
def test_a_file_may_write_the_table_in_several_ways(tmp_path, key, values):
    path = tendonfem.new("box-girder", tmp_path)
    path.write_text(f"{path.read_text()}\n[sweep.vary]\n{key} = {values}\n")
    assert [row.varied for row in sweep(path, "axial").rows] == [
        {"void.length": length} for length in (0.1, 0.2, 0.3)
    ]


def test_python_may_give_numbers_in_si_but_a_file_may_not(tmp_path):
    lengths = np.array([0.1, 0.2])
    by_replace = sweep(GIRDER.replace(sweep={"vary": {"void.length": lengths}}))
    assert by_replace.rows == sweep(GIRDER, vary={"void.length": lengths}).rows
    path = tendonfem.new("box-girder", tmp_path)
    path.write_text(f"{path.read_text()}\n[sweep.vary]\nvoid.length = [0.1, 0.2]\n")
    with pytest.raises(InputError, match=r"sweep.vary: void.length: 0.1 has no unit"):
        load_case(path)


def test_an_invalid_point_is_named_and_the_others_are_saved_drawn_and_resumed(
    tmp_path, capsys, monkeypatch
):
    command = ["sweep", "box-girder", "--model", "axial", "--out", str(tmp_path)]
    command += ["--vary", "void.length=100mm,30m", "--vary", "sweep.order=balanced,one-sided"]
    assert main(command) == 2
    assert "void.length = 30 m, sweep.order = balanced: void.length: the" in capsys.readouterr().err
    with open(tmp_path / "sweep.csv", encoding="utf-8-sig") as file:
        rows = [
            (r["void.length"], r["sweep.order"], r["lambda_crit"]) for r in csv.DictReader(file)
        ]
    assert [row[:2] for row in rows[1:3]] == [("0.1", "one-sided"), ("30.0", "balanced")]
    assert [bool(row[2]) for row in rows] == [True, True, False, False]
    assert (tmp_path / "charts" / "risk_map.png").is_file()
    saved = json.loads((tmp_path / "results.json").read_text("utf-8"))
    assert tendonfem.load_results(tmp_path).to_dict() == saved
    monkeypatch.setattr(Resources, "open_pool", None)
    assert main([*command, "--no-pictures"]) == 2
    assert json.loads((tmp_path / "results.json").read_text("utf-8")) == saved


def test_two_workers_give_what_one_gives():
    vary = {"deviator.1.angle": "2deg..10deg:3"}
    assert sweep(GIRDER, vary=vary, workers=2).rows == sweep(GIRDER, vary=vary).rows


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"void.lenght": "1m,2m"}, "void.lenght: unknown key; did you mean 'void.length'"),
        ({"void.length": "100,200"}, "void.length: 100 has no unit"),
        ({"void.length": "100..400mm:3"}, "void.length: 100 has no unit"),
        ({"void.length": "400mm..100mm:3"}, "void.length: the range 400mm..100mm is empty"),
        ({"void.length": "1m..100cm:3"}, "is empty"),
        ({"void.length": "1m..:3"}, "lacks an end"),
        ({"void.length": "1m..2m:0"}, "count of a range must be from 2"),
        ({"void.length": "1m..2m"}, "has no count"),
        ({"void.length": ""}, "void.length: a value is missing"),
        ({"void.length": "1m,100cm"}, "listed twice"),
        ({"void.length": "30m,40m"}, "no point of the grid is a valid tendon"),
        ({"void": "1m,2m"}, "is a table"),
        ({"title": "a,b"}, "vary another key"),
        ({"deviator.friction": "0..fixed:3"}, "only numbers make a range"),
        ({"deviator.7.at": "3m,4m"}, "there is no item 7"),
        ({"damage.degree": "0..0.1:3"}, "no strand is corroded"),
        ({"sweep.corroded_share": "0..1:3"}, "give sweep.degree"),
        (
            {"void.length": "1m..2m:200", "void.start": "1m..2m:200"},
            "40,000 cases .* of void.start",
        ),
        (["void.length=1m,2m"], "give a dict"),
    ],
)
def test_bad_input_is_refused_before_anything_is_solved(vary, message, tmp_path):
    with pytest.raises(InputError, match=message):
        sweep(GIRDER, vary=vary, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
@pytest.mark.parametrize("vary", [None, {"void.length": "350mm"}])
def test_the_count_with_sound_strands_first_is_given_where_it_is_lower(vary):
    grid = {"stressing": 0.6, "degree": 0.5, "corroded_share": [0, 0.5], "order": "one-sided"}
    case = GIRDER.replace(sweep=grid, damage={"law": "pit"})
    result = sweep(case, vary=vary)
    sound, half = result.rows
    assert sound.critical_breaks_sound_first is None
    corroded, others = result.order[:10], result.order[10:]
    damage = {"breaks": others + corroded, "corroded": corroded, "degree": 0.5}
    run = tendonfem.run(case.replace(damage=damage, tendon={"stressing": 0.6}))
    assert half.critical_breaks_sound_first == run.breaks_to_failure < half.critical_breaks
    assert f"at break {run.breaks_to_failure} in place of" in result.finding()
