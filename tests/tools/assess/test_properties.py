"""Seeded properties of a verdict. All tendons here are made up."""

import numpy as np
import pytest

from tendonfem.analyses.tendon.confirm import MARGIN_TOLERANCE
from tendonfem.tools.assess.assessed import ACTIONS
from tests.tools.assess.sheets import (
    BROKEN,
    CORRODED,
    MEASURED,
    PIT,
    RATE,
    START,
    STRESS,
    assessed,
    realistic_row,
)

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
STUDIES = [
    ("axial", range(5)),
    pytest.param("axial", range(5, 60), marks=pytest.mark.study),
    pytest.param("beam", range(12), marks=pytest.mark.study),
]


def changed_rows(seed):
    """A tendon, its mirror image, and the same tendon made worse in each way."""
    rng, row = np.random.default_rng([seed, 1]), realistic_row(seed)
    row |= {RATE: round(rng.uniform(0.005, 0.06), 3)}
    row |= {"whole length [m]": 3 * row["length [m]"]} if seed % 3 == 0 else {}
    force = row["strands"] * 140 * 1.9 * row[STRESS] / 100
    rows = {
        "as found": {},
        "mirrored": {START: round(row["length [m]"] - row[START] - row["void length [m]"], 2)},
        "deeper": {PIT: row[PIT] + 0.15},
        "more corroded": {CORRODED: min(row[CORRODED] + 3, row["strands"])},
        "more broken": {BROKEN: row[BROKEN] + 1, CORRODED: max(row[CORRODED], row[BROKEN] + 1)},
        "broken wires": {"broken wires": 3},
        "more stress": {STRESS: row[STRESS] + 3},
        "faster": {RATE: 2 * row[RATE]},
        "measured": {MEASURED: 0.99 * force},
        "measured lower": {MEASURED: 0.92 * force},
        "measured lowest": {MEASURED: 0.7 * force},
    }
    return {name: row | changes for name, changes in rows.items()}


def assert_no_better(worse, better, label):
    """A margin is found to a tolerance, and a chance to its sampling error."""
    assert worse.outlook.margin <= better.outlook.margin + MARGIN_TOLERANCE, label
    assert worse.odds.margin_5.value <= better.odds.margin_5.high + MARGIN_TOLERANCE, label
    assert ACTIONS.index(worse.action) <= ACTIONS.index(better.action), label
    assert worse.odds.chance_lost.value >= better.odds.chance_lost.low, label
    within = [tendon.forecast.chance_within_horizon for tendon in (worse, better)]
    assert within[0].value >= within[1].low, label


def assert_consistent(tendon):
    row, case = tendon.summary(), tendon.case
    intact = case.strand_count * case.steel.area * case.prestress / 1e3
    is_lost = row["condition"] == "lost"
    assert row["force_kN"] == pytest.approx(row["force_left"] * intact, abs=1e-3 * intact)
    assert is_lost == (row["force_left"] < 0.8) == (row["margin_mm"] == 0)
    assert is_lost == (row["breaks_to_loss"] == 0)
    assert row["breaks_to_loss"] <= row["reserve_breaks"]
    assert row["margin_5_mm"] <= min(row["margin_mm"] + 1e-3, row["margin_50_mm"])
    assert row["chance_lost"] <= row["chance_within_horizon"]
    assert (row["action"] == "urgent") == bool(row["next_step"])
    if row["next_break_fails"]:
        assert (row["breaks_to_loss"] <= 1, row["alarm_shift_Hz"]) == (True, None)
    if is_lost:
        assert (row["action"], row["chance_lost"], row["years_left_50"]) == ("urgent", 1, None)
    assert row["reserve_breaks"] > 1 or row["next_break_fails"]
    assert (row["alarm_shift_Hz"] or 0) >= 0


@pytest.mark.parametrize(("model", "seeds"), STUDIES)
def test_nothing_worse_is_ever_better_and_no_row_contradicts_itself(tmp_path, model, seeds):
    for seed in seeds:
        found = assessed(tmp_path, changed_rows(seed), model, samples=200)
        for name, tendon in found.items():
            assert_consistent(tendon)
            assert_no_better(tendon, found["as found"], (seed, name))
        assert_no_better(found["measured lower"], found["measured"], (seed, "lower"))
        ours, mirrored = (found[name].summary() for name in ("as found", "mirrored"))
        for key in ours.keys() - {"tendon", "row", "rows"}:
            is_number = isinstance(ours[key], float)
            expected = pytest.approx(ours[key], rel=2e-3, abs=2e-3) if is_number else ours[key]
            assert mirrored[key] == expected, (seed, key)
