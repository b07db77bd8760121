"""A search for modes that fails must not cost the equilibrium that was found."""

import pytest

import tendonfem
from tendonfem.analyses.tendon.bending_modes import ModeTracker
from tendonfem.analyses.tendon.reserve import find_reserve, states_of
from tendonfem.runtime.errors import ConvergenceError, TendonfemWarning

CASE = tendonfem.load_case("lee-kang", "beam").replace(
    damage={"breaks": [2, 5]}, analysis={"modes": 2, "rupture": "mean"}
)


def fail_the_second_search(monkeypatch):
    find, calls = ModeTracker.find, []

    def failing(self, *arguments):
        calls.append(self)
        if len(calls) == 2:
            raise ConvergenceError("2 bending modes were not found")
        return find(self, *arguments)

    monkeypatch.setattr(ModeTracker, "find", failing)


def test_a_run_keeps_its_forces_warns_and_draws(monkeypatch, tmp_path):
    expected = tendonfem.run(CASE).forces_left
    fail_the_second_search(monkeypatch)
    with pytest.warns(TendonfemWarning, match="no frequencies are given"):
        result = tendonfem.run(CASE)
    assert result.forces_left == pytest.approx(expected)
    assert [stage.frequencies for stage in result.stages] == [(), (), ()]
    assert "no frequencies are given" in tendonfem.report(result.save(tmp_path)).read_text("utf-8")


def test_a_reserve_keeps_its_count(monkeypatch):
    order = CASE.break_order("balanced")
    expected = find_reserve(states_of(CASE), CASE, order)
    fail_the_second_search(monkeypatch)
    found = find_reserve(states_of(CASE), CASE, order)
    assert (found.cuts, found.frequencies) == (expected.cuts, expected.frequencies)
    assert found.next_frequencies == () != expected.next_frequencies
