"""What ten times the layers cost, in each model."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import tendonfem
from benchmarks import ours, summary
from tendonfem.results.table import TextTable

_SPLIT, _TARGET = 10, 11
# The machine's speed drifts, so the short run is the mean of some on each side of the long one.
_ORDER = (1, 1, _SPLIT, 1, 1)
_REPEATS = {"beam": 5, "mixed": 1, "solid": 1}
_BREAKS = 2
_LEAST_NET_MEMORY = 30e6  # a smaller model largely fits in what the tiny run has freed


def report(options: Namespace, folder: Path) -> Iterator[str]:
    yield (
        f"{tendonfem.load_case(options.case).title} up to {_BREAKS} breaks, with each layer split "
        f"in {_SPLIT}. Times are inside the process. Net memory is the peak less that of the "
        "libraries and a tiny run."
    )
    rows = []
    for model, repeats in _REPEATS.items():
        case = tendonfem.load_case(options.case, model)
        case = case.replace(damage={"breaks": case.damage.breaks[:_BREAKS]})
        runs = []
        for factor in _ORDER:
            split = factor * case.mesh.split_layers
            print(f"  running the {model} model with split_layers = {split}", flush=True)
            runs.append(ours.time_run(case.replace(mesh={"split_layers": split}), repeats))
        values = [(size, cost.seconds, cost.peak, cost.peak - cost.idle) for cost, _, size in runs]
        finer = values.pop(_ORDER.index(_SPLIT))
        given = [fmean(column) for column in zip(*values, strict=True)]
        ratios = [many / few if few else None for few, many in zip(given, finer, strict=True)]
        if given[-1] < _LEAST_NET_MEMORY:
            ratios[-1] = None
        met = all(ratio <= _TARGET for ratio in ratios[1:] if ratio is not None)
        cells = ["too small" if ratio is None else f"{ratio:.1f}" for ratio in ratios]
        rows.append([model, *cells, f"{_TARGET} {summary.verdict(met)}"])
        yield f"\nThe {model} model: {given[1]:.3g} s, and {finer[1]:.3g} s when split"
        yield summary.difference_table(
            runs[0][1], runs[_ORDER.index(_SPLIT)][1], ("given", "split")
        )
    header = ["", "unknowns", "time", "peak memory", "net memory", "target"]
    yield str(TextTable(header, rows, "\nSplit over given"))
