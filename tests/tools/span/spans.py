"""Made-up spans for the tests."""

import numpy as np

from tendonfem.files.case_file import read_tables
from tendonfem.tools.span.case import SpanCase
from tendonfem.tools.span.states import SpanStates

VOID = {"start": "18 m", "length": "350 mm", "transfer_length": "0 m"}
STRANDS, BREAKS = list(range(1, 20)), [8, 14, 11, 17]


def box_tables(*tendons, **keys):
    """The shipped girder. Each tendon gives its changes from the shipped sound one."""
    tables = read_tables("span")
    sound = tables["span"]["tendon"][2]
    named = [sound | {"name": "ABCDEFGH"[index]} | each for index, each in enumerate(tendons)]
    tables["span"] |= {"tendon": named} | keys
    return tables


def box(*tendons, **keys):
    return SpanCase.parse(box_tables(*tendons, **keys))


def pitted(depth, breaks=()):
    corroded = [strand for strand in STRANDS if strand not in breaks]
    damage = {"corroded": corroded, "pit_depth": f"{depth} mm", "breaks": list(breaks)}
    return {"void": VOID, "damage": damage}


def inspected(case, further_pit=0.0):
    states = SpanStates(case.span)
    return states.state(states.present, further_pit)


def seeded_tables(seed):
    """20 to 60 m, 4 to 16 tendons in up to four kinds, one to four deviators, any friction."""
    random = np.random.default_rng(seed)
    length, count = round(random.uniform(20, 60), 1), int(random.integers(4, 17))
    height = length / random.uniform(14, 20)
    sizes = [(0.22, random.uniform(3, 6)), (height - 0.47, 0.7), (0.25, random.uniform(7, 13))]
    strength, superimposed = random.uniform(35, 55), random.uniform(10, 50)
    uniform = random.uniform(5, 40)
    axles = [
        {"load": f"{random.uniform(100, 600)} kN", "at": f"{random.uniform(0.05, 0.95) * length} m"}
        for _ in range(random.integers(0, 4))
    ]
    dead = 25 * sum(depth * width for depth, width in sizes) + superimposed
    # About the force that keeps the soffit closed under the dead load and some live load.
    needed = random.uniform(1.1, 1.6) * dead * length**2 / 8 / (0.68 * height)
    strands = int(np.clip(round(needed / count / 184), 3, 55))
    kinds = np.bincount(random.integers(0, 4, count))
    tendons = [
        _seeded_tendon(random, length, height, strands)
        | {"name": f"T{index}", "count": int(number)}
        for index, number in enumerate(kinds)
        if number
    ]
    layers = [
        {"height": f"{depth} m", "width": f"{width} m", "strength": f"{strength} MPa"}
        for depth, width in sizes
    ]
    return {
        "span": {
            "length": f"{length} m",
            "layers": layers,
            "superimposed": f"{superimposed} kN/m",
            "live": {"uniform": f"{uniform} kN/m", "axles": axles},
            "tendon": tendons,
        }
    }


def _seeded_tendon(random, length, height, strands):
    deviators = int(random.integers(1, 5))
    shares = (np.arange(deviators) + 1 + random.uniform(-0.25, 0.25, deviators)) / (deviators + 1)
    ends, low = random.uniform(0.5, 0.65) * height, random.uniform(0.3, 0.45)
    drops = np.minimum(4.5 * shares * (1 - shares), 1)
    xs, ys = [0, *(shares * length), length], [ends, *(ends - (ends - low) * drops), ends]
    tendon = {
        "profile": [[f"{x} m", f"{y} m"] for x, y in zip(xs, ys, strict=True)],
        "friction": [0, "fixed", random.uniform(0, 0.4), random.uniform(0, 1)][random.integers(4)],
        "strands": strands,
        "duct_diameter": f"{30 + 20 * strands**0.5} mm",
        "stressing": random.uniform(0.55, 0.72),
        "steel": {"grade": "Y1860S7-15.7"},
    }
    if random.random() < 0.5:
        part, void = random.integers(deviators + 1), random.uniform(0.05, 1.5)
        start = random.uniform(xs[part], xs[part + 1] - void)
        order = (random.permutation(strands) + 1).tolist()
        tendon["void"] = {"start": f"{start} m", "length": f"{void} m"}
        tendon["damage"] = {
            "breaks": order[: random.integers(strands // 4 + 1)],
            "corroded": order[: random.integers(1, strands + 1)],
            "pit_depth": f"{random.uniform(0, 1.8)} mm",
        }
    return tendon
