"""How each free length of a tendon extends with its force: grouted steel in series with voids."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from tendonfem.analyses.tendon.axial.bundle import grouted_stiffness
from tendonfem.analyses.tendon.axial.pull import void_forces
from tendonfem.case.tendon import Case
from tendonfem.materials.corrosion import wire_curve
from tendonfem.tools.span.tendon_table import SpanTendon

_COARSE_STEPS, _FINE_STEPS = 600, 50
_STRAIGHT = 1e-6  # the share by which two slopes may differ and still be one line


def _steel_curve(case: Case) -> np.ndarray:
    """Rows of the intact tendon's forces and strains, at the corners of the wire's curve."""
    ultimate = case.steel.ultimate_strain
    lines = wire_curve(case.steel.modulus, case.steel.ultimate_stress, ultimate)[:3]
    changes = np.diff(lines, axis=0)
    corners = [-rise / turn for rise, turn in changes.tolist() if turn < -1]
    strains = np.unique(np.clip([0.0, *corners, ultimate], 0, ultimate).round(12))
    stresses = (lines[:, :1] + lines[:, 1:] * strains).min(axis=0)
    return np.array([stresses * case.strand_count * case.steel.area, strains])


@dataclass(frozen=True, eq=False)
class VoidLaw:
    """The fast tendon model's curve of one void, cut at each rupture of wires."""

    free_length: int
    bare_length: float
    branches: tuple[np.ndarray, ...]
    """Rows of rising forces and strains. Each ends at a rupture, and the last at the snap."""

    @classmethod
    def of(cls, case: Case, further_pit: float) -> Self:
        assert case.bare_span
        steel = _steel_curve(case)
        # Steps that grow with the strain, since most ruptures come near yield.
        strains = steel[1, -1] * np.linspace(0, 1, _COARSE_STEPS) ** 2
        strains = np.union1d(strains, steel[1])
        shares = void_forces(case, strains, further_pit)[1:] / np.interp(strains[1:], *steel[::-1])
        falls = np.flatnonzero(np.diff(shares) < -1e-3) + 1
        fine = np.linspace(strains[falls], strains[falls + 1], _FINE_STEPS, endpoint=False)[1:]
        strains = np.union1d(strains, fine)[1:]
        curve = np.array([void_forces(case, strains, further_pit), strains])
        runs = np.split(curve, np.flatnonzero(np.diff(curve[0]) <= 0) + 1, axis=1)
        branches = tuple(_from_no_force(run, steel) for run in runs if run[0, 0] > 1)
        return cls(case.void_free_length, case.bare_span[1] - case.bare_span[0], branches)


def _from_no_force(run: np.ndarray, steel: np.ndarray) -> np.ndarray:
    """Below its start, the wires that are left follow the steel's curve. Only corners are kept."""
    below = steel[:, steel[1] < run[1, 0] * (1 - 1e-9)].copy()
    below[0] *= run[0, 0] / np.interp(run[1, 0], *steel[::-1])
    branch = np.hstack([below, run])
    slopes = np.diff(branch[0]) / np.diff(branch[1])
    return branch[:, np.r_[True, np.abs(np.diff(slopes)) > _STRAIGHT * slopes[1:], True]]


@dataclass(frozen=True, eq=False)
class TendonLaw:
    """One table of tendons, as the analysis sees it. Extensions are from the intact state."""

    table: SpanTendon
    ratios: np.ndarray
    """exp(μθ) at the left end of each free length; 0 where the tendon is held."""
    grouted: np.ndarray
    """Rows of forces and of strains from the intact state. Only below it does the grout help."""
    intact_strain: float
    voids: tuple[VoidLaw, ...]

    @classmethod
    def of(cls, table: SpanTendon, further_pit: float = 0.0) -> Self:
        """`further_pit` is added to every unbroken strand in the tendon's voids."""
        cases = [table.as_case(void) for void in table.voids]
        case = cases[0] if cases else table.as_case()
        steel, force = _steel_curve(case), table.force
        strain = float(np.interp(force, *steel))
        above = steel[:, steel[0] > force + 1] - [[0], [strain]]
        grouted = np.hstack([[[0, force], [-force / grouted_stiffness(case), 0]], above])
        ratios = np.array([0, *(deviator.force_ratio for deviator in case.deviators)], float)
        voids = tuple(VoidLaw.of(each, further_pit) for each in cases)
        return cls(table, np.nan_to_num(ratios, posinf=0), grouted, strain, voids)

    def curves(self, reached: list[int] | None) -> list[np.ndarray]:
        """Rows of forces and extensions for each free length, up to its next rupture.

        `reached` is the branch of each void, or None for the intact tendon.
        """
        voids = [] if reached is None else list(zip(self.voids, reached, strict=True))
        found = []
        for index, length in enumerate(self.table.free_lengths):
            bare = [(v.bare_length, v.branches[at]) for v, at in voids if v.free_length == index]
            parts = [self.grouted, *(branch for _, branch in bare)]
            forces = np.unique(np.concatenate([part[0] for part in parts]).round(3))
            forces = forces[forces <= min(part[0, -1] for part in parts) + 1e-3]
            grouted_length = max(length - sum(bare_length for bare_length, _ in bare), 0)
            extensions = grouted_length * np.interp(forces, *self.grouted)
            for bare_length, branch in bare:
                extensions += bare_length * (np.interp(forces, *branch) - self.intact_strain)
            found.append(np.array([forces, extensions]))
        return found
