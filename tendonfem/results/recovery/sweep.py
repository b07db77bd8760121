"""The section swept along one length of beams: its nodes, its cells and their values."""

import numpy as np

from tendonfem.results.fields import Fields
from tendonfem.results.recovery.section import SweptSection


class SweptLength:
    """A length over which the beams' values are smooth: all bare or all grouted, with no deviator.

    Its nodes are the section's points at each plane, and then its corners halfway along each layer.
    """

    def __init__(
        self,
        fields: Fields,
        section: SweptSection,
        lines: np.ndarray,
        layers: np.ndarray,
        wanted: np.ndarray,
    ) -> None:
        """`lines` is (strand, layer): the index of each line, or -1. The grout is strand 0.

        `layers` are those of the whole length, and `wanted` the neighbouring ones to be swept.
        """
        self._fields, self._section, self._lines = fields, section, lines
        self._layers, self._wanted = layers, wanted
        self._planes = np.append(wanted, wanted[-1] + 1)
        self._is_grouted = lines[0, layers[0]] >= 0
        self._present = np.flatnonzero(lines[section.strand, layers[0]] >= 0)
        self._strand = section.strand[self._present]
        self._arms = section.arms[self._present].astype(np.complex64)
        self._corners = np.flatnonzero(section.is_corner[self._present])

    @property
    def node_count(self) -> int:
        return len(self._planes) * len(self._present) + len(self._wanted) * len(self._corners)

    def points(self) -> np.ndarray:
        across = self._section.points[self._present]
        along = self._fields.planes[self._planes, None]
        return np.column_stack(
            [self._at_nodes(x) for x in np.broadcast_arrays(across.real, across.imag, along)]
        )

    def cells(self, faces: np.ndarray) -> tuple[np.ndarray, ...]:
        """The cells from these faces of the section: their nodes, strand, line and axial stress."""
        faces = faces[np.isin(faces[:, 0], self._present)]
        corners, middles = np.hsplit(np.searchsorted(self._present, faces), 2)
        step, width = np.arange(len(self._wanted))[:, None, None], len(self._present)
        rings = [(step + top) * width + ring for ring in (corners, middles) for top in (0, 1)]
        halfway = len(self._planes) * width + step * len(self._corners)
        rings.append(halfway + np.searchsorted(self._corners, corners))
        nodes, strand = np.concatenate(rings, axis=2), self._strand[corners[:, 0]]
        lines = self._lines[strand, self._wanted[:, None]]
        mean, gradient = self._line_stress(lines)
        stress = mean + (gradient * self._arms[middles].mean(axis=1).conj()).real
        stress *= self._section.stress_ratio[faces[:, 0]]
        return (
            nodes.reshape(lines.size, nodes.shape[2]), np.tile(strand, len(lines)), lines.ravel(),
            stress.reshape(len(mean), -1),
        )  # fmt: skip

    def write_stress(self, stress: np.ndarray) -> None:
        """Fill zz, yz and xz of `stress`, which is (frame, node, 6)."""
        section = self._section
        (mean, mean_gain), (gradient, gradient_gain) = map(
            self._at_planes, self._line_stress(self._lines[:, self._layers])
        )
        axial = mean[..., self._strand] + (gradient[..., self._strand] * self._arms.conj()).real
        stress[..., 2] = self._at_nodes(axial * section.stress_ratio[self._present])
        if not self._is_grouted:
            return
        strands = self._at_planes(self._fields.strand_force[..., self._layers])[1]
        duct, grout = section.duct_area * mean_gain[..., :1], gradient_gain[..., :1]
        loads = np.concatenate([strands, duct, grout.real, grout.imag], axis=-1)
        shears = section.shears[:, self._present]
        stress[..., 4] = self._at_nodes(loads @ shears.imag.copy())
        stress[..., 5] = self._at_nodes(loads @ shears.real.copy())

    def write_displacement(self, displacement: np.ndarray) -> None:
        """Fill (frame, node, 3). Each strand's section, and the grout's, moves as a rigid plane."""
        fields, ends = self._fields, self._fields.lines[self._lines[:, self._layers]]
        moved = fields.displacement[:, np.hstack([ends[..., 0], ends[:, -1:, 1]])]
        planes = np.append(self._layers, self._layers[-1] + 1)
        tilt = self._tilt(moved, planes)[..., self._planes - planes[0]].swapaxes(1, 2)
        moved = moved[:, :, self._planes - planes[0]].transpose(3, 0, 2, 1)[..., self._strand]
        moved[2] += (tilt[..., self._strand] * self._arms.conj()).real
        for axis, values in enumerate(moved):
            displacement[..., axis] = self._at_nodes(values)

    def _tilt(self, moved: np.ndarray, planes: np.ndarray) -> np.ndarray:
        """(frame, strand, plane): the slope of the lengthwise movement across the section."""
        fields = self._fields
        # Old results have no slip to take off the strands' movement, which would tilt the grout.
        if not self._is_grouted or fields.stress_gradient is None:
            sideways = moved[..., 0] + 1j * moved[..., 1]
            return -np.gradient(sideways, fields.planes[planes], axis=-1).astype(np.complex64)
        strands = slice(1, 1 + fields.strand_force.shape[1])
        centres = fields.points[fields.lines[self._lines[strands, planes[0]], 0], :2]
        along = moved[:, strands, :, 2] - moved[:, :1, :, 2]
        if fields.slip is not None:
            along = along - fields.slip[..., planes]
        fit = (np.array([1, 1j]) @ np.linalg.pinv(centres, 1e-6)).astype(np.complex64)
        return np.broadcast_to((fit @ along)[:, None], moved.shape[:3])

    def _line_stress(self, lines: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The axial stress on each line, and its gradient across the section as x + iy."""
        fields = self._fields
        mean = fields.axial_stress[:, fields.solid_count + lines]
        if fields.stress_gradient is None:
            return mean, np.zeros(mean.shape, np.complex64)
        gradient = fields.stress_gradient[:, lines]
        return mean, gradient[..., 0] + 1j * gradient[..., 1]

    def _at_planes(self, means: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From (frame, strand, layer) to (frame, plane, strand): values and their slopes along z.

        Both come from the line through the middles of the two nearest layers.
        """
        z, last = self._fields.planes, len(self._layers) - 1
        middles = (z[self._layers] + z[self._layers + 1]) / 2
        before = (self._planes - self._layers[0] - 1).clip(0, max(last - 1, 0))
        after = (before + 1).clip(max=last)
        apart = np.float32(middles[after] - middles[before]) if last else np.float32(1)
        slopes = (means[..., after] - means[..., before]) / apart
        values = means[..., before] + slopes * np.float32(z[self._planes] - middles[before])
        return values.swapaxes(1, 2), slopes.swapaxes(1, 2)

    def _at_nodes(self, values: np.ndarray) -> np.ndarray:
        """From (..., plane, point) to (..., node)."""
        at_corners = values[..., self._corners]
        halfway = (at_corners[..., :-1, :] + at_corners[..., 1:, :]) / 2
        flat = (*values.shape[:-2], -1)
        return np.concatenate([values.reshape(flat), halfway.reshape(flat)], axis=-1)
