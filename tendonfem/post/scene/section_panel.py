"""The right of a scene: the numbered cross-section, or a slice, over the colour bar."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from tendonfem.post.scene.actors import (
    ColourScale,
    PolygonActor,
    add_number,
    add_text,
    place_number,
)
from tendonfem.post.scene.palette import (
    BROKEN_COLOUR,
    CROSS,
    DUCT_COLOUR,
    GROUT_COLOUR,
    MESH_COLOUR,
    SLICE_COLOUR,
    STEEL_COLOUR,
)
from tendonfem.post.scene.slices import FACE_OUTLINE, FACE_TRIANGLES

if TYPE_CHECKING:
    from tendonfem.post.scene.data import Choice, SceneData

_ANGLES = np.linspace(0, 2 * np.pi, 64, endpoint=False)
CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


class SectionPanel:
    def __init__(self, renderer: Any, size: tuple[float, float], footer: float) -> None:
        self._renderer, self._size, self._footer = renderer, size, footer
        self.scale = ColourScale(renderer, footer + 0.045)
        self._coloured = PolygonActor(renderer, self.scale)
        self._grout, self._duct, self._steel, self._holes = (
            PolygonActor(renderer, colour)
            for colour in (GROUT_COLOUR, DUCT_COLOUR, STEEL_COLOUR, "#ffffff")
        )
        self._crosses, self._cut, self._mesh = (
            PolygonActor(renderer, colour) for colour in (BROKEN_COLOUR, MESH_COLOUR, MESH_COLOUR)
        )
        self._title, self._bar_title, self._bar_remark = (
            add_text(renderer, "", 0.5, y, size, align="centre")
            for y, size in ((0.885, 18), (footer + 0.15, 17), (footer + 0.005, 14))
        )
        self._numbers: list[Any] = []
        renderer.InteractiveOff()

    def show(self, data: SceneData, choice: Choice) -> None:
        """Lengths here are in outer radii of the tendon."""
        colouring, pixels = data.colourings[choice.field], self._aim()
        self.scale.set(colouring.ticks, colouring.overflows)
        self._bar_title.SetInput(colouring.title)
        self._bar_remark.SetInput(colouring.remark)
        centres, radius = data.positions / data.outer_radius, data.strand_radius / data.outer_radius
        is_sliced = data.slices is not None and choice.slice is not None
        shown = self._show_slice(data, choice) if is_sliced else self._show_largest(data, choice)
        is_gone = np.isnan(shown)
        _fill(self._holes, centres[is_gone, None] + radius * CIRCLE, 3)
        _fill(self._crosses, (centres[is_gone, None, None] + radius * CROSS).reshape(-1, 4, 2), 4)
        along = complex(*data.cut_direction or (0, 0))
        line = along * np.array([-1.1 - 0.01j, 1.1 - 0.01j, 1.1 + 0.01j, -1.1 + 0.01j])
        _fill(self._cut, np.column_stack([line.real, line.imag])[None], 1)
        size = np.clip(0.55 * radius * pixels, 10, 22)
        self._numbers += [add_number(self._renderer) for _ in centres[len(self._numbers) :]]
        for index, centre in enumerate(centres):
            ink = self.scale.ink(shown[index])
            place_number(self._numbers[index], index + 1, np.append(centre, 0), size, ink)

    def _show_largest(self, data: SceneData, choice: Choice) -> np.ndarray:
        """Return each strand's value: NaN if it is broken, and infinite if it is not coloured."""
        colouring = data.colourings[choice.field]
        self._title.SetInput(data.section_title(colouring))
        self._title.prop.color = "#000000"
        is_broken = np.isin(np.arange(len(data.positions)) + 1, data.frames[choice.frame].broken)
        discs = (data.positions[~is_broken, None] + data.strand_radius * CIRCLE) / data.outer_radius
        grout = CIRCLE[None] * data.duct_radius / data.outer_radius
        worst = colouring.worst[choice.frame]
        if colouring.in_grout:
            _fill(self._coloured, grout, 0, worst)
        else:
            _fill(self._coloured, discs, 2, worst[~is_broken])
        _fill(self._duct, CIRCLE[None][: data.duct_thickness > 0], -1)
        _fill(self._grout, grout[: not colouring.in_grout], 0)
        _fill(self._steel, discs if colouring.in_grout else discs[:0], 2)
        _fill(self._mesh, np.zeros((0, 2, 2)), 2)
        return np.where(is_broken, np.nan, np.inf if colouring.in_grout else worst)

    def _show_slice(self, data: SceneData, choice: Choice) -> np.ndarray:
        """Returns the same as `_show_largest`."""
        assert data.slices is not None and choice.slice is not None
        slices, colouring = data.slices, data.colourings[choice.field]
        index = slices.nearest(choice.slice)
        self._title.SetInput(f"Slice at {slices.places[index]:.3f} m")
        self._title.prop.color = SLICE_COLOUR
        cells = np.flatnonzero((slices.slice == index) & data.alive[choice.frame])
        points, strand = slices.points[cells] / data.outer_radius, data.strand[cells]
        values = np.repeat(colouring.values[choice.frame, cells, None], 8, axis=1)
        if choice.smooth:
            values = colouring.smooth[choice.frame, slices.samples[cells]].mean(axis=1)
        coloured = strand == 0 if colouring.in_grout else strand > 0
        for shape, faces in (
            (self._coloured, coloured), (self._duct, strand < 0),
            (self._grout, (strand == 0) & ~coloured), (self._steel, (strand > 0) & ~coloured),
        ):  # fmt: skip
            triangles = points[faces][:, FACE_TRIANGLES].reshape(-1, 3, 2)
            _fill(
                shape,
                triangles,
                2 * bool((strand[faces] > 0).any()),
                values[faces][:, FACE_TRIANGLES] if faces is coloured else None,
            )
        sides = np.column_stack([FACE_OUTLINE, np.roll(FACE_OUTLINE, 1)])
        _fill(self._mesh, points[: len(points) * choice.mesh, sides].reshape(-1, 2, 2), 2.5)
        shown = np.full(len(data.positions), np.nan)
        shown[strand[strand > 0] - 1] = np.inf if colouring.in_grout else values[strand > 0, 0]
        return shown

    def _aim(self) -> float:
        """Return the pixels across the duct."""
        width, height = self._size
        half = 1 / min(0.86 * width / height, 0.6 - self._footer)
        camera, lift = self._renderer.GetActiveCamera(), -half * (self._footer + 0.12)
        camera.ParallelProjectionOn()
        camera.SetPosition(0, lift, 10)
        camera.SetFocalPoint(0, lift, 0)
        camera.SetViewUp(0, 1, 0)
        camera.SetParallelScale(half)
        camera.SetClippingRange(1, 20)
        return height / half


def _fill(
    shape: PolygonActor, outlines: np.ndarray, z: float, values: np.ndarray | None = None
) -> None:
    """`outlines` is (polygon, corner, 2). A higher `z` lies on top.

    There is a value for each polygon, or for each corner.
    """
    count, corners, _ = outlines.shape
    points = np.pad(outlines.reshape(-1, 2), ((0, 0), (0, 1)), constant_values=z)
    cells = np.arange(len(points)).reshape(count, corners)
    if values is not None and values.size == count:
        values = np.repeat(values, corners)
    shape.set(points, cells, None if values is None else values.ravel())
