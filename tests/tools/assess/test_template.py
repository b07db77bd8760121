import openpyxl
import pytest

import tendonfem
from tendonfem.cli.main import main
from tendonfem.files.tables.columns import match_header
from tendonfem.runtime.errors import InputError
from tendonfem.tools.assess.inspection import COLUMNS, read_inspection

pytestmark = pytest.mark.filterwarnings("error::tendonfem.runtime.errors.TendonfemWarning")


@pytest.mark.parametrize(
    ("options", "header", "length"),
    [([], "length [m]", 14), (["--units", "us"], "length [ft]", 46 * 0.3048)],
)
def test_the_template_reads_as_it_is(tmp_path, monkeypatch, options, header, length):
    monkeypatch.chdir(tmp_path)
    assert main(["new", "sheet", *options]) == 0
    (example,) = read_inspection("inspection.xlsx").tendons
    assert example.case.tendon.length == pytest.approx(length) and "Made-up" in example.note

    sheet = openpyxl.load_workbook("inspection.xlsx")["Tendons"]
    named = {match_header(cell.value, COLUMNS)[0]: cell for cell in sheet[1]}
    assert set(named) == {column for column in COLUMNS if not column.instead_of}
    assert header in [cell.value for cell in sheet[1]]
    needed = {c.name for c, cell in named.items() if cell.comment.text.startswith("Required")}
    assert needed == {"stressing"} | {column.name for column in COLUMNS if column.required}
    assert sheet.column_dimensions["A"].number_format == "@"


def test_a_filled_sheet_is_never_overwritten(tmp_path):
    (tmp_path / "inspection.xlsx").write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        tendonfem.new("sheet", tmp_path)
    assert (tmp_path / "inspection.xlsx").read_text() == "mine"


@pytest.mark.parametrize(("name", "units"), [("sheet", "imperial"), ("lee-kang", "US")])
def test_units_that_do_not_apply_are_refused(tmp_path, name, units):
    with pytest.raises(InputError, match=r"^units: "):
        tendonfem.new(name, tmp_path, units)
    assert not list(tmp_path.iterdir())
