"""Seeded random tendons with deviators or frictional bond, each followed to failure."""

import numpy as np
import pytest

import tendonfem
from tendonfem.case.layout import ring_layout
from tendonfem.case.tendon import Case
from tendonfem.post.frames import frames_of

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")


def random_tendon(seed, with_bond):
    rng = np.random.default_rng([seed, with_bond])
    count, length = int(rng.integers(2, 20)), rng.uniform(8, 80)
    slots = np.arange(1, int(length / 2)) * 2.0
    places = np.sort(rng.choice(slots, rng.integers(0 if with_bond else 1, 4), replace=False))
    frictions = [0, "fixed", *rng.uniform(0.05, 0.3, 3), rng.uniform(0.3, 1)]
    deviators = [
        {
            "at": f"{at} m",
            "angle": f"{rng.uniform(1, rng.choice([15, 90]))} deg",
            "friction": frictions[rng.integers(len(frictions))],
        }
        for at in places
    ]
    index = rng.integers(len(places) + 1)
    first, last = [0, *places, length][index : index + 2]
    void = rng.choice([0, rng.uniform(0, 1.5), rng.uniform(0, 0.5)])
    start = rng.choice([first, last - void, *rng.uniform(first, last - void, 2)])
    corroded = (rng.permutation(count)[: rng.integers(0, count + 1)] + 1).tolist()
    law = rng.choice(["vecino", "pit"])
    degrees = rng.uniform(0, 0.11 if law == "vecino" else 0.4, len(corroded)).tolist()
    return Case.parse(
        {
            "tendon": {
                "length": f"{length} m",
                "strands": count,
                "duct_diameter": f"{35 * np.hypot(*ring_layout(count).T).max() + 25} mm",
                "stressing": rng.uniform(0.3, 0.8),
            },
            "steel": {"curve": rng.choice(["true", "engineering"])},
            "deviator": deviators,
            "bond": {"stress": f"{np.exp(rng.uniform(-0.7, 2.3))} MPa"} if with_bond else None,
            "void": {"start": f"{start} m", "length": f"{void} m"},
            "damage": {
                "breaks": (rng.permutation(count) + 1).tolist(),
                "corroded": corroded,
                "degree": degrees or [0],
                "law": law,
            },
            "analysis": {
                "model": "beam",
                "rupture": rng.choice(["mean", "mean", "peak"]),
                "modes": int(rng.choice([0, 0, 0, 2])),
            },
        }
    )


def seeds(quick):
    return [pytest.param(n, marks=[pytest.mark.study] * (n not in quick)) for n in range(200)]


def check(case):
    result = tendonfem.run(case)
    assert result.failed
    ratios = np.array([deviator.force_ratio for deviator in case.deviators])
    rough, slack = np.isfinite(ratios), 1e-4 * result.stressed_force
    forces = np.array([[each.force for each in stage.free_lengths] for stage in result.stages])
    assert (np.diff(forces[:, case.void_free_length]) <= slack).all()
    assert (forces >= 0).all()
    high, low = (pick(forces[:, 1:], forces[:, :-1]) for pick in (np.maximum, np.minimum))
    assert (high[:, rough] <= ratios[rough] * low[:, rough] + slack).all()
    assert not any(stage.past_ultimate for stage in result.stages)
    # No strand is crushed or past its rupture strain anywhere, in the grout either.
    used = result.fields.strain_used
    assert used.min() > -1
    assert (used[[frame.is_settled for frame in frames_of(result)]] < 1.001).all()


@pytest.mark.parametrize("seed", seeds(quick=range(15)))
def test_with_deviators(seed):
    check(random_tendon(seed, with_bond=False))


# In the last two, Newton's first steps overshoot far enough to turn a short layer inside out.
@pytest.mark.parametrize("seed", seeds(quick=[0, 1, 2, 127, 184]))
def test_with_bond(seed):
    check(random_tendon(seed, with_bond=True))
