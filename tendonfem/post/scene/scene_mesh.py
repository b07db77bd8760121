"""The part of a scene that depends on the mesh alone. The explorer reuses it at every click."""

from dataclasses import dataclass, replace

import numpy as np

from tendonfem.case.tendon import Case
from tendonfem.post.scene.colouring import Samples
from tendonfem.post.scene.slices import Slices, slices_of
from tendonfem.post.scene.surface import Surface, SurfacePart, shown_layers, surface_of
from tendonfem.results.fields import Fields, numbered_keys


@dataclass(frozen=True)
class SceneMesh:
    surface: Surface
    """It numbers its nodes and cells by their places in `nodes` and `cells`."""
    nodes: np.ndarray
    cells: np.ndarray
    holding: np.ndarray
    """The nodes at the two ends, whose mean movement the view follows."""
    samples: Samples
    slices: Slices | None


_last: dict[object, SceneMesh] = {}


def scene_mesh(case: Case, fields: Fields) -> SceneMesh:
    """Of the layers that are shown. The last one is kept."""
    arrays = (fields.points, fields.strand, shown_layers(case, fields.planes), case.positions)
    key = (
        *(hash(array.tobytes()) for array in arrays), case.bare_span, case.steel.diameter,
        case.tendon.duct_diameter, case.analysis.reanchoring,
    )  # fmt: skip
    if mesh := _last.get(key):
        return replace(mesh, samples=mesh.samples.of(fields))
    mesh = _build(case, fields)
    _last.clear()
    _last[key] = replace(mesh, samples=mesh.samples.of(fields.of_frame(0)))  # to free the rest
    return mesh


def span_of(fields: Fields, layers: np.ndarray) -> tuple[float, float]:
    return float(fields.planes[:-1][layers][0]), float(fields.planes[1:][layers][-1])


def _build(case: Case, fields: Fields) -> SceneMesh:
    shown = shown_layers(case, fields.planes)
    whole, samples = surface_of(case, fields), Samples(case, fields, shown)
    nodes, node = numbered_keys(whole.node)
    cells = np.flatnonzero(shown[fields.layer])
    cell, sample = np.searchsorted(cells, whole.cell), samples.index(whole.cell, whole.sample)
    start, end = span_of(fields, shown)
    at_ends = np.isclose(abs(fields.points[whole.node, 2] - (start + end) / 2), (end - start) / 2)
    return SceneMesh(
        replace(whole, node=node, sample=sample, cell=cell),
        nodes,
        cells,
        np.unique(whole.node[at_ends & (whole.part != SurfacePart.STEEL)]),
        samples,
        slices_of(case, fields, cells, samples) if cells[-1] < fields.solid_count else None,
    )
