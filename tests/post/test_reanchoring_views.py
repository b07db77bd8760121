"""What the 3D views show of strands that slide in the grout."""

import sys

import numpy as np
import pytest

from tendonfem.post.report.page import Picture, VoidView
from tendonfem.post.report.pages.grout import grout_sections
from tendonfem.post.report.pages.run import void_view
from tendonfem.post.scene import scene_mesh
from tendonfem.post.scene.data import Choice, scene_data
from tendonfem.post.scene.pictures import picture_choices
from tendonfem.post.scene.web_view import packed
from tendonfem.results.recovery import section, solid
from tests.post.conftest import solved
from tests.results.test_recovered_solid import with_bond


@pytest.fixture(scope="module")
def bonded():
    return solved(with_bond())


def along(data, field, strand):
    """The mean in each slice that has the strand, in the last frame."""
    slices = data.slices
    values = data.colourings[field].smooth[-1, slices.samples].mean(axis=(1, 2))
    cells = (data.strand == strand) & data.alive[-1]
    used = np.unique(slices.slice[cells])
    means = [values[cells & (slices.slice == index)].mean() for index in used]
    return slices.places[used], np.array(means)


def test_the_view_spans_the_ramp_on_which_a_broken_strand_recovers(bonded):
    data, (first, last) = scene_data(bonded, bonded.fields), bonded.bare_span
    neighbour, broken = bonded.stages[1].strands[:2]
    assert data.span[0] < first - broken.reanchoring_length
    assert data.span[1] > last + broken.reanchoring_length
    z, stress = along(data, "axial_stress", 2)
    slope = 4 * 3 / bonded.case.steel.diameter  # 4τ/d, in MPa per metre
    ramp = np.minimum(slope * np.maximum(first - z, z - last), broken.far_stress / 1e6)
    assert stress == pytest.approx(ramp, abs=0.03 * ramp.max())
    _, stress = along(data, "axial_stress", 1)
    assert stress[[0, -1]] == pytest.approx(neighbour.far_stress / 1e6, rel=0.01)
    assert stress.max() == pytest.approx(neighbour.void_stress / 1e6, rel=0.01)
    assert along(data, "slip", 2)[1].max() == pytest.approx(1e3 * broken.slip, rel=0.02)
    assert first - broken.reanchoring_length < data.slices.places[data.slices.first] < first


def test_the_grouts_stress_is_said_to_be_recovered(bonded):
    colourings = scene_data(bonded, bonded.fields).colourings
    texts = [field.note for field in colourings.values() if field.in_grout]
    for text in (*texts, grout_sections(bonded)[0].blocks[0]):
        assert "recovered" in text
        assert "swelling and wedging" in text


def test_the_report_opens_on_the_cut_if_the_broken_strand_is_out_of_sight(bonded):
    assert [type(block) for block in void_view(bonded)] == [VoidView]
    for strand in (1, 7):
        hidden = solved(with_bond(damage={"breaks": [strand]}))
        picture, _ = void_view(hidden)
        assert isinstance(picture, Picture)
        data = scene_data(hidden, hidden.fields)
        assert picture.name in picture_choices(data, Choice())
        assert strand in data.cut.strand


@pytest.mark.parametrize("reason", ["gmsh", "limit"])
def test_tubes_stand_in_where_no_solid_can_be_built(bonded, monkeypatch, reason):
    section._section.cache_clear()
    if reason == "gmsh":
        monkeypatch.setitem(sys.modules, "gmsh", None)
    else:
        monkeypatch.setattr(solid, "MOST_VALUES", 1000)
    data = scene_data(bonded, bonded.fields)
    assert not data.is_solid.any()
    assert packed(data)["slices"] is None
    assert data.colourings["slip"].values.max() > 5
    assert reason in void_view(bonded)[0].caption.partition("drawn as tubes, because")[2]


def test_every_odd_tendon_has_a_scene_and_a_grid(odd_runs):
    for result in odd_runs.values():
        data = scene_data(result, result.fields)
        assert data.is_solid.all()
        assert all(np.isfinite(field.smooth).all() for field in data.colourings.values())
        assert picture_choices(data, Choice()) and packed(data)["slices"] and void_view(result)
        assert result.grid(0)["recovered"].any()


def test_a_kept_mesh_gives_the_scene_that_a_new_one_does(bonded):
    other = solved(with_bond(damage={"breaks": [4, 1]}))
    before = scene_data(bonded, bonded.fields)
    reused = scene_data(other, other.fields)
    assert reused.surface is before.surface
    scene_mesh._last.clear()
    assert packed(scene_data(other, other.fields)) == packed(reused)
