"""Margins, ranks and odds of `assess`. All sheets here are made up."""

import csv
import html
import json
import tarfile
from pathlib import Path

import numpy as np
import pytest

import tendonfem
from tendonfem.cli.main import main
from tendonfem.tools.assess.assessed import ACTIONS
from tendonfem.tools.assess.forecast import odds_of
from tests.tools.assess.sheets import DEGREE, RATE, assessed, sheet

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
ROOT = Path(__file__).parents[3]
EXAMPLE = ROOT / "examples" / "inspection.csv"
ALARM = ("alarm_shift_Hz", "alarm_shift_percent")  # they now follow the quietest break
ALL = {"corroded strands": 19}
SHORT_VOID = {"length [m]": 30, "void length [m]": 0.1}


def assert_ranks(tendons, conditions):
    """Their margins are checked in `test_against_beam`."""
    assert [(tendon.name, tendon.condition) for tendon in tendons] == list(conditions.items())
    keys = [(ACTIONS.index(t.action), t.odds.margin_5.value) for t in tendons]
    assert keys == sorted(keys)


def test_the_example_sheet():
    result = tendonfem.assess(EXAMPLE, workers=1)
    damaged = dict.fromkeys(["A1-right", "B2-left", "B2-right"], "damaged")
    assert_ranks(result.tendons, {"C1": "lost"} | damaged | {"A1-left": "sound"})
    assert [tendon.name for tendon, _ in result.urgent] == ["C1", "A1-right", "B2-left"]
    assert "disagree" in result.urgent[0][1][0]


def test_lost_tendons_rank_first_and_sound_ones_last(tmp_path):
    stress = "stressing [%]"
    rows = {
        "sound 7": SHORT_VOID | {"strands": 7, "duct diameter [mm]": 60, stress: 65},
        "sound 12": SHORT_VOID | {"strands": 12, "duct diameter [mm]": 80, stress: 70},
        "sound 19": {stress: 65},
        "60%": ALL | {DEGREE: 60},
        "11%": ALL | {DEGREE: 11},
        "pits": ALL | {"pit depth [mm]": 0.82},
        "4%": ALL | {DEGREE: 4},
        "12 broken": {"length [m]": 8, stress: 65, "void start [m]": 3, "void length [m]": 1}
        | {"corroded strands": 12, DEGREE: 30, "broken strands": 12},
        "8 at 40%": {stress: 65, "corroded strands": 8, DEGREE: 40},
        "100%": ALL | {DEGREE: 100},
    }
    result = tendonfem.assess(sheet(tmp_path, rows), workers=1)
    assert [tendon.name for tendon in result.tendons[:3]] == ["60%", "100%", "12 broken"]
    conditions = ["lost"] * 3 + ["damaged"] * 4 + ["sound"] * 3
    assert_ranks(
        result.tendons, {t.name: c for t, c in zip(result.tendons, conditions, strict=True)}
    )
    found = {tendon.name: tendon for tendon in result.tendons}
    assert found["pits"].reserve_breaks == found["4%"].reserve_breaks
    assert found["100%"].summary()["force_kN"] == 0
    # Its corroded strands have only their cores left; one sound strand is what it cannot spare.
    assert found["8 at 40%"].breaks_to_loss == 1
    why = {tendon.name: reasons[0] for tendon, reasons in result.urgent}
    assert "no steel" in why["100%"]
    assert "keeps only 54%" in why["12 broken"]


def test_the_paper_basis_gives_the_released_numbers_for_degrees():
    with tarfile.open(ROOT / "tests" / "released" / "17b2201" / "saved.tar.xz") as archive:
        released = json.load(archive.extractfile("./assessment/results.json"))["tendons"]
    result = tendonfem.assess(EXAMPLE, workers=1, basis="paper", samples=0)
    found = {tendon.name: tendon.summary() for tendon in result.tendons}
    by_degree = [row for row in released if "pit_depth" not in row["input"]["damage"]]
    assert len(by_degree) == 4
    for row in by_degree:
        for key in row.keys() - {"rank", "input", "patterns", *ALARM}:
            is_number = isinstance(row[key], float)
            expected = pytest.approx(row[key], rel=1e-3, abs=1e-3) if is_number else row[key]
            assert found[row["tendon"]][key] == expected, key
        assert (found[row["tendon"]][ALARM[0]] or 0) <= (row[ALARM[0]] or 0) + 1e-3


