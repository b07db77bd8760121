"""A sheet means what it shows. All sheets here are made up; 1 ft is 0.3048 m exactly."""

import re
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter

from tendonfem.files.tables.columns import match_header
from tendonfem.runtime.errors import InputError
from tendonfem.tools.assess.inspection import COLUMNS, read_inspection
from tests.files.workbooks import Formatted, write_table

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
WORKBOOKS = pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
ALL_FORMATS = pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".xls", ".ods"])
USUAL = {
    "tendon": "N1",
    "length [m]": 12,
    "strands": 12,
    "duct diameter [mm]": 85,
    "stressing [%]": 65,
    "void start [m]": 2,
    "void length [m]": 0.4,
    "corroded strands": 5,
    "corrosion degree [%]": 6,
    "broken strands": 1,
}
HEADER, ROW = list(USUAL), list(USUAL.values())


def changed(**columns):
    """The usual header and row. Each keyword starts a header, and gives its (header, cell)."""
    pairs = dict(USUAL)
    for start, (header, cell) in columns.items():
        old = next((name for name in pairs if name.startswith(start.replace("_", " "))), None)
        pairs.pop(old, None)
        pairs[header] = cell
    return [list(pairs), list(pairs.values())]


@pytest.fixture
def read(tmp_path):
    def read(rows, suffix=".csv", **layout):
        return read_inspection(write_table(tmp_path / f"sheet{suffix}", rows, **layout))

    return read


def only_case(inspection):
    assert not inspection.refused
    (tendon,) = inspection.tendons
    return tendon.case


def only_refusal(inspection):
    ((_, _, message),) = inspection.refused
    return message


@WORKBOOKS
def test_a_workbook_reads_as_the_same_table_in_csv(read, suffix):
    inspection = read([HEADER, ROW], suffix)
    assert inspection == read([HEADER, ROW]) and not inspection.notes


@WORKBOOKS
def test_a_cell_merged_down_applies_to_each_row(read, suffix):
    rows = [[*HEADER, "strand area [mm2]"], [*ROW, 98.7], ["N2", *ROW[1:], ""], ["N3", *ROW[1:]]]
    areas = [t.case.steel.area for t in read(rows, suffix, merged=["K2:K3"]).tendons]
    assert areas == pytest.approx([98.7e-6, 98.7e-6, 140e-6])


@WORKBOOKS
def test_a_number_merged_across_is_not_used_twice(read, suffix):
    row = [*ROW[:6], "", *ROW[7:]]
    assert "merged with the cell to its left" in only_refusal(
        read([HEADER, row], suffix, merged=["F2:G2"])
    )


@WORKBOOKS
def test_merges_that_only_widen_a_column_or_title_a_group(read, suffix):
    rows = [["tendon", "", *HEADER[1:]], ["Span 2, north web"], ["N1", "", *ROW[1:]]]
    inspection = read(rows, suffix, merged=["A1:B1", "A2:K2", "A3:B3"])
    assert only_case(inspection) == only_case(read([HEADER, ROW]))
    assert len(inspection.notes) == 1 and "row 2 ('Span 2, north web')" in inspection.notes[0]


@ALL_FORMATS
@pytest.mark.parametrize(
    "lower",
    [
        ["void start [m]", "void length [m]", "corroded strands", "corrosion degree [%]", "broken"],
        ["start [m]", "length [m]", "corroded", "section loss (%)", "broken"],
    ],
)
def test_two_header_rows(read, suffix, lower):
    rows = [["Survey"], [*HEADER[:5], "Void", "", "Damage", "", ""], [""] * 5 + lower, ROW]
    merged = ["A1:J1", "F2:G2", "H2:J2", *(f"{letter}2:{letter}3" for letter in "ABCDE")]
    inspection = read(rows, suffix, merged=merged)
    assert only_case(inspection) == only_case(read([HEADER, ROW])) and not inspection.notes


@ALL_FORMATS
def test_feet_and_inches_in_two_columns(read, suffix):
    header = ["Tendon", "Length", "", *HEADER[2:6], "Void length", "", *HEADER[7:]]
    units = ["", "ft", "in", "", "", "", "", "ft", "in", "", "", ""]
    rows = [header, units, ["N1", 27, 11, *ROW[2:6], 1, 10, *ROW[7:]]]
    case = only_case(read(rows, suffix, merged=["B1:C1", "H1:I1"]))
    assert (case.tendon.length, case.void.length) == pytest.approx((335 * 0.0254, 22 * 0.0254))


