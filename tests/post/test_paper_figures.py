"""The paper's figures. Its printed values are from sections 3.2 and 4.2 of Vecino et al."""

import csv
from dataclasses import replace

import pytest

import tendonfem
from tendonfem.cli.main import main
from tendonfem.results.validation import PLASTIC_LARGE, PLASTIC_SMALL

NUMBERS = (11, 12, 13, 14, 15, 22, 23)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    (folder / "made-up.csv").write_text("broken,force [kN],f2\n2,1200,\n0,1300,35\n")
    options = ["--model", "beam", "--workers", "1", "--measured", str(folder / "made-up.csv")]
    assert main(["validate", "--figures", "--no-pictures", "--out", str(folder), *options]) == 0
    return folder


@pytest.fixture(scope="module")
def result(folder):
    return tendonfem.load_results(folder)


def points(folder, number, panel="a", series="", source="tendonfem"):
    with (folder / "figures" / f"figure-{number}.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))[1:]
    wanted = (r for r in rows if r[0] == panel and r[1].startswith(series) and source in r[2])
    return [(float(x), float(y)) for *_, x, y in wanted]


def test_each_figure_is_saved_in_four_formats_and_says_what_was_not_given(folder):
    expected = {f"figure-{n}.{end}" for n in NUMBERS for end in ("pdf", "svg", "png", "csv")}
    assert {path.name for path in (folder / "figures").iterdir()} == expected
    for number in NUMBERS:
        label = "2, 5, 3, 6, 4 is inferred" if number < 20 else "calibrated"
        assert label in (folder / "figures" / f"figure-{number}.svg").read_text("utf-8")


def test_the_case_keeps_its_order_and_the_figures_use_the_inferred_one(folder, result):
    assert result.main.case.damage.breaks == (2, 3, 4, 5, 6)
    stages = result.figures.runs[PLASTIC_SMALL].stages
    assert [stage.cut for stage in stages[1:]] == [2, 5, 3, 6, 4]
    drawn = points(folder, 11, series=PLASTIC_SMALL)
    assert drawn == [(100 * stage.damage, stage.force / 1e3) for stage in stages]


def test_only_the_inferred_order_meets_the_statement_on_large_displacements(folder, result):
    rows = [row for row in result.comparisons if row.quantity.startswith("force change")]
    assert [(row.verdict, "inferred" in row.group) for row in rows] == [("gap", 0), ("ok", 1)]
    small, large = (points(folder, 11, series=name) for name in (PLASTIC_SMALL, PLASTIC_LARGE))
    change = max(abs(a[1] / b[1] - 1) for a, b in zip(small, large, strict=True))
    assert rows[1].ours == pytest.approx(100 * change)


def test_a_strand_loses_stress_in_the_void_only_with_small_displacements(folder):
    small, large = ([y for _, y in points(folder, 12, panel, "strand 7")] for panel in "ab")
    assert large == sorted(large)
    assert small[-1] < 0.9 * max(small)


def test_the_printed_values_are_marked(folder):
    def printed(*where):
        return [(round(x), round(y)) for x, y in points(folder, *where, source="paper")]

    assert printed(14, "a", "") == [(70, 1000), (70, 14)]
    assert printed(15, "b", "") == [(0, 186), (10, 184), (30, 177)]
    assert printed(22, "a", "p = 0.8") == [(0, 37), (32, 37), (42, 5), (100, 5)]
    assert printed(22, "b", "p = 0.4") == [(0, 84), (100, 79)]
    assert printed(23, "a", "first") == [(80, 42), (40, 89)]


def test_measurements_are_drawn_in_order_of_damage(folder):
    assert [y for _, y in points(folder, 11, source="your")] == [1300, 1200]
    assert points(folder, 15, "a", "f2", "your") == [(0, 35)]


@pytest.mark.filterwarnings("error")
def test_unsolved_cases_of_the_sweep_are_left_out_and_named(result):
    from tendonfem.post.charts.paper.parametric import parametric_figures

    lost = {"critical_breaks": None, "lambda_crit": None, "error": "no equilibrium"}
    rows = [replace(r, **lost) if r.degree == 0.11 else r for r in result.figures.sweep.rows]
    sweep = replace(result.figures.sweep, rows=tuple(rows))
    assert {row[0] for row in parametric_figures(sweep)[0].rows} == {"b"}
    saved = replace(result, figures=replace(result.figures, sweep=sweep)).to_dict()
    assert sum("no equilibrium" in line for line in saved["warnings"]) == 55


def test_the_report_holds_the_figures_and_assumes_the_true_stress_curve(result, tmp_path):
    from tendonfem.post.report.pages.validation import build

    page = build(result, tmp_path)
    assert {f"figure-{number}" for number in NUMBERS} < {chart.name for chart in page.charts}
    assert any("assumed to be a true-stress curve" in line for line in page.assumptions)
