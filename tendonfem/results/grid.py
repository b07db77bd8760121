"""One frame of a run as an unstructured grid: what a VTU file and `RunResult.grid` hold."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from tendonfem.case.tendon import Case
from tendonfem.files.mesh_file import vtk_bricks
from tendonfem.results.fields import Fields
from tendonfem.results.recovery.solid import recovered
from tendonfem.results.stress_measures import largest_principal, lengthwise_shear
from tendonfem.runtime.errors import MissingLibraryError

if TYPE_CHECKING:
    import pyvista

_PARTING = 2e-5  # of a strand's radius, or of the duct's
_CELL_DATA = {
    "axial_stress_MPa": ("axial_stress", 1e-6),
    "von_mises_MPa": ("von_mises", 1e-6),
    "plastic_strain": ("plastic_strain", 1),
    "strain_used": ("strain_used", 1),
}


@dataclass(frozen=True)
class FrameGrid:
    """The cells are the bricks and then the lines. Deleted cells are left out."""

    points: np.ndarray
    bricks: np.ndarray
    lines: np.ndarray
    point_data: dict[str, np.ndarray]
    cell_data: dict[str, np.ndarray]

    def to_pyvista(self) -> pyvista.UnstructuredGrid:
        try:
            import pyvista as pv
        except ImportError:
            raise MissingLibraryError(
                "pyvista is not installed; run `pip install pyvista`"
            ) from None
        blocks = (self.bricks, self.lines)
        cells = [np.insert(nodes, 0, nodes.shape[1], axis=1).ravel() for nodes in blocks]
        kinds = np.repeat([pv.CellType.QUADRATIC_HEXAHEDRON, pv.CellType.LINE], [*map(len, blocks)])
        grid = pv.UnstructuredGrid(np.concatenate(cells), kinds.astype(np.uint8), self.points)
        grid.cell_data.update(self.cell_data)
        grid.point_data.update(self.point_data)
        grid.set_active_scalars("axial_stress_MPa")
        return grid


def frame_grid(
    case: Case, fields: Fields, frame: int, layers: np.ndarray | None = None
) -> FrameGrid:
    """The beams are kept as lines, and in `layers`, or all along, they are also swept into solids.

    Steel and grout share no point, so that each shows its own stress where they meet.
    """
    single = fields.of_frame(frame)
    if not single.alive.any():  # readers refuse an empty mesh; the cells are kept, free of stress
        single = replace(single, alive=fields.alive[[frame - 1]])
    fields = recovered(case, single, layers, keep_lines=True)
    split, alive, count = fields.split_nodes, fields.alive[0], fields.solid_count
    node = np.append(split.node, np.arange(len(fields.points)))
    bricks = np.vstack([split.bricks, vtk_bricks(split.wedges)])[alive[:count]]
    lines = len(split.node) + fields.lines[alive[count:]]
    is_used = np.zeros(len(node), bool)
    is_used[bricks] = is_used[lines] = True
    used, number = np.flatnonzero(is_used), np.cumsum(is_used, dtype=np.int32) - 1

    cell_data = {
        name: getattr(fields, field)[0] * np.float32(factor)
        for name, (field, factor) in _CELL_DATA.items()
    }
    cell_data["strand"] = fields.strand.astype(np.int32)
    is_recovered = np.zeros(len(alive)) if fields.is_recovered is None else fields.is_recovered
    cell_data["recovered"] = is_recovered.astype(np.uint8)
    if (slip := fields.cell_slip()) is not None:
        cell_data["slip_mm"] = slip[0] * np.float32(1e3)
    radius = np.zeros(len(node), np.float32)
    is_steel = fields.strand[count:][alive[count:]] > 0
    radius[lines] = np.where(is_steel, case.steel.diameter, case.tendon.duct_diameter)[:, None] / 2
    point_data = {
        "displacement_m": fields.displacement[0, node[used]],
        "tube_radius_m": radius[used],
    }
    if fields.stress is not None:
        stress = np.vstack([fields.stress[0], _beam_stress(fields)])[used] / 1e6
        point_data |= {
            "stress_MPa": stress,
            "lengthwise_shear_MPa": lengthwise_shear(stress),
            "largest_principal_MPa": largest_principal(stress).astype(np.float32),
        }
    cell_data = {name: values[alive] for name, values in cell_data.items()}
    points = np.vstack([_parted_points(case, fields), fields.points])[used]
    return FrameGrid(points, number[bricks], number[lines], point_data, cell_data)


def _parted_points(case: Case, fields: Fields) -> np.ndarray:
    """The split nodes, a hair apart. VTK's slices merge points that coincide, and their values."""
    split, count = fields.split_nodes, len(fields.bricks)
    strand = np.zeros(len(split.node), int)
    strand[split.bricks] = fields.strand[:count, None]
    strand[split.wedges] = fields.strand[count : fields.solid_count, None]
    points = fields.points[split.node]
    centres = np.vstack([[0, 0], case.positions])[strand.clip(0)]
    points[:, :2] -= _PARTING * np.sign(strand)[:, None] * (points[:, :2] - centres)
    return points


def _beam_stress(fields: Fields) -> np.ndarray:
    """(point, 6): only zz, the mean of the living beams that meet at the point."""
    beams, count = slice(fields.solid_count, None), len(fields.points)
    total, alive = (
        np.bincount(fields.lines.ravel(), np.repeat(values[0, beams], 2), count)
        for values in (fields.axial_stress, fields.alive)
    )
    stress = np.zeros((count, 6), np.float32)
    stress[:, 2] = total / alive.clip(1)
    return stress