def test_a_value_in_the_row_overrides_the_cautious_basis(tmp_path):
    rows = {
        "silent": {"void length [m]": 0},
        "given": {"ultimate strain [%]": 6, "transfer length [m]": 0.4},
    }
    silent, given = (assessed(tmp_path, rows, samples=0)[name].case for name in rows)
    assert (silent.steel.ultimate_strain, given.steel.ultimate_strain) == (0.035, 0.06)
    assert silent.bare_span == pytest.approx((0, silent.gauge_length))
    assert given.bare_span == pytest.approx((0, 0.5))


def test_the_worse_of_fixed_and_sliding_counts(tmp_path):
    row = {"length [m]": 6, "corroded strands": 10, DEGREE: 7, "broken strands": 3}
    rows = {"fixed": row, "long": row | {"length [m]": 60}, "both": row | {"whole length [m]": 60}}
    fixed, long, both = map(assessed(tmp_path, rows).get, rows)
    assert both.reserve_breaks == long.reserve_breaks < fixed.reserve_breaks
    assert both.outlook.margin == pytest.approx(long.outlook.margin, abs=2e-5)
    assert long.outlook.margin < fixed.outlook.margin
    assert both.outlook.force_left == pytest.approx(long.outlook.force_left, abs=1e-4)
    paper = assessed(tmp_path, rows, basis="paper")
    assert paper["both"].outlook == paper["fixed"].outlook


def test_a_sliding_tendon_gives_a_smaller_alarm_at_the_same_frequency(tmp_path):
    rows = {"fixed": {"length [m]": 10}, "sliding": {"length [m]": 10, "whole length [m]": 40}}
    found = {t.name: t for t in tendonfem.assess(sheet(tmp_path, rows), workers=1).tendons}
    assert found["sliding"].summary()["f1_Hz"] == found["fixed"].summary()["f1_Hz"]
    # Elastic springs in series: 18 strands over 0.3 m, and the grouted tendon over 39.7 m.
    steel = 140e-6 * 195.5e9
    flexibility = 39.7 / (19 * steel + (np.pi * 0.049**2 - 19 * 140e-6) * 25e9)
    drop = 0.3 * (1 / 18 - 1 / 19) / steel / (flexibility + 0.3 / 18 / steel)
    shift = found["sliding"].alarm_shift
    assert shift == pytest.approx(found["fixed"].worse.frequencies[0] * drop / 2, rel=0.03)
    assert shift < found["fixed"].alarm_shift


def test_seven_broken_wires_are_a_broken_strand(tmp_path):
    rows = {"wires": {"broken wires": 14}, "strands": {"broken strands": 2}, "none": {}}
    wires, strands, none = map(assessed(tmp_path, rows).get, rows)
    assert wires.outlook == strands.outlook != none.outlook
    assert (wires.condition, wires.reserve_breaks) == ("damaged", strands.reserve_breaks)


def test_years_follow_from_a_rate_or_from_the_years_that_the_pits_took(tmp_path):
    pits = ALL | {"pit depth [mm]": 0.8}
    rows = {
        "rate": pits | {RATE: 0.1},
        "years": pits | {"years corroding": 8},
        "stopped": pits | {RATE: 0},
        "unknown": pits,
    }
    rate, years, stopped, unknown = map(assessed(tmp_path, rows, horizon="12 years").get, rows)
    assert rate.forecast.years_50.value == pytest.approx(rate.odds.margin_50.value / 1e-4)
    assert years.forecast.years_5.value == pytest.approx(rate.forecast.years_5.value)
    assert rate.forecast.years_50.value < 12 < rate.forecast.years_95.value
    assert 0.5 < rate.forecast.chance_within_horizon.value < 0.95
    assert (stopped.forecast.years_50, stopped.forecast.chance_within_horizon.value) == (None, 0)
    assert unknown.forecast is None