@pytest.mark.parametrize("second", ["length [in]", "(in)"])
def test_one_length_in_two_units_is_not_added_up(read, second):
    header = ["tendon", "length [ft]", second, *HEADER[2:]]
    inspection = read([header, ["N1", 40, 6, *ROW[2:]], ["N2", 40, 480, *ROW[2:]]])
    assert inspection.tendons[0].case.tendon.length == pytest.approx(40.5 * 0.3048)
    assert "under 12 in" in only_refusal(inspection)


@WORKBOOKS
@pytest.mark.parametrize(
    ("cell", "metres"),
    [
        (Formatted(46, '0.0" ft"', "46.0 ft"), 14.0208),
        (Formatted(46, "0\\'", "46'"), 14.0208),
        (Formatted(14020.8, '#,##0" mm";[Red]-0', "14,021 mm"), 14.0208),
        (Formatted(4606, "0\\'\\-00\\\"", "46'-06\""), 14.1732),
        (Formatted(14.125, "0.0_)", "14.1"), 14.125),
    ],
)
def test_a_unit_in_the_number_format_counts(read, suffix, cell, metres):
    case = only_case(read(changed(length=("length [m]", cell)), suffix))
    assert case.tendon.length == pytest.approx(metres)


@WORKBOOKS
def test_percent_formats(read, suffix):
    true, label = Formatted(0.65, "0%", "65%"), Formatted(6, '0"%"', "6%")
    case = only_case(
        read(changed(stressing=("stressing", true), corrosion=("degree", label)), suffix)
    )
    assert (case.tendon.stressing, case.damage.degree) == (0.65, (0.06,))


@ALL_FORMATS
def test_a_second_table_has_its_own_units_and_order(read, suffix):
    second = changed(tendon=("tendon", "N2"), length=("length [ft]", 46), extra=("pitch [mm]", 18))
    inspection = read([HEADER, ROW, [], ["South web"], *second], suffix)
    assert [(t.name, t.case.tendon.length) for t in inspection.tendons] == [
        ("N1", 12),
        ("N2", 14.0208),
    ]
    assert not inspection.refused


@pytest.mark.parametrize(
    ("between", "cause"),
    [
        ([["", "ft", "", "in", "", "ft", "ft", "", "", ""]], "repeat the whole header"),
        (
            [[], ["Glied", "Länge", "Litzen", "Rohr", "Spannung"]],
            "repeat the",
        ),
        ([["tendon", "span [ft]", *HEADER[2:]]], "no column 'length'"),
    ],
)
def test_rows_below_a_header_that_is_not_understood_are_refused(read, between, cause):
    inspection = read([HEADER, ROW, *between, ["N2", *ROW[1:]]])
    assert [tendon.name for tendon in inspection.tendons] == ["N1"]
    assert cause in only_refusal(inspection)


def test_no_tendon_is_dropped_in_silence(read):
    inspection = read([["N0", *ROW[1:]], HEADER, ROW, ["N2"], [], ["Checked on site"]])
    assert [name for _, name, _ in inspection.refused] == ["N0", "N2"]
    assert "above the header" in inspection.refused[0][2]
    assert "row 6 ('Checked on site')" in inspection.notes[0]


def test_two_units_for_one_column_are_refused(read):
    with pytest.raises(InputError, match="has the units 'm' and 'ft'"):
        read([HEADER, ["", "ft", *[""] * 8], ROW])


@WORKBOOKS
def test_hidden_rows_are_left_out_and_hidden_columns_read_with_a_note(read, suffix):
    rows = [HEADER, ROW, ["N2 replaced", *ROW[1:]]]
    inspection = read(rows, suffix, hidden_rows=[3], hidden_columns=[10])
    assert only_case(inspection).damage.breaks == (1,)
    assert "hidden, so left out: row 3 ('N2 replaced')" in inspection.notes[0]
    assert "hidden but were read: 'broken strands'" in inspection.notes[1]


