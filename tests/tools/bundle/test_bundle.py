"""The examples of Rugarli (2024), "The uncorroded-part fallacy", without the paper's rounding."""

import numpy as np
import pytest
from pytest import approx

from tendonfem.files.case_file import read_case
from tendonfem.tools.bundle import margin as bundle_margin
from tendonfem.tools.bundle.analysis import analyse_bundle
from tendonfem.tools.bundle.case import BundleCase
from tendonfem.tools.bundle.loads import count_broken_units, stiffness_ratio


def solved(name, **changes):
    return analyse_bundle(read_case(name, BundleCase).replace(bundle=changes))


def measured(damages, **others):
    given = {"damages": list(damages), "load_level": 0.5, **others}
    return analyse_bundle(BundleCase.parse({"bundle": given}))


@pytest.mark.parametrize(("length", "area", "ratio"), [(0.01, 0.9, 0.99889), (0.1, 0.7, 0.95890)])
def test_stiffness_of_section_2_2(length, area, ratio):
    assert stiffness_ratio(length, area) == approx(ratio, abs=1e-4)


@pytest.mark.parametrize(
    ("load_level", "loss"), [(0.4, 0.15566), (0.5, 0.10228), (0.6, 0.06234), (0.7, 0.03355)]
)
def test_table_1(load_level, loss):
    assert bundle_margin.least_area_loss(load_level, 1.5) == approx(loss, abs=1e-4)
    many = solved("bundle-bare", units=10_000, load_level=load_level)
    assert many.worst_area_loss == approx(loss, abs=1e-4)


def test_worst_distribution_of_sections_5_1_and_5_2():
    result = solved("bundle-bare")
    assert result.worst_area_loss == approx(0.10741, abs=1e-4)
    assert result.worst_damages[3] == approx(0.29885, abs=1e-4)
    limits = bundle_margin.tangent_range(0.5, 1.5)
    assert limits == approx((1 / 3, 2 / 3), abs=1e-6)
    assert [bundle_margin.tangent_intact_unit(d, 32, 0.5, 1.5) for d in limits] == approx([33, 17])


def test_example_of_section_5_4():
    result = solved("bundle-bare")
    assert result.broken_units == 0
    assert result.margin == approx(1.3514, abs=0.001)
    assert result.years_left == approx(3.250, abs=0.01)
    assert result.design_margin == approx(1.0811, abs=0.001)
    assert result.design_years_left == approx(0.795, abs=0.01)
    assert result.limit_line_area == approx(0.137, abs=0.002)
    factored = solved("bundle-bare", max_damage=0.3125, first_intact_unit=25)
    assert factored.margin == approx(result.design_margin)
    assert solved("bundle-bare", growth="linear").years_left == approx(0.3514 * 20, abs=0.02)


def test_tie_of_figure_11():
    result = solved("bundle-tie")
    just_after = result.load_levels[17] * (32 - 17) / (32 - result.cracking_breaks)
    assert result.cracking_breaks == approx(16.016, abs=0.01)
    assert result.cracking_load_level == approx(0.5426, abs=0.0002)
    assert just_after == approx(0.6211, abs=0.0002)
    assert (1 - result.cracking_load_level) / 1.5 == approx(0.3049, abs=0.0002)


def test_survivors_of_a_cracked_tie_carry_the_whole_load():
    load = 32 * 0.5 * 158_100 - 6 * 160_000
    carried = np.array(solved("bundle-tie").load_levels[17:]) * 158_100 * np.arange(15, 0, -1)
    assert carried == approx(load)


def test_polcevera_stay_of_section_6_3():
    result = solved("polcevera")
    assert result.area_loss == approx(0.442, abs=0.001)
    assert result.cracking_breaks == approx(220.36, abs=0.02)
    assert (1 - result.cracking_load_level) / 1.3 == approx(0.4158, abs=0.0002)
    assert result.margin == approx(0.9461, abs=0.001)
    assert result.limit_year == approx(2016.61, abs=0.03)
    assert result.collapsed and result.area_rule_safety_factor > 1


@pytest.mark.parametrize(
    ("name", "breaks", "margin", "years"),
    [("bundle-beam-1", 73.29, 1.196, 1.87), ("bundle-beam-2", 97.30, 1.415, 3.79)],
)
def test_beams_of_sections_7_3_and_7_4(name, breaks, margin, years):
    result = solved(name)
    assert result.cracking_breaks == approx(breaks, abs=0.05)
    assert result.margin == approx(margin, abs=0.002)
    assert result.years_left == approx(years, abs=0.02)
    assert result.warnings == []


