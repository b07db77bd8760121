"""The rules for measured forces, several rows, years and next steps. All sheets are made up."""

import html
from datetime import date, datetime

import openpyxl
import pytest

import tendonfem
from tendonfem.cli.main import main
from tendonfem.results.estimate import Estimate
from tendonfem.runtime.errors import InputError, TendonfemWarning
from tendonfem.tools.assess.attention import reasons
from tendonfem.tools.assess.dates import DateReader
from tendonfem.tools.assess.inspection import read_inspection
from tendonfem.tools.assess.wording import chance_in_words
from tests.tools.assess.sheets import (
    BROKEN,
    CORRODED,
    DEGREE,
    MEASURED,
    PIT,
    RATE,
    START,
    STRESS,
    USUAL,
    assessed,
    sheet,
)

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
INTACT = 19 * 140 * 1.9 * 0.55  # kN
PITTED = {CORRODED: 7, PIT: 0.5}


def test_a_measured_force_is_evidence_of_damage_and_never_of_safety(tmp_path):
    row = PITTED | {"length [m]": 10, "void length [m]": 0.6}
    shares = {"high": 1.03, "normal": 0.97, "low": 0.92, "gone": 0.75, "slack": 0}
    rows = {name: row | {MEASURED: share * INTACT} for name, share in shares.items()}
    found = assessed(tmp_path, rows | {"unmeasured": row}, samples=100)
    assert found["high"].outlook == found["normal"].outlook == found["unmeasured"].outlook
    low = found["low"]
    assert (low.action, low.condition) == ("urgent", "damaged")
    assert len(low.case.damage.breaks) == low.evidence.further_breaks > 1
    assert 0.95 * low.outlook.force_left <= 0.92
    fewer = row | {BROKEN: low.evidence.further_breaks - 1}
    assert 0.95 * assessed(tmp_path, {"T": fewer}, samples=0)["T"].outlook.force_left > 0.91
    assert list(found)[:2] == ["slack", "gone"]
    assert (found["gone"].condition, found["gone"].summary()["force_left"]) == ("lost", 0.75)


def test_a_measured_force_alone_warns_and_is_compared_with_like_tendons(tmp_path):
    forces = {"A": 3000, "B": 2950, "C": 3050, "D": 2600}
    rows = {name: {STRESS: None, MEASURED: force} for name, force in forces.items()}
    rows["smaller"] = {STRESS: None, MEASURED: 1900, "strands": 12}
    with pytest.warns(TendonfemWarning, match="taken as the intact tendon's force in 5"):
        found = assessed(tmp_path, rows, samples=0)
    assert [name for name in found if found[name].action == "urgent"] == ["D"]
    assert reasons(found["D"], 10) == ["its force is 13% below that of like tendons"]
    assert found["A"].summary()["force_kN"] == pytest.approx(3000)


def test_a_sheet_without_any_force_is_refused(tmp_path):
    with pytest.raises(InputError, match="no column 'stressing'"):
        read_inspection(sheet(tmp_path, {"T": {STRESS: None}}))


def test_near_voids_add_their_damage_and_far_ones_add_their_losses(tmp_path):
    one = {CORRODED: 3, PIT: 0.4, BROKEN: 2, "void length [m]": 1.0}
    rows = {
        "alone": one,
        "summed": one | {CORRODED: 6, BROKEN: 4},
        "near": one,
        "near 2": one | {"tendon": "NEAR", START: 2.9},
        "far": one,
        "far 2": one | {"tendon": "far", START: 19},
        "other span": one | {"tendon": "alone", "span": "2"},
    }
    result = tendonfem.assess(sheet(tmp_path, rows), "axial", workers=1, samples=0)
    assert sorted(tendon.rows for tendon in result.tendons) == [(2,), (3,), (4, 5), (6, 7), (8,)]
    alone, summed, near, far = (
        next(t.outlook for t in result.tendons if t.row == row) for row in (2, 3, 4, 6)
    )
    assert near.margin <= summed.margin < far.margin <= alone.margin
    assert 1 - far.force_left == pytest.approx(2 * (1 - alone.force_left), rel=0.05)


def test_far_voids_can_lose_a_tendon_together_that_neither_loses_alone(tmp_path):
    one = {"void length [m]": 8, BROKEN: 4}
    rows = {"one": one, "two": one, "again": one | {"tendon": "two", START: 12}}
    found = assessed(tmp_path, rows, samples=0)
    assert (found["one"].condition, found["two"].condition) == ("damaged", "lost")
    assert 0.7 < found["two"].outlook.force_left < 0.8


def test_a_degree_and_a_pit_in_one_void_are_both_kept(tmp_path):
    rows = {"T": {CORRODED: 2, DEGREE: 20}, "again": {"tendon": "T", CORRODED: 3, PIT: 0.3}}
    degrees = assessed(tmp_path, rows, samples=0)["T"].case.damage.degree
    assert degrees[:2] == (0.2, 0.2) and len(degrees) == 5 and 0 < degrees[-1] < 0.02


