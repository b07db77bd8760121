"""The figures of the validation page are those that the product gives."""

import re
import runpy

import pytest

import tendonfem
from tests.docs.pages import DOCS, ROOT, tables

PAGE = DOCS / "explanation/validation.md"
# The page's name for a variant, and the start of its group of comparisons.
GROUPS = {
    "Elastic, small displacements": "Elastic, small",
    "Plastic, small displacements": "Plastic, small",
    "Plastic, large displacements": "Plastic, large",
    "The same with `beam` and the engineering curve": "Beam model",
    "The same with frictional bond": "Bond of",
}


def table_headed(first):
    (rows,) = (rows for header, *rows in tables(PAGE) if header[0] == first)
    return rows


def test_the_table_of_corrosion_laws_is_what_the_example_prints(capsys):
    runpy.run_path(str(ROOT / "examples" / "corrosion_laws.py"))
    printed = capsys.readouterr().out
    assert len(printed.splitlines()) == 6
    assert f"\n\n{printed}\n" in PAGE.read_text("utf-8")


def largest_difference(result, group, quantity):
    return max(
        100 * abs(check.difference)
        for check in result.comparisons
        if check.group.startswith(group) and re.search(quantity, check.quantity)
    )


def assert_page_shows(result):
    shown = {row[0]: row[2:4] for row in table_headed("Variant")}
    for variant, group in GROUPS.items():
        for cell, quantity in zip(shown.pop(variant), ("force", r": f\d"), strict=True):
            if cell:
                difference = largest_difference(result, group, quantity)
                assert difference == pytest.approx(float(cell.rstrip("%")), abs=0.01), variant
    assert [cells[0] for cells in shown.values()] == ["under 0.005%"] * 2
    assert largest_difference(result, "Closed forms", "") < 0.005

    bond = [check for check in result.comparisons if check.group.startswith("The same, against")]
    rows = iter(table_headed("Broken strands"))
    for unit, last_digit in (("kN", 0.1), ("%", 0.01)):
        for side in ("reference", "ours"):
            found = [getattr(check, side) for check in bond if check.unit == unit]
            assert found == pytest.approx(list(map(float, next(rows)[1:])), abs=last_digit)


@pytest.mark.study
@pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
def test_the_lee_kang_tables_are_what_validate_finds():
    assert_page_shows(tendonfem.validate())
