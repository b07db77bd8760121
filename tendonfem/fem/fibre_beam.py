"""Displacement-based fibre beams: the section is a set of elastoplastic fibres.

Plane sections stay plane, so the fibre at (y, z) has the strain ε + y κ₁ + z κ₂. With a = (1, y, z)
and each fibre's area A, stress σ and tangent modulus Eₜ, the section's resultants and tangent are

    (N, M₁, M₂) = Σ A σ a,    C = Σ A Eₜ a aᵀ.

Two Gauss points integrate them along the element. Torsion stays elastic and uncoupled.
"""

from functools import cache
from typing import cast

import numpy as np

from tendonfem.fem.beam import GAUSS_PLACES, BeamLines, Beams
from tendonfem.fem.kernels.beam import AXIAL, SLOPES, TWIST
from tendonfem.fem.part import Tangent
from tendonfem.materials.plasticity import LawValues, uniaxial
from tendonfem.materials.steel import Law
from tendonfem.numerics.compiled import inlined, kernel

_gauss_rule = cache(np.polynomial.legendre.leggauss)
_INFLECTION = 3**-0.5  # the stretch at which m″ = 0


def round_fibres(radius: float, rings: int = 3, sectors: int = 8) -> np.ndarray:
    """Rows of y, z and area, which give a circle's area and second moments exactly."""
    places, weights = _gauss_rule(rings)
    radii = radius * np.sqrt((1 + places) / 2)[:, None]
    angles = 2 * np.pi * (np.arange(sectors) + np.arange(rings)[:, None] / 2) / sectors
    areas = np.repeat(np.pi * radius**2 * weights / 2 / sectors, sectors)
    return np.stack([(radii * np.cos(angles)).ravel(), (radii * np.sin(angles)).ravel(), areas])


class FibreBeams(Beams):
    state_names = ("scale", "history")

    def __init__(
        self,
        lines: BeamLines,
        fibres: np.ndarray,
        law: Law,
        torsion: float,
        large: bool = True,
        inertia: tuple[float, float] = (0, 0),
    ) -> None:
        super().__init__(lines, large, inertia)
        self._fibres, self._torsion = fibres, float(torsion)
        self._law = cast(LawValues, tuple(map(float, law)))
        self.prestretch = 1.0
        """The fibres' stretch in the undeformed mesh. Their areas are the unstressed ones."""
        count = len(self.lengths)
        self.history = np.zeros((count, len(GAUSS_PLACES), 2, fibres.shape[1]))
        """Each fibre's plastic strain and accumulated plastic strain."""
        self._trial = self.history.copy()
        self.stresses, self._moduli = np.zeros((count, 6)), np.zeros((count, 6, 6))

    def _section_response(self, tangent: Tangent) -> tuple[np.ndarray, np.ndarray]:
        _integrate(
            self.deformations, self.lengths, self.scale, self._fibres, self._law, self._torsion,
            self.prestretch, self.large, tangent.margin, self.history, self._trial, self.stresses,
            self._moduli,
        )  # fmt: skip
        return self.stresses, self._moduli

    def commit(self) -> None:
        np.copyto(self.history, self._trial)

    def plastic_strains(self) -> np.ndarray:
        """Each element's accumulated plastic strain: the mean over its fibres and Gauss points."""
        return np.einsum("epf->e", self.history[:, :, 1]) / self.history[0, :, 1].size


