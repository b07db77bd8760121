"""The solid that is recovered from beams, as `RunResult.grid` gives it."""

import sys
from dataclasses import replace

import numpy as np
import pytest
import pyvista as pv

import tendonfem
from tendonfem.results.recovery import section
from tendonfem.results.recovery.solid import recovered
from tendonfem.runtime.errors import TendonfemWarning
from tests.post.conftest import solved
from tests.post.test_grout_stress import pull_on_strand

BOND = 3e6


def lee_kang(**changes):
    case = tendonfem.load_case("lee-kang").replace(damage={"breaks": [2]}, analysis={"modes": 0})
    return case.replace(**changes)


def with_bond(**changes):
    bond = {"bond": {"stress": BOND}, "analysis": {"model": "beam"}}
    return lee_kang(void={"transfer_length": None}, **bond).replace(**changes)


@pytest.fixture(scope="module")
def bonded():
    return solved(with_bond(damage={"breaks": [2, 3]}))


def solids(grid, strand=None):
    chosen = grid.celltypes != pv.CellType.LINE
    return grid.extract_cells(chosen if strand is None else chosen & (grid["strand"] == strand))


def test_the_shear_round_one_strand_is_the_closed_form():
    """τ (a/r) (R² − r²)/(R² − a²). The strand is pitted, since a break would leave no tendon."""
    damage = {"breaks": [], "broken_wires": [1, 1, 1, 1]}
    result = solved(with_bond(tendon={"strands": 1, "stressing": 0.4}, damage=damage))
    case, grout = result.case, solids(result.grid(0), 0)
    a, outer = case.steel.diameter / 2, case.tendon.duct_diameter / 2
    plane = result.fields.planes[np.searchsorted(result.fields.planes, 4.84) - 1]
    nodes = np.flatnonzero(np.isclose(grout.points[:, 2], plane))

    def expected(r):
        return BOND / 1e6 * a / r * (outer**2 - r**2) / (outer**2 - a**2)

    at_nodes = expected(np.hypot(*grout.points[nodes, :2].T)).clip(0)
    assert grout["lengthwise_shear_MPa"][nodes] == pytest.approx(at_nodes, rel=0.02, abs=0.002)
    r = np.linspace(1.02 * a, 0.98 * outer, 40)
    between = pv.PolyData(np.column_stack([0.6 * r, 0.8 * r, plane + 0 * r])).sample(grout)
    assert between["lengthwise_shear_MPa"] == pytest.approx(expected(r), abs=0.02 * BOND / 1e6)


def test_the_shear_round_every_strand_adds_up_to_its_gain_of_force(bonded):
    fields, (face, _) = recovered(bonded.case, bonded.fields), bonded.case.bare_span
    # In the recovered solid the strands have nodes of their own; join them to find the rims.
    _, first, same = np.unique(fields.points.round(9), True, True, axis=0)
    joined = replace(fields, bricks=first[same][fields.bricks], wedges=first[same][fields.wedges])
    stress = np.zeros((3, len(joined.split_nodes.node), 6))
    is_grouted = fields.layer < np.searchsorted(fields.planes, face - 1e-9)
    kept = np.repeat(is_grouted, [20] * len(fields.bricks) + [15] * len(fields.wedges))
    stress[:, joined.split_nodes.flat[kept]] = fields.stress[:, fields.split_nodes.flat[kept]]
    start, end = np.searchsorted(fields.planes, [2.5, face - 1e-9])
    for frame in (1, 2):
        for strand, force in enumerate(bonded.fields.strand_force[frame], 1):
            pull = pull_on_strand(replace(joined, stress=stress), frame, strand)[start:end].sum()
            assert pull == pytest.approx(force[start] - force[end], rel=0.02)


def test_sliding_strands_pull_with_the_bond_stress_and_stand_proud_by_their_slip(bonded):
    grid = bonded.grid(1)
    strand = solids(grid, 2)
    near = abs(strand.points[:, 2] - 4.4) < 0.3
    assert strand["lengthwise_shear_MPa"][near].max() == pytest.approx(BOND / 1e6, rel=0.01)
    slip = bonded.stages[1].strands[1].slip
    assert abs(strand["slip_mm"]).max() == pytest.approx(1e3 * slip, rel=0.02)
    grout = solids(grid, 0)
    tip = strand.find_closest_point([0.0175 + 0.0067, 0, 4.85])
    beside = grout.find_closest_point(strand.points[tip])
    apart = grout["displacement_m"][beside] - strand["displacement_m"][tip]
    assert apart == pytest.approx([0, 0, slip], abs=0.02 * slip)


def test_every_slice_carries_the_tendons_force(bonded):
    grid = solids(bonded.grid(2))
    for z in (0.7, 4.3, 5.01):
        cut = grid.slice("z", origin=(0, 0, z)).integrate_data()
        # A slice has straight sides, which lose 4.5% of a strand's area.
        assert cut["stress_MPa"][0, 2] * 1e6 == pytest.approx(0.955 * bonded.stages[2].force, 0.02)
    assert grid.compute_cell_sizes()["Volume"].min() > 0


