"""The report of one tendon through its stages."""

from pathlib import Path

import numpy as np

from tendonfem.case.tendon import Case
from tendonfem.post.charts.along import force_along
from tendonfem.post.charts.damage import force_and_movement, frequencies, standing
from tendonfem.post.charts.misfit import misfit_sections
from tendonfem.post.charts.paths import stress_paths
from tendonfem.post.charts.sections import section_maps
from tendonfem.post.frames import frames_of, last_standing
from tendonfem.post.report.page import Block, Page, Section, VoidView
from tendonfem.post.report.pages.as_built import as_built_assumptions, as_built_sections
from tendonfem.post.report.pages.grout import cut_pictures, grout_sections
from tendonfem.post.scene.data import is_in_sight
from tendonfem.post.scene.surface import shown_layers
from tendonfem.results.loss import loss_rule
from tendonfem.results.recovery.solid import recovery_problem
from tendonfem.results.run import RunResult
from tendonfem.results.stage import Step, StrandState
from tendonfem.results.table import TextTable

_MODELS = {
    "solid": "Strands and grout are quadratic solids over the whole length.",
    "mixed": "Strands and grout are quadratic solids in and beside the void, and a composite beam "
    "elsewhere.",
    "beam": "Bare strands are fibre beams. The grouted tendon is one composite beam whose sections "
    "stay plane.",
    "axial": "Bare strands are bars that only stretch. Uneven damage turns the grout faces, so the "
    "strands beside it stretch more.",
}
_ORDERS_A_TABLE = 10


def build(result: RunResult, folder: Path) -> Page:
    opening = void_view(result)
    sections = [*misfit_sections(result.misfit), *_force_sections(result)]
    sections += as_built_sections(result)
    sections += [*strand_sections(result), *_frequency_sections(result)]
    if result.case.analysis.model != "axial":
        sections.append(convergence(result))
    return Page(assumptions(result.case), sections, opening)


def assumptions(case: Case) -> list[str]:
    analysis = case.analysis
    steel = "bilinear, with von Mises yield" if analysis.plasticity else "elastic"
    size = f" Displacements are taken as {'large' if analysis.large_displacement else 'small'}."
    lines = [
        _MODELS[analysis.model] + size * (analysis.model != "axial"),
        f"Each strand is a round bar of the strand's area. Its steel is {steel}; the curve is read "
        f"as {case.steel.curve} stress and strain.",
        *as_built_assumptions(case),
    ]
    if case.bare_span:
        start, end = case.bare_span
        transfer = f", and half the transfer length of {case.transfer_length * 1e3:.0f} mm"
        transfer = f"{transfer} at each grout face" if case.transfer_length else " alone"
        lines += [
            f"The strands are bare from {start:.3f} to {end:.3f} m: the void{transfer}.",
            "A break deletes the strand over the whole bare length, and its mass stays on the "
            "grout faces."
            if analysis.reanchoring
            else "Re-anchoring is switched off: a break deletes the strand over the whole tendon.",
            "The analysis is static, so the dynamic overshoot of a sudden break is left out.",
            _criterion(case),
        ]
    if case.duct:
        modulus, _, density = case.duct.properties
        lines.append(
            f"The duct is an elastic ring of {modulus / 1e9:g} GPa and {density:g} kg/m³, bonded "
            "to the grout. Where the strands are bare it is assumed to carry no force, and only "
            "its mass counts. Whether it would split is not modelled."
        )
    lines += _corrosion(case)
    lines.append(
        f"The tendon counts as lost once it has shed {loss_rule(analysis.force_loss)}; "
        "analysis.force_loss sets this."
    )
    if analysis.modes and analysis.model != "axial":
        stiffness = "elastic" if analysis.yielded_steel == "elastic" else "tangent"
        lines.append(
            "Frequencies are those of small vibrations about each stressed state. Yielded steel "
            f"has its {stiffness} stiffness in them (analysis.yielded_steel)."
        )
    return lines


