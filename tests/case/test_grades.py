"""Reference values are the standards' nominal ones, cited in docs/reference/grades.md."""

import math
import re
from pathlib import Path

import pytest

import tendonfem
from tendonfem.case.steel import Steel
from tendonfem.materials.strand_grades import GRADES
from tendonfem.runtime.errors import InputError

# Nominal strength in MPa, and yield load over breaking load. JIS specifies loads alone.
CLASSES = {
    "A416-270": (1860, 0.90),
    "A416-250": (1725, 0.90),
    "Y1860S7": (1860, 0.88),
    "Y1770S7": (1770, 0.88),
    "SWPR7B": (None, 0.85),
}


@pytest.mark.parametrize("grade", GRADES.values(), ids=GRADES)
def test_each_row_agrees_with_its_class(grade):
    steel = Steel.parse({"grade": grade.name})
    strength, yield_ratio = CLASSES[grade.strength_class]
    assert strength is None or steel.ultimate_stress == pytest.approx(strength * 1e6, rel=0.004)
    assert steel.yield_stress / steel.ultimate_stress == pytest.approx(yield_ratio, abs=0.003)
    # Seven equal wires fill 7/9 of the circle round them.
    assert steel.area / (math.pi * grade.diameter**2 / 4) == pytest.approx(7 / 9, abs=0.05)
    assert (steel.values, steel.ultimate_strain, steel.modulus) == ("minimum", 0.035, 195e9)


def test_the_manual_lists_the_same_rows():
    page = (Path(__file__).parents[2] / "docs" / "reference/grades.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\S+)` \| ([\d.]+) \| ([\d.]+) \| ([\d.]+) \| ([\d.]+) \|", page, re.M)
    assert {name: [float(cell) for cell in cells] for name, *cells in rows} == {
        name: pytest.approx(
            [g.diameter * 1e3, g.area * 1e6, g.breaking_load / 1e3, g.yield_load / 1e3]
        )
        for name, g in GRADES.items()
    }


def test_mean_values_follow_jcss():
    steel = Steel.parse({"grade": "Y1860S7-15.7", "values": "Mean"})
    assert steel.ultimate_stress == pytest.approx(1.04 * 1860e6)
    assert steel.yield_stress == pytest.approx(1.04 * 1640e6)
    assert (steel.ultimate_strain, steel.area) == (0.05, 150e-6)


def test_a_key_beside_the_grade_wins():
    steel = Steel.parse({"grade": "Y1860S7-15.7", "ultimate_strain": "6 %", "area": "149 mm^2"})
    assert (steel.ultimate_strain, steel.ultimate_stress) == (0.06, 1860e6)
    assert steel.area == pytest.approx(149e-6)
    assert Steel.parse({"grade": "Y1860S7-15.7", "nominal_diameter": "12.9 mm"}).area == 100e-6


@pytest.mark.parametrize(
    ("given", "area_mm2"),
    [
        ({"nominal_diameter": "0.5 in"}, 98.7),
        ({"nominal_diameter": "0.6 in"}, 140),
        ({"nominal_diameter": "15.7 mm"}, 150),
        ({"nominal_diameter": "18 mm", "area": "200 mm^2"}, 200),
        ({"nominal_diameter": "0.5 in", "grade": "Grade 250"}, 92.9),
        ({"nominal_diameter": "15.2 mm", "grade": 270}, 140),
        ({"grade": "ASTM A416 Gr. 270 0.5 in"}, 98.7),
        ({"grade": "prEN 10138-3 y1860 s7 15,7"}, 150),
        ({"grade": "SWPR7BL 15.2mm"}, 138.7),
    ],
)
def test_areas(given, area_mm2):
    assert Steel.parse(given).area == pytest.approx(area_mm2 * 1e-6)


def test_a_grade_can_be_replaced_and_reads_back():
    plain = tendonfem.load_case("parametric").model_copy(update={"steel": Steel(), "sweep": None})
    case = plain.replace(steel={"grade": "A416-270-0.5"})
    assert case.steel.model_fields_set == {"grade"}
    assert case.replace(steel={"grade": "Y1860S7-15.7"}).steel.area == 150e-6
    assert case.replace(steel={"values": "mean"}).steel.ultimate_strain == 0.05
    assert case.replace(steel={"grade": None}).resolved() == plain.resolved()
    assert case.parse(case.resolved()).resolved() == case.resolved()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"grade": "Y1680S7-15.7"}, "steel.grade: .* did you mean 'Y1860S7-15.7'"),
        ({"grade": "mild"}, "steel.grade: .* use one of A416-270"),
        ({"grade": "Y1860S7"}, "steel.grade: .* needs a size"),
        ({"values": "mean"}, "steel.values: .* give `grade`"),
        ({"nominal_diameter": "14 mm"}, "steel.nominal_diameter: 14 mm is not a listed size"),
    ],
)
def test_bad_input_names_the_key_and_the_fix(given, message):
    with pytest.raises(InputError, match=message):
        tendonfem.load_case("parametric").replace(steel=given)
