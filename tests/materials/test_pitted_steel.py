import numpy as np
import pytest

from tendonfem.materials import pitted_strand as scps
from tendonfem.tools.girder.pitted_bar import BarSteel, bar_area_share


def test_bar_equivalent_of_a_published_strand():
    """Franceschini et al. (2023), Table 3, PB9-L(426-496): 1726.6 MPa at a strain of 0.0263."""
    assert scps.outer_wire_radius(100.32e-6) == pytest.approx(2.13e-3, rel=5e-3)
    share, strain = scps.bar_equivalent(0.424e-3, 100.32e-6, 0.051)
    assert strain == pytest.approx(0.0263, abs=1.5e-4)
    stress = scps.StrandSteel(195e9, 1901.75e6, 0.051).stress(strain)
    assert share * stress == pytest.approx(1726.6e6, rel=1e-3)


@pytest.mark.parametrize("ultimate_strain", [0.009, 0.035, 0.075])
def test_a_deeper_pit_never_helps(ultimate_strain):
    depths = np.linspace(0, 2, 101) * scps.outer_wire_radius(140e-6)
    values = np.array([scps.bar_equivalent(depth, 140e-6, ultimate_strain) for depth in depths])
    assert values[0] == pytest.approx([1, ultimate_strain])
    assert np.all(np.diff(values, axis=0) <= 0)
    assert values[-1] == pytest.approx([1.03**2 / (6 + 1.03**2), 0])


@pytest.mark.parametrize("depth", [0, 0.1, 0.5, 0.71, 0.9, 1.2])
def test_bar_area_against_a_count_of_points(depth):
    x, y = np.meshgrid(*[np.linspace(-0.5, 0.5, 700)] * 2)
    bar = np.hypot(x, y) < 0.5
    left = bar & (np.hypot(x, y - 0.5) > depth)
    assert bar_area_share(depth * 0.02, 0.02) == pytest.approx(left.sum() / bar.sum(), abs=1e-3)


def test_a_pitted_bar_breaks_at_the_strength_of_what_is_left():
    steel = BarSteel(200e9, np.array(450e6), 1.25, np.array(0.135))
    shares = np.linspace(0, 1, 21)
    strains, stresses = (np.r_[0, part] for part in steel.corners())
    at_rupture = np.interp(steel.rupture_strain(shares), strains, stresses)
    assert at_rupture == pytest.approx(shares * 1.25 * 450e6)
