from collections import Counter

import numpy as np
import pytest
from scipy.spatial import Delaunay

from tendonfem import Case, InputError, load_case
from tendonfem.case.layout import ring_layout
from tendonfem.fem.shapes import SHAPE_WITH_NODES
from tendonfem.meshing.layers import layers_for
from tendonfem.meshing.solid_mesh import mesh_solids
from tendonfem.meshing.triangulate import triangulate

SHORT = load_case("lee-kang", "solid").replace(
    tendon={"length": "1.5 m"},
    void={"start": "0.6 m"},
    damage={"breaks": []},
    mesh={"shortest_layer": "400 mm", "longest_layer": "500 mm"},
)


def rings(count, pitch=17.5):
    duct = 2 * pitch * np.hypot(*ring_layout(count).T).max() + 22
    return SHORT.replace(
        tendon={"strands": count, "pitch": f"{pitch} mm", "duct_diameter": f"{duct} mm"}
    )


def scattered(seed):
    rng, places = np.random.default_rng(seed), []
    while len(places) < 3 + seed:
        place = rng.uniform(-30, 30, 2)
        if np.hypot(*place) < 31 and all(np.hypot(*(place - other)) > 14.5 for other in places):
            places.append(place)
    positions = [[f"{x} mm", f"{y} mm"] for x, y in places]
    return SHORT.replace(tendon={"strands": None, "positions": positions, "duct_diameter": "80 mm"})


CASES = {f"{count} strands": rings(count) for count in (1, 2, 3, 7, 12, 19, 37)}
CASES |= {f"scattered {seed}": scattered(seed) for seed in range(5)}
CASES["tight"] = rings(7, 14)
CASES["paper"] = SHORT.replace(mesh={"preset": "paper"})


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_areas_are_right_and_every_jacobian_is_positive(case):
    layers = layers_for(case)
    mesh = mesh_solids(case, layers)
    areas = np.zeros((case.strand_count + 1, len(layers.bare)))
    for cells in mesh.cells:
        shape, corners = SHAPE_WITH_NODES[cells.nodes.shape[1]], mesh.points[cells.nodes]
        for places in (shape.nodes, shape.points):
            determinants = np.linalg.det(shape.jacobians(corners, places))
            assert determinants.min() > 0
        np.add.at(areas, (cells.strand, cells.layer), determinants @ shape.weights)
    areas /= layers.lengths
    assert areas[1:] == pytest.approx(140e-6, rel=1e-3)
    assert areas[0] == pytest.approx(np.where(layers.bare, 0, case.grout_area), rel=1e-3)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_section_is_conformal(case):
    """A side that only one face uses must lie on the duct."""
    section = mesh_solids(case, layers_for(case)).section
    uses = Counter(
        middle for faces in section.faces for middle in faces[:, faces.shape[1] // 2 :].ravel()
    )
    radii = np.hypot(*section.points[[point for point, count in uses.items() if count == 1]].T)
    assert set(uses.values()) == {1, 2}
    assert radii == pytest.approx(case.tendon.duct_diameter / 2, rel=2e-3)


@pytest.mark.parametrize("model", ["solid", "mixed", "beam"])
@pytest.mark.parametrize(
    ("start", "span"), [(0, (0, 0.45)), (4.85, (4.7, 5.3)), (9.7, (9.55, 10)), (0.1, (0, 0.55))]
)
def test_layers_end_on_the_bare_span_and_are_short_there(model, start, span):
    layers = layers_for(load_case("lee-kang", model).replace(void={"start": f"{start} m"}))
    bare = np.flatnonzero(layers.bare)
    assert layers.planes[[0, bare[0], bare[-1] + 1, -1]] == pytest.approx([0, *span, 10])
    assert layers.lengths[bare[[0, -1]]].max() < 0.011 < 0.2 < layers.lengths.max()


@pytest.mark.parametrize(
    "mesh", [{"strand_size": "0.1 mm"}, {"grout_size": "0.05 mm"}, {"longest_layer": "0.2 mm"}]
)
def test_a_mesh_too_big_is_refused_before_it_is_made(mesh):
    case = load_case("lee-kang", "solid").replace(mesh=mesh)
    with pytest.raises(InputError, match=r"mesh: .*raise"):
        mesh_solids(case, layers_for(case))


def grazing(count, cover, **tendon):
    """At the usual pitch, the outer strands lie `cover` mm from the duct."""
    duct = 2 * (17.5 * np.hypot(*ring_layout(count).T).max() + np.sqrt(140 / np.pi) + cover)
    base = SHORT.model_dump(mode="json", exclude_unset=True)
    del base["tendon"]["pitch"]
    base["tendon"] |= {"strands": count, "duct_diameter": f"{duct} mm", **tendon}
    return Case.parse(base)


@pytest.mark.parametrize("count", [4, 5, 13])
@pytest.mark.parametrize("cover", [-0.1, 0.003, 0.06, 0.3, 0.36, 0.6])
def test_the_default_pitch_leaves_grout_that_can_be_meshed(count, cover):
    case = grazing(count, cover)
    assert (case.tendon.pitch == 0.0175) == (cover > 0.35)
    assert len(mesh_solids(case, layers_for(case)).section.points) < 80 * count


@pytest.fixture
def outlines_checked(monkeypatch):
    """gmsh may hang on outlines that cross."""

    def checked(duct, strands, *sizes):
        inside = [Delaunay(polygon).find_simplex for polygon in (duct, *strands)]
        for number, strand in enumerate(strands, 1):
            assert [k for k, find in enumerate(inside) if (find(strand) >= 0).any()] == [0, number]
            assert (inside[0](strand) >= 0).all()
        return triangulate(duct, strands, *sizes)

    monkeypatch.setattr("tendonfem.meshing.section.triangulate", checked)


@pytest.mark.parametrize("cover", [0.003, 0.06])
def test_strands_placed_on_the_duct_are_refused(cover, outlines_checked):
    case = grazing(5, cover, pitch="17.5 mm")
    with pytest.raises(InputError, match=r"too close.*0\.5 mm"):
        mesh_solids(case, layers_for(case))


@pytest.mark.parametrize("count", [3, 7])
def test_strands_that_all_but_touch_are_meshed(count, outlines_checked):
    case = rings(count, 13.355)
    numbers = np.concatenate(mesh_solids(case, layers_for(case)).section.strands)
    assert set(numbers) == set(range(count + 1))
