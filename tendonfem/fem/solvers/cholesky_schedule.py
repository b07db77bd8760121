"""Which supernodes of a factor can be worked on at the same time."""

from collections.abc import Sequence

import numpy as np

from tendonfem.fem.solvers import tuning

Runs = list[tuple[int, int]]
"""Ranges of supernodes that one thread takes in turn."""


def schedule(
    targets: Sequence[np.ndarray],
    costs: np.ndarray,
    first: int,
    last: int,
    threads: int,
    rows: Sequence[np.ndarray] | None = None,
) -> list[list[Runs]]:
    """Rounds, each with the runs of every thread. Runs of one round write no common row.

    `targets[s]` lists the later supernodes that s updates, its parent first, and `rows[s]` the rows
    of those that it updates. Without `rows`, each supernode counts as one row.
    """
    if threads == 1 or costs[first:last].sum() < tuning.LEAST_OPERATIONS_TO_SHARE:
        return [[[(first, last)]]] if last > first else []
    rounds: list[Runs] = []
    touched: list[set[int]] = []
    ready = np.zeros(len(targets), int)
    for start, stop in _subtrees(targets, costs, first, last):
        outside = {int(t) for updated in targets[start:stop] for t in updated if t >= stop}
        # A run is a subtree, whose root updates every row that the others update outside it.
        written = outside if rows is None else set(rows[stop - 1].tolist())
        index = ready[start:stop].max()
        while index < len(rounds) and touched[index] & written:
            index += 1
        if index == len(rounds):
            rounds.append([])
            touched.append(set())
        rounds[index].append((start, stop))
        touched[index] |= written
        ready[list(outside)] = ready[list(outside)].clip(index + 1)
    return [_share_out(runs, costs, threads) for runs in rounds]


def _subtrees(targets: Sequence[np.ndarray], costs: np.ndarray, first: int, last: int) -> Runs:
    """Join each supernode to the runs just before it, while they are its children and small."""
    runs: Runs = []
    largest = costs[first:last].sum() / tuning.FEWEST_RUNS
    for s in range(first, last):
        start = s
        while runs and s in targets[start - 1][:1] and costs[runs[-1][0] : s].sum() < largest:
            start = runs.pop()[0]
        runs.append((start, s + 1))
    return runs


def _share_out(runs: Runs, costs: np.ndarray, threads: int) -> list[Runs]:
    shares: list[Runs] = [[] for _ in range(min(threads, len(runs)))]
    loads = np.zeros(len(shares))
    for run in sorted(runs, key=lambda run: -costs[slice(*run)].sum()):
        lightest = int(loads.argmin())
        shares[lightest].append(run)
        loads[lightest] += costs[slice(*run)].sum()
    return shares
