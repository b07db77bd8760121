"""A map of the cross-section for each stage: how close each strand is to rupture."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PathCollection
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from tendonfem.post.charts.style import new_figure
from tendonfem.post.report.page import Chart
from tendonfem.post.scene.palette import BROKEN_COLOUR, COLOUR_MAP, CROSS, GROUT_COLOUR, PAST_COLOUR
from tendonfem.results.run import RunResult

_CUT_COLOUR = "0.45"
_WIDTH, _CELL = 8.0, np.array([2.2, 2.55])  # inches; a panel in duct radii
_ROWS_A_CHART = 3
_SMALLEST_WITH_VALUES = 0.12  # a strand's diameter over the duct's
_COLUMNS = ("stage", "strand", "x_mm", "y_mm", "broken", "void_force_kN", "strain_used")


def section_maps(result: RunResult) -> Iterator[Chart]:
    """Several charts if there are many stages."""
    stages = [index for index, stage in enumerate(result.stages) if stage.steps]
    across = 3 if _has_values(result) else 2
    size = across * _ROWS_A_CHART
    for page, first in enumerate(range(0, len(stages), size), 1):
        name = "sections" + (f"-{page}" if page > 1 else "")
        yield _chart(result, name, stages[first : first + size], across)


def _chart(result: RunResult, name: str, stages: list[int], across: int) -> Chart:
    case = result.case
    down, inches = -(-len(stages) // across), _WIDTH / across / _CELL[0]
    across = min(across, len(stages))
    figure, axes = new_figure(size=(_WIDTH, down * _CELL[1] * inches + 1.25))
    scale = ScalarMappable(Normalize(0, 100), colormaps[COLOUR_MAP].with_extremes(over=PAST_COLOUR))
    shapes: list[tuple[Path, Any]] = []
    for place, index in enumerate(stages):
        centre = _CELL * [place % across, -(place // across)]
        shapes += _panel(result, index, centre, scale)
        axes.text(
            *(centre + np.array([0, 1.06])), _title(result, index), ha="center", va="bottom", size=9
        )
    paths, colours = zip(*shapes, strict=True)
    axes.add_collection(PathCollection(paths, facecolors=colours, linewidths=0), autolim=False)
    axes.set(xlim=_CELL[0] * np.array([-0.5, across - 0.5]), aspect="equal")
    axes.set_ylim(-1.05 - _CELL[1] * (down - 1), _CELL[1] - 1.05)
    axes.set_axis_off()
    bar = figure.colorbar(
        scale, ax=axes, location="bottom", extend="max", shrink=0.6, aspect=35, pad=0.02
    )
    bar.set_label("Rupture strain used (%)")
    crosses = [
        Line2D([], [], ls="", marker="X", ms=9, c=ink) for ink in (_CUT_COLOUR, BROKEN_COLOUR)
    ]
    figure.legend(
        crosses, ["Cut", "Ruptured"], loc="outside upper center", ncols=2, frameon=False,
        fontsize=9,
    )  # fmt: skip
    rows = [
        [index, strand.strand, *(place * 1e3).round(3), *map(strand.to_dict().get, _COLUMNS[4:])]
        for index in stages
        for strand, place in zip(result.stages[index].strands, case.positions, strict=True)
    ]
    values = " Under each number is the strand's force in kN." * _has_values(result)
    caption = f"The cross-section in the void at the end of each stage, x to the right.{values}"
    if len(stages) <= stages[-1] - stages[0]:
        caption += " Stages whose strand had ruptured already change nothing and are left out."
    return Chart(name, caption, figure, _COLUMNS, rows)


def _has_values(result: RunResult) -> bool:
    case = result.case
    return case.steel.diameter / case.tendon.duct_diameter > _SMALLEST_WITH_VALUES


def _title(result: RunResult, index: int) -> str:
    stage = result.stages[index]
    first_event = "corroded" if result.case.damage.corroded else "grouted"
    event = f"strand {stage.cut} cut" if stage.cut else first_event
    force = result.forces_left[index] * result.stressed_force
    used = max(strand.strain_used or 0 for strand in stage.strands)
    state = "failed" if stage.failed else f"{force / 1e3:.0f} kN, up to {used:.0%} used"
    return f"Stage {index}: {event}\n{state}"


def _panel(
    result: RunResult, index: int, centre: np.ndarray, scale: ScalarMappable
) -> Iterator[tuple[Path, Any]]:
    case = result.case
    radius = case.steel.diameter / case.tendon.duct_diameter
    ruptured = {lost.strand for stage in result.stages[: index + 1] for lost in stage.ruptures}
    places = centre + 2 * case.positions / case.tendon.duct_diameter
    yield Path.circle(tuple(centre)), GROUT_COLOUR
    for strand, place in zip(result.stages[index].strands, places, strict=True):
        used, number = 100 * (strand.strain_used or 0), _glyphs(str(strand.strand), "bold")
        fill = "white" if strand.broken else scale.to_rgba(np.array(used))
        ink = "white" if not strand.broken and used < 60 else "black"
        yield Path.circle(place, radius), fill
        letters = min(0.85 * radius, 0.13) if _has_values(result) else radius
        if strand.broken:
            colour = BROKEN_COLOUR if strand.strand in ruptured else _CUT_COLOUR
            yield _placed(_cross(), place, radius), colour
        if strand.broken or not _has_values(result):
            yield _placed(number, place, letters), ink
            continue
        lift, force = np.array([0, 0.47 * letters]), f"{(strand.void_force or 0) / 1e3:.0f}"
        yield _placed(number, place + lift, 0.95 * letters), ink
        yield _placed(_glyphs(force, "normal"), place - lift, 0.85 * letters), ink


@cache
def _glyphs(text: str, weight: str) -> Path:
    """Centred outlines, which shrink with the strands and draw far faster than text."""
    outline = TextPath((0, 0), text, size=1, prop={"weight": weight})  # type: ignore[arg-type]
    points = np.asarray(outline.vertices)
    drawn = points[outline.codes != Path.CLOSEPOLY]
    return Path(points - (drawn.min(axis=0) + drawn.max(axis=0)) / 2, outline.codes)


@cache
def _cross() -> Path:
    arms = [Path(np.vstack([arm, arm[:1]]), closed=True) for arm in CROSS]
    return Path.make_compound_path(*arms)


def _placed(path: Path, place: np.ndarray, size: float) -> Path:
    return Path(np.asarray(path.vertices) * size + place, path.codes)
