"""Divide the tendon's length into layers: short at grout faces and supports, long elsewhere."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tendonfem.case.tendon import Case
from tendonfem.meshing.sizes import Sizes, sizes_for
from tendonfem.runtime.errors import InputError

MOST_LAYERS = 20_000
_WINDOW_DIAMETERS = 5  # of solid grout beside the void in the mixed model
_LAYERS_IN_REACH = 16  # along the length over which a strand can slide


@dataclass(frozen=True)
class Layers:
    planes: np.ndarray
    """z of the planes that bound the layers."""
    bare: np.ndarray
    solid: np.ndarray
    deviators: tuple[int, ...] = ()
    """The index of each deviator's plane."""

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.planes)

    @property
    def supports(self) -> tuple[int, ...]:
        """The planes of the anchorages and deviators. A free length lies between each pair."""
        return (0, *self.deviators, len(self.planes) - 1)


class _Run(NamedTuple):
    """Neighbouring layers of one kind."""

    lengths: np.ndarray
    bare: bool = False
    solid: bool = False


def layers_for(case: Case) -> Layers:
    sizes = [sizes_for(case, index) for index in range(len(case.free_lengths))]
    split = case.mesh.split_layers
    fewest = sum(
        (end - start) / size.longest_layer
        for (start, end), size in zip(case.free_lengths, sizes, strict=True)
    )
    if fewest * split > MOST_LAYERS or min(size.shortest_layer for size in sizes) < 1e-4:
        raise InputError(
            f"mesh: past the limit of {MOST_LAYERS:,} layers of 0.1 mm or more; raise "
            "longest_layer and shortest_layer, or lower split_layers"
        )
    runs: list[_Run] = []
    ends = []
    for index, size in enumerate(sizes):
        runs += _free_length(case, index, size)
        ends.append(split * sum(len(run.lengths) for run in runs))
    counts = [len(run.lengths) * split for run in runs]
    lengths = np.repeat(np.concatenate([run.lengths for run in runs]) / split, split)
    return Layers(
        np.append(0, np.cumsum(lengths)),
        np.repeat([run.bare for run in runs], counts),
        np.repeat([run.solid for run in runs], counts),
        tuple(ends[:-1]),
    )


def _free_length(case: Case, index: int, sizes: Sizes) -> list[_Run]:
    """Each free length is divided as a tendon of that length would be."""
    (first, last), model = case.free_lengths[index], case.analysis.model
    if case.bare_span is None or index != case.void_free_length:
        return [_Run(_beams(case, first, last, sizes), solid=model == "solid")]
    start, end = case.bare_span
    before = [run._replace(lengths=run.lengths[::-1]) for run in _side(case, start, first, sizes)]
    bare = _graded(end - start, sizes.shortest_layer, sizes.shortest_layer, sizes)
    return [*before[::-1], _Run(bare, True, model != "beam"), *_side(case, end, last, sizes)]


def _side(case: Case, face: float, support: float, sizes: Sizes) -> list[_Run]:
    """The grouted layers from a grout face to the nearest support."""
    length, model = abs(support - face), case.analysis.model
    window, at_support = _WINDOW_DIAMETERS * case.steel.diameter, _at_support(case, sizes)
    if length == 0:
        return []
    if model == "beam":
        return [_Run(_beams(case, face, support, sizes))]
    if model == "solid" or length < 2 * window:
        return [_Run(_graded(length, sizes.shortest_layer, at_support, sizes), solid=True)]
    return [
        _Run(_graded(window, sizes.shortest_layer, sizes.longest_layer, sizes), solid=True),
        _Run(_graded(length - window, at_support, at_support, sizes)),
    ]


def _at_support(case: Case, sizes: Sizes) -> float:
    """A clamped end bends within a few duct diameters."""
    return min(2.5 * case.tendon.duct_diameter, sizes.longest_layer)


def _beams(case: Case, start: float, end: float, sizes: Sizes) -> np.ndarray:
    """Grouted layers in order from `start` to `end`, which may lie either way round."""
    length, at_support = abs(end - start), _at_support(case, sizes)
    if case.bond is None or case.bare_span is None:
        return _graded(length, at_support, at_support, sizes)
    # No strand slides further from a grout face than friction needs to anchor its strength.
    reach = case.steel.ultimate_stress * case.steel.area / case.bond.per_length(case.steel.diameter)
    first, last = case.bare_span

    def size_at(x: np.ndarray) -> np.ndarray:
        z = start + np.sign(end - start) * x
        from_face = np.maximum(first - z, z - last)
        near = reach / _LAYERS_IN_REACH / 8 + from_face / 4
        within = reach / _LAYERS_IN_REACH + np.maximum(from_face - reach, 0) / 2
        by_support = at_support + 0.7 * np.minimum(x, length - x)
        return np.minimum.reduce([near, within, by_support]).clip(max=sizes.longest_layer)

    # Equal steps of ∫ dx/size, on samples that crowd towards both ends.
    x = length * (1 - np.cos(np.linspace(0, np.pi, 2001))) / 2
    counted = np.append(0, np.cumsum(np.diff(x) / size_at((x[:-1] + x[1:]) / 2)))
    steps = np.linspace(0, counted[-1], math.ceil(counted[-1]) + 1)
    return np.diff(np.interp(steps, counted, x))


def _graded(length: float, first: float, last: float, sizes: Sizes) -> np.ndarray:
    """The fewest layers that grow from each end by no more than the mesh's ratio."""
    count = max(1, math.ceil(length / sizes.longest_layer - 1e-6))
    while True:
        growth = float(sizes.growth) ** np.minimum(np.arange(count), 60)
        lengths = np.minimum(np.minimum(first * growth, last * growth[::-1]), sizes.longest_layer)
        if lengths.sum() >= length * (1 - 1e-9):
            return lengths * length / lengths.sum()
        count += 1
