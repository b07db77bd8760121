"""The worked example of O'Flaherty and others (2017), section 5, without the paper's rounding.

"corrected" values solve its Eq. 17; "printed" values solve its Eq. 18.
"""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from tendonfem.files.case_file import read_case
from tendonfem.tools.tank import zone as tank_zone
from tendonfem.tools.tank.analysis import analyse_tank
from tendonfem.tools.tank.case import TankCase
from tendonfem.tools.tank.wire import diameter_loss

EXAMPLE = read_case("tank", TankCase)
WIRE_AREA_MM2 = math.pi * 5**2 / 4


def solved(**changes):
    return analyse_tank(EXAMPLE.replace(tank=changes)).to_dict()


def test_equations_10_12_and_27_at_14710_newtons():
    found = solved(prestress=f"{14710 / WIRE_AREA_MM2} MPa", bond_factor=1.91 / (0.7 * 2.24))
    assert found["bond_stress_MPa"] == approx(1.91)
    assert found["transmission_length_mm"] == approx(612.9, abs=0.3)
    assert found["friction_loss_kN"] * 1e3 == approx(162.2, abs=0.3)
    assert found["breaking_diameter_mm"] == approx(3.226, abs=0.001)
    assert found["tolerable_diameter_loss_mm"] == approx(1.774, abs=0.001)


def test_defaults_give_the_papers_bond():
    found = solved()
    assert found["design_tensile_strength_MPa"] == approx(2.24, abs=0.001)
    assert found["transmission_length_mm"] == approx(613, abs=0.5)
    assert solved(corrosion="8 %")["bond_stress_MPa"] == approx(1.50, abs=0.01)
    assert solved(safety_factor=1.5)["bond_stress_MPa"] == approx(found["bond_stress_MPa"] / 1.5)


@pytest.mark.parametrize(
    ("key", "printed", "corrected", "tolerance"),
    [
        ("zone_area_mm2", 935.0, 935.0, 0.1),
        ("neighbours", 2.394, 2.627, 0.002),
        ("zone_diameter_mm", 16.97, 18.13, 0.01),
        ("required_cover_mm", 5.98, 6.57, 0.01),
        ("overlap_area_mm2", 142.5, 168.8, 0.2),
        ("equivalent_overlap_area_mm2", 512.0, 600.0, 0.2),
        ("added_stress_MPa", 28.76, 24.54, 0.02),
        ("double_rupture_stress_MPa", 44.51, 40.29, 0.02),
    ],
)
def test_zones_of_sections_5_3_and_5_4(key, printed, corrected, tolerance):
    assert solved(formula="printed")[key] == approx(printed, abs=tolerance)
    assert solved()[key] == approx(corrected, abs=tolerance)


@pytest.mark.parametrize(
    ("formula", "area", "cover"), [("printed", 304.3, 9.34), ("corrected", 265.1, 10.14)]
)
def test_area_per_neighbour_and_cover_at_1250_mpa(formula, area, cover):
    zone = tank_zone.rupture_zone(EXAMPLE.tank, 1250e6, formula)
    assert zone.neighbour_area * 1e6 == approx(area, abs=0.1)
    assert zone.cover * 1e3 == approx(cover, abs=0.01)


@pytest.mark.parametrize(
    ("prestress", "fitted_loss", "exact_loss", "neighbours"),
    [(750, 1.821, 1.773, 2.400), (1250, 0.971, 0.833, 3.750)],
)
def test_fits_of_equations_28_and_29(prestress, fitted_loss, exact_loss, neighbours):
    exact = solved(prestress=f"{prestress} MPa")["tolerable_diameter_loss_mm"]
    assert exact == approx(exact_loss, abs=0.001)
    assert tank_zone.fitted_diameter_loss(prestress * 1e6) * 1e3 == approx(fitted_loss, abs=0.001)
    assert tank_zone.fitted_neighbours(prestress * 1e6) == approx(neighbours, abs=0.001)


def test_equation_28_overstates_the_stress_that_breaks_a_corroded_wire():
    # The paper enters the fit with the loss rounded to 0.82 mm.
    stress = brentq(lambda s: tank_zone.fitted_diameter_loss(s) - 0.82e-3, 1e8, 1.8e9)
    assert stress / 1e6 == approx(1383.9, abs=0.2)
    corroded = solved(corrosion=0.3)
    assert corroded["diameter_loss_mm"] == approx(diameter_loss(5, 0.3))
    assert corroded["breaking_prestress_MPa"] == approx(1260, abs=0.1)


def test_fits_are_shown_only_for_the_papers_materials():
    assert tank_zone.fits_apply(EXAMPLE.replace(tank={"wire_modulus": "289 GPa"}).tank)
    assert not tank_zone.fits_apply(EXAMPLE.replace(tank={"wire_modulus": "200 GPa"}).tank)


def test_random_zones_are_in_equilibrium_and_overlap_as_two_circles_do():
    random = np.random.default_rng(3)
    for wire, prestress, strength, ratio in random.uniform(
        [3, 100, 20, 5], [8, 1700, 60, 20], (40, 4)
    ):
        inputs = {
            "wire_diameter": f"{wire} mm",
            "prestress": f"{prestress} MPa",
            "gunite_strength": f"{strength} MPa",
            "wire_modulus": f"{20 * ratio} GPa",
        }
        found = solved(**inputs)
        steel, radius = math.pi * wire**2 / 4, found["zone_diameter_mm"] / 2
        gunite = math.pi * radius**2 - (1 + found["neighbours"]) * steel
        carried = 0.45 * strength * (gunite + ratio * found["neighbours"] * steel)
        assert carried == approx(prestress * steel)
        lens = 4 * quad(lambda x, r: math.sqrt(r * r - x * x), wire / 2, radius, args=(radius,))[0]
        assert found["overlap_area_mm2"] == approx(lens, rel=1e-6)
        assert found["equivalent_overlap_area_mm2"] >= found["overlap_area_mm2"]
        assert solved(**inputs, formula="printed")["required_cover_mm"] < found["required_cover_mm"]


def test_verdicts():
    assert solved()["cover_is_enough"] is None
    assert solved(cover="6 mm")["cover_is_enough"] is False
    assert solved(cover="7 mm")["cover_is_enough"] is True
    assert solved()["double_rupture_can_burst"]
    assert not solved(gunite_strength="10 MPa")["double_rupture_can_burst"]
