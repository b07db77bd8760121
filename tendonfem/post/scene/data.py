"""All that a 3D view of a run needs, as plain arrays. Pictures, viewer and report share it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from tendonfem.post.frames import Frame, frames_of
from tendonfem.post.scene.colouring import Colouring, Samples, colourings_of
from tendonfem.post.scene.lengthwise import cut_layers, lengthwise_cut
from tendonfem.post.scene.scene_mesh import scene_mesh, span_of
from tendonfem.post.scene.slices import Slices
from tendonfem.post.scene.surface import Surface, SurfacePart, shown_layers
from tendonfem.results.recovery.solid import recovered

if TYPE_CHECKING:
    from tendonfem.case.tendon import Case
    from tendonfem.results.fields import Fields
    from tendonfem.results.run import RunResult

LENGTHWISE = "lengthwise"
_LOWER_HALF = (SurfacePart.LOWER_GROUT, SurfacePart.LOWER_DUCT)
GROUT_PARTS = {
    "cut": _LOWER_HALF,
    "hidden": (),
    "whole": (*_LOWER_HALF, SurfacePart.UPPER_GROUT, SurfacePart.UPPER_DUCT),
    LENGTHWISE: _LOWER_HALF,
}

_LONGEST_IN_DUCTS, _LONGEST_CUT_IN_DUCTS = 12, 5
_AZIMUTH, _ELEVATION = 42.0, 17.0  # degrees from the axis, and above it


@dataclass(frozen=True)
class Choice:
    """What a view shows. `tendon_view.js` has the same."""

    frame: int = 0
    field: str = "axial_stress"
    grout: str = "cut"
    scale: float = 1.0
    smooth: bool = True
    mesh: bool = False
    slice: float | None = None
    """z of the slice that takes the place of the numbered cross-section."""


@dataclass(frozen=True)
class SceneData:
    """Its surface numbers only the cells, nodes and samples that are shown."""

    frames: list[Frame]
    surface: Surface
    motion: np.ndarray
    """(frame, node, 3): displacement, less that of the shown length as a whole."""
    alive: np.ndarray
    strand: np.ndarray
    """(cell)"""
    is_solid: np.ndarray
    """(cell)"""
    colourings: dict[str, Colouring]
    positions: np.ndarray
    strand_radius: float
    duct_radius: float
    span: tuple[float, float]
    has_void: bool
    shortening: int
    """A long void is drawn this many times shorter, or it would be a hairline."""
    cut: SceneData | None = None
    """The lengthwise cut, if there are solids at a grout face."""
    cut_direction: tuple[float, float] | None = None
    """Only of a cut: the direction in the section that it draws upwards."""
    slices: Slices | None = None
    """None if beams are drawn as tubes."""
    duct_thickness: float = 0.0

    @property
    def note(self) -> str:
        text = f"{self.span[0]:.2f} to {self.span[1]:.2f} m along the tendon"
        if self.cut_direction:
            text = f"Cut along the axis, {self.span[0]:.3f} to {self.span[1]:.3f} m"
        return text + (f", drawn {self.shortening} times shorter" if self.shortening > 1 else "")

    @property
    def outer_radius(self) -> float:
        return self.duct_radius + self.duct_thickness

    @property
    def grout_choices(self) -> list[str]:
        return [name for name in GROUT_PARTS if name != LENGTHWISE or self.cut]

    @property
    def first_angles(self) -> tuple[float, float]:
        """Azimuth and elevation in radians, from the side where the first strand breaks."""
        if self.cut_direction:
            return -math.pi / 2, 0.0
        first = next((frame.broken for frame in self.frames if frame.broken), (1,))
        return math.radians(_side(self.positions, first[0]) * _AZIMUTH), math.radians(_ELEVATION)

    def section_title(self, colouring: Colouring) -> str:
        if colouring.in_grout:
            return "Largest in the grout"
        return "Largest in the void" if self.has_void else "Largest in each strand"

    def end_points(self, facing: int) -> list[np.ndarray]:
        """For each strand, the points about its number when the end towards ±z is seen."""
        surface = self.surface
        if self.cut_direction:
            in_grout = surface.points[surface.part != SurfacePart.STEEL, 2]
            far_end = self.span[int(in_grout.min() > self.span[0] + 1e-6)]
            is_there = np.isin(
                surface.cell, surface.cell[abs(surface.points[:, 2] - far_end) < 1e-6]
            )
        else:
            at_end = facing * (surface.points[:, 2] - self.span[facing > 0]) > -1e-6
            is_there = at_end & (surface.normals[:, 2] == facing)
        points = np.flatnonzero(is_there)
        strand = self.strand[surface.cell[points]]
        return [points[strand == i + 1] for i in range(len(self.positions))]

    def placed(self, points: np.ndarray) -> np.ndarray:
        """Points of the tendon as they are drawn, about the middle of the shown length."""
        return (points - [0, 0, sum(self.span) / 2]) / [1, 1, self.shortening]


def _side(positions: np.ndarray, strand: int) -> int:
    return 1 if positions[strand - 1, 0] > -1e-6 else -1


def is_in_sight(case: Case, first_broken: int) -> np.ndarray:
    """(strand): whether the first view shows it in the grout, with no other strand before it."""
    x, y = case.positions.T
    azimuth, elevation = math.radians(_AZIMUTH), math.radians(_ELEVATION)
    sight = complex(_side(case.positions, first_broken) * math.sin(azimuth), math.tan(elevation))
    turned = (x + 1j * y) * abs(sight) / sight
    apart = turned - turned[:, None]
    is_behind = (apart.real > 0) & (abs(apart.imag) < 0.75 * case.steel.diameter)
    return (y > -1e-6) & ~is_behind.any(axis=1)


def scene_data(result: RunResult, fields: Fields, fixed_scale: bool = False) -> SceneData:
    """With `fixed_scale` the steel's colours span its whole curve, so that runs compare."""
    case, shown = result.case, shown_layers(result.case, fields.planes)
    solved, fields = fields, recovered(case, fields, shown)
    mesh = scene_mesh(case, fields)
    colourings, cells = colourings_of(case, fields, mesh.samples, fixed_scale), mesh.cells
    start, end = span_of(fields, shown)
    drift = fields.displacement[:, mesh.holding].mean(axis=1, keepdims=True)
    scene = SceneData(
        frames_of(result),
        mesh.surface,
        fields.displacement.take(mesh.nodes, axis=1) - drift,
        fields.alive[:, cells],
        fields.strand[cells],
        cells < fields.solid_count,
        {name: field.picked(cells, field.smooth) for name, field in colourings.items()},
        case.positions,
        case.steel.diameter / 2,
        case.tendon.duct_diameter / 2,
        (start, end),
        case.bare_span is not None,
        math.ceil((end - start) / (_LONGEST_IN_DUCTS * case.tendon.duct_diameter)),
        slices=mesh.slices,
        duct_thickness=case.duct_ring.thickness,
    )
    layers = cut_layers(case, solved if solved.solid_count else fields) & shown
    if not layers.any():
        return scene
    return replace(scene, cut=_cut_scene(scene, fields, layers, mesh.samples, colourings))


