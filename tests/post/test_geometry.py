"""What ParaView reads, and the surface that the 3D views draw."""

from dataclasses import replace

import numpy as np
import pytest
import pyvista as pv

from tendonfem.post.scene import paraview
from tendonfem.post.scene.data import scene_data
from tendonfem.post.scene.paraview import write_series
from tendonfem.post.scene.surface import SurfacePart


def series(result, folder):
    *_, index = write_series(result, result.fields, folder)
    reader = pv.get_reader(index)
    grids = {}
    for time in reader.time_values:
        reader.set_active_time_value(time)
        grids[time] = reader.read()[0]
    return grids


def test_vtk_finds_positive_volumes_and_middle_nodes_on_their_edges(mixed, tmp_path):
    grid = series(mixed, tmp_path)[0]
    volumes = grid.compute_cell_sizes()["Volume"]
    # VTK's wedge is inside out in some version whichever way it is numbered, so there are none.
    assert set(grid.celltypes) == {pv.CellType.QUADRATIC_HEXAHEDRON, pv.CellType.LINE}
    cells = np.flatnonzero(grid.celltypes == pv.CellType.QUADRATIC_HEXAHEDRON)
    assert volumes[cells].min() > 0
    edges = [edge.points for cell in cells[::23] for edge in grid.get_cell(cell).edges]
    start, end, middle = np.transpose(edges, (1, 0, 2))
    # The middle of a quarter circle is 0.21 chords from its chord.
    off = np.linalg.norm(middle - (start + end) / 2, axis=1)
    assert (off <= 0.25 * np.linalg.norm(end - start, axis=1)).all()


def test_a_broken_strand_is_missing_only_from_the_void(mixed, tmp_path):
    before, after = series(mixed, tmp_path).values()
    strands = [
        grid["strand"][abs(grid.cell_centers().points[:, 2] - 5) < 0.3] for grid in (before, after)
    ]
    assert [set(each) for each in strands] == [{1, 2, 3, 4, 5, 6, 7}, {1, 3, 4, 5, 6, 7}]
    assert 2 in after["strand"]
    # 70% of 1900 MPa, which is 0.7% more as true stress.
    assert before["axial_stress_MPa"][before["strand"] > 0] == pytest.approx(1339, rel=2e-3)


def test_cascade_steps_are_fractions_of_their_stage(cascade, odd_runs, tmp_path):
    assert list(series(cascade, tmp_path))[:6] == [0, 1, 2, 3, 3.01, 3.02]
    failed = series(odd_runs["one strand"], tmp_path)[1]
    assert not failed["axial_stress_MPa"].any()


@pytest.mark.parametrize("model", ["lee_kang", "mixed"])
def test_the_surface_is_closed_and_faces_outward(model, request):
    result = request.getfixturevalue(model)
    # Without re-anchoring a strand can vanish, so the walls of its hole are drawn too.
    case = result.case.replace(analysis={"reanchoring": False})
    data = scene_data(replace(result, case=case), result.fields)
    surface, length = data.surface, data.span[1] - data.span[0]
    corners = data.placed(surface.points)[surface.triangles]
    part = surface.part[surface.triangles[:, 0]]
    enclosed = np.linalg.det(corners) / 6 * data.shortening
    # Polygons fall short of their circles: by 2.5% with 16 sides, 4.5% with 12.
    assert enclosed[part == SurfacePart.STEEL].sum() == pytest.approx(7 * 140e-6 * length, rel=0.05)
    grout = enclosed[np.isin(part, [SurfacePart.LOWER_GROUT, SurfacePart.UPPER_GROUT])].sum()
    assert grout == pytest.approx(case.grout_area * (length - 0.6), rel=0.02)
    facing = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    agreement = np.einsum("ij,ij->i", facing, surface.normals[surface.triangles[:, 0]])
    assert agreement[part == SurfacePart.STEEL].min() > 0


def test_one_colour_scale_holds_every_stage(lee_kang):
    colourings = scene_data(lee_kang, lee_kang.fields).colourings
    stress, used = colourings["axial_stress"], colourings["strain_used"]
    assert stress.ticks[0] <= 0 < stress.worst.max() <= stress.ticks[-1]
    assert (stress.overflows, used.overflows, used.ticks[-1]) == (False, True, 100)
    expected = [100 * (each.strain_used or 0) for each in lee_kang.stages[-1].strands]
    assert used.worst[-1] == pytest.approx(expected, rel=1e-5)


def test_the_stress_tensor_reaches_paraview(mixed, tmp_path):
    grid = series(mixed, tmp_path)[1].extract_cells_by_type(pv.CellType.QUADRATIC_HEXAHEDRON)
    assert grid["stress_MPa"].shape[1] == 6
    for saved, read in zip(mixed.fields.stress[1].T / 1e6, grid["stress_MPa"].T, strict=True):
        assert (read.min(), read.max()) == pytest.approx((saved.min(), saved.max()))
    assert grid["lengthwise_shear_MPa"] == pytest.approx(np.hypot(*grid["stress_MPa"].T[4:]))


def test_a_beam_run_has_its_lines_and_a_solid_that_a_large_series_keeps_short(
    lee_kang, tmp_path, monkeypatch
):
    written, grid = series(lee_kang, tmp_path)[2], lee_kang.grid(2)
    assert sorted(written.array_names) == sorted(grid.array_names)
    for name in grid.array_names:
        np.testing.assert_array_equal(written[name], grid[name])
    is_line = written.celltypes == pv.CellType.LINE
    assert is_line.sum() == lee_kang.fields.alive[2].sum()
    assert (written["recovered"] == ~is_line).all()
    case = lee_kang.case
    volume = case.grout_area * 9.4 + case.steel.area * (7 * 10 - 2 * 0.6)
    assert written.compute_cell_sizes()["Volume"].sum() == pytest.approx(volume, rel=0.02)
    monkeypatch.setattr(paraview, "_MOST_VALUES", 60_000)
    short = series(lee_kang, tmp_path)[2]
    assert short.extract_cells(short["recovered"] == 1).bounds[4:] == pytest.approx(
        (4.5, 5.5), abs=0.2
    )
