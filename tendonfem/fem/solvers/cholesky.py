"""A sparse direct solver for the sum of a steady and a changing symmetric matrix.

Blocks are eliminated in three groups, and a costly group's factor can be kept while the others
are renewed:

1. steady: those that only the steady matrix touches;
2. changing: those that only the changing matrix touches;
3. interface: the rest, whose matrix is the Schur complement of the other two.

Whatever is kept, L Lᵀ stays positive definite, so it can precondition conjugate gradients.
"""

import math
from contextlib import nullcontext
from enum import IntEnum
from functools import partial
from typing import Any

import numpy as np

from tendonfem.fem.kernels import cholesky as kernels
from tendonfem.fem.kernels import cholesky_packed as packed
from tendonfem.fem.solvers import tuning
from tendonfem.fem.solvers.block_matrix import BlockMatrix
from tendonfem.fem.solvers.cholesky_pattern import locate, supernode_rows, updated_supernodes
from tendonfem.fem.solvers.cholesky_schedule import Runs, schedule
from tendonfem.numerics.lanes import LANES
from tendonfem.numerics.threads import in_parallel, thread_count, threaded_blas


class Group(IntEnum):
    STEADY = 0
    CHANGING = 1
    INTERFACE = 2


class Cholesky:
    """Blocks are eliminated by rising `ranks`, equal ranks together. Negative ranks are fixed."""

    def __init__(self, steady: BlockMatrix, changing: BlockMatrix, ranks: np.ndarray) -> None:
        self._steady, self._changing = matrices = steady, changing
        in_steady, in_changing = np.zeros((2, len(ranks)), bool)
        in_steady[steady.rows], in_changing[changing.rows] = True, True
        keys = np.where(ranks < 0, -1, ranks + in_changing * (ranks.max() + 1))
        self._order = order = np.argsort(keys, kind="stable")[np.count_nonzero(ranks < 0) :]
        position = np.full(len(ranks), -1)
        position[order] = np.arange(len(order))
        _, firsts, self._owner = np.unique(keys[order], return_index=True, return_inverse=True)
        count = len(firsts)
        steady_count = int(np.count_nonzero(~in_changing[order[firsts]]))
        interface = int(self._owner[(in_steady & in_changing)[order]].min(initial=count))
        self._spans = ((0, steady_count), (steady_count, interface), (interface, count))

        firsts = np.append(firsts, len(order))
        pairs = [(position[matrix.rows], position[matrix.columns]) for matrix in matrices]
        starts, rows = supernode_rows(firsts, self._owner, *np.hstack(pairs))
        pivots, heights = 3 * np.diff(firsts), 3 * np.diff(starts)
        offsets = np.append(0, np.cumsum(pivots * heights.clip(packed.LEAST_HEIGHT)))
        self._layout = kernels.Layout(firsts, starts, rows, offsets, np.ones(count, bool))
        self._places = [locate(self._layout, self._owner, *pair) for pair in pairs]
        diagonal = locate(self._layout, self._owner, position[order], position[order])
        self._diagonal = diagonal[:, :1] + np.arange(3) * (diagonal[:, 1:2] + diagonal[:, 2:])
        self._panels = np.zeros(offsets[-1])
        self._condensed = np.zeros(offsets[-1] - offsets[interface])
        """The interface's panels once the steady group is eliminated."""
        self._is_single = [False] * len(Group)
        self._free: np.ndarray | None = None

        operations = pivots * (heights**2.0 - heights * pivots + pivots**2 / 3)
        self.operations = [float(operations[slice(*span)].sum()) for span in self._spans]
        """Floating-point operations to factorise each group."""
        self.entries = int((pivots * (heights - (pivots - 1) / 2)).sum())
        """Of L."""
        self.steady_cost = self.operations[Group.STEADY] / max(4 * self.entries, 1)
        """Arithmetic of `factorise_steady`, over that of one `solve`."""
        self.interface_cost = self.operations[Group.INTERFACE] / max(4 * self.entries, 1)
        self._large = set(
            np.flatnonzero(operations > tuning.LEAST_OPERATIONS_FOR_BLAS_THREADS).tolist()
        )
        targets = updated_supernodes(self._layout, self._owner)
        below = [rows[a:b] for a, b in zip(starts[:-1] + pivots // 3, starts[1:], strict=True)]
        self._rounds = [
            schedule(targets, operations, *span, thread_count(), below) for span in self._spans
        ]
        threads = max((len(shares) for rounds in self._rounds for shares in rounds), default=1)
        self._tallest = int(heights.max(initial=0))
        self._work = np.empty((threads, self._tallest * kernels.STRIP))

    def factorise_steady(self, free: np.ndarray) -> bool:
        """False if the matrix is not positive definite. `factorise_changing` must follow."""
        self._set_free(free)
        if not len(self._steady.rows):
            return True
        self._clear(Group.STEADY)
        self._panels_of(Group.INTERFACE).fill(0)
        self._load(self._steady, self._places[0], self._panels)
        done = self._eliminate(Group.STEADY, self._panels)
        self._condensed[:] = self._panels_of(Group.INTERFACE)
        return done

    def factorise_changing(self, free: np.ndarray, keep_interface: bool = False) -> bool:
        """False if the matrix is not positive definite; the interface must then be renewed."""
        self._set_free(free)
        self._clear(Group.CHANGING)
        panels = self._panels[: len(self._panels) - keep_interface * len(self._condensed)]
        if not keep_interface:
            self._panels_of(Group.INTERFACE)[:] = self._condensed
        self._load(self._changing, self._places[1], panels)
        return self._eliminate(Group.CHANGING, panels) and (
            keep_interface or self._eliminate(Group.INTERFACE, panels)
        )

    def suits(self, free: np.ndarray) -> bool:
        """Whether the steady group and the interface were factorised with these unknowns free."""
        if self._free is None or free is self._free:
            return free is self._free
        differs = (free != self._free)[self._order].any(axis=1)
        differs[slice(*self._layout.firsts[list(self._spans[Group.CHANGING])])] = False
        return not differs.any()

    def round_to_single(self) -> None:
        """Halve the memory that `solve` reads. The factor is then only a preconditioner."""
        if self.entries < tuning.LEAST_ENTRIES_TO_ROUND:
            return
        single = self._panels.view(np.float32)

        def rewrite(run: tuple[int, int]) -> None:
            packed.pack(*run, self._layout, self._panels, single)

        for group in Group:
            if not self._is_single[group]:
                in_parallel(rewrite, self._even_shares(group))
                self._is_single[group] = True

    def solve(self, loads: np.ndarray) -> np.ndarray:
        """`loads` is (block, 3) or (block, 3, case), and zero where unknowns are not free."""
        solution = np.zeros(loads.shape)
        if loads.ndim == 3 and any(self._is_single):
            self.round_to_single()
            batch = np.empty((len(self._order), 3, packed.CASES), np.float32)
            for first in range(0, loads.shape[2], packed.CASES):
                packed.gather(self._order, first, loads, batch)
                self._substitute(batch)
                packed.scatter(self._order, first, batch, solution)
        else:
            x = loads.take(self._order, axis=0)
            self._substitute(x)
            solution[self._order] = x
        return solution

    def _substitute(self, x: np.ndarray) -> None:
        is_one, cases = x.ndim == 2, math.prod(x.shape[2:])
        by_block = x.reshape(len(x), 3 * cases)

        def go_through(forward: bool, is_single: bool, runs: Runs) -> None:
            form: Any = packed if is_single else kernels
            substitute = form.substitute_one if is_one else form.substitute_many
            panels = self._panels.view(np.float32) if is_single else self._panels
            work = np.empty((self._tallest + LANES) * cases, panels.dtype)
            for run in runs if forward else reversed(runs):
                substitute(*run, forward, self._layout, panels, by_block, work)

        rounds: list[tuple[bool, list[Runs]]] = []
        for group, is_single in zip(Group, self._is_single, strict=True):
            entries = len(self._panels_of(group)) * math.sqrt(cases)
            if entries > tuning.LEAST_ENTRIES_TO_SHARE:
                rounds += [(is_single, shares) for shares in self._rounds[group]]
            elif entries:
                rounds.append((is_single, [[self._spans[group]]]))
        for forward in (True, False):
            for is_single, shares in rounds if forward else reversed(rounds):
                in_parallel(partial(go_through, forward, is_single), shares)

    def _set_free(self, free: np.ndarray) -> None:
        if free is self._free:
            return
        self._free = free
        ordered = free[self._order]
        self._layout.active[:] = np.bincount(self._owner, ordered.any(axis=1)) > 0
        # An unknown that is not free keeps its row, with a 1 on the diagonal.
        held, firsts = ~ordered & self._layout.active[self._owner, None], self._layout.firsts
        blocks = [slice(firsts[first], firsts[last]) for first, last in self._spans]
        self._unit_entries = [self._diagonal[span][held[span]] for span in blocks]

    def _panels_of(self, group: Group) -> np.ndarray:
        first, last = self._spans[group]
        return self._panels[self._layout.offsets[first] : self._layout.offsets[last]]

    def _even_shares(self, group: Group) -> Runs:
        """For each thread, supernodes of about equal memory."""
        first, last = self._spans[group]
        if len(self._work) == 1:
            return [(first, last)]
        offsets = self._layout.offsets
        cuts = offsets.searchsorted(np.linspace(offsets[first], offsets[last], len(self._work) + 1))
        return list(zip(cuts[:-1].tolist(), cuts[1:].tolist(), strict=True))

    def _clear(self, group: Group) -> None:
        shares = self._even_shares(group)
        in_parallel(lambda run: kernels.clear(*run, self._layout, self._panels), shares)

    def _load(self, matrix: BlockMatrix, places: np.ndarray, panels: np.ndarray) -> None:
        def load(slots: slice) -> None:
            assert self._free is not None
            entries = matrix.rows[slots], matrix.columns[slots], matrix.values[slots]
            kernels.load(*entries, places[slots], self._free, panels)

        in_parallel(load, matrix.shares)

    def _eliminate(self, group: Group, panels: np.ndarray) -> bool:
        self._is_single[group] = False
        panels[self._unit_entries[group]] = 1

        def go_through(job: tuple[Runs, np.ndarray]) -> bool:
            runs, work = job
            layout, owner = self._layout, self._owner
            return all(kernels.eliminate(*run, layout, owner, panels, work) for run in runs)

        for shares in self._rounds[group]:
            is_one_large_panel = len(shares) == 1 and shares[0][0][0] in self._large
            with threaded_blas() if is_one_large_panel else nullcontext():
                if not all(in_parallel(go_through, list(zip(shares, self._work, strict=False)))):
                    return False
        return True
