"""The cracked beam against Rugarli's Eq. 19, a closed form and a sum over strips."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import fsolve

from tendonfem.files.case_file import read_case
from tendonfem.tools.bundle.analysis import analyse_bundle
from tendonfem.tools.bundle.case import BundleCase
from tendonfem.tools.bundle.loads import UncrackedBeam

BEAM = read_case("bundle-beam-1", BundleCase)


def with_outline(outline):
    given = BEAM.resolved()
    given["bundle"]["beam"]["outline"] = outline
    return analyse_bundle(BundleCase.parse(given))


def in_strips(outline, count=20_000):
    """The heights and areas of thin strips, in mm."""
    heights, widths = np.array(outline, dtype=float).T
    middles = (np.arange(count) + 0.5) * heights[-1] / count
    return middles, np.interp(middles, heights, widths) * heights[-1] / count


def section(outline, tensile_strength, axial_force=0):
    """40 units of 100 mm² and 180 kN, at half their strength and 100 mm above the soffit."""
    heights, areas = in_strips(outline)
    centroid = heights @ areas / areas.sum()
    concrete = {
        "area": f"{areas.sum()} mm^2",
        "modular_ratio": 8,
        "initial_stress": "-2 MPa",
        "tensile_strength": f"{tensile_strength} MPa",
        "unit_area": "100 mm^2",
        "unit_strength": "180 kN",
    }
    beam = {
        "second_moment": f"{(heights - centroid) ** 2 @ areas} mm^4",
        "centroid_height": f"{centroid} mm",
        "steel_height": "100 mm",
        "axial_force": f"{axial_force} N",
        "outline": [[f"{height} mm", f"{width} mm"] for height, width in outline],
    }
    changes = {"units": 40, "load_level": 0.5, "concrete": concrete, "beam": beam}
    return analyse_bundle(BEAM.replace(bundle=changes))


def test_soffit_stress_is_equation_19_at_zero_crack_depth():
    q, c = 15 * 28.27, 65
    area = 1.345e6 + 252 * q
    e = (1.345e6 * 1843.6 + 252 * q * c) / area
    z = e - c
    inertia = 0.9862e12 + 1.345e6 * (e - 1843.6) ** 2 + 252 * q * z**2
    gap = inertia - area * z**2

    def primitive(broken):
        a, j = area - q * broken, inertia - q * z**2 * broken
        terms = c * z * np.log(j / a) + gap / a - gap * e * z / j
        return 48059 * 0.718 * area * inertia / (q * gap**2) * terms

    beam = UncrackedBeam(BEAM.bundle, BEAM.bundle.concrete, BEAM.bundle.beam)
    for broken in (10, 73, 200):
        assert beam.soffit_stress(broken) / 1e6 == approx(-3.78 + primitive(broken) - primitive(0))


def test_a_rectangle_without_tension_has_a_triangular_stress_block():
    result = section([(0, 400), (1200, 400)], tensile_strength=0)
    # 3600 kN gives -7.5 MPa at the centroid and -2 MPa at the soffit.
    moment = 3600e3 * 500 + 5.5 * 400 * 1200**2 / 6
    for broken in range(int(result.cracking_breaks) + 1, result.breaks_to_collapse + 1):
        force = (40 - broken) * 180e3 * result.load_levels[broken]
        compressed = 1200 - result.crack_depths[broken] * 1e3
        assert force * (1100 - compressed / 3) == approx(moment, rel=1e-5)
    assert result.breaks_to_collapse > result.cracking_breaks + 5


@pytest.mark.parametrize("axial_force", [0, -800e3, 400e3])
def test_an_i_section_agrees_with_a_sum_over_strips(axial_force):
    outline = [(0, 500), (150, 500), (300, 160), (1300, 160), (1300, 1200), (1500, 1200)]
    result = section(outline, 3, axial_force)
    heights, areas = in_strips(outline)
    centroid = heights @ areas / areas.sum()
    mean_stress = (axial_force - 3600e3) / areas.sum()

    def initial(height):
        return -2 + (mean_stress + 2) * height / centroid

    def unit_force(tip, slope):
        return 90e3 + 800 * (3 + slope * (tip - 100) - initial(100))

    def imbalance(unknowns, broken):
        tip, slope = unknowns
        intact = np.clip((heights - tip) / (heights[1] - heights[0]) + 0.5, 0, 1)
        change = (intact * (3 - slope * (heights - tip)) - initial(heights)) * areas
        steel = (40 - broken) * unit_force(tip, slope) - 3600e3
        return [(change.sum() + steel) / 1e6, change @ (heights - 100) / 1e9]

    for broken in (result.breaks_to_collapse - 3, result.breaks_to_collapse):
        tip, slope = fsolve(imbalance, [1100, 0.05], args=(broken,))
        assert result.crack_depths[broken] * 1e3 == approx(tip, rel=1e-3)
        assert result.load_levels[broken] == approx(unit_force(tip, slope) / 180e3, rel=1e-4)


@pytest.mark.parametrize("name", ["bundle-beam-1", "bundle-beam-2"])
def test_load_and_crack_only_grow_and_the_crack_stays_in_the_web(name):
    result = analyse_bundle(read_case(name, BundleCase))
    end = result.breaks_to_collapse + 1
    assert (np.diff(result.load_levels[:end]) > 0).all()
    assert (np.diff(result.crack_depths[:end]) >= 0).all()
    assert result.load_levels[end - 2] < 1 <= result.load_levels[end - 1]
    assert 0.35 < result.crack_depths[end - 1] < 2.2


@pytest.mark.parametrize("outline", [None, [["0 mm", "650 mm"], ["200 mm", "650 mm"]]])
def test_a_crack_that_cannot_be_followed_counts_as_collapse_and_warns(outline):
    result = with_outline(outline)
    assert result.breaks_to_collapse == 74
    assert result.margin == analyse_bundle(BEAM).margin
    assert "counts as collapse" in result.warnings[0]
