"""The report of the Lee-Kang study."""

from pathlib import Path

from tendonfem.post.charts import variants
from tendonfem.post.charts.damage import frequencies
from tendonfem.post.report.page import Block, Page, Section
from tendonfem.post.report.pages import run
from tendonfem.post.report.paper_figures import paper_figures
from tendonfem.results.validation import PLASTIC_LARGE, ValidationResult

_ABOUT_FIGURES = (
    "These figures are numbered as in the paper, and follow the layout that its text describes. "
    "The folder figures holds each as PDF, SVG, PNG and CSV. Figures 11 to 15 use a break order "
    "that is inferred from two statements in the paper, so they differ from the other charts on "
    "this page. Their agreement with those two statements is not an independent check."
)


def build(result: ValidationResult, folder: Path) -> Page:
    main = result.main
    assumptions = [
        "The references are other solvers, closed forms and the text of Vecino, Renedo, "
        "García-Palacios and Díaz. Lee and Kang's measurements are published only as plots, so "
        "this is not a comparison with their experiment.",
        "The strand pitch, Poisson's ratios and the order of the breaks are assumed.",
        "The steel's curve is assumed to be a true-stress curve, as the paper's solver most likely "
        "read it. A strand then carries about 5% less at its rupture strain than with the "
        "engineering curve, which is the default for other cases.",
        f"The lines and the inputs below are those of the main variant: {PLASTIC_LARGE}. "
        "The others switch off re-anchoring, plasticity or large displacements.",
        *run.assumptions(main.case),
    ]
    if result.measured:
        assumptions.append("The measurements in the charts are your own, from --measured.")
    force = [variants.variant_forces(result), variants.variant_movements(result)]
    modes: list[Block] = [
        variants.reference_frequencies(result),
        frequencies(main),
        *run.frequency_tables(main),
    ]
    figures = paper_figures(result)
    return Page(
        assumptions,
        [
            Section("The four variants", force),
            *[Section("The paper's figures", [_ABOUT_FIGURES, *figures])] * bool(figures),
            Section("Frequencies", modes),
            Section("Comparisons", result.comparison_tables()),
            Section("The main variant", [main.finding(), *run.void_view(main), main.table()]),
            *run.strand_sections(main),
            run.convergence(main),
        ],
    )
