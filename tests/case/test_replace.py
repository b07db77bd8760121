import numpy as np
import pytest

import tendonfem
from tendonfem.case.table import Table
from tendonfem.files.case_file import read_case, read_tables, shipped_cases


def given_out(value):
    """The numbers that a user reads from a case's attributes, nested as its tables are."""
    if isinstance(value, Table):
        return {key: given_out(getattr(value, key)) for key in value.model_fields_set}
    return [given_out(item) for item in value] if isinstance(value, tuple) else value


@pytest.mark.parametrize("name", shipped_cases())
def test_every_shipped_case_takes_back_its_own_numbers(name):
    tables = read_tables(name)
    tools = [tool for tool in ("span", "girder", "bundle", "tank", "strand") if tool in tables]
    case = read_case(name, getattr(tendonfem, f"{tools[0].title() if tools else ''}Case"))
    assert case.replace(**given_out(case)) == case


def test_numbers_and_numpy_values_equal_text_with_units():
    case = tendonfem.load_case("lee-kang")
    by_number = case.replace(
        tendon={"length": 12, "positions": 2.0 * case.positions / 2},
        void={"length": np.float64(0.25), "transfer_length": 0},
        damage={"breaks": np.arange(2, 4)},
        analysis={"modes": np.int64(3)},
    )
    by_text = case.replace(
        tendon={"length": "12 m", "positions": [[f"{x} m", f"{y} m"] for x, y in case.positions]},
        void={"length": "250 mm", "transfer_length": "0 mm"},
        damage={"breaks": [2, 3]},
        analysis={"modes": 3},
    )
    assert by_number == by_text


@pytest.mark.parametrize(
    ("length", "message"),
    [("12", "no unit"), (True, "cannot read"), (np.nan, "not a finite"), (12_000, "500 m")],
)
def test_what_is_no_length_in_metres_is_refused(length, message):
    with pytest.raises(tendonfem.InputError, match=f"tendon.length: .*{message}"):
        tendonfem.load_case("lee-kang").replace(tendon={"length": length})


def test_a_file_still_needs_units_after_a_replace():
    case = tendonfem.load_case("lee-kang").replace(tendon={"length": 12})
    with pytest.raises(tendonfem.InputError, match="12 has no unit"):
        case.parse(case.merged({"tendon": {"length": 12}}))
