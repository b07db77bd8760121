"""Our side of each benchmark."""

import subprocess
import sys
from functools import cache, partial

import tendonfem
from benchmarks.answers import Answer
from benchmarks.measure import Cost, time_call
from benchmarks.released import TODAY
from tendonfem.case.tendon import Case

# It loads the libraries and most kernels, and takes next to no memory.
_TINY = {
    "tendon": {"length": "1 m", "strands": 2, "duct_diameter": "50 mm", "stressing": 0.7},
    "void": {"start": "0 m", "length": "100 mm", "transfer_length": "0 mm"},
    "damage": {"breaks": [2]},
    "analysis": {"rupture": "none", "modes": 1},
    "mesh": {"shortest_layer": "100 mm", "longest_layer": "250 mm"},
}


def _solve(case: Case) -> tuple[list[Answer], int]:
    result = tendonfem.run(case)
    return [Answer(stage.force, stage.frequencies) for stage in result.stages], result.unknowns


def _warm_up(model: str) -> None:
    tendonfem.run(Case.parse(_TINY), model)


@cache
def compile_kernels() -> None:
    """In another process, so that the compiler's memory counts nowhere."""
    print("  compiling the solver, unless it is cached", flush=True)
    subprocess.run([sys.executable, TODAY / "scripts" / "compile_kernels.py"], check=True)


def time_run(case: Case, repeats: int = 1) -> tuple[Cost, list[Answer], int]:
    """`tendonfem.run` inside its process, meshing included. The last value counts the unknowns."""
    compile_kernels()
    warm_up = partial(_warm_up, case.analysis.model)
    cost, (answers, unknowns) = time_call(partial(_solve, case), warm_up, repeats)
    return cost, answers, unknowns
