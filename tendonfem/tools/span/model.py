"""Equilibrium of a simply supported girder and its external tendons.

The unknowns are the soffit strain ε and the curvature κ at each station. The span is statically
determinate, so at each station the section's resultants N and M balance the tendons and the loads:

    N + Σ H = 0,    M − Σ H (y + d) = moment of the loads

H is the horizontal part of a tendon's force and y its height. The girder sags by d between the
tendon's deviators while the tendon stays straight. A free length at the slope α extends by

    cos α ∫ (ε − κ (y + d / 2)) dx
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgesv

from tendonfem.tools.girder.fibres import intact_section
from tendonfem.tools.span.case import Span
from tendonfem.tools.span.kernels import march, section_responses, tendon_forces
from tendonfem.tools.span.stations import influence
from tendonfem.tools.span.tendon_law import TendonLaw


@dataclass(frozen=True, eq=False)
class Response:
    """What one deformation leads to. Tendons have a row for each free length."""

    strains: np.ndarray
    """Rows of ε and κ."""
    resisted: np.ndarray
    """Rows of the axial force and the moment that girder and tendons resist together."""
    section_stiffness: np.ndarray
    """Rows of ∂N/∂ε, ∂N/∂κ and ∂M/∂κ."""
    sags: np.ndarray
    heights: np.ndarray
    """y + d at each station."""
    lengthenings: np.ndarray
    """Of the distance between each free length's ends."""
    forces: np.ndarray
    extensions: np.ndarray
    tendon_stiffness: np.ndarray

    @property
    def bending_stiffness(self) -> np.ndarray:
        """∂M/∂κ of each section under a constant axial force."""
        axial, coupled, bending = self.section_stiffness
        return bending - coupled**2 / axial


