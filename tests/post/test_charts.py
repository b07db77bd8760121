import numpy as np
import pytest

from tendonfem.post.charts.along import force_along
from tendonfem.post.charts.damage import force_and_movement, frequencies
from tendonfem.post.charts.sections import section_maps
from tendonfem.post.report.page import Chart
from tendonfem.post.report.pages.run import assumptions, build


def test_strand_forces_add_up_to_the_tendon_force_in_the_void(lee_kang):
    rows = np.array(force_along(lee_kang, lee_kang.fields).rows)
    for index, stage in enumerate(lee_kang.stages):
        each = rows[rows[:, 0] == index]
        middle, far = (each[(each[:, 2] <= z) & (each[:, 3] > z)][0, 4:] for z in (5.01, 2.0))
        assert middle.sum() == pytest.approx(stage.force / 1e3, rel=2e-3)
        assert tuple(np.flatnonzero(middle == 0) + 1) == stage.broken_strands
        assert far == pytest.approx(far.mean(), rel=0.01)  # broken strands have re-anchored


def test_frequency_shifts_are_from_the_grouted_state(lee_kang):
    first, last = (lee_kang.stages[index].frequencies[9] for index in (0, -1))
    chart = frequencies(lee_kang)
    assert chart.rows[-1] == pytest.approx(
        [5 / 7, 10, last, last - first, 100 * (last / first - 1)]
    )
    for panel, value in zip(chart.figure.axes, chart.rows[-1][2:], strict=True):
        assert panel.lines[9].get_ydata()[-1] == value


def test_a_force_that_does_not_last_is_marked(cascade):
    lines = {line.get_label(): line for line in force_and_movement(cascade).figure.axes[0].lines}
    ends = {stage.force / 1e3 for stage in cascade.stages if not stage.failed}
    assert set(lines["End of a stage"].get_ydata()) == ends
    assert len(lines["Not stable"].get_ydata()) == len(cascade.fields.alive) - len(ends)


def test_section_maps_hold_each_stage_that_changed_something(cascade):
    rows = [row for chart in section_maps(cascade) for row in chart.rows]
    assert {row[0] for row in rows} == {i for i, each in enumerate(cascade.stages) if each.steps}
    strand = cascade.stages[3].strands[0]
    assert [3, 1, 0, 0, False, strand.void_force / 1e3, strand.strain_used] in rows


@pytest.mark.parametrize(
    ("name", "charts"),
    [
        ("no void", "force-along stress-strain"),
        ("no breaks", "force-along sections stress-strain"),
        ("all bare", "force-along sections stress-strain force"),
        ("no re-anchoring", "force-along sections stress-strain force"),
        ("one strand", "force-along sections stress-strain force"),
        ("61 strands", "force-along sections stress-strain force"),
        ("fails untouched", "force-along sections force"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_an_odd_run_gets_the_charts_that_apply(odd_runs, tmp_path, name, charts):
    blocks = [block for part in build(odd_runs[name], tmp_path).sections for block in part.blocks]
    made = [block for block in blocks if isinstance(block, Chart)]
    assert sorted(chart.name for chart in made) == sorted(charts.split())
    for chart in made:
        assert {len(row) for row in chart.rows} == {len(chart.columns)}


def test_assumptions_follow_the_case(lee_kang):
    text = " ".join(assumptions(lee_kang.case))
    assert "bare from 4.700 to 5.300 m" in text
    assert "Rupture is switched off" in text
    other = lee_kang.case.replace(analysis={"rupture": "peak", "yielded_steel": "tangent"})
    text = " ".join(assumptions(other))
    assert "depends on the mesh" in text
    assert "tangent stiffness" in text


def test_one_legend_for_several_stages_calls_no_strand_broken(lee_kang):
    figure = force_along(lee_kang, lee_kang.fields).figure
    labels = [text.get_text() for text in figure.legends[0].get_texts()]
    assert [label for label in labels if "broken" in label] == ["Dashed: broken"]
    dashed = [[line.get_linestyle() == "--" for line in p.lines[:7]] for p in figure.axes[::2]]
    assert [sum(panel) for panel in dashed] == [1, 5]
