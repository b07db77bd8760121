"""What deviators and frictional bond add to the report of a tendon."""

from tendonfem.case.tendon import Case
from tendonfem.post.charts.damage import standing
from tendonfem.post.charts.free_lengths import elevation, force_differences
from tendonfem.post.charts.reanchoring import reanchoring_ramps
from tendonfem.post.report.page import Block, Section
from tendonfem.results.run import RunResult
from tendonfem.results.table import TextTable

_ORDERS_SHOWN = 4


def as_built_assumptions(case: Case) -> list[str]:
    """One line on bond and one on the supports, for any tendon."""
    bond = "Bond is perfect and the grout stays elastic."
    if case.bond:
        bond = (
            f"A strand slides in the grout at a bond stress of {case.bond.stress / 1e6:g} MPa, "
            "which is an input and no result. The grout stays elastic, in tension too."
        )
    supports = "The tendon is straight, with no deviators and no gravity."
    if case.deviators:
        supports = (
            "The tendon is laid out straight, without gravity, and starts with one force all "
            "along. A deviator holds it sideways and against rotation. It slides there once the "
            "forces on the two sides differ by the factor exp(μθ), but never in vibration."
        )
    return [f"{bond} The duct is not modelled.", f"{supports} Its anchorages are fully fixed."]


def as_built_sections(result: RunResult) -> list[Section]:
    """Empty for a tendon with neither deviators nor frictional bond."""
    sections, stages = [], standing(result)
    if result.case.deviators:
        differences = [force_differences(result)] if len(stages) > 1 else []
        blocks: list[Block] = [elevation(result), *differences, _free_length_table(result)]
        sections.append(Section("Free lengths", blocks))
    if stages and any(strand.slip for strand in stages[-1].strands):
        ramps = result.fields and reanchoring_ramps(result, result.fields)
        blocks = [ramps] if ramps else []
        sections.append(Section("Slip in the grout", [*blocks, _slip_table(result)]))
    return sections


def _free_length_table(result: RunResult) -> TextTable:
    orders = min(result.case.analysis.modes, _ORDERS_SHOWN)
    rows = [
        [str(index), str(stage.broken), f"{length.start:g} to {length.end:g}"]
        + [f"{length.force / 1e3:.1f}"]
        + ([f"{hertz:.2f}" for hertz in length.frequencies[:orders]] or ["-"] * orders)
        for index, stage in enumerate(result.stages)
        if stage.steps
        for length in stage.free_lengths
    ]
    header = ["Stage", "Broken", "Free length m", "Force kN"]
    header += [f"f{order + 1} Hz" for order in range(orders)]
    return TextTable(header, rows, "Each free length, as an inspector would measure it")


def _slip_table(result: RunResult) -> TextTable:
    index = max(i for i, stage in enumerate(result.stages) if not stage.failed)
    rows = [
        [
            str(strand.strand),
            "broken" if strand.broken else "whole",
            f"{(strand.slip or 0) * 1e3:z.2f}",
            f"{strand.reanchoring_length or 0:.2f}",
        ]
        for strand in result.stages[index].strands
    ]
    caption = f"Slip at a grout face at stage {index}: positive into the grout, negative out of it"
    return TextTable(["Strand", "State", "Slip mm", "Re-anchoring length m"], rows, caption)
