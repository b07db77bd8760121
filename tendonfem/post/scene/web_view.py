"""Pack a scene for `templates/tendon_view.js`."""

import zlib
from base64 import b64encode
from functools import lru_cache
from typing import Any

import numpy as np

from tendonfem.post.frames import last_standing
from tendonfem.post.scene import palette
from tendonfem.post.scene.colouring import Colouring
from tendonfem.post.scene.data import GROUT_PARTS, SceneData
from tendonfem.post.scene.slices import FACE_OUTLINE, FACE_TRIANGLES
from tendonfem.post.scene.surface import SurfacePart

_LEVELS = 255  # of colour; one more, for what is past the scale, fills the byte


def packed(data: SceneData) -> dict[str, Any]:
    return _body(data) | {
        "slices": _slices(data),
        "cut": data.cut and _body(data.cut),
        "frames": [
            {"title": frame.title, "state": frame.state, "broken": frame.broken}
            for frame in data.frames
        ],
        "firstFrame": last_standing(data.frames),
        "fields": {name: _field(data, colouring) for name, colouring in data.colourings.items()},
        "groutParts": {name: GROUT_PARTS[name] for name in data.grout_choices},
        "steelPart": SurfacePart.STEEL,
        "markerPart": SurfacePart.MARKER,
        "colours": palette.colour_scale(_LEVELS).tolist(),
        "pastColour": palette.PAST_COLOUR,
        "groutColour": palette.GROUT_COLOUR,
        "ductColour": palette.DUCT_COLOUR,
        "sliceColour": palette.SLICE_COLOUR,
        "steelColour": palette.STEEL_COLOUR,
        "brokenColour": palette.BROKEN_COLOUR,
        "meshColour": palette.MESH_COLOUR,
        "positions": data.positions.tolist(),
        "strandRadius": data.strand_radius,
        "ductRadius": data.duct_radius,
        "outerRadius": data.outer_radius,
    }


def _slices(data: SceneData) -> dict[str, Any] | None:
    if (slices := data.slices) is None:
        return None
    return {
        "places": slices.places.tolist(),
        "first": slices.first,
        "triangles": FACE_TRIANGLES.tolist(),
        "outline": FACE_OUTLINE.tolist(),
        "arrays": {
            "slice": _array(slices.slice, "uint16"),
            "points": _mesh_array(slices.points, "float32"),
            "samples": _mesh_array(slices.samples, "uint32"),
        },
    }


def _body(data: SceneData) -> dict[str, Any]:
    """What differs between the whole scene and its lengthwise cut."""
    surface = data.surface
    ring, motion = (surface.node, data.motion) if data.cut_direction else _ring_motion(data)
    arrays = {
        "points": _mesh_array(data.placed(surface.points), "float32"),
        "normals": _mesh_array(np.rint(127 * surface.normals), "int8"),
        "cell": _mesh_array(surface.cell, "uint32"),
        "sample": _mesh_array(surface.sample, "uint32"),
        "part": _array(surface.part, "uint8"),
        "triangles": _mesh_array(surface.triangles, "uint32"),
        "edges": _mesh_array(surface.edges, "uint32"),
        "ring": _mesh_array(ring, "uint32"),
        "motion": _array(motion / [1, 1, data.shortening], "float32"),
        "alive": _array(data.alive, "uint8"),
        "strand": _array(data.strand, "int8"),
        "solid": _array(data.is_solid, "uint8"),
    }
    for name, colouring in data.colourings.items():
        arrays[name] = _array(_levels(colouring, colouring.values), "uint8")
        # Levels far past the scale are kept, so that the border of the pink falls where it should.
        kind, most = ("uint16", 16 * _LEVELS) if colouring.overflows else ("uint8", _LEVELS)
        arrays[f"{name} smooth"] = _array(_levels(colouring, colouring.smooth, most), kind)
    return {
        "angles": data.first_angles,
        "note": data.note,
        "span": data.span,
        "shortening": data.shortening,
        "direction": data.cut_direction,
        "ends": [[points.tolist() for points in data.end_points(facing)] for facing in (-1, 1)],
        "arrays": arrays,
    }


def _ring_motion(data: SceneData) -> tuple[np.ndarray, np.ndarray]:
    """Move each strand's ring of points at a plane as one, which keeps the file small."""
    surface = data.surface
    plane = np.unique(surface.points[:, 2].round(6), return_inverse=True)[1]
    strand = np.where(surface.part == SurfacePart.STEEL, data.strand[surface.cell], 0)
    ring = np.unique(plane * (len(data.positions) + 1) + strand, return_inverse=True)[1]
    sums = [[np.bincount(ring, axis[surface.node]) for axis in frame.T] for frame in data.motion]
    return ring, (np.array(sums) / np.bincount(ring)).transpose(0, 2, 1)


def _field(data: SceneData, colouring: Colouring) -> dict[str, Any]:
    return {
        "title": colouring.title,
        "sectionTitle": data.section_title(colouring),
        "remark": colouring.remark,
        "note": colouring.note,
        "inGrout": colouring.in_grout,
        "ticks": [float(f"{tick:.6g}") for tick in colouring.ticks],
        "worst": _levels(colouring, colouring.worst).tolist(),
    }


def _levels(colouring: Colouring, values: np.ndarray, most: int = _LEVELS) -> np.ndarray:
    low, high = colouring.ticks[[0, -1]]
    levels = np.ceil((values - np.float32(low)) * np.float32((_LEVELS - 1) / (high - low)))
    return levels.clip(0, most if colouring.overflows else _LEVELS - 1).astype(np.uint16)


def _array(values: np.ndarray, kind: str) -> dict[str, str]:
    return {"kind": kind, "data": _deflated(_bytes(values, kind))}


def _mesh_array(values: np.ndarray, kind: str) -> dict[str, str]:
    """For what stays the same from one click in the explorer to the next."""
    return {"kind": kind, "data": _deflated_before(_bytes(values, kind))}


def _bytes(values: np.ndarray, kind: str) -> bytes:
    return np.ascontiguousarray(values, np.dtype(kind).newbyteorder("<")).tobytes()


def _deflated(content: bytes) -> str:
    return b64encode(zlib.compress(content, 1)).decode()


_deflated_before = lru_cache(20)(_deflated)  # enough for one scene
