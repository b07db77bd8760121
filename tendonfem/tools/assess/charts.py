"""The charts of an assessment's report."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from tendonfem.case.layout import ORDERS
from tendonfem.post.charts.style import COLOURS, new_figure
from tendonfem.post.report.page import Chart
from tendonfem.tools.assess.assessed import LOST, NONE, URGENT, WATCH, Assessed

_MOST_BARS = 25
_LONGEST_LABEL = 28
_BARS = (
    (URGENT, "urgent", COLOURS[1]),
    (WATCH, "watch", COLOURS[4]),
    (NONE, "no action", COLOURS[0]),
)


def _labels(tendons: tuple[Assessed, ...]) -> list[str]:
    return [f"{rank}. {_drawable(tendon.name)}" for rank, tendon in enumerate(tendons, 1)]


def margin_chart(tendons: tuple[Assessed, ...]) -> Chart:
    shown, is_sampled = tendons[:_MOST_BARS], tendons[0].odds is not None
    figure, axes = new_figure(size=(7.0, 1.4 + 0.3 * len(shown)))
    margins = np.array([_margins_mm(tendon) for tendon in tendons])
    is_standing = np.array([tendon.condition != LOST for tendon in shown])
    for action, label, colour in _BARS:
        if len(places := np.flatnonzero(is_standing & [t.action == action for t in shown])):
            axes.barh(places, margins[places, 0], 0.7, color=colour, label=label)
    places = np.flatnonzero(is_standing)
    if is_sampled and len(places):
        low, middle, high, nominal = margins[places].T
        axes.hlines(places, low, high, "#333", lw=1, label="5% to 95%")
        axes.plot(middle, places, "o", color="#333", ms=4, label="median")
        axes.plot(nominal, places, "x", color="#333", ms=6, label="without scatter")
    for place, tendon in enumerate(shown):
        if tendon.condition == LOST:
            text = f" lost: keeps {tendon.summary()['force_left']:.0%} of its force"
            axes.text(0, place, text, color=COLOURS[1], va="center", weight="bold")
    axes.set_yticks(range(len(shown)), _labels(shown), parse_math=False)
    axes.set(xlim=(0, 1.05 * max(0.5, margins[:_MOST_BARS].max())), ylim=(len(shown) - 0.4, -0.6))
    values = axes.secondary_yaxis("right")
    values.set_yticks(places, [f"{margin:.2f}" for margin in margins[places, 0]])
    values.set_ylabel("5% margin, mm" if is_sampled else "Margin, mm")
    axes.set_xlabel("Margin: further pit depth at which the tendon is lost, mm")
    axes.grid(False, axis="y")
    if len(places):
        figure.legend(loc="outside upper center", ncols=3, frameon=False)
    columns = ["tendon", "condition", "force_left", "margin_mm", "action"]
    rows = [
        [*map(tendon.summary().get, columns), *levels[: 3 * is_sampled]]
        for tendon, levels in zip(tendons, margins.round(3).tolist(), strict=True)
    ]
    columns += ["margin_5_mm", "margin_50_mm", "margin_95_mm"] * is_sampled
    bar = "Each bar ends at the 5% margin, and a" if is_sampled else "A"
    caption = f"{_which(shown, tendons)} {bar} shorter bar is nearer to loss."
    return Chart("margin", caption, figure, columns, rows)


def _margins_mm(tendon: Assessed) -> list[float]:
    """At 5, 50 and 95%, and without scatter. Without samples all four are the same."""
    assert tendon.outlook
    odds, nominal = tendon.odds, tendon.outlook.margin
    levels = (odds.margin_5, odds.margin_50, odds.margin_95 or odds.margin_50) if odds else ()
    return [1e3 * m for m in (*([level.value for level in levels] or [nominal] * 3), nominal)]


def _which(shown: tuple[Assessed, ...], tendons: tuple[Assessed, ...]) -> str:
    if len(shown) == len(tendons):
        return "All tendons are shown, in order of rank."
    return f"The first {len(shown)} of {len(tendons)} tendons are shown."


def reserve_chart(tendons: tuple[Assessed, ...]) -> Chart:
    shown = tendons[:_MOST_BARS]
    figure, axes = new_figure(size=(7.0, 1.4 + 0.42 * len(shown)))
    places = np.arange(len(shown))
    for offset, pattern in zip((-0.2, 0.2), ORDERS, strict=True):
        counts = [tendon.reserve_breaks_under(pattern) for tendon in shown]
        axes.bar_label(axes.barh(places + offset, counts, 0.38, label=pattern), padding=3)
    axes.set_yticks(places, _labels(shown), parse_math=False)
    axes.set(
        xlabel="Reserve: further breaks until the last strand goes", ylim=(len(shown) - 0.4, -0.6)
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(False, axis="y")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    return Chart(
        "reserve",
        f"{_which(shown, tendons)} There is a bar for each pattern of damage.",
        figure,
        ["tendon", *(f"reserve_breaks_{name.replace('-', '_')}" for name in ORDERS)],
        [(t.name, *(t.reserve_breaks_under(name) for name in ORDERS)) for t in tendons],
    )


def _drawable(name: str) -> str:
    """The charts' font has Latin, Greek and Cyrillic; the rank still tells other names apart."""
    name = "".join(c if c.isprintable() and ord(c) < 0x500 else "·" for c in name)
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
