"""The Lee-Kang tendon as OpenSees fibre beams, with the engineering curve."""

from importlib.metadata import version
from pathlib import Path
from typing import Any

import tendonfem
from benchmarks.fibre_tendon import fibre_tendon
from benchmarks.opensees_model import solve

SOLVER = "OpenSeesPy " + ".".join(version("openseespy").split(".")[:2])
_SMALL = {"large_displacement": False, "modes": 0}
_VARIANTS: dict[str, tuple[str, dict[str, Any]]] = {
    "large": ("fibre beams, engineering stress", {}),
    "small_plastic": ("small displacements, plastic", _SMALL),
    "small_elastic": ("small displacements, elastic", _SMALL | {"plasticity": False}),
}


def compute(folder: Path) -> dict[str, Any]:
    # OpenSees lumps the mass, so it needs shorter beams than ours for the same frequencies.
    case = tendonfem.load_case("lee-kang", "beam").replace(
        steel={"curve": "engineering"}, mesh={"split_layers": 4}
    )
    values: dict[str, Any] = {}
    for name, (words, changes) in _VARIANTS.items():
        stages = solve(fibre_tendon(case.replace(analysis=changes)), "Mumps", "AMD")
        values[name] = {
            "source": f"{SOLVER}, {words}",
            "force_kN": [stage.force / 1e3 for stage in stages],
        }
        if stages[0].frequencies:
            values[name]["frequencies_Hz"] = [stage.frequencies[:4] for stage in stages]
            values["intact_tenth_frequency_Hz"] = stages[0].frequencies[9]
        elif name == "small_plastic":
            values["small_plastic_last_deflection_mm"] = 1e3 * stages[-1].deflection
    return values
