"""The order in which a tendon's unknowns are eliminated. It changes the time, never the answer.

Each block of unknowns gets a key of three numbers, (phase, piece, place). Sorting the keys gives
the order, and blocks with equal keys form one dense supernode of the Cholesky factor.
"""

from __future__ import annotations

from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

if TYPE_CHECKING:
    from tendonfem.meshing.layers import Layers
    from tendonfem.meshing.section import SectionMesh
    from tendonfem.meshing.solid_mesh import SolidMesh

_LAYERS_IN_A_SLAB = 4
_BEAM_NODES_TOGETHER = 3
_MOST_POINTS_IN_A_LEAF = 10
_DIRECTIONS = np.exp(1j * np.pi * np.arange(12) / 12)
_SPLITS = (0.42, 0.46, 0.5, 0.54, 0.58)


class Phase(IntEnum):
    """From inside each piece towards the places where pieces meet."""

    INSIDE_SLAB = 0
    BETWEEN_SLABS = 1
    BARE_STRAND = 2
    GROUTED_BEAM = 3
    GROUT_FACE = 4
    AXIS_AT_A_FACE = 5


def ranks_of(keys: np.ndarray) -> np.ndarray:
    """Each block's place in the order, as `Structure` takes it."""
    digits = (keys - keys.min(axis=0)).T
    return np.unique(np.ravel_multi_index(digits, digits.max(axis=1) + 1), return_inverse=True)[1]


def solid_keys(mesh: SolidMesh, layers: Layers) -> np.ndarray:
    """Grouted lengths are cut into slabs, which go from the far end towards the void."""
    station = mesh.station
    keys = _keys(Phase.INSIDE_SLAB, 0, dissect(mesh.section)[mesh.section_point])
    grouted = np.flatnonzero(layers.solid & ~layers.bare)
    runs = np.split(grouted, np.flatnonzero(np.diff(grouted) > 1) + 1) if len(grouted) else []
    for run in runs:
        slabs = np.array_split(run, -(-len(run) // _LAYERS_IN_A_SLAB))
        for slab in slabs:
            keys[(station >= 2 * slab[0]) & (station <= 2 * slab[-1] + 2), 1] = slab[0]
        towards_void = -1 if layers.bare[: run[0]].any() else 1
        for slab in slabs[1:]:
            keys[station == 2 * slab[0]] = (Phase.BETWEEN_SLABS, towards_void * slab[0], 0)
    bare_strand = np.zeros(len(station), int)
    for cells in mesh.cells:
        in_void = layers.bare[cells.layer]
        bare_strand[cells.nodes[in_void]] = cells.strand[in_void, None]
    bare = bare_strand > 0
    if bare.any():
        keys[bare] = _keys(Phase.BARE_STRAND, bare_strand, station // 2)[bare]
        for face in (station[bare].min(), station[bare].max()):
            keys[bare & (station == face)] = (Phase.GROUT_FACE, face, 0)
    return keys


def axis_keys(planes: np.ndarray, layers: Layers) -> np.ndarray:
    """Of the composite beam's nodes at these planes: from each anchorage towards the void."""
    after_void = np.append(0, np.cumsum(layers.bare))[planes] > 0
    place = np.where(after_void, -planes, planes) // _BEAM_NODES_TOGETHER
    keys = _keys(Phase.GROUTED_BEAM, after_void, place)
    beside = np.pad(layers.solid | layers.bare, 1)
    keys[beside[planes] | beside[planes + 1], 0] = Phase.AXIS_AT_A_FACE
    return keys


def bare_beam_keys(strands: np.ndarray, planes: np.ndarray) -> np.ndarray:
    """Of the fibre beams' nodes: strand by strand."""
    return _keys(Phase.BARE_STRAND, strands, (planes - planes.min()) // _BEAM_NODES_TOGETHER)


def _keys(phase: Phase, piece: np.ndarray | int, place: np.ndarray) -> np.ndarray:
    return np.column_stack(np.broadcast_arrays(phase, piece, place))


def dissect(section: SectionMesh) -> np.ndarray:
    """Nested dissection. A rank for each point: both halves come before the cut between them."""
    faces = [face for block in section.faces for face in block]
    touches = sparse.csr_array(
        (
            np.ones(sum(map(len, faces))),
            np.concatenate(faces),
            np.cumsum([0, *map(len, faces)]),
        )
    )
    centres = touches @ (section.points @ np.array([1, 1j])) / touches.sum(axis=1)
    ranks = np.zeros(len(section.points), int)

    def split(piece: np.ndarray, points: np.ndarray) -> None:
        if len(points) > _MOST_POINTS_IN_A_LEAF and len(piece) > 2:
            places = (centres[piece, None] / _DIRECTIONS).real.argsort(axis=0).argsort(axis=0)
            halves = np.hstack([places < round(share * len(piece)) for share in _SPLITS])
            local = touches[piece][:, points].T
            in_first, in_second = local @ halves > 0, local @ ~halves > 0
            best = (in_first & in_second).sum(axis=0).argmin()
            first, second = in_first[:, best], in_second[:, best]
            split(piece[halves[:, best]], points[~second])
            split(piece[~halves[:, best]], points[~first])
            points = points[first & second]
        ranks[points] = ranks.max() + 1

    split(np.arange(len(faces)), np.arange(len(section.points)))
    return ranks
