import csv
import io
import random
import zipfile

import pytest
from openpyxl import Workbook

from tendonfem.files.tables.columns import Column
from tendonfem.files.tables.sheet import read_sheet
from tendonfem.runtime.errors import InputError, TendonfemWarning

pytestmark = pytest.mark.filterwarnings("error::tendonfem.runtime.errors.TendonfemWarning")

COLUMNS = (
    Column("tendon", "text", required=True),
    Column("length", "quantity", "m", required=True),
    Column("broken strands", "count", aliases=("broken",)),
    Column("stressing", "ratio"),
)
CLEAN = "tendon,length [m],broken strands,stressing [%]\nTräger 1,12.7,0,70\n=A1,25.4,2,65.5\n"
EXPECTED = [("Träger 1", 12.7, 0, 0.7), ("=A1", 25.4, 2, 0.655)]
HEADER = ["tendon", "length [m]", "broken", "stressing [%]"]


@pytest.fixture
def read(tmp_path):
    def read(text, saved_as="utf-8", **options):
        (tmp_path / "sheet.csv").write_bytes(text.encode(saved_as))
        return read_sheet(tmp_path / "sheet.csv", COLUMNS, **options)

    return read


def values(sheet):
    return [tuple(row.values.values()) for row in sheet.rows]


def workbook(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode_encodings(read, encoding):
    assert values(read(CLEAN, encoding)) == EXPECTED


def test_a_code_page_is_assumed_aloud_or_named(read):
    with pytest.warns(TendonfemWarning, match="Windows-1252.*Träger"):
        assert values(read(CLEAN, "cp1252")) == EXPECTED
    assert read(CLEAN.replace("Träger", "Пучок"), "cp1251", encoding="cp1251").rows[0][
        "tendon"
    ] == ("Пучок 1")
    with pytest.raises(InputError, match="'klingon' is unknown"):
        read(CLEAN, encoding="klingon")


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        "Tendon survey, 2 spans; north\n\n,,,\n" + CLEAN.replace("\n", "\n\n,,,\n") + "# end\n",
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("12.7", '"12,7"').replace("25.4", '"25,4"').replace("65.5", '"65,5"'),
        "STRESSING (%),Length_MM,Tendon,BrokenStrands\n70,12700,Träger 1,0\n65.5,25400,=A1,2.0",
        'tendon,length in inches,broken,stressing\nTräger 1,500,0,0.7\n=A1,"1,000",2,65.5 %',
        "tendon;length;broken;stressing\nTräger 1;41' 8\";0;70%\n=A1;25.400,0 mm;2;0,655",
        "tendon,length,broken,stressing\n,m,-,%\nTräger 1,12.7,0,70\n=A1,1000 in,2,65.5",
    ],
)
def test_ordinary_ways_of_saving(read, text):
    sheet = read(text)
    assert (values(sheet), sheet.problems) == (EXPECTED, [])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("B,long,0,70", "row 3, column B (length [m]): 'long' is not a number"),
        ("B,,0,70", "row 3, column B (length [m]): is empty"),
        ("B,12 kg,0,70", "'kg' does not convert to m"),
        ("B,10-12,0,70", "'10-12' is not a number"),
        ("B,1e999,0,70", "is not a number"),
        ("B,12,1.5,70", "column C (broken strands): '1.5' is not a count"),
        ("B,12,5,0,70", "row 3: has 5 cells where the header has 4"),
        ("B,12,5,0,", "row 3: has 5 cells where the header has 4"),
        ("B,12", "row 3: has 2 cells where the header has 4"),
    ],
)
def test_a_bad_row_is_reported_and_the_others_are_read(read, row, message):
    sheet = read(CLEAN.replace("=A1", f"{row}\n=A1"))
    assert values(sheet) == EXPECTED
    assert [bad["tendon"] for bad in sheet.bad_rows] == ["B"]
    assert len(sheet.problems) == 1 and message in sheet.problems[0]


def test_three_digits_after_a_mark_follow_the_other_cells_or_are_refused(read):
    assert "could be 12500 or 12.500" in read("tendon;length [mm]\nA;12.500").problems[0]
    assert read("tendon;length [mm]\nA;12.500\nB;9800,5").rows[0]["length"] == 12.5
    assert read("tendon;length [m]\nA;12.500\nB;9.8").rows[0]["length"] == 12.5


