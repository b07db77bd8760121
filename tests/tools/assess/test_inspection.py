"""All sheets here are made up."""

import pytest

from tendonfem.tools.assess.inspection import read_inspection

ROW = {
    "tendon": "T1",
    "length [m]": 14,
    "strands": 7,
    "duct diameter [mm]": 65,
    "stressing [%]": 68,
    "void start [m]": 5,
    "void length [m]": 0.35,
    "corroded strands": 3,
    "pit depth [mm]": 0.6,
    "broken strands": 1,
}


@pytest.fixture
def read(tmp_path):
    """Read the usual row with some cells changed, above the usual row itself."""

    def read(changes):
        first = ROW | changes
        rows = [first, first.values(), (ROW.get(header, "") for header in first)]
        text = "\n".join(",".join(map(str, row)) for row in rows)
        (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        return read_inspection(tmp_path / "sheet.csv")

    return read


def test_optional_columns(read):
    cells = {"span": "S2", "whole length [ft]": 100, "corrosion rate [mm/year]": 0.2}
    full, plain = read(cells | {"broken wires": 9}).tendons
    assert (full.span, full.whole_length, full.corrosion_rate) == ("S2", 30.48, 2e-4)
    assert full.case.damage.broken_wires == (2,) * 7 + (3,) * 2
    assert full.given - plain.given == {"span", "whole length", "corrosion rate", "broken wires"}
    assert (plain.span, plain.whole_length, plain.years_corroding) == ("", None, None)
    assert read({"years corroding": 8}).tendons[0].years_corroding == 8


def test_what_the_row_does_not_give_stays_unset(read):
    case = read({}).tendons[0].case
    assert not case.steel.model_fields_set
    assert case.void.model_fields_set == {"start", "length"}
    assert "pitch" not in case.tendon.model_fields_set


@pytest.mark.parametrize(
    ("cells", "column", "fix"),
    [
        ({"corrosion rate [mm/year]": -0.1}, "corrosion rate", "negative"),
        ({"years corroding": -1}, "years corroding", "above 0"),
        ({"years corroding": 0}, "years corroding", "above 0"),
        ({"years corroding": 5, "corrosion rate [mm/year]": 0}, "years corroding", "only one"),
        (
            {"years corroding": 5, "pit depth [mm]": 0, "broken strands": 0},
            "years corroding",
            "without corrosion",
        ),
        ({"broken wires": 43}, "broken wires", "the 42 of"),
        ({"whole length [m]": 13}, "whole length", "below the free length of 14 m"),
        ({"whole length [m]": 501}, "whole length", "limit of 500 m"),
        ({"corrosion degree [%]": 101, "pit depth [mm]": ""}, "corrosion degree", "0 and 100%"),
    ],
)
def test_a_bad_row_is_refused_and_the_next_is_read(read, cells, column, fix):
    inspection = read(cells)
    ((row, _, message),) = inspection.refused
    assert (row, [tendon.row for tendon in inspection.tendons]) == (2, [3])
    assert f"({column}" in message and fix in message