def _cut_scene(
    scene: SceneData,
    fields: Fields,
    layers: np.ndarray,
    samples: Samples,
    colourings: dict[str, Colouring],
) -> SceneData:
    """Through the first strand to break that is off the axis."""
    broken = [number - 1 for frame in scene.frames for number in frame.broken]
    places = (*scene.positions[broken], *scene.positions, np.array([0.0, 1.0]))
    direction = next(place / np.hypot(*place) for place in places if np.hypot(*place) > 1e-6)
    cut = lengthwise_cut(fields, layers, direction)
    cells, cell = np.unique(cut.surface.cell, return_inverse=True)
    sample = samples.index(cut.surface.cell[:, None], cut.nodes)
    weights = cut.weights.astype(np.float32)

    def on_cut(values: np.ndarray) -> np.ndarray:
        first, second = (values.take(end, axis=1) for end in sample.T)
        return first * weights[:, 0] + second * weights[:, 1]

    moved = (fields.displacement.take(cut.nodes, axis=1) * weights[..., None]).sum(axis=2)
    moved -= moved[:, cut.surface.part != SurfacePart.STEEL].mean(axis=1, keepdims=True)
    start, end = span_of(fields, layers)
    return replace(
        scene,
        surface=replace(cut.surface, cell=cell),
        motion=moved @ cut.rotation.T * [0, 1, 1],
        alive=fields.alive[:, cells],
        strand=fields.strand[cells],
        is_solid=np.ones(len(cells), bool),
        colourings={
            name: field.picked(cells, on_cut(field.smooth)) for name, field in colourings.items()
        },
        span=(start, end),
        shortening=max(round((end - start) / (_LONGEST_CUT_IN_DUCTS * 2 * scene.duct_radius)), 1),
        slices=None,
        cut_direction=(float(direction[0]), float(direction[1])),
    )
