"""The cross-section that is swept along the beams, with its shear under unit loads."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tendonfem.case.tendon import Case
from tendonfem.fem.antiplane import unit_shears
from tendonfem.meshing.section import DUCT, mesh_section
from tendonfem.meshing.sizes import sizes_for


@dataclass(frozen=True)
class SweptSection:
    """No two materials share a point, so that stress can jump and strands can slip."""

    points: np.ndarray
    """Complex, as x + iy."""
    is_corner: np.ndarray
    strand: np.ndarray
    """(point)"""
    arms: np.ndarray
    """(point): from the centre of its strand, or else from the axis."""
    faces: tuple[np.ndarray, np.ndarray]
    """Those of 8 nodes and those of 6."""
    shears: np.ndarray
    """(load, point), as `unit_shears` gives them."""
    stress_ratio: np.ndarray
    """(point): its stress over that of its line. The duct has no line, and follows the grout's."""
    duct_area: float
    """The area of grout that is as stiff as the duct."""


def swept_section(case: Case) -> SweptSection:
    """Raises MissingLibraryError without gmsh, and InputError if the strands are too close."""
    sizes = sizes_for(case)
    # A few strands leave wide grout, and coarse elements could not follow the shear across it.
    grout_size = min(sizes.grout, case.steel.diameter * case.strand_count / 3)
    centres = tuple(case.positions @ np.array([1, 1j]))
    ratio = case.duct.properties.modulus / case.grout.modulus if case.duct else 0
    duct = (case.tendon.duct_diameter, case.duct_ring.thickness, ratio)
    return _section(centres, case.steel.area, duct, (sizes.strand, grout_size))


@lru_cache(8)
def _section(
    places: tuple[complex, ...],
    area: float,
    duct: tuple[float, float, float],
    sizes: tuple[float, float],
) -> SweptSection:
    """`duct` is its bore, its thickness, and its modulus over the grout's."""
    diameter, thickness, ratio = duct
    centres, radius = np.array(places), math.sqrt(area / math.pi)
    positions = np.column_stack([centres.real, centres.imag])
    mesh = mesh_section(positions, area, diameter, *sizes, thickness)
    keys = {8: np.zeros((0, 8), int), 6: np.zeros((0, 6), int)}
    for faces, strands in zip(mesh.faces, mesh.strands, strict=True):
        keys[faces.shape[1]] = strands[:, None] * len(mesh.points) + faces
    used = np.union1d(keys[8], keys[6])
    strand, point = np.divmod(used, len(mesh.points))
    points = mesh.points[point] @ np.array([1, 1j])
    steel = np.flatnonzero(strand > 0)
    arms = points.copy()
    arms[steel] -= centres[strand[steel] - 1]
    shears = np.zeros((len(centres) + 3, len(points)), np.complex64)
    shears[:, strand == 0] = unit_shears(points[strand == 0], centres, radius, diameter / 2)
    # Inside a strand the shear spreads the pull on its rim evenly over its area.
    shears[strand[steel] - 1, steel] = -arms[steel] / (2 * area)
    quads, triangles = (np.searchsorted(used, keys[size]) for size in (8, 6))
    return SweptSection(
        points, point < mesh.corner_count, strand, arms, (quads, triangles), shears,
        np.where(strand == DUCT, ratio, 1).astype(np.float32),
        ratio * math.pi * thickness * (diameter + thickness),
    )  # fmt: skip
