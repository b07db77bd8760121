"""The antiplane series against a closed form, and against the equations that define it."""

import numpy as np
import pytest

from tendonfem.case.layout import ring_layout
from tendonfem.fem.antiplane import unit_shears

A, R = 0.0067, 0.05
TURN = np.exp(2j * np.pi * (np.arange(90) + 0.3) / 90)  # between the points that are fitted


def test_one_bar_on_the_axis_gives_the_closed_form():
    """Equilibrium of the grout outside the radius r, whose axial stress changes evenly."""
    r = np.linspace(A, R, len(TURN))
    shear = unit_shears(r * TURN, np.zeros(1, complex), A, R)[0]
    expected = -TURN / (2 * np.pi * r) * (R**2 - r**2) / (R**2 - A**2)
    np.testing.assert_allclose(shear, expected, atol=1e-9)


@pytest.mark.parametrize("count", [2, 7, 19])
def test_random_loads_meet_equilibrium_compatibility_and_every_rim(count):
    centres = 0.0175 * ring_layout(count) @ [1, 1j] + 0.003 - 0.002j
    loads = np.random.default_rng(count).normal(size=count + 3) * [*[1] * (count + 1), 1e4, 1e4]
    rims = np.vstack([centres[:, None] + A * TURN, R * TURN])
    pull = ((loads @ unit_shears(rims.ravel(), centres, A, R)).reshape(rims.shape) / TURN).real
    even = np.append(-loads[:count] / A, loads[count] / R) / (2 * np.pi)
    np.testing.assert_allclose(pull.mean(axis=1), even, rtol=1e-6)
    assert abs(pull - even[:, None]).max() < 0.02 * abs(even).max()

    places, step = centres + 1.2j * A, 1e-6
    east, west, north, south = (
        loads @ unit_shears(places + step * way, centres, A, R) for way in (1, -1, 1j, -1j)
    )
    by_x, by_y = (east - west) / (2 * step), (north - south) / (2 * step)
    np.testing.assert_allclose(by_x.imag, by_y.real, atol=0.01)
    uniform = by_x.real + by_y.imag + loads[-2] * places.real + loads[-1] * places.imag
    np.testing.assert_allclose(uniform, uniform[0], atol=0.01)
