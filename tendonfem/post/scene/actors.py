"""The few pyvista objects that scenes are made of. Each is made once, and then given new data."""

from typing import Any

import numpy as np
import pyvista as pv

from tendonfem.post.scene.palette import PAST_COLOUR, colour_scale

_LEVELS = 255


class ColourScale:
    """The colours of a field, and their bar. `bottom` is a share of the renderer's height."""

    def __init__(self, renderer: Any, bottom: float) -> None:
        colours = np.pad(colour_scale(_LEVELS), ((0, 0), (0, 1)), constant_values=255)
        self.table = pv.LookupTable(values=colours.astype(np.uint8))
        self._renderer, self._bottom = renderer, bottom
        self._bar = PolygonActor(renderer, self)
        self._labels: list[pv.Text] = []

    def set(self, ticks: np.ndarray, overflows: bool) -> None:
        """The renderer's camera must already look down z, with parallel projection."""
        self.table.SetTableRange(ticks[0], ticks[-1])  # `scalar_range` would rebuild the colours
        self.table.above_range_color = PAST_COLOUR if overflows else None
        self.table.BuildSpecialColors()
        camera = self._renderer.GetActiveCamera()
        height = 2 * camera.GetParallelScale()
        y = camera.GetFocalPoint()[1] + height * (self._bottom - 0.5)
        low, high = y + 0.05 * height, y + 0.085 * height
        corners = np.array([[-1, low, 0], [1, low, 0], [1, high, 0], [-1, high, 0]])
        self._bar.set(corners, np.arange(4)[None], ticks[[0, -1, -1, 0]])
        self._labels += [add_number(self._renderer) for _ in ticks[len(self._labels) :]]
        for label in self._labels[len(ticks) :]:
            label.input = ""
        for label, tick, x in zip(
            self._labels, ticks, np.linspace(-1, 1, len(ticks)), strict=False
        ):
            place_number(label, tick, np.array([x, y + 0.028 * height, 0]), 14, "#000000")
            label.prop.bold = False

    def ink(self, value: float) -> str:
        """A colour of text that can be read on this value."""
        low, high = self.table.scalar_range
        return "#ffffff" if value < low + 0.6 * (high - low) else "#000000"


class PolygonActor:
    """Polygons or lines in one colour, or coloured by a value at each point."""

    def __init__(self, renderer: Any, colour: str | ColourScale) -> None:
        self._mesh = pv.PolyData()
        mapper = pv.DataSetMapper(self._mesh)
        self.actor = pv.Actor(mapper=mapper)
        self.actor.prop.interpolation = "gouraud"
        mapper.scalar_visibility = not isinstance(colour, str)
        if isinstance(colour, str):
            self.actor.prop.color = colour
        else:
            mapper.lookup_table = colour.table
            mapper.UseLookupTableScalarRangeOn()
            mapper.interpolate_before_map = True
        renderer.AddActor(self.actor)

    def set(
        self,
        points: np.ndarray,
        cells: np.ndarray,
        values: np.ndarray | None = None,
        normals: np.ndarray | None = None,
    ) -> None:
        """Cells of two points are lines. Without `normals` the colours are not shaded."""
        mesh = self._mesh
        mesh.Initialize()
        if not len(cells):
            return
        # Unshaded shapes take ambient light alone, so that all shapes share their shaders.
        self.actor.prop.ambient, self.actor.prop.diffuse = (
            (1, 0) if normals is None else (0.42, 0.72)
        )
        mesh.points = points.astype(np.float32)
        if cells.shape[1] == 2:
            mesh.lines = pv.CellArray.from_regular_cells(cells, deep=True)
        else:
            mesh.faces = pv.CellArray.from_regular_cells(cells, deep=True)
            normals = np.tile([0, 0, 1], (len(points), 1)) if normals is None else normals
            mesh.point_data.active_normals = normals.astype(np.float32)
        if values is not None:
            mesh.point_data.set_scalars(values.astype(np.float32))


def add_text(
    renderer: Any,
    text: str,
    x: float,
    y: float,
    size: int,
    colour: str = "#000000",
    bold: bool = False,
    align: str = "left",
) -> pv.Text:
    """Text at a share of the renderer's width and height."""
    actor = pv.Text(text)
    actor.prop = pv.TextProperty(
        color=colour, font_size=size, bold=bold, font_family="arial",
        justification_horizontal=align.replace("centre", "center"),
    )  # fmt: skip
    actor.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
    actor.GetPositionCoordinate().SetValue(x, y)
    renderer.AddViewProp(actor)
    return actor


def add_number(renderer: Any) -> pv.Text:
    """Text centred on a point of the scene; see `place_number`."""
    actor = add_text(renderer, "", 0, 0, 12, bold=True, align="centre")
    actor.GetPositionCoordinate().SetCoordinateSystemToWorld()
    actor.prop.justification_vertical = "center"
    return actor


def place_number(actor: Any, number: float, point: np.ndarray, size: float, colour: str) -> None:
    actor.input = f"{number:zg}"
    actor.GetPositionCoordinate().SetValue(*point)
    actor.prop.font_size, actor.prop.color = int(size), colour


Shape = PolygonActor  # its released name
