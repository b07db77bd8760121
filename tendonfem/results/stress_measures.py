"""Scalars of a stress tensor whose last axis holds xx, yy, zz, xy, yz, xz."""

import numpy as np


def axial(stress: np.ndarray) -> np.ndarray:
    return stress[..., 2]


def von_mises(stress: np.ndarray) -> np.ndarray:
    """√(3 J₂), where J₂ = ½ s:s is the second invariant of the deviator s."""
    xx, yy, zz, xy, yz, xz = np.moveaxis(stress, -1, 0)
    normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2
    return np.sqrt(normal / 2 + 3 * (xy**2 + yz**2 + xz**2))


def lengthwise_shear(stress: np.ndarray) -> np.ndarray:
    """√(τxz² + τyz²): the shear that carries axial force from one strand to the next."""
    return np.sqrt(stress[..., 4] ** 2 + stress[..., 5] ** 2)


def largest_principal(stress: np.ndarray) -> np.ndarray:
    """Mohr's circle gives it where there is no stress in the section's plane, as in beams."""
    half = axial(stress) / 2
    largest = np.array(half + np.sqrt(half**2 + stress[..., 4] ** 2 + stress[..., 5] ** 2))
    is_general = (stress[..., 0] != 0) | (stress[..., 1] != 0) | (stress[..., 3] != 0)
    largest[is_general] = _largest_root(stress[is_general])
    return largest


def _largest_root(stress: np.ndarray) -> np.ndarray:
    """σ₁ = p + ⅔ q cos θ: mean stress p, von Mises stress q, and cos 3θ = 27 det(s) / 2q³."""
    stress = stress.astype(float)
    mean, equivalent = stress[..., :3].mean(axis=-1), von_mises(stress)
    xx, yy, zz = (stress[..., i] - mean for i in range(3))
    xy, yz, xz = (stress[..., i] for i in range(3, 6))
    determinant = xx * yy * zz + 2 * xy * yz * xz - xx * yz**2 - yy * xz**2 - zz * xy**2
    cosine = 13.5 * determinant / np.maximum(equivalent, 1e-30) ** 3
    return mean + 2 / 3 * equivalent * np.cos(np.arccos(cosine.clip(-1, 1)) / 3)
