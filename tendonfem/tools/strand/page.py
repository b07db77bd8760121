"""The report page of a pitted strand."""

from dataclasses import astuple, fields
from pathlib import Path

import numpy as np

from tendonfem.materials.pitted_strand import LARGEST_PIT_RATIO, LARGEST_TESTED_PIT_RATIO
from tendonfem.post.charts.style import COLOURS, MARKERS, new_figure
from tendonfem.post.report.page import Chart, Page, Section
from tendonfem.results.table import TextTable
from tendonfem.tools.strand.analysis import force_curve
from tendonfem.tools.strand.result import RUPTURES, Specimen, StrandResult

_ASSUMPTIONS = (
    "The law is SCPS (Franceschini, Belletti, Tondolo and Sanchez Montero 2023, "
    "doi:10.1002/suco.202200170), for static tension.",
    "One outer wire has the deepest pit, the other five share a shallower one fitted to scans of "
    "corroded strands, and the core is intact.",
    "All wires have the same strain, and a broken wire carries nothing.",
    "The forces are best estimates and include no safety factor.",
)


def build(result: StrandResult, folder: Path) -> Page:
    credit = (
        "The tests are those of Franceschini et al. (2023), Tables 2 and 3, which include the "
        "series of Jeon et al. (2019). The properties of Jeon's strand are inferred from those "
        "tables. The law was fitted to these same tests, so this is no independent validation."
    )
    sections = [
        Section("Response", [_curve(result), _forces_by_pit(result)]),
        Section("The law against published tests", [credit, _tests(result), _agreement(result)]),
    ]
    return Page(_ASSUMPTIONS, sections)


def _curve(result: StrandResult) -> Chart:
    figure, axes = new_figure()
    strains, forces = force_curve(result.case.strand, 0.0)
    axes.plot(strains * 100, forces / 1e3, "--", color="0.5", label="intact")
    axes.plot(np.multiply(result.curve_strains, 100), result.curve_forces_kN, label="pitted")
    for index, name in enumerate(RUPTURES):
        point = result.rupture_strains[index] * 100, result.rupture_forces_kN[index]
        axes.plot(*point, MARKERS[index], color=COLOURS[index + 1], label=f"rupture of {name}")
    axes.set(xlabel="Strain (%)", ylabel="Force (kN)", xlim=(0, None), ylim=(0, None))
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize="small")
    rows = list(zip(result.curve_strains, result.curve_forces_kN, strict=True))
    return Chart("force-strain", "Force against strain.", figure, ("strain", "force_kN"), rows)


def _forces_by_pit(result: StrandResult) -> Chart:
    strand = result.case.strand
    ratios = np.linspace(0, LARGEST_PIT_RATIO, 201)
    depths = ratios * strand.wire_radius * 1e3
    forces = np.array([strand.wires(ratio).rupture_forces(strand.steel) for ratio in ratios]) / 1e3
    figure, axes = new_figure()
    for index, line in enumerate(("-", "--", "-.")):
        axes.plot(depths, forces[:, index], line, color=COLOURS[index + 1], label=RUPTURES[index])
    axes.axvline(strand.pit_depth * 1e3, color="black", linewidth=1, label="this strand")
    tested = LARGEST_TESTED_PIT_RATIO * strand.wire_radius * 1e3
    axes.axvspan(tested, depths[-1], color="0.92", zorder=0, label="beyond the tests")
    axes.set(xlabel="Deepest pit (mm)", ylabel="Force at rupture (kN)", ylim=(0, None))
    axes.margins(x=0)
    axes.legend()
    return Chart(
        "force-by-pit",
        "The three rupture forces of this strand as its pit deepens.",
        figure,
        ("pit_depth_mm", "first_rupture_kN", "second_rupture_kN", "core_rupture_kN"),
        np.column_stack([depths, forces]).tolist(),
    )


def _tests(result: StrandResult) -> Chart:
    figure, (strength, strain) = new_figure(1, 2, size=(8.0, 4.4))
    kept = [test for test in result.specimens if not test.outlier]
    groups = {
        "Franceschini et al., 12.9 mm": [test for test in kept if test.series == "Franceschini"],
        "Jeon et al., 15.2 mm": [test for test in kept if test.series == "Jeon"],
        "the paper's outliers": [test for test in result.specimens if test.outlier],
    }
    for (label, group), marker in zip(groups.items(), MARKERS, strict=False):
        stresses = np.array([(test.model_stress_MPa, test.test_stress_MPa) for test in group])
        strains = np.array([(test.model_strain, test.test_strain) for test in group]) * 100
        strength.plot(*stresses.T, marker, fillstyle="none", label=label)
        strain.plot(*strains.T, marker, fillstyle="none")
    for axes, quantity, top in ((strength, "strength (MPa)", 2100), (strain, "strain (%)", 8)):
        axes.plot([0, top], [0, top], color="0.4", linewidth=1)
        axes.set(xlabel=f"Predicted {quantity}", ylabel=f"Tested {quantity}", aspect="equal")
        axes.margins(0)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return Chart(
        "published-tests",
        "The first wire rupture. Below the line, the law promises more than the test gave.",
        figure,
        [field.name for field in fields(Specimen)],
        [astuple(specimen) for specimen in result.specimens],
    )


def _agreement(result: StrandResult) -> TextTable:
    rows = [
        (
            name.replace("_", ", ", 1).replace("_", " "),
            str(ratios.tests),
            *(f"{figure:.3f}" for figure in astuple(ratios)[1:]),
        )
        for name, ratios in result.agreement().items()
    ]
    header = ("quantity", "tests", "mean", "standard deviation", "lowest", "correlation")
    return TextTable(header, rows, "Test over prediction")
