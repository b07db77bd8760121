"""Lay out any finished chart again, at the width and font size of a printed page."""

import re
from itertools import combinations
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text

from tendonfem.case.print_style import PrintStyle

_DESIGN_POINTS = 10  # charts are written for this size of text
_INCH = 0.0254
_NARROWEST_PANEL_EMS, _SIDE_LABELS_EMS = 13.5, 4
_TALLEST_STACK = 8.0  # inches, which leaves room on A4 or Letter for a legend and a caption
_DRAWING_LABELS = 1.25  # inches above and below a drawing, at the design size
_SMALLEST_POINTS = 5
_WORD = re.compile(r"(?:\$[^$]*\$|\S)+")  # a formula stays whole


def fit_to_page(figure: Figure, style: PrintStyle) -> None:
    """Set the figure's width and its text's size. Its height follows from what it holds."""
    scale, em = style.font_size / _DESIGN_POINTS, style.font_size / 72
    old_width, old_height = figure.get_size_inches()
    width = style.width / _INCH if style.width else old_width
    # Text does not shrink with the page, so a narrow chart must be taller in proportion.
    height = old_height * max(width / old_width, 0.85 * scale)
    if not figure.axes[0].axison:  # but a drawing keeps its shape
        height = (old_height - _DRAWING_LABELS) * width / old_width + _DRAWING_LABELS * scale
    figure.set_layout_engine("constrained")
    _scale_text_and_lines(figure, scale)
    if (more_rows := _stack_narrow_panels(figure, width / em)) > 1:
        height = min(0.8 * scale * old_height * more_rows, _TALLEST_STACK)
    figure.set_size_inches(width, height)
    for legend in list(figure.legends):
        before = legend.get_window_extent().height
        height += (_reflow(legend, figure, scale).get_window_extent().height - before) / figure.dpi
    figure.set_size_inches(width, height)
    for text in figure.texts:
        _wrap(text, 0.97 * (figure.bbox.height if text.get_rotation() else figure.bbox.width))
    figure.draw_without_rendering()
    for panel in figure.axes:
        _fit_labels(panel, figure, scale)
        if not panel.axison:
            _shrink_until_apart(list(panel.texts))


def _scale_text_and_lines(figure: Figure, scale: float) -> None:
    axes = [axis for panel in figure.findobj(Axes) for axis in (panel.xaxis, panel.yaxis)]
    sizes = [axis.get_major_ticks(1)[0].label1.get_fontsize() for axis in axes]
    for text in set(figure.findobj(Text)):
        text.set_fontsize(scale * float(text.get_fontsize()))
    for line in set(figure.findobj(Line2D)):
        line.set(lw=scale * line.get_linewidth(), ms=scale * line.get_markersize())
    for axis, size in zip(axes, sizes, strict=True):  # also for the ticks that are not yet made
        axis.set_tick_params(which="both", labelsize=scale * float(size))


def _stack_narrow_panels(figure: Figure, width_in_ems: float) -> float:
    """Put panels under each other if they are too narrow. Returns new rows over old rows."""
    places = {panel: place for panel in figure.axes if (place := panel.get_subplotspec())}
    rows, columns = max((place.get_geometry()[:2] for place in places.values()), default=(1, 1))
    if columns == 1 or (width_in_ems - _SIDE_LABELS_EMS) / columns >= _NARROWEST_PANEL_EMS:
        return 1
    for spare in [panel for panel in places if not panel.get_visible()]:
        del places[spare]
        spare.remove()
    cells = list(dict.fromkeys(places.values()))  # twin axes share one
    grid = figure.add_gridspec(len(cells), 1)
    for panel, place in places.items():
        panel.set_subplotspec(grid[cells.index(place)])
        if panel.yaxis.get_label_position() == "right":
            continue
        panel.tick_params(labelleft=True, labelbottom=True)
        for name in "xy":  # a shared axis is labelled only once
            sharing = getattr(panel, f"get_shared_{name}_axes")().get_siblings(panel)
            labels = [getattr(other, f"get_{name}label")() for other in (panel, *sharing)]
            panel.set(**{f"{name}label": next(filter(None, labels), "")})
    return len(cells) / rows


def _reflow(legend: Legend, owner: Figure | Axes, scale: float) -> Legend:
    """Build the legend anew with as many columns as fit, since its layout cannot be changed."""
    if not (labels := legend.get_texts()):
        return legend
    # A legend keeps only one part of an error bar's symbol, so take the whole from its panel.
    bars = {bar.get_label(): bar for panel in owner.findobj(Axes) for bar in panel.containers}
    pairs = zip(labels, legend.legend_handles, strict=True)
    handles: list[Any] = [bars.get(label.get_text(), handle) for label, handle in pairs]
    # Matplotlib has no public way to read a legend's place and columns.
    private = vars(legend)
    outside = private.get("_outside_loc")
    place = private["_loc_real"]
    if outside in ("upper", "lower"):
        place = f"outside {outside} center"
    for columns in range(private["_ncols"], 0, -1):
        legend.remove()
        legend = owner.legend(
            handles, [label.get_text() for label in labels], loc=place, ncols=columns,
            fontsize=labels[0].get_fontsize(), frameon=legend.get_frame_on(), columnspacing=1.2,
            title=legend.get_title().get_text() or None, title_fontsize=_DESIGN_POINTS * scale,
        )  # fmt: skip
        for new, old in zip(legend.get_texts(), labels, strict=True):
            new.set_parse_math(old.get_parse_math())
        if legend.get_window_extent().width <= 0.97 * owner.bbox.width:
            return legend
    for text in legend.get_texts():
        _wrap(text, 0.8 * owner.bbox.width)
    return legend


def _fit_labels(panel: Axes, figure: Figure, scale: float) -> None:
    box = panel.get_window_extent()
    centred = 2 * min(box.x0 + box.width / 2, figure.bbox.width - box.x0 - box.width / 2)
    is_alone = (place := panel.get_subplotspec()) is None or place.get_geometry()[1] == 1
    _wrap(panel.xaxis.label, 0.97 * centred if is_alone else 1.1 * box.width)
    _wrap(panel.yaxis.label, 1.1 * box.height)
    for child in panel.get_children():
        if isinstance(child, Text) and child not in panel.texts:  # one of the three titles
            _wrap(child, box.width)
    if legend := panel.get_legend():
        _reflow(legend, panel, scale)


def _shrink_until_apart(texts: list[Text]) -> None:
    def overlap() -> bool:
        boxes = [text.get_window_extent().padded(2) for text in texts]
        return any(first.overlaps(second) for first, second in combinations(boxes, 2))

    while overlap() and min(float(text.get_fontsize()) for text in texts) > _SMALLEST_POINTS:
        for text in texts:
            text.set_fontsize(0.95 * float(text.get_fontsize()))


def _wrap(text: Text, room: float) -> None:
    """Break the text into lines that are at most `room` pixels long."""

    def length() -> float:
        box = text.get_window_extent()
        return box.height if text.get_rotation() == 90 else box.width

    if length() <= room:
        return
    lines = [""]
    for word in _WORD.findall(text.get_text()):
        text.set_text(longer := f"{lines[-1]} {word}".lstrip())
        if lines[-1] and length() > room:
            lines.append(word)
        else:
            lines[-1] = longer
    text.set_text("\n".join(lines))
