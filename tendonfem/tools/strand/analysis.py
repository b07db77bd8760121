"""The force-strain curve of a pitted strand, and the same law against published tests."""

import warnings

import numpy as np

from tendonfem.materials import pitted_strand as scps
from tendonfem.runtime.errors import TendonfemWarning
from tendonfem.tools.strand.case import SevenWireStrand, StrandCase
from tendonfem.tools.strand.published_tests import read_strand_tests
from tendonfem.tools.strand.result import Specimen, StrandResult

_TESTED_STRANDS = {
    "Franceschini": {
        "wire_radius": "2.13 mm",
        "outer_wire_area": "14.22 mm^2",
        "core_wire_area": "15 mm^2",
        "ultimate_stress": "1901.75 MPa",
        "ultimate_strain": 0.051,
    },
    # Not described in the paper: inferred from its pit ratios and its intact specimen.
    "Jeon": {
        "wire_radius": "2.5 mm",
        "outer_wire_area": "19.63 mm^2",
        "core_wire_area": "21.24 mm^2",
        "ultimate_stress": "1865 MPa",
        "ultimate_strain": 0.075,
    },
}
# Key, unit, SI value of the unit, and the span of the two tested strands.
_TESTED_RANGES = (
    ("wire_radius", " mm", 1e-3, 2.13, 2.5),
    ("ultimate_stress", " MPa", 1e6, 1865.0, 1901.75),
    ("ultimate_strain", "", 1.0, 0.051, 0.075),
)
_RANGE_MARGIN = 0.05


def tested_strand(series: str) -> SevenWireStrand:
    return SevenWireStrand.parse(_TESTED_STRANDS[series])


def range_warnings(strand: SevenWireStrand, pit_ratio: float) -> list[str]:
    """Where the input leaves what the law was tested on."""
    found = []
    if pit_ratio > scps.LARGEST_TESTED_PIT_RATIO:
        found.append(
            f"the pit is {pit_ratio:.2f} wire radii deep, but the strand law was tested only to "
            f"{scps.LARGEST_TESTED_PIT_RATIO}; the result is extrapolated"
        )
    for key, unit, scale, low, high in _TESTED_RANGES:
        value = getattr(strand, key) / scale
        if not low * (1 - _RANGE_MARGIN) <= value <= high * (1 + _RANGE_MARGIN):
            found.append(
                f"{key} is {value:g}{unit}, but the strand law was tested only from {low:g} to "
                f"{high:g}{unit}; the result is extrapolated"
            )
    return found


def force_curve(strand: SevenWireStrand, pit_ratio: float) -> tuple[np.ndarray, np.ndarray]:
    """Every corner of the curve as strains and forces; a rupture has two points at one strain."""
    wires, steel = strand.wires(pit_ratio), strand.steel
    points = []
    for strain in np.unique([0.0, *steel.corners()[0], *wires.rupture_strains]):
        points.append((strain, wires.force(steel, strain)))
        if strain in wires.rupture_strains:
            points.append((strain, wires.force(steel, np.nextafter(strain, 1.0))))
    strains, forces = np.array(points).T
    return strains, forces


def compare_with_tests() -> tuple[Specimen, ...]:
    """Each published test beside the first rupture that the law predicts for its pit."""
    strands = {series: tested_strand(series) for series in _TESTED_STRANDS}
    specimens = []
    for row in read_strand_tests():
        strand = strands[row["series"]]
        pit_ratio = float(row["p_max_mm"]) * 1e-3 / strand.wire_radius
        wires = strand.wires(pit_ratio)
        specimens.append(
            Specimen(
                name=row["specimen"],
                series=row["series"],
                pit_ratio=pit_ratio,
                test_stress_MPa=float(row["stress_exp_MPa"]),
                model_stress_MPa=float(wires.rupture_forces(strand.steel)[0] / strand.area / 1e6),
                test_strain=float(row["strain_exp"]),
                model_strain=float(wires.rupture_strains[0]),
                outlier=row["outlier"] == "1",
            )
        )
    return tuple(specimens)


def analyse_strand(case: StrandCase) -> StrandResult:
    strand = case.strand
    cautions = range_warnings(strand, strand.pit_ratio)
    for caution in cautions:
        warnings.warn(caution, TendonfemWarning, stacklevel=3)
    wires = strand.wires(strand.pit_ratio)
    strains, forces = force_curve(strand, strand.pit_ratio)
    return StrandResult(
        case=case,
        rupture_forces_kN=tuple((wires.rupture_forces(strand.steel) / 1e3).tolist()),
        rupture_strains=tuple(wires.rupture_strains.tolist()),
        area_share=float(wires.areas.sum() / strand.area),
        curve_strains=tuple(strains.tolist()),
        curve_forces_kN=tuple((forces / 1e3).tolist()),
        specimens=compare_with_tests(),
        warnings=tuple(cautions),
    )
