"""The scripts that make every reference value which does not come from a publication.

Each script is a module with `compute(folder)`, which returns its values and the name of their
`source`. They are stored as JSON, so that tests and `validate` need no other solver.
"""

import json
from pathlib import Path
from typing import Any

NAMES = (
    "axial_bars", "girder_strips", "calculix_cantilever", "opensees_lee_kang", "opensees_bond",
    "opensees_parametric", "calculix_lee_kang",
)  # fmt: skip
"""The quickest come first."""
_SHIPPED = ("opensees_lee_kang", "opensees_bond", "calculix_lee_kang")  # `validate` reads these


def path_of(name: str) -> Path:
    here = Path(__file__).parent
    shipped = here.parent / "tendonfem" / "analyses" / "studies" / "reference_values"
    return (shipped if name in _SHIPPED else here / "values") / f"{name}.json"


def stored(name: str) -> dict[str, Any]:
    return dict(json.loads(path_of(name).read_text("utf-8")))
