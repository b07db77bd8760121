"""The fields that colour a scene: one value for each cell, or smooth from values at nodes."""

from __future__ import annotations

import math
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from tendonfem.post.grout import has_grout_stress, tensile_strength
from tendonfem.post.scene.surface import bare_layers, shown_layers
from tendonfem.results import stress_measures
from tendonfem.results.fields import material_of, numbered_keys

if TYPE_CHECKING:
    from tendonfem.case.tendon import Case
    from tendonfem.results.fields import Fields

# Label, unit, the factor from SI, and the measure that gives the field from a stress tensor.
_STEEL_FIELDS: dict[str, tuple[str, str, float, Callable[[np.ndarray], np.ndarray] | None]] = {
    "axial_stress": ("Axial stress", "MPa", 1e-6, stress_measures.axial),
    "von_mises": ("Von Mises stress", "MPa", 1e-6, stress_measures.von_mises),
    "plastic_strain": ("Plastic strain", "%", 100, None),
    "strain_used": ("Rupture strain used", "%", 100, None),
    "slip": ("Slip against the grout", "mm", 1e3, None),
}
_NEGLIGIBLE = 0.05  # of the scale; a broken strand's slight compression does not extend it
_NOTES = {
    "solved": "The peak at the grout face belongs to the idealisation of perfect bond.",
    "mixed": " Beyond the solids, the stress is recovered.",
    "bond": "This stress is recovered from the beams. It leaves out the strands' swelling and "
    "wedging.",
    "beam": "This stress is recovered from the beams. It leaves out the peak at the grout face, "
    "swelling and wedging.",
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
    note: str = ""
    """What the reader must know about this field, in whole sentences."""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})"

    @property
    def remark(self) -> str:
        return f"Pink is past {self.limit}" if self.overflows else ""

    def picked(self, cells: np.ndarray, smooth: np.ndarray) -> Colouring:
        return replace(self, values=self.values.take(cells, axis=1), smooth=smooth)


