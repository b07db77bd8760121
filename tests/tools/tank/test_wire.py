"""Against O'Flaherty, Lambert, Mangat and Starinieri (2017), Materials and Structures 50, 228.

The CSV file holds the measurements of their Table 1. Other values are the paper's, evaluated
without its rounding.
"""

import csv
from pathlib import Path
from statistics import mean, stdev

import pytest
from pytest import approx

from tendonfem.materials import bond
from tendonfem.tools.tank import wire as tank_wire

TABLE_1 = Path(__file__).parent / "oflaherty_2017_table_1.csv"
SPECIMENS = list(csv.DictReader(TABLE_1.read_text().splitlines()))


def reduced(specimen):
    stress = tank_wire.released_stress(float(specimen["contraction_mm"]) / 1e3, 0.735, 289e9)
    return stress / 1e6, tank_wire.mean_bond_stress(stress, 5.4e-3, 0.575) / 1e6


@pytest.mark.parametrize("specimen", SPECIMENS, ids=lambda row: row["specimen"])
def test_table_1(specimen):
    stress, bond_stress = reduced(specimen)
    assert stress == approx(float(specimen["transfer_stress_MPa"]), abs=0.51)
    assert bond_stress == approx(float(specimen["bond_stress_MPa"]), abs=0.0051)


@pytest.mark.parametrize(
    ("group", "corrosion", "count", "average", "scatter", "factor"),
    [
        ("0", 0.0, 12, 1.914, 0.34, 1.221),
        ("0-5", 0.05, 9, 1.880, 0.70, 1.199),
        ("5-10", 0.10, 11, 1.499, 0.54, 0.956),
    ],
)
def test_bond_factors_of_figure_5(group, corrosion, count, average, scatter, factor):
    bonds = [reduced(row)[1] for row in SPECIMENS if row["corrosion_group_pct"] == group]
    assert len(bonds) == count
    assert mean(bonds) == approx(average, abs=0.003)
    assert stdev(bonds) == approx(scatter, abs=0.005)
    measured = mean(bonds) / bond.bond_stress(1.0, 0.7, bond.design_tensile_strength(3.2))
    assert measured == approx(factor, abs=0.003)
    assert tank_wire.bond_factor(corrosion) == round(measured, 2)


def test_design_strength_of_equation_7_and_indented_wire_of_figure_4():
    strength = bond.design_tensile_strength(3.2e6)
    indented = bond.bond_stress(bond.INDENTED_WIRE_BOND_FACTOR, 0.7, strength)
    assert strength / 1e6 == approx(2.24, abs=0.001)
    assert indented / 1e6 == approx(4.234, abs=0.001)


@pytest.mark.parametrize(("diameter", "area_loss", "loss"), [(5.4, 0.06, 0.165), (5, 0.3, 0.817)])
def test_diameter_losses_of_section_5_3(diameter, area_loss, loss):
    assert tank_wire.diameter_loss(diameter / 1e3, area_loss) * 1e3 == approx(loss, abs=0.001)


def test_a_wire_with_70_percent_of_its_area_breaks_at_70_percent_of_its_strength():
    loss = tank_wire.diameter_loss(5e-3, 0.3)
    assert tank_wire.breaking_prestress(5e-3, loss, 1800e6) / 1e6 == approx(1260, abs=0.1)


def test_corrosion_schedule_of_equations_2_and_4():
    hours = tank_wire.corrosion_time(0.01, 5.4e-3, 5.0, as_printed=True) / 3600
    assert hours == approx(40.60, abs=0.01)
    assert tank_wire.impressed_current(5.0, 5.4e-3, 0.575) * 1e3 == approx(48.77, abs=0.01)


def test_corrosion_time_follows_faradays_law():
    iron_lost = 0.01 * 7850 * 5.4e-3 / 4  # kg on each m² of surface
    seconds = iron_lost / 55.845e-3 * 2 * 96485 / 5.0
    assert tank_wire.corrosion_time(0.01, 5.4e-3, 5.0) == approx(seconds, rel=0.005)
