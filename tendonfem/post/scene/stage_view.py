"""A run in two pyvista renderers: the void on the left, its numbered cross-section on the right."""

from dataclasses import replace
from typing import Any

import numpy as np

from tendonfem.post.scene.actors import PolygonActor, add_number, add_text, place_number
from tendonfem.post.scene.data import GROUT_PARTS, LENGTHWISE, Choice, SceneData
from tendonfem.post.scene.palette import (
    BROKEN_COLOUR,
    DUCT_COLOUR,
    GROUT_COLOUR,
    MESH_COLOUR,
    SLICE_COLOUR,
    STEEL_COLOUR,
)
from tendonfem.post.scene.section_panel import CIRCLE, SectionPanel
from tendonfem.post.scene.surface import SurfacePart

_SECTION_SHARE = 0.27
_NARROWEST_NUMBERED = 11  # pixels across a strand's end
_RING_RADIUS = 1.15  # of the tendon's
_MESH_LIFT = 0.025  # strand radii above the surface, which would otherwise hide the lines


def _movement(scale: float) -> str:
    if scale == 1:
        return ""
    return f", movement x{scale:g}" if scale else ", undeformed"


class Scene:
    data: SceneData
    body: SceneData
    """`data`, or its lengthwise cut."""

    def __init__(self, view: Any, section: Any, size: tuple[int, int], footer: float = 0.0) -> None:
        """`footer` is the share of the height that is kept free for controls."""
        self.view, self.choice, self._size, self._footer = view, Choice(), size, footer
        view.SetViewport(0, 0, 1 - _SECTION_SHARE, 1)
        section.SetViewport(1 - _SECTION_SHARE, 0, 1, 1)
        for renderer in (view, section):
            renderer.SetBackground(1, 1, 1)
        view.AutomaticLightCreationOn()  # pyvista switches off the headlight, and so all shading
        self.panel = SectionPanel(section, (size[0] * _SECTION_SHARE, size[1]), footer)
        self._coloured = PolygonActor(view, self.panel.scale)
        self._grout, self._duct, self._steel, self._markers = (
            PolygonActor(view, colour)
            for colour in (GROUT_COLOUR, DUCT_COLOUR, STEEL_COLOUR, BROKEN_COLOUR)
        )
        self._mesh = PolygonActor(view, MESH_COLOUR)
        self._ring = PolygonActor(view, SLICE_COLOUR)
        self._ring.actor.prop.line_width = 3
        self.title = add_text(view, "", 0.02, 0.925, 24, bold=True)
        self.state = add_text(view, "", 0.02, 0.865, 20)
        self.note = add_text(view, "", 0.02, footer + 0.02, 16, "#444444")
        self._field_note = add_text(view, "", 0.02, footer + 0.058, 15, "#444444")
        self._key = add_text(view, "", 0.98, footer + 0.02, 16, "#B04A00", align="right")
        self._numbers: list[Any] = []

    def warm_up(self) -> None:
        """Show one triangle of each kind, so that rendering compiles the shaders ahead of time."""
        triangle = np.eye(3), np.array([[0, 1, 2]])
        self._coloured.set(*triangle, np.zeros(3))
        self._grout.set(*triangle)
        self._mesh.set(np.eye(3), np.array([[0, 1]]))
        self.view.GetActiveCamera().ParallelProjectionOn()
        self.title.SetInput("Stage")

    def load(self, data: SceneData) -> None:
        self.data = self.body = data
        self._numbers = [add_number(self.view) for _ in data.positions]
        self._aim()
        self.show()
        self.view.GetActiveCamera().AddObserver("ModifiedEvent", lambda *_: self._place_numbers())

    def show(self, **changes: Any) -> None:
        """Change any of the attributes of `Choice`. The caller renders."""
        self.choice = choice = replace(self.choice, **changes)
        before = self.body
        self.body = data = (choice.grout == LENGTHWISE and self.data.cut) or self.data
        surface, frame = data.surface, data.frames[choice.frame]
        colouring = data.colourings[choice.field]
        moved = data.placed(surface.points + choice.scale * data.motion[choice.frame, surface.node])
        values = colouring.values[choice.frame, surface.cell]
        if choice.smooth:
            values = colouring.smooth[choice.frame, surface.sample]
        alive = data.alive[choice.frame, surface.cell]
        steel = alive & (surface.part == SurfacePart.STEEL)
        around = alive & np.isin(surface.part, GROUT_PARTS[choice.grout])
        grout = around & (data.strand[surface.cell] == 0)
        coloured = grout & data.is_solid[surface.cell] if colouring.in_grout else steel
        markers = ~alive & (surface.part == SurfacePart.MARKER)
        normals = None if data.cut_direction else surface.normals
        for shape, points in (
            (self._coloured, coloured), (self._grout, grout & ~coloured),
            (self._steel, steel & ~coloured), (self._markers, markers),
            (self._duct, around & ~grout),
        ):  # fmt: skip
            triangles = surface.triangles[points[surface.triangles[:, 0]]]
            shape.set(moved, triangles, values if points is coloured else None, normals)
        edges = surface.edges[(steel | around)[surface.edges[:, 0]] & choice.mesh]
        self._mesh.set(moved + _MESH_LIFT * data.strand_radius * surface.normals, edges)
        self.title.SetInput(frame.title)
        self.state.SetInput(frame.state)
        self.note.SetInput(data.note + _movement(choice.scale))
        self._field_note.SetInput(colouring.note)
        is_marked = frame.broken and not data.cut_direction
        self._key.SetInput("Orange marks broken strands" if is_marked else "")
        self._show_ring()
        sliced = replace(self.data, cut_direction=data.cut_direction)
        self.panel.show(data if choice.slice is None else sliced, choice)
        self._moved, self._shown_values = moved, np.where(coloured, values, np.inf)
        if data is not before:
            self._aim()
        self._place_numbers()

    def frame_void(self) -> None:
        self._aim()
        self._place_numbers()

    def set_tendon_visible(self, visible: bool) -> None:
        shapes = (
            self._coloured,
            self._grout,
            self._duct,
            self._steel,
            self._markers,
            self._mesh,
            self._ring,
        )
        for actor in (
            *(shape.actor for shape in shapes),
            *self._numbers,
            self._key,
            self._field_note,
        ):
            actor.SetVisibility(visible)

    def _show_ring(self) -> None:
        """Mark the place of the slice."""
        data, slices, z = self.body, self.data.slices, self.choice.slice
        z = slices.places[slices.nearest(z)] if slices and z is not None else np.nan
        points = np.insert(_RING_RADIUS * data.outer_radius * CIRCLE, 2, z, axis=1)
        lines = (np.arange(len(points))[:, None] + [0, 1]) % len(points)
        self._ring.set(data.placed(points), lines if data.span[0] < z < data.span[1] else lines[:0])

    def _aim(self) -> None:
        data = self.body
        self._ends = {facing: data.end_points(facing) for facing in (-1, 1)}
        azimuth, elevation = data.first_angles
        back = np.array([np.sin(azimuth), np.tan(elevation), np.cos(azimuth)])
        back /= np.linalg.norm(back)
        right = np.cross([0, 1, 0], back) / np.cos(elevation)
        points = data.placed(data.surface.points)
        up = np.cross(back, right)
        width, height = (2 * abs(points @ axis).max() for axis in (right, up))
        aspect = self._size[0] * (1 - _SECTION_SHARE) / self._size[1]
        half = max(width / aspect / 0.93, height / (0.66 - self._footer)) / 2
        camera, focus = self.view.GetActiveCamera(), -up * half * (self._footer - 0.06)
        camera.ParallelProjectionOn()
        camera.SetFocalPoint(*focus)
        camera.SetPosition(*(focus + back * 10 * half))
        camera.SetViewUp(0, 1, 0)
        camera.SetParallelScale(half)
        camera.SetClippingRange(half, 20 * half)

    def _place_numbers(self) -> None:
        """Number the strands on the end that faces the camera."""
        data, camera = self.body, self.view.GetActiveCamera()
        direction = camera.GetDirectionOfProjection()
        towards = -direction[0 if data.cut_direction else 2]
        width = abs(towards) * data.strand_radius / camera.GetParallelScale() * self._size[1]
        for index, points in enumerate(self._ends[1 if towards > 0 else -1]):
            if not len(points) or width < _NARROWEST_NUMBERED:
                self._numbers[index].SetInput("")
                continue
            ink = self.panel.scale.ink(self._shown_values[points].mean())
            middle, size = self._moved[points].mean(axis=0), np.clip(0.75 * width, 10, 18)
            place_number(self._numbers[index], index + 1, middle, size, ink)
