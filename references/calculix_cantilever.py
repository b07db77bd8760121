"""MacNeal and Harder's straight cantilever in CalculiX's C3D20, the same brick as ours."""

from pathlib import Path
from typing import Any

import numpy as np

from references.ccx import displacements, run_deck
from tendonfem.fem.box import box_mesh, face_load

MODULUS, POISSON = 1e7, 0.3


def cantilever(skew: int, axis: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The points, the six bricks, and a unit load along `axis` at the tip."""
    points, cells = box_mesh((6, 0.2, 0.1), (6, 1, 1))
    x, y, _ = points.T
    load = face_load(points, cells, x > 6 - 1e-9, force=np.eye(3)[axis].tolist())
    points[:, 0] += skew * (y - 0.1) * np.interp(x, [0, 1, 5, 6], [0, 1, 1, 0])
    return points, cells, load


def compute(folder: Path) -> dict[str, Any]:
    deck, deflections = folder / "cantilever.inp", np.zeros((2, 3))
    for skew, axis in np.ndindex(2, 3):
        points, cells, load = cantilever(skew, axis)
        deck.write_text("\n".join([*_cards(points, cells, load[:, axis], axis), ""]))
        solver = run_deck(deck)
        tip = np.isclose(points[:, 0], 6)
        deflections[skew, axis] = displacements(deck, len(points))[1][tip, axis].mean()
    return {"source": f"{solver}, C3D20", "tip_deflection_by_skew_and_axis": deflections.tolist()}


def _cards(points: np.ndarray, cells: np.ndarray, load: np.ndarray, axis: int) -> list[str]:
    cards = [
        "*NODE",
        *(f"{n}, {x:.12g}, {y:.12g}, {z:.12g}" for n, (x, y, z) in enumerate(points, 1)),
    ]
    cards.append("*ELEMENT, TYPE=C3D20, ELSET=ALL")
    for number, nodes in enumerate(cells + 1, 1):  # a line holds at most 16 numbers
        cards += [f"{number}, {', '.join(map(str, nodes[:10]))},", ", ".join(map(str, nodes[10:]))]
    cards += ["*MATERIAL, NAME=ONE", "*ELASTIC", f"{MODULUS}, {POISSON}"]
    cards += ["*SOLID SECTION, ELSET=ALL, MATERIAL=ONE", "*BOUNDARY"]
    cards += [f"{node + 1}, 1, 3" for node in np.flatnonzero(points[:, 0] == 0)]
    cards += ["*STEP", "*STATIC", "*CLOAD"]
    cards += [f"{node + 1}, {axis + 1}, {load[node]:.12g}" for node in np.flatnonzero(load)]
    return [*cards, "*NODE FILE", "U", "*END STEP"]
