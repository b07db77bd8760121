"""What the report says of tendons over deviators, with pitted strands, or failed from the start."""

import pytest
from matplotlib.layout_engine import ConstrainedLayoutEngine

import tendonfem
from tendonfem.post.charts.damage import force_and_movement
from tendonfem.post.charts.sections import section_maps
from tendonfem.post.frames import frames_of, last_standing
from tendonfem.post.report.page import Chart
from tendonfem.post.report.pages.run import build
from tendonfem.results.table import TextTable
from tests.post.conftest import solved


def blocks_of(result, kind):
    sections = build(result, None).sections
    return [block for part in sections for block in part.blocks if isinstance(block, kind)]


@pytest.fixture(scope="module")
def box_girder():
    case = tendonfem.load_case("box-girder")
    damage = {"corroded": list(range(1, 11)), "degree": 0.08}
    return solved(case.replace(damage=damage, analysis={"modes": 2}))


@pytest.fixture(scope="module")
def pitted():
    damage = {"corroded": [6, 7], "pit_depth": "1.0 mm", "breaks": [2, 3]}
    case = tendonfem.load_case("lee-kang")
    return solved(case.replace(damage=damage, analysis={"rupture": "mean", "modes": 0}))


def test_over_deviators_the_force_shown_is_that_of_the_voids_free_length(box_girder):
    stage = box_girder.stages[4]
    force = stage.free_lengths[1].force / 1e3
    assert force < 0.99 * stage.force / 1e3
    assert frames_of(box_girder)[4].state.endswith(f"{force:.1f} kN in this free length")
    assert force_and_movement(box_girder).rows[4][3] == force
    titles = [text.get_text() for text in next(section_maps(box_girder)).figure.axes[0].texts]
    assert f"\n{force:.0f} kN" in titles[4]
    (table,) = (t for t in blocks_of(box_girder, TextTable) if "Free length m" in t.header)
    assert [f"{part.frequencies[0]:.2f}" for part in stage.free_lengths] == [
        row[4] for row in table.rows if row[0] == "4"
    ]


def test_a_report_opens_on_a_state_that_has_let_go_all_of_the_lost_force(box_girder):
    frames = frames_of(box_girder)
    assert frames[-2].released < 1
    assert frames[last_standing(frames)] == frames[-3]
    assert "kN at the first anchorage; not stable" in frames[-3].state


def test_lost_wires_are_named(pitted, lee_kang):
    assert frames_of(pitted)[-1].state.startswith("2 of 7 broken, 2 wires lost in the others")
    assert frames_of(lee_kang)[2].state == f"2 of 7 broken, {lee_kang.stages[2].force / 1e3:.1f} kN"
    (table,) = (t for t in blocks_of(pitted, TextTable) if "Far stress MPa" in t.header)
    assert [row[1] for row in table.rows[4:]] == ["whole", "1 wire broken", "1 wire broken"]


def test_a_tendon_that_fails_untouched_has_no_empty_panel(odd_runs):
    result = odd_runs["fails untouched"]
    assert len(force_and_movement(result).figure.axes) == 1
    assert "lost wires not counted" in frames_of(result)[0].state


@pytest.mark.parametrize("name", ["no breaks", "61 strands", "fails untouched", "lee-kang"])
def test_fixed_margins_keep_text_on_the_page_and_off_other_panels(odd_runs, lee_kang, name):
    for chart in blocks_of(odd_runs.get(name, lee_kang), Chart):
        figure = chart.figure
        if isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine):
            continue
        figure.draw_without_rendering()
        boxes = [part.get_tightbbox() for part in (*figure.axes, *figure.legends)]
        for index, box in enumerate(boxes):
            assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), chart.name
            assert not any(box.overlaps(other) for other in boxes[:index]), chart.name