def test_missing_units_are_not_guessed(read):
    assert "has no unit" in read("tendon,length\nA,12").problems[0]
    sheet = read("tendon,length [m],stressing\nA,12,0.5\nB,12,6.5")
    assert [("ratio or a percentage" in problem) for problem in sheet.problems] == [True, True]


def test_an_open_quotation_mark_does_not_hide_rows(read):
    assert "quotation mark" in read('length [m],tendon\n12,"A\n13,B\n14,C\n').problems[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header row"),
        ("tendon,length [m]\n", "no rows below"),
        ("tendon,stressing\nA,0.7", "no column 'length'"),
        ("tendon,length [kg]\nA,1", "column B .* does not convert"),
        ("tendon,length [m],Length [ft]\nA,1,3", "given twice"),
        ("tendon,length [m],brokn strands\nA,1,3", "did you mean 'broken strands'"),
        ("tendon,length [m]\n" + "A,1\n" * 20_001, "limit of 20000"),
        ("x" * 5_100_000, "limit of 5 MB"),
    ],
    ids=range(8),
)
def test_faults_of_the_whole_file(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_what_is_left_out_is_named(read):
    with pytest.warns(TendonfemWarning) as caught:
        sheet = read("tendon,length [m],weather\nA,1,wet\nTotal,1,")
    assert len(sheet.rows) == 1 and len(caught) == 2
    assert "'weather'" in sheet.notes[0] and "row 3: taken for a summary" in sheet.notes[1]


def test_workbook(tmp_path):
    book = workbook(["Survey"], [], HEADER, ["Träger 1", 12.7, 0, 0.7], ["=A1", "25,4", 2, 65.5])
    book.active.append(["C", 12.125, "=1+1", 70])
    book.active["D4"].number_format = "0%"
    book.create_sheet("Cover", 0).append(["Made-up bridge"])
    book.save(tmp_path / "misnamed.csv")
    sheet = read_sheet(tmp_path / "misnamed.csv", COLUMNS)
    assert values(sheet) == EXPECTED
    assert sheet.bad_rows[0]["length"] == 12.125
    assert "row 6, column C (broken): '=1+1' is a formula" in sheet.problems[0]


def test_a_formula_gives_its_saved_value(tmp_path):
    workbook(HEADER, ["A", "=6*2", 0, 70]).save(tmp_path / "raw.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "raw.xlsx") as raw,
        zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as saved,
    ):
        for name in raw.namelist():
            content = raw.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            saved.writestr(name, content.replace(b"<v></v>", b"<v>12</v>"))
    assert values(read_sheet(tmp_path / "saved.xlsx", COLUMNS)) == [("A", 12.0, 0, 0.7)]


def test_two_worksheets_need_a_choice(tmp_path):
    book = workbook(HEADER, ["A", 1, 0, 70])
    book.copy_worksheet(book.active).title = "South"
    book["South"]["A2"] = "B"
    book.save(tmp_path / "two.xlsx")
    with pytest.raises(InputError, match="'Sheet', 'South'"):
        read_sheet(tmp_path / "two.xlsx", COLUMNS)
    assert read_sheet(tmp_path / "two.xlsx", COLUMNS, worksheet="south").rows[0]["tendon"] == "B"


def test_random_tables_read_back(read):
    draw = random.Random(0)
    for _ in range(40):
        delimiter, mark = draw.choice(",;\t"), draw.choice(".,")
        rows = [
            ("T" + "".join(draw.choices("a ;,\"'=ß\t", k=6)) + "x", draw.randrange(1, 10**6) / 100)
            for _ in range(5)
        ]
        text = io.StringIO()
        cells = [(name, f"{length:.2f}".replace(".", mark)) for name, length in rows]
        csv.writer(text, delimiter=delimiter).writerows([HEADER[:2], *cells])
        assert [row[:2] for row in values(read(text.getvalue()))] == rows


def test_damaged_bytes_never_escape_as_another_error(tmp_path):
    draw = random.Random(1)
    workbook(HEADER, ["A", 1, 0, 70]).save(tmp_path / "sheet.xlsx")
    outcomes = set()
    for original in (CLEAN.encode(), (tmp_path / "sheet.xlsx").read_bytes()):
        for _ in range(60):
            damaged = bytearray(original)
            damaged[draw.randrange(len(damaged))] = draw.choice(b'\0",;\n[9')
            (tmp_path / "damaged").write_bytes(damaged)
            try:
                outcomes.add(bool(read_sheet(tmp_path / "damaged", COLUMNS).rows))
            except (InputError, TendonfemWarning):
                outcomes.add(False)
    assert outcomes == {True, False}
