"""Our Davidson iteration beside SciPy's `lobpcg`, on the searches of a real run.

Both get the same matrices, preconditioner and start. `lobpcg` is favoured: it is stopped at the
first iteration where its frequencies are good enough, which it could not know by itself.
"""

import time
import warnings
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse.linalg import lobpcg

import tendonfem
from benchmarks import ours
from benchmarks.measure import time_call
from tendonfem.analyses.tendon.models.model import TendonModel
from tendonfem.analyses.tendon.states import States
from tendonfem.fem.modes import lowest_modes
from tendonfem.fem.part import Tangent
from tendonfem.fem.solvers.davidson import BlockDavidson
from tendonfem.numerics.threads import serial_blas, use_one_thread
from tendonfem.results.table import TextTable

_GOOD_ENOUGH = 1e-4  # of a frequency
_BREAKS = 3


def report(options: Namespace, folder: Path) -> Iterator[str]:
    ours.compile_kernels()
    for kind in ("mixed", "solid"):
        yield time_call(partial(table, options.case, kind), use_one_thread)[1]


def table(name: str, kind: str) -> str:
    case = tendonfem.load_case(name, kind)
    states, rows = States(case), []
    with serial_blas():
        state = states.grouted
        for strand in case.damage.breaks[:_BREAKS]:
            _, start = _exact_modes(states.visit(state))
            state = states.after(state, [strand])
            rows.append([str(len(state.broken)), *_contest(states.visit(state), start)])
    header = [f"{who} {what}" for who in ("ours,", "lobpcg,") for what in ("s", "steps", "error")]
    caption = f"\n{case.title}, {kind} model. Processor time on one thread."
    return str(TextTable(["broken", *header], rows, caption))


def _exact_modes(model: TendonModel) -> tuple[np.ndarray, np.ndarray]:
    """As many as a run follows. Twice as many are converged, so that these are exact."""
    count = 2 * model.case.analysis.modes + 4
    start = np.random.default_rng(0).normal(size=(model.structure.free.size, 8))
    found, shapes = next(lowest_modes(model.structure, model.carried_mass(), start, 2 * count))
    return found[:count], shapes[:, :count].copy()


def _contest(model: TendonModel, start: np.ndarray) -> list[str]:
    structure, mass, free = model.structure, model.carried_mass(), model.structure.free
    structure.evaluate(structure.motion, Tangent.UNLOADING)
    factor, mask = structure.solver.factor, free.reshape(-1, 1)
    factor.factorise_changing(free)  # the steady group stays old, as in a run
    factor.round_to_single()

    def stiffness(vectors: np.ndarray) -> np.ndarray:
        forces = np.zeros(vectors.shape)
        for matrix in structure.matrices:
            matrix.add_products(np.ascontiguousarray(vectors), forces)
        return forces * mask

    def inertia(vectors: np.ndarray) -> np.ndarray:
        return (mass @ np.ascontiguousarray(vectors)) * mask

    def precondition(loads: np.ndarray) -> np.ndarray:
        blocks = np.ascontiguousarray(loads).reshape(len(free), 3, -1)
        return factor.solve(blocks).reshape(loads.shape)

    began, steps = time.process_time(), 0
    search = BlockDavidson(structure.matrices, factor, mass, free, start)
    while search.extend():
        steps += 1
    search.ritz_vectors(search.size)
    own = time.process_time() - began, steps, search.ritz_values()[0]

    def theirs(steps: int) -> tuple[float, int, np.ndarray]:
        began = time.process_time()
        with warnings.catch_warnings(action="ignore"):  # that it was stopped early
            squares, _ = lobpcg(
                stiffness, start * mask, inertia, precondition, maxiter=steps - 1, largest=False
            )  # it makes one correction more than `maxiter`
        return time.process_time() - began, steps, np.sqrt(np.sort(squares)) / (2 * np.pi)

    tries = [theirs(steps) for steps in range(1, own[1] + 3)]
    exact = _exact_modes(model)[0][: 2 * model.case.analysis.modes]  # last: it renews the factor

    def error(found: np.ndarray) -> float:
        return float(abs(found[: len(exact)] / exact - 1).max())

    wanted = max(_GOOD_ENOUGH, error(own[2]))
    best = next((each for each in tries if error(each[2]) <= wanted), tries[-1])
    return [c for s, n, found in (own, best) for c in (f"{s:.2f}", str(n), f"{error(found):.0e}")]
