"""The visible surface of a tendon about its void, as triangles: solids' faces, beams' tubes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from tendonfem.case.tendon import Case
    from tendonfem.results.fields import Fields

_DUCTS_BESIDE_VOID = 2
_RAMPS_BESIDE_VOID = 1.1
_TUBE_SIDES = 16
_MARKER_RADIUS = 0.2  # of a strand's
_CAP_LIFT = 0.03  # strand radii, so that a tube's end shows through the grout's end


class SurfacePart(IntEnum):
    STEEL = 0
    LOWER_GROUT = 1
    UPPER_GROUT = 2
    MARKER = 3
    """A thin rod where a strand is bare, drawn once its cell is deleted."""
    LOWER_DUCT = 4
    UPPER_DUCT = 5


@dataclass(frozen=True)
class Surface:
    points: np.ndarray
    normals: np.ndarray
    node: np.ndarray
    """(point): the point of `Fields` that it moves with."""
    sample: np.ndarray
    """(point): the point of `Fields` that gives it its smooth value."""
    cell: np.ndarray
    """(point): the cell of `Fields` that it belongs to."""
    part: np.ndarray
    triangles: np.ndarray
    edges: np.ndarray
    """(edge, 2): the mesh's lines, along the borders of cells."""


class _Patches(NamedTuple):
    """Pieces of surface that share one pattern of triangles."""

    node: np.ndarray
    offset: np.ndarray
    normal: np.ndarray
    cell: np.ndarray
    part: np.ndarray
    pattern: np.ndarray
    edges: np.ndarray = np.zeros((0, 2), int)


def bare_layers(case: Case, planes: np.ndarray) -> np.ndarray:
    start, end = case.bare_span or (0, 0)
    middles = (planes[:-1] + planes[1:]) / 2
    return (middles > start) & (middles < end)


def shown_layers(case: Case, planes: np.ndarray) -> np.ndarray:
    """The void and a little grout on each side, or mid-length if there is no void.

    With `[bond]`, the grout is as long as a broken strand needs to regain its force.
    """
    start, end = case.bare_span or (case.tendon.length / 2,) * 2
    margin = _DUCTS_BESIDE_VOID * case.tendon.duct_diameter
    if case.bond and case.bare_span:
        ramp = case.prestress * case.steel.area / case.bond.per_length(case.steel.diameter)
        margin = max(margin, _RAMPS_BESIDE_VOID * ramp)
    return (planes[1:] > start - margin) & (planes[:-1] < end + margin)


def parts_of(strand: np.ndarray, is_upper: np.ndarray | bool = False) -> np.ndarray:
    """The part that shows each cell."""
    lower = np.where(strand < 0, SurfacePart.LOWER_DUCT, SurfacePart.LOWER_GROUT)
    return np.where(strand > 0, SurfacePart.STEEL, lower + is_upper)


def surface_of(case: Case, fields: Fields) -> Surface:
    groups = [group for group in _Builder(case, fields).patches() if len(group.cell)]
    triangles, edges, first = [], [], 0
    for group in groups:
        count, size = group.node.shape
        starts = first + size * np.arange(count)[:, None, None]
        triangles.append((starts + group.pattern).reshape(-1, 3))
        edges.append((starts + group.edges).reshape(-1, 2))
        first += count * size

    def vectors(name: str) -> np.ndarray:
        spread = (np.broadcast_to(getattr(group, name), (*group.node.shape, 3)) for group in groups)
        return np.vstack([values.reshape(-1, 3) for values in spread])

    node = np.concatenate([group.node.ravel() for group in groups])
    return Surface(
        fields.points[node] + vectors("offset"),
        vectors("normal"),
        _carriers(fields)[node],
        node,
        np.concatenate([np.repeat(group.cell, group.node.shape[1]) for group in groups]),
        np.concatenate([np.repeat(group.part, group.node.shape[1]) for group in groups]),
        np.vstack(triangles),
        np.vstack(edges),
    )


def _carriers(fields: Fields) -> np.ndarray:
    """Grouted tubes follow the duct's axis. Its tube cannot tilt, and would swallow their ends."""
    first = fields.solid_count
    planes, is_grout = fields.layer[first:, None] + [0, 1], fields.strand[first:] == 0
    on_axis = np.full(len(fields.planes), -1)
    on_axis[planes[is_grout]] = fields.lines[is_grout]
    carriers = np.arange(len(fields.points))
    carriers[fields.lines] = np.where(on_axis[planes] < 0, fields.lines, on_axis[planes])
    return carriers


