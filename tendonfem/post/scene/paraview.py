"""A VTU file for each frame of a run, and the .pvd that makes them a series in ParaView."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from tendonfem.files.atomic import replacing, write_text
from tendonfem.files.mesh_file import load_meshio, vtk_bricks
from tendonfem.post.frames import frames_of
from tendonfem.results.fields import Fields
from tendonfem.results.run import RunResult
from tendonfem.results.stress_measures import largest_principal, lengthwise_shear

_CELL_DATA = {
    "axial_stress_MPa": ("axial_stress", 1e-6),
    "von_mises_MPa": ("von_mises", 1e-6),
    "plastic_strain": ("plastic_strain", 1),
    "strain_used": ("strain_used", 1),
}


def write_series(result: RunResult, fields: Fields, folder: Path) -> Iterator[Path]:
    """Yield each file once it is written. The time of a cascade step is a fraction of its stage."""
    series = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(series, "Collection")
    for index, frame in enumerate(frames_of(result)):
        path = folder / f"{frame.name}.vtu"
        with replacing(path) as scratch:
            _write_frame(result, fields, index, scratch)
        yield path
        time = f"{frame.stage}.{frame.step:02d}"
        ElementTree.SubElement(collection, "DataSet", timestep=time, part="0", file=path.name)
    ElementTree.indent(series)
    write_text(folder / "stages.pvd", ElementTree.tostring(series, "unicode") + "\n")
    yield folder / "stages.pvd"


def _write_frame(result: RunResult, fields: Fields, frame: int, path: Path) -> None:
    """Steel and grout share no point, so that each shows its own stress where they meet."""
    case, split = result.case, fields.split_nodes
    node = np.append(split.node, np.arange(len(fields.points)))
    alive = fields.alive[frame]
    if not alive.any():  # meshio cannot write an empty mesh; the cells are kept, free of stress
        alive = fields.alive[frame - 1]
    solids = np.vstack([split.bricks, vtk_bricks(split.wedges)])
    lines = len(split.node) + fields.lines
    blocks = [
        (kind, points[alive[cells]], cells[alive[cells]])
        for kind, points, cells in (
            ("hexahedron20", solids, np.arange(len(solids))),
            ("line", lines, len(solids) + np.arange(len(lines))),
        )
        if alive[cells].any()
    ]
    used = np.unique(np.concatenate([points.ravel() for _, points, _ in blocks]))
    cell_data = {
        name: getattr(fields, field)[frame] * np.float32(factor)
        for name, (field, factor) in _CELL_DATA.items()
    } | {"strand": fields.strand.astype(np.int32)}
    radius = np.zeros(len(node), np.float32)
    is_steel = fields.strand[len(solids) :] > 0
    radius[lines] = np.where(is_steel, case.steel.diameter, case.tendon.duct_diameter)[:, None] / 2
    point_data = {
        "displacement_m": fields.displacement[frame, node[used]],
        "tube_radius_m": radius[used],
    }
    if fields.stress is not None:
        stress = np.vstack([fields.stress[frame], _beam_stress(fields, frame)])[used] / 1e6
        point_data |= {
            "stress_MPa": stress,
            "lengthwise_shear_MPa": lengthwise_shear(stress),
            "largest_principal_MPa": largest_principal(stress).astype(np.float32),
        }
    load_meshio().Mesh(
        fields.points[node[used]],
        [(kind, np.searchsorted(used, points).astype(np.int32)) for kind, points, _ in blocks],
        point_data,
        {name: [values[cells] for *_, cells in blocks] for name, values in cell_data.items()},
    ).write(path, "vtu")


def _beam_stress(fields: Fields, frame: int) -> np.ndarray:
    """(point, 6): only zz, the mean of the living beams that meet at the point."""
    beams, count = slice(fields.solid_count, None), len(fields.points)
    total, alive = (
        np.bincount(fields.lines.ravel(), np.repeat(values[frame, beams], 2), count)
        for values in (fields.axial_stress, fields.alive)
    )
    stress = np.zeros((count, 6), np.float32)
    stress[:, 2] = total / alive.clip(1)
    return stress
