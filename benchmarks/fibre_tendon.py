"""A case as the plain numbers from which another program can build our beam model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from tendonfem.case.tendon import Case


@dataclass(frozen=True)
class FibreTendon:
    """In SI units. Strains are taken over the stressed length."""

    planes: np.ndarray
    bare_planes: tuple[int, int]
    """The first and the last."""
    positions: np.ndarray
    fibres: np.ndarray
    sections: int
    """Integration points along a beam."""
    area: float
    modulus: float
    slope: float
    """Of the curve after yield."""
    yield_stress: float
    prestress: float
    strand_torsion: float
    strand_mass: float
    rigidities: tuple[float, float, float]
    """EA, EI and GJ of the grouted tendon."""
    mass: float
    breaks: tuple[int, ...]
    modes: int
    tolerance: float
    """Of the out-of-balance force."""
    deviators: tuple[tuple[float, float, float], ...]
    """The place, angle and friction of each that can slide."""
    bond_per_length: float
    large: bool = True
    """Whether displacements are large."""


def fibre_tendon(case: Case) -> FibreTendon:
    """For the engineering curve, and a layout that is as stiff in every direction."""
    from tendonfem.fem.beam import GAUSS_PLACES
    from tendonfem.fem.fibre_beam import round_fibres
    from tendonfem.fem.newton import FORCE_TOLERANCE
    from tendonfem.meshing.layers import layers_for

    steel, grout, count = case.steel, case.grout, case.strand_count
    layers = layers_for(case)
    bare = np.flatnonzero(layers.bare).tolist()
    stretch = 1 + case.prestress / steel.modulus * case.analysis.large_displacement
    modulus = steel.modulus * stretch
    hardening_strain = steel.ultimate_strain - case.curve.yield_strain
    strand_polar = steel.area**2 / (2 * np.pi)
    steel_polar = count * strand_polar + steel.area * (case.positions**2).sum()
    duct_polar = np.pi * case.tendon.duct_diameter**4 / 32
    strand_torsion = steel.modulus / (2 + 2 * steel.poisson) * strand_polar
    grout_torsion = grout.modulus / (2 + 2 * grout.poisson) * (duct_polar - count * strand_polar)
    return FibreTendon(
        planes=layers.planes,
        bare_planes=(bare[0], bare[-1] + 1),
        positions=case.positions,
        fibres=round_fibres(steel.diameter / 2),
        sections=len(GAUSS_PLACES),
        area=steel.area,
        modulus=modulus,
        slope=(steel.ultimate_stress - steel.yield_stress) / hardening_strain * stretch,
        yield_stress=steel.yield_stress if case.analysis.plasticity else steel.modulus,
        prestress=case.prestress,
        strand_torsion=strand_torsion,
        strand_mass=steel.density * steel.area,
        rigidities=(
            modulus * count * steel.area + grout.modulus * case.grout_area,
            (modulus * steel_polar + grout.modulus * (duct_polar - steel_polar)) / 2,
            count * strand_torsion + grout_torsion,
        ),
        mass=case.mass_per_length,
        breaks=case.damage.breaks,
        modes=case.analysis.modes,
        tolerance=FORCE_TOLERANCE * case.prestress * steel.area * count,
        deviators=tuple(
            (deviator.at, deviator.angle or 0, deviator.friction)
            for deviator in case.deviators
            if not isinstance(deviator.friction, str)
        ),
        bond_per_length=case.bond.per_length(steel.diameter) if case.bond else 0,
        large=case.analysis.large_displacement,
    )