def test_a_steel_duct_takes_its_share_of_the_force_through_the_grouts_rim():
    result = solved(with_bond(duct={"thickness": "3 mm", "material": "steel"}))
    fields, grid = result.fields, result.grid(1)
    layer = np.searchsorted(fields.planes, 3.9)
    middles = (fields.planes[layer - 1 : layer + 1] + fields.planes[layer : layer + 2]) / 2
    duct, grout = solids(grid, -1), solids(grid, 0)
    area = np.pi * (0.032**2 - 0.029**2)
    in_duct, in_grout = (
        np.array([part.slice("z", origin=(0, 0, z))["stress_MPa"][:, 2].mean() for z in middles])
        for part in (duct, grout)
    )
    in_strands = fields.strand_force[1, :, layer - 1 : layer + 1].sum(axis=0)
    total = in_strands + 1e6 * (area * in_duct + result.case.grout_area * in_grout)
    assert total == pytest.approx(result.stages[1].force, rel=2e-3)
    across = grout.points[:, :2]
    rim = np.isclose(grout.points[:, 2], fields.planes[layer]) & (np.hypot(*across.T) > 0.0289)
    pull = (grout["stress_MPa"][rim][:, [5, 4]] * across[rim]).sum(axis=1).mean() * 2 * np.pi
    assert pull == pytest.approx(area * np.diff(in_duct)[0] / np.diff(middles)[0], rel=0.02)


def stress_of_strands(result, places):
    """At the centre and four more points of each strand."""
    offsets = 0.005 * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])
    across = (result.case.positions[:, None] + offsets).reshape(-1, 2)
    points = np.array([[*xy, z] for z in places for xy in across])
    return pv.PolyData(points).sample(solids(result.grid(1)))["stress_MPa"][:, 2]


@pytest.mark.study
@pytest.mark.parametrize("model", ["beam", "mixed"])
def test_a_metre_from_the_faces_the_strands_match_the_solid_model(model):
    ours, solid = (stress_of_strands(solved(lee_kang(), m), (3.7, 6.3)) for m in (model, "solid"))
    assert ours == pytest.approx(solid, rel=0.02)


def test_the_bending_stress_of_bare_strands_is_the_modulus_times_their_curvature():
    mesh = {"shortest_layer": "5 mm", "split_layers": 2}
    result = solved(lee_kang(analysis={"plasticity": False}, damage={"breaks": [3]}, mesh=mesh))
    fields = result.fields
    for strand in (1, 2, 4, 6):
        lines = np.flatnonzero((fields.strand == strand) & (fields.planes[fields.layer] > 4.699))
        ends = fields.lines[lines[np.argsort(fields.layer[lines])][:4]]
        nodes = np.append(ends[:, 0], ends[-1, 1])
        z = fields.points[nodes, 2]
        curvature = 2 * np.polyfit(z - z[2], fields.displacement[1, nodes, :2], 3)[1]
        across = result.case.positions[strand - 1] + 0.005 * np.vstack([np.eye(2), -np.eye(2)])
        points = pv.PolyData(np.insert(across, 2, z[2], axis=1))
        stress = points.sample(solids(result.grid(1)))["stress_MPa"][:, 2]
        expected = -result.case.steel.modulus / 1e6 * curvature * 0.01
        assert np.hypot(*(stress[:2] - stress[2:] - expected)) < 0.03 * np.hypot(*expected)


def test_a_grid_is_chosen_by_stage_and_step(bonded):
    assert bonded.grid().n_cells == bonded.grid(2, 0).n_cells < bonded.grid(-3).n_cells
    for wrong, message in (((3,), "stage: .* 0 to 2"), ((1, 1), "step"), ((0.5,), "stage")):
        with pytest.raises(tendonfem.InputError, match=message):
            bonded.grid(*wrong)
    with pytest.raises(tendonfem.InputError, match="the axial model has no mesh"):
        solved(lee_kang(), "axial").grid()


def test_without_gmsh_the_beams_stay_lines(bonded, monkeypatch):
    section._section.cache_clear()
    monkeypatch.setitem(sys.modules, "gmsh", None)
    with pytest.warns(TendonfemWarning, match="only as lines, because gmsh"):
        assert set(bonded.grid(1).celltypes) == {pv.CellType.LINE}


def test_results_without_bending_stress_or_slip_are_still_recovered(bonded):
    old = replace(bonded, fields=replace(bonded.fields, stress_gradient=None, slip=None)).grid(1)
    new = bonded.grid(1)
    assert "slip_mm" not in old.cell_data
    assert old["displacement_m"] == pytest.approx(new["displacement_m"], abs=2e-4)
