"""The page's margin against that of `assess`, for one tendon written both ways."""

import pytest

import tendonfem
from tendonfem.analyses.tendon.confirm import MARGIN_TOLERANCE
from tendonfem.analyses.tendon.margin import corrosion_margin
from tendonfem.case.tendon import Case
from tendonfem.tools.explorer.inputs import EXAMPLE, Inputs, edited_case
from tendonfem.tools.explorer.verdict import assessed_margins

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.TendonfemWarning")

ROW = {
    "tendon": "T",
    "length [m]": 14,
    "strands": 19,
    "duct diameter [mm]": 95,
    "stressing [%]": 68,
    "void start [m]": 5,
    "void length [m]": 0.35,
    "corroded strands": 5,
    "corrosion degree [%]": 8,
    "broken strands": 2,
}
TABLES = {
    "tendon": {"length": "14 m", "strands": 19, "duct_diameter": "95 mm", "stressing": 0.68},
    "void": {"start": "5 m", "length": "0.35 m"},
    "damage": {"corroded": [8, 3, 12, 1, 19], "degree": 0.08, "breaks": [12, 8]},
    "analysis": {"model": "beam"},
}


def deviated(*frictions):
    places = zip(("13 m", "27 m"), frictions, strict=True)
    deviators = [{"at": at, "angle": "6 deg", "friction": friction} for at, friction in places]
    return {"tendon": {"length": "40 m"}, "void": {"start": "18 m"}, "deviator": deviators}


@pytest.mark.parametrize(
    ("changes", "columns", "words"),
    [
        ({}, {}, "3.5% strain; the pictures follow the case, with 6.0%."),
        ({"steel": {"grade": "Y1860S7-15.7"}}, {"grade": "Y1860S7-15.7"}, "3.5% strain."),
        ({"steel": {"ultimate_strain": 0.05}}, {"ultimate strain [%]": 5}, "5.0% strain."),
        ({"void": {"transfer_length": "0.5 m"}}, {"transfer length [m]": 0.5}, "over 0.850 m."),
        (
            {"void": {"length": "0 m"}, "tendon": {"stressing": 0.5}},
            {"void length [m]": 0, "stressing [%]": 50},
            "bare over 0.040 m;",
        ),
        ({"bond": {"stress": "3 MPa"}}, {}, "do not slip"),
        (deviated(0.14, 0.14), {"whole length [m]": 40}, "freely over 40.00 m"),
        (deviated("fixed", 0.14), {"whole length [m]": 27}, "freely over 27.00 m"),
        (deviated("fixed", "fixed"), {}, "bare over 0.350 m;"),
    ],
)
def test_the_margin_is_that_of_assess(tmp_path, changes, columns, words):
    row, sheet = ROW | columns, tmp_path / "sheet.csv"
    sheet.write_text(f"{','.join(row)}\n{','.join(map(str, row.values()))}\n")
    (tendon,) = tendonfem.assess(sheet, samples=0, workers=1).tendons
    (*_, margin), assumptions = assessed_margins(Case.parse(TABLES).replace(**changes))
    assert margin == pytest.approx(tendon.outlook.margin, abs=MARGIN_TOLERANCE)
    assert margin > 0
    assert any(words in line for line in assumptions)


def test_the_example_is_drawn_on_the_basis_of_its_margin():
    case = edited_case(Case.parse(EXAMPLE), Inputs(breaks=[8, 14], losses={2: 0.1}))
    margins, assumptions = assessed_margins(case)
    stages = [case.replace(damage={"breaks": breaks}) for breaks in ([], [8], [8, 14])]
    assert margins == sorted(margins, reverse=True)
    assert all(
        0 < m <= corrosion_margin(each).margin for m, each in zip(margins, stages, strict=True)
    )
    assert not any("the pictures" in line for line in assumptions)