def _corrosion(case: Case) -> list[str]:
    """One line for each law that acts on some strand."""
    condition, lines = case.condition, []
    if np.isfinite(condition.strain_caps).any():
        lines.append(
            'A degree of corrosion follows the law of Vecino et al. (damage.law = "vecino"): it '
            "lowers a strand's rupture strain over the whole bare length, and takes no area away."
        )
    if condition.pit_ratios.any():
        source = 'A degree of corrosion is read as section lost to pits (damage.law = "pit"). '
        lines.append(
            f"{source * (not case.damage.pit_depth)}A pitted strand has less area over the whole "
            "bare length, and loses its wires in steps, the most deeply pitted first. It counts "
            "as ruptured when its last wire goes. Until then, its rupture strain is that of the "
            "next wires to go."
        )
    if condition.broken_wires.any():
        lines.append("A broken wire carries nothing over the whole bare length.")
    return lines


def _criterion(case: Case) -> str:
    if case.analysis.rupture == "peak":
        return (
            "A strand ruptures when its axial strain at any point, bending included, reaches its "
            "rupture strain. This peak depends on the mesh and on the model."
        )
    mean = f"axial strain, averaged over its section and {case.gauge_length * 1e3:.0f} mm of length"
    if case.analysis.rupture == "mean":
        return f"A strand ruptures when its {mean}, reaches its rupture strain."
    return (
        "Rupture is switched off: only the listed strands break, and the steel goes on past its "
        f"rupture strain. The share that a strand has used is of its {mean}."
    )


def void_view(result: RunResult) -> list[Block]:
    """Empty if the run has no fields."""
    case, fields = result.case, result.fields
    if fields is None:
        return []
    caption = (
        "The colour scale is the same for all stages. Parts that the chosen field does not apply "
        "to are grey. Thin orange rods and crosses mark broken strands."
    )
    if case.bond and case.bare_span:
        caption = (
            "A broken strand slips into the grout and regains its force by friction. Its "
            f"neighbours carry that force across the void, and then give it back. {caption}"
        )
    elif case.analysis.model == "beam" and case.bare_span:
        caption += (
            " Bond is perfect here, so a broken strand regains its force at the grout face itself. "
            "A [bond] table lets it slip."
        )
    if problem := recovery_problem(case, fields, shown_layers(case, fields.planes)):
        caption += f" Beams are drawn as tubes, because {problem}."
    elif len(fields.lines):
        caption += " Where the model has beams, the solid is recovered from them."
    return [*cut_pictures("axial_stress") * _opens_on_cut(result), VoidView(caption)]


def _opens_on_cut(result: RunResult) -> bool:
    """Whether the re-anchoring of every broken strand is hidden from the first 3D view."""
    frames = frames_of(result)
    broken = frames[last_standing(frames)].broken
    if not (result.case.bond and broken):
        return False
    first = next(frame.broken for frame in frames if frame.broken)[0]
    return not is_in_sight(result.case, first)[np.array(broken) - 1].any()


def strand_sections(result: RunResult) -> list[Section]:
    """Where a broken strand's force went, and how close the others are to rupture."""
    sections = []
    if result.fields is not None:
        cuts = cut_pictures("axial_stress") * (not _opens_on_cut(result)) + cut_pictures("slip")
        sections.append(
            Section("Where the force goes", [force_along(result, result.fields), *cuts])
        )
    elif result.case.analysis.model != "axial":
        missing = (
            "The 3D view and the force along the tendon are left out, because fields.npz is not "
            "in the results folder. Run the analysis again to get them."
        )
        sections.append(Section("Where the force goes", [missing]))
    blocks: list[Block] = [*section_maps(result)] if result.case.bare_span else []
    if standing(result):
        blocks += [stress_paths(result), _strand_table(result)]
    if any(stage.ruptures for stage in result.stages):
        blocks.append(_rupture_table(result))
    if blocks:
        sections.append(Section("How close the strands are to rupture", blocks))
    return [*sections, *grout_sections(result)]


def _force_sections(result: RunResult) -> list[Section]:
    if len(frames_of(result)) == 1:
        return []
    return [Section("Force against damage", [force_and_movement(result)])]


