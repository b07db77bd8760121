"""The few VTK objects that scenes are made of.

They come straight from VTK: importing pyvista takes longer than drawing all of a run's pictures.
"""

from typing import Any

import numpy as np
import vtkmodules.vtkRenderingFreeType
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkLookupTable, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData
from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor
from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper, vtkTextActor

from tendonfem.post.scene.palette import PAST_COLOUR, colour_scale, rgb

_LEVELS = 255


class ColourScale:
    def __init__(self, renderer: Any, bottom: float) -> None:
        self.table = table = vtkLookupTable()
        colours = np.pad(colour_scale(_LEVELS), ((0, 0), (0, 1)), constant_values=255)
        table.SetTable(numpy_to_vtk(colours.astype(np.uint8), deep=True))
        table.SetAboveRangeColor([*rgb(PAST_COLOUR) / 255, 1])
        self._bar = bar = vtkScalarBarActor()
        bar.SetLookupTable(table)
        bar.SetOrientationToHorizontal()
        bar.SetPosition(0.09, bottom)
        bar.SetPosition2(0.82, 0.09)
        bar.SetTextPositionToPrecedeScalarBar()
        bar.SetTextPad(4)
        bar.UseCustomLabelsOn()
        bar.UnconstrainedFontSizeOn()
        font = bar.GetLabelTextProperty()
        font.SetFontSize(14)
        font.SetColor(0, 0, 0)
        font.BoldOff()
        font.ItalicOff()
        font.ShadowOff()
        # VTK 9.6 moved from printf's formats to std::format's.
        bar.SetLabelFormat("{:g}" if "{" in bar.GetLabelFormat() else "%g")
        renderer.AddViewProp(bar)
        self._shown: tuple[object, ...] = ()

    def set(self, ticks: np.ndarray, overflows: bool) -> None:
        if self._shown != (*ticks, overflows):
            self._shown = (*ticks, overflows)
            self.table.SetTableRange(ticks[0], ticks[-1])
            self.table.SetUseAboveRangeColor(overflows)
            self.table.BuildSpecialColors()
            self._bar.SetCustomLabels(numpy_to_vtk(ticks.astype(float), deep=True))

    def ink(self, value: float) -> str:
        """A colour of text that can be read on this value."""
        low, high = self.table.GetTableRange()
        return "#ffffff" if value < low + 0.6 * (high - low) else "#000000"


class PolygonActor:
    """Polygons or lines in one colour, or coloured by a value at each point."""

    def __init__(self, renderer: Any, colour: str | ColourScale) -> None:
        self._mapper, self.actor = vtkPolyDataMapper(), vtkActor()
        self._mapper.SetInputData(vtkPolyData())
        self.actor.SetMapper(self._mapper)
        if isinstance(colour, str):
            self.actor.GetProperty().SetColor(*rgb(colour) / 255)
        else:
            self._mapper.SetLookupTable(colour.table)
            self._mapper.UseLookupTableScalarRangeOn()
            self._mapper.InterpolateScalarsBeforeMappingOn()
        renderer.AddActor(self.actor)

    def set(
        self,
        points: np.ndarray,
        cells: np.ndarray,
        values: np.ndarray | None = None,
        normals: np.ndarray | None = None,
    ) -> None:
        """Cells of two points are lines. Without `normals` the colours are not shaded."""
        # Unshaded shapes take ambient light alone, so that all shapes share their shaders.
        self.actor.GetProperty().SetAmbient(1 if normals is None else 0.42)
        self.actor.GetProperty().SetDiffuse(0 if normals is None else 0.72)
        mesh, places, array = vtkPolyData(), vtkPoints(), vtkCellArray()
        places.SetData(numpy_to_vtk(points.astype(np.float32), deep=True))
        offsets = np.arange(0, cells.size + 1, cells.shape[1])
        array.SetData(
            *(numpy_to_vtkIdTypeArray(ids.ravel(), deep=True) for ids in (offsets, cells))
        )
        mesh.SetPoints(places)
        if cells.shape[1] == 2:
            mesh.SetLines(array)
        else:
            mesh.SetPolys(array)
            normals = np.tile([0, 0, 1], (len(points), 1)) if normals is None else normals
            mesh.GetPointData().SetNormals(numpy_to_vtk(normals.astype(np.float32), deep=True))
        if values is not None:
            mesh.GetPointData().SetScalars(numpy_to_vtk(values.astype(np.float32), deep=True))
        self._mapper.SetInputData(mesh)


def add_text(
    renderer: Any,
    text: str,
    x: float,
    y: float,
    size: int,
    colour: str = "#000000",
    bold: bool = False,
    align: str = "left",
) -> Any:
    """Text at a share of the renderer's width and height."""
    actor = vtkTextActor()
    actor.SetInput(text)
    actor.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
    actor.GetPositionCoordinate().SetValue(x, y)
    font = actor.GetTextProperty()
    font.SetFontSize(size)
    font.SetColor(*rgb(colour) / 255)
    font.SetBold(bold)
    font.SetJustification(("left", "centre", "right").index(align))
    renderer.AddViewProp(actor)
    return actor


def add_number(renderer: Any) -> Any:
    """Text centred on a point of the scene; see `place_number`."""
    actor = add_text(renderer, "", 0, 0, 12, bold=True, align="centre")
    actor.GetPositionCoordinate().SetCoordinateSystemToWorld()
    actor.GetTextProperty().SetVerticalJustificationToCentered()
    return actor


def place_number(actor: Any, number: int, point: np.ndarray, size: float, colour: str) -> None:
    actor.SetInput(str(number))
    actor.GetPositionCoordinate().SetValue(*point)
    actor.GetTextProperty().SetFontSize(int(size))
    actor.GetTextProperty().SetColor(*rgb(colour) / 255)


Shape = PolygonActor  # its released name
