"""All sheets here are made up."""

import csv
from pathlib import Path

import openpyxl
import pytest

import tendonfem
from tendonfem.analyses.tendon.states import States
from tendonfem.cli.main import main
from tendonfem.runtime.errors import ConvergenceError

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
EXAMPLE = Path(__file__).parents[3] / "examples" / "inspection.csv"
HEADER = (
    "tendon,length [m],strands,duct diameter [mm],stressing [%],void start [m],void length [m],"
    "corroded strands,corrosion degree [%],pit depth [mm],broken strands"
)
GOOD = "T1,10,7,58,70,4.7,0.3,4,9,,1"


def sheet(folder, *rows):
    (folder / "sheet.csv").write_text("\n".join([HEADER, *rows]), encoding="utf-8")
    return folder / "sheet.csv"


def assess(path, *options):
    out = path.parent / "out"
    status = main(["assess", str(path), "--workers", "1", "--out", str(out), *options])
    with open(out / "assessment.csv", encoding="utf-8-sig") as file:
        return status, list(csv.DictReader(file))


def test_each_pattern_is_what_a_run_gives_and_the_worse_one_counts():
    result = tendonfem.assess(EXAMPLE, workers=1, basis="paper")
    assert len(result.tendons) == 5
    for tendon in result.tendons[:2]:
        damage, found, shifts = tendon.case.damage, [], []
        for pattern, reserve in tendon.patterns.items():
            order, now = tendon.case.break_order(pattern), len(damage.breaks)
            placed = {"breaks": order, "corroded": order[: len(damage.corroded)]}
            stages = tendonfem.run(tendon.case.replace(damage=placed)).stages
            found.append(sum(bool(stage.steps) for stage in stages[now + 1 :]))
            shifts.append(stages[now].frequencies[0] - stages[now + 1].frequencies[0])
            assert len(reserve.cuts) == found[-1]
            assert reserve.force == pytest.approx(stages[now].force)
        assert tendon.reserve_breaks == min(found)
        assert (tendon.alarm_shift or 0) <= 1.001 * min(shifts)


def test_a_tendon_on_the_brink_and_one_past_it(tmp_path):
    brink, past = "brink,10,7,58,78,0,0.1,7,11,,0", "past,10,7,58,85,0,0.1,7,11,,2"
    status, rows = assess(
        sheet(tmp_path, GOOD, brink, past, "gone,10,7,58,70,0,1,0,,,7"), "--basis", "paper"
    )
    assert status == 0
    assert [(row["tendon"], row["reserve_breaks"]) for row in rows[:3]] == [
        ("past", "0"), ("gone", "0"), ("brink", "1"),
    ]  # fmt: skip
    assert [row["next_break_fails"] for row in rows] == ["True", "True", "True", "False"]
    assert [bool(row["alarm_shift_Hz"]) for row in rows] == [False, False, False, True]


def test_a_pit_depth_stands_in_for_the_degree(tmp_path):
    rows = [f"{depth},10,7,58,70,0,0.3,7,,{depth},0" for depth in (0, 0.3, 1.2)]
    deep, shallow, none = tendonfem.assess(sheet(tmp_path, *rows), workers=1).tendons
    assert [deep.name, shallow.name, none.name] == ["1.2", "0.3", "0"]
    assert deep.reserve_breaks < none.reserve_breaks


@pytest.mark.parametrize(
    ("bad", "column", "fix"),
    [
        ("B,ten,7,58,70,4.7,0.3,0,0,,0", "length", "number"),
        ("B,-10,7,58,70,4.7,0.3,0,0,,0", "length", "greater than 0"),
        ("B,10,0,58,70,4.7,0.3,0,0,,0", "strands", "1 to 61"),
        ("B,10,19,58,70,4.7,0.3,0,0,,0", "duct diameter", "outside the duct"),
        ("B,10,7,58,97,4.7,0.3,0,0,,0", "stressing", "past yield"),
        ("B,10,7,58,70,9.9,0.3,0,0,,0", "void length", "past the tendon's end"),
        ("B,10,7,58,70,4.7,0.3,8,5,,0", "corroded strands", "more than"),
        ("B,10,7,58,70,4.7,0.3,0,5,,0", "corroded strands", "count those"),
        ("B,10,7,58,70,4.7,0.3,2,,,0", "corrosion degree", "or a pit depth"),
        ("B,10,7,58,70,4.7,0.3,2,150,,0", "corrosion degree", "between 0 and 1"),
        ("B,10,7,58,70,4.7,0.3,2,5,1,0", "pit depth", "only one"),
        ("B,10,7,58,70,4.7,0.3,2,,9,0", "pit depth", "cannot exceed"),
        ("B,10,7,58,70,4.7,0.3,2,5,,", "broken strands", "empty"),
    ],
)
def test_a_bad_row_is_named_and_the_others_are_assessed(tmp_path, capsys, bad, column, fix):
    status, rows = assess(sheet(tmp_path, bad, GOOD), "--no-pictures")
    message = capsys.readouterr().err
    assert status == 2
    assert [(row["rank"], row["tendon"]) for row in rows] == [("1", "T1"), ("", "B")]
    assert all(part in rows[1]["problem"] for part in ("sheet.csv", "row 2", column, fix))
    assert rows[1]["problem"] in message


def test_no_convergence_is_no_verdict(tmp_path, monkeypatch):
    def stubborn(self, state, strands):
        raise ConvergenceError("no equilibrium")

    monkeypatch.setattr(States, "after", stubborn)
    status, (row,) = assess(sheet(tmp_path, GOOD))
    assert (status, row["reserve_breaks"], row["force_kN"]) == (3, "", "")


def test_a_tight_duct_narrows_the_assumed_pitch(tmp_path):
    (tendon,) = tendonfem.assess(sheet(tmp_path, "T,10,19,80,70,0,0.3,0,,,0"), workers=1).tendons
    assert tendon.case.tendon.pitch == pytest.approx((80 - 13.35 - 2) / 2 / 1.94e3, rel=1e-3)


def test_names_stay_text_everywhere(tmp_path):
    names = ["=1+1", "<b>$x^$</b>", "007", "桥-1"]
    _, rows = assess(sheet(tmp_path, *(name + GOOD[2:] for name in names)))
    assert [row["tendon"] for row in rows] == ["'=1+1", *names[1:]]
    cells = openpyxl.load_workbook(tmp_path / "out" / "assessment.xlsx").active["B"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;$x^$" in page
    assert "<b>$x" not in page
    assert [tendon.name for tendon in tendonfem.load_results(tmp_path / "out").tendons] == names


def test_us_units_in_a_semicolon_file_give_the_same(tmp_path):
    (tmp_path / "us.csv").write_text(
        "Bridge 12\n\nBROKEN;Name;Length (ft);Strands;Duct;Stressing;Void start (ft);"
        "Void length (in);Corroded;Degree\n1;T1;32,8084;7;2,28346 in;70%;15,41995;11,81102;4;9%\n",
        encoding="utf-16",
    )
    clean, us = (
        tendonfem.assess(p, workers=1) for p in (sheet(tmp_path, GOOD), tmp_path / "us.csv")
    )
    assert str(us) == str(clean)
