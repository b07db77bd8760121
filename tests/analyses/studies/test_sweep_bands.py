import csv

import numpy as np
import pytest
from scipy import stats

import tendonfem
from tendonfem.runtime.errors import InputError, TendonfemWarning

CASE = tendonfem.load_case("parametric", "axial").replace(
    sweep={"stressing": [0.6], "corroded_share": [0, 0.5, 1], "samples": 500}
)


def test_the_loss_of_force_is_where_a_run_finds_it():
    for row in tendonfem.sweep(CASE, samples=0).rows:
        order = CASE.break_order("balanced")
        damage = {"breaks": order, "corroded": order[: row.corroded_strands]}
        damage["degree"] = row.degree if row.corroded_strands else 0
        run = tendonfem.run(CASE.replace(tendon={"stressing": 0.6}, damage=damage))
        assert (row.breaks_to_loss, row.critical_breaks) == (
            run.breaks_to_loss,
            run.breaks_to_failure,
        )


def test_a_degree_above_vecinos_range_removes_steel():
    case = CASE.replace(sweep={"degree": [0.11, 0.6], "corroded_share": [1]}, damage={"law": None})
    with pytest.warns(TendonfemWarning, match="loss of section"):
        result = tendonfem.sweep(case)
    assert [row.critical_breaks for row in result.rows] == [7, 0]
    assert [band.law for band in result.row_bands] == ["vecino", "pit"]
    assert result.row_bands[1].lambda_crit_95.value == 0


def test_the_band_needs_no_order_and_follows_its_seed():
    bands = tendonfem.sweep(CASE).bands
    assert bands == tendonfem.sweep(CASE.replace(sweep={"order": "one-sided"}), workers=2).bands
    assert bands != tendonfem.sweep(CASE, seed=2).bands
    values = np.array([[found.value for found in band.critical] for band in bands])
    assert (np.diff(values) >= 0).all()
    assert (np.diff(values.reshape(4, 3, 3), axis=1) <= 0).all()  # along the corroded share
    assert all(band.lambda_loss_50.value <= band.lambda_crit_50.value for band in bands)


def test_one_strand_at_constant_strain_ruptures_with_the_lognormal_chance():
    """At 11% its limit is the yield strain times a lognormal factor of mean 1 and CoV 0.2."""
    sigma = np.sqrt(np.log(1.04))
    factor = stats.lognorm(sigma, scale=np.exp(-(sigma**2) / 2))
    levels = [round(factor.ppf(chance) * 1760 / 1900, 6) for chance in (0.04, 0.06, 0.48, 0.52)]
    case = CASE.replace(
        tendon={"strands": 1, "length": "0.5 m"},
        steel={"curve": "engineering"},
        void={"length": "0.5 m"},
        damage={"breaks": []},
        sweep={"stressing": levels, "degree": 0.11, "corroded_share": 1, "samples": 20_000},
    )
    bands = tendonfem.sweep(case).row_bands
    assert [band.lambda_crit_5.value for band in bands] == [1, 0, 0, 0]
    assert [band.lambda_crit_50.value for band in bands] == [1, 1, 1, 0]


def test_bands_are_saved_and_drawn_for_both_laws_beside_the_papers_values(tmp_path):
    result = tendonfem.sweep(CASE)
    assert tendonfem.load_results(result.save(tmp_path)).bands == result.bands
    with open(tmp_path / "sweep.csv", encoding="utf-8-sig") as file:
        medians = [float(row["lambda_crit_50"]) for row in csv.DictReader(file)]
    assert medians == pytest.approx([band.lambda_crit_50.value for band in result.row_bands])
    page = tendonfem.report(tmp_path).read_text("utf-8")
    assert page.count("<figcaption>Vecino") == page.count("<figcaption>The pit law") == 1
    assert "values that the paper prints" in page


def test_too_many_samples_are_refused():
    grid = {"corroded_share": np.linspace(0, 1, 101).tolist(), "stressing": [0.4, 0.5, 0.6]}
    with pytest.raises(InputError, match="limit of 50,000,000"):
        tendonfem.sweep(CASE.replace(sweep=grid), samples=100_000)
