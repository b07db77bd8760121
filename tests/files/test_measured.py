"""The numbers here are made up, to exercise the reader."""

import pytest

from tendonfem.files.measured import Measurements, read_measured
from tendonfem.runtime.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "measured.csv").write_text(text)
        return read_measured(tmp_path / "measured.csv")

    return read


def test_values_come_in_si_with_gaps_kept(read):
    text = "Damage %;Force [kN];deflection_mm;f1;F10 [Hz];f2\n0;1000;;20;200;\n12,5;;-2,5;19,5;;\n"
    assert read(text) == Measurements(
        damage=(0.0, 0.125),
        broken=None,
        force=(1e6, None),
        deflection=(None, -0.0025),
        frequencies={1: (20.0, 19.5), 10: (200.0, None)},
    )


def test_counts_and_us_units(read):
    measured = read("broken,force\n0,100 kips\n1,1000 lb\n")
    assert (measured.damage, measured.broken, measured.deflection) == (None, (0, 1), (None, None))
    # 1 lbf is 4.4482216152605 N by definition.
    assert measured.force == pytest.approx((444822.16152605, 4448.2216152605))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("force [kN]\n1", "no column 'damage' or 'broken'"),
        ("broken,force [kN]\n0,", "nothing is measured"),
        ("broken,f1\n0,20\n,19", r"row 3, column A \(broken\): is empty"),
        ("damage [%],f1\n120,20", "between 0 and 100"),
        ("broken,f1\n0,0", "above 0"),
        ("broken,force\n0,1300", "has no unit"),
    ],
)
def test_bad_files(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_second_column_of_remarks_is_passed_over(tmp_path):
    (tmp_path / "m.csv").write_text("broken,force [kN],note,Remarks\n1,1200,made up,none\n")
    with pytest.warns(UserWarning, match="not used: 'Remarks'"):
        assert read_measured(tmp_path / "m.csv").force == (1.2e6,)