class _Builder:
    def __init__(self, case: Case, fields: Fields) -> None:
        self._case, self._fields = case, fields
        self._radius = case.steel.diameter / 2
        self._bare = bare_layers(case, fields.planes)
        self._shown = shown_layers(case, fields.planes)
        solid = np.isin(np.arange(len(self._bare)), fields.layer[: fields.solid_count])
        changes = np.diff(np.pad(self._shown * (1 + self._bare + 2 * solid), 1)) != 0
        self._ends = changes[:-1], changes[1:]
        """The layers whose start, and those whose end, can be seen."""

    def patches(self) -> Iterator[_Patches]:
        fields = self._fields
        yield from self._solids()
        lines = fields.solid_count + np.arange(len(fields.lines))
        shown, is_steel = self._shown[fields.layer[lines]], fields.strand[lines] > 0
        steel, grout = shown & is_steel, shown & (fields.strand[lines] == 0)
        outline = self._radius * _arc(0, 1)
        yield from self._tubes(fields.lines[steel], lines[steel], SurfacePart.STEEL, outline)
        for part, start in ((SurfacePart.UPPER_GROUT, 0), (SurfacePart.LOWER_GROUT, 0.5)):
            outline = self._case.tendon.duct_diameter / 2 * _arc(start, start + 0.5)
            yield from self._tubes(fields.lines[grout], lines[grout], part, outline)
        if self._bare.any():
            yield self._markers()

    def _solids(self) -> Iterator[_Patches]:
        fields, blocks = self._fields, []
        for nodes, first in ((fields.bricks, 0), (fields.wedges, len(fields.bricks))):
            shown = np.flatnonzero(self._shown[fields.layer[first : first + len(nodes)]])
            corners, top_corners, middles, top_middles, _ = np.hsplit(nodes[shown], 5)
            cell = first + shown
            is_upper = fields.points[middles, 1].mean(axis=1) > 0
            part = parts_of(fields.strand[cell], is_upper)
            blocks.append((cell, part, (corners, middles), (top_corners, top_middles)))
        # A side is on the surface if no other cell of its part has its mid-side node.
        keys = [bottom[1] * len(SurfacePart) + part[:, None] for _, part, bottom, _ in blocks]
        uses = np.bincount(np.concatenate([key.ravel() for key in keys]))
        for (cell, part, *rings), key in zip(blocks, keys, strict=True):
            owner, side = np.nonzero((uses[key] == 1) & ~self._is_covered(cell, rings[0][1]))
            after = (side + 1) % key.shape[1]
            bottom, top = (
                np.column_stack([corners[owner, side], middles[owner, side], corners[owner, after]])
                for corners, middles in rings
            )
            along = np.gradient(fields.points[bottom], axis=1, edge_order=2)
            sides = _sides(bottom, top, np.zeros(3), _outward(along), cell[owner], part[owner])
            yield sides._replace(edges=np.vstack([sides.edges, [[0, 3], [2, 5]]]))
            size = key.shape[1]
            border = np.array([(j % size, size + i) for i in range(size) for j in (i, i + 1)])
            for end, ring in enumerate(rings):
                seen, pattern = self._ends[end][fields.layer[cell]], quadratic_face(size)
                caps = _caps(
                    np.hstack(ring)[seen], np.zeros(3), cell[seen], part[seen], pattern, end
                )
                yield caps._replace(edges=border)

    def _is_covered(self, cell: np.ndarray, middles: np.ndarray) -> np.ndarray:
        """(cell, side): the wall of a hole in the grout, which its strand hides."""
        fields, case = self._fields, self._case
        # A broken strand draws back from the grout's face, or without re-anchoring is deleted.
        is_open = np.convolve(self._bare, np.ones(5))[2:-2] > 0
        can_hide = (fields.strand[cell] == 0) & ~is_open[fields.layer[cell]]
        places, where = np.unique(fields.points[middles, :2] @ [1, 1j], return_inverse=True)
        distance = abs(places[:, None] - case.positions @ [1, 1j]).min(axis=1)
        on_strand = (distance < 1.01 * self._radius)[where].reshape(middles.shape)
        return on_strand & can_hide[:, None] & case.analysis.reanchoring

    def _tubes(
        self, ends: np.ndarray, cell: np.ndarray, kind: SurfacePart, outline: np.ndarray
    ) -> Iterator[_Patches]:
        part = np.full(len(cell), kind)
        rings = [np.repeat(ends[:, [end]], len(outline), axis=1) for end in (0, 1)]
        normals = outline / np.linalg.norm(outline[0])
        yield _sides(rings[0], rings[1], outline, normals, cell, part)
        if kind != SurfacePart.STEEL:
            chord = outline[[-1, 0]]
            flat = _outward(np.gradient(chord, axis=0))
            yield _sides(rings[0][:, :2], rings[1][:, :2], chord, flat, cell, part)
        lift = np.array([0, 0, _CAP_LIFT * self._radius * (kind == SurfacePart.STEEL)])
        for end, ring in enumerate(rings):
            seen = self._ends[end][self._fields.layer[cell]]
            offset = outline + (2 * end - 1) * lift
            yield _caps(ring[seen], offset, cell[seen], part[seen], _fan(len(outline)), end)

    def _markers(self) -> _Patches:
        fields, bare = self._fields, np.flatnonzero(self._bare)
        in_first = np.flatnonzero(fields.layer == bare[0])
        in_first = in_first[fields.strand[in_first] > 0]
        cell = in_first[np.unique(fields.strand[in_first], return_index=True)[1]]
        normals = _arc(0, 1)[::2]
        rings, offsets = [], []
        for z in fields.planes[[bare[0], bare[-1] + 1]]:
            # The outermost point of a face is grout, or fixed: it outlasts every strand.
            on_face = np.flatnonzero(np.isclose(fields.points[:, 2], z, rtol=0, atol=1e-7))
            node = on_face[np.hypot(*fields.points[on_face, :2].T).argmax()]
            rings.append(np.full((len(cell), len(normals)), node))
            centres = np.pad(self._case.positions - fields.points[node, :2], ((0, 0), (0, 1)))
            offsets.append(centres[:, None] + _MARKER_RADIUS * self._radius * normals)
        part = np.full(len(cell), SurfacePart.MARKER)
        rods = _sides(rings[0], rings[1], np.zeros(3), normals, cell, part)
        return rods._replace(offset=np.hstack(offsets), edges=rods.edges[:0])


