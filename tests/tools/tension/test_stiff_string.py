import numpy as np
import pytest

from examples.simulated_record import beam_frequencies
from tendonfem.tools.tension.stiff_string import frequency_factors


@pytest.mark.parametrize("ends", ["clamped", "pinned"])
@pytest.mark.parametrize("relative", [0.005, 0.03, 0.15])
def test_frequencies_agree_with_beam_elements(ends, relative):
    elements = beam_frequencies(1.0, relative**2, 1.0, 1.0, clamped=ends == "clamped")
    exact = frequency_factors(np.arange(1, 13), relative, ends)[0] / 2
    np.testing.assert_allclose(exact, elements, rtol=5e-5)


def test_a_string_without_stiffness_is_harmonic():
    np.testing.assert_allclose(frequency_factors([1, 2, 7], 0.0, "clamped"), [[1, 2, 7]])
