"""The report page of a span."""

from pathlib import Path

from tendonfem.post.report.page import Block, Bullets, Page, Section
from tendonfem.results.table import TextTable
from tendonfem.tools.span import charts
from tendonfem.tools.span.result import HEADER, WARNING_SHARE, SpanResult, cells
from tendonfem.tools.span.wording import answers, caption, live_load, load_factors

_LEFT_OUT = (
    "This check covers bending only. It leaves out shear, torsion, continuity over the supports, "
    "and the shock of a snap. Each of them can make the span fail sooner."
)


def build(result: SpanResult, folder: Path) -> Page:
    sections = [
        Section("Load against sag", _curves(result)),
        Section("The tendons", [_tendons(result)]),
        Section("If the pits deepen", _pits(result)),
    ]
    if result.further_losses:
        sections.insert(2, Section("If more tendons are lost", _losses(result)))
    opening: list[Block] = [Bullets(answers(result)), _LEFT_OUT, charts.elevation(result)]
    return Page(_assumptions(result), sections, opening)


def _curves(result: SpanResult) -> list[Block]:
    if any(state.curve_sags for _, state in result.states()):
        return [charts.load_against_sag(result)]
    return ["There is no curve, because the span takes no live load in any of these states."]


def _tendons(result: SpanResult) -> TextTable:
    state, rows = result.inspected, []
    for tendon in result.case.span.tendon:
        forces = (tendon.force, state.dead_forces.get(tendon.name), state.forces.get(tendon.name))
        sag = result.survey_sag_mm[tendon.name]
        drop = "the span falls" if sag is None else f"{sag:.1f}"
        rows.append(
            (
                tendon.name,
                str(tendon.count),
                charts.condition_of(result, tendon),
                ", ".join(f"{damaged.void.start:.4g}" for damaged in tendon.voids) or "-",
                *("-" if force is None else f"{force / 1e3:.0f}" for force in forces),
                "-" if tendon.name in result.lost or state.dead_sag is None else drop,
            )
        )
    header = ("tendon", "count", "condition", "voids at, m", "intact force, kN", "force today, kN")
    return TextTable(
        (*header, "force at the limit, kN", "drop if one is lost, mm"),
        rows,
        "Forces are for one tendon. The drop is what a survey of the unloaded span would see.",
    )


def _losses(result: SpanResult) -> list[Block]:
    rows = [
        (str(count), loss.tendon, *cells(loss.state))
        for count, loss in enumerate(result.further_losses, start=1)
    ]
    return [
        "Each row loses one more tendon than the row above it. The tendon is the one whose loss "
        "weakens the span most at that step. Another set of as many tendons may be worse.",
        TextTable(("more lost", "tendon", *HEADER), rows, caption(result)),
    ]


def _pits(result: SpanResult) -> list[Block]:
    if result.further_pits:
        return [charts.against_pits(result.further_pits, live_load(result))]
    if not result.inspected.carries_dead_load:
        return ["The span already fails under its dead load."]
    return ["Pits grow only in voids, and no standing tendon has one. Give a tendon a void to see."]


def _assumptions(result: SpanResult) -> list[str]:
    span = result.case.span
    lines = [
        _LEFT_OUT,
        load_factors(result),
        "The span is simply supported and has one cross-section. Its concrete carries no tension, "
        "as at the joints of a segmental bridge.",
        f"The dead load is {span.dead_load / 1e3:.1f} kN/m. The stated stressing is that of the "
        "intact span under this load, after all losses.",
        "Sags are measured from that state. They leave out creep and temperature.",
        "A tendon is straight between its deviators, and does not touch the girder there.",
        "A tendon that is lost or has snapped carries nothing over its whole length.",
        "The limit is the first of a peak in the load, crushing of the concrete, and a snap. If "
        "a tendon snaps before the joints open, the opening load is that at or after the snap.",
        f"A failure is said to give warning if the joints open first and the span sags by at least "
        f"{WARNING_SHARE:.0%} of the intact span's sag. That share is assumed.",
    ]
    if span.live.axles:
        lines.append(
            "The axles were moved in both directions to the worst place for each state."
            if span.live.moving
            else "The axles stand where the case puts them, which may not be the worst place."
        )
    if span.strands or span.bars:
        lines.append("The bonded steel is sound, and runs through every joint of the span.")
    if result.sheet:
        lines.append(
            f"The damage comes from {result.sheet}, on the cautious basis of the assessment. It "
            "replaces the case's damage for the tendons that the sheet names. The damaged strands "
            "lie where they weaken the tendon most, and each void is in the worst free length "
            "that fits the sheet."
        )
    return lines
