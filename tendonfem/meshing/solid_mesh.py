"""Sweep the cross-section along the solid layers, with only the strands where they are bare."""

import math
from dataclasses import dataclass

import numpy as np

from tendonfem.case.tendon import Case
from tendonfem.meshing.layers import Layers
from tendonfem.meshing.section import SectionMesh, mesh_section
from tendonfem.meshing.sizes import sizes_for
from tendonfem.numerics.machine import MEMORY_SHARE, usable_memory
from tendonfem.runtime.errors import InputError


@dataclass(frozen=True)
class Cells:
    """Bricks (20 nodes) or wedges (15), in the node order of Abaqus, layer by layer."""

    nodes: np.ndarray
    strand: np.ndarray
    """The strand number, 0 for grout and -1 for the duct."""
    layer: np.ndarray


@dataclass(frozen=True)
class SolidMesh:
    points: np.ndarray
    cells: list[Cells]
    station: np.ndarray
    """Twice the index of each point's plane; odd halfway along a layer."""
    section_point: np.ndarray
    section: SectionMesh


def mesh_solids(case: Case, layers: Layers) -> SolidMesh:
    sizes = sizes_for(case)
    _check_memory(estimated_memory(case, layers))
    section = mesh_section(
        case.positions,
        case.steel.area,
        case.tendon.duct_diameter,
        sizes.strand,
        sizes.grout,
        case.duct_ring.thickness,
    )
    _check_memory(_peak_memory(len(section.points), layers, case.analysis.modes))
    return _sweep(section, layers)


def estimated_memory(case: Case, layers: Layers) -> float:
    """Bytes that the solids of one run take at its peak, found without meshing."""
    if not layers.solid.any():
        return 0.0
    sizes = sizes_for(case)
    strand_points = 17 * max(case.steel.diameter / sizes.strand / 1.9, 1) ** 2
    grout_points = 3 * case.grout_area / sizes.grout**2 + 8 * math.sqrt(strand_points / 17)
    section_points = strand_points * case.strand_count + grout_points
    return _peak_memory(section_points, layers, case.analysis.modes)


def _peak_memory(section_points: float, layers: Layers, modes: int) -> float:
    # Fitted to the peak memory of whole runs. The factor of the grouted layers dominates, until
    # the mode shapes do.
    grouted = np.count_nonzero(layers.solid & ~layers.bare)
    each_point = 25e3 + 1.1e3 * max(modes - 10, 0)
    return section_points * (130 * section_points * (grouted + 6) + each_point * layers.solid.sum())


def _check_memory(needed: float) -> None:
    if needed > MEMORY_SHARE * usable_memory():
        raise InputError(
            f"mesh: it needs about {needed / 1e9:,.1f} GB of memory and this machine allows "
            f"{usable_memory() / 1e9:.1f} GB; raise strand_size, grout_size or longest_layer, "
            "ask for fewer modes, or use the mixed or beam model"
        )


def _sweep(section: SectionMesh, layers: Layers) -> SolidMesh:
    width = len(section.points)
    swept = []
    for faces, strands in zip(section.faces, section.strands, strict=True):
        layer, face = np.nonzero(layers.solid[:, None] & ((strands > 0) | ~layers.bare[:, None]))
        corners, middles = np.hsplit(faces[face], 2)
        bottom, halfway, top = ((2 * layer[:, None] + step) * width for step in range(3))
        rings = (
            bottom + corners,
            top + corners,
            bottom + middles,
            top + middles,
            halfway + corners,
        )
        if len(layer):
            swept.append(Cells(np.hstack(rings), strands[face], layer))
    used = np.unique(np.concatenate([cells.nodes.ravel() for cells in swept]))
    station, section_point = np.divmod(used, width)
    z = np.interp(station / 2, np.arange(len(layers.planes)), layers.planes)
    return SolidMesh(
        np.column_stack([section.points[section_point], z]),
        [Cells(np.searchsorted(used, cells.nodes), cells.strand, cells.layer) for cells in swept],
        station,
        section_point,
        section,
    )
