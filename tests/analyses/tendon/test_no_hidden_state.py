"""An answer does not depend on what was solved before it."""

import pytest

import tendonfem
from tendonfem.analyses.tendon import states as states_module
from tendonfem.analyses.tendon.bending_modes import bending_modes
from tendonfem.analyses.tendon.reserve import find_reserve
from tendonfem.analyses.tendon.states import States

CASE = tendonfem.load_case("lee-kang", "beam").replace(
    tendon={"length": "4 m"}, void={"start": "1 m"}, damage={"breaks": [2]},
    analysis={"rupture": "mean", "modes": 4}, mesh="coarse",
)  # fmt: skip
KINDS = {
    "beam": CASE,
    "friction": CASE.replace(
        void={"transfer_length": None},
        bond={"stress": "3 MPa"},
        deviator=[{"at": "3 m", "angle": "6 deg", "friction": 0.14}],
    ),
    "plain mixed": CASE.replace(analysis={"model": "mixed", "solver": "plain", "modes": 2}),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_reserve_is_the_same_to_the_last_bit_after_other_tendons(kind):
    case = KINDS[kind]
    alone = find_reserve(States(case), case, [5])
    used = States(case)
    for breaks, order in (([], [3]), ([2], [4])):
        find_reserve(used, case.replace(damage={"breaks": breaks}), order)
    assert find_reserve(used, case, [5]) == alone
    assert len(alone.frequencies) == len(alone.next_frequencies) > 0


def test_bending_modes_depend_on_the_state_alone():
    states = States(CASE)
    first = bending_modes(states.visit(states.grouted)).frequencies.tolist()
    bending_modes(states.visit(states.after(states.grouted, [2, 3])))
    assert bending_modes(states.visit(states.grouted)).frequencies.tolist() == first


def test_making_the_states_builds_and_solves_nothing(monkeypatch):
    monkeypatch.setattr(states_module, "TendonModel", lambda case: 1 / 0)
    states = States(CASE)
    with pytest.raises(ZeroDivisionError):
        states.after(states.grouted, [2])
