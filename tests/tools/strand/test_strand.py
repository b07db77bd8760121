"""SCPS against Franceschini et al. (2023), Tables 2 and 3.

"By hand" marks a value worked out from the paper's equations, where it prints none or another.
"""

import numpy as np
import pytest

import tendonfem
from tendonfem.materials import pitted_strand as scps
from tendonfem.tools.strand import analysis
from tendonfem.tools.strand.published_tests import read_strand_tests
from tendonfem.tools.strand.result import Agreement

ROWS = {row["specimen"]: row for row in read_strand_tests()}
PB = analysis.tested_strand("Franceschini")
# By hand, in MPa: the print does not follow from these specimens' pits.
MISPRINTED_STRESS = {
    "PB10-L(445-515)": 673.8,
    "PB12-L(124-169)": 1378.8,
    "PB14-R(2-72)": 1378.8,
    "PB12-R(100-170)": 1460.9,
    "PB14-L(10-55)": 805.4,
    "CS4": 1354.9,
}
MISPRINTED_STRAIN = {"PB14-L(10-55)": 0.00569, "CS4": 0.00850}


@pytest.fixture(scope="module")
def result():
    return tendonfem.strand("strand")


def test_slopes_and_thresholds():
    assert PB.steel.yielding_slope == pytest.approx(109.08e9, rel=1e-3)  # printed 109
    assert PB.steel.hardening_slope == pytest.approx(5.473e9, rel=1e-3)  # printed 5.47
    assert scps.pit_ratio_at_rupture(PB.steel.proportional_strain) == pytest.approx(0.86, abs=1e-3)
    assert scps.average_pit_ratio(0.6595) < 0.33 < scps.average_pit_ratio(0.6615)  # printed 0.66


@pytest.mark.parametrize("name", ROWS)
def test_tables_2_and_3(result, name):
    row = ROWS[name]
    ours = next(specimen for specimen in result.specimens if specimen.name == name)
    assert ours.pit_ratio == pytest.approx(float(row["p_max_over_r"]), abs=0.0051)
    average = scps.average_pit_ratio(ours.pit_ratio)
    assert average == pytest.approx(float(row["p_av_over_r"]), abs=6e-4)
    if name in MISPRINTED_STRESS:
        assert ours.model_stress_MPa == pytest.approx(MISPRINTED_STRESS[name], rel=1e-3)
    else:
        force = ours.model_stress_MPa * analysis.tested_strand(ours.series).area * 1e3
        assert ours.model_stress_MPa == pytest.approx(float(row["stress_model_MPa"]), rel=5e-3)
        assert force == pytest.approx(float(row["force_model_kN"]), rel=5e-3)
    if name in MISPRINTED_STRAIN:
        assert ours.model_strain == pytest.approx(MISPRINTED_STRAIN[name], rel=1e-3)
    else:
        assert ours.model_strain == pytest.approx(float(row["strain_model"]), abs=1.5e-4)


@pytest.mark.parametrize(
    ("name", "stress", "force"),
    [
        ("strand", 1726.7, 173.23),
        ("strand-deep-pit", 430.8, 43.22),
        ("strand-jeon", 1724.1, 239.69),
    ],
)
def test_shipped_cases(name, stress, force):
    """By hand; Table 3 prints 173.21, 43.22 and 239.68 kN."""
    result = tendonfem.strand(name)
    first = result.rupture_forces_kN[0]
    assert first == pytest.approx(force, rel=5e-4)
    assert first / result.case.strand.area / 1e3 == pytest.approx(stress, rel=5e-4)


def test_forces_that_the_print_misses(result):
    """By hand; Table 3 prints 190.18 and 67.00 kN."""
    assert result.intact_force_kN == pytest.approx(190.78, rel=5e-4)
    assert PB.wires(2.447 / 2.13).rupture_forces(PB.steel)[0] == pytest.approx(67.6e3, rel=1e-3)


def assert_statistics(agreement, mean, deviation, variation, tolerance):
    assert agreement.tests == 32
    assert agreement.mean == pytest.approx(mean, abs=tolerance)
    assert agreement.standard_deviation == pytest.approx(deviation, abs=tolerance)
    share = agreement.standard_deviation / agreement.mean
    assert share * 100 == pytest.approx(variation, abs=50 * tolerance)


def test_statistics_of_the_printed_columns():
    """By hand; the paper prints 1.09, 0.130, 11.98 % and 1.00, 0.147, 14.65 %."""

    def printed(test, model, outliers):
        rows = [row for row in ROWS.values() if outliers or row["outlier"] == "0"]
        return Agreement.between(*([float(row[key]) for row in rows] for key in (test, model)))

    strength, strain = ("stress_exp_MPa", "stress_model_MPa"), ("strain_exp", "strain_model")
    assert_statistics(printed(*strength, False), 1.088, 0.129, 11.85, 0.001)
    assert_statistics(printed(*strain, False), 1.002, 0.146, 14.62, 0.001)
    assert printed(*strength, True).correlation == pytest.approx(0.9416, abs=1e-3)
    assert printed(*strength, False).correlation == pytest.approx(0.975, abs=1e-3)
    for outliers in (True, False):
        assert printed(*strain, outliers).correlation == pytest.approx(0.979, abs=1e-3)


def test_statistics_of_the_law(result):
    """By hand."""
    agreement = result.agreement()
    assert_statistics(agreement["strength_without_outliers"], 1.093, 0.148, 13.5, 0.002)
    assert_statistics(agreement["strain_without_outliers"], 1.003, 0.147, 14.64, 0.001)
    assert agreement["strength_all"].tests == 35


@pytest.mark.parametrize(("pit_ratio", "highest"), [(0.58, 0), (0.6, 1), (1.59, 1), (1.61, 2)])
def test_the_peak_moves_to_later_ruptures(pit_ratio, highest):
    """By hand, from the three rupture forces."""
    assert np.argmax(PB.wires(pit_ratio).rupture_forces(PB.steel)) == highest


@pytest.mark.parametrize(
    "pit_ratio", [0, 0.33, 1.99, 2, *np.random.default_rng(1).uniform(0, 2, 8)]
)
def test_the_curve_joins_the_ruptures_and_ends_at_zero(pit_ratio):
    strains, forces = analysis.force_curve(PB, pit_ratio)
    wires = PB.wires(pit_ratio)
    assert forces[0] == forces[-1] == 0
    assert forces.max() == pytest.approx(wires.rupture_forces(PB.steel).max())
    between = np.random.default_rng(2).uniform(0, 0.06, 300)
    assert np.interp(between, strains, forces) == pytest.approx(wires.force(PB.steel, between))
