"""Every record here is simulated."""

import json
from dataclasses import replace

import numpy as np
import pytest

import tendonfem
from examples.simulated_record import beam_frequencies, simulate, write_record
from tendonfem.analyses.studies.lee_kang import CALCULIX
from tendonfem.cli.main import main
from tendonfem.runtime.errors import ConvergenceError, InputError, TendonfemWarning

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")

TENDON = {"length": "11 m", "mass": "31 kg/m"}
# Lee-Kang tendon with 1 and 3 broken strands, from CalculiX 2.20 with quadratic solids.
ONE_BROKEN, THREE_BROKEN = (
    ",".join(f"{hertz:.2f}" for hertz in CALCULIX.frequencies_Hz[broken]) for broken in (1, 3)
)


def command(tmp_path, *options):
    tendon = ["--length", "11 m", "--mass", "31 kg/m", "--ends", "clamped"]
    assert main(["tension", *tendon, *map(str, options), "--out", str(tmp_path)]) == 0
    return json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))


def test_from_record_to_report(tmp_path, capsys):
    write_record(tmp_path / "r.csv", simulate(beam_frequencies()[1:7], 0, 60, 400), 400)
    saved = command(tmp_path, "--record", tmp_path / "r.csv")
    assert saved["force_kN"] == pytest.approx(3000, rel=0.02)
    assert saved["simulated"] and "Simulated record." in capsys.readouterr().out
    assert "Simulated record" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (tmp_path / "charts" / "spectrum.png").is_file()
    assert tendonfem.load_results(tmp_path).to_dict() == saved


def test_noise_gets_a_spectrum_and_no_number(tmp_path, capsys):
    rows = "\n".join(map(str, np.random.default_rng(0).normal(size=5000)))
    (tmp_path / "r.csv").write_text(f"Simulated <b>noise</b>\nacceleration [$\\x$]\n{rows}")
    saved = command(tmp_path, "--record", tmp_path / "r.csv", "--rate", 200)
    assert saved["force_kN"] is None and saved["force_interval_kN"] is None
    assert "No force is given" in capsys.readouterr().out
    assert "&lt;b&gt;noise" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert tendonfem.load_results(tmp_path).to_dict() == saved


@pytest.mark.parametrize(
    "typed", ["14.1,28.5", "14.1, 28.5 Hz", "14,1;28,5", "14,1 28,5", np.array([28.5, 14.1])]
)
def test_ways_to_type_frequencies(typed):
    with pytest.warns(TendonfemWarning, match="bending stiffness"):
        modes = tendonfem.tension(**TENDON, frequencies=typed).estimate.modes
    assert [mode.measured for mode in modes] == [(14.1,), (28.5,)]


@pytest.mark.parametrize(
    ("typed", "hertz"), [("88.6,179.1 rad/s", 1 / (2 * np.pi)), ("846 rpm, 1710 rpm", 1 / 60)]
)
def test_angular_rates_become_hertz(typed, hertz):
    result = tendonfem.tension(**TENDON, frequencies=typed)
    assert result.case.frequencies == pytest.approx([14.1, 28.5], rel=2e-4)
    assert result.case.frequency_steps[0] == pytest.approx(hertz * (0.1 if "." in typed else 1))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "either frequencies or a record"),
        ({"frequencies": "14,1,28,5"}, "commas may be decimal"),
        ({"frequencies": "14.1,nan"}, "item 2"),
        ({"frequencies": "-3"}, "greater than 0"),
        ({"frequencies": "14.1", "length": "11"}, "length: .* has no unit"),
        ({"frequencies": "14.1", "mass": "0.031 ton/m"}, "mass: .* tonne .* short_ton"),
        ({"frequencies": "14.1", "mass": None}, "mass: is missing"),
        ({"frequencies": "14.1", "rate": 100}, "rate: goes with a record"),
        ({"frequencies": "14.1,28.5", "orders": [2, 1]}, "must rise"),
        ({"record": "absent.csv"}, "no such file"),
    ],
)
def test_bad_input(given, message):
    with pytest.raises(InputError, match=message):
        tendonfem.tension(**TENDON | given)


