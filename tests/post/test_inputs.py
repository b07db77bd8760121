import re

import pytest

from tendonfem.case.tendon import Case
from tendonfem.post.report.inputs import input_tables, written


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("0.7000000000000001 m", "700 mm"),
        ("10.0584 m", "10.0584 m"),
        ("195500000000.0 Pa", "195.5 GPa"),
        ("1860000000.0 Pa", "1860 MPa"),
        ("0.00014 m^2", "140 mm²"),
        ("1.5e-05 m^2", "15 mm²"),
        ("-500000.0 N", "-500 kN"),
        ("300000.0 N*m^2", "300 kN·m²"),
        (["0.5 m", "2.0 m"], "0.5, 2 m"),
        ([["0.0 m", "-0.0175 m"], ["0.02 m", "-0.0 m"]], "(0, -17.5 mm), (20, 0 mm)"),
        ([["0.35 m", "0.15 m"], ["2.2 m", "0.15 m"]], "(0.35, 0.15 m), (2.2, 0.15 m)"),
        ([2, 3], "2, 3"),
        ([], "none"),
        (0.30000000000000004, "0.3"),
        (False, "no"),
        ("one-sided", "one-sided"),
    ],
)
def test_values_read_as_an_engineer_writes_them(value, text):
    assert written(value) == text


def test_a_users_name_is_not_taken_for_a_quantity():
    (table,) = input_tables({"bars": [{"name": "0.50 m", "depth": "0.5 m"}, {"depth": "1.5 m"}]})
    assert (table.header, table.rows) == (["Name", "Depth"], [["0.50 m", "0.5 m"], ["-", "1.5 m"]])


def test_a_case_in_feet_shows_no_long_numbers():
    tendon = {"length": "33 ft", "strands": 7, "duct_diameter": "2.3 in", "stressing": "70 %"}
    case = Case.parse({"tendon": tendon, "steel": {"ultimate_stress": "270 ksi"}})
    rows = [row for table in input_tables(case.resolved()) for row in table.rows]
    assert ("Ultimate stress", "1861.58 MPa") in rows
    assert [row for row in rows if re.search(r"\d{7}|[\[\]{}']| Pa", row[1])] == []


def test_bare_numbers_get_their_units():
    (table,) = input_tables({"force_loss": 0.2, "horizon": 10.0, "frequencies": [], "rate": 200.0})
    assert [row[1] for row in table.rows] == ["20%", "10 years", "none", "200 Hz"]
