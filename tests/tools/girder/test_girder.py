"""The girder against Belletti and Ravasini's Tables 3 to 5, on an assumed section.

"By hand" marks a value worked out from the paper's equations, where it prints none or another.
"""

import csv
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import tendonfem
from references import stored
from tendonfem.files.case_file import read_case
from tendonfem.materials.pitted_strand import pit_ratio_at_rupture
from tendonfem.tools.girder import sampling, simplified
from tendonfem.tools.girder.case import GirderCase
from tendonfem.tools.girder.cautions import result_cautions
from tendonfem.tools.girder.scenarios import corroded_counts
from tendonfem.tools.girder.splitting_crack import pit_ratio_from_crack

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")

CASES = {"B-B": "girder", "A-A": "girder-support"}
LINES = Path(__file__).with_name("girder_tables.csv").read_text().splitlines()
ROWS = list(csv.DictReader(line for line in LINES if not line.startswith("#")))


def printed(section, column):
    return np.array([float(row[column]) for row in ROWS if row["section"] == section])


@cache
def at_mean_values(section):
    return tendonfem.girder(CASES[section], samples=0)


def ours(section, key):
    return np.array([getattr(one, key) for one in at_mean_values(section).scenarios])


def midspan(**changes):
    return read_case("girder", GirderCase).replace(girder=changes)


@pytest.mark.parametrize(("width", "by_hand"), [(0.3e-3, 0.1304), (1.5e-3, 0.4082)])
def test_pit_from_crack_width(width, by_hand):
    """The paper prints 0.14 and 0.43, which its Eqs. 12 to 15 do not give."""
    ratios = {"prestress_share": 0.5, "water_cement_ratio": 0.5, "cover_over_diameter": 3.3}
    assert pit_ratio_from_crack(width, 2.505e-3, **ratios) == pytest.approx(by_hand, abs=1e-3)
    cracked = tendonfem.girder("girder-crack", samples=0).scenarios
    scenario = next(one for one in cracked if one.intensity == f"{width * 1e3:g} mm crack")
    assert scenario.pit_depth_mm / 2.505 == pytest.approx(by_hand, abs=1e-3)


def test_indices_and_limits():
    """By hand; the paper prints 0.06, 0.20, 0.56 and 0.48 %."""
    assert ours("B-B", "intensity_index")[1:4] == pytest.approx([0.0644, 0.2041, 0.5603], abs=1e-3)
    assert list(ours("B-B", "category_index")[1:]) == list(printed("B-B", "k_int_1")[1:])
    assert pit_ratio_at_rupture(966.18 / 195e3) == pytest.approx(1.1723, abs=1e-3)
    assert at_mean_values("B-B").design_fractile == pytest.approx(0.0048, abs=1e-5)


@pytest.mark.parametrize(("section", "allowance"), [("B-B", 0.04), ("A-A", 0.08)])
def test_table_3(section, allowance):
    moments, published = ours(section, "moment_kNm"), printed(section, "mean_moment_kNm")
    assert moments == pytest.approx(stored("girder_strips")["moment_kNm"][section], rel=1e-3)
    assert moments == pytest.approx(published, rel=allowance)
    assert moments / moments[0] == pytest.approx(published / published[0], abs=0.03)


@pytest.mark.parametrize("section", CASES)
def test_our_fit_turns_table_3_into_table_4(section):
    """Half extent at medium intensity is left out: it lies 3.9 and 4.7 SD below its mean."""
    scores, fractile = (
        stats.norm.ppf(np.arange(0.5, 1000) / 1000),
        at_mean_values(section).design_fractile,
    )
    table_3 = zip(
        printed(section, "mean_moment_kNm"), printed(section, "sd_moment_kNm"), strict=True
    )
    design = [sampling.extreme_value_fractile(mean + sd * scores, fractile) for mean, sd in table_3]
    published = printed(section, "design_moment_kNm")
    assert np.delete(design, 5) == pytest.approx(np.delete(published, 5), rel=6e-3)


