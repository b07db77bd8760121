"""A Cholesky factor rounded to single precision, and packed in the order in which it is read.

Memory bounds the speed of substitution. So each panel is rewritten, over its own memory, as one
stream. It has a record for every three columns:

- a head of eight numbers: their 3×3 triangle, with reciprocals on the diagonal;
- the rows below that triangle in groups of eight, each holding one column after the other.

Groups start at multiples of eight rows, and are padded with zeros.
"""

from typing import Any

import numpy as np

from tendonfem.fem.kernels.cholesky import Layout, panel_size
from tendonfem.numerics.compiled import inlined, kernel
from tendonfem.numerics.lanes import LANES, less_product, load, repeated, store, summed

LEAST_HEIGHT = 14
"""A panel needs the room of this many rows, for its padding."""
CASES = 3 * LANES
"""Right-hand sides that `substitute_many` takes at once."""
_GROUP = 3 * LANES
_ZERO = np.float32(0)

_Row = tuple[Any, Any, Any]
"""One unknown's value in every case."""


@inlined
def _groups_below(j: int, height: int) -> tuple[int, int]:
    return (j + 3) // LANES, (height + LANES - 1) // LANES


@inlined
def _record_size(j: int, height: int) -> int:
    first, last = _groups_below(j, height)
    return LANES + _GROUP * (last - first)


@inlined
def _stream_size(pivots: int, height: int) -> int:
    size = 0
    for j in range(0, pivots, 3):
        size += _record_size(j, height)
    return size


@kernel
def pack(first: int, last: int, layout: Layout, panels: np.ndarray, single: np.ndarray) -> None:
    """Of supernodes `first` to `last`. `single` views `panels` as float32."""
    columns = np.empty(3 * (3 * layout.firsts[-1] + LANES), np.float32)
    for s in range(first, last):
        pivots, height = panel_size(layout, s)
        at, padded = 2 * layout.offsets[s], height + LANES
        # A record ends before the next three columns begin, if they are spread out enough.
        shift = pivots * max(LEAST_HEIGHT - height, 0)
        for i in range(pivots * height - 1 if shift and layout.active[s] else -1, -1, -1):
            panels[layout.offsets[s] + shift + i] = panels[layout.offsets[s] + i]
        for j in range(0, pivots if layout.active[s] else 0, 3):
            top, (low, high) = layout.offsets[s] + shift + j * height, _groups_below(j, height)
            for k in range(3):
                source, to = np.uintp(top + k * height), np.uintp(k * padded)
                store(columns, k * padded + low * LANES, repeated(_ZERO))
                store(columns, k * padded + height, repeated(_ZERO))
                for row in range(np.uintp(j + 3), np.uintp(height)):
                    columns[to + row] = panels[source + row]
            a, b, c = top + j, top + height + j, top + 2 * height + j
            head = (
                1 / panels[a], panels[a + 1], panels[a + 2], 1 / panels[b + 1], panels[b + 2],
                1 / panels[c + 2],
            )  # fmt: skip
            for i in range(6):
                single[at + i] = head[i]
            at += LANES
            for group in range(low, high):
                for k in range(3):
                    store(single, at, load(columns, k * padded + group * LANES))
                    at += LANES


@inlined
def _head(single: np.ndarray, at: int) -> tuple[Any, ...]:
    """1/L₀₀, L₁₀, L₂₀, 1/L₁₁, L₂₁ and 1/L₂₂."""
    return (
        single[at], single[at + 1], single[at + 2], single[at + 3], single[at + 4], single[at + 5]
    )  # fmt: skip


