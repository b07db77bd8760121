"""A flat cut along the axis of the solids, through strands and grout, about the void.

The mesh is an extruded section, so the cut through a cell is a row of rectangles: one for each
triangle of the cell's end that the plane crosses.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from tendonfem.post.scene.surface import (
    Surface,
    bare_layers,
    parts_of,
    quadratic_face,
    shown_layers,
)

if TYPE_CHECKING:
    from tendonfem.case.tendon import Case
    from tendonfem.results.fields import Fields

_DUCTS_OF_GROUT, _DUCTS_OF_VOID = 2, 1
_OFF_AXIS = 1e-7  # m; a plane through nodes would cross the cells on both sides of them


@dataclass(frozen=True)
class Cut:
    """Its surface lies in x = 0 and faces -x. Each point lies between two nodes."""

    surface: Surface
    nodes: np.ndarray
    """(point, 2)"""
    weights: np.ndarray
    """(point, 2)"""
    rotation: np.ndarray
    """Turns a vector of the tendon into one of the surface."""


def cut_layers(case: Case, fields: Fields) -> np.ndarray:
    """The solid layers about the first grout face, or with `[bond]` all that are shown.

    There are none without such a face.
    """
    planes, bare = fields.planes, bare_layers(case, fields.planes)
    is_solid = np.isin(np.arange(len(bare)), fields.layer[: fields.solid_count])
    faces = np.flatnonzero(np.diff(bare) & is_solid[:-1] & is_solid[1:])
    if not len(faces):
        return np.zeros(len(bare), bool)
    if case.bond:
        return is_solid & shown_layers(case, planes)
    face = planes[faces[0] + 1]
    distance = np.maximum(planes[:-1] - face, face - planes[1:])
    on_void_side = (planes[:-1] >= face) == bare[faces[0] + 1]
    reach = case.tendon.duct_diameter * np.where(on_void_side, _DUCTS_OF_VOID, _DUCTS_OF_GROUT)
    return is_solid & (distance < reach)


def lengthwise_cut(fields: Fields, layers: np.ndarray, direction: np.ndarray) -> Cut:
    """Through the axis and along the unit vector `direction` of the section, which is drawn up."""
    rotation = np.array([[direction[1], -direction[0], 0], [*direction, 0], [0, 0, 1]])
    turned = fields.points @ rotation.T
    offset = turned[:, 0] - _OFF_AXIS
    pieces = []
    for block, first in ((fields.bricks, 0), (fields.wedges, len(fields.bricks))):
        cells = np.flatnonzero(layers[fields.layer[first : first + len(block)]])
        cell, nodes, on_border = _crossings(block[cells], offset)
        pieces.append((first + cells[cell], nodes, on_border))
    cell, nodes, on_border = (np.concatenate(column) for column in zip(*pieces, strict=True))
    distances = abs(offset[nodes])
    weights = distances[..., ::-1] / distances.sum(axis=-1, keepdims=True)
    points = np.einsum("rpn,rpnk->rpk", weights, turned[nodes]) * [0, 1, 1]
    start = 4 * np.arange(len(cell))[:, None]
    rises = (points[:, 1, 1] > points[:, 0, 1])[:, None]
    triangles = start + np.where(rises, [0, 2, 3, 0, 3, 1], [0, 3, 2, 0, 1, 3])
    edges = [start + [0, 1], start + [2, 3]]  # noqa: RUF005
    edges += [(start + [side, side + 2])[on_border[:, side]] for side in (0, 1)]  # noqa: RUF005
    cell, count = np.repeat(cell, 4), 4 * len(cell)
    surface = Surface(
        points=points.reshape(-1, 3),
        normals=np.tile([-1.0, 0, 0], (count, 1)),
        node=np.arange(count),
        sample=np.arange(count),
        cell=cell,
        part=parts_of(fields.strand[cell]),
        triangles=triangles.reshape(-1, 3),
        edges=np.vstack(edges),
    )
    return Cut(surface, nodes.reshape(-1, 2), weights.reshape(-1, 2), rotation)


def _crossings(cells: np.ndarray, offset: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each rectangle: its cell, (4, 2) nodes, and whether each long side borders the cell."""
    corners, top_corners, middles, top_middles, _ = np.hsplit(cells, 5)
    bottom, top = np.hstack([corners, middles]), np.hstack([top_corners, top_middles])
    triangles = quadratic_face(corners.shape[1])
    sides = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1)
    beyond = offset[bottom[:, sides]] > 0
    cell, triangle, side = np.nonzero(beyond[..., 0] != beyond[..., 1])
    ends = sides[triangle, side]
    nodes = np.hstack([ring[cell[:, None], ends].reshape(-1, 2, 2) for ring in (bottom, top)])
    return cell[::2], nodes, (ends.min(axis=1) < corners.shape[1]).reshape(-1, 2)
