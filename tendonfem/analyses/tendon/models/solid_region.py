"""The solid layers of a tendon."""

import numpy as np

from tendonfem.analyses.tendon.models.elimination import solid_keys
from tendonfem.analyses.tendon.models.region import (
    CellBlock,
    CellReadings,
    Region,
    Unknowns,
    nearer_face,
)
from tendonfem.case.tendon import Case
from tendonfem.fem.kernels.solid import AXIAL_STRESS, STRETCH, VON_MISES
from tendonfem.fem.solid import Solids
from tendonfem.fem.solid_stress import nodal_stress
from tendonfem.materials.steel import Law
from tendonfem.meshing.layers import Layers
from tendonfem.meshing.section import DUCT
from tendonfem.meshing.solid_mesh import mesh_solids


class SolidRegion(Region):
    """Its points are the model's first blocks."""

    def __init__(self, case: Case, layers: Layers, unknowns: Unknowns) -> None:
        self.mesh = mesh_solids(case, layers)
        self.points = self.mesh.points
        self._layers = layers
        curve = case.curve
        steel, grout = curve.law(case.analysis.plasticity), case.grout
        # By whether the cells are bare, and by the sign of their strand number.
        materials = {
            (False, 0): (Law(grout.modulus, grout.poisson), grout.density),
            (False, 1): (steel, case.steel.density),
            (True, 1): (steel, case.bare_density),
        }
        if case.duct:
            modulus, poisson, density = case.duct.properties
            materials[False, DUCT] = Law(modulus, poisson), density
        self._solids: list[Solids] = []
        self.blocks = []
        for cells in self.mesh.cells:
            for (bare, sign), (law, density) in materials.items():
                chosen = (layers.bare[cells.layer] == bare) & (np.sign(cells.strand) == sign)
                if not chosen.any():
                    continue
                nodes, strand, layer = (
                    cells.nodes[chosen],
                    cells.strand[chosen],
                    cells.layer[chosen],
                )
                solids = Solids(self.points, nodes, law, density, curve.large, steady=not bare)
                if sign > 0:
                    solids.prestretch(np.arange(len(nodes)), curve.prestretch(case.prestress))
                else:
                    solids.scale[:] = 0
                    solids.keeps_stiffness = not layers.solid.all()  # the mixed model's is short
                area = solids.volumes.sum(axis=1) / layers.lengths[layer]
                self._solids.append(solids)
                self.blocks.append(CellBlock(nodes, strand, layer, area, bare))
        self.parts = list(self._solids)
        unknowns.add(self.mesh.station, solid_keys(self.mesh, layers), self._carriers())

    def add_grout(self, motion: np.ndarray) -> None:
        for solids, block in zip(self._solids, self.blocks, strict=True):
            if (block.strand <= 0).any():
                solids.activate(np.flatnonzero(block.strand <= 0), motion)

    def set_bare_areas(self, shares: np.ndarray) -> None:
        for solids, block in zip(self._solids, self.blocks, strict=True):
            if block.bare:
                solids.scale[:] = shares[block.strand - 1]

    def keep_grouted(self, kept: np.ndarray) -> None:
        for solids, block in zip(self._solids, self.blocks, strict=True):
            solids.scale[~np.append(True, kept)[block.strand.clip(0)]] = 0

    def read(self, block: int) -> CellReadings:
        solids = self._solids[block]
        shares = solids.volumes / solids.volumes.sum(axis=1, keepdims=True)
        means = np.einsum("ep,epk->ke", shares, solids.readings)
        return CellReadings(
            nominal_stress=means[AXIAL_STRESS],
            stretch=means[STRETCH],
            peak_stretch=solids.readings[..., STRETCH].max(axis=1),
            von_mises=means[VON_MISES],
            plastic_strain=np.einsum("ep,ep->e", shares, solids.history[..., -1]),
            scale=solids.scale,
        )

    def point_stress(self, motion: np.ndarray) -> list[np.ndarray]:
        """Cauchy stress of each block, (cell, integration point, 6): xx, yy, zz, xy, yz, xz."""
        return [solids.cauchy_stress(motion) for solids in self._solids]

    def nodal_stress(self, motion: np.ndarray) -> list[np.ndarray]:
        """Likewise (cell, node, 6): continuous within each material."""
        materials = [np.sign(block.strand) % 3 for block in self.blocks]
        return nodal_stress(self._solids, motion, materials)

    def displacements(self, motion: np.ndarray) -> np.ndarray:
        return motion[: len(self.points)]

    def _carriers(self) -> np.ndarray:
        """Bare points hand their mass to the nearer grout face; the others to the grout."""
        mesh, section = self.mesh, self.mesh.section
        in_grout = [
            faces[number == 0] for faces, number in zip(section.faces, section.strands, strict=True)
        ]
        corners = np.unique(np.concatenate([faces.ravel() for faces in in_grout]))
        corners = corners[corners < section.corner_count]
        distances = np.linalg.norm(section.points[:, None] - section.points[corners], axis=2)
        point = corners[distances.argmin(axis=1)][mesh.section_point]
        station = np.tile(mesh.station, (2, 1))
        bare = np.flatnonzero(self._layers.bare)
        if len(bare):
            ends = [bare[0], bare[-1] + 1]
            inside = (mesh.station > 2 * ends[0]) & (mesh.station < 2 * ends[1])
            station[:, inside] = 2 * nearer_face(self.points[inside, 2], self._layers.planes, ends)
        width = len(section.points)
        keys = mesh.station * width + mesh.section_point
        return np.searchsorted(keys, station * width + point).clip(max=len(keys) - 1)
