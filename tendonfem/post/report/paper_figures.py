"""The paper's figures of a validation, in its report or on their own."""

from pathlib import Path

from tendonfem.files.drawn import record_drawn
from tendonfem.post.charts.paper.benchmark import benchmark_figures
from tendonfem.post.charts.paper.parametric import parametric_figures
from tendonfem.post.report.charting import Charting
from tendonfem.post.report.page import Chart
from tendonfem.results.validation import ValidationResult


def paper_figures(result: ValidationResult) -> list[Chart]:
    """Empty unless the validation was asked for them."""
    if (study := result.figures) is None:
        return []
    return [*benchmark_figures(study.runs, result.measured), *parametric_figures(study.sweep)]


def write_paper_figures(result: ValidationResult, folder: Path) -> None:
    charting = Charting(folder, [])
    try:
        for chart in paper_figures(result):
            charting.save(chart)
    finally:
        record_drawn(folder, charting.written)
