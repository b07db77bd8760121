"""The cross-section in curved quadratic faces, conformal between strands and grout.

gmsh's triangles are paired into quadrilaterals here, because its own recombination ignores the
curved sides and turns faces between strands inside out.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from tendonfem.case.layout import layout_angle
from tendonfem.meshing.triangulate import triangulate
from tendonfem.runtime.errors import InputError

DUCT = -1
"""The strand number of the duct's wall. The grout's is 0."""

_FEWEST_ARCS, _MOST_ARCS_ADDED = 6, 26
_LEAST_JACOBIAN_RATIO = 0.05
_LEAST_QUAD_RATIO = 0.15
_LEAST_GAP = 1e-6  # strand radii
_LONGEST_SIDE = 1.3  # times the grout's element size

Middles = dict[frozenset[int], np.ndarray]


@dataclass(frozen=True)
class SectionMesh:
    points: np.ndarray
    corner_count: int
    """Corner points come before the mid-side points."""
    faces: list[np.ndarray]
    """Blocks of 8-node and 6-node faces: corners anticlockwise, then the sides' middles."""
    strands: list[np.ndarray]
    """Each face's strand number, 0 for grout and `DUCT` for the duct."""


def mesh_section(
    positions: np.ndarray,
    area: float,
    duct_diameter: float,
    strand_size: float,
    grout_size: float,
    duct_thickness: float = 0.0,
) -> SectionMesh:
    # Meshed in the layout's own frame and in strand radii, so a turned layout gets the same mesh.
    radius = math.sqrt(area / math.pi)
    frame = radius * np.exp(1j * layout_angle(positions))
    centres = (positions @ np.array([1, 1j]) / frame).round(9) + 0
    wanted = max(_FEWEST_ARCS, round(2 * math.pi * radius / strand_size))
    for arcs in range(wanted, wanted + _MOST_ARCS_ADDED, 2):
        finer = math.sqrt(wanted / arcs)
        for lean, phase in product((True, False), (0.5, 0.0)):
            section = _attempt(
                centres,
                duct_diameter / 2 / radius,
                arcs,
                phase,
                finer * grout_size / radius,
                lean,
                duct_thickness / radius,
            )
            if section is not None:
                points = section.points @ np.array([1, 1j]) * frame
                return SectionMesh(
                    _pairs(points), section.corner_count, section.faces, section.strands
                )
    raise InputError(
        "tendon: strands lie too close to each other or to the duct to be meshed in solids; "
        "leave 0.5 mm round each through pitch, positions or duct_diameter, or use --model beam"
    )


def _pairs(points: np.ndarray) -> np.ndarray:
    return np.column_stack([points.real, points.imag])


def _circle(centre: complex, radius: float, arcs: int, angle: float) -> np.ndarray:
    """Ends and middles, in turn, of parabolic arcs that enclose exactly the circle's area."""
    half = math.pi / arcs
    enclosed = arcs * math.sin(half) * (math.cos(half) + 4 / 3 * (1 - math.cos(half)))
    turns = np.exp(1j * (angle + half * np.arange(2 * arcs)))
    return _pairs(centre + radius * math.sqrt(math.pi / enclosed) * turns)


def _attempt(
    centres: np.ndarray,
    duct_radius: float,
    arcs: int,
    phase: float,
    grout_size: float,
    lean: bool,
    wall: float,
) -> SectionMesh | None:
    """A `lean` section has no points inside the grout, which makes it far cheaper to solve."""
    outermost = centres[abs(centres).round(6).argmax()]
    ring = int(np.count_nonzero(abs(centres) > abs(outermost) - 1e-3))
    duct_arcs = max(8, 2 * math.pi * duct_radius / grout_size)
    duct_arcs = ring * math.ceil(duct_arcs / ring - 0.2)
    circles = [_circle(0, duct_radius, duct_arcs, float(np.angle(outermost)))]
    for centre in centres:
        # The middle of an arc faces the axis, or the nearest neighbour of a strand on the axis.
        facing = -centre if abs(centre) > 1e-3 else 1
        circles.append(_circle(centre, 1, arcs, np.angle(facing) + 2 * math.pi * phase / arcs))
    duct, strands = circles[0][::2], np.array(circles[1:])[:, ::2]
    if not _are_apart(duct, strands):
        return None
    inside_strand = 2 * math.pi / arcs if arcs > 8 else 0
    points, triangles, numbers = triangulate(
        duct, list(strands), inside_strand, 0 if lean else grout_size
    )
    sides = points[triangles] - points[np.roll(triangles, 1, axis=1)]
    if lean and np.linalg.norm(sides, axis=2).max() > _LONGEST_SIDE * grout_size:
        return None
    middles: Middles = {}
    first = 0
    for circle in circles:
        count = len(circle) // 2
        for i in range(count):
            middles[frozenset((first + i, first + (i + 1) % count))] = circle[2 * i + 1]
        first += count
    faces = _pair_triangles(points, triangles.tolist(), numbers.tolist(), middles)
    if min(_jacobian_ratio(points, face, middles) for face, _ in faces) < _LEAST_JACOBIAN_RATIO:
        return None
    if wall:
        outside = circles[0] * (1 + wall / duct_radius)
        for i, after in enumerate(np.roll(range(duct_arcs), -1).tolist()):
            faces.append(([i, len(points) + i, len(points) + after, after], DUCT))
            middles[frozenset((len(points) + i, len(points) + after))] = outside[2 * i + 1]
        points = np.vstack([points, outside[::2]])
    return _with_middles(points, faces, middles)


