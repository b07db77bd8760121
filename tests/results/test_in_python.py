"""Tables and charts of every kind of result, from the results that a release saved."""

import shutil
import sys
from base64 import b64decode
from io import BytesIO
from pathlib import Path

import pytest
from PIL import Image

import tendonfem
from tendonfem.post.report import in_python
from tendonfem.results.data_tables import data_tables

ARCHIVE = Path(__file__).parents[1] / "released" / "fae7677" / "saved.tar.xz"
MAIN_COLUMNS = {
    "run-beam": "force_kN",
    "validation": "verdict",
    "sweep-sampled": "lambda_crit",
    "assessment": "margin_mm",
    "tension-record": "fitted_Hz",
    "strand": "peak_force_kN",
    "bundle": "margin",
    "girder": "moment_kNm",
    "tank": "required_cover_mm",
}


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    shutil.unpack_archive(ARCHIVE, folder, filter="data")
    return lambda name: tendonfem.load_results(folder / name)


@pytest.mark.parametrize(("name", "column"), MAIN_COLUMNS.items())
def test_every_kind_gives_tables_and_charts(load, name, column):
    result = load(name)
    assert result.to_dataframe()[column].notna().any()
    assert all(len(result.to_dataframe(table)) for table in result.tables)
    assert result.plot().axes


def test_a_runs_tables_hold_its_numbers(load):
    run = load("run-beam")
    stages, strands = run.to_dataframe(), run.to_dataframe("strands")
    assert list(stages.force_kN) == [stage.force / 1e3 for stage in run.stages]
    assert list(stages.f2_Hz) == [stage.frequencies[1] for stage in run.stages]
    assert len(strands) == len(run.stages) * run.case.strand_count
    row = strands.set_index(["stage", "strand"]).loc[1, 3]
    assert row.void_stress_MPa == run.stages[1].strands[2].void_stress / 1e6
    assert list(run.to_dataframe("Force_Along").columns[:2]) == ["stage", "step"]


def test_a_table_without_rows_is_empty_and_leaves_no_column(load):
    assert load("run-as-built").to_dataframe("ruptures").empty
    sweep = load("sweep-sampled")
    assert len(sweep.to_dataframe("ruptures")) == sum(len(row.ruptures) for row in sweep.rows) > 0
    assert "ruptures" not in sweep.to_dataframe()


def test_tables_are_found_by_shape():
    fitted = {"a.b": {"value": 1, "range": {"low": 0}}, "c.d": {"value": 2, "range": {"low": 1}}}
    saved = {"input": {"x": [{"y": 1}]}, "fitted": fitted, "misfit": 3, "none": [], "ones": [1, 1]}
    assert data_tables(saved) == {
        "fitted": [
            {"key": "a.b", "value": 1, "range.low": 0},
            {"key": "c.d", "value": 2, "range.low": 1},
        ],
        "summary": [{"misfit": 3, "none": [], "ones": [1, 1]}],
    }


def test_an_unknown_name_lists_the_known_ones(load):
    with pytest.raises(tendonfem.InputError, match=r"did you mean 'strands'.*stages"):
        load("run-beam").to_dataframe("strand")
    with pytest.raises(tendonfem.InputError, match=r"no chart 'pie'; it has .*force-along"):
        load("run-beam").plot("pie")


def test_without_pandas_the_message_says_what_to_install(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(tendonfem.MissingLibraryError, match="pip install pandas"):
        load("tank").to_dataframe()


def test_an_edit_stays_on_the_page_and_does_not_reach_the_next_figure(load):
    run = load("run-beam")
    figure = run.plot("force")
    title = figure.axes[0].set_title("Two\nmore lines")
    figure.draw_without_rendering()
    assert not title.get_window_extent().overlaps(figure.legends[0].get_window_extent())
    assert Image.open(BytesIO(figure._repr_png_())).size == tuple(figure.bbox.size.astype(int))
    assert run.plot("force").axes[0].get_title() == ""


def test_a_figure_can_be_shown_from_a_script(load, monkeypatch):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    shown, figure = [], load("tank").plot()
    monkeypatch.setattr(pyplot, "show", lambda: shown.append(pyplot.gcf()))
    figure.show()
    pyplot.close(figure)
    assert shown == [figure]


def picture_size(result):
    png = result._repr_html_().partition("base64,")[2].partition('"')[0]
    return Image.open(BytesIO(b64decode(png))).size


def test_a_notebook_shows_the_3d_picture_or_else_a_chart(load, monkeypatch):
    run = load("run-beam")
    in_3d = picture_size(run)
    monkeypatch.setattr(in_python, "PICTURES", "tendonfem.no_such_module")
    assert picture_size(run) == tuple((100 * run.plot().get_size_inches()).astype(int)) != in_3d


def test_report_takes_a_result_and_replaces_no_other(load, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tank, bundle = load("tank"), load("bundle")
    pages = [tendonfem.report(result) for result in (tank, bundle, tank)]
    assert [page.parent.name for page in pages] == ["results", "results-2", "results"]
    assert tendonfem.load_results("results-2").to_dict() == bundle.to_dict()
    with pytest.raises(tendonfem.InputError, match="out="):
        tendonfem.report(tank, tmp_path / "mine")


def test_view_takes_a_result(load, monkeypatch):
    from tendonfem.post.scene import screen, viewer

    opened, run = [], load("run-beam")
    monkeypatch.setattr(screen, "screen_problem", lambda: None)
    monkeypatch.setattr(viewer.Viewer, "__init__", lambda _, run, fields: opened.append(run))
    monkeypatch.setattr(viewer.Viewer, "open", lambda _: None)
    tendonfem.view(run)
    assert opened == [run]
    with pytest.raises(tendonfem.InputError, match=r"tendonfem.report\(result\)"):
        tendonfem.view(load("tank"))
