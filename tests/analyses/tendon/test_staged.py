"""One tendon through its stages, on every model."""

import numpy as np
import pytest

import tendonfem
from tendonfem.materials.bond import strand_transmission_length
from tendonfem.materials.pitted_strand import StrandSteel, bar_equivalent

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
MODELS = ["solid", "mixed", "beam"]
LEE_KANG = tendonfem.load_case("lee-kang", "beam")
# Three strands given by position, short and coarse, so that solids are quick.
SMALL = LEE_KANG.replace(
    tendon={
        "length": "2 m",
        "strands": None,
        "positions": [["10 mm", "1 mm"], ["-6 mm", "9 mm"], ["-4 mm", "-10 mm"]],
        "duct_diameter": "42 mm",
        "stressing": 0.6,
    },
    void={"start": "0.7 m", "length": "100 mm", "transfer_length": "100 mm"},
    damage={"breaks": [1]},
    analysis={"modes": 4},
    mesh={"preset": "coarse", "longest_layer": "150 mm"},
)


def assert_agree(result, reference):
    for ours, theirs in zip(result.stages, reference.stages, strict=True):
        assert ours.force == pytest.approx(theirs.force, rel=0.02)
        assert ours.frequencies[:4] == pytest.approx(theirs.frequencies[:4], rel=0.02)


@pytest.mark.parametrize("start", ["0 m", "0.7 m", "1.9 m"])
def test_models_agree_on_a_tendon_given_by_positions(start):
    solid, *others = (tendonfem.run(SMALL.replace(void={"start": start}), m) for m in MODELS)
    assert solid.stages[1].force < 0.97 * solid.stages[0].force
    for other in others:
        assert_agree(other, solid)


@pytest.mark.study
@pytest.mark.parametrize("start", ["0 m", "4.85 m"])
@pytest.mark.parametrize("name", ["lee-kang", "parametric"])
def test_models_agree_for_7_and_19_strands(name, start):
    case = tendonfem.load_case(name).replace(void={"start": start}, analysis={"rupture": "none"})
    solid, *others = (tendonfem.run(case, model) for model in MODELS)
    for other in others:
        assert_agree(other, solid)


@pytest.mark.study
@pytest.mark.parametrize(
    "mesh", [{"split_layers": 2}, {"strand_size": "4 mm", "grout_size": "10 mm"}]
)
def test_a_finer_solid_mesh_changes_little(mesh):
    default, finer = (tendonfem.run(c, "solid") for c in (LEE_KANG, LEE_KANG.replace(mesh=mesh)))
    assert finer.unknowns > 1.8 * default.unknowns
    for ours, theirs in zip(finer.stages, default.stages, strict=True):
        assert ours.force == pytest.approx(theirs.force, rel=0.01)
        assert ours.frequencies[:4] == pytest.approx(theirs.frequencies[:4], rel=0.01)
        assert ours.frequencies[9] == pytest.approx(theirs.frequencies[9], rel=0.02)


def test_nineteen_strands_with_the_void_at_an_anchorage():
    case = tendonfem.load_case("parametric").replace(damage={"breaks": [8, 14]})
    assert_agree(tendonfem.run(case, "mixed"), tendonfem.run(case, "beam"))


@pytest.mark.parametrize("model", MODELS)
def test_an_intact_tendon_is_a_clamped_stiff_string(model):
    """fₙ = n/(2L) √(T/m) (1 + 2/ξ + (4 + n²π²/2)/ξ²), with ξ = L √(T/EI): Morse's series."""
    case = LEE_KANG.replace(
        void=None, damage={"breaks": []}, tendon={"strands": 1, "duct_diameter": "25 mm"}
    )
    (stage,) = tendonfem.run(case, model).stages
    steel, duct = 140e-6**2 / (4 * np.pi), np.pi * 0.025**4 / 64
    force, order = 0.7 * 140 * 1900, np.arange(1, 11)
    xi = 10 * np.sqrt(force / (195.5e9 * steel + 25e9 * (duct - steel)))
    stiffening = 1 + 2 / xi + (4 + (order * np.pi) ** 2 / 2) / xi**2
    assert stage.force == pytest.approx(force, rel=1e-6)
    expected = order / 20 * np.sqrt(force / case.mass_per_length) * stiffening
    assert stage.frequencies == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("model", ["mixed", "beam"])
def test_a_symmetric_break_is_springs_in_series(model):
    case = LEE_KANG.replace(
        damage={"breaks": [1]}, analysis={"large_displacement": False, "modes": 0}
    )
    strand = 195.5e9 * 140e-6
    grouted, bare = (7 * strand + 25e9 * case.grout_area) / 9.4, 6 * strand / 0.6
    lost = 0.7 * 140 * 1900 * grouted / (grouted + bare)
    before, after = tendonfem.run(case, model).stages
    assert before.force - after.force == pytest.approx(lost, rel=0.06 if model == "mixed" else 1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_without_re_anchoring_the_force_falls_in_proportion(model):
    result = tendonfem.run(SMALL.replace(analysis={"reanchoring": False}), model)
    assert result.stages[1].force == pytest.approx(result.stressed_force * 2 / 3, rel=2e-3)


@pytest.mark.parametrize("model", MODELS)
def test_a_pit_takes_area_and_ductility(model):
    case = SMALL.replace(damage={"breaks": [], "corroded": [1, 2, 3], "pit_depth": "0.8 mm"})
    area, strain = bar_equivalent(0.8e-3, 140e-6, 0.06)
    (stage,) = tendonfem.run(case, model).stages
    # The bar reaches the pitted strand's strength (SCPS's F1) at its rupture strain.
    share = area * StrandSteel(195.5e9, 1900e6, 0.06).stress(strain) / case.curve.stress_at(strain)
    assert share < area < 0.97
    assert strain < 0.04
    for strand in stage.strands:
        assert strand.rupture_strain == pytest.approx(strain)
        assert strand.void_strain == pytest.approx(strand.far_strain / share, rel=0.02)


def test_the_eurocode_transfer_length_sets_the_bare_span():
    case = LEE_KANG.replace(void={"transfer_length": "Eurocode"}, grout={"strength": "40 MPa"})
    start, end = case.bare_span
    # A strand of 140 mm² is nominally 15.2 mm across (EN 10138-3).
    assert end - start - 0.3 == pytest.approx(
        strand_transmission_length(0.0152, 1330e6, 40e6), rel=0.01
    )
    assert tendonfem.run(case).stages[1].force < tendonfem.run(LEE_KANG).stages[1].force


def test_results_load_back_whole(tmp_path):
    result = tendonfem.run(LEE_KANG)
    loaded = tendonfem.load_results(result.save(tmp_path))
    assert loaded.case == result.case
    assert str(loaded) == str(result)
    assert loaded.stages[3].strands[0].void_stress == pytest.approx(
        result.stages[3].strands[0].void_stress
    )
    assert np.array_equal(loaded.fields.axial_stress, result.fields.axial_stress)
    assert "<table>" in loaded._repr_html_()
