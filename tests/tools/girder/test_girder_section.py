"""The fibre analysis against closed forms, another solver and a plain sum over thin strips."""

import numpy as np
import pytest
from scipy import integrate, optimize

import tendonfem
from tendonfem.files.case_file import read_case
from tendonfem.runtime.errors import ConvergenceError
from tendonfem.tools.girder import moment_curvature as fibre
from tendonfem.tools.girder.capacity import checked_curve
from tendonfem.tools.girder.case import GirderCase
from tendonfem.tools.girder.concrete import concrete_stress
from tendonfem.tools.girder.fibres import fibre_sections
from tendonfem.tools.girder.sampling import draw_samples, mean_values
from tendonfem.tools.girder.scenarios import list_scenarios

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")

STRAND = {
    "wire_radius": "2.505 mm",
    "outer_wire_area": "19.71 mm^2",
    "core_wire_area": "20.74 mm^2",
    "ultimate_stress": "1926 MPa",
    "ultimate_strain": 0.05,
    "prestress": "1000 MPa",
}
STRAND_CURVE = [0, 0.7 * 1926 / 195e3, 0.01, 0.05], [0, 0.7 * 1926, 0.882 * 1926, 1926]


def mander(strain, strength):
    """Mander, Priestley and Park (1988), Eqs. 3 to 8, in MPa with compression positive."""
    modulus = 5000 * np.sqrt(strength)
    r, x = modulus / (modulus - strength / 0.002), strain / 0.002
    return strength * x * r / (r - 1 + x**r)


def rectangle(strands, width=300, **tables):
    """600 mm high, with the strands 500 mm deep."""
    girder = {
        "layers": [{"height": "600 mm", "width": f"{width} mm", "strength": "40 MPa"}],
        "strands": STRAND | {"rows": [{"height": "100 mm", "count": strands, "external": strands}]},
        "sampling": {"samples": 0},
    }
    return GirderCase.parse({"girder": girder | tables})


def stress_block(top_strain):
    """The mean stress, and the depth of its resultant over that of the neutral axis."""
    force = integrate.quad(mander, 0, top_strain, args=(40,))[0]
    moment = integrate.quad(lambda strain: strain * mander(strain, 40), 0, top_strain)[0]
    return force / top_strain, 1 - moment / force / top_strain


def test_crushing_matches_the_stress_block():
    mean_stress, centroid = stress_block(0.0035)

    def strand_force(axis):
        return 6 * 139 * np.interp(1000 / 195e3 + 0.0035 * (500 - axis) / axis, *STRAND_CURVE)

    axis = optimize.brentq(lambda axis: strand_force(axis) - mean_stress * 300 * axis, 10, 500)
    intact = tendonfem.girder(rectangle(6)).intact
    expected = strand_force(axis) * (500 - centroid * axis) / 1e6
    assert intact.moments_kNm[-1] == pytest.approx(expected, rel=1e-4)
    assert intact.curvatures_per_m[-1] == pytest.approx(3.5 / axis, rel=1e-4)
    assert intact.first_rupture_moment_kNm is None


def test_rupture_matches_the_stress_block():
    force, stretch = 2 * 139 * 1926, 0.05 - 1000 / 195e3

    def depth(top):
        return 500 * top / (top + stretch)

    top = optimize.brentq(lambda top: stress_block(top)[0] * 1500 * depth(top) - force, 1e-4, 3e-3)
    intact = tendonfem.girder(rectangle(2, width=1500)).intact
    expected = force * (500 - stress_block(top)[1] * depth(top)) / 1e6
    assert intact.moment_kNm == pytest.approx(expected, rel=1e-5)
    assert intact.limited_by == "steel rupture"


def test_the_curve_starts_at_the_elastic_camber():
    modulus, area, inertia = 5000 * 40**0.5, 300 * 600, 300 * 600**3 / 12
    force = 139 * 1000 / (1 + 139 * 195e3 / modulus * (1 / area + 200**2 / inertia))
    intact = tendonfem.girder(rectangle(1, concrete={"tension": "softening"})).intact
    assert intact.moments_kNm[0] == 0
    camber = -force * 200 / (modulus * inertia) * 1e3
    assert intact.curvatures_per_m[0] == pytest.approx(camber, rel=5e-3)


def test_wires_that_the_prestress_breaks_carry_nothing():
    def capacity(lost_wires):
        corrosion = {"extent": 1, "pit_depth": "3 mm", "lost_wires": lost_wires}
        return tendonfem.girder(rectangle(3, corrosion=corrosion)).governing.moments_kNm

    assert capacity(0) == pytest.approx(capacity(1), rel=1e-5)


def test_pitted_bars_lower_the_capacity():
    def capacity(external):
        row = {"height": "50 mm", "count": 8, "diameter": "8 mm", "external": external}
        bars = {"yield_stress": "450 MPa", "rows": [row]}
        corrosion = {"extent": 1, "pit_depth": "4.5 mm"}
        return tendonfem.girder(rectangle(1, 1500, bars=bars, corrosion=corrosion)).moment_kNm

    assert capacity(8) < 0.8 * capacity(0)