def _arc(start: float, end: float) -> np.ndarray:
    """Points on the unit circle between two shares of a turn."""
    angles = 2 * np.pi * np.linspace(start, end, _TUBE_SIDES + 1)
    return np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])


def _outward(along: np.ndarray) -> np.ndarray:
    normals = np.cross(along, [0, 0, 1])
    return normals / np.linalg.norm(normals, axis=-1, keepdims=True)


def _fan(size: int) -> np.ndarray:
    return np.array([(0, i, i + 1) for i in range(1, size - 1)])


def quadratic_face(corners: int) -> np.ndarray:
    """Triangles over a face whose nodes are its corners and then the middles of its sides."""
    ears = [(corners + (i - 1) % corners, i, corners + i) for i in range(corners)]
    return np.vstack([ears, corners + _fan(corners)])


def _sides(
    bottom: np.ndarray,
    top: np.ndarray,
    offset: np.ndarray,
    normal: np.ndarray,
    cell: np.ndarray,
    part: np.ndarray,
) -> _Patches:
    """Strips between two rows of points that run anticlockwise seen from +z."""
    size = bottom.shape[1]
    quad = np.array([(0, 1, size + 1), (0, size + 1, size)])
    pattern = np.vstack([quad + i for i in range(size - 1)])
    offset, normal = (
        np.tile(np.broadcast_to(vectors, (*bottom.shape, 3)), (2, 1))
        for vectors in (offset, normal)
    )
    edges = np.array([(i, i + 1) for i in range(2 * size - 1) if i != size - 1])
    return _Patches(np.hstack([bottom, top]), offset, normal, cell, part, pattern, edges)


def _caps(
    node: np.ndarray,
    offset: np.ndarray,
    cell: np.ndarray,
    part: np.ndarray,
    pattern: np.ndarray,
    end: int,
) -> _Patches:
    facing = 2 * end - 1
    return _Patches(node, offset, np.array([0, 0, facing]), cell, part, pattern[:, ::facing])


Part = SurfacePart  # its released name
