"""The factorisation on several threads, with parts of it kept, and without BLAS."""

import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import linalg
from threadpoolctl import threadpool_info

from tendonfem.fem.solvers import cholesky_schedule, tuning
from tendonfem.fem.solvers.block_matrix import BlockMatrix
from tendonfem.fem.solvers.cholesky import Cholesky
from tendonfem.numerics import blas_loops, threads

CHAINS, LINKS, HUBS = 12, 14, 6


def star(rng):
    """Chains of blocks that meet in a few hubs, half steady: matrices, ranks and the dense sum."""
    size = CHAINS * LINKS + HUBS
    chains = np.arange(CHAINS * LINKS).reshape(CHAINS, LINKS)
    ends = CHAINS * LINKS + rng.integers(0, HUBS, (CHAINS, 1))
    links = np.lib.stride_tricks.sliding_window_view(np.hstack([chains, ends]), 3, axis=1)
    hubs = np.arange(CHAINS * LINKS, size)[None]
    matrices, dense = [], np.zeros((size, 3, size, 3))
    for half in (links[::2], links[1::2]):
        families = [half.reshape(-1, 3), hubs]
        matrices.append(matrix := BlockMatrix(families, size))
        summed = np.zeros_like(dense)
        for element in (blocks for family in families for blocks in family):
            root = rng.normal(size=(len(element), 3, 20))
            summed[np.ix_(element, range(3), element, range(3))] += np.tensordot(root, root, (2, 2))
        matrix.values[:] = summed[matrix.rows, :, matrix.columns]
        dense += summed
    ranks = np.append(np.arange(CHAINS * LINKS) // 2, np.full(HUBS, size))  # one supernode
    return matrices, ranks, dense.reshape(3 * size, -1)


@pytest.fixture(params=[2, 3, 8])
def thread_count(request, monkeypatch):
    """Even a small matrix is shared out, also among more threads than there are cores."""
    monkeypatch.setattr(tuning, "LEAST_OPERATIONS_TO_SHARE", 0)
    monkeypatch.setattr(threads, "_LEAST_ENTRIES_TO_SHARE", 0)
    monkeypatch.setattr(tuning, "LEAST_ENTRIES_TO_SHARE", 0)
    monkeypatch.setattr(threads, "core_count", lambda: request.param)
    monkeypatch.setattr(threads, "_limit", request.param)
    return request.param


def factorised(matrices, ranks):
    factor, free = Cholesky(*matrices, ranks), np.ones((len(ranks), 3), bool)
    assert factor.factorise_steady(free)
    assert factor.factorise_changing(free)
    return factor, free


@pytest.mark.parametrize("seed", range(3))
def test_threads_give_the_dense_solution_and_the_same_digits_every_time(seed, thread_count):
    rng = np.random.default_rng(seed)
    matrices, ranks, dense = star(rng)
    loads = rng.normal(size=(len(ranks), 3, 4))
    expected = linalg.solve(dense, loads.reshape(-1, 4)).reshape(loads.shape)
    factor, _ = factorised(matrices, ranks)
    assert max(len(shares) for rounds in factor._rounds for shares in rounds) > 1
    first = factor.solve(loads)
    assert first == pytest.approx(expected, abs=1e-11)
    assert factor.solve(loads[..., 0]) == pytest.approx(expected[..., 0], abs=1e-11)
    product = np.zeros((len(ranks), 3))
    for matrix in matrices:
        matrix.add_product(first[..., 0].copy(), product)
    assert product == pytest.approx(loads[..., 0], abs=1e-9)
    for _ in range(3):
        assert np.array_equal(factorised(matrices, ranks)[0].solve(loads), first)


def test_a_lone_large_panel_borrows_the_threads_of_blas_and_gives_them_back(monkeypatch):
    monkeypatch.setattr(tuning, "LEAST_OPERATIONS_FOR_BLAS_THREADS", 0)
    matrices, ranks, dense = star(np.random.default_rng(0))
    with threads.serial_blas():
        found = factorised(matrices, ranks)[0].solve(np.ones((len(ranks), 3)))
        counts = {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}
    assert dense @ found.ravel() == pytest.approx(1)
    assert counts <= {1}


def test_any_thread_can_report_that_the_matrix_is_indefinite(thread_count):
    matrices, ranks, _ = star(np.random.default_rng(0))
    factor, free = factorised(matrices, ranks)
    changing = matrices[1]
    for chain in range(1, CHAINS, 2):
        diagonal = (changing.rows == chain * LINKS + 5) & (changing.columns == changing.rows)
        changing.values[diagonal] *= -1
        assert not factor.factorise_changing(free)
        changing.values[diagonal] *= -1
    assert factor.factorise_changing(free)


@pytest.mark.parametrize("seed", range(20))
def test_threads_of_one_round_touch_no_common_supernode(seed, thread_count):
    rng, count = np.random.default_rng(seed), 60
    targets = [np.zeros(0, int)] * count
    for s in reversed(range(count - 1)):
        parent = min(s + rng.geometric(0.4), count - 1)
        ancestors = targets[parent]
        targets[s] = np.append(parent, ancestors[rng.random(len(ancestors)) < 0.6])
    done = set()
    for shares in cholesky_schedule.schedule(targets, rng.random(count), 0, count, thread_count):
        touched = set()
        for runs in shares:
            taken = [s for run in runs for s in range(*run)]
            written = {*taken, *np.concatenate([targets[s] for s in taken]).tolist()}
            assert not written & (touched | done)
            touched |= written
        done |= {s for runs in shares for run in runs for s in range(*run)}
    assert done == set(range(count))


@pytest.mark.parametrize("seed", range(5))
def test_threads_that_update_one_supernode_write_different_rows_of_it(seed, thread_count):
    factor, _ = factorised(*star(np.random.default_rng(seed))[:2])
    starts, rows = factor._layout.starts, factor._layout.rows
    for shares in (shares for rounds in factor._rounds for shares in rounds):
        written = [
            {row for first, last in runs for row in rows[starts[first] : starts[last]].tolist()}
            for runs in shares
        ]
        assert sum(map(len, written)) == len(set().union(*written))


def test_a_kept_interface_and_single_precision_still_solve_an_unchanged_matrix(
    thread_count, monkeypatch
):
    monkeypatch.setattr(tuning, "LEAST_ENTRIES_TO_ROUND", 0)
    rng = np.random.default_rng(0)
    matrices, ranks, dense = star(rng)
    load = rng.normal(size=(len(ranks), 3))
    expected = linalg.solve(dense, load.ravel()).reshape(-1, 3)
    factor, free = factorised(matrices, ranks)
    factor.round_to_single()
    assert factor.factorise_changing(free, keep_interface=True)
    assert factor.solve(load) == pytest.approx(expected, abs=1e-6)
    assert factor.factorise_changing(free)
    assert factor.solve(load) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("blocks_a_supernode", [1, 2, 5])
@pytest.mark.parametrize("sides", [(), (1,), (24,), (29,)])
def test_the_packed_factor_gives_the_dense_solution(
    blocks_a_supernode, sides, thread_count, monkeypatch
):
    monkeypatch.setattr(tuning, "LEAST_ENTRIES_TO_ROUND", 0)
    rng = np.random.default_rng(blocks_a_supernode)
    matrices, ranks, dense = star(rng)
    ranks[:-HUBS] = np.arange(CHAINS * LINKS) // blocks_a_supernode
    free = rng.random((len(ranks), 3)) > 0.1
    free[:LINKS] = False  # whole supernodes
    factor, kept = Cholesky(*matrices, ranks), free.ravel()
    assert factor.factorise_steady(free)
    assert factor.factorise_changing(free)
    factor.round_to_single()
    loads, expected = np.zeros((2, len(ranks), 3, *sides))
    loads[free] = rng.normal(size=loads[free].shape)
    expected[free] = linalg.solve(dense[kept][:, kept], loads[free])
    assert factor.solve(loads) == pytest.approx(expected, abs=1e-5 * abs(expected).max())


@pytest.mark.parametrize("width", [1, 8, 19])
def test_products_with_many_vectors_match_the_dense_ones(width, thread_count):
    rng = np.random.default_rng(width)
    matrices, _, dense = star(rng)
    vectors, found = rng.normal(size=(2, len(dense), width))
    expected = found + dense @ vectors
    for matrix in matrices:
        matrix.add_products(vectors, found)
    assert found == pytest.approx(expected, abs=1e-10)


def test_the_plain_loops_match_numpy():
    rng = np.random.default_rng(0)

    def matrix(rows, columns):
        """A view of values with an offset and a longer stride, and the same as BLAS takes it."""
        store = rng.normal(size=2 + (rows + 1) * columns)
        return store[2:].reshape(columns, -1).T[:rows], (store, 2, rows + 1)

    (a, a_), (c, c_) = matrix(5, 3), matrix(5, 5)
    blas_loops.syrk.py_func(5, 3, a_, c_)
    assert np.tril(c) == pytest.approx(np.tril(a @ a.T))
    c += np.eye(5)
    lower = np.linalg.cholesky(c)
    assert blas_loops.potrf.py_func(5, c_)
    assert np.tril(c) == pytest.approx(lower)
    for transposed in (False, True):
        b, b_ = matrix(4, 5)
        before = b.copy()
        blas_loops.trsm.py_func(transposed, 4, 5, c_, b_)
        assert b @ (lower.T if transposed else lower) == pytest.approx(before)
        (d, d_), (e, e_) = matrix(*((4, 3) if transposed else (3, 4))), matrix(5, 4)
        expected = 2 * a @ (d.T if transposed else d) - e
        blas_loops.gemm.py_func(transposed, 5, 4, 3, 2.0, a_, d_, -1.0, e_)
        assert e == pytest.approx(expected)
    c[2, 2] = -1
    assert not blas_loops.potrf.py_func(5, c_)


@pytest.mark.study
def test_the_example_gives_the_same_figures_without_blas():
    with_blas, without = (
        subprocess.run(
            [sys.executable, "examples/steel_bar.py"],
            env=os.environ | {"TENDONFEM_NO_BLAS": setting},
            capture_output=True,
            text=True,
            check=True,
        )
        for setting in ("", "1")
    )
    assert without.stdout == with_blas.stdout
    assert "cannot call SciPy's BLAS" in without.stderr
    assert not with_blas.stderr
