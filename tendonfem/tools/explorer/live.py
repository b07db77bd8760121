"""Beam runs that reuse the states of earlier ones, so that a further break costs one solve."""

import json
import threading
from dataclasses import dataclass, field
from functools import lru_cache

from tendonfem.analyses.tendon.staged import run_stages
from tendonfem.analyses.tendon.states import States
from tendonfem.case.tendon import Case
from tendonfem.results.run import RunResult
from tendonfem.runtime.progress import Progress

_TENDONS_KEPT = 8
_RUNS_ON_A_TREE = 200  # a tree keeps every state that it has solved, so it is begun afresh


@dataclass
class _Tree:
    lock: threading.Lock = field(default_factory=threading.Lock)
    states: States | None = None
    runs: int = 0


class LiveRuns:
    """Safe to call from several threads. Only runs of the same tendon wait for each other."""

    def __init__(self) -> None:
        self._tree_of = lru_cache(_TENDONS_KEPT)(lambda key: _Tree())

    def run(self, case: Case, progress: Progress) -> RunResult:
        """As `tendonfem.run`, but it issues no warnings."""
        tendon = case.resolved()
        del tendon["title"], tendon["damage"]["breaks"]
        tree = self._tree_of(json.dumps(tendon))
        with tree.lock:
            if tree.states is None or tree.runs >= _RUNS_ON_A_TREE:
                progress("stressing and grouting", 0, 1)
                tree.states, tree.runs = States(case), 0
            tree.runs += 1
            return run_stages(case, progress, tree.states)
