"""The deck is run in CalculiX, and its answers are compared with our solid model's."""

import os
import shutil
import subprocess
import warnings

import numpy as np
import pytest

import tendonfem
from benchmarks.calculix_output import read_stages
from tendonfem.case.tendon import Case
from tendonfem.runtime.errors import InputError, TendonfemWarning

needs_calculix = pytest.mark.skipif(not shutil.which("ccx"), reason="install calculix-ccx")

CASE = Case.parse(
    {
        "tendon": {
            "length": "1.5 m",
            "positions": [["0 mm", "10 mm"], ["-8.66 mm", "-5 mm"], ["8.66 mm", "-5 mm"]],
            "duct_diameter": "42 mm",
            "stressing": 0.7,
        },
        "void": {"start": "0 m", "length": "300 mm", "transfer_length": "0 mm"},
        "damage": {"breaks": [1, 2]},
        "analysis": {"model": "solid", "rupture": "none", "modes": 2},
        "mesh": {"shortest_layer": "50 mm", "longest_layer": "400 mm"},
    }
)
VARIANTS = {
    "true curve, void inside": {"steel": {"curve": "true"}, "void": {"start": "0.5 m"}},
    "void at the far end": {"void": {"start": "1.2 m"}},
    "no grout": {"void": {"length": "1.5 m"}, "analysis": {"modes": 0}},
    "no void": {"void": None, "damage": {"breaks": []}},
    "no modes": {"analysis": {"modes": 0}},
    "no re-anchoring": {"analysis": {"reanchoring": False}},
    "elastic": {"analysis": {"plasticity": False}},
    "small displacements": {"analysis": {"large_displacement": False}, "damage": {"breaks": [1]}},
    "small and elastic": {
        "analysis": {"large_displacement": False, "plasticity": False},
        "damage": {"breaks": [1]},
    },
}


def compare_with_calculix(case, folder):
    deck = tendonfem.export(case, folder / "tendon.inp")
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    subprocess.run(["ccx", deck.stem], cwd=folder, env=environment, check=True)
    theirs, ours = read_stages(deck, case), tendonfem.run(case).stages
    assert theirs[0].force == pytest.approx(0.7 * 3 * 140e-6 * 1900e6, rel=1e-4)
    for answer, stage in zip(theirs, ours, strict=True):
        assert answer.force == pytest.approx(stage.force, rel=0.005)
        assert answer.frequencies == pytest.approx(stage.frequencies, rel=0.01)
    return ours


def cards(deck):
    """Each keyword line with its data lines."""
    found = []
    for line in deck.read_text().splitlines():
        if not line.startswith("*"):
            found[-1][1].append(line)
        elif not line.startswith("**"):
            found.append((line, []))
    return found


def numbers(lines):
    return np.array(" ".join(lines).replace(",", " ").split(), float)


@needs_calculix
def test_calculix_agrees_through_two_breaks_that_make_the_neighbours_yield(tmp_path):
    stages = compare_with_calculix(CASE, tmp_path)
    assert stages[1].strands[2].void_strain > CASE.curve.yield_strain


@needs_calculix
@pytest.mark.study
@pytest.mark.parametrize("variant", VARIANTS)
def test_calculix_agrees_on_every_kind_of_analysis(variant, tmp_path):
    compare_with_calculix(CASE.replace(**VARIANTS[variant]), tmp_path)


def test_mid_side_nodes_lie_on_the_edges_that_calculix_gives_them(tmp_path):
    # The order of the CalculiX 2.20 manual, elements C3D20 and C3D15.
    ends = {
        20: "12 23 34 41 56 67 78 85 15 26 37 48",
        15: "12 23 31 45 56 64 14 25 36",
    }
    deck = dict(cards(tendonfem.export(CASE, tmp_path / "tendon.inp")))
    points = numbers(deck["*NODE, NSET=NODES"]).reshape(-1, 4)[:, 1:]
    for size, pairs in ends.items():
        elements = numbers(deck[f"*ELEMENT, TYPE=C3D{size}"]).reshape(-1, size + 1)
        nodes = points[elements[:, 1:].astype(int) - 1]
        first, second = (nodes[:, [int(pair[i]) - 1 for pair in pairs.split()]] for i in (0, 1))
        off = np.linalg.norm(nodes[:, -first.shape[1] :] - (first + second) / 2, axis=2)
        assert (off < 0.25 * np.linalg.norm(second - first, axis=2)).all()


def test_a_broken_strand_keeps_its_mass(tmp_path):
    case = CASE.replace(void={"start": "0.5 m"}, damage={"breaks": [1]})
    deck = dict(cards(tendonfem.export(case, tmp_path / "tendon.inp")))
    mass = sum(
        float(lines[0]) * len(deck[keyword.replace("*MASS", "*ELEMENT, TYPE=MASS")])
        for keyword, lines in deck.items()
        if keyword.startswith("*MASS")
    )
    assert mass == pytest.approx(7850 * 140e-6 * 0.3, rel=1e-5)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"analysis": {"rupture": "mean"}}, "only the listed strands"),
        ({"analysis": {"yielded_steel": "tangent"}}, "elastic modulus"),
        ({"damage": {"breaks": [1, 2, 3]}}, "before the last break"),
    ],
)
def test_what_a_deck_leaves_out_is_told_and_stands_in_its_header(change, words, tmp_path):
    with pytest.warns(TendonfemWarning, match=words):
        deck = tendonfem.export(CASE.replace(**change), tmp_path / "tendon.inp")
    assert words in deck.read_text().split("*NODE")[0].replace("\n** ", " ")


def test_a_whole_deck_gives_no_warning_and_a_title_stays_a_comment(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error", TendonfemWarning)
        deck = tendonfem.export(CASE.replace(title="Año\n*STEP\r*END"), tmp_path / "tendon.inp")
    assert cards(deck)[0][0] == "*NODE, NSET=NODES"


def test_a_degree_that_takes_area_is_named(tmp_path):
    with pytest.warns(TendonfemWarning, match="keep the area"):
        tendonfem.export(CASE.replace(damage={"corroded": [3], "degree": 0.2}), tmp_path / "t.inp")


@pytest.mark.parametrize(
    ("key", "damage"),
    [
        ("pit_depth", {"corroded": [3], "pit_depth": "1 mm"}),
        ("degree", {"corroded": [3], "degree": 0.05, "law": "pit"}),
        ("broken_wires", {"broken_wires": [3]}),
    ],
)
def test_strands_that_have_lost_steel_are_refused(tmp_path, key, damage):
    with pytest.raises(InputError, match=f"damage.{key}"):
        tendonfem.export(CASE.replace(damage=damage), tmp_path / "tendon.inp")
    assert not list(tmp_path.iterdir())