class SpanModel:
    """It starts intact, with every tendon held at its stated force until `anchor` is called."""

    def __init__(self, span: Span, tendons: Sequence[TendonLaw], edges: np.ndarray) -> None:
        self.span, self.tendons = span, tendons
        self.section = intact_section(span.layers, span.concrete, span.strands, span.bars)
        self.x, self._cells = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
        tables = [tendon.table for tendon in tendons]
        self.owners = np.repeat(range(len(tables)), [len(t.profile) - 1 for t in tables])
        """The tendon of each free length."""
        ends = np.array(
            [pair for t in tables for pair in zip(t.profile, t.profile[1:], strict=False)]
        )
        (left, low), (right, high) = ends.transpose(1, 2, 0)
        self._along = (self.x - left[:, None]) / (right - left)[:, None]
        inside = (self._along > 0) & (self._along < 1)
        cosines = np.cos(np.arctan2(high - low, right - left))
        self._cosines = inside * cosines[:, None]
        self._stations = np.array([self.x, self._cells])
        self._free_lengths = np.array([left, right, cosines, 0 * left, 0 * left])
        self._profiles = low[:, None] + self._along * (high - low)[:, None]
        self._sags, self._left_sags, self._right_sags = (
            influence(span.length, at, self.x) * self._cells for at in (self.x, left, right)
        )
        self._ratios = np.concatenate([tendon.ratios for tendon in tendons])
        self.intact_forces = np.array([table.force for table in tables])[self.owners]
        self._offsets: np.ndarray | None = None
        self._branches: list[list[int]] = []
        self.set_counts([table.count for table in tables])
        self.force_scale = float(self._horizontal.T.dot(self.intact_forces).max())

    def set_counts(self, counts: Sequence[int]) -> None:
        """How many tendons of each table pull on the girder."""
        self._free_lengths[-2] = self._counts = np.array(counts)[self.owners]
        self._horizontal = self._counts[:, None] * self._cosines

    def anchor(self, response: Response) -> None:
        """From here on the tendons' forces follow from their lengths, and their voids exist."""
        self._offsets = -response.lengthenings
        self._branches = [[0] * len(tendon.voids) for tendon in self.tendons]
        self._curves = [self._curves_of(index) for index in range(len(self.tendons))]
        self._join_curves()

    def keep_slips(self, response: Response) -> None:
        """Friction remembers how far the tendons have slid on the way to `response`."""
        if self._offsets is not None:
            self._offsets = response.extensions - response.lengthenings

    def rupture_margins(self, forces: np.ndarray) -> np.ndarray:
        """The share of its force that each free length can gain before wires rupture."""
        return np.where(self._counts > 0, 1 - forces / self._law[0, self._columns[1:] - 1], 1.0)

    def rupture(self, response: Response, tolerance: float) -> set[int]:
        """Rupture wires, with the girder held still, until the rest hold. Returns what snapped."""
        assert self._offsets is not None
        snapped: set[int] = set()
        while True:
            forces = self._forces(response.lengthenings)[0]
            overloaded = np.flatnonzero(self.rupture_margins(forces) < tolerance).tolist()
            going = {self.owners.item(part): part for part in overloaded}
            going = {owner: part for owner, part in going.items() if owner not in snapped}
            if not going:
                return snapped
            for owner, part in going.items():
                if self._next_branch(owner, part - int(np.searchsorted(self.owners, owner))):
                    self._curves[owner] = self._curves_of(owner)
                else:
                    snapped.add(owner)
            self._join_curves()

    def _next_branch(self, owner: int, free_length: int) -> bool:
        """Move the weakest void of a free length past its rupture. False if no wire is left."""
        voids, reached = self.tendons[owner].voids, self._branches[owner]
        here = [index for index, void in enumerate(voids) if void.free_length == free_length]
        if not here:
            return False
        weakest = min(here, key=lambda index: voids[index].branches[reached[index]][0, -1])
        if reached[weakest] + 1 == len(voids[weakest].branches):
            return False
        reached[weakest] += 1
        return True

    def _curves_of(self, owner: int) -> list[np.ndarray]:
        has_steel = all(void.branches for void in self.tendons[owner].voids)
        return self.tendons[owner].curves(self._branches[owner] if has_steel else None)

    def _join_curves(self) -> None:
        curves = [curve for tendon in self._curves for curve in tendon]
        self._law = np.ascontiguousarray(np.hstack(curves))
        self._columns = np.cumsum([0, *(curve.shape[1] for curve in curves)])

    def _forces(self, lengthenings: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        if self._offsets is None:
            return self.intact_forces, 0 * lengthenings, np.zeros(2 * lengthenings.shape)
        return tendon_forces(self._law, self._columns, self._ratios, self._offsets + lengthenings)

    def respond(self, strains: np.ndarray) -> Response:
        soffit, curvature = strains
        sections, sags = section_responses(self.section, strains), self._sags @ curvature
        left, right = self._left_sags @ curvature, self._right_sags @ curvature
        between = sags - left[:, None] - self._along * (right - left)[:, None]
        stretches = soffit - curvature * (self._profiles + between / 2)
        lengthenings = (self._cosines * stretches) @ self._cells
        forces, extensions, stiffness = self._forces(lengthenings)
        heights = self._profiles + between
        pulls = np.array([forces @ self._horizontal, -forces @ (self._horizontal * heights)])
        return Response(
            strains, sections[:2] + pulls, sections[2:], sags, heights, lengthenings, forces,
            extensions, stiffness,
        )  # fmt: skip

    def solve(self, response: Response, loads: np.ndarray) -> tuple[np.ndarray, bool]:
        """The change of strains that each of `loads` causes, by the tangent at `response`.

        Both are indexed (load, row, station). Also returns whether the tangent's determinant is
        still positive, as it is before the peak.
        """
        self._free_lengths[-1], parts = response.forces, len(response.forces)
        strains, lengthenings, gaps = march(
            self._stations, response.section_stiffness, self._free_lengths, response.heights, loads
        )
        rows = np.concatenate((-response.tendon_stiffness @ lengthenings, gaps))
        rows[range(parts), range(parts)] += 1
        factors, pivots, causes, singular = dgesv(rows[:, : 2 * parts], -rows[:, 2 * parts :])
        changes = strains[..., : 2 * parts] @ causes + strains[..., 2 * parts :]
        signs = (
            pivots != np.arange(2 * parts),
            factors.diagonal() < 0,
            response.bending_stiffness < 0,
        )
        is_stable = sum(map(np.count_nonzero, signs)) % 2 == 0
        return changes.transpose(2, 0, 1) * (np.nan if singular else 1), is_stable
