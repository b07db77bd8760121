"""Formats that are not read, and small files that would unpack to a great deal."""

import gzip
import os
import subprocess
import sys
import zipfile

import pytest
import xlwt

from tendonfem.files.tables.columns import Column
from tendonfem.files.tables.sheet import read_sheet
from tendonfem.runtime.errors import InputError
from tests.files.workbooks import write_table

COLUMNS = (Column("tendon", "text", required=True), Column("length", "quantity", "m"))
ROWS = [["tendon", "length [m]"], ["N1", 12]]
SHEET, CONTENT = "xl/worksheets/sheet1.xml", "content.xml"
ODS_END = "</table:table>"
ODS_CELL = (
    '<table:table-cell table:number-columns-repeated="{}"><text:p>x</text:p></table:table-cell>'
)
ODS_ROW = '<table:table-row table:number-rows-repeated="{}">{}</table:table-row>'
MERGE = '<mergeCell ref="A1:XFD1048576"/>'
# The part, the text to insert before, what to insert and how often, and the limit that is stated.
SWOLLEN = {
    "unpacked": (SHEET, "</sheetData>", " " * 1000, 101_000, "limit of 100 MB"),
    "long text": (SHEET, "</sheetData>", " " * 1000, 3000, "limit of 1 MB for one XML element"),
    "wide row": (SHEET, "</row></sheetData>", "<c/>", 500_000, "limit of 400,000 XML elements"),
    "styles": ("xl/styles.xml", "</cellXfs>", "<xf/>", 500_000, "limit of 400,000 XML elements"),
    "format": (
        "xl/styles.xml", "<fonts", f'<numFmt numFmtId="200" formatCode="{"[" * 1001}"/>', 1,
        "limit of 1,000 characters for a number format",
    ),
    "far cell": (
        SHEET, "</sheetData>", '<row r="999999"><c r="XFD999999"><v>1</v></c></row>', 1,
        "limit of 3,000,000 cells",
    ),
    "merges": (
        SHEET, "<pageMargins", f"<mergeCells>{MERGE * 1000}</mergeCells>", 1,
        "limit of 3,000,000 cells",
    ),
    "entities": (SHEET, "<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]>', 1, "XML entities"),
    "ods unpacked": (CONTENT, ODS_END, " " * 1000, 101_000, "limit of 100 MB"),
    "ods packing": (CONTENT, ODS_END, "<text:p/>", 100_000, "limit of 200 times its size"),
    "ods columns": (
        CONTENT, ODS_END, ODS_ROW.format(1, ODS_CELL.format(10**10)), 1, "limit of 3,000,000 cells"
    ),
    "ods rows": (
        CONTENT, ODS_END, ODS_ROW.format(10**10, ODS_CELL.format(1)), 1, "limit of 3,000,000 cells"
    ),
}  # fmt: skip
READ_UNDER_CAP = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
from tendonfem.runtime.errors import InputError
from tendonfem.tools.assess.inspection import read_inspection
for path in sys.argv[1:]:
    try:
        read_inspection(path)
    except InputError as error:
        print(error)
"""


def swollen(path, part, before, text, times):
    plain = write_table(path.with_stem("plain"), ROWS)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as out:
        for name in source.namelist():
            content = source.read(name)
            if name == part:
                assert before.encode() in content
                content = content.replace(before.encode(), (text * times + before).encode(), 1)
            out.writestr(name, content)
    return path


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
def test_limits_hold_in_one_gigabyte_and_are_stated(tmp_path):
    limits = {}
    for name, (part, *change, limit) in SWOLLEN.items():
        suffix = ".ods" if part == CONTENT else ".xlsx"
        limits[swollen(tmp_path / f"{name}{suffix}", part, *change)] = limit
    book = xlwt.Workbook()
    sheet = book.add_sheet("Wide")
    for row in range(13_000):
        sheet.write(row, 255, 1)
    book.save(str(tmp_path / "wide.xls"))
    limits[tmp_path / "wide.xls"] = "limit of 3,000,000 cells"
    for name, text, limit in [
        ("rows", "a\n" * 2_000_000, "limit of 20000 rows"),
        ("columns", "tendon,length" + ",a" * 2_000_000, "limit of 500 columns"),
        ("headers", "tendon,length\n1,1\n" * 600, "limit of 500 headers"),
        ("cell", 'tendon,length\n"' + "a" * 200_000, "limit of 131,072 characters"),
    ]:
        (tmp_path / name).write_text(text)
        limits[tmp_path / name] = limit
    command = [sys.executable, "-c", READ_UNDER_CAP, *map(str, limits)]
    # Each of OpenBLAS's threads reserves address space, whether it is used or not.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, capture_output=True, text=True, check=True, env=environment)
    for limit, message in zip(limits.values(), done.stdout.splitlines(), strict=True):
        assert limit in message


def test_a_part_that_is_not_xml_does_no_harm(tmp_path):
    path = write_table(tmp_path / "sheet.xlsx", ROWS)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/drawings/vmlDrawing1.vml", "<xml><div>two<br>lines</div></xml>")
        archive.writestr("xl/media/image1.png", b"\x89PNG\r\n")
    assert [row["length"] for row in read_sheet(path, COLUMNS).rows] == [12]


def test_empty_rows_repeated_without_end_cost_nothing(tmp_path):
    padding = ODS_ROW.format(10**10, '<table:table-cell table:number-columns-repeated="16384"/>')
    path = swollen(tmp_path / "padded.ods", CONTENT, ODS_END, padding, 1)
    assert [row["length"] for row in read_sheet(path, COLUMNS).rows] == [12]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"%PDF-1.7\n", "is in PDF format.*save it as xlsx, xls, ods or CSV"),
        (b"\x89PNG\r\n\x1a\n", "is in PNG format"),
        (gzip.compress(b"tendon,length"), "is in gzip format"),
        (b"<html><table><tr><td>tendon", "is in HTML format"),
        (bytes(range(256)) * 4, "binary data of an unknown format"),
        (b"PK\x03\x04 cut short", "damaged, cut short"),
        (b"\xd0\xcf\x11\xe0 cut short", "not a readable xls workbook"),
    ],
    ids=range(7),
)
def test_another_format_is_named_whatever_its_extension(tmp_path, content, message):
    (tmp_path / "sheet.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_sheet(tmp_path / "sheet.xlsx", COLUMNS)


@pytest.mark.parametrize(
    ("member", "name"),
    [("word/document.xml", "Word"), ("xl/workbook.bin", "xlsb"), ("a.csv", "zip")],
)
def test_another_kind_of_zip_is_named(tmp_path, member, name):
    with zipfile.ZipFile(tmp_path / "sheet", "w") as archive:
        archive.writestr(member, "")
    with pytest.raises(InputError, match=f"is in {name} format"):
        read_sheet(tmp_path / "sheet", COLUMNS)