def test_table_5():
    """The bars and the deviated strands are calibrated to the two intact moments."""
    middle, end = (ours(section, "simplified_moment_kNm") for section in CASES)
    assert [middle[0], end[0]] == pytest.approx([30082.3, 21485.4], rel=1e-4)
    assert middle == pytest.approx(printed("B-B", "simplified_moment_kNm"), rel=1e-3)
    # The print takes the external strands of B-B at A-A too.
    borrowed = simplified.external_moment(midspan().girder) / 1e3
    as_printed = end[0] - ours("A-A", "intensity_index") * ours("A-A", "extent") * borrowed
    assert as_printed == pytest.approx(printed("A-A", "simplified_moment_kNm"), rel=1e-3)
    assert end[-1] == pytest.approx(17111, rel=1e-3)  # by hand, with its own 12 strands


def test_the_extent_rounds_up_and_starts_at_the_bottom():
    rows = midspan().girder.strands.rows
    assert corroded_counts(rows, 0.01) == [1, 0, 0, 0, 0]
    assert corroded_counts(rows[::-1], 0.75) == [0, 0, 0, 2, 10]


def test_samples_have_the_distributions_of_table_1():
    draws = sampling.draw_samples(midspan().girder)
    for values, mean, deviation in [
        (draws.concrete_strengths[:, 0], 45.35e6, 0.114 * 45.35e6),
        (draws.concrete_strengths[:, 3], 37.05e6, 0.114 * 37.05e6),
        (draws.strand_steel.ultimate_stress[:, 7], 1926e6, 40e6),
        (draws.strand_steel.ultimate_strain[:, 7], 0.05, 0.0035),
        (draws.prestress[:, 7], 966.18e6, 0.12 * 966.18e6),
        (draws.bar_strain_factor * 0.135, 0.135, 0.0035),
    ]:
        assert values.mean() == pytest.approx(mean, rel=1e-3)
        assert values.std() == pytest.approx(deviation, rel=0.02)
    strata = np.floor(stats.norm.cdf(draws.strand_pit_scores[:, 0]) * 1000)
    assert sorted(strata) == list(range(1000))


@pytest.mark.parametrize("shape", [-0.2, 0.0, 0.27, 0.8])
def test_the_fit_recovers_a_known_fractile(shape):
    known = stats.genextreme(shape, loc=30000, scale=200)
    values = known.ppf((np.arange(5000) + 0.5) / 5000)
    fitted = sampling.extreme_value_fractile(values, 0.0048)
    assert fitted == pytest.approx(known.ppf(0.0048), abs=3)


def test_a_seed_repeats_exactly():
    case = midspan(corrosion={"extent": 1, "intensity": "medium"})
    first, again, other = (tendonfem.girder(case, samples=50, seed=seed) for seed in (7, 7, 8))
    assert first.to_dict() == again.to_dict()
    assert first.design_moment_kNm != other.design_moment_kNm
    assert first.design_moment_kNm < first.governing.mean_moment_kNm


def test_without_scatter_every_sample_is_the_mean():
    keys = type(midspan().girder.sampling).model_fields
    still = {key: 0 for key in keys if key.endswith("_scatter")} | {"samples": 50}
    result = tendonfem.girder(midspan(corrosion={"extent": 1, "intensity": "low"}, sampling=still))
    assert result.design_moment_kNm == pytest.approx(result.moment_kNm, rel=1e-9)


def test_identical_strands_scatter_as_one_strand_does():
    """The strands give nine tenths of the moment, and their strength scatters by 2.1 %."""
    case = midspan(corrosion=None, sampling={"samples": 200, "strands": "identical"})
    intact = tendonfem.girder(case).intact
    assert intact.sd_moment_kNm / intact.mean_moment_kNm == pytest.approx(0.019, rel=0.15)


def test_a_fit_that_misses_the_tail_is_reported():
    samples = (20000.0,) * 30 + (30000.0,) * 970
    intact = replace(at_mean_values("B-B").intact, sampled_moments_kNm=samples)
    assert "30 of 1000" in result_cautions([replace(intact, design_moment_kNm=25000)], 0.0048)[0]
    assert not result_cautions([replace(intact, design_moment_kNm=19000)], 0.0048)


@pytest.mark.study
@pytest.mark.parametrize("section", CASES)
def test_the_full_study_repeats_exactly(section):
    first, again = (tendonfem.girder(CASES[section]) for _ in range(2))
    assert [len(one.sampled_moments_kNm) for one in first.scenarios] == [1000] * 10
    assert first.to_dict() == again.to_dict()