@WORKBOOKS
def test_names_are_as_shown(read, suffix):
    names = [
        Formatted(date(2024, 1, 2), "d-mmm", "2-Jan"),
        Formatted(1.1, "0.00", "1.10"),
        Formatted(7, '"T-"000', "T-007"),
        12,
    ]
    inspection = read([HEADER, *([name, *ROW[1:]] for name in names)], suffix)
    assert [tendon.name for tendon in inspection.tendons] == ["2-Jan", "1.10", "T-007", "12"]
    assert "row 2 ('2-Jan', a date), row 3 ('1.10', a number);" in inspection.notes[0]


@WORKBOOKS
def test_a_number_that_became_a_date_is_refused(read, suffix):
    rows = changed(void_length=("void length [in]", Formatted(date(2024, 3, 4), "d-mmm", "4-Mar")))
    assert "'4-Mar' is stored as a date" in only_refusal(read(rows, suffix))


@WORKBOOKS
def test_a_formula_without_a_value_is_reported(read, suffix):
    inspection = read(changed(extra=("broken wires", "=1+2")), suffix)
    report = inspection.notes[0] if suffix == ".xls" else only_refusal(inspection)
    assert "never calculated" in report


def test_the_zero_that_stands_for_an_uncalculated_formula_is_refused(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "sheet.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        for number, broken in enumerate(["=1+2", 0, None], 1):
            sheet.write_row(number, 0, [*ROW[:-1], broken])
        sheet.write_formula("J4", "=1+2", value=3)
    inspection = read_inspection(tmp_path / "sheet.xlsx")
    assert "row 2, column J (broken strands): '=1+2' is a formula" in only_refusal(inspection)
    assert [len(tendon.case.damage.breaks) for tendon in inspection.tendons] == [0, 3]


@pytest.mark.parametrize(
    ("header", "cell", "inches"),
    [
        ("length (ft)", "46'-6 1/2\"", 558.5),
        ("length (m)", "46′ 6″", 558),
        ("length (ft)", "46 ft 6 in.", 558),
        ("length (ft)", "46' 6", 558),
        ("length (ft)", "46 1/2", 558),
        ("length (ft)", "46 LF", 552),
        ("length (ft)", "~46", 552),
        ("length (ft-in)", "46-6", 558),
        ("length (ft-in)", "46-6 1/2", 558.5),
        ("duct (mm)", '3 3/4"', 3.75),
        ("duct (in)", "3-3/4", 3.75),
        ("duct (in)", "3¾", 3.75),
        ("duct (㎜)", "95.25", 3.75),
    ],
)
def test_feet_inches_and_fractions(read, header, cell, inches):
    tendon = only_case(read(changed(**{header.split()[0]: (header, cell)}))).tendon
    value = tendon.length if header.startswith("length") else tendon.duct_diameter
    assert value == pytest.approx(inches * 0.0254)


def test_mils(read):
    case = only_case(read(changed(corrosion=("Pit depth (mils)", 20))))
    assert case.damage.pit_depth == pytest.approx((0.508e-3,))


@pytest.mark.parametrize(
    ("column", "header", "cell", "cause"),
    [
        ("length", "length (ft)", "46-6", "46'-6\""),
        ("length", "length (ft-in)", "46.10", "decimal feet or feet and inches"),
        ("length", "length (m)", "12 1/2", "not a number"),
        ("corrosion", "corrosion (%)", "<5%", "a range or a bound"),
        ("corrosion", "corrosion (%)", "5-10%", "a range or a bound"),
        ("broken", "broken", "2 wires", "count of broken strands"),
        ("broken", "broken", "4/2", "not a number"),
        ("broken", "broken", "unknown", "not a number"),
        ("void_length", "void length [mm]", "1.200", "could be 1200 or 1.200"),
        ("stressing", "force [kN]", 170, "all its strands together"),
        ("extra", "grade", "Y1860S7-17", "(grade): 'Y1860S7-17' is unknown"),
        ("extra", "strand size", 14, "not a listed size"),
    ],
)
def test_what_is_ambiguous_is_refused(read, column, header, cell, cause):
    assert cause in only_refusal(read(changed(**{column: (header, cell)})))


def test_three_decimals_are_decimals_where_thousands_are_impossible(read):
    rows = changed(length=("length [m]", "12.500"), void_length=("void length [mm]", 400))
    assert only_case(read(rows)).tendon.length == 12.5


@pytest.mark.parametrize(
    ("column", "header", "cell"),
    [
        ("tendon", "Tendon No.", "N1"),
        ("tendon", "Tendon #", "N1"),
        ("length", "Length, free (m)", 12),
        ("strands", "No. of strands", "12 ea"),
        ("strands", "# strands", "12 strands"),
        ("duct", "Duct I.D. (mm)", 85),
        ("duct", "Inside dia. of duct, mm", 85),
        ("stressing", "Stressing (% GUTS)", 65),
        ("stressing", "Stress level", "0.65 fpu"),
        ("corroded", "No. corroded", 5),
        ("corrosion", "% section loss", 6),
        ("broken", "Strands (broken)", 1),
    ],
)
def test_header_wordings(read, column, header, cell):
    inspection = read(changed(**{column: (header, cell)}))
    assert inspection == read([HEADER, ROW])


@pytest.mark.parametrize("header", ["Broken strand no.", "% broken"])
def test_a_strand_number_or_a_share_is_not_a_count(read, header):
    with pytest.raises(InputError, match=header):
        read(changed(broken=(header, 7)))


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Span (m)", 40), ("Broken", "yes"), ("Force (kN)", 5), ("Corrosion date", "May"), ("", 3)],
)
def test_a_column_that_only_looks_like_ours_is_left_out(read, header, cell):
    inspection = read(changed(extra=(header, cell)))
    assert inspection.tendons == read([HEADER, ROW]).tendons
    assert f"not used: '{header or 'column K'}'" in inspection.notes[0]


