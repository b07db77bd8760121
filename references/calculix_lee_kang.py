"""The Lee-Kang tendon in CalculiX, from our exported deck of the default solid mesh."""

from pathlib import Path
from typing import Any

import numpy as np

import tendonfem
from benchmarks.calculix_output import read_stages
from references.ccx import displacements, run_deck


def compute(folder: Path) -> dict[str, Any]:
    case = tendonfem.load_case("lee-kang", "solid").replace(analysis={"modes": 4})
    deck = tendonfem.export(case, folder / "tendon.inp")
    solver = run_deck(deck)
    stages = read_stages(deck, case)
    return {
        "source": f"{solver}, quadratic solids, true stress",
        "force_kN": [stage.force / 1e3 for stage in stages],
        "frequencies_Hz": [stage.frequencies for stage in stages],
        "deflection_mm": _deflections_mm(deck, len(stages)),
    }


def _deflections_mm(deck: Path, stages: int) -> list[float]:
    """The largest sideways movement of the duct's axis, which is at a grout face."""
    text = deck.read_text()

    def card(heading: str) -> str:
        return text.split(heading + "\n")[1].split("*")[0]

    z = np.loadtxt(card("*NODE, NSET=NODES").splitlines(), delimiter=",", usecols=3)
    rim = np.array(card("*NSET, NSET=RIM").replace(",", " ").split(), int) - 1
    plane = np.unique(z[rim], return_inverse=True)[1]
    moved, largest = displacements(deck, len(z)), []
    for stage in range(stages):  # stressing ends at time 1, and stage 0 at time 2
        x, y = (np.bincount(plane, moved[stage + 2][rim, i]) / np.bincount(plane) for i in (0, 1))
        largest.append(round(1e3 * float(np.hypot(x, y).max()), 3))
    return largest
