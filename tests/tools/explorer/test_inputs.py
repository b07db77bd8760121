"""From a tab's changes to a case, and from the case to the numbers of `tendonfem.run`."""

import json
import random
import tomllib
from concurrent.futures import ThreadPoolExecutor

import pytest

import tendonfem
from tendonfem.case.tendon import Case
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.progress import silent
from tendonfem.tools.explorer.display import display
from tendonfem.tools.explorer.inputs import (
    EXAMPLE,
    Inputs,
    case_text,
    edited_case,
    first_inputs,
    problems_of,
)
from tendonfem.tools.explorer.live import LiveRuns

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.TendonfemWarning")


@pytest.fixture(scope="module")
def example():
    return Case.parse(EXAMPLE)


@pytest.mark.parametrize("name", ["lee-kang", "parametric", "box-girder"])
def test_an_untouched_case_downloads_as_itself(name):
    start = tendonfem.load_case(name, "beam")
    text = case_text(start, first_inputs(start))
    assert Case.parse(tomllib.loads(text)).resolved() == start.replace(sweep=None).resolved()


def test_corroding_removes_steel_and_keeps_the_pits_that_were_there(example):
    start = example.replace(damage={"corroded": [3], "pit_depth": "1 mm"})
    inputs = first_inputs(start)
    assert edited_case(start, inputs).damage.pit_depth == (1e-3,)
    inputs.losses[5] = 0.05
    case = edited_case(start, inputs)
    assert (case.damage.law, case.damage.corroded) == ("pit", (3, 5))
    assert case.condition.pit_ratios[2] == pytest.approx(start.condition.pit_ratios[2], rel=1e-4)
    assert case.strand_condition()[0][4] <= 0.95


def test_a_grade_and_a_count_replace_the_steel_and_the_positions(example):
    start = example.replace(
        tendon={"strands": None, "positions": [["0 mm", "0 mm"], ["20 mm", "0 mm"]]},
        steel={"grade": None, "area": "99 mm^2"},
    )
    fields = {"tendon.strands": "19", "steel.grade": example.steel.grade}
    assert edited_case(start, Inputs(fields=fields)).resolved() == (
        edited_case(example, Inputs()).resolved()
    )


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"fields": {"tendon.length": "20 kg"}}, "tendon.length", "does not convert to m"),
        ({"fields": {"tendon.length": ""}}, "tendon.length", "is missing"),
        ({"fields": {"tendon.length": "501 m"}}, "tendon.length", "500 m"),
        ({"fields": {"tendon.strands": "62"}}, "tendon.strands", "61"),
        ({"fields": {"tendon.strands": "61"}}, "tendon.duct_diameter", "outside the duct"),
        ({"fields": {"tendon.stressing": "99 %"}}, "tendon.stressing", "past yield"),
        ({"fields": {"void.start": "21 m"}}, "void.start", "past the tendon's end"),
        ({"fields": {"void.start": "", "void.length": ""}, "breaks": [1]}, "void", "in a void"),
        ({"deviators": [{"at": "30 m", "friction": "0"}]}, "deviator.0.at", "outside the tendon"),
        ({"deviators": [{"at": "9 m", "friction": "x"}]}, "deviator.0.friction", "0 to 1"),
        ({"breaks": [20]}, "damage.breaks", "no strand 20"),
    ],
)
def test_a_refusal_names_its_field(example, changes, key, words):
    with pytest.raises(InputError) as refusal:
        edited_case(example, Inputs(**changes))
    (problem,) = problems_of(str(refusal.value))
    assert problem["key"] == key
    assert words in problem["message"]


SEVEN = {"tendon.strands": "7", "tendon.duct_diameter": "60 mm"}
AT_THE_VOID = [{"at": "5 m", "angle": "6 deg", "friction": "0.14"}]


@pytest.mark.parametrize(
    ("fields", "changes", "status"),
    [
        ({"tendon.strands": "1"}, {"breaks": [1]}, "failed"),
        ({"void.start": "", "void.length": ""}, {}, "holds"),
        ({"void.start": "0 m", "void.length": "0 m"}, {"breaks": [1]}, "holds"),
        ({"void.start": "0 m", "void.length": "20 m"}, {"breaks": [2, 5]}, "lost"),
        ({"void.start": "4.6 m"}, {"breaks": [1], "deviators": AT_THE_VOID}, "holds"),
        ({}, {"breaks": [1], "deviators": AT_THE_VOID}, "holds"),
        ({"tendon.stressing": "1 %"}, {"breaks": [1]}, "holds"),
        ({}, {"losses": {1: 1}}, "holds"),
        ({}, {"losses": dict.fromkeys(range(1, 8), 1)}, "failed"),
    ],
)
def test_extreme_tendons_are_shown(example, fields, changes, status):
    case = edited_case(example, Inputs(fields=SEVEN | fields, **changes))
    shown = display(case, LiveRuns().run(case, silent), None)
    json.dumps(shown, allow_nan=False)
    assert shown["frames"][-1]["status"] == status
    if case.void:
        assert (shown["margins"][-1] > 0) == (status == "holds")


def test_runs_that_share_states_across_threads_match_fresh_ones(example):
    chance, live = random.Random(4), LiveRuns()
    cases = [
        edited_case(example, Inputs(fields=SEVEN, breaks=order[:count], losses=losses))
        for losses in ({}, {4: 0.2})
        for order in (chance.sample(range(1, 8), 7) for _ in range(2))
        for count in (1, 2, 4)
    ]
    chance.shuffle(cases)
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda case: live.run(case, silent), cases))
    assert {result.failed for result in results} == {True, False}
    for case, result in zip(cases, results, strict=True):
        for shared, fresh in zip(result.stages, tendonfem.run(case).stages, strict=True):
            assert shared.broken_strands == fresh.broken_strands
            assert shared.force == pytest.approx(fresh.force, rel=1e-9)
            # Each search for modes starts from the last one, so they agree only to its accuracy.
            assert shared.frequencies == pytest.approx(fresh.frequencies, rel=2.5e-5)


def test_a_further_break_costs_one_solve(example, monkeypatch):
    from tendonfem.analyses.tendon.states import States

    live, solves, solve = LiveRuns(), [], States._solve
    live.run(edited_case(example, Inputs(breaks=[8, 14])), silent)
    monkeypatch.setattr(States, "_solve", lambda *given: solves.append(1) or solve(*given))
    live.run(edited_case(example, Inputs(breaks=[8, 14, 11])), silent)
    assert len(solves) == 1
