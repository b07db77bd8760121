"""What workbooks store in ways of their own. All are made up; 1 in is 25.4 mm exactly."""

import re
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest
import xlsxwriter
import xlwt

from tendonfem.files.case_file import read_tables
from tendonfem.files.tables.columns import Column
from tendonfem.files.tables.grid import read_workbook
from tendonfem.files.tables.sheet import read_sheet
from tendonfem.runtime.errors import InputError
from tests.files.workbooks import Formatted, write_table

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
WORKBOOKS = pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
COLUMNS = (
    Column("tendon", "text", required=True),
    Column("length", "quantity", "m"),
    Column("area", "quantity", "m^2"),
    Column("rate", "quantity", "m/year"),
)
HEADER = ["tendon", "length [m]"]
# Each font as XlsxWriter and xlwt name it.
FONTS = {
    "raised": ({"font_script": 1}, "escapement superscript"),
    "struck": ({"font_strikeout": True}, "struck_out on"),
    "": ({}, "height 200"),
}


def rewritten(path, *changes):
    """Replace patterns in the XML of a workbook."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for old, new in changes:
        assert any(re.search(old.encode(), part) for part in parts.values())
        parts = {name: re.sub(old.encode(), new.encode(), part) for name, part in parts.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return path


def with_fonts(path, header, runs):
    if path.suffix == ".xlsx":
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            sheet.write_row("A1", ["tendon", header])
            sheet.write("A2", "N1")
            parts = (p for text, font in runs for p in (book.add_format(FONTS[font][0]), text))
            sheet.write_rich_string("B2", *parts)
    elif path.suffix == ".xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Sheet")
        for row, column, text in ((0, 0, "tendon"), (0, 1, header), (1, 0, "N1")):
            sheet.write(row, column, text)
        sheet.write_rich_text(1, 1, [(text, xlwt.easyfont(FONTS[font][1])) for text, font in runs])
        book.save(str(path))
    else:
        span = '<text:span text:style-name="{1}">{0}</text:span>'.format
        text = "".join(span(*run) if run[1] else run[0] for run in runs)
        rewritten(write_table(path, [["tendon", header], ["N1", "@"]]), (">@<", f">{text}<"))
    return read_sheet(path, COLUMNS)


def only_row(path):
    sheet = read_sheet(path, COLUMNS)
    assert not sheet.problems
    (row,) = sheet.rows
    return row


@WORKBOOKS
@pytest.mark.parametrize("runs", [[("23", ""), ("2", "raised")], [("1", "struck"), ("9", "")]])
def test_digits_in_different_fonts_are_not_one_number(tmp_path, suffix, runs):
    (problem,) = with_fonts(tmp_path / f"s{suffix}", "length [m]", runs).problems
    assert "row 2, column B" in problem and "formatted differently" in problem


@WORKBOOKS
def test_the_power_of_a_unit_may_be_raised(tmp_path, suffix):
    sheet = with_fonts(tmp_path / f"s{suffix}", "area", [("150 mm", ""), ("2", "raised")])
    assert sheet.rows[0]["area"] == pytest.approx(150e-6)


@WORKBOOKS
@pytest.mark.parametrize(
    ("cell", "metres"),
    [
        (Formatted(3809, "0\\' 00\\\"", "38' 09\""), 465 * 0.0254),
        (Formatted(12_500, '0.0," m"', "12.5 m"), 12.5),
        (Formatted(12_500.4, '#,##0" mm"', "12'500 mm"), 12.5004),
        (Formatted(38.51, '# ?/?" ft"', "38 1/2 ft"), 38.51 * 0.3048),
    ],
)
def test_a_number_format_means_the_same_in_each_workbook(tmp_path, suffix, cell, metres):
    path = write_table(tmp_path / f"s{suffix}", [HEADER, ["N1", cell]])
    assert only_row(path)["length"] == pytest.approx(metres)


@pytest.mark.parametrize("space", ["<text:s/>", '<text:s text:c="3"/>', "<text:tab/>"])
def test_ods_keeps_spaces_as_elements(tmp_path, space):
    path = write_table(tmp_path / "s.ods", [HEADER, ["N1", "38'GAP1GAP1/4"]])
    rewritten(path, ("GAP(?=[^<>]*</text:p>)", space))
    assert only_row(path)["length"] == pytest.approx(457.25 * 0.0254)


@pytest.mark.parametrize(
    "changes",
    [
        [(r"length \[m\]", "length_x000D_\n[m]")],
        [("<fill><patternFill ?/></fill>", "<fill/>")],
        [
            (r"schemas.openxmlformats.org/(\w+)/2006/(main|rel)", r"purl.oclc.org/ooxml/\1/\2"),
            ("<workbook ", '<workbook conformance="strict" '),
        ],
        [(r' r="[A-Z]?\d"', "")],
    ],
    ids=["escaped line end", "empty fill", "strict", "no references"],
)
def test_xlsx_as_other_programs_save_it(tmp_path, changes):
    path = write_table(tmp_path / "s.xlsx", [HEADER, ["N1", 23]])
    assert only_row(rewritten(path, *changes))["length"] == 23


@pytest.mark.parametrize("number", [27, 31, 56, 58])
@pytest.mark.parametrize("suffix", [".xlsx", ".xls"])
def test_built_in_dates_without_a_code_are_dates(tmp_path, monkeypatch, suffix, number):
    monkeypatch.setitem(openpyxl.styles.numbers.BUILTIN_FORMATS_REVERSE, "local", number)
    add_style = xlwt.Style.StyleCollection._add_style

    def add_local_style(styles, style):
        styles._num_formats["local"] = number
        return add_style(styles, style)

    monkeypatch.setattr(xlwt.Style.StyleCollection, "_add_style", add_local_style)
    path = write_table(tmp_path / f"s{suffix}", [HEADER, [Formatted(45_720, "local", ""), 23]])
    monkeypatch.undo()
    sheet = read_sheet(path, COLUMNS)
    assert sheet.rows[0]["tendon"] == "2025-03-04" and "a date" in sheet.notes[0]


@pytest.mark.parametrize("options", [{}, {"iso_dates": True}, {"epoch": datetime(1904, 1, 1)}])
def test_xlsx_values_agree_with_openpyxl(tmp_path, options):
    book = openpyxl.Workbook()
    for name, value in options.items():
        setattr(book, name, value)
    moments = [datetime(2025, 3, 4, 5, 6, 7, 125_000), time(5, 6, 7)]
    book.active.append([*moments, "a & b", None, True, -1.5e-7, 12, "#N/A", date(1999, 1, 2)])
    book.save(tmp_path / "s.xlsx")
    (theirs,) = openpyxl.load_workbook(tmp_path / "s.xlsx").active.values
    ((_, ours),) = read_workbook(tmp_path / "s.xlsx")["Sheet"]
    assert ours[:-1] == ["" if value is None else str(value) for value in theirs[:-1]]
    assert ours[-1].shown == "1999-01-02"


def test_units_in_capitals(tmp_path):
    path = write_table(tmp_path / "s.csv", [["TENDON", "RATE [MM/YEAR]"], ["N1", 0.08]])
    assert only_row(path)["rate"] == pytest.approx(8e-5)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ('void = {\n  length = "1 m",\n}', "must stand on one line"),
        ('void = { length = "1 m", }', "no comma after its last value"),
        ("[void]\nlength = 1 m\n", "'length = 1 m'. Text and quantities need straight quotes"),
        ('title = "C:\\data"', "forward slashes"),
        ("[void\n", r"in '\[void'. Correct that line"),
    ],
)
def test_the_hint_for_bad_toml_fits_the_line(tmp_path, text, hint):
    (tmp_path / "case.toml").write_text(text)
    with pytest.raises(InputError, match=hint):
        read_tables(tmp_path / "case.toml")
