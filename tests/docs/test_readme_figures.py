"""Each accuracy figure of the README, held at the figure that is read from the README itself."""

import re
import runpy

import numpy as np
import pytest

import tendonfem
from tendonfem.analyses.studies.lee_kang import CALCULIX
from tests.analyses.studies.test_sweep import PAPER, counts
from tests.docs.pages import README, ROOT, prose

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")

CLAIMS = {
    "force": r"force is within ([\d.]+)%",
    "frequencies": r"frequencies are within ([\d.]+)%",
    "sweep": r"sweep is within (\w+) strands? of the paper",
    "overstated": r"overstates the rupture strain in \[all (\d+) tests",
    "typically": r"typically by a factor of (\d\.\d)",
}
NUMBER_WORDS = {"one": 1, "two": 2, "three": 3}


def claimed(name):
    (figure,) = re.findall(CLAIMS[name], prose(README))
    return NUMBER_WORDS.get(figure) or float(figure)


def test_the_readme_claims_no_accuracy_that_is_not_held_here():
    unheld = re.sub("|".join(CLAIMS.values()), "", prose(README))
    assert re.findall(r".{40}within (?:[\d.]+ ?%|\w+ strands?)", unheld) == []


@pytest.mark.parametrize("model", [None, pytest.param("solid", marks=pytest.mark.study)])
def test_the_lee_kang_tendon_against_calculix(model):
    stages = tendonfem.run("lee-kang", model).stages
    forces = [stage.force / 1e3 for stage in stages]
    assert forces == pytest.approx(CALCULIX.force_kN, rel=claimed("force") / 100)
    for stage, reference in zip(stages, CALCULIX.frequencies_Hz, strict=True):
        assert stage.frequencies[:4] == pytest.approx(reference, rel=claimed("frequencies") / 100)


def test_the_papers_corrosion_law_against_real_strands():
    ratios = runpy.run_path(str(ROOT / "examples" / "corrosion_laws.py"))["ratios"]
    tests = [test for (law, _), group in ratios.items() if law == "vecino" for test in group]
    overstated_by = 1 / np.array(tests)[:, 0]
    assert len(tests) == (overstated_by > 1).sum() == claimed("overstated")
    assert np.median(overstated_by) == pytest.approx(claimed("typically"), abs=0.05)


@pytest.mark.study
def test_the_shipped_sweep_against_the_papers_printed_values():
    # Each case of a sweep is independent, so only those that the paper prints are needed.
    printed = {"stressing": [0.4, 0.6, 0.8], "corroded_share": [0, 1]}
    ours = counts(tendonfem.sweep(tendonfem.load_case("parametric").replace(sweep=printed)))
    assert len(PAPER) == 7
    assert {key: ours[key] for key in PAPER} == pytest.approx(PAPER, abs=claimed("sweep"))
