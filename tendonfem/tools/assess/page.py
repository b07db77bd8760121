"""The report of `assess`, written to be handed to a bridge's owner."""

from pathlib import Path

from tendonfem.case.options import Options
from tendonfem.post.report.page import Block, Bullets, Page, Section
from tendonfem.results.loss import loss_rule
from tendonfem.results.table import TextTable
from tendonfem.tools.assess import attention
from tendonfem.tools.assess.assessed import LOST, WATCH, Assessed
from tendonfem.tools.assess.card import card, sentence
from tendonfem.tools.assess.charts import margin_chart, reserve_chart
from tendonfem.tools.assess.measured import BELOW_LIKE_TENDONS, BELOW_MODEL
from tendonfem.tools.assess.result import AssessmentResult
from tendonfem.tools.assess.voids import REANCHORING_LENGTH
from tendonfem.tools.assess.wording import LEAST_MEASURABLE_SHIFT

_MOST_LISTED = 15
_MOST_REASONS = 2  # in the opening; the card gives them all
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
    "Where the sheet is silent, a strand has an area of 140 mm², yields at 1760 MPa and reaches "
    "1900 MPa. The grout is elastic, with a modulus of 25 GPa.",
    "An inspection rarely tells which strands are damaged. So the damage is placed once along one "
    "side of the duct and once in opposite pairs, and the worse result counts. The broken strands "
    "are among the corroded ones. The reserve lets the other corroded strands break next.",
    "The alarm is the least fall of the first frequency f1 at the next break. Apply it to a "
    "measured baseline, at a like temperature. A fall of less than "
    f"{LEAST_MEASURABLE_SHIFT:.1%} is assumed to be too small to measure.",
    "No figure has a safety factor. The assessment does not cover cracked grout, or the overshoot "
    "of a sudden break.",
)
_SPAN = (
    "This report judges each tendon alone. To see what the damage means for the bridge, describe "
    "the span in a case file and run “tendonfem span CASE --inspection SHEET”."
)


