"""`--inspection`: which rows reach which tendons, and what is said of the rest."""

import pytest

import tendonfem
from tendonfem.cli.main import main
from tendonfem.runtime.errors import InputError, TendonfemWarning
from tendonfem.runtime.progress import silent
from tendonfem.tools.assess.inspection import read_inspection
from tendonfem.tools.span.sheet import with_inspection
from tests.tools.span.spans import BREAKS, box, inspected, pitted

pytestmark = pytest.mark.filterwarnings("always::tendonfem.runtime.errors.TendonfemWarning")

SOUND = {
    "tendon": "B", "span": "1", "length [m]": 14, "strands": 19, "grade": "Y1860S7-15.7",
    "duct diameter [mm]": 100, "stressing [%]": 66, "void start [m]": 5, "void length [m]": 0.35,
    "corroded strands": 0, "pit depth [mm]": "", "broken strands": 0, "measured force [kN]": "",
}  # fmt: skip
PITTED = {"corroded strands": 19, "pit depth [mm]": 1.5}


@pytest.fixture
def sheet(tmp_path):
    """Writes a sheet. Each row gives its changes from the sound one."""

    def write(*rows, **columns):
        lines = [SOUND | columns, *((SOUND | columns | row).values() for row in rows)]
        text = "\n".join(",".join(map(str, line)) for line in lines)
        (tmp_path / "sheet.csv").write_text(text, "utf-8")
        return tmp_path / "sheet.csv"

    return write


def read(path, tendon=None, **keys):
    case = box({"count": 7}, tendon or {}, **keys)
    return with_inspection(case, read_inspection(path), path, silent)


def test_a_row_gives_the_answer_of_the_same_damage_in_the_case(sheet):
    path = sheet(PITTED | {"tendon": " a "}, {"tendon": "A", "span": "2", "broken strands": 19})
    seen = with_inspection(box({"count": 8}), read_inspection(path), path, silent)
    state, typed = inspected(seen.case), inspected(box({"count": 8} | pitted(1.5)))
    assert (state.ends_by, typed.ends_by) == ("snap", "snap")
    assert state.limit_factor == pytest.approx(typed.limit_factor, rel=1e-3)
    assert seen.notes == ["tendon A: all 8 tendons of this name take the sheet's damage"]


def test_a_row_replaces_the_damage_of_the_case(sheet):
    (void,) = read(sheet({}), pitted(0.8, BREAKS)).case.span.tendon[1].voids
    assert not (void.damage.breaks or void.damage.corroded)


def test_each_row_of_a_tendon_is_a_void(sheet):
    path = sheet({"broken strands": 1}, {"void start [m]": 12, "broken strands": 2})
    voids = read(path).case.span.tendon[1].voids
    assert {each.void.start: len(each.damage.breaks) for each in voids} == {18: 1, 25: 2}


@pytest.mark.parametrize("row", [{"broken strands": 12}, {"measured force [kN]": 2000}])
def test_a_tendon_that_the_assessment_calls_lost_carries_nothing(sheet, row):
    seen = read(sheet(row))
    assert [tendon.lost for tendon in seen.case.span.tendon] == [False, True]
    assert "taken to carry nothing" in seen.notes[-1]


def test_a_low_measured_force_counts_as_broken_strands(sheet):
    seen = read(sheet({"measured force [kN]": 3000, "void length [m]": 6}))
    assert seen.case.span.tendon[1].damage.breaks and "more broken strands" in seen.notes[-1]


def test_the_void_goes_to_the_worst_free_length_that_fits(sheet):
    """A tendon that is held at its deviators is stretched most where the axle stands."""
    profile = [["0 m", "1.5 m"], ["14 m", "0.4 m"], ["26 m", "0.4 m"], ["40 m", "1.5 m"]]
    held, path = {"friction": "fixed", "profile": profile}, sheet(PITTED)
    for at, first, last in ((7, 0, 14), (33, 26, 40)):
        seen = read(path, held, live={"axles": [{"load": "1000 kN", "at": f"{at} m"}]})
        assert first < seen.case.span.tendon[1].void.start < last


def test_differences_from_the_case_are_said(sheet):
    seen = read(sheet({"stressing [%]": 55, "length [m]": 20}))
    assert seen.case.span.tendon[1].stressing == pytest.approx(0.55)
    notes = " ".join(seen.notes)
    assert "the lower is used" in notes and "20 m is not in the profile" in notes


def test_damage_that_reaches_no_tendon_is_in_the_first_answer(sheet, tmp_path):
    rows = {"broken strands": 12}, PITTED | {"tendon": "B2"}, {"tendon": "dry"}
    path = sheet(*rows, {"tendon": "B3", "strands": "many"}, colour="red")
    with pytest.warns(TendonfemWarning) as warned:
        tendonfem.span(box({"count": 7}, {}), inspection=path).save(tmp_path / "out")
    result = tendonfem.load_results(tmp_path / "out")
    assert (result.sheet, result.left_out) == ("sheet.csv", ("B2", "B3"))
    assert result.finding().endswith("of B2 and 1 more, so the span may be weaker.")
    assert list(result.warnings) == [str(each.message) for each in warned]
    assert "columns not used: 'colour'" in result.warnings[0]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"tendon": "X"}, "make span.name and span.tendon.name match the sheet"),
        ({"tendon": "1-S1", "span": "2"}, "no row names a tendon of the case in span 1"),
        ({"tendon": "1-S1", "strands": 12}, "correct the sheet or span.tendon.strands"),
        ({"tendon": "1-S1", "broken strands": 20}, "more than the tendon's 19 strands"),
    ],
)
def test_a_sheet_that_does_not_fit_is_refused(sheet, tmp_path, capsys, row, words):
    assert main(["span", "span", "--inspection", str(sheet(row)), "--out", str(tmp_path)]) == 2
    message = capsys.readouterr().err
    assert "sheet.csv" in message and words in message


def test_a_case_without_a_name_cannot_choose_between_spans(sheet):
    with pytest.raises(InputError, match=r"set span\.name"):
        read(sheet({}, {"span": "2"}), name=None)


def test_the_results_never_replace_the_sheet(sheet, tmp_path, capsys):
    path = sheet({"tendon": "1-S1"}).rename(tmp_path / "span.csv")
    assert main(["span", "span", "--inspection", str(path), "--out", str(tmp_path)]) == 2
    assert "change --out" in capsys.readouterr().err