def test_one_break_cannot_be_told_from_none(tmp_path):
    result = tendonfem.tension(case="lee-kang", frequencies=ONE_BROKEN)
    assert result.comparison.fitting == (0, 1)
    assert result.comparison.force == pytest.approx(1285.8e3, rel=0.005)
    assert "cannot tell them apart" in result.finding()
    assert result.force_interval[0] < 1285.8e3 < result.force_interval[1]  # the same CalculiX run
    tendonfem.report(result.save(tmp_path))
    assert (tmp_path / "charts" / "breaks.png").is_file()
    assert tendonfem.load_results(tmp_path).to_dict() == result.to_dict()


def test_three_breaks_show():
    assert tendonfem.tension(case="lee-kang", frequencies=THREE_BROKEN).comparison.fitting == (3,)


def test_the_case_removes_the_bias_of_a_void_at_an_anchorage():
    # The truth is the beam model's, for a tendon with less force and softer grout than the case.
    case = tendonfem.load_case("lee-kang").replace(void={"start": "0 m"}, damage={"breaks": []})
    real = case.replace(tendon={"stressing": 0.69}, grout={"modulus": "15 GPa"})
    stage = tendonfem.run(real, "beam").stages[0]
    result = tendonfem.tension(case=case, frequencies=stage.frequencies[:6])
    assert result.force < 0.99 * stage.force < result.other_ends_force
    assert result.comparison.force == pytest.approx(stage.force, rel=0.01)
    assert 0 in result.comparison.fitting


def test_a_case_of_the_axial_model_is_compared_through_the_beam_model():
    case = tendonfem.load_case("lee-kang").replace(analysis={"model": "axial", "modes": 0})
    assert tendonfem.tension(case=case, frequencies=THREE_BROKEN).comparison.fitting == (3,)


def test_with_deviators_the_free_length_with_the_void_is_compared():
    # The truth is the beam model's. A fixed deviator keeps the loss from the first anchorage.
    case = tendonfem.load_case("lee-kang").replace(
        tendon={"length": "14 m"},
        void={"start": "9 m"},
        deviator=[{"at": "5 m", "friction": "fixed"}],
        damage={"breaks": [2, 3, 4]},
    )
    stage = tendonfem.run(case, "beam").stages[-1]
    true_force = stage.free_lengths[1].force
    assert true_force < 0.9 * stage.force
    result = tendonfem.tension(case=case, frequencies=stage.frequencies[:6])
    assert result.case.length == 9 and "from 5 to 14 m" in result.finding()
    assert result.comparison.fitting == (3,)
    assert result.comparison.force == pytest.approx(true_force, rel=0.01)
    with pytest.raises(InputError, match=r"none of the case's free lengths .* \(5, 9 m\)"):
        tendonfem.tension(case=case, length="14 m", frequencies=stage.frequencies[:6])


@pytest.mark.parametrize("at", [6.8, 7.0])
def test_a_free_length_is_not_taken_for_a_neighbour_of_like_length(at):
    case = tendonfem.load_case("lee-kang").replace(
        tendon={"length": "14 m", "strands": 7},
        void={"start": "9 m"},
        deviator=[{"at": f"{at} m", "friction": "fixed"}],
        damage={"breaks": [2]},
    )
    sound = tendonfem.run(case, "beam").stages[-1].free_lengths[0]
    result = tendonfem.tension(case=case, length=f"{at} m", frequencies=sound.frequencies[:6])
    if at == 7:
        assert result.comparison.free_length == (7, 14)
        assert "as long from 0 to 7 m" in " ".join(result.warnings)
    else:
        assert result.comparison.free_length == (0, at)
        assert result.comparison.force == pytest.approx(sound.force, rel=1e-3)
        assert "not the one with the void" in " ".join(result.warnings)


def test_a_curve_that_stops_early_says_so(monkeypatch):
    partial = tendonfem.run(tendonfem.load_case("lee-kang").replace(damage={"breaks": [2]}), "beam")

    def stop(*_, **__):
        raise ConvergenceError("no equilibrium", replace(partial, error="no equilibrium"))

    monkeypatch.setattr("tendonfem.api.run.run", stop)
    result = tendonfem.tension(case="lee-kang", frequencies=THREE_BROKEN)
    assert result.comparison.fitting == ()
    assert "States past 1 were not computed" in result.finding()