def test_lost_equilibrium_is_no_result():
    girder = rectangle(2).girder
    section = next(fibre_sections(girder, list_scenarios(girder)[0], mean_values(girder)))
    section.steel[:, fibre.CORNER_STRESSES + 1] = np.nan
    with pytest.raises(ConvergenceError):
        checked_curve(section)


def random_girder(seed):
    random = np.random.default_rng(seed)
    layers = [
        {
            "height": f"{random.uniform(120, 600)} mm",
            "width": f"{random.uniform(200, 1500)} mm",
            "top_width": f"{random.uniform(200, 1500)} mm",
            "strength": f"{random.uniform(25, 80)} MPa",
        }
        for _ in range(random.integers(2, 5))
    ]
    counts = random.integers(1, 7, size=random.integers(1, 4)).tolist()
    rows = [{"height": f"{random.uniform(40, 230)} mm", "count": n, "external": n} for n in counts]
    bar = {"height": f"{random.uniform(30, 230)} mm", "count": 4, "diameter": "12 mm"}
    girder = {
        "layers": layers,
        "concrete": {"tension": str(random.choice(["none", "softening"]))},
        "strands": STRAND | {"rows": rows},
        "bars": {"yield_stress": "450 MPa", "rows": [bar | {"external": 4}]} if seed % 2 else None,
        "corrosion": {"extent": random.uniform(0.1, 1), "pit_depth": f"{random.uniform(0, 4)} mm"},
        "sampling": {"samples": 50, "seed": seed},
    }
    return GirderCase.parse({"girder": girder}).girder


@pytest.mark.parametrize("seed", [*range(12), 17, 26, 56])  # the last four snap through
def test_random_sections_are_traced_and_integrated(seed):
    girder = random_girder(seed)
    for section in fibre_sections(girder, list_scenarios(girder)[1], draw_samples(girder)):
        curve = checked_curve(section)
        assert np.all(np.diff(curve[:, fibre.CURVATURE]) >= 0)
        assert curve[:, fibre.MOMENT].max() > 0

    concrete_only = section._replace(steel=section.steel[:0].copy())
    soffit, curvature = 0.02, 0.023 / girder.height
    shares, expected = (np.arange(4000) + 0.5) / 4000, np.zeros(2)
    for (bottom, top, below, above), concrete in zip(section.layers, section.concrete, strict=True):
        heights = bottom + (top - bottom) * shares
        stresses = [concrete_stress(soffit - curvature * y, concrete) for y in heights]
        forces = stresses * (below + (above - below) * shares) * (top - bottom) / len(shares)
        expected += forces.sum(), -forces @ heights
    assert fibre.resultants(concrete_only, soffit, curvature) == pytest.approx(expected, rel=5e-3)


def concreteproperties_capacity(girder):
    """The same section in concreteproperties, in N and mm, with each row of steel as one bar."""
    from concreteproperties import material, pre
    from concreteproperties import stress_strain_profile as profile
    from concreteproperties.prestressed_section import PrestressedSection
    from sectionproperties.pre.library import rectangular_section

    geometry, level = None, 0.0
    for layer in girder.layers:
        strength, strains = layer.strength / 1e6, np.linspace(0, 0.0035, 8)
        stresses = mander(strains, strength)
        # Level ends, since its root search extrapolates the profile far past crushing.
        service = profile.ConcreteServiceProfile(
            [-1, *strains, 1], [0, *stresses, stresses[-1]], 0.0035
        )
        service.elastic_modulus = 5000 * strength**0.5
        unused = profile.RectangularStressBlock(strength, 0.85, 0.8, 0.0035)
        concrete = material.Concrete(
            name="concrete",
            density=2.4e-6,
            stress_strain_profile=service,
            ultimate_stress_strain_profile=unused,
            flexural_tensile_strength=0.0,
            colour="grey",
        )
        part = rectangular_section(layer.height * 1e3, layer.width * 1e3, concrete)
        part = part.shift_section(-layer.width * 500, level)
        geometry, level = geometry + part if geometry else part, level + layer.height * 1e3

    strains, stresses = (np.r_[-np.flip(part[1:]), part] for part in STRAND_CURVE)
    law = profile.StrandProfile(list(strains), list(stresses), 0.882 * 1926)
    strand = material.SteelStrand("strand", 7.85e-6, law, "black", 966.18)
    bar = material.SteelBar("bar", 7.85e-6, profile.SteelHardening(451, 2e5, 0.135, 563.75), "red")
    for row in girder.strands.rows:
        geometry = pre.add_bar(geometry, row.count * 139, strand, 0, row.height * 1e3)
    for side in (-200, 200):
        geometry = pre.add_bar(geometry, 2318 / 2, bar, side, 50)
    curve = PrestressedSection(geometry).moment_curvature_analysis(
        kappa_inc=2e-6, kappa_inc_max=1e-5, progress_bar=False
    )
    return max(curve.m_x) / 1e6


@pytest.mark.study  # installing concreteproperties needs a C compiler
@pytest.mark.parametrize("name", ["girder", "girder-support"])
def test_intact_capacity_matches_concreteproperties(name):
    expected = concreteproperties_capacity(read_case(name, GirderCase).girder)
    capacity = tendonfem.girder(name, samples=0).intact.moment_kNm
    print(f"{name}: {capacity:.1f} kNm, concreteproperties {expected:.1f} kNm")
    assert capacity == pytest.approx(expected, rel=0.02)
