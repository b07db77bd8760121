import math

import numpy as np
import pytest
from scipy.optimize import brentq

import tendonfem
from tendonfem.cli.main import main
from tendonfem.files.mesh_file import load_meshio

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")

STEEL_DUCT = {"thickness": "3 mm", "material": "Steel"}
VOID = {"start": "2 m", "length": "0.2 m"}
SMALL = {
    "tendon": {"length": "6 m", "strands": 3, "duct_diameter": "45 mm", "stressing": 0.6},
    "analysis": {"modes": 3, "rupture": "none"},
    "mesh": "coarse",
}


def tendon(**tables):
    return tendonfem.Case.parse(SMALL | {"duct": STEEL_DUCT} | tables)


def test_a_clamped_beam_in_tension_gives_the_first_frequency():
    """The symmetric mode of EI w⁗ − T w″ = m ω² w, with both ends clamped."""
    case = tendon()
    area, bore, outside = 140e-6, 0.045, 0.051
    steel = area * (case.positions**2).sum() / 2 + 3 * area**2 / (4 * math.pi)
    bending = 195.5e9 * steel + 25e9 * (math.pi * bore**4 / 64 - steel)
    bending += 210e9 * math.pi * (outside**4 - bore**4) / 64
    mass = 7850 * (3 * area + math.pi * (outside**2 - bore**2) / 4)
    mass += 1950 * (math.pi * bore**2 / 4 - 3 * area)
    half = 0.6 * 1900e6 * 3 * area / bending / 2

    def symmetric_mode(hertz):
        root = math.sqrt(half**2 + mass * (2 * math.pi * hertz) ** 2 / bending)
        a, b = math.sqrt(root + half), math.sqrt(root - half)
        return a * math.tanh(3 * a) * math.cos(3 * b) + b * math.sin(3 * b)

    assert case.mass_per_length == pytest.approx(mass)
    found = tendonfem.run(case, "beam").stages[0].frequencies[0]
    assert found == pytest.approx(brentq(symmetric_mode, 15, 35), rel=0.003)


@pytest.mark.parametrize("tables", [{}, {"void": VOID, "damage": {"breaks": [1]}}])
def test_beam_and_solid_agree_on_a_steel_duct(tables):
    beam, solid = (tendonfem.run(tendon(**tables), model).stages for model in ("beam", "solid"))
    for ours, theirs in zip(beam, solid, strict=True):
        assert ours.frequencies == pytest.approx(theirs.frequencies, rel=0.01)
        assert ours.force == pytest.approx(theirs.force, rel=0.01)


@pytest.mark.parametrize("model", ["mixed", "axial"])
def test_the_other_models_feel_the_duct_as_the_beam_does(model):
    case = tendon(void=VOID, damage={"breaks": [1]})
    gains = [
        tendonfem.run(case, each).stages[-1].force
        - tendonfem.run(case.replace(duct=None), each).stages[-1].force
        for each in (model, "beam")
    ]
    assert gains[1] < -1e3  # a stiffer grouted length sheds more force for the same shortening
    assert gains[0] == pytest.approx(gains[1], rel=0.25)


def test_a_steel_duct_does_not_bridge_the_void():
    case = tendon(void=VOID, damage={"breaks": [1, 2, 3]})
    assert tendonfem.run(case, "beam").stages[-1].force == 0


def test_the_grouts_default_density_follows_the_duct_and_a_given_one_stays():
    assert tendon().grout.density == 1950
    assert tendon().replace(duct=None).grout.density == 2286
    assert tendon(grout={"density": "2100 kg/m3"}).grout.density == 2100
    assert "includes a duct" in tendon(grout={"density": "2286 kg/m3"}).warnings()[0]


def test_the_exported_ring_lies_round_the_grout(tmp_path):
    pyvista = pytest.importorskip("pyvista")
    case = tendon(void=VOID)
    grid = pyvista.read(tendonfem.export(case, tmp_path / "mesh.vtu"))
    ring = grid.extract_cells(grid["strand"] == -1)
    assert not ring["bare"].any()
    radii = np.hypot(*ring.points[:, :2].T)
    assert [radii.min(), radii.max()] == pytest.approx([0.0225, 0.0255], rel=0.01)
    assert load_meshio().read(tendonfem.export(case, tmp_path / "a.msh")).field_data["duct"][0] == 5


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        (["duct.material=HDPE"], "duct.thickness: is missing"),
        (["duct.material=copper", "duct.thickness=2mm"], "duct.material: should be 'hdpe' or"),
        (["duct.material=steel", "duct.thickness=2m"], "duct.thickness"),
    ],
)
def test_a_bad_duct_is_named(settings, named, capsys):
    assert main(["run", "lee-kang", *(f"--set={each}" for each in settings)]) == 2
    assert named in capsys.readouterr().err


def test_a_deck_refuses_the_duct(tmp_path):
    with pytest.raises(tendonfem.InputError, match="duct: a CalculiX deck"):
        tendonfem.export(tendon(), tmp_path / "deck.inp")
