import json

import numpy as np
import pytest

import tendonfem
from examples import simulated_test
from tendonfem import InputError, TendonfemWarning, fit, load_case
from tendonfem.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore:stage 5 passes")
BONDED = load_case("lee-kang", "beam", set={"void.transfer_length": None})
RANGES = {"tendon.stressing": "0.5..0.8", "bond.stress": "1MPa..10MPa"}
GIRDER = load_case("box-girder", "axial", set={"deviator": None})
STRESSING = {"tendon.stressing": (0.5, 0.8)}


def simulated(folder, run, seed=1):
    path = folder / "test.csv"
    path.write_text(simulated_test.measurements(run, seed))
    return path


@pytest.fixture
def forces(tmp_path):
    """Of a tendon that stands through all nine breaks, while the case's own fails at the ninth."""
    return simulated(tmp_path, tendonfem.run(GIRDER, set={"tendon.stressing": 0.55}))


def covers(key, truth):
    return key.low <= truth <= key.high


def test_the_stressing_and_the_bond_stress_are_recovered(tmp_path):
    result = fit(BONDED, simulated(tmp_path, simulated_test.true_run()), RANGES)
    for name, truth in simulated_test.TRUTH.items():
        assert result.fitted[name].determined
        assert covers(result.fitted[name], truth)
    assert result.case.bond.stress == pytest.approx(result.fitted["bond.stress"].value)
    assert result.misfit.rms == pytest.approx(simulated_test.NOISE, rel=0.3)


@pytest.mark.study
def test_the_intervals_cover_the_truth_in_about_95_of_100_trials(tmp_path):
    run, hits = simulated_test.true_run(), []
    for seed in range(100):
        fitted = fit(BONDED, simulated(tmp_path, run, seed), RANGES).fitted
        assert all(key.determined for key in fitted.values())
        hits.append([covers(fitted[name], truth) for name, truth in simulated_test.TRUTH.items()])
        print(seed + 1, np.sum(hits, axis=0), flush=True)
    assert all(89 <= count <= 99 for count in np.sum(hits, axis=0))  # 99% of binomial counts


def test_the_command_reports_a_key_without_effect_and_loads_back(forces, tmp_path, capsys):
    out = tmp_path / "out"
    options = [
        "--model",
        "axial",
        "--set",
        "deviator=",
        "--measured",
        str(forces),
        "--out",
        str(out),
    ]
    options += ["--vary", "tendon.stressing=50%..80%", "--vary", "grout.strength=20MPa..60MPa"]
    assert main(["fit", "box-girder", *options]) == 0
    assert "do not determine grout.strength" in capsys.readouterr().out
    saved = json.loads((out / "results.json").read_text("utf-8"))
    stressing, strength = saved["fitted"].values()
    assert stressing["determined"] and stressing["low"] < 0.55 < stressing["high"]
    assert (strength["determined"], strength["low"], strength["high"]) == (False, 20e6, 60e6)
    assert (out / "charts" / "misfit.png").is_file()
    loaded = tendonfem.load_results(out)
    assert loaded.to_dict() == saved
    assert list(loaded.to_dataframe()["key"]) == list(saved["fitted"])


def test_a_fit_that_ends_at_a_bound_says_so(forces):
    with pytest.warns(TendonfemWarning, match="still misses the measured force"):
        result = fit(GIRDER, forces, {"tendon.stressing": "0.4..0.5"})
    key = result.fitted["tendon.stressing"]
    assert (key.value, key.at_bound, key.determined) == (0.5, "high", False)
    assert "ends at its upper bound" in result.finding()


def test_keys_that_make_up_for_each_other_are_not_determined(forces):
    with pytest.warns(TendonfemWarning, match="nearly the same effect"):
        vary = {"void.length": ("0.1 m", 0.6), "void.transfer_length": "0m..0.6m"}
        result = fit(GIRDER, forces, vary, set={"tendon.stressing": 0.55})
    assert not any(key.determined for key in result.fitted.values())


def test_a_best_fit_that_would_have_failed_sooner_is_flagged(forces):
    brittle = {"damage.corroded": [*range(1, 20)], "damage.degree": 0.11, "damage.law": "vecino"}
    with pytest.warns(TendonfemWarning, match="rupture switched off"):
        result = fit(GIRDER, forces, STRESSING, set=brittle)
    assert len(result.misfit.compared) == 10


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({}, "give 1 to 8 keys"),
        ({"tendon.stresing": "0.5..0.8"}, "did you mean 'tendon.stressing'"),
        ({"void.length": "100..400"}, "void.length: 100 has no unit"),
        ({"tendon.stressing": "0.8..0.5"}, "is empty"),
        ({"tendon.stressing": "0.5,0.8"}, "needs a range"),
        ({"tendon.strands": "19..22"}, "whole number"),
        ({"tendon.stressing": "0.5..0.99"}, "0.99 is past yield"),
        ({"bond.stress": "1MPa..8MPa"}, 'use model = "beam"'),
    ],
)
def test_bad_ranges_are_refused_before_anything_is_solved(vary, message, forces, monkeypatch):
    monkeypatch.setattr("tendonfem.tools.fit.analysis.run_stages", None)
    with pytest.raises(InputError, match=message):
        fit(GIRDER, forces, vary)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("broken,force (kN)\n0,2800", "has 1 for 1"),
        ("broken,f1\n0,4.1\n1,4.0", "axial model gives only the force"),
        ("broken,force (kN)\n0,2800\n20,100", "only 19 strands"),
    ],
)
def test_too_few_usable_measurements_are_refused(text, message, tmp_path):
    (tmp_path / "few.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        fit(GIRDER, tmp_path / "few.csv", STRESSING)
