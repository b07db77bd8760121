"""The report of `assess`, written to be handed to a bridge's owner."""

from pathlib import Path

import numpy as np
from matplotlib.ticker import MaxNLocator

from tendonfem.case.layout import ORDERS
from tendonfem.case.options import Options
from tendonfem.post.charts.style import COLOURS, new_figure
from tendonfem.post.report.page import Block, Bullets, Chart, Page, Section
from tendonfem.results.loss import loss_rule
from tendonfem.results.table import TextTable
from tendonfem.tools.assess import attention
from tendonfem.tools.assess.assessed import DAMAGED, LOST, SOUND, Assessed
from tendonfem.tools.assess.card import card, sentence
from tendonfem.tools.assess.result import AssessmentResult

_MOST_BARS = 25
_MOST_LISTED = 15
_LONGEST_LABEL = 28
_BASES = {
    "cautious": "The basis is cautious. A corrosion degree is a loss of section by pitting. Where "
    "the sheet is silent, strands rupture at the guaranteed 3.5% strain and are free of bond only "
    "in the void. Where it gives a whole length, the tendon is taken as fixed at its deviators "
    "and as sliding freely over them, and the worse counts. Without one it is taken as fixed, "
    "which is unsafe if it can slide.",
    "paper": "The basis is that of the paper by Vecino and others, which is not on the safe side "
    "for a real tendon. A corrosion degree up to 11% takes no steel away, strands rupture at 6% "
    "strain, a transfer length of 22 diameters is added to the void, and deviators are fixed.",
}
_ALWAYS = (
    "Where the sheet is silent, strands have 140 mm², yield at 1760 MPa and reach 1900 MPa. The "
    "grout is elastic, at 25 GPa.",
    "Inspection rarely tells which strands are affected. To count further breaks, they are placed "
    "once along one side of the duct and once in opposite pairs, and the worse counts. Broken "
    "strands are among the corroded ones. The reserve lets the other corroded strands break next.",
    "The alarm is the least fall of the first frequency f1 at the next break. Apply it to a "
    "measured baseline, at a like temperature.",
    "No figure has a safety factor. Not covered: the overshoot of a sudden break, cracked grout, "
    "a second void, and what the loss of a tendon means for the bridge.",
)


def build(result: AssessmentResult, folder: Path) -> Page:
    options, tendons = result.options, result.tendons
    assumptions = [*(_assumptions(options) if options else ()), *_ALWAYS]
    if not tendons:
        return Page(assumptions)
    sections = [
        Section("Further breaks", [_reserve_chart(tendons)]),
        Section("Tendons as assessed", [_as_read(tendons)]),
    ]
    if notes := [f"{tendon.name}: {tendon.note}" for tendon in tendons if tendon.note]:
        sections.append(Section("Inspector's notes", [Bullets(notes)]))
    if options is None:
        return Page(assumptions, sections)
    ranks = {tendon.row: rank for rank, tendon in enumerate(tendons, 1)}
    cards = [card(ranks[tendon.row], tendon, why, options) for tendon, why in result.urgent]
    if odds := result.odds_table():
        sections.insert(0, Section("Odds", [odds]))
    if cards:
        sections.insert(0, Section("Each tendon that needs attention", cards))
    return Page(assumptions, sections, _opening(result, options))


def _assumptions(options: Options) -> list[str]:
    scatter = (
        "Odds come from scatter in the steel's strength and rupture strain and in the force "
        "(JCSS), in the rupture strain of pitted strands (30 tests), and in the growth of each "
        "strand's pit (assumed). They are the model's, and serve to compare tendons. Pits are "
        "taken to grow at a steady rate."
    )
    return [
        _BASES[options.basis],
        "Lost tendons rank first, by the force that they keep. Those with corrosion or breaks "
        "follow by their margin, and sound ones come last.",
        "A damaged tendon is said to need attention if it is lost, has a broken strand or wire, "
        f"would be lost with {attention.FEW_BREAKS} more breaks or "
        f"{attention.SMALL_MARGIN * 1e3:g} mm of further pitting, or has a chance of loss of "
        f"{attention.NOTABLE_CHANCE:.0%} or more. These limits are assumed.",
        *[scatter] * bool(options.samples),
    ]


def _opening(result: AssessmentResult, options: Options) -> list[Block]:
    urgent = result.urgent
    lines = [f"{tendon.name}. {sentence(why)}" for tendon, why in urgent]
    blocks: list[Block] = [_shortened(lines, "tendons; each has a card below")] * bool(lines)
    spans = [
        f"Span {span} has {len(names)} damaged tendons: {', '.join(names)}. If one is lost, the "
        "others take more load. Check the span as a whole."
        for span, names in attention.spans_at_risk(result.tendons).items()
    ]
    blocks += [_shortened(spans, "spans; see the tendons as assessed")] * bool(spans)
    rows = {tendon.row for tendon, _ in urgent}
    if watched := [t.name for t in result.tendons if t.condition == DAMAGED and t.row not in rows]:
        more = f" and {len(watched) - _MOST_LISTED} more" * (len(watched) > _MOST_LISTED)
        blocks.append(f"Corroded, to be watched: {', '.join(watched[:_MOST_LISTED])}{more}.")
    blocks.append(
        f"A tendon counts as lost once it has shed {loss_rule(options.force_loss)}. Its margin is "
        "how much deeper the corrosion pits in its void must grow for that to happen. A tendon "
        "can keep nearly all of its force until it snaps, so a normal force is no sign of safety."
    )
    return [*blocks, _margin_chart(result.tendons)]