@kernel
def substitute_one(
    first: int, last: int, forward: bool, layout: Layout, single: np.ndarray, x: np.ndarray,
    work: np.ndarray,
) -> None:  # fmt: skip
    """As `cholesky_kernels.substitute_one`. `work` has eight rows to spare."""
    _, starts, rows, offsets, active = layout
    for visit in range(last - first):
        s = first + visit if forward else last - 1 - visit
        if not active[s]:
            continue
        pivots, height = panel_size(layout, s)
        store(work, height, repeated(_ZERO))
        for i in range(height // 3):
            for k in range(3):
                work[np.uintp(3 * i + k)] = x[np.uintp(rows[starts[s] + i]), k]
        if forward:
            _forward_one(pivots, height, single, 2 * offsets[s], work)
        else:
            _backward_one(pivots, height, single, 2 * offsets[s], work)
        for i in range((height if forward else pivots) // 3):
            for k in range(3):
                x[np.uintp(rows[starts[s] + i]), k] = work[np.uintp(3 * i + k)]


@inlined
def _forward_one(pivots: int, height: int, single: np.ndarray, at: int, work: np.ndarray) -> None:
    for j in range(0, pivots, 3):
        i00, l10, l20, i11, l21, i22 = _head(single, at)
        p = work[j] * i00
        q = (work[j + 1] - l10 * p) * i11
        r = (work[j + 2] - l20 * p - l21 * q) * i22
        at += LANES
        for group in range(*_groups_below(j, height)):
            rest = less_product(load(work, group * LANES), load(single, at), repeated(p))
            rest = less_product(rest, load(single, at + LANES), repeated(q))
            rest = less_product(rest, load(single, at + 2 * LANES), repeated(r))
            store(work, group * LANES, rest)
            at += _GROUP
        work[j], work[j + 1], work[j + 2] = p, q, r


@inlined
def _backward_one(pivots: int, height: int, single: np.ndarray, at: int, work: np.ndarray) -> None:
    at += _stream_size(pivots, height)
    for j in range(pivots - 3, -1, -3):
        low, high = _groups_below(j, height)
        a = b = c = repeated(_ZERO)
        for group in range(high - 1, low - 1, -1):
            at -= _GROUP
            known = load(work, group * LANES)
            a = less_product(a, load(single, at), known)
            b = less_product(b, load(single, at + LANES), known)
            c = less_product(c, load(single, at + 2 * LANES), known)
        at -= LANES
        i00, l10, l20, i11, l21, i22 = _head(single, at)
        r = (work[j + 2] + summed(c)) * i22
        q = (work[j + 1] + summed(b) - l21 * r) * i11
        p = (work[j] + summed(a) - l10 * q - l20 * r) * i00
        work[j], work[j + 1], work[j + 2] = p, q, r


@kernel
def substitute_many(
    first: int, last: int, forward: bool, layout: Layout, single: np.ndarray, x: np.ndarray,
    work: np.ndarray,
) -> None:  # fmt: skip
    """Likewise, where x is single and a block's row is 3 unknowns × `CASES`."""
    _, starts, rows, offsets, active = layout
    flat, width = x.ravel(), 3 * CASES
    for visit in range(last - first):
        s = first + visit if forward else last - 1 - visit
        if not active[s]:
            continue
        pivots, height = panel_size(layout, s)
        for i in range(height // 3):
            for k in range(0, width, LANES):
                store(work, i * width + k, load(flat, rows[starts[s] + i] * width + k))
        if forward:
            _forward_many(pivots, height, single, 2 * offsets[s], work)
        else:
            _backward_many(pivots, height, single, 2 * offsets[s], work)
        for i in range((height if forward else pivots) // 3):
            for k in range(0, width, LANES):
                store(flat, rows[starts[s] + i] * width + k, load(work, i * width + k))


@inlined
def _forward_many(pivots: int, height: int, single: np.ndarray, at: int, work: np.ndarray) -> None:
    for j in range(0, pivots, 3):
        i00, l10, l20, i11, l21, i22 = _head(single, at)
        p = _times(i00, _get(work, j))
        q = _times(i11, _less(_get(work, j + 1), l10, p))
        r = _times(i22, _less(_less(_get(work, j + 2), l20, p), l21, q))
        _put(work, j, p)
        _put(work, j + 1, q)
        _put(work, j + 2, r)
        for row in range(j + 3, height):
            a, b, c = _entries(single, at, j, row)
            _put(work, row, _less(_less(_less(_get(work, row), a, p), b, q), c, r))
        at += _record_size(j, height)


@inlined
def _backward_many(pivots: int, height: int, single: np.ndarray, at: int, work: np.ndarray) -> None:
    at += _stream_size(pivots, height)
    for j in range(pivots - 3, -1, -3):
        at -= _record_size(j, height)
        p, q, r = _get(work, j), _get(work, j + 1), _get(work, j + 2)
        for row in range(height - 1, j + 2, -1):
            (a, b, c), known = _entries(single, at, j, row), _get(work, row)
            p, q, r = _less(p, a, known), _less(q, b, known), _less(r, c, known)
        i00, l10, l20, i11, l21, i22 = _head(single, at)
        r = _times(i22, r)
        q = _times(i11, _less(q, l21, r))
        _put(work, j, _times(i00, _less(_less(p, l10, q), l20, r)))
        _put(work, j + 1, q)
        _put(work, j + 2, r)


@inlined
def _entries(single: np.ndarray, record: int, j: int, row: int) -> tuple[Any, Any, Any]:
    at = record + LANES + _GROUP * (row // LANES - (j + 3) // LANES) + row % LANES
    return single[np.uintp(at)], single[np.uintp(at + LANES)], single[np.uintp(at + 2 * LANES)]


@inlined
def _get(work: np.ndarray, row: int) -> _Row:
    at = row * CASES
    return load(work, at), load(work, at + LANES), load(work, at + 2 * LANES)


@inlined
def _put(work: np.ndarray, row: int, values: _Row) -> None:
    store(work, row * CASES, values[0])
    store(work, row * CASES + LANES, values[1])
    store(work, row * CASES + 2 * LANES, values[2])


@inlined
def _less(row: _Row, factor: float, other: _Row) -> _Row:
    factors = repeated(factor)
    return (
        less_product(row[0], factors, other[0]),
        less_product(row[1], factors, other[1]),
        less_product(row[2], factors, other[2]),
    )


@inlined
def _times(factor: float, row: _Row) -> _Row:
    zero = repeated(_ZERO)
    return _less((zero, zero, zero), -factor, row)


@kernel
def gather(order: np.ndarray, first: int, loads: np.ndarray, batch: np.ndarray) -> None:
    """The cases from `first` on, with their blocks in that order. Spare cases are zero."""
    count = min(loads.shape[2] - first, CASES)
    for at in range(len(order)):
        for i in range(3):
            for k in range(CASES):
                batch[at, i, k] = loads[order[at], i, first + k] if k < count else _ZERO


@kernel
def scatter(order: np.ndarray, first: int, batch: np.ndarray, solution: np.ndarray) -> None:
    """The reverse of `gather`."""
    for at in range(len(order)):
        for i in range(3):
            for k in range(min(solution.shape[2] - first, CASES)):
                solution[order[at], i, first + k] = batch[at, i, k]
