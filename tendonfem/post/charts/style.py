"""One look for all charts."""

from io import BytesIO
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import LayoutEngine
from matplotlib.transforms import ScaledTranslation

# Okabe and Ito's palette, which stays distinct under colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
DPI = 130
# In inches, for text of 10 points.
_EDGE, _LINE, _DIGIT, _TICK = 0.08, 0.2, 0.089, 0.14


class ChartFigure(Figure):
    """A figure that pyplot does not know of, but that a notebook or a script can still show."""

    def _repr_png_(self) -> bytes:
        self.savefig(png := BytesIO(), format="png")
        return png.getvalue()

    def show(self, warn: bool = True) -> None:
        """Open the figure in a window, as `pyplot.show` does."""
        from matplotlib import pyplot

        if self.canvas.manager is None:
            pyplot.figure(FigureClass=lambda **_: self)  # type: ignore[arg-type]
        pyplot.show()


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (7.0, 4.2), **shared: Any
) -> tuple[Figure, Any]:
    """A figure that needs no screen, and its axes as `plt.subplots` returns them."""
    figure = ChartFigure(figsize=size, dpi=DPI, layout="constrained")
    axes = figure.subplots(rows, columns, **shared)
    for panel in figure.axes:
        panel.set_prop_cycle(color=COLOURS)
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def drop_layout_engine(figure: Figure) -> None:
    """Whatever the user's matplotlibrc says. With an engine, `savefig` draws a figure twice."""
    with rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)


def fix_margins(figure: Figure) -> None:
    """Lay out a plain grid of panels under a legend, from the lengths of their labels.

    Matplotlib's layout measures every label twice, which takes as long as drawing both files.
    """
    figure.set_layout_engine(_PlainGrid())


class _PlainGrid(LayoutEngine):
    _adjust_compatible, _colorbar_gridspec = True, False

    def execute(self, fig: Figure) -> None:
        _set_margins(fig)


def _set_margins(figure: Figure) -> None:
    width, height = figure.get_size_inches()
    rows, columns = figure.axes[0].get_gridspec().get_geometry()  # type: ignore[union-attr]
    for panel in figure.axes:
        panel.locator_params(nbins=6)  # ticks are half the cost of drawing
    beside = [_place_labels(panel) for panel in figure.axes]
    left = max(beside[::columns]) + _EDGE
    gap = max([0, *(room for index, room in enumerate(beside) if index % columns)]) + 3 * _EDGE
    sides = ("left", "center", "right")
    title = _LINE * any(panel.get_title(side) for panel in figure.axes for side in sides)  # type: ignore[arg-type]
    legend = sum(legend.get_window_extent().height for legend in figure.legends) / figure.dpi
    top, bottom = legend + title + 2 * _EDGE, _TICK + 2 * _LINE
    across, down = width - left - 2 * _EDGE, height - top - bottom
    between = title + 2 * _EDGE
    figure.subplots_adjust(
        left / width, bottom / height, (left + across) / width, 1 - top / height,
        wspace=gap * columns / (across - gap * (columns - 1)),
        hspace=between * rows / (down - between * (rows - 1)),
    )  # fmt: skip


def _place_labels(panel: Axes) -> float:
    """Return the inches that the panel needs on its left."""
    axis, inches = panel.yaxis, panel.figure.dpi_scale_trans
    numbers = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
    has_numbers = axis.get_tick_params().get("labelleft", True)
    room = _TICK + _DIGIT * max(map(len, numbers)) if has_numbers else 0
    axis.set_label_coords(0, 0.5, panel.transAxes + ScaledTranslation(-room, 0, inches))
    below = ScaledTranslation(0, -0.7 * _TICK - _LINE, inches)
    panel.xaxis.set_label_coords(0.5, 0, panel.transAxes + below)
    return room + _LINE * bool(panel.get_ylabel())
