"""The fields that colour a scene: one value for each cell, or smooth from values at nodes."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from tendonfem.post.grout import has_grout_stress, tensile_strength
from tendonfem.post.scene.surface import bare_layers, shown_layers
from tendonfem.results import stress_measures

if TYPE_CHECKING:
    from tendonfem.case.tendon import Case
    from tendonfem.results.fields import Fields

# Label, unit, the factor from SI, and the measure that gives the field from a stress tensor.
_STEEL_FIELDS: dict[str, tuple[str, str, float, Callable[[np.ndarray], np.ndarray] | None]] = {
    "axial_stress": ("Axial stress", "MPa", 1e-6, stress_measures.axial),
    "von_mises": ("Von Mises stress", "MPa", 1e-6, stress_measures.von_mises),
    "plastic_strain": ("Plastic strain", "%", 100, None),
    "strain_used": ("Rupture strain used", "%", 100, None),
}


@dataclass(frozen=True)
class Colouring:
    """One field in its shown unit. Its ticks hold for every frame."""

    label: str
    unit: str
    ticks: np.ndarray
    values: np.ndarray
    """(frame, cell): means."""
    smooth: np.ndarray
    """(frame, sample)"""
    worst: np.ndarray
    """(frame, strand): the largest where the strand is bare. For grout, one column."""
    overflows: bool = False
    """Some values are past the last tick. They are drawn pink."""
    in_grout: bool = False
    limit: str = "100"
    """Names the end of a scale that overflows."""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})"

    @property
    def remark(self) -> str:
        return f"Pink is past {self.limit}" if self.overflows else ""

    def picked(self, cells: np.ndarray, smooth: np.ndarray) -> Colouring:
        return replace(self, values=self.values[:, cells], smooth=smooth)


class Samples:
    """The nodes of some cells, each once for every material that meets there.

    Bare and grouted cells count as different materials, since their rupture strains differ and a
    beam's force jumps at a grout face.
    """

    def __init__(self, case: Case, fields: Fields, layers: np.ndarray) -> None:
        """`layers` says for each layer whether its cells are wanted."""
        self._fields = fields
        self._kind = 2 * (fields.strand > 0) + bare_layers(case, fields.planes)[fields.layer]
        blocks = (fields.bricks, fields.wedges, fields.lines)
        sizes = np.concatenate([np.full(len(nodes), nodes.shape[1]) for nodes in blocks])
        cell = np.repeat(np.arange(len(sizes)), sizes)
        node = np.concatenate([nodes.ravel() for nodes in blocks])
        wanted = layers[fields.layer[cell]]
        self._cell = cell[wanted]
        self._keys, first, self._sample = np.unique(
            self._key(self._cell, node[wanted]), return_index=True, return_inverse=True
        )
        self._in_solid = self._cell[first] < fields.solid_count
        self._split_node = fields.split_nodes.flat[np.flatnonzero(wanted)[first[self._in_solid]]]

    def index(self, cell: np.ndarray, node: np.ndarray) -> np.ndarray:
        """A node that is not its cell's, as in the rod of a broken strand, gets any sample."""
        return np.searchsorted(self._keys, self._key(cell, node)).clip(max=len(self._keys) - 1)

    def smoothed(self, means: np.ndarray, at_nodes: np.ndarray | None = None) -> np.ndarray:
        """(frame, sample): `at_nodes` in solids, if given; else the mean of the living cells."""
        smooth = np.empty((len(means), len(self._keys)), np.float32)
        for frame, alive in enumerate(self._fields.alive[:, self._cell]):
            total = np.bincount(self._sample, alive * means[frame, self._cell])
            smooth[frame] = total / np.bincount(self._sample, alive).clip(1)
        if at_nodes is not None:
            smooth[:, self._in_solid] = at_nodes[:, self._split_node]
        return smooth

    def _key(self, cell: np.ndarray, node: np.ndarray) -> np.ndarray:
        return 4 * node.astype(np.int64) + self._kind[cell]


