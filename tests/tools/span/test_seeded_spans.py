"""Seeded spans converge, do not depend on their stations, and gain next to nothing from damage."""

import pytest

from tendonfem.tools.span.case import SpanCase
from tests.tools.span.spans import inspected, seeded_tables

# A hinge between stations, tendons that yield on the way, and a step that Newton's method loses.
QUICK_SEEDS = (25, 31, 48, 92)
# Here deeper pits do raise the opening factor; docs/explanation/span.md says why, and by how much.
OPENING_RISES = (122, 170, 196)


def more_damaged(case, seed):
    """Cases of their own, so that neither takes anything from the less damaged one."""
    tendons = case.merged({})["span"]["tendon"]
    first, *others = tendons[seed % len(tendons) :] + tendons[: seed % len(tendons)]
    gone = first | {"name": "gone", "count": 1, "lost": True}
    kept = [first | {"count": first["count"] - 1}] * (first["count"] > 1)
    yield "a tendon lost", case.replace(span={"tendon": [gone, *kept, *others]})
    if any(tendon.void for tendon in case.span.tendon):
        for table, tendon in zip(tendons, case.span.tendon, strict=True):
            if tendon.void:
                table["damage"]["pit_depth"] = tendon.damage.pit_depth[0] + 3e-4
        yield "deeper pits", case.replace(span={"tendon": tendons})


@pytest.mark.parametrize(
    "seed",
    [pytest.param(n, marks=[] if n in QUICK_SEEDS else pytest.mark.study) for n in range(200)],
)
def test_a_seeded_span(seed):
    case = SpanCase.parse(seeded_tables(seed))
    state = inspected(case)
    halved = inspected(case.replace(span={"stations": case.span.stations // 2}))
    print(
        f"\n{seed} {state.ends_by}: halved {halved.limit_factor - state.limit_factor:+.5f}", end=""
    )
    print(f" of {state.limit_factor:.5f}", end="")
    worse = {name: inspected(each) for name, each in more_damaged(case, seed)}
    for name, each in worse.items():
        opening, best = (
            each.opening_factor - state.opening_factor,
            each.best_factor - state.best_factor,
        )
        print(
            f"; {name}: opening {opening:+.6f}, best {best:+.5f} of {state.best_factor:.5f}", end=""
        )
    assert halved.limit_factor == pytest.approx(state.limit_factor, rel=0.01)
    rise = max(each.opening_factor for each in worse.values()) - state.opening_factor
    assert (rise > 1e-5) == (seed in OPENING_RISES)
    assert rise <= 5e-4 * state.opening_factor
    assert all(each.best_factor <= 1.006 * state.best_factor for each in worse.values())