def _frequency_sections(result: RunResult) -> list[Section]:
    stages = standing(result)
    if not stages or not stages[0].frequencies:
        return []
    charts = [frequencies(result)] if len(stages) > 1 else []
    return [Section("Frequencies", [*charts, *frequency_tables(result)])]


def frequency_tables(result: RunResult) -> list[TextTable]:
    orders, tables = range(result.case.analysis.modes), []
    for first in orders[::_ORDERS_A_TABLE]:
        shown = orders[first : first + _ORDERS_A_TABLE]
        rows = [
            [str(index), str(stage.broken), *(f"{stage.frequencies[i]:.2f}" for i in shown)]
            for index, stage in enumerate(result.stages)
            if not stage.failed
        ]
        header = ["Stage", "Broken", *(f"f{order + 1}" for order in shown)]
        where = " of the void's free length" * bool(result.case.deviators)
        tables.append(TextTable(header, rows, f"Bending frequencies{where} in Hz"))
    return tables


def _strand_state(strand: StrandState) -> str:
    if strand.broken:
        return "broken"
    wires = strand.broken_wires
    return f"{wires} wire{'s' * (wires > 1)} broken" if wires else "whole"


def _strand_table(result: RunResult) -> TextTable:
    index = max(i for i, stage in enumerate(result.stages) if not stage.failed)

    def cell(value: float | None, factor: float, decimals: int) -> str:
        return "-" if value is None else f"{value * factor:z.{decimals}f}"

    rows = [
        [
            str(strand.strand),
            _strand_state(strand),
            cell(strand.void_force, 1e-3, 1),
            cell(strand.void_stress, 1e-6, 0),
            cell(strand.void_strain, 100, 2),
            cell(strand.void_peak_strain, 100, 2),
            cell(strand.rupture_strain, 100, 2),
            cell(strand.strain_used, 100, 0),
            cell(strand.far_stress, 1e-6, 0),
        ]
        for strand in result.stages[index].strands
    ]
    header = ["Strand", "State", "Force kN", "Stress MPa", "Mean strain %", "Peak strain %"]
    header += ["Rupture strain %", "Used %", "Far stress MPa"]
    caption = f"The strands at stage {index}: in the void, and their stress far from it"
    return TextTable(header, rows, caption)


def _rupture_table(result: RunResult) -> TextTable:
    rows = [
        [str(index), str(number), str(rupture.strand), f"{rupture.position:.3f}"]
        + [f"{100 * strain:.2f}" for strain in (rupture.strain, rupture.rupture_strain)]
        for index, stage in enumerate(result.stages)
        for number, step in enumerate(stage.steps)
        for rupture in step.ruptures
    ]
    header = ["Stage", "Cascade step", "Strand", "At m", "Strain %", "Rupture strain %"]
    return TextTable(header, rows, "Ruptures by overload, in order")


def _effort(step: Step) -> list[str]:
    counts = (step.increments, step.iterations, step.cutbacks)
    return [
        f"{step.force / 1e3:.1f}",
        f"{step.released:.0%}",
        *map(str, counts),
        f"{step.residual:.1e}",
    ]


def convergence(result: RunResult) -> Section:
    rows = [
        [*map(str, (index, number, len(step.broken_strands))), *_effort(step)]
        for index, stage in enumerate(result.stages)
        for number, step in enumerate(stage.steps)
        if len(step.broken_strands) < result.case.strand_count
    ]
    force = "First anchorage kN" if result.case.deviators else "Force kN"
    header = ["Stage", "Cascade step", "Broken", force, "Released", "Increments"]
    header += ["Iterations", "Cutbacks", "Residual"]
    text = (
        f"The model has {result.unknowns:,} unknowns. Each row is an equilibrium that Newton's "
        "method found; the residual is the unbalanced force over the force carried. Less than all "
        "of a lost strand's force is released only where the next "
        "strand is far past its rupture strain by then."
    )
    return Section("Convergence", [text, TextTable(header, rows)])