def _are_apart(duct: np.ndarray, strands: np.ndarray) -> bool:
    """Of convex, anticlockwise polygons. gmsh may never return if two of them cross."""

    def depths(polygon: np.ndarray) -> np.ndarray:
        """Of the strands' corners behind its sides, as (strand, corner, side)."""
        along, away = np.roll(polygon, -1, axis=0) - polygon, strands[:, :, None] - polygon
        return along[:, 0] * away[..., 1] - along[:, 1] * away[..., 0]

    least_far_out = np.array([-depths(strand).max(axis=1) for strand in strands])
    beyond_a_side = least_far_out.max(axis=2) > _LEAST_GAP
    separate = beyond_a_side | beyond_a_side.T | np.eye(len(strands), dtype=bool)
    return bool((depths(duct) > _LEAST_GAP).all() and separate.all())


def _sides(face: list[int]) -> list[frozenset[int]]:
    return [frozenset(pair) for pair in zip(face, face[1:] + face[:1], strict=True)]


def _middle(points: np.ndarray, side: frozenset[int], middles: Middles) -> np.ndarray:
    return middles[side] if side in middles else points[list(side)].mean(axis=0)


def _jacobian_ratio(points: np.ndarray, face: list[int], middles: Middles) -> float:
    """Least over greatest Jacobian at the corners, where these faces are at their worst."""
    # In complex numbers, which on so few points are ten times quicker than numpy's arrays.
    corners = [complex(x, y) for x, y in points[face].tolist()]
    following = corners[1:] + corners[:1]
    halfway = [
        complex(*middles[side]) if side in middles else (start + end) / 2
        for side, start, end in zip(_sides(face), corners, following, strict=True)
    ]
    jacobians, sines = [], []
    for i, corner in enumerate(corners):
        onward = 4 * halfway[i] - 3 * corner - following[i]
        back = 4 * halfway[i - 1] - 3 * corner - corners[i - 1]
        jacobians.append((onward.conjugate() * back).imag)
        sines.append(jacobians[-1] / abs(onward) / abs(back))
    return min(min(jacobians) / max(map(abs, jacobians)), *sines)


def _pair_triangles(
    points: np.ndarray, triangles: list[list[int]], numbers: list[int], middles: Middles
) -> list[tuple[list[int], int]]:
    """Join neighbours into good quadrilaterals: first to save a bad triangle, then by quality."""
    quality = [_jacobian_ratio(points, triangle, middles) for triangle in triangles]
    seen: dict[frozenset[int], int] = {}
    candidates = []
    for second, triangle in enumerate(triangles):
        for at, side in enumerate(_sides(triangle)):
            first = seen.setdefault(side, second)
            if first != second and side not in middles:
                (tip,) = set(triangles[first]) - side
                quad = [triangle[at], tip, triangle[(at + 1) % 3], triangle[(at + 2) % 3]]
                ratio = round(_jacobian_ratio(points, quad, middles), 6)
                urgent = min(quality[first], quality[second]) < _LEAST_JACOBIAN_RATIO
                if ratio > (_LEAST_JACOBIAN_RATIO if urgent else _LEAST_QUAD_RATIO):
                    candidates.append((urgent, ratio, first, second, quad))
    single, faces = set(range(len(triangles))), []
    for *_, first, second, quad in sorted(candidates, reverse=True):
        if {first, second} <= single:
            single -= {first, second}
            faces.append((quad, numbers[first]))
    return faces + [(triangles[i], numbers[i]) for i in sorted(single)]


def _with_middles(
    points: np.ndarray, faces: list[tuple[list[int], int]], middles: Middles
) -> SectionMesh:
    index: dict[frozenset[int], int] = {}
    full = [
        (face + [index.setdefault(side, len(points) + len(index)) for side in _sides(face)], number)
        for face, number in faces
    ]
    by_shape = ([face for face in full if len(face[0]) == nodes] for nodes in (8, 6))
    blocks = [alike for alike in by_shape if alike]
    return SectionMesh(
        np.vstack([points, [_middle(points, side, middles) for side in index]]),
        len(points),
        [np.array([face for face, _ in block]) for block in blocks],
        [np.array([number for _, number in block]) for block in blocks],
    )


Section = SectionMesh  # its released name
