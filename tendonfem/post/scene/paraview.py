"""A VTU file for each frame of a run, and the .pvd that makes them a series in ParaView."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from tendonfem.files.atomic import replacing, write_text
from tendonfem.files.mesh_file import load_meshio
from tendonfem.post.frames import frames_of
from tendonfem.post.scene.surface import shown_layers
from tendonfem.results.fields import Fields
from tendonfem.results.grid import FrameGrid, frame_grid
from tendonfem.results.recovery.solid import recovery_problem
from tendonfem.results.run import RunResult

_MOST_VALUES = 8_000_000  # nodes times frames, which take about 20 bytes each on disk


def write_series(result: RunResult, fields: Fields, folder: Path) -> Iterator[Path]:
    """Yield each file once it is written. The time of a cascade step is a fraction of its stage."""
    series = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(series, "Collection")
    layers = _recovered_layers(result, fields)
    for index, frame in enumerate(frames_of(result)):
        path = folder / f"{frame.name}.vtu"
        with replacing(path) as scratch:
            _write_frame(frame_grid(result.case, fields, index, layers), scratch)
        yield path
        time = f"{frame.stage}.{frame.step:02d}"
        ElementTree.SubElement(collection, "DataSet", timestep=time, part="0", file=path.name)
    ElementTree.indent(series)
    write_text(folder / "stages.pvd", ElementTree.tostring(series, "unicode") + "\n")
    yield folder / "stages.pvd"


def _recovered_layers(result: RunResult, fields: Fields) -> np.ndarray:
    """All of them, or in a very large series only those that the 3D views show."""
    near = shown_layers(result.case, fields.planes)
    for layers in (np.ones_like(near), near):
        if not recovery_problem(result.case, fields, layers, _MOST_VALUES):
            return layers
    return np.zeros_like(near)


def _write_frame(grid: FrameGrid, path: Path) -> None:
    blocks = [("hexahedron20", grid.bricks), ("line", grid.lines)]
    kept = [index for index, (_, nodes) in enumerate(blocks) if len(nodes)]
    cell_data = {
        name: [np.split(values, [len(grid.bricks)])[index] for index in kept]
        for name, values in grid.cell_data.items()
    }
    cells = [blocks[index] for index in kept]
    load_meshio().Mesh(grid.points, cells, grid.point_data, cell_data).write(path, "vtu")