@pytest.mark.parametrize(
    ("header", "cell", "area_mm2"),
    [
        ("Strand diameter (in)", 0.5, 98.7),
        ("Strand size", 0.5, 98.7),
        ("Strand size", "1/2", 98.7),
        ("Strand dia.", 15.7, 150),
        ("Strand area (sq. in.)", 0.153, 98.71),
        ("Grade", "Y1860S7-12.9", 100),
        ("Grade", "n/a", 140),
    ],
)
def test_the_strand(read, header, cell, area_mm2):
    case = only_case(read(changed(extra=(header, cell))))
    assert case.steel.area == pytest.approx(area_mm2 * 1e-6, rel=1e-4)


@pytest.mark.parametrize("header", ["Jacking force (kips)", "Effective force (kips)"])
def test_a_force_stands_in_for_the_stressing(read, header):
    inspection = read(changed(stressing=(header, 350), extra=("strand size", 0.5)))
    case = only_case(inspection)
    assert case.prestress * case.steel.area * 12 == pytest.approx(350 * 4448.2216)
    said = any("not the force after losses" in note for note in inspection.notes)
    assert said == header.startswith("Jacking")


@pytest.mark.parametrize(
    ("header", "assumed"),
    [
        ("Aps (in²)", "a strand area of 140 mm²"),
        ("Ap", "a strand area of 140 mm²"),
        ("Steel strength class", "an ultimate stress of 1900 MPa"),
        ("Elongation at break", "a rupture strain of 3.5% (6% with --basis paper)"),
        ("Bond zone", "no transfer length (22 bar diameters with --basis paper)"),
        ("Wires snapped", "no broken wires"),
    ],
)
def test_a_column_that_is_left_out_says_what_is_assumed(read, header, assumed):
    _, note = read(changed(extra=(header, 3))).notes
    assert header in note and assumed in note


def test_nothing_is_said_to_be_assumed_that_a_grade_gives(read):
    assert len(read(changed(a=("Aps (in²)", 3), extra=("grade", "A416-270-0.5"))).notes) == 1


def test_all_faults_of_the_header_are_named_at_once(read):
    header = ["tendon", "lenght [m]", "strands", "duct diameter [kg]", "Pull", *HEADER[5:9]]
    with pytest.raises(InputError) as caught:
        read([header, ROW[:9]])
    parts = ["did you mean 'length'", "'kg'", "'length', 'stressing', 'broken strands'", "'Pull'"]
    assert all(part in str(caught.value) for part in parts)


def test_the_other_names_in_the_manual_are_understood():
    page = (Path(__file__).parents[2] / "docs" / "reference/tables.md").read_text(encoding="utf-8")
    rows = page.split("| Some other names |")[1].split("\n\n")[0].splitlines()[2:]
    assert len(rows) > 10
    for name, *others in (re.findall("`(.+?)`", row) for row in rows):
        assert {match_header(other, COLUMNS)[0].name for other in others} == {name}