class Samples:
    """The nodes of some cells, each once for every material that meets there.

    Bare and grouted cells count as different materials, since their rupture strains differ and a
    beam's force jumps at a grout face. No view shows the nodes halfway along a solid cell.
    """

    def __init__(self, case: Case, fields: Fields, layers: np.ndarray) -> None:
        """`layers` says for each layer whether its cells are wanted."""
        from scipy import sparse  # the drawing processes load this module, and have no use for it

        split = fields.split_nodes
        self._kind = 2 * material_of(fields.strand) + bare_layers(case, fields.planes)[fields.layer]
        blocks = (fields.bricks[:, :16], fields.wedges[:, :12], fields.lines)
        sizes = np.concatenate([np.full(len(nodes), nodes.shape[1]) for nodes in blocks])
        cell = np.repeat(np.arange(len(sizes)), sizes)
        node = np.concatenate([nodes.ravel() for nodes in blocks])
        wanted = np.flatnonzero(layers[fields.layer][cell])
        keys, sample = numbered_keys(self._key(cell[wanted], node[wanted]))
        self._of_key = np.zeros(6 * len(fields.points), np.int32)
        self._of_key[keys] = np.arange(len(keys))
        self._cells = sparse.csr_array(
            (np.ones(len(wanted), np.float32), (sample, cell[wanted])), (len(keys), len(sizes))
        )
        self._take_values(fields)
        split_nodes = np.append(split.bricks[:, :16], split.wedges[:, :12])
        in_solid = wanted < len(split_nodes)
        self._split_node = np.full(len(keys), -1)
        self._split_node[sample[in_solid]] = split_nodes[wanted[in_solid]]
        self._material = keys % 6 // 2

    def of(self, fields: Fields) -> Samples:
        """The same samples, for other values on the same mesh."""
        samples = copy(self)
        samples._take_values(fields)
        return samples

    def _take_values(self, fields: Fields) -> None:
        self._fields = fields
        self._living = (self._cells @ fields.alive.T.astype(np.float32)).clip(1)

    def index(self, cell: np.ndarray, node: np.ndarray) -> np.ndarray:
        """A node that is not its cell's, as in the rod of a broken strand, gets any sample."""
        return self._of_key[self._key(cell, node)]

    def smoothed(self, means: np.ndarray, at_nodes: np.ndarray | None = None) -> np.ndarray:
        """(frame, sample): `at_nodes` in solids, if given; else the mean of the living cells."""
        smooth = (self._cells @ (means * self._fields.alive).T / self._living).T.copy()
        if at_nodes is not None:
            in_solid = self._split_node >= 0
            smooth[:, in_solid] = at_nodes[:, self._split_node[in_solid]]
        return smooth

    def stress(self, in_grout: bool) -> tuple[np.ndarray, np.ndarray]:
        """The samples in solid grout or steel, and their stress in MPa as (frame, sample, 6)."""
        assert self._fields.stress is not None
        chosen = np.flatnonzero((self._split_node >= 0) & (self._material == (not in_grout)))
        return chosen, self._fields.stress.take(self._split_node[chosen], axis=1) / 1e6

    def of_cells(self, chosen: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From the values at some samples: (frame, cell) means, and (frame, sample) for all."""
        smooth = np.zeros(self._living.shape[::-1], np.float32)
        smooth[:, chosen] = values
        return (self._cells.T @ smooth.T).T / self._cells.sum(axis=0).clip(1), smooth

    def _key(self, cell: np.ndarray, node: np.ndarray) -> np.ndarray:
        return 6 * node.astype(np.int64) + self._kind[cell]


def colourings_of(
    case: Case, fields: Fields, samples: Samples, fixed_scale: bool
) -> dict[str, Colouring]:
    """For all cells and samples. The scales suit the layers that are shown."""
    colourings = _steel_colourings(case, fields, samples, fixed_scale)
    return colourings | (
        _grout_colourings(case, fields, samples) if has_grout_stress(fields) else {}
    )


def _steel_colourings(
    case: Case, fields: Fields, samples: Samples, fixed_scale: bool
) -> dict[str, Colouring]:
    """The scales span the means: values at nodes rise without limit at a grout face's edge."""
    shown = shown_layers(case, fields.planes)
    judged = (bare_layers(case, fields.planes) if case.bare_span else shown)[fields.layer]
    strands = [np.flatnonzero(judged & (fields.strand == i + 1)) for i in range(case.strand_count)]
    is_seen = fields.alive & (fields.strand > 0) & shown[fields.layer]
    in_solids = None if fields.stress is None else samples.stress(in_grout=False)
    slip, colourings = fields.cell_slip(), {}
    for name, (label, unit, factor, measure) in _STEEL_FIELDS.items():
        if name != "slip":
            means = getattr(fields, name) * factor
        elif slip is not None:
            means = abs(slip) * factor
        else:
            continue
        smooth, steel = samples.smoothed(means), means[is_seen]
        if measure and in_solids:
            smooth[:, in_solids[0]] = measure(in_solids[1])
        low, high = steel.min(initial=0), steel.max(initial=0.1)
        low *= low < -_NEGLIGIBLE * high
        if name == "strain_used":
            ticks = _round_ticks(0, 100)
        elif fixed_scale and name != "slip":
            limit = case.steel.ultimate_stress if measure else case.steel.ultimate_strain
            ticks = _round_ticks(0, limit * factor)
        else:
            ticks = _round_ticks(low, high)
        worst = np.column_stack([means[:, cells].max(axis=1) for cells in strands])
        overflows = bool(name == "strain_used" and high > 100)
        colourings[name] = Colouring(label, unit, ticks, means, smooth, worst, overflows)
    return colourings


def _grout_colourings(case: Case, fields: Fields, samples: Samples) -> dict[str, Colouring]:
    chosen, stress = samples.stress(in_grout=True)
    is_grout = (fields.strand == 0) & shown_layers(case, fields.planes)[fields.layer]
    is_recovered = is_grout & (False if fields.is_recovered is None else fields.is_recovered)
    is_solved = (is_grout & ~is_recovered)[: fields.solid_count].any()
    note = _NOTES["solved" if is_solved else "bond" if case.bond else "beam"]
    if is_solved and is_recovered.any():
        note += _NOTES["mixed"]

    def in_grout(label: str, values: np.ndarray, is_signed: bool = False) -> Colouring:
        means, smooth = samples.of_cells(chosen, values)
        worst = values.max(axis=1, keepdims=True, initial=0)
        # At a face of solved grout the nodes' values rise without limit, and would darken the rest.
        spanned = means[:, is_grout] if is_solved else values
        ticks = _round_ticks(spanned.min(initial=0) * is_signed, spanned.max(initial=1))
        return Colouring(
            label, "MPa", ticks, means, smooth, worst, overflows=bool(worst.max() > ticks[-1]),
            in_grout=True, limit=f"{ticks[-1]:g} MPa", note=note,
        )  # fmt: skip

    principal = in_grout(
        "Grout's largest principal stress", stress_measures.largest_principal(stress)
    )
    strength, origin = tensile_strength(case)
    shear = stress_measures.lengthwise_shear(stress)
    per_cent = 100e6 / strength
    return {
        "grout_axial": in_grout("Grout's axial stress", stress_measures.axial(stress), True),
        "grout_shear": in_grout("Grout's lengthwise shear", shear),
        "grout_principal": principal,
        "grout_strength_used": Colouring(
            "Grout's tensile strength used", "%", _round_ticks(0, 100), per_cent * principal.values,
            per_cent * principal.smooth, per_cent * principal.worst,
            overflows=bool(per_cent * principal.worst.max() > 100), in_grout=True,
            limit=f"the {origin} {strength / 1e6:.3g} MPa", note=note,
        ),
    }  # fmt: skip


def _round_ticks(low: float, high: float) -> np.ndarray:
    least = (high - low) / 6
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(size * decade for size in (1, 2, 2.5, 4, 5, 10) if size * decade >= least)
    # A value within a hundredth of a step of a tick does not earn another.
    return step * np.arange(math.floor(low / step + 0.01), math.ceil(high / step - 0.01) + 1)
