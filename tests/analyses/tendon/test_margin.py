import math

import numpy as np
import pytest
from scipy import stats

from tendonfem.analyses.tendon import scatter
from tendonfem.analyses.tendon.axial import bundle
from tendonfem.analyses.tendon.axial.kernels import MaterialDraws
from tendonfem.analyses.tendon.margin import corrosion_margin, forces_left, sampled_margins
from tendonfem.case.tendon import Case
from tendonfem.materials.corrosion import pit_ratio_of_loss
from tendonfem.materials.pitted_strand import outer_wire_radius
from tendonfem.results.estimate import Estimate
from tests.analyses.random_tendons import random_tendon

RESOLUTION = 6e-7  # m, of the bisection
RADIUS = outer_wire_radius(140e-6)
# Bare from end to end, so that its strain never changes.
HELD_STRAND = Case.parse(
    {
        "tendon": {"length": "1 m", "strands": 1, "duct_diameter": "30 mm", "stressing": 0.6},
        "void": {"start": "0 m", "length": "1 m"},
    }
)


def test_a_strand_at_constant_strain_is_lost_when_its_worst_wire_ruptures():
    """SCPS: the wire's rupture strain is 0.01 (1 - 0.599 (p - 0.33)) at a pit ratio p."""
    strain = 0.6 * 1900 / 195_500
    ratio = 0.33 + (1 - strain / 0.01) / 0.599
    case = HELD_STRAND.replace(analysis={"force_loss": 0.28})
    before, after = forces_left(case, RADIUS * ratio + np.array([-1e-6, 1e-6]))
    assert before > 0.72 > after
    assert corrosion_margin(case).margin == pytest.approx(RADIUS * ratio, abs=RESOLUTION)


def test_a_loss_of_all_force_takes_the_core_too():
    """The core's pit starts once the outer wires are gone, at a ratio of 2."""
    ratio = 2 + 0.33 + (1 - 0.6 * 1900 / 195_500 / 0.01) / 0.599
    margin = corrosion_margin(HELD_STRAND.replace(analysis={"force_loss": 1}))
    assert margin.margin == pytest.approx(RADIUS * ratio, abs=RESOLUTION)


def with_pits(case, depths, **damage):
    strands = list(range(1, case.strand_count + 1))
    pits = {"corroded": strands, "pit_depth": [f"{depth} m" for depth in depths], "degree": 0}
    return case.replace(damage=pits | damage)


@pytest.mark.parametrize("seed", range(150))
def test_without_rotation_the_margin_never_rises_with_more_damage_or_stress(seed, monkeypatch):
    """With it, damage on the far side can even out a bundle. `assess` never counts on that."""
    monkeypatch.setattr(bundle, "bending_stiffness", lambda case: 1e20)
    rng, case = np.random.default_rng(seed), random_tendon(seed)
    count = case.strand_count
    depths = rng.uniform(0, 1.5e-3, count) * (rng.random(count) < 0.5)
    first, second, third = (rng.permutation(count)[:3] + 1).tolist()
    depths[third - 1] = 0
    case = with_pits(case, depths, breaks=[first] * (seed % 2))
    higher = case.tendon.stressing + rng.uniform(0, 0.06)
    worse = [
        with_pits(case, depths * rng.uniform(1, 1.5, count)),
        with_pits(case, depths + 1e-3 * (np.arange(count) == third - 1)),
        case.replace(damage={"breaks": [*case.damage.breaks, second]}),
        case.replace(damage={"broken_wires": [second] * int(rng.integers(1, 8))}),
        case.replace(tendon={"stressing": higher}),
    ]
    margins = np.array([corrosion_margin(each).margin for each in worse])
    assert (margins <= corrosion_margin(case).margin + RESOLUTION).all()


@pytest.mark.parametrize("seed", range(30))
def test_a_degree_and_the_pit_of_the_same_area_give_one_verdict(seed):
    case, loss = random_tendon(seed), np.random.default_rng(seed).uniform(0, 0.6) ** 2
    depth = pit_ratio_of_loss(loss) * outer_wire_radius(case.steel.area)
    case = case.replace(damage={"corroded": [1, 2, 3], "pit_depth": None, "degree": 0})
    by_degree = case.replace(damage={"degree": loss, "law": "pit"})
    by_pit = case.replace(damage={"pit_depth": f"{depth} m"})
    assert vars(corrosion_margin(by_degree)) == pytest.approx(vars(corrosion_margin(by_pit)))
    steps = [each.condition.bar_steps(case.curve) for each in (by_degree, by_pit)]
    assert np.array(steps[0]) == pytest.approx(np.array(steps[1]))


def test_the_sampler_gives_the_chance_that_a_normal_force_passes_a_normal_strength():
    case = HELD_STRAND.replace(tendon={"stressing": 0.9})
    margins = sampled_margins(case, scatter.draw(1, 40_000, 1, 0.06, 0.0), 0.06)
    exact = stats.norm.cdf((0.9 - 1) / math.hypot(0.9 * 0.09, 0.025))
    chance = Estimate.chance(int((margins == 0).sum()), len(margins))
    assert chance.low < exact < chance.high
    assert chance.error < 0.05 * exact


def test_scatter_of_growth_alone_makes_the_margin_lognormal():
    growth = scatter.draw(1, 20_000, 1).growth
    draws = MaterialDraws(*(np.repeat(one, 20_000, axis=0) for one in scatter.nominal(1, 0.06)))
    margins = sampled_margins(HELD_STRAND, draws._replace(growth=growth), 0.06)
    sigma = math.sqrt(math.log(1 + 0.3**2))
    exact = stats.lognorm(
        sigma, scale=corrosion_margin(HELD_STRAND).margin * math.exp(sigma**2 / 2)
    )
    for level in (0.05, 0.5, 0.95):
        assert np.quantile(margins, level) == pytest.approx(exact.ppf(level), rel=0.015)


def test_sampling_errors_cover_the_truth_nineteen_times_in_twenty():
    samples = np.random.default_rng(0).random((1000, 1000))
    for find, truth in (
        (lambda values: Estimate.quantile(values, 0.05), 0.05),
        (lambda values: Estimate.quantile(values, 0.5), 0.5),
        (lambda values: Estimate.chance(int((values < 0.02).sum()), len(values)), 0.02),
    ):
        covered = np.mean([found.low <= truth <= found.high for found in map(find, samples)])
        assert 0.93 < covered < 0.98