def test_loss_on_the_limit_line_of_section_7_3():
    assert solved("bundle-beam-1").limit_line_area == approx(0.114, abs=0.002)


def test_flat_and_steep_lines_outside_the_tangent_range():
    flat = solved("bundle-bare", max_damage=0.1, first_intact_unit=500)
    steep = solved("bundle-bare", max_damage=0.9, first_intact_unit=5)
    assert flat.margin == approx(0.5 / 1.5 / 0.1)
    assert bundle_margin.LinearProfile(32, 0.9, 5).tangent_margin(0.5, 1.5) == approx(17 / 5)
    # The smooth curve asks the line to reach unit 17, but 16 breaks are enough.
    assert steep.margin_method == "unit by unit"
    assert 16 / 5 < steep.margin < 17 / 5
    assert 0 < steep.broken_units < 32  # against conclusion 3 of section 5.2


def test_a_small_bundle_is_checked_unit_by_unit():
    result = solved("bundle-bare", units=4, max_damage=0.5, first_intact_unit=2)
    # Two breaks suffice, and the second needs 2/9: 0.5·k·(1 - 1/(2k - 1)) = 2/9.
    assert result.margin_method == "unit by unit"
    assert result.margin == approx(max(np.roots([9, -13, 2])))


@pytest.mark.parametrize("name", ["bundle-bare", "bundle-tie", "bundle-beam-1"])
def test_random_lines_collapse_exactly_at_the_unit_by_unit_margin(name):
    random = np.random.default_rng(5)
    units = solved(name).case.bundle.count
    for damage, spread, level in random.uniform([0.05, 0.3, 0.3], [0.3, 3, 0.8], (15, 3)):
        line = {"max_damage": damage, "first_intact_unit": spread * units}
        result = solved(name, load_level=level, **line)
        assert result.margin <= 1 or not result.collapsed
        assert result.margin <= 1.01 * result.unit_by_unit_margin
        for nudge in (0.9999, 1.0001):
            grown = {key: value * nudge * result.unit_by_unit_margin for key, value in line.items()}
            assert solved(name, load_level=level, **grown).collapsed == (nudge > 1)


def test_the_tangent_margin_is_the_limit_of_many_units():
    random = np.random.default_rng(6)
    for damage, intact, level in random.uniform([0.05, 200, 0.2], [0.9, 4000, 0.8], (15, 3)):
        line = {"max_damage": damage, "first_intact_unit": intact}
        result = solved("bundle-bare", units=2000, load_level=level, **line)
        assert result.margin == approx(result.unit_by_unit_margin, rel=0.003)


def test_a_line_listed_in_any_order_gives_the_lines_answer():
    line = solved("bundle-bare", max_damage=0.36, first_intact_unit=15)
    listed = measured(np.random.default_rng(1).permutation(line.damages).tolist())
    assert listed.broken_units == line.broken_units > 0
    assert listed.margin == approx(line.unit_by_unit_margin)
    assert listed.depth_only_margin is None  # 14 corroded units, and collapse takes 16
    assert listed.years_left is None


def test_the_worst_distribution_is_just_enough():
    worst = solved("bundle-bare").worst_damages
    assert measured(worst).collapsed
    assert measured(worst).margin == approx(1)
    assert measured([0.5 * d for d in worst]).depth_only_margin == approx(2)
    worst[5] -= 1e-6
    assert measured(worst).broken_units == 5


def test_random_lists_collapse_at_their_capacity_and_when_the_margin_is_spent():
    random = np.random.default_rng(7)
    for _ in range(40):
        damages = np.maximum(0, random.uniform(-0.2, 0.6, random.integers(3, 40))).tolist()
        result = measured(damages)
        assert result.collapsed == (result.margin <= 1)
        assert result.capacity <= 1 - result.area_loss
        assert measured(damages, load_level=result.capacity * 0.999).broken_units < len(damages)
        assert measured(damages, load_level=result.capacity).collapsed


def test_no_corrosion_has_no_margin():
    for result in (measured([0, 0, 0]), solved("bundle-bare", max_damage=0)):
        assert (result.margin, result.years_left, result.broken_units) == (None, None, 0)


def test_count_broken_units():
    # 100 in each of four units becomes 133, 200 and 400 as they break.
    assert count_broken_units([250, 101, 140, 250], 100) == 0
    assert count_broken_units([250, 90, 140, 250], 100) == 1
    assert count_broken_units([250, 90, 130, 250], 100) == 2
    assert count_broken_units([250, 90, 130, 200], 100) == 4
