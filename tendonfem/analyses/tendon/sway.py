"""Sideways movements of the tendon's cross-sections, each as a whole."""

import numpy as np
from scipy.linalg import lapack

from tendonfem.analyses.tendon.models.model import TendonModel
from tendonfem.fem.mass import CarriedMass, add_by_group


class Sway:
    """Along x and y, at the `stations` that have a free translation."""

    def __init__(self, model: TendonModel, free: np.ndarray, mass: CarriedMass) -> None:
        unknowns, self._planes, self._mass = model.unknowns, model.layers.planes, mass
        moving = free[:, 0] & unknowns.is_translation
        stations = np.flatnonzero(np.bincount(unknowns.station[moving]))
        # A broken strand's mass couples the two grout faces. Numbering outwards from the middle of
        # the void makes them neighbours, and keeps the mass matrix banded.
        bare = np.flatnonzero(model.layers.bare)
        middle = bare[0] + bare[-1] + 1 if len(bare) else 0
        self.stations = stations[abs(stations - middle).argsort(kind="stable")]
        numbers = np.zeros(2 * len(self._planes), int)
        numbers[self.stations] = np.arange(len(stations))
        self._section = np.where(moving, numbers[unknowns.station], -1)
        self._rotations = np.flatnonzero(unknowns.is_rotation)
        self._factor, _ = lapack.dpbtrf(mass.of_groups(self._section, len(stations)), lower=1)

    def of_a_string(self, orders: int, first: float, last: float) -> np.ndarray:
        """The modes of a taut string between these z, as (unknown, 2 × order)."""
        z = np.interp(self.stations / 2, np.arange(len(self._planes)), self._planes)
        sines = np.sin(np.pi * np.outer((z - first) / (last - first), np.arange(1, orders + 1)))
        shapes = np.zeros((len(self._section), 3, orders, 2))
        moving = self._section >= 0
        shapes[moving, 0, :, 0] = shapes[moving, 1, :, 1] = sines[self._section[moving]]
        return shapes.reshape(-1, 2 * orders)

    def project(self, shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The sway of each column, as (station, 2, column), and its share."""
        count = shapes.shape[1]
        # The tilt of a beam's nodes belongs to its bending, so it counts in neither energy.
        level = shapes.copy() if len(self._rotations) else shapes
        level.reshape(-1, 3, count)[self._rotations, :2] = 0
        inertia = self._mass @ level
        momenta = np.zeros((len(self.stations), 2 * count))
        add_by_group(self._section, inertia.reshape(-1, 3 * count), momenta)
        swaying, _ = lapack.dpbtrs(self._factor, momenta, lower=1)
        energies = np.einsum("sk,sk->k", momenta, swaying).reshape(2, count).sum(axis=0)
        return swaying.reshape(-1, 2, count), energies / np.einsum("ik,ik->k", level, inertia)