def colourings_of(
    case: Case, fields: Fields, samples: Samples, fixed_scale: bool
) -> dict[str, Colouring]:
    """For all cells and samples. The scales suit the layers that are shown."""
    colourings = {
        name: _steel_colouring(name, case, fields, samples, fixed_scale) for name in _STEEL_FIELDS
    }
    if not has_grout_stress(fields):
        return colourings
    assert fields.stress is not None
    strength, origin = tensile_strength(case)
    shear = stress_measures.lengthwise_shear(fields.stress)
    principal = stress_measures.largest_principal(fields.stress).astype(np.float32)
    shown = shown_layers(case, fields.planes)

    def in_grout(label: str, unit: str, at_nodes: np.ndarray) -> Colouring:
        split, solids = fields.split_nodes, slice(fields.solid_count)
        means = np.zeros(fields.alive.shape, np.float32)
        means[:, solids] = split.of_cells(at_nodes, np.mean)
        cells = (fields.strand[solids] == 0) & shown[fields.layer[solids]]
        worst = split.of_cells(at_nodes, np.max)[:, cells].max(axis=1, keepdims=True, initial=0)
        # Values at nodes rise without limit at a grout face, and would leave all the rest dark.
        ticks = _round_ticks(0, means[:, solids][:, cells].max(initial=1))
        smooth = samples.smoothed(means, at_nodes)
        return Colouring(
            label,
            unit,
            ticks,
            means,
            smooth,
            worst,
            overflows=bool(worst.max() > ticks[-1]),
            in_grout=True,
            limit=f"{ticks[-1]:g} {unit}",
        )

    used = in_grout("Grout's tensile strength used", "%", 100 * principal / strength)
    return colourings | {
        "grout_shear": in_grout("Grout's lengthwise shear", "MPa", shear / 1e6),
        "grout_principal": in_grout("Grout's largest principal stress", "MPa", principal / 1e6),
        "grout_strength_used": replace(
            used,
            ticks=_round_ticks(0, 100),
            overflows=bool(used.worst.max() > 100),
            limit=f"the {origin} {strength / 1e6:.3g} MPa",
        ),
    }


def _steel_colouring(
    name: str, case: Case, fields: Fields, samples: Samples, fixed_scale: bool
) -> Colouring:
    """The scale spans the means: values at nodes rise without limit at a grout face's edge."""
    label, unit, factor, measure = _STEEL_FIELDS[name]
    shown = shown_layers(case, fields.planes)
    judged = bare_layers(case, fields.planes) if case.bare_span else shown
    means = getattr(fields, name) * factor
    steel = means[fields.alive & (fields.strand > 0) & shown[fields.layer]]
    worst = [
        means[:, (fields.strand == number) & judged[fields.layer]].max(axis=1)
        for number in range(1, fields.strand.max() + 1)
    ]
    low, high = steel.min(initial=0), steel.max(initial=0.1)
    if name == "strain_used":
        ticks = _round_ticks(0, 100)
    elif fixed_scale:
        limit = case.steel.ultimate_stress if measure else case.steel.ultimate_strain
        ticks = _round_ticks(0, limit * factor)
    else:
        ticks = _round_ticks(low, high)
    at_nodes = measure(fields.stress) * factor if measure and fields.stress is not None else None
    return Colouring(
        label, unit, ticks, means, samples.smoothed(means, at_nodes), np.column_stack(worst),
        overflows=bool(name == "strain_used" and high > 100),
    )  # fmt: skip


def _round_ticks(low: float, high: float) -> np.ndarray:
    least = (high - low) / 6
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(size * decade for size in (1, 2, 2.5, 4, 5, 10) if size * decade >= least)
    # A value within a hundredth of a step of a tick does not earn another.
    return step * np.arange(math.floor(low / step + 0.01), math.ceil(high / step - 0.01) + 1)
