"""The Lee-Kang tendon with frictional bond and its true void, as OpenSees trusses."""

from pathlib import Path
from typing import Any

import numpy as np

import tendonfem
from benchmarks.fibre_tendon import fibre_tendon
from benchmarks.opensees_as_built import solve_with_bond
from references.opensees_lee_kang import SOLVER


def compute(folder: Path) -> dict[str, Any]:
    """By bond stress in MPa."""
    values = {}
    for stress in (3, 6):
        case = tendonfem.load_case("lee-kang", "beam").replace(
            steel={"curve": "engineering"},
            void={"transfer_length": None},
            bond={"stress": f"{stress} MPa"},
        )
        steel, forces = case.steel, np.ravel(solve_with_bond(fibre_tendon(case)))
        # The trusses do not bend, so the whole strands share the force equally across the void.
        stresses = forces / steel.area / (case.strand_count - np.arange(len(forces)))
        hardening = (steel.ultimate_stress - steel.yield_stress) / (
            steel.ultimate_strain - case.curve.yield_strain
        )
        yielded = case.curve.yield_strain + (stresses - steel.yield_stress) / hardening
        values[str(stress)] = {
            "source": f"{SOLVER}, trusses that slide in the grout",
            "force_kN": (forces / 1e3).tolist(),
            "strain_percent": (100 * np.maximum(stresses / steel.modulus, yielded)).tolist(),
        }
    return values
