"""The parametric tendon as OpenSees fibre beams: the break at which a survivor first ruptures.

It has the engineering curve and the balanced order. The strain is a strand's axial strain in its
most stretched beam, and the cascade is not followed.
"""

from pathlib import Path
from typing import Any

import tendonfem
from benchmarks.fibre_tendon import fibre_tendon
from benchmarks.opensees_model import stages
from references.opensees_lee_kang import SOLVER

_STRESSINGS, _DEGREES = (0.4, 0.6, 0.8), (0.0, 0.055, 0.11)


def compute(folder: Path) -> dict[str, Any]:
    given = tendonfem.load_case("parametric", "beam").replace(steel={"curve": "engineering"})
    steel, counts = given.steel, []
    ductility = steel.ultimate_strain - steel.yield_stress / steel.modulus
    limits = [steel.ultimate_strain - degree / 0.11 * ductility for degree in _DEGREES]
    for stressing in _STRESSINGS:
        case = given.replace(
            tendon={"stressing": stressing},
            damage={"breaks": given.break_order("balanced")[:-1]},
            analysis={"modes": 0},
        )
        strains = []
        for stage in stages(fibre_tendon(case), "Mumps", "AMD", with_strain=True):
            strains.append(stage.strain)
            if stage.strain >= max(limits):
                break
        counts.append([sum(strain < limit for strain in strains) for limit in limits])
    return {
        "source": f"{SOLVER}, fibre beams, engineering stress",
        "stressing": _STRESSINGS,
        "degree": _DEGREES,
        "critical_breaks": counts,
    }
