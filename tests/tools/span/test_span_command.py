"""The command and the function as a user meets them: answers, saved results and bad input."""

import json

import pytest

import tendonfem
from tendonfem.cli.main import main
from tendonfem.files.case_file import find_case
from tendonfem.runtime.errors import TendonfemWarning
from tendonfem.tools.span import path
from tests.tools.span.spans import BREAKS, VOID, box, inspected, pitted

pytestmark = pytest.mark.filterwarnings("always::tendonfem.runtime.errors.TendonfemWarning")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("span")
    assert main(["span", "span", "--out", str(out)]) == 0
    return out


@pytest.fixture(scope="module")
def shipped(folder):
    return tendonfem.load_results(folder)


def run_edited(tmp_path, old, new):
    text = find_case("span").read_text("utf-8")
    assert old in text
    (tmp_path / "edited.toml").write_text(text.replace(old, new), "utf-8")
    return main(["span", str(tmp_path / "edited.toml"), "--out", str(tmp_path), "--no-pictures"])


def test_the_shipped_case_is_the_last_row_of_the_reference_table(folder):
    """The values and their source are in `test_the_reference_table`."""
    saved = json.loads((folder / "results.json").read_text("utf-8"))
    assert saved["opening_factor"] == pytest.approx(1.080, abs=0.02)
    assert saved["limit_factor"] == pytest.approx(1.533, rel=0.02)
    assert saved["sag_mm"] == pytest.approx(49, rel=0.15)
    assert saved["intact"]["limit_factor"] == pytest.approx(1.833, rel=0.02)
    assert saved["limit_after_snap"] == pytest.approx(0.963, rel=0.02)  # its row of two lost
    assert (saved["ends_by"], saved["gives_warning"]) == ("snap", False)
    assert list(saved["without"]) == ["1-S1", "1-S2", "1-N1", "the others"]


def test_saved_results_open_again(folder, shipped):
    saved = json.loads((folder / "results.json").read_text("utf-8"))
    assert json.loads(json.dumps(shipped.to_dict())) == saved
    assert shipped.inspected.after_snap.sag_mm == pytest.approx(
        saved["inspected"]["after_snap"]["sag_mm"]
    )
    assert len((folder / "span.csv").read_text("utf-8").splitlines()) == 1 + 3 + 4


def test_the_report_opens_with_the_answer_and_says_what_it_leaves_out(folder):
    report = (folder / "report.html").read_text("utf-8")
    opening = report[: report.index("<figure>")]
    for words in (
        "made up",
        "the span can carry its live load",
        "1-S1 and 1-S2 snap with little warning",
        "less than the load that is on it",
        "No safety factor is applied",
        "shear, torsion, continuity over the supports, and the shock of a snap",
    ):
        assert words in opening
    assert report.count("<figure>") == 3
    assert "1-S1,snaps at the limit" in (folder / "charts" / "elevation.csv").read_text("utf-8")


def test_the_depth_to_failure_is_where_the_live_load_is_last_carried(shipped):
    pits = shipped.further_pits
    before, after = (inspected(shipped.case, pits.depth_to_failure + step) for step in (0, 1e-5))
    assert after.best_factor < 1 <= before.best_factor
    assert list(pits.opening_factors) == sorted(pits.opening_factors, reverse=True)


def test_the_spare_tendons_and_the_survey_of_a_sound_span():
    """By the reference table, one lost leaves 1.399, two leave 0.963, and four leave 0.089."""
    result = tendonfem.span(box({"count": 8}))
    assert (result.spare_for_live_load, result.spare_for_dead_load) == (1, 4)
    assert result.gives_warning and "The failure gives warning." in str(result)
    assert result.further_pits is None
    lost = inspected(box({"count": 7}, {"lost": True}))
    assert result.survey_sag_mm == {"A": pytest.approx(lost.dead_sag * 1e3, rel=1e-3)}


def test_load_factors_are_named_wherever_they_count():
    case = box({"count": 6}, {"count": 2} | pitted(0.9, BREAKS))
    with pytest.warns(TendonfemWarning, match="even the intact span cannot carry"):
        result = tendonfem.span(case, set={"span.factors.dead": 1.35, "span.factors.live": 1.5})
    for words in (
        "cannot carry its factored live load",
        "Under the factored dead load alone the tendons B snap",
        "The joints are open under the factored dead load alone",
        "multiplied by 1.35 and the live load by 1.5",
    ):
        assert words in str(result)


def test_a_further_pit_past_the_tests_is_warned_of():
    long = {"void": VOID | {"start": "13 m", "length": "14 m"}, "damage": {"breaks": BREAKS}}
    with pytest.warns(TendonfemWarning, match="further pit depth .* that tests cover"):
        tendonfem.span(box({"count": 7}, long))


def test_a_span_that_cannot_carry_its_own_weight_has_a_report(tmp_path, capsys):
    assert run_edited(tmp_path, "count = 5 ", "lost = true\ncount = 5 ") == 0
    assert "the span cannot carry its dead load" in capsys.readouterr().out
    result = tendonfem.load_results(tmp_path)
    assert (result.limit_factor, result.sag_mm, result.spare_for_dead_load) == (0, None, None)
    tendonfem.report(result, out=tmp_path)
    assert "cannot carry its dead load" in (tmp_path / "report.html").read_text("utf-8")


def test_a_solve_that_does_not_converge_saves_no_result(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(path, "_MOST_ITERATIONS", 0)
    assert main(["span", "span", "--out", str(tmp_path)]) == 3
    assert "not a limit of the span" in capsys.readouterr().err
    assert not (tmp_path / "results.json").exists()


@pytest.mark.parametrize(
    ("old", "new", "key", "fix"),
    [
        ('["40 m", "1.5', '["41 m", "1.5', "tendon [item 1].profile [item 4]", "give 0 to 40 m"),
        ('["0 m", "1.5', '["-1 m", "1.5', "tendon [item 1].profile [item 1]", "give 0 to 40 m"),
        ('["27 m"', '["12 m"', "tendon [item 1].profile [item 3]", "from left to right"),
        ('"1.5 m"]]', '"2.5 m"]]', "tendon [item 1].profile [item 4]", "give 0 to 2.4 m"),
        ('["13 m", "0.4 m"]', '"13 m"', "tendon [item 1].profile", "its x and its height"),
        ('["0 m", "1.5', '["1 m", "1.5', "tendon", "from support to support"),
        ('at = "20 m"', 'at = "45 m"', "live.axles [item 1].at", "give 0 to 40 m"),
        ('"1-S2"', '"1-s1"', "tendon [item 2].name", "its own name"),
        ("friction = 0", "", "tendon [item 1].friction", 'or "fixed"'),
        ('start = "18 m"', 'start = "12.9 m"', "tendon [item 1].void.length", "end it there"),
        ('start = "18 m"', 'start = "50 m"', "tendon [item 1].void.start", "left support"),
        ("void = {", "# {", "tendon [item 1].void", "give its start and length"),
        ("[8, 14,", "[28, 14,", "tendon [item 1].damage.breaks", "19"),
        ("0.66", "0.95", "tendon [item 1].stressing", "keep it below"),
        ("count = 5", "count = 50", "tendon", "check their count"),
    ],
)
def test_bad_input_names_the_key_and_the_fix(tmp_path, capsys, old, new, key, fix):
    assert run_edited(tmp_path, old, new) == 2
    message = capsys.readouterr().err
    assert f"edited.toml: span.{key}" in message and fix in message
    assert not (tmp_path / "results.json").exists()
