"""The stress that solid results keep, and what the pictures and the report make of it."""

from dataclasses import replace

import numpy as np
import pytest

import tendonfem
from tendonfem.post.grout import grout_state
from tendonfem.post.report.pages.grout import grout_sections
from tendonfem.post.scene.data import scene_data
from tendonfem.post.scene.surface import SurfacePart
from tendonfem.results import stress_measures
from tests.post.conftest import solved

TENSOR = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]


def face_shapes(s, t):
    """Of the eight-node face: bottom row, top row, then the middles of the two upright edges."""
    rows = [
        [
            (1 - s) * (1 + side * t) * (side * t - s - 1) / 4,
            (1 - s**2) * (1 + side * t) / 2,
            (1 + s) * (1 + side * t) * (side * t + s - 1) / 4,
        ]
        for side in (-1, 1)
    ]
    return np.array([*rows[0], *rows[1], (1 - s) * (1 - t**2) / 2, (1 + s) * (1 - t**2) / 2])


def pull_on_strand(fields, frame, strand):
    """For each layer: the grout's lengthwise traction, integrated over the strand's surface."""
    split, pull = fields.split_nodes, np.zeros(len(fields.planes) - 1)
    in_strand = np.zeros(len(fields.points), bool)
    blocks = ((split.bricks, 0), (split.wedges, len(split.bricks)))
    for cells, first in blocks:
        in_strand[split.node[cells[fields.strand[first : first + len(cells)] == strand]]] = True
    places, weights = np.polynomial.legendre.leggauss(3)
    for cells, first in blocks:
        corners, top_corners, middles, top_middles, uprights = np.hsplit(cells, 5)
        is_grout = fields.strand[first : first + len(cells), None] == 0
        cell, side = np.nonzero(is_grout & in_strand[split.node[middles]])
        after = (side + 1) % corners.shape[1]
        ring = [(corners, side), (middles, side), (corners, after), (top_corners, side)]
        ring += [(top_middles, side), (top_corners, after), (uprights, side), (uprights, after)]
        face = np.column_stack([nodes[cell, index] for nodes, index in ring])
        points, stress = fields.points[split.node[face]], fields.stress[frame, face]
        for s, s_weight in zip(places, weights, strict=True):
            for t, t_weight in zip(places, weights, strict=True):
                slopes = (face_shapes(s + 1e-20j, t), face_shapes(s, t + 1e-20j))  # complex step
                across, along = (slope.imag * 1e20 @ points for slope in slopes)
                out_of_strand = np.cross(along, across)
                traction = (face_shapes(s, t) @ stress)[:, TENSOR[2]] * out_of_strand
                force = s_weight * t_weight * traction.sum(axis=1)
                pull += np.bincount(fields.layer[first + cell], force, len(pull))
    return pull


def test_shear_on_a_broken_strand_adds_up_to_the_force_that_it_regains():
    """Equilibrium of the strand. Lee-Kang's default mesh finds 91% of the force."""
    case = tendonfem.load_case("lee-kang").replace(
        tendon={"length": "1 m"},
        void={"start": "0.9 m", "length": "0.1 m", "transfer_length": "0 m"},
        damage={"breaks": [2]},
        analysis={"modes": 0, "plasticity": False, "large_displacement": False},
        mesh={"shortest_layer": "2 mm", "strand_size": "4 mm", "grout_size": "4 mm"},
    )
    fields = solved(case, "mixed").fields
    from_face = np.flatnonzero(fields.planes[1:] < 0.9 + 1e-9)[::-1]
    pull = pull_on_strand(fields, 1, 2)[from_face]
    last = np.count_nonzero(pull) - 1
    regained = fields.strand_force[1, 1, from_face[last]]  # a mean, so taken at mid-layer
    assert regained > 0.75 * fields.strand_force[0, 1, 0]
    assert pull.sum() - pull[last] / 2 == pytest.approx(regained, rel=0.05)


def test_the_stressed_tendon_is_a_patch_of_uniform_stress(mixed):
    """70% of 1900 MPa on an area that Poisson's ratio has shrunk, and nothing in the grout."""
    stress, is_steel = mixed.fields.stress[0] / 1e6, mixed.fields.split_nodes.is_steel
    cauchy = 1330 / (1 - 0.3 * 1330e6 / mixed.case.steel.modulus) ** 2
    np.testing.assert_allclose(stress, np.outer(is_steel, [0, 0, cauchy, 0, 0, 0]), atol=0.2)


def test_scalars_of_random_tensors_match_their_eigenvalues():
    stress = 1e8 * np.random.default_rng(1).normal(size=(500, 6))
    stress[:3] = [[0] * 6, [5e6, 5e6, 5e6, 0, 0, 0], [0, 0, -1e9, 0, 0, 0]]
    principal = np.linalg.eigvalsh(stress[:, TENSOR])
    equivalent = np.sqrt(((principal - np.roll(principal, 1, axis=1)) ** 2).sum(axis=1) / 2)
    np.testing.assert_allclose(stress_measures.largest_principal(stress), principal[:, 2], atol=50)
    np.testing.assert_allclose(stress_measures.von_mises(stress), equivalent, atol=1)


def test_the_report_says_where_the_grout_is_past_its_tensile_strength(mixed):
    case, fields = mixed.case, mixed.fields
    before, after = (grout_state(case, fields, frame) for frame in (0, 1))
    assert before.overstressed == ()
    (_, first_face), (second_face, _) = after.overstressed
    assert (first_face, second_face) == pytest.approx(case.bare_span)
    one_line, _, verdict, _ = grout_sections(mixed)[0].blocks
    assert "belongs to the idealisation of perfect bond" in one_line
    assert "passes its tensile strength of 3 MPa (an assumed value" in verdict
    assert "to 4.700 m and 5.300 to" in verdict
    strong = replace(mixed, case=case.replace(grout={"tensile_strength": "10 MPa"}))
    faint = replace(strong, fields=replace(fields, stress=fields.stress * (9e6 / after.principal)))
    assert "is below its tensile strength of 10 MPa (as given" in grout_sections(faint)[0].blocks[2]


def test_the_lengthwise_cut_covers_the_duct_once_and_passes_through_the_broken_strand(mixed):
    cut = scene_data(mixed, mixed.fields).cut
    a, b, c = cut.surface.points[cut.surface.triangles].transpose(1, 0, 2)
    area, first = -np.cross(b - a, c - a)[:, 0] / 2, cut.surface.triangles[:, 0]
    grouted = (a + b + c)[:, 2] / 3 < 4.7
    length = 4.7 - cut.span[0]
    assert area.min() >= 0
    assert area[grouted].sum() == pytest.approx(0.058 * length, rel=0.02)
    steel = grouted & (cut.surface.part[first] == SurfacePart.STEEL)
    assert area[steel].sum() == pytest.approx(3 * mixed.case.steel.diameter * length, rel=0.02)
    assert set(cut.strand) == {0, 1, 2, 5}


def test_the_tensor_is_saved_and_results_without_it_still_draw(mixed, tmp_path):
    loaded = tendonfem.load_results(mixed.save(tmp_path))
    np.testing.assert_array_equal(loaded.fields.stress, mixed.fields.stress)
    old = replace(mixed, fields=replace(mixed.fields, stress=None))
    old = tendonfem.load_results(old.save(tmp_path))
    assert grout_sections(old) == []
    assert "grout_shear" not in scene_data(old, old.fields).colourings
