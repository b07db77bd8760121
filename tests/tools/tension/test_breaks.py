"""The curve is made up from beam elements: only the comparison is under test."""

from types import SimpleNamespace

import numpy as np
import pytest

from examples.simulated_record import beam_frequencies
from tendonfem.tools.tension.analysis import force_from_frequencies
from tendonfem.tools.tension.breaks import compare_with_curve
from tendonfem.tools.tension.case import TensionCase

VOID = 1 + 0.01 * (-1) ** np.arange(8)  # a void at mid-length moves odd and even orders apart
CURVE = [
    SimpleNamespace(broken=broken, force=force, frequencies=VOID * beam_frequencies(force)[:8])
    for broken, force in enumerate((3.0e6, 2.964e6, 2.8e6, 2.3e6))
] + [SimpleNamespace(broken=7, force=0.0, frequencies=())]


def compare(force, orders=(2, 3, 4, 5), stiffness=2.5e5, scale=1.0, **more):
    measured = scale * np.resize(VOID, 12) * beam_frequencies(force, stiffness)
    given = {"length": f"{11 / scale} m", "mass": "31 kg/m", "model_error": 0.01, "orders": orders}
    case = TensionCase.parse(given | {"frequencies": [measured[n - 1] for n in orders]} | more)
    return compare_with_curve(force_from_frequencies(case).estimate, CURVE, case, scale)


@pytest.mark.parametrize("orders", [(1,), (2, 3, 4, 5)])
@pytest.mark.parametrize(
    ("force", "fitting", "words"),
    [
        (3.0e6, (0, 1), "cannot tell them apart: their frequencies differ by 0.6%"),
        (2.3e6, (3,), "Only the state with 3 broken strands"),
        (2.55e6, (), "between those of 2 and 3"),
        (3.5e6, (), "above the intact"),
        (1.5e6, (), "below those of the last state, with 3"),
    ],
)
def test_verdicts(force, fitting, words, orders):
    comparison = compare(force, orders)
    assert comparison.fitting == fitting
    assert words in comparison.verdict()
    assert comparison.force == (pytest.approx(force, rel=0.005) if len(orders) > 3 else None)


@pytest.mark.parametrize("stiffness", [1.25e5, 5e5])
def test_other_grout_than_the_cases_neither_shows_nor_hides_breaks(stiffness):
    assert compare(3.0e6, range(1, 9), stiffness).fitting == (0, 1)
    assert compare(2.8e6, range(1, 9), stiffness).fitting == (2,)


@pytest.mark.parametrize("orders", [(1, 2), (1, 2, 3, 4, 5, 6)])
@pytest.mark.parametrize("error", ["frequency_error", "length_error", "model_error"])
def test_more_doubt_fits_more_states(error, orders):
    assert compare(3.0e6, orders, **{error: 0.04}).fitting == (0, 1, 2)


def test_scale_and_missing_orders():
    assert compare(2.3e6, scale=0.5).fitting == (3,)
    assert compare(3.0e6, orders=(9, 10)) is None
