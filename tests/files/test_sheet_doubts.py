"""Made-up sheets that can be read, but may not say what their writer meant."""

import pytest

from tendonfem.runtime.errors import InputError
from tendonfem.tools.assess.inspection import read_inspection
from tests.files.test_sheet_as_shown import changed, only_case
from tests.files.workbooks import write_table

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")


@pytest.mark.parametrize("column", [("Strand area [mm2]", 98.7), ("Grade", "A416-270-0.5")])
def test_steel_that_only_some_rows_give_is_reported(tmp_path, column):
    header, first = changed(extra=column)
    path = write_table(tmp_path / "sheet.csv", [header, first, ["N2", *first[1:-1], ""]])
    (note,) = read_inspection(path).notes
    assert f"{column[0]!r} is empty in 1 of the rows (3)" in note and "area of 140 mm²" in note


def test_fractions_under_a_header_in_percent_are_queried(tmp_path):
    path = write_table(tmp_path / "sheet.csv", changed(corrosion=("Section loss [%]", 0.07)))
    (note,) = read_inspection(path).notes
    assert "at most 0.07%; if 7% is meant" in note


def test_the_tons_that_the_message_offers_serve_for_a_force(tmp_path):
    def force(unit):
        path = write_table(tmp_path / "sheet.csv", changed(stressing=(f"force [{unit}]", 200)))
        case = only_case(read_inspection(path))
        return case.prestress * case.steel.area * case.strand_count

    with pytest.raises(InputError, match=r"ambiguous.*tonne.*short_ton"):
        force("tons")
    assert force("tonne") == pytest.approx(200 * 9806.65)
    assert force("short_ton") == pytest.approx(200 * 2000 * 4.4482216)
