"""One style for each strand, shared by the charts that draw a line for each."""

from typing import Any

from matplotlib.figure import Figure

from tendonfem.post.charts.style import COLOURS, MARKERS


def strand_styles(count: int, broken: tuple[int, ...], worst: int | None) -> list[dict[str, Any]]:
    """Up to seven strands each have a colour; more are drawn as broken, whole and worst."""
    styles = []
    for index in range(count):
        is_broken = index + 1 in broken
        if count <= len(COLOURS):
            label = f"Strand {index + 1}{', broken' * is_broken}"
            style: dict[str, Any] = {
                "color": COLOURS[index],
                "marker": MARKERS[index],
                "label": label,
            }
        elif index + 1 == worst:
            label = f"Strand {worst}, nearest to rupture"
            style = {"color": "black", "marker": "D", "label": label, "zorder": 3}
        else:
            label = "Broken strands" if is_broken else "Whole strands"
            style = {"color": COLOURS[is_broken], "marker": MARKERS[is_broken], "label": label}
        styles.append(style | {"linestyle": "--" if is_broken else "-", "linewidth": 1.3})
    return styles


def add_strand_legend(figure: Figure, count: int, any_broken: bool) -> None:
    """For panels of different stages. A strand may be whole in one, so only dashes say broken."""
    if count <= len(COLOURS):
        for line in (line for panel in figure.axes for line in panel.lines):
            line.set_label(f"_{line.get_label()}")
        for style in strand_styles(count, (), None):
            style["marker"] = ""
            figure.axes[0].plot([], [], **style)
        if any_broken:
            figure.axes[0].plot([], [], "--", color="0.4", lw=1.3, label="Dashed: broken")
    add_legend(figure, 5)


def add_legend(figure: Figure, columns: int = 4) -> None:
    """Above the panels, with each label once."""
    entries: dict[str, Any] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    figure.legend(
        entries.values(), list(entries), loc="outside upper center", ncols=columns, frameon=False,
        fontsize=9,
    )  # fmt: skip
