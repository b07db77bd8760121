"""No tendon is called safer than the beam model finds it, with every break made in turn."""

import numpy as np
import pytest

from tendonfem.analyses.tendon.margin import corrosion_margin
from tendonfem.analyses.tendon.reserve import BreakPaths, states_of
from tendonfem.case.layout import ORDERS
from tests.tools.assess.sheets import assessed, realistic_row

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")


class Beam:
    """A tendon with its damage laid along a pattern, built without the help of `assess`."""

    def __init__(self, tendon, pattern):
        case, order = tendon.case, tendon.case.break_order(pattern)
        self.pits = np.zeros(len(order))
        self.pits[: len(case.damage.corroded)] = case.damage.pit_depth[0]
        damage = {"corroded": order, "breaks": order[: len(case.damage.breaks)]}
        damage["pit_depth"] = self.pits
        self.case = case.replace(damage=damage, analysis={"modes": 0})
        self.states = states_of(self.case)

    def paths(self, further=0.0):
        case = self.case.replace(damage={"pit_depth": self.pits + further})
        self.states = self.states.for_damage(case)
        return BreakPaths(self.states, case)

    def stands(self, further):
        present = self.paths(further).present
        return self.states.force_left(present) >= 0.8

    def margin(self, near):
        low, high = max(near - 0.16e-3, 0), near + 0.16e-3
        bracket = low, high
        while high - low > 0.0051e-3:
            middle = (low + high) / 2
            low, high = (middle, high) if self.stands(middle) else (low, middle)
        if high == bracket[1]:
            return self.margin(high)
        return self.margin(low) if low == bracket[0] > 0 else low


@pytest.mark.parametrize("count", [4, pytest.param(300, marks=pytest.mark.study)])
def test_no_margin_is_above_that_of_bisection_on_the_beam_model(tmp_path, count):
    rows = {f"T{seed}": realistic_row(seed) for seed in range(count)}
    reported, fast = [], []
    for name, tendon in assessed(tmp_path, rows, "beam", samples=0).items():
        one_sided, balanced = (Beam(tendon, pattern) for pattern in ORDERS)
        alone, margin = corrosion_margin(one_sided.case).margin, tendon.outlook.margin
        exact = one_sided.margin(alone)
        reported.append(1e3 * (margin - exact))
        fast.append(1e3 * (alone - exact))
        if margin > 0.02e-3 and not balanced.stands(margin - 0.02e-3):
            reported[-1] = 1e3 * (margin - balanced.margin(margin))
        if reported[-1] > 0.02:
            print(name, rows[name], reported[-1])
    for label, excess in (("assess", np.array(reported)), ("fast model", np.array(fast))):
        print(
            f"{label}: median {np.median(excess):+.3f} mm, from {excess.min():+.3f} to "
            f"{excess.max():+.3f} mm, within 0.1 mm on {(abs(excess) <= 0.1).sum()} of {count}, "
            f"over 0.1 mm above on {(excess > 0.1).sum()}"
        )
    assert max(reported) <= 0.02
    assert max(fast) < 0.3
    assert (np.abs(fast) <= 0.1).sum() >= int(0.9 * count)


def heavily_damaged_rows(folder, count):
    """Those that stand, with less than 0.6 mm of margin by the fast model."""
    rows, seed = {}, 1000
    while len(rows) < count:
        batch = {f"T{seed + i}": realistic_row(seed + i, deepest_pit=2.2) for i in range(8)}
        found = assessed(folder, batch, samples=0)
        rows |= {name: batch[name] for name in batch if 0 < found[name].outlook.margin < 0.6e-3}
        seed += len(batch)
    return dict(list(rows.items())[:count])


@pytest.mark.parametrize("count", [2, pytest.param(200, marks=pytest.mark.study)])
def test_no_single_break_does_more_than_the_row_says(tmp_path, count):
    tendons = assessed(tmp_path, heavily_damaged_rows(tmp_path, count), "beam", samples=0)
    wrong, cuts = [], 0
    promised = {name: tendon for name, tendon in tendons.items() if not tendon.next_break_fails}
    for name, tendon in promised.items():
        for pattern in ORDERS:
            paths = Beam(tendon, pattern).paths()
            for strand in set(range(1, tendon.case.strand_count + 1)) - paths.present.broken:
                left, cuts = paths.states.force_left(paths.after([strand])), cuts + 1
                if left == 0 or (left < 0.8 and tendon.breaks_to_loss > 1):
                    wrong.append((name, pattern, strand, left))
    print(f"{len(promised)} of {count} rows promise a reserve, and {cuts} cuts were made in them")
    assert cuts and wrong == []
