"""Print made-up measurements on a tendon: a run of the model, with random noise added.

python examples/simulated_test.py > examples/simulated_test.csv
"""

import numpy as np

import tendonfem

TRUTH = {"tendon.stressing": 0.66, "bond.stress": 4e6}
NOISE, ORDERS = 0.003, 4


def true_run() -> tendonfem.RunResult:
    settings = {"void.transfer_length": None, "analysis.modes": ORDERS}
    return tendonfem.run("lee-kang", "beam", set=settings | TRUTH)


def measurements(run: tendonfem.RunResult, seed: int) -> str:
    noise = np.random.default_rng(seed)
    orders = [f"f{order + 1} (Hz)" for order in range(len(run.stages[0].frequencies))]
    lines = [",".join(["broken", "force (kN)", *orders, "note"])]
    for stage in run.stages:
        values = np.array([stage.force / 1e3, *stage.frequencies])
        values *= noise.normal(1, NOISE, len(values))
        lines.append(",".join([str(stage.broken), *(f"{x:.5g}" for x in values), "simulated"]))
    return "\n".join(lines)


if __name__ == "__main__":
    print(measurements(true_run(), seed=1))
