"""The right of a scene: the numbered cross-section over the colour bar."""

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
    GROUT_COLOUR,
    MESH_COLOUR,
    STEEL_COLOUR,
)

if TYPE_CHECKING:
    from tendonfem.post.scene.data import Choice, SceneData

_ANGLES = np.linspace(0, 2 * np.pi, 64, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


class SectionPanel:
    def __init__(self, renderer: Any, size: tuple[float, float], footer: float) -> None:
        self._renderer, self._size, self._footer = renderer, size, footer
        self.scale = ColourScale(renderer, footer + 0.045)
        self._coloured = PolygonActor(renderer, self.scale)
        self._grout, self._steel, self._holes, self._crosses, self._cut = (
            PolygonActor(renderer, colour)
            for colour in (GROUT_COLOUR, STEEL_COLOUR, "#ffffff", BROKEN_COLOUR, MESH_COLOUR)
        )
        self._title, self._bar_title, self._bar_remark = (
            add_text(renderer, "", 0.5, y, size, align="centre")
            for y, size in ((0.885, 18), (footer + 0.15, 17), (footer + 0.005, 14))
        )
        self._numbers: list[Any] = []
        renderer.InteractiveOff()

    def show(self, data: SceneData, choice: Choice) -> None:
        """Lengths here are in duct radii."""
        colouring = data.colourings[choice.field]
        self.scale.set(colouring.ticks, colouring.overflows)
        self._title.SetInput(data.section_title(colouring))
        self._bar_title.SetInput(colouring.title)
        self._bar_remark.SetInput(colouring.remark)
        centres, radius = data.positions / data.duct_radius, data.strand_radius / data.duct_radius
        is_broken = np.isin(np.arange(len(centres)) + 1, data.frames[choice.frame].broken)
        discs, duct = centres[:, None] + radius * _CIRCLE, _CIRCLE[None]
        worst = colouring.worst[choice.frame]
        if colouring.in_grout:
            _fill(self._coloured, duct, 0, worst)
        else:
            _fill(self._coloured, discs[~is_broken], 2, worst[~is_broken])
        _fill(self._grout, duct[: not colouring.in_grout], 0)
        _fill(self._steel, discs[~is_broken & colouring.in_grout], 2)
        _fill(self._holes, discs[is_broken], 2)
        _fill(self._crosses, (centres[is_broken, None, None] + radius * CROSS).reshape(-1, 4, 2), 3)
        along = complex(*data.cut_direction or (0, 0))
        line = along * np.array([-1.1 - 0.01j, 1.1 - 0.01j, 1.1 + 0.01j, -1.1 + 0.01j])
        _fill(self._cut, np.column_stack([line.real, line.imag])[None], 1)
        size = np.clip(0.55 * radius * self._aim(), 10, 22)
        self._numbers += [add_number(self._renderer) for _ in centres[len(self._numbers) :]]
        for index, centre in enumerate(centres):
            is_plain = colouring.in_grout or is_broken[index]
            ink = "#000000" if is_plain else self.scale.ink(worst[index])
            place_number(self._numbers[index], index + 1, np.append(centre, 0), size, ink)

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
    """`outlines` is (polygon, corner, 2). A higher `z` lies on top."""
    count, corners, _ = outlines.shape
    points = np.pad(outlines.reshape(-1, 2), ((0, 0), (0, 1)), constant_values=z)
    cells = np.arange(len(points)).reshape(count, corners)
    shape.set(points, cells, None if values is None else np.repeat(values, corners))
