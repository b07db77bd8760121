"""The numeric half of a right-looking supernodal Cholesky factorisation, K = L Lᵀ.

A supernode is a run of unknowns that are eliminated together. With its pivots first,

    K = [K₁₁ K₂₁ᵀ]    L₁₁ L₁₁ᵀ = K₁₁,    L₂₁ = K₂₁ L₁₁⁻ᵀ,    K₂₂ ← K₂₂ − L₂₁ L₂₁ᵀ.
        [K₂₁ K₂₂ ]

Its panel holds [K₁₁; K₂₁] before and [L₁₁; L₂₁] after, as a dense column-major matrix.
"""

from typing import NamedTuple

import numpy as np

from tendonfem.numerics.blas import gemm, potrf, syrk, trsm
from tendonfem.numerics.compiled import inlined, kernel

STRIP = 192
"""Columns of an update that are formed at once, so that it stays in the processor's cache."""


class Layout(NamedTuple):
    """Blocks are numbered in their order of elimination."""

    firsts: np.ndarray
    """Supernode s eliminates the blocks `firsts[s]` to `firsts[s + 1]`."""
    starts: np.ndarray
    rows: np.ndarray
    """Its panel's block rows are `rows[starts[s]:starts[s + 1]]`, pivots first."""
    offsets: np.ndarray
    """Where its panel starts."""
    active: np.ndarray
    """Whether it has a free unknown. The others are skipped."""


@kernel
def load(
    rows: np.ndarray,
    columns: np.ndarray,
    values: np.ndarray,
    places: np.ndarray,
    free: np.ndarray,
    panels: np.ndarray,
) -> None:
    """Add a matrix's free entries. `places` holds each block's offset and two strides.

    Blocks that belong past the end of `panels` are left out.
    """
    for slot in range(len(rows)):
        offset, down, across = places[slot, 0], places[slot, 1], places[slot, 2]
        if not 0 <= offset < len(panels):
            continue
        row, column = np.uintp(rows[slot]), np.uintp(columns[slot])
        for i in range(3):
            for k in range(3):
                if free[row, i] and free[column, k]:
                    panels[np.uintp(offset + i * down + k * across)] += values[slot, i, k]


@kernel
def clear(first: int, last: int, layout: Layout, panels: np.ndarray) -> None:
    for s in range(first, last):
        if layout.active[s]:
            for i in range(np.uintp(layout.offsets[s]), np.uintp(layout.offsets[s + 1])):
                panels[i] = 0.0


