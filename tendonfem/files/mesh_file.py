"""Write a solid mesh through meshio. All the ways round meshio's traps are here."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from tendonfem.files.atomic import replacing

if TYPE_CHECKING:
    import numpy as np

    from tendonfem.meshing.layers import Layers
    from tendonfem.meshing.solid_mesh import SolidMesh

MESH_FORMATS: dict[str, dict[str, Any]] = {
    ".vtu": {"file_format": "vtu"},
    ".vtk": {"file_format": "vtk42"},
    # meshio takes .msh for Ansys, and its Gmsh 4 writer wants a geometry behind the mesh. Its
    # text files hold corrupt data under numpy 2.
    ".msh": {"file_format": "gmsh22", "binary": True},
}
_CELL_TYPES = {20: "hexahedron20", 15: "wedge15"}
_WEDGE_AS_BRICK = [0, 1, 2, 2, 3, 4, 5, 5, 6, 7, 2, 8, 9, 10, 5, 11, 12, 13, 14, 14]


def vtk_bricks(nodes: np.ndarray) -> np.ndarray:
    """Solid cells as VTK's 20-node bricks: a wedge is a brick with one side collapsed.

    VTK 9.7 mirrored its wedge, so either order of a wedge's nodes is inside out in some version.
    """
    return nodes[:, _WEDGE_AS_BRICK] if nodes.shape[1] == 15 else nodes


def load_meshio() -> Any:
    """meshio, taught the 15-node wedge that its formats know but its `Mesh` refuses."""
    import meshio

    meshio._mesh.topological_dimension.setdefault("wedge15", 3)
    return meshio


def write_mesh(path: Path, layers: Layers, mesh: SolidMesh) -> None:
    meshio, suffix = load_meshio(), path.suffix.lower()
    data = {
        "strand": [cells.strand.astype("int32") for cells in mesh.cells],
        "layer": [cells.layer.astype("int32") for cells in mesh.cells],
        "bare": [layers.bare[cells.layer].astype("int32") for cells in mesh.cells],
    }
    names = {}
    blocks = [("hexahedron20", vtk_bricks(cells.nodes)) for cells in mesh.cells]
    if suffix == ".msh":
        # Gmsh's tags start at 1, so the grout and then the duct come after the last strand.
        grout = max(int(strand.max()) for strand in data["strand"]) + 1
        tags = [
            (strand + (grout - 2 * strand) * (strand <= 0)).astype("int32")
            for strand in data["strand"]
        ]
        # meshio cannot read other data back from a file with both bricks and wedges.
        data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
        names = {f"strand{tag}": [tag, 3] for tag in range(1, grout)} | {"grout": [grout, 3]}
        if any((cells.strand < 0).any() for cells in mesh.cells):
            names["duct"] = [grout + 1, 3]
        blocks = [(_CELL_TYPES[cells.nodes.shape[1]], cells.nodes) for cells in mesh.cells]
    with replacing(path) as scratch:
        whole = meshio.Mesh(mesh.points, blocks, cell_data=data, field_data=names)
        meshio.write(scratch, whole, **MESH_FORMATS[suffix])
