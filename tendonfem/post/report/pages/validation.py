"""The report of the Lee-Kang study."""

from pathlib import Path

from tendonfem.post.charts import variants
from tendonfem.post.charts.damage import frequencies
from tendonfem.post.report.page import Block, Page, Section
from tendonfem.post.report.pages import run
from tendonfem.results.validation import PLASTIC_LARGE, ValidationResult


def build(result: ValidationResult, folder: Path) -> Page:
    main = result.main
    assumptions = [
        "The references are other solvers, closed forms and the text of Vecino, Renedo, "
        "García-Palacios and Díaz. Lee and Kang's measurements are published only as plots, so "
        "this is not a comparison with their experiment.",
        "The strand pitch and the order of the breaks are assumed.",
        f"The lines and the inputs below are those of the main variant: {PLASTIC_LARGE}. "
        "The others switch off re-anchoring, plasticity or large displacements.",
        *run.assumptions(main.case),
    ]
    if result.measured:
        assumptions.append("Stars in the charts are your own measurements, from --measured.")
    force = [variants.variant_forces(result), variants.variant_movements(result)]
    modes: list[Block] = [
        variants.reference_frequencies(result),
        frequencies(main),
        *run.frequency_tables(main),
    ]
    return Page(
        assumptions,
        [
            Section("The four variants", force),
            Section("Frequencies", modes),
            Section("Comparisons", result.comparison_tables()),
            Section("The main variant", [main.finding(), *run.void_view(main), main.table()]),
            *run.strand_sections(main),
            run.convergence(main),
        ],
    )