@inlined
def fibre_stress(
    strain: float,
    prestretch: float,
    large: bool,
    plastic: float,
    accumulated: float,
    law: LawValues,
    margin: float,
) -> tuple[float, float, float, float]:
    """Nominal stress, its derivative by `strain`, and the new plastic and accumulated strains.

    Under large displacements the law is written in the strain m = (λ² − 1)/(λ² + 1) of the stretch
    λ, with conjugate stress S. The nominal stress is then S m′, and its slope Eₜ m′² + S m″.

    Below its inflection m goes on as a straight line. Otherwise λ = −1 would be free of stress, and
    Newton's method could settle on a short bar that is turned inside out.
    """
    measure, slope, curvature = prestretch - 1.0 + strain, 1.0, 0.0
    if large:
        stretch = prestretch * (1.0 + strain)
        bounded = max(stretch, _INFLECTION)
        inverse = 1.0 / (1.0 + bounded * bounded)
        slope = 4.0 * bounded * inverse * inverse
        curvature = 4.0 * (1.0 - 3.0 * bounded * bounded) * inverse * inverse * inverse
        measure = 1.0 - 2.0 * inverse + slope * (stretch - bounded)
    stress, modulus, plastic, accumulated = uniaxial(measure, plastic, accumulated, law, margin)
    modulus = (modulus * slope * slope + stress * curvature) * (prestretch if large else 1.0)
    return stress * slope, modulus, plastic, accumulated


@kernel
def _integrate(
    deformations: np.ndarray,
    lengths: np.ndarray,
    scale: np.ndarray,
    fibres: np.ndarray,
    law: LawValues,
    torsion: float,
    prestretch: float,
    large: bool,
    margin: float,
    history: np.ndarray,
    trial: np.ndarray,
    stresses: np.ndarray,
    moduli: np.ndarray,
) -> None:
    """Q = ∫ Sᵀ (N, M₁, M₂) dx and D = ∫ Sᵀ C S dx, where (ε, κ₁, κ₂) = S q.

    Each column of S has one entry: `factors` holds it, and `component` its row.
    """
    section, resultants, factors = np.empty((3, 3)), np.empty(3), np.zeros(6)
    component = (0, 0, 1, 1, 2, 2)
    for e in range(len(lengths)):
        if scale[e] == 0.0:
            continue
        for k in range(6):
            stresses[e, k] = 0.0
            for m in range(6):
                moduli[e, k, m] = 0.0
        for point in range(2):
            by_theta1 = (4.0 - 6.0 * GAUSS_PLACES[point]) / lengths[e]
            by_theta2 = (2.0 - 6.0 * GAUSS_PLACES[point]) / lengths[e]
            axial = deformations[e, AXIAL]
            kappa1 = by_theta1 * deformations[e, SLOPES] + by_theta2 * deformations[e, SLOPES + 1]
            kappa2 = by_theta1 * deformations[e, SLOPES + 2]
            kappa2 += by_theta2 * deformations[e, SLOPES + 3]
            n = m1 = m2 = c = cy = cz = cyy = cyz = czz = 0.0
            for f in range(fibres.shape[1]):
                y, z, area = fibres[0, f], fibres[1, f], fibres[2, f]
                stress, modulus, trial[e, point, 0, f], trial[e, point, 1, f] = fibre_stress(
                    axial + y * kappa1 + z * kappa2, prestretch, large, history[e, point, 0, f],
                    history[e, point, 1, f], law, margin,
                )  # fmt: skip
                force, stiffness = area * stress, area * modulus
                n, m1, m2 = n + force, m1 + force * y, m2 + force * z
                c, cy, cz = c + stiffness, cy + stiffness * y, cz + stiffness * z
                cyy += stiffness * y * y
                cyz += stiffness * y * z
                czz += stiffness * z * z
            resultants[0], resultants[1], resultants[2] = n, m1, m2
            section[0, 0], section[0, 1], section[0, 2] = c, cy, cz
            section[1, 0], section[1, 1], section[1, 2] = cy, cyy, cyz
            section[2, 0], section[2, 1], section[2, 2] = cz, cyz, czz
            factors[AXIAL] = 1.0
            factors[SLOPES] = factors[SLOPES + 2] = by_theta1
            factors[SLOPES + 1] = factors[SLOPES + 3] = by_theta2
            for k in range(6):
                weight = 0.5 * lengths[e] * factors[k]
                stresses[e, k] += weight * resultants[component[k]]
                for m in range(6):
                    moduli[e, k, m] += weight * section[component[k], component[m]] * factors[m]
        moduli[e, TWIST, TWIST] = torsion / lengths[e]
        stresses[e, TWIST] = moduli[e, TWIST, TWIST] * deformations[e, TWIST]