def test_figures_too_far_off_or_too_small_to_mean_anything_are_put_in_words(tmp_path):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text(
        "tendon,length [m],whole length [m],strands,duct diameter [mm],stressing,void start [m],"
        "void length [m],corroded strands,pit depth [mm],broken strands,years corroding\n"
        "A,60,240,19,98,0.6,5,0.1,19,0.01,0,50\n"
    )
    text = str(tendonfem.assess(sheet, samples=100, workers=1))
    assert "too small to measure" in text
    assert text.count("over 200") == 3


def test_a_forecast_counts_the_samples_that_are_lost_already():
    odds = odds_of(np.append(np.zeros(900), np.arange(1, 101) * 1e-3), 1e-3, 10.5)
    assert (odds.chance_lost.value, odds.margin_50.value) == (0.9, 0)
    assert odds.forecast.chance_within_horizon.value == 0.91
    assert (odds.forecast.years_50.value, odds.forecast.years_95.value) == pytest.approx((0, 50))


def test_the_seed_alone_decides_the_odds(tmp_path):
    from distributed import LocalCluster

    def numbers(**options):
        return [t.summary() for t in tendonfem.assess(EXAMPLE, "axial", **options).tendons]

    one = numbers(workers=1)
    assert numbers(workers=2) == one != numbers(workers=1, seed=2)
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        assert numbers(scheduler=cluster.scheduler_address) == one


def test_the_report_says_what_needs_attention_and_what_was_assumed(tmp_path):
    damaged = {"corroded strands": 10, DEGREE: 7, "broken strands": 1}
    rows = {
        "N1": damaged | {"span": "S<1>", RATE: 0.1, "strand area [mm2]": 150},
        "N2": {"span": "s<1>", "corroded strands": 1, DEGREE: 1},
        "N3": damaged | {"span": "S2", "broken strands": 19, "corroded strands": 19},
        "N4": {"span": "S2"},
    }
    out = tmp_path / "out"
    assert main(["assess", str(sheet(tmp_path, rows)), "--workers", "1", "--out", str(out)]) == 0
    page = (out / "report.html").read_text("utf-8")
    opening = html.unescape(page[: page.index('id="summary"')])
    assert "2 of 4 tendons need attention" in opening
    assert "Span S<1> has 2 damaged tendons: N1, N2" in opening
    assert "Span S2" not in opening
    lost, standing = (card.split("</section>")[0] for card in page.split('class="card"')[1:])
    assert "strands of 140 mm²" in lost
    assert "mm²" not in standing
    assert all(part in standing for part in ("<svg", "by the median", "rupture at 3.5% strain"))
    with open(out / "assessment.csv", encoding="utf-8-sig") as file:
        table = [(row["tendon"], row["condition"]) for row in csv.DictReader(file)]
    assert table == [("N3", "lost"), ("N1", "damaged"), ("N2", "damaged"), ("N4", "sound")]
    saved = json.loads((out / "results.json").read_text("utf-8"))
    assert str(tendonfem.load_results(out)).count("±") > 4
    assert (
        tendonfem.load_results(out).to_dict()["tendons"][1]["outlook"]
        == saved["tendons"][1]["outlook"]
    )


@pytest.mark.parametrize(
    "option", ["--samples=5", "--seed=-1", "--horizon=0", "--horizon=3 m", "--force-loss=150%"]
)
def test_a_bad_option_is_named(tmp_path, capsys, option):
    assert main(["assess", str(EXAMPLE), option, "--out", str(tmp_path)]) == 2
    assert option.split("=")[0][2:].replace("-", "_") in capsys.readouterr().err
