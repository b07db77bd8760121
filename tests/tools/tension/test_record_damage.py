"""A good simulated record, damaged at random as loggers damage them."""

import re

import numpy as np
import pytest

import tendonfem
from examples.simulated_record import beam_frequencies, simulate
from tendonfem.runtime.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")

FORCE, SECONDS, OVERSAMPLING = 3.0e6, 40, 10
MODES = beam_frequencies(FORCE)[:7]
# A header, the seconds in its unit, its zero in that unit, and its decimals.
UNITS = [
    ("time [s]", 1, 0, 5),
    ("time", 1, 0, 3),
    ("time", 1e-3, 0, 2),
    ("millis", 1e-3, 81_000, 0),
    ("t", 1e-6, 5e6, 0),
    ("timestamp", 1, 1.74e9, 4),
    ("timestamp", 1e-3, 1.74e12, 0),
    ("timestamp", 1e-9, 1.74e18, 0),
    ("time", 86_400, 45_733.5, 11),
]
PREAMBLES = ["", "Simulated\n\n", "gain,2\nrange,8\n", "# remark\n" * 500, "Events\n1,start,0\n\n"]
FOOTERS = ["", "End of file\n", "samples,16000\nmean,0.0\n", "12", "\n\n# stopped\n"]
CAUSES = "missing|stamps|time|samples"


def damaged_record(seed):
    random = np.random.default_rng(seed)
    rate = random.choice([400, 500, 512, 800])
    index = np.arange(SECONDS * rate)
    jitter = random.uniform(-1, 1, len(index)) * random.choice([0, 0.1, 0.25, 0.45])
    # The jitter is in the stamps alone, or in the moments of sampling too.
    taken = index + jitter * random.integers(2)
    motion = simulate(MODES, seed, SECONDS + 1, OVERSAMPLING * rate, noise=0)
    samples = motion[np.round(OVERSAMPLING * (taken + 1)).astype(int)]
    samples += 0.3 * samples.std() * random.normal(size=len(index))
    times = (index + jitter) / rate
    if random.random() < 0.25:  # stamped on arrival, in batches
        times = times[np.minimum(index | random.choice([3, 7, 15]), index[-1])]

    share, run = random.uniform(0, 0.1) * (random.random() < 0.8), random.choice([1, 1, 4, 16])
    if random.random() < 0.25:
        keep = (index // run) % round(1 / max(share, 1e-4)) != 3
    else:
        keep = (random.random(len(index)) >= share)[index // run]
    for _ in range(random.integers(4)):
        start = random.uniform(0, SECONDS)
        keep &= (index < start * rate) | (index > (start + random.uniform(0.2, 3)) * rate)
    if random.random() < 0.2:
        times[random.integers(len(index)) :] += random.uniform(10, 3000)

    header, unit, zero, decimals = UNITS[random.integers(len(UNITS))]
    pairs = zip((zero + times[keep] / unit).tolist(), samples[keep].tolist(), strict=True)
    rows = "".join(f"{time:.{decimals}f},{sample:.6f}\n" for time, sample in pairs)
    return f"{random.choice(PREAMBLES)}{header},acc\n{rows}{random.choice(FOOTERS)}"


@pytest.mark.parametrize("trials", [40, pytest.param(600, marks=pytest.mark.study)])
def test_damage_gives_the_force_within_one_percent_or_a_refusal_with_its_cause(tmp_path, trials):
    path, errors = tmp_path / "record.csv", []
    for seed in range(trials):
        path.write_text(damaged_record(seed))
        try:
            result = tendonfem.tension(length="11 m", mass="31 kg/m", record=path)
        except InputError as refusal:
            assert re.search(CAUSES, str(refusal).replace(str(path), "")), seed
            continue
        if result.force is None:
            assert re.search("dropped|gap|unsteady", " ".join(result.warnings)), seed
            continue
        errors.append(abs(result.force / FORCE - 1))
        assert errors[-1] < 0.01, seed
    print(f"\n{len(errors)} of {trials} give a force; worst error {max(errors):.2%}")
    assert len(errors) >= 0.9 * trials
