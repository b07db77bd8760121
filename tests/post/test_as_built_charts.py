import numpy as np
import pytest

import tendonfem
from tendonfem.post.report.page import Chart
from tendonfem.post.report.pages.as_built import as_built_assumptions, as_built_sections

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
BOX = tendonfem.load_case("box-girder").replace(
    tendon={"strands": 7}, damage={"breaks": [2, 5, 3]}, analysis={"modes": 1}, mesh="coarse"
)


def charts_of(case):
    sections = as_built_sections(tendonfem.run(case))
    charts = [block for section in sections for block in section.blocks if isinstance(block, Chart)]
    for chart in charts:
        chart.figure.draw_without_rendering()
        assert {len(row) for row in chart.rows} == {len(chart.columns)}
    return {chart.name: chart for chart in charts}


def test_the_charts_hold_the_capstan_limit_and_the_ramp():
    case = BOX.replace(bond={"stress": "3 MPa"})
    charts = charts_of(case)
    inside, difference = charts["elevation"].rows[-2][-1], charts["force-differences"].rows[-1][-1]
    assert difference == pytest.approx(inside * np.expm1(0.14 * np.pi / 30), rel=1e-3)
    rows = np.array(charts["re-anchoring"].rows)
    ramp = rows[(rows[:, 0] == 1) & (rows[:, 1] > 18.4) & (rows[:, 1] < 19.4)]
    slope = np.polyfit(ramp[:, 1], ramp[:, 3], 1)[0]
    assert slope == pytest.approx(3e3 * np.pi * case.steel.diameter, rel=0.01)
    assert "3 MPa" in as_built_assumptions(case)[0]


@pytest.mark.parametrize(
    ("changes", "names"),
    [
        ({"deviator": None}, []),
        ({"void": None, "damage": {"breaks": []}, "bond": {"stress": "3 MPa"}}, ["elevation"]),
        ({"analysis": {"model": "axial"}}, ["elevation", "force-differences"]),
        (
            {
                "deviator": [{"at": "13 m", "friction": "fixed"}],
                "damage": {"corroded": list(range(1, 8)), "degree": 0.6, "law": "pit"},
            },
            ["elevation"],
        ),
    ],
)
def test_only_what_there_is_to_show_is_drawn(changes, names):
    assert list(charts_of(BOX.replace(**changes))) == names
