"""The stress in solid grout, and where it is past the grout's tensile strength."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from tendonfem.materials.bond import mean_tensile_strength
from tendonfem.results import stress_measures

if TYPE_CHECKING:
    from tendonfem.case.tendon import Case
    from tendonfem.results.fields import Fields

ASSUMED_TENSILE_STRENGTH = 3e6  # about EN 1992-1-1's mean for a cylinder strength of 30 MPa


@dataclass(frozen=True)
class GroutState:
    """Of one frame, from the values at nodes. Stresses are in Pa."""

    shear: float
    principal: float
    overstressed: tuple[tuple[float, float], ...]
    """Start and end of each length of layers that has a node past the tensile strength."""
    reaches_beams: bool
    """Such a length ends where the solids do, so it may go on."""


def tensile_strength(case: Case) -> tuple[float, str]:
    """In Pa, and where the value comes from."""
    if case.grout.tensile_strength is not None:
        return case.grout.tensile_strength, "given"
    if case.grout.strength is not None:
        return mean_tensile_strength(case.grout.strength), "estimated"
    return ASSUMED_TENSILE_STRENGTH, "assumed"


def has_grout_stress(fields: Fields) -> bool:
    return fields.stress is not None and bool((fields.strand[: fields.solid_count] == 0).any())


def grout_state(case: Case, fields: Fields, frame: int) -> GroutState:
    assert fields.stress is not None
    stress, split = fields.stress[frame], fields.split_nodes
    principal = np.where(split.is_grout, stress_measures.largest_principal(stress), -np.inf)
    is_past = split.of_cells(principal, np.max) > tensile_strength(case)[0]
    layers = np.arange(len(fields.planes) - 1)
    solid_layers = fields.layer[: fields.solid_count]
    changes = np.diff(np.pad(np.isin(layers, solid_layers[is_past]), 1))
    ends = np.flatnonzero(changes)
    beside_beams = np.flatnonzero(np.diff(np.isin(layers, solid_layers))) + 1
    return GroutState(
        float(stress_measures.lengthwise_shear(stress[split.is_grout]).max()),
        float(principal.max()),
        tuple((start, end) for start, end in fields.planes[ends].reshape(-1, 2).tolist()),
        bool(np.isin(ends, beside_beams).any()),
    )
