"""One figure for print, which keeps every point that it draws for its CSV file."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tendonfem.post.charts.strands import add_legend
from tendonfem.post.charts.style import new_figure
from tendonfem.post.report.page import Chart

FOLDER = "figures"
PAPER = "the paper's text"
PRINTED: dict[str, Any] = {"ls": "", "marker": "*", "ms": 10, "mec": "black", "mew": 0.7}
PRINTED |= {"mfc": "white", "zorder": 4, "label": "Printed in the paper"}
_WIDTH = 160 / 25.4  # the text of an A4 thesis


class FigureSheet:
    def __init__(
        self, number: int, columns: tuple[str, str], panels: int, height: float, **shared: Any
    ) -> None:
        """`columns` name x and y in the CSV file."""
        self._number, self._columns = number, ["panel", "series", "source", *columns]
        self._rows: list[list[object]] = []
        self.figure, axes = new_figure(1, panels, (_WIDTH, height), squeeze=False, **shared)
        self.panels = list(axes[0])

    def name_panels(self, *titles: str) -> None:
        for letter, panel, title in zip("ab", self.panels, titles, strict=True):
            panel.set_title(f"({letter}) {title}", loc="left", fontsize=10)

    def draw(
        self, panel: Any, series: str, source: str, x: ArrayLike, y: ArrayLike, **style: Any
    ) -> None:
        """Points that are None are left out."""
        points = np.array([x, y], float).T
        points = points[~np.isnan(points).any(axis=1)]
        panel.plot(*points.T, **style)
        if panel in self.panels:  # an inset only repeats its panel's points
            letter = "ab"[self.panels.index(panel)]
            self._rows += [[letter, series, source, *point] for point in points.tolist()]

    def chart(self, caption: str, note: str, legend_columns: int) -> Chart:
        """`note` is printed in the figure, so that it stays with the figure when that is copied."""
        add_legend(self.figure, legend_columns)
        self.figure.supxlabel(note, fontsize=8, color="0.25")
        return Chart(
            f"figure-{self._number}", f"Figure {self._number}. {caption}", self.figure,
            self._columns, self._rows, FOLDER, is_for_print=True,
        )  # fmt: skip