def build(result: AssessmentResult, folder: Path) -> Page:
    options, tendons = result.options, result.tendons
    is_current = any(tendon.next_breaks for tendon in tendons)
    assumptions = [*(_assumptions(options, is_current) if options else ()), *_ALWAYS]
    if not tendons:
        return Page(assumptions)
    sections = [
        Section("Further breaks", [reserve_chart(tendons)]),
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
    return Page(assumptions, [*sections, _signatures()], _opening(result, options))


def _assumptions(options: Options, is_current: bool) -> list[str]:
    scatter = (
        "The odds come from scatter in the steel's strength, its rupture strain and the force "
        "(JCSS), in the rupture strain of pitted strands (30 tests), and in the growth of each "
        "strand's pit (assumed). They are the model's odds, and serve to compare tendons. Pits "
        "are taken to grow at a steady rate."
    )
    rules = [
        "Lost tendons rank first. The other urgent tendons follow, then those to watch, and then "
        "the rest. Within each group, the smallest 5% margin comes first.",
        "A measured force never raises a margin. If it is more than "
        f"{BELOW_MODEL:.0%} below the model's force, the tendon is urgent, and is assessed with "
        "the fewest further broken strands that explain it. A force more than "
        f"{BELOW_LIKE_TENDONS:.0%} below that of like tendons is urgent too. Voids within "
        f"{REANCHORING_LENGTH:g} m of each other add their damage. These limits are assumed.",
    ]
    return [
        _BASES[options.basis],
        "A damaged tendon is urgent if it is lost, if it has lost a strand or a wire, if it would "
        f"be lost after {attention.FEW_BREAKS} more breaks or {attention.SMALL_MARGIN * 1e3:g} mm "
        f"of further pitting, or if its chance of loss within {options.horizon:g} years is "
        f"{attention.NOTABLE_CHANCE:.0%} or more. These limits are assumed.",
        "The next step follows an assumed rule, which is no owner's standard. Plan a replacement "
        "if the tendon is lost or is one break from that, if the chance that it is lost is "
        f"{attention.GRAVE_CHANCE:.0%} or more, or if its 5% margin lasts less than "
        f"{attention.FEW_YEARS} years. Otherwise, measure its force if it has lost steel or force "
        "and no measurement is given. In every other case, open the duct. Look again after half "
        "the time that the 5% margin lasts, or after "
        f"{attention.MONTHS_WITHOUT_A_RATE} months if no rate is known. Wait no more than "
        f"{attention.MOST_MONTHS[attention.OPEN]} months, or "
        f"{attention.MOST_MONTHS[attention.REPLACE]} where a replacement is planned.",
        *rules * is_current,
        *[scatter] * bool(options.samples),
    ]


def _signatures() -> Section:
    blank = "_" * 22
    rows = [[role, blank, blank, blank[:12]] for role in ("Prepared by", "Checked by", "Owner")]
    text = "By signing, an engineer accepts the inputs and the assumptions that follow."
    return Section("Signatures", [text, TextTable(["", "Name", "Signature", "Date"], rows)])


def _opening(result: AssessmentResult, options: Options) -> list[Block]:
    lines = [
        f"{tendon.name}. {_lead(tendon)}{sentence(why[:_MOST_REASONS])} {attention.advice(tendon)}"
        for tendon, why in result.urgent
    ]
    blocks: list[Block] = [_when_inspected(result)]
    blocks += [_shortened(lines, "tendons; each has a card below")] * bool(lines)
    spans = [
        f"Span {span} has {len(names)} damaged tendons: {', '.join(names)}. If one is lost, the "
        "others take more load. Check the span as a whole."
        for span, names in attention.spans_at_risk(result.tendons).items()
    ]
    blocks += [_shortened(spans, "spans; see the tendons as assessed")] * bool(spans)
    if watched := [tendon.name for tendon in result.tendons if tendon.action == WATCH]:
        more = f" and {len(watched) - _MOST_LISTED} more" * (len(watched) > _MOST_LISTED)
        blocks.append(f"Watch these corroded tendons: {', '.join(watched[:_MOST_LISTED])}{more}.")
    meaning = (
        f"A tendon counts as lost once it has shed {loss_rule(options.force_loss)}. Its margin is "
        "how much deeper the corrosion pits in its void must grow for that to happen. "
    )
    if options.samples:
        meaning += (
            "Steel and corrosion scatter, so we lead with the 5% margin: 19 of 20 simulated "
            "tendons have at least that much. "
        )
    meaning += (
        "A tendon can keep nearly all of its force until it snaps, so a normal force is no sign "
        "of safety. The next steps and their dates follow an assumed rule, given under Assumptions."
    )
    return [*blocks, meaning, margin_chart(result.tendons), _SPAN]


def _lead(tendon: Assessed) -> str:
    if tendon.condition == LOST:
        return "It counts as lost. "
    return f"Its {'5% ' * bool(tendon.odds)}margin is {tendon.cautious_margin * 1e3:.2f} mm. "


def _when_inspected(result: AssessmentResult) -> str:
    days = sorted({tendon.inspected for tendon in result.tendons if tendon.inspected})
    if not days:
        return f"The sheet {result.sheet} gives no date, so times count from the inspection."
    when = f"on {days[0]}" if len(days) == 1 else f"from {days[0]} to {days[-1]}"
    return f"The tendons were inspected {when}. The findings are in the sheet {result.sheet}."


def _shortened(lines: list[str], rest: str) -> Bullets:
    left_out = len(lines) - _MOST_LISTED
    return Bullets(lines[:_MOST_LISTED] + [f"And {left_out} more {rest}."] * (left_out > 0))


def _as_read(tendons: tuple[Assessed, ...]) -> TextTable:
    """Without the columns that no tendon has."""
    rows = [_inputs(tendon) for tendon in tendons]
    header = [name for name in rows[0] if any(row[name] for row in rows)]
    return TextTable(header, [[row[name] for name in header] for row in rows])


def _inputs(assessed: Assessed) -> dict[str, str]:
    tendon, void, damage = assessed.case.tendon, assessed.case.void, assessed.case.damage
    corrosion = f"{max(damage.degree) * 100:.3g}%"
    if damage.pit_depth:
        corrosion = f"{max(damage.pit_depth) * 1e3:.3g} mm pits"
    measured = assessed.evidence.measured if assessed.evidence else None
    return {
        "Tendon": assessed.name,
        "Span": assessed.span,
        "Row": ", ".join(map(str, assessed.rows or [assessed.row])),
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
        "Measured kN": f"{measured / 1e3:.0f}" if measured is not None else "",
        "Broken wires": str(len(damage.broken_wires) or ""),
    }
