"""The report of a fit."""

from pathlib import Path

from tendonfem.post.charts.misfit import misfit_sections
from tendonfem.post.report.page import Page
from tendonfem.post.report.pages.run import assumptions
from tendonfem.tools.fit.result import FitResult


def build(result: FitResult, folder: Path) -> Page:
    method = [
        f"The fit took {result.runs} runs. It finds the least sum of squared relative differences "
        "near its starting point, which is the case's own value or the middle of each range.",
        "The intervals assume that the model is right and that the errors of the measurements are "
        "random and independent. They do not allow for an error in an input that was not fitted.",
        "The inputs below hold the fitted values, including those that are not determined.",
    ]
    return Page([*method, *assumptions(result.case)], misfit_sections(result.misfit))