@pytest.mark.parametrize(
    ("cells", "column", "fix"),
    [
        ({MEASURED: 5100}, "measured force", "strands' strength of 5054 kN"),
        ({MEASURED: -1}, "measured force", "negative"),
        ({"tendon": "good", "length [m]": 21}, "length", "differs from row 2"),
        ({"tendon": "good", "strands": 12}, "strands", "differs from row 2"),
        ({"inspected": f"{date.today().year + 1}-01-01"}, "inspected", "in the future"),
        ({"inspected": "03/04/2021"}, "inspected", "could be 2021-03-04 or 2021-04-03"),
        ({"inspected": "soon"}, "inspected", "year-month-day"),
        (PITTED | {"years corroding": 2009}, "years corroding", "not the year"),
        ({CORRODED: 2, DEGREE: 30, BROKEN: 3}, "corroded strands", "which makes 5"),
    ],
)
def test_a_bad_row_is_named_and_the_others_go_on(tmp_path, cells, column, fix):
    path = sheet(tmp_path, {"good": {}, "bad": cells})
    result = tendonfem.assess(path, "axial", workers=1, samples=0)
    (problem,), (good,) = result.problems, result.tendons
    assert all(part in problem for part in ("row 3", f"({column}", fix))
    # A tendon with a row that could not be read may be worse than it looks.
    assert good.action == ("urgent" if "tendon" in cells else "none")


@pytest.mark.parametrize(
    "texts",
    [
        ["2021-04-03"], ["2021-04-03 00:00:00"], ["3.4.2021"], ["3 Apr 2021"], ["April 3rd, 2021"],
        ["03/04/2021", "25/04/2021"], ["4/3/21", "4/25/21"], ["03-Apr-21"],
    ],
)  # fmt: skip
def test_dates_as_people_write_them(texts):
    assert DateReader(texts).read(texts[0]) == date(2021, 4, 3)


def test_wires_that_corrosion_has_taken_and_a_fast_rate_are_urgent(tmp_path):
    rows = {
        "gone": {CORRODED: 1, DEGREE: 100},
        "fast": PITTED | {RATE: 0.4},
        "slow": PITTED | {RATE: 0.01},
        "sound": {},
    }
    found = assessed(tmp_path, rows, samples=0)
    assert [found[name].action for name in rows] == ["urgent", "urgent", "watch", "none"]
    assert [found[name].next_step for name in rows] == [
        "measure its force",
        "open the duct",
        "",
        "",
    ]


def test_breaks_count_for_the_rate(tmp_path):
    """SCPS: a wire at the strain e breaks at a pit ratio of 0.33 + (1 - e / 0.01) / 0.599."""
    rows = {"T": {CORRODED: 5, PIT: 0.2, BROKEN: 1, "years corroding": 20}}
    depth = (0.33 + (1 - 0.55 * 1900 / 1955) / 0.599) * 2.512e-3
    assert assessed(tmp_path, rows, samples=0)["T"].outlook.rate == pytest.approx(depth / 20, 1e-3)


def test_equal_steel_and_a_negligible_pit_give_equal_odds(tmp_path):
    row = {STRESS: 72, BROKEN: 5, "strand area [mm2]": 150}
    values = {"yield stress [MPa]": 1640, "ultimate stress [MPa]": 1860, "ultimate strain [%]": 3.5}
    graded = row | {"grade": "Y1860S7-15.7"}
    rows = {"grade": graded, "values": row | values, "pit": graded | {CORRODED: 19, PIT: 0.002}}
    chances = [tendon.odds.chance_lost.value for tendon in assessed(tmp_path, rows).values()]
    assert min(chances) > 0.05 and max(chances) - min(chances) < 0.01


def test_a_bare_tendon_has_a_verdict_and_never_a_rising_alarm(tmp_path):
    bare = {"length [m]": 8, "void length [m]": 8, "duct diameter [mm]": 55, CORRODED: 1, PIT: 0.4}
    rows = {f"{count} strands": bare | {"strands": count} for count in (1, 2, 4)}
    for tendon in assessed(tmp_path, rows, "beam", samples=0).values():
        assert (tendon.breaks_to_loss, tendon.alarm_shift) == (1, None)


@pytest.mark.parametrize(
    ("hits", "samples", "words"),
    [(0, 1000, "under 1%"), (0, 100, "under 4%"), (34, 1000, "about 3%"), (478, 1000, "about 50%")],
)
def test_chances_are_rounded_to_what_the_model_can_claim(hits, samples, words):
    assert chance_in_words(Estimate.chance(hits, samples)) == words


def test_the_owners_report_has_a_name_dates_next_steps_and_signatures(tmp_path):
    row = {"tendon": "N1"} | USUAL | PITTED | {RATE: 0.2, "inspected": datetime(2020, 4, 3)}
    workbook = openpyxl.Workbook()
    for line in (["Mill <Lane> Bridge"], [], list(row), list(row.values())):
        workbook.active.append(line)
    workbook.active.cell(4, len(row)).number_format = "mm/dd/yyyy"
    workbook.save(path := tmp_path / "sheet.xlsx")
    assert main(["assess", str(path), "--workers", "1", "--out", str(tmp_path / "out")]) == 0
    page = html.unescape((tmp_path / "out" / "report.html").read_text("utf-8"))
    (tendon,) = tendonfem.load_results(tmp_path / "out").tendons
    year = int(2020.26 + tendon.forecast.years_5.value)
    for words in (
        "<h1>Assessment of Mill <Lane> Bridge</h1>", "inspected on 2020-04-03",
        "N1. Its 5% margin is", "Next step: open the duct. Look at it again by April 2021",
        f"lost in {year} by the 5% margin", "too small to measure", "an assumed rule", "Checked by",
        "tendonfem span CASE --inspection SHEET",
    ):  # fmt: skip
        assert words in page
    assert "±" not in page[: page.index("<h2>Odds")]
    named = tendonfem.assess(path, "axial", workers=1, samples=0, title="Other")
    assert named.to_dict()["title"] == "Assessment of Other"
    assert "stands alone" in named.finding()