def _shortened(lines: list[str], rest: str) -> Bullets:
    left_out = len(lines) - _MOST_LISTED
    return Bullets(lines[:_MOST_LISTED] + [f"And {left_out} more {rest}."] * (left_out > 0))


def _labels(tendons: tuple[Assessed, ...]) -> list[str]:
    return [f"{rank}. {_drawable(tendon.name)}" for rank, tendon in enumerate(tendons, 1)]


def _margin_chart(tendons: tuple[Assessed, ...]) -> Chart:
    shown = tendons[:_MOST_BARS]
    figure, axes = new_figure(size=(7.0, 1.2 + 0.27 * len(shown)))
    rows = [tendon.summary() for tendon in tendons]
    for condition, colour in ((DAMAGED, COLOURS[4]), (SOUND, COLOURS[0])):
        if places := [i for i, tendon in enumerate(shown) if tendon.condition == condition]:
            margins = [rows[i]["margin_mm"] for i in places]
            bars = axes.barh(places, margins, 0.7, color=colour, label=condition)
            axes.bar_label(bars, fmt="%.2f", padding=3)
    for place, tendon in enumerate(shown):
        if tendon.condition == LOST:
            text = f" lost: keeps {rows[place]['force_left']:.0%} of its force"
            axes.text(0, place, text, color=COLOURS[1], va="center", weight="bold")
    widest = max(0.5, *(row["margin_mm"] for row in rows[:_MOST_BARS]))
    axes.set_yticks(range(len(shown)), _labels(shown), parse_math=False)
    axes.set(xlim=(0, 1.12 * widest), ylim=(len(shown) - 0.4, -0.6))
    axes.set_xlabel("Margin: further pit depth at which the tendon is lost, mm")
    axes.grid(False, axis="y")
    if axes.containers:
        figure.legend(loc="outside upper center", ncols=2, frameon=False)
    columns = ["tendon", "condition", "force_left", "margin_mm"]
    caption = f"{_which(shown, tendons)} A shorter bar is nearer to loss."
    return Chart("margin", caption, figure, columns, [[row[c] for c in columns] for row in rows])


def _which(shown: tuple[Assessed, ...], tendons: tuple[Assessed, ...]) -> str:
    if len(shown) == len(tendons):
        return "All tendons, in order of rank."
    return f"The first {len(shown)} of {len(tendons)} tendons."


def _reserve_chart(tendons: tuple[Assessed, ...]) -> Chart:
    shown = tendons[:_MOST_BARS]
    figure, axes = new_figure(size=(7.0, 1.4 + 0.42 * len(shown)))
    places = np.arange(len(shown))
    for offset, pattern in zip((-0.2, 0.2), ORDERS, strict=True):
        counts = [len(tendon.reserve_under(pattern).cuts) for tendon in shown]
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
        [(t.name, *(len(t.reserve_under(name).cuts) for name in ORDERS)) for t in tendons],
    )


def _drawable(name: str) -> str:
    """The charts' font has Latin, Greek and Cyrillic; the rank still tells other names apart."""
    name = "".join(c if c.isprintable() and ord(c) < 0x500 else "·" for c in name)
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"


def _as_read(tendons: tuple[Assessed, ...]) -> TextTable:
    """Without the columns that no tendon has."""
    rows = [_inputs(tendon) for tendon in tendons]
    header = [name for name in rows[0] if any(row[name] for row in rows)]
    return TextTable(header, [[row[name] for name in header] for row in rows])


def _inputs(assessed: Assessed) -> dict[str, str]:
    tendon, void, damage = assessed.case.tendon, assessed.case.void, assessed.case.damage
    corrosion = f"{damage.degree[0] * 100:.3g}%"
    if damage.pit_depth:
        corrosion = f"{damage.pit_depth[0] * 1e3:.3g} mm pits"
    return {
        "Tendon": assessed.name,
        "Span": assessed.span,
        "Row": str(assessed.row),
        "Length m": f"{tendon.length:.4g}",
        "Whole m": f"{assessed.whole_length:.4g}" if assessed.whole_length else "",
        "Strands": str(tendon.strands),
        "Each mm²": f"{assessed.case.steel.area * 1e6:.4g}",
        "Duct mm": f"{tendon.duct_diameter * 1e3:.4g}",
        "Pitch mm": f"{tendon.pitch * 1e3:.4g}",
        "Stressing": f"{tendon.stressing * 100:.3g}%",
        "Void m": f"{void.start:.4g}–{void.start + void.length:.4g}" if void else "",
        "Corroded": f"{len(damage.corroded)}, {corrosion}" if damage.corroded else "0",
        "Broken": str(len(damage.breaks)),
        "Broken wires": str(len(damage.broken_wires) or ""),
    }
