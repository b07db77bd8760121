"""Bending frequencies from a warm start, against the same model's converged eigenvalues."""

import pytest

import tendonfem
from tendonfem.fem.solvers import tuning


@pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
@pytest.mark.parametrize("orders", [1, 5, 10])
@pytest.mark.parametrize("breaks", [[2], [1, 2, 5]])
def test_each_frequency_is_the_converged_lower_one_of_its_pair(orders, breaks, monkeypatch):
    case = tendonfem.Case.parse(
        {
            "tendon": {"length": "20 m", "strands": 7, "duct_diameter": "60 mm", "stressing": 0.7},
            "steel": {"grade": "Y1860S7-15.7"},
            "void": {"start": "5 m", "length": "0.4 m", "transfer_length": "0 m"},
            "damage": {"breaks": breaks},
            "analysis": {"model": "beam", "modes": orders, "rupture": "none"},
        }
    )
    found = tendonfem.run(case).stages
    monkeypatch.setattr(tuning, "LANCZOS_TOLERANCE", 1e-6)
    for stage, converged in zip(found, tendonfem.run(case).stages, strict=True):
        assert stage.frequencies == pytest.approx(converged.frequencies, rel=1e-4)