@kernel
def eliminate(
    first: int, last: int, layout: Layout, owner: np.ndarray, panels: np.ndarray, work: np.ndarray
) -> bool:
    """Factorise supernodes `first` to `last`. False if the matrix is not positive definite.

    Later supernodes are updated as far as `panels` reaches. `owner` is each block's supernode.
    """
    firsts, starts, rows, offsets, active = layout
    # Rows of the update, in segments that lie unbroken in the target: start there, and start here.
    segments = np.empty((len(owner) + 1, 2), np.intp)
    for s in range(first, last):
        if not active[s]:
            continue
        pivots, height = panel_size(layout, s)
        top, rest, begin = offsets[s], height - pivots, starts[s] + pivots // 3
        if not potrf(pivots, (panels, top, height)):
            return False
        if rest > 0:
            trsm(True, rest, pivots, (panels, top, height), (panels, top + pivots, height))
        wanted = rest
        while wanted > 0 and offsets[owner[rows[begin + wanted // 3 - 1]]] >= len(panels):
            wanted -= 3
        target, count = -1, 0
        for left in range(0, wanted, STRIP):
            width, tall = min(STRIP, wanted - left), rest - left
            strip = (panels, top + pivots + left, height)
            syrk(width, pivots, strip, (work, np.intp(0), tall))
            if tall > width:
                below = (panels, top + pivots + left + width, height)
                gemm(True, tall - width, width, pivots, 1.0, below, strip, 0.0, (work, width, tall))
            for j in range(left, left + width):
                block = rows[begin + j // 3]
                if owner[block] != target:
                    target = owner[block]
                    count = _find_segments(rows, begin, j, rest, starts[target], segments)
                stride = 3 * (starts[target + 1] - starts[target])
                column = offsets[target] + (3 * (block - firsts[target]) + j % 3) * stride
                for segment in range(count):
                    row = max(segments[segment, 1], j)
                    to = np.uintp(column + segments[segment, 0] + row - segments[segment, 1])
                    source = np.uintp((j - left) * tall + row - left)
                    for i in range(np.uintp(max(segments[segment + 1, 1] - row, 0))):
                        panels[to + i] -= work[source + i]
    return True


@inlined
def _find_segments(
    rows: np.ndarray, begin: int, first: int, last: int, target: int, segments: np.ndarray
) -> int:
    count, at = 0, target
    for row in range(first, last, 3):
        expected = at
        while rows[at] != rows[begin + row // 3]:
            at += 1
        if count == 0 or at != expected:
            segments[count, 0], segments[count, 1] = 3 * (at - target), row
            count += 1
        at += 1
    segments[count, 1] = last
    return count


@kernel
def substitute_one(
    first: int, last: int, forward: bool, layout: Layout, panels: np.ndarray, x: np.ndarray,
    work: np.ndarray,
) -> None:  # fmt: skip
    """x ← L⁻¹ x (`forward`) or L⁻ᵀ x, through supernodes `first` to `last`; x is (block, 3).

    Three columns at a time stream twice as fast as BLAS on these panels.
    """
    _, starts, rows, offsets, active = layout
    for visit in range(last - first):
        s = first + visit if forward else last - 1 - visit
        if not active[s]:
            continue
        pivots, height = panel_size(layout, s)
        for i in range(height // 3):
            for k in range(3):
                work[3 * i + k] = x[np.uintp(rows[starts[s] + i]), k]
        for step in range(0, pivots, 3):
            j = step if forward else pivots - 3 - step
            top = offsets[s] + (height + 1) * j
            l00, l10, l20 = panels[top], panels[top + 1], panels[top + 2]
            l11, l21 = panels[top + height + 1], panels[top + height + 2]
            l22 = panels[top + 2 * height + 2]
            a, b, c = np.uintp(top + 3), np.uintp(top + height + 3), np.uintp(top + 2 * height + 3)
            below, count = np.uintp(j + 3), np.uintp(height - j - 3)
            p, q, r = work[j], work[j + 1], work[j + 2]
            if forward:
                p = p / l00
                q = (q - l10 * p) / l11
                r = (r - l20 * p - l21 * q) / l22
                for row in range(count):
                    work[below + row] -= (
                        panels[a + row] * p + panels[b + row] * q + panels[c + row] * r
                    )
            else:
                for row in range(count):
                    p -= panels[a + row] * work[below + row]
                    q -= panels[b + row] * work[below + row]
                    r -= panels[c + row] * work[below + row]
                r = r / l22
                q = (q - l21 * r) / l11
                p = (p - l10 * q - l20 * r) / l00
            work[j], work[j + 1], work[j + 2] = p, q, r
        for i in range((height if forward else pivots) // 3):
            for k in range(3):
                x[np.uintp(rows[starts[s] + i]), k] = work[3 * i + k]


@kernel
def substitute_many(
    first: int, last: int, forward: bool, layout: Layout, panels: np.ndarray, x: np.ndarray,
    work: np.ndarray,
) -> None:  # fmt: skip
    """Likewise, where a block's row of `x` is 3 unknowns × right-hand sides."""
    firsts, starts, rows, offsets, active = layout
    width, flat = x.shape[1], x.ravel()
    sides = width // 3
    gathered = (work, np.intp(0), sides)
    for visit in range(last - first):
        s = first + visit if forward else last - 1 - visit
        if not active[s]:
            continue
        pivots, height = panel_size(layout, s)
        rest, begin = height - pivots, starts[s] + pivots // 3
        l11, l21 = (panels, offsets[s], height), (panels, offsets[s] + pivots, height)
        unknowns = (flat, firsts[s] * width, sides)
        if not forward and rest > 0:
            for i in range(rest // 3):
                row, at = np.uintp(rows[begin + i] * width), np.uintp(i * width)
                for k in range(np.uintp(width)):
                    work[at + k] = flat[row + k]
            gemm(forward, sides, pivots, rest, -1.0, gathered, l21, 1.0, unknowns)
        trsm(forward, sides, pivots, l11, unknowns)
        if forward and rest > 0:
            gemm(forward, sides, rest, pivots, 1.0, unknowns, l21, 0.0, gathered)
            for i in range(rest // 3):
                row, at = np.uintp(rows[begin + i] * width), np.uintp(i * width)
                for k in range(np.uintp(width)):
                    flat[row + k] -= work[at + k]


@inlined
def panel_size(layout: Layout, s: int) -> tuple[int, int]:
    """Its columns and rows."""
    firsts, starts = layout.firsts, layout.starts
    return 3 * (firsts[s + 1] - firsts[s]), 3 * (starts[s + 1] - starts[s])
