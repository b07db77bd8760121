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
LAYOUTS = ("plain", "interleaved", "held", "wrapped", "batched")


def damaged_record(seed, layout):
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
    if layout == "batched":  # stamped one after another as a batch is unpacked
        size, pace = random.choice([2, 4, 10, 32]), random.uniform(0.01, 0.6)
        times = times[index - index % size] + pace * (index % size) / rate
    elif random.random() < 0.25:  # stamped on arrival, in batches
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
    names, times, cells = laid_out(layout, times[keep], samples[keep], rate, random)
    pairs = zip((zero + times / unit).tolist(), cells, strict=True)
    rows = "".join(f"{time:.{decimals}f},{rest}\n" for time, rest in pairs)
    return f"{random.choice(PREAMBLES)}{header},{names}\n{rows}{random.choice(FOOTERS)}"


def laid_out(layout, times, samples, rate, random):
    """The header after the time, the time of each row, and the rest of each row."""
    count, cells = random.integers(2, 7), [f"{sample:.6f}" for sample in samples.tolist()]
    if layout == "interleaved":  # with sensors that feel only noise
        noise = np.round(random.normal(0, 0.01, (len(cells), count // 2)), 5).tolist()
        label = random.choice(["{}", "S{}"])
        rows = ([cell, *others] for cell, others in zip(cells, noise, strict=True))
        cells = [f"{label.format(n)},{cell}" for row in rows for n, cell in enumerate(row, 1)]
        return "sensor,acc", np.repeat(times, 1 + count // 2), cells
    if layout == "held" and random.random() < 0.5:  # a slow sensor beside the tendon's
        slow = np.repeat(random.normal(size=len(cells)), 3 * count).round(3).tolist()
        return "az,ax", times, [f"{a},{b}" for a, b in zip(cells, slow, strict=False)]
    if layout == "held":  # the tendon's, in the rows that other sensors add
        events = np.sort(random.uniform(0, 1, (len(times), count)) * (np.arange(count) > 0))
        return "acc", np.sort((times[:, None] + events / rate).ravel()), np.repeat(cells, count)
    if layout == "wrapped":
        starts = range(0, len(cells), count)
        names = ",".join(f"acc{n}" for n in range(count))
        return names, times[::count], [",".join(cells[i : i + count]) for i in starts]
    return "acc", times, cells


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("trials", [7, pytest.param(120, marks=pytest.mark.study)])
def test_damage_gives_the_force_within_one_percent_or_a_refusal_with_its_cause(
    tmp_path, trials, layout
):
    path, errors = tmp_path / "record.csv", []
    for trial in range(trials):
        seed = trial + 1000 * LAYOUTS.index(layout)
        path.write_text(damaged_record(seed, layout))
        try:
            result = tendonfem.tension(length="11 m", mass="31 kg/m", record=path)
        except InputError as refusal:
            cause = "wrapped" if layout == "wrapped" else CAUSES
            assert re.search(cause, str(refusal).replace(str(path), "")), seed
            continue
        if result.force is None:
            assert re.search("dropped|gap|unsteady", " ".join(result.warnings)), seed
            continue
        errors.append(abs(result.force / FORCE - 1))
        assert errors[-1] < 0.01, seed
    print(f"\n{layout}: {len(errors)} of {trials} give a force, within {max([0, *errors]):.2%}")
    assert len(errors) >= (0 if layout == "wrapped" else int(0.9 * trials))
