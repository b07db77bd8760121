"""The solver's kernels beside a dense product, and beside libraries on the same matrices.

Everything runs on one thread, so the rates compare the kernels and not their threading.
"""

import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

import tendonfem
from benchmarks import ours
from benchmarks.measure import time_call
from tendonfem.analyses.tendon.bending_modes import ModeTracker
from tendonfem.analyses.tendon.models.elimination import ranks_of
from tendonfem.analyses.tendon.models.model import TendonModel
from tendonfem.analyses.tendon.states import States
from tendonfem.fem.part import Tangent
from tendonfem.fem.solid import Solids
from tendonfem.fem.structure import Structure
from tendonfem.numerics.threads import serial_blas, use_one_thread
from tendonfem.results.table import TextTable

_DENSE_SIZE = 1500
_EIGSH_TOLERANCE = 5e-3  # of the residual, as in our own iteration


def report(options: Namespace, folder: Path) -> Iterator[str]:
    if find_spec("cvxopt") is None:
        raise RuntimeError("cvxopt, which holds CHOLMOD, is missing; run pip install '.[bench]'")
    ours.compile_kernels()
    yield from time_call(partial(_tables, options.case, "solid"), use_one_thread)[1]


def _best(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        answer = work()
        times.append(time.process_time() - start)
    return min(times), answer


def _tables(name: str, kind: str) -> list[str]:
    import cvxopt.cholmod  # noqa: F401  (its BLAS must be loaded to be held to one thread)

    with serial_blas():
        case = tendonfem.load_case(name, kind)
        states = States(case)
        states.mode_tracker.find(states.visit(states.grouted))  # it gives the next stage its start
        model = states.visit(states.after(states.grouted, case.damage.breaks[:1]))
        model.structure.evaluate(model.structure.motion, Tangent.UNLOADING)
        stiffness = _free_stiffness(model.structure)
        modes = _eigen(model, states.mode_tracker, stiffness)  # while the factor is still old
        return [
            f"{case.title}, {kind} model after one break: {stiffness.shape[0]:,} unknowns. "
            "Processor time on one thread.",
            *map(str, (_rates(model), _factorisers(model, stiffness), modes)),
        ]


def _free_stiffness(structure: Structure) -> sparse.csc_array:
    size, whole = structure.fixed.size, sparse.csr_array(2 * (structure.fixed.size,))
    for matrix in structure.matrices:
        starts = np.searchsorted(matrix.rows, np.arange(size // 3 + 1))
        upper = sparse.bsr_array((matrix.values, matrix.columns, starts), (size, size))
        whole = whole + sparse.triu(upper) + sparse.triu(upper, 1).T
    free = structure.free.ravel()
    return whole.tocsr()[free][:, free].tocsc()


def assembly_operations(solids: Solids) -> float:
    """Of the dense products in `solid_kernel`. Its work at each point is not counted."""
    nodes, points = solids.blocks.shape[1], len(solids.shape.points)
    stiffness, force = nodes * (nodes + 1) / 2 * (6 * 6 + 3 * 3), 2 * 9 * nodes
    return 2.0 * points * (stiffness + force) * int(np.count_nonzero(solids.scale))


def _rates(model: TendonModel) -> TextTable:
    structure, dense = model.structure, np.random.default_rng(0).random((2, *2 * [_DENSE_SIZE]))
    solids = [part for part in structure.parts if isinstance(part, Solids)]
    work: dict[str, tuple[float, Callable[[], Any]]] = {
        "dense product": (2.0 * _DENSE_SIZE**3, partial(np.matmul, *dense)),
        "factorisation": (
            sum(structure.solver.factor.operations),
            partial(structure.solver.factorise, structure.free),
        ),
        "assembly": (
            sum(map(assembly_operations, solids)),
            partial(structure.evaluate, structure.motion, Tangent.UNLOADING),
        ),
    }
    rates = {name: count / 1e9 / _best(call)[0] for name, (count, call) in work.items()}
    rows = [
        [name, f"{work[name][0] / 1e9:.1f}", f"{rate:.1f}", f"{rate / rates['dense product']:.0%}"]
        for name, rate in rates.items()
    ]
    return TextTable(["", "GFLOP", "GFLOP/s", "of dense"], rows, "\nRates")


def _factorisers(model: TendonModel, stiffness: sparse.csc_array) -> TextTable:
    free = model.structure.free
    # Each library gets our order of elimination too, which for SuperLU is far better than its own.
    order = np.argsort(np.repeat(ranks_of(model.unknowns.order), 3)[free.ravel()], kind="stable")
    ordered = stiffness[order][:, order].tocsc()
    load = stiffness @ np.random.default_rng(0).normal(size=len(order))
    options = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
    entrants: dict[str, tuple[Any, np.ndarray, int, Callable[[], Any]]] = {
        "ours": (stiffness, load, 3, partial(_our_solver, model.structure)),
        "CHOLMOD, its order": (stiffness, load, 1, _cholmod(stiffness, reorder=True)),
        "CHOLMOD, our order": (ordered, load[order], 1, _cholmod(ordered, reorder=False)),
        "splu, our order": (
            ordered, load[order], 1, lambda: splu(ordered, "NATURAL", **options).solve,
        ),
    }  # fmt: skip
    rows = []
    for name, (matrix, forces, repeats, factorise) in entrants.items():
        seconds, solve = _best(factorise, repeats)
        solving, solution = _best(partial(solve, forces))
        residual = np.linalg.norm(matrix @ solution - forces) / np.linalg.norm(forces)
        rows.append([name, f"{seconds:.2f}", f"{1e3 * solving:.0f}", f"{residual:.0e}"])
    return TextTable(["", "factorise, s", "solve, ms", "residual"], rows, "\nFactorisations")


def _our_solver(structure: Structure) -> Callable[[np.ndarray], np.ndarray]:
    factor, free = structure.solver.factorise(structure.free), structure.free

    def solve(load: np.ndarray) -> np.ndarray:
        whole = np.zeros(free.shape)
        whole[free] = load.ravel()
        return factor.solve(whole)[free]

    return solve


def _cholmod(matrix: sparse.csc_array, reorder: bool) -> Callable[[], Callable[..., np.ndarray]]:
    """The numeric factorisation as a function. Like ours, it leaves out the symbolic analysis."""
    import cvxopt
    from cvxopt import cholmod

    entries = sparse.tril(matrix).tocoo()
    lower = cvxopt.spmatrix(entries.data, *(at.astype(int) for at in entries.coords))
    cholmod.options.update(supernodal=2, nmethods=0 if reorder else 1)
    given = {} if reorder else {"p": cvxopt.matrix(np.arange(matrix.shape[0]))}
    factor = cholmod.symbolic(lower, **given)

    def solve(load: np.ndarray) -> np.ndarray:
        solution = cvxopt.matrix(load)
        cholmod.solve(factor, solution)
        return np.array(solution).ravel()

    def factorise() -> Callable[..., np.ndarray]:
        cholmod.numeric(lower, factor)
        return solve

    return factorise


def _eigen(model: TendonModel, tracker: ModeTracker, stiffness: sparse.csc_array) -> TextTable:
    """Both times hold one assembly. `eigsh` also needs an exact factor, and gets ours."""
    structure, free = model.structure, model.structure.free.ravel()
    seconds, modes = _best(partial(tracker.find, model), 1)
    mass = model.mass()[free][:, free]

    def arpack(count: int, tolerance: float) -> np.ndarray:
        structure.evaluate(structure.motion, Tangent.UNLOADING)
        inverse = LinearOperator(stiffness.shape, _our_solver(structure), dtype=float)
        start = np.random.default_rng(0).normal(size=free.sum())
        squares, _ = eigsh(stiffness, count, mass, 0, v0=start, OPinv=inverse, tol=tolerance)
        return np.sqrt(squares) / (2 * np.pi)

    # It is told how many modes of all kinds lie below the last bending order.
    exact = arpack(3 * len(modes.frequencies), 1e-8)
    count = int(np.count_nonzero(exact < modes.frequencies[-1] * (1 + 1e-4)))
    theirs, found = _best(partial(arpack, count, _EIGSH_TOLERANCE), 1)
    rows = [
        [name, f"{taken:.2f}", f"{abs(values[:, None] / exact - 1).min(axis=1).max():.0e}"]
        for name, taken, values in (
            ("ours, from the last stage's modes", seconds, modes.frequencies),
            ("eigsh on our factor", theirs, found),
        )
    ]
    return TextTable(["", "time, s", "largest error"], rows, f"\nThe lowest {count} modes")
