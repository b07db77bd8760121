"""Reference values for the Lee-Kang tendon. Rows run from 0 to 5 broken strands.

None of them is a measurement: Lee and Kang's are published only as plots. The values of other
solvers are made by the scripts of the same names in the repository's `references` folder.
"""

import json
from pathlib import Path
from typing import Any, NamedTuple


class Reference(NamedTuple):
    source: str
    force_kN: tuple[float, ...]
    frequencies_Hz: tuple[tuple[float, ...], ...] = ()
    deflection_mm: tuple[float, ...] = ()
    strain_percent: tuple[float, ...] = ()
    """Of the whole strands in the void."""


def _stored(name: str) -> dict[str, Any]:
    path = Path(__file__).with_name("reference_values") / f"{name}.json"
    return dict(json.loads(path.read_text("utf-8")))


def _reference(values: dict[str, Any]) -> Reference:
    def frozen(value: Any) -> Any:
        return tuple(map(frozen, value)) if isinstance(value, list) else value

    return Reference(**{key: frozen(value) for key, value in values.items()})


CALCULIX = _reference(_stored("calculix_lee_kang"))

_OPENSEES = _stored("opensees_lee_kang")
OPENSEES = _reference(_OPENSEES["large"])
OPENSEES_TENTH_FREQUENCY_HZ: float = _OPENSEES["intact_tenth_frequency_Hz"]
OPENSEES_SMALL_PLASTIC = _reference(_OPENSEES["small_plastic"])
OPENSEES_SMALL_ELASTIC = _reference(_OPENSEES["small_elastic"])
OPENSEES_SMALL_DEFLECTION_MM: float = _OPENSEES["small_plastic_last_deflection_mm"]

# By bond stress in MPa, with the true 300 mm void and the engineering curve, and without bending.
FRICTIONAL_BOND = {int(key): _reference(each) for key, each in _stored("opensees_bond").items()}

PAPER = "the text of Vecino, Renedo, García-Palacios and Díaz"
PAPER_LARGEST_DEFLECTION_MM = 14
PAPER_SMALL_DEFLECTION_MM = 1000
PAPER_TENTH_FREQUENCY_HZ = 186
PAPER_TENTH_FALL_HZ = {0.1: 2, 0.3: 9}
PAPER_SEVENTH_FALL_PERCENT = {0.1: 0.79}
PAPER_LARGEST_FALL_PERCENT = {0.3: 5}
# The text says that the force does not strongly depend on large displacements. The number is ours.
STRONG_DEPENDENCE_PERCENT = 10
# The paper gives no break order. This one meets that statement, and its "almost 1 m".
INFERRED_ORDER = (2, 5, 3, 6, 4)
