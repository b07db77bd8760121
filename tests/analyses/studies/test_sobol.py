import json

import numpy as np
import pytest

import tendonfem
from tendonfem.analyses.studies import sweep_solving
from tendonfem.analyses.studies.sobol import sobol_design, sobol_indices
from tendonfem.results.reserve import Reserve

GIRDER = tendonfem.load_case("box-girder", "axial")


def ishigami(design, a=7, b=0.1):
    x, y, z = np.moveaxis(np.pi * (2 * design - 1), -1, 0)
    return np.sin(x) * (1 + b * z**4) + a * np.sin(y) ** 2


def ishigami_indices(a=7, b=0.1):
    """By integration over the cube from -π to π."""
    of_x, of_y, of_xz = (1 + b * np.pi**4 / 5) ** 2 / 2, a**2 / 8, 8 * b**2 * np.pi**8 / 225
    return np.array([[of_x, of_y, 0], [of_x + of_xz, of_y, of_xz]]) / (of_x + of_y + of_xz)


def test_the_indices_of_ishigamis_function():
    indices, _ = sobol_indices(ishigami(sobol_design(3, 16384, 1)), 1)
    assert indices == pytest.approx(ishigami_indices(), abs=0.01)


def test_the_errors_cover_the_truth_with_samples_left_out():
    covered = []
    for seed in range(6):
        values = ishigami(sobol_design(3, 256, seed))
        values[seed % 5, ::40] = np.nan
        indices, errors = sobol_indices(values, seed)
        covered.append(abs(indices - ishigami_indices()) <= errors)
        assert errors.max() < 0.25
    assert np.mean(covered) >= 0.95


def solved_by(monkeypatch, breaks):
    def outcome(trial):
        count = breaks(trial.case)
        return (
            count
            if isinstance(count, str)
            else Reserve(1, 0, 0, (), (), trial.order[:count], 1, ())
        )

    def solve_all(trials, resources, progress):
        return [outcome(trial) for trial in trials]

    monkeypatch.setattr(sweep_solving, "solve_all", solve_all)


def test_each_index_belongs_to_its_key(monkeypatch):
    """The variances are 25·(1/4) for the two frictions, and (12² − 1)/12 for twelve equal steps."""
    solved_by(
        monkeypatch,
        lambda case: 5 * (case.deviators[0].friction == "fixed") + int(case.void.length * 10),
    )
    vary = {"grout.poisson": "0.1..0.3", "deviator.friction": "0,fixed", "void.length": "0m..1.2m"}
    result = tendonfem.sweep(GIRDER, vary=vary, sensitivity=True, samples=200)
    assert result.sobol_samples == 256
    shares = np.array([143 / 12, 25 / 4, 0]) / (143 / 12 + 25 / 4)
    assert [index.key for index in result.sensitivity] == list(vary)[::-1]
    assert [index.first for index in result.sensitivity] == pytest.approx(shares, abs=0.02)
    assert [index.total for index in result.sensitivity] == pytest.approx(shares, abs=0.02)


def test_many_unsolved_samples_give_no_indices_and_a_constant_gives_zeros(monkeypatch):
    options = {"vary": {"void.length": "0m..1m", "tendon.strands": "19..20"}, "samples": 128}
    solved_by(monkeypatch, lambda case: "did not converge" if case.void.length > 0.8 else 0)
    result = tendonfem.sweep(GIRDER, sensitivity=True, **options)
    assert result.sensitivity == ()
    assert "There are no indices" in result.finding()
    solved_by(monkeypatch, lambda case: 0)
    result = tendonfem.sweep(GIRDER, sensitivity=True, **options)
    assert [(index.total, index.total_error) for index in result.sensitivity] == [(0, 0)] * 2
    assert "No key matters" in result.finding()


def test_a_tendons_indices_are_saved_and_drawn(tmp_path):
    vary = {"grout.density": "2000kg/m^3..2400kg/m^3", "tendon.stressing": "0.5..0.75"}
    result = tendonfem.sweep(GIRDER, vary=vary, sensitivity=True, samples=128)
    saved = json.loads((result.save(tmp_path) / "results.json").read_text("utf-8"))
    most, least = saved["sensitivity"]
    assert (most["key"], most["first"]) == ("tendon.stressing", pytest.approx(1, abs=0.05))
    assert (least["key"], least["first"], least["total"]) == ("grout.density", 0, 0)
    tendonfem.report(tmp_path)
    assert (tmp_path / "charts" / "sensitivity.png").is_file()


@pytest.mark.parametrize(
    ("vary", "samples", "message"),
    [
        (None, None, "two or more keys"),
        ({"void.length": "0m..1m"}, None, "two or more keys"),
        ({"void.length": "0m..12m", "grout.poisson": "0..0.3"}, 100, "narrow the ranges.*spans"),
        ({"void.length": "0m..1m", "grout.poisson": "0..0.3"}, 5000, "past the limit"),
    ],
)
def test_bad_input(vary, samples, message):
    with pytest.raises(tendonfem.InputError, match=message):
        tendonfem.sweep(GIRDER, vary=vary, sensitivity=True, samples=samples)
