"""The critical number of breaks over any keys of a case: on a grid, or as Sobol indices."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from tendonfem.analyses.studies.batch.dispatch import Resources
from tendonfem.analyses.studies.sweep import MOST_CASES, check_rupture, check_sampling
from tendonfem.analyses.studies.sweep_points import make_points
from tendonfem.analyses.studies.sweep_solving import SweepPoint, solve_points
from tendonfem.case.sweep_axes import sweep_axes
from tendonfem.case.tendon import Case
from tendonfem.case.tendon_tables import Sweep
from tendonfem.case.variation import Variation
from tendonfem.results.varied_sweep import SobolIndex, VariedRow, VariedSweepResult, point_name
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.progress import Progress

_SOBOL_SAMPLES_AXIAL, _SOBOL_SAMPLES = 512, 128
_MOST_LEFT_OUT = 0.05  # of the samples; more would bias the indices towards what converges


def run_varied_sweep(case: Case, resources: Resources, progress: Progress) -> VariedSweepResult:
    sweep, axes = case.sweep or Sweep(), _axes(case)
    grids = [axis.grid() for axis in axes]
    if (count := math.prod(map(len, grids))) > MOST_CASES:
        sizes = (f"{len(grid):,} of {axis.name}" for axis, grid in zip(axes, grids, strict=True))
        raise InputError(
            f"sweep.vary: {count:,} cases ({' × '.join(sizes)}) are past the limit of "
            f"{MOST_CASES:,}; give fewer values"
        )
    points = make_points(case, axes, list(product(*grids)), progress)
    if not any(point.trial for point in points):
        raise InputError(f"no point of the grid is a valid tendon. {_first_invalid(axes, points)}")
    for trial in (point.trial for point in points if point.trial and sweep.samples):
        _check_scatter(trial.case, count * sweep.samples)
    rows = solve_points(points, resources, progress)
    if sweep.samples:
        rows = _with_bands(sweep, points, rows, progress)
    return _result(case, points, rows)


def run_sensitivity(case: Case, resources: Resources, progress: Progress) -> VariedSweepResult:
    """Each range is uniform, and each value of a list is equally likely."""
    from tendonfem.analyses.studies.sobol import sobol_design, sobol_indices

    sweep, axes = case.sweep or Sweep(), _axes(case)
    inputs = [axis for axis in axes if len(axis.listed) > 1]
    if not sweep.vary or len(inputs) < 2:
        raise InputError(
            "sensitivity: compares two or more keys; give each as --vary KEY=LOW..HIGH"
        )
    usual = _SOBOL_SAMPLES_AXIAL if case.analysis.model == "axial" else _SOBOL_SAMPLES
    samples = 1 << ((sweep.samples or usual) - 1).bit_length()
    if (count := samples * (len(inputs) + 2)) > MOST_CASES:
        raise InputError(
            f"sweep.samples: {samples:,} samples of {len(inputs)} keys need {count:,} cases, past "
            f"the limit of {MOST_CASES:,}; give fewer samples or keys"
        )
    design = sobol_design(len(inputs), samples, sweep.seed).reshape(count, -1)
    shares = dict(zip((axis.name for axis in inputs), design.T, strict=True))
    columns = [map(axis.at, shares.get(axis.name, np.zeros(count))) for axis in axes]
    points = make_points(case, axes, list(zip(*columns, strict=True)), progress)
    if not all(point.trial for point in points):
        raise InputError(
            "sensitivity: every sample must be a valid tendon, so narrow the ranges. "
            + _first_invalid(axes, points)
        )
    points = [replace(point, sound_first=None) for point in points]
    rows = [replace(row, ruptures=()) for row in solve_points(points, resources, progress)]
    result = replace(_result(case, points, rows), sobol_samples=samples)
    values = np.array([row.lambda_crit for row in rows], float).reshape(-1, samples)
    if np.isnan(values).any(axis=0).mean() > _MOST_LEFT_OUT:
        return result
    indices, errors = sobol_indices(values, sweep.seed)
    found = [
        SobolIndex(axis.name, *numbers)
        for axis, numbers in zip(inputs, np.vstack([indices, errors]).T.tolist(), strict=True)
    ]
    return replace(result, sensitivity=tuple(sorted(found, key=lambda index: -index.total)))


def _axes(case: Case) -> list[Variation]:
    """With the faults that would spoil every point refused."""
    axes, damage = sweep_axes(Case, case.sweep or Sweep()), case.damage
    names = {axis.name for axis in axes}
    if "analysis.rupture" not in names:
        check_rupture(case)
    degrees = sorted(names & {"sweep.degree", "damage.degree", "damage.pit_depth"})
    if degrees and not (damage.corroded or names & {"sweep.corroded_share", "damage.corroded"}):
        raise InputError(
            f"{degrees[0]}: no strand is corroded; give damage.corroded or sweep.corroded_share"
        )
    own = damage.pit_depth or damage.degree
    if "sweep.corroded_share" in names and not degrees and not (len(own) == 1 and own[0]):
        raise InputError("sweep.corroded_share: needs one degree of corrosion; give sweep.degree")
    return axes


def _first_invalid(axes: Sequence[Variation], points: Sequence[SweepPoint[VariedRow]]) -> str:
    row = next(point.row for point in points if not point.trial)
    return f"At {point_name(axes, row)}: {row.error}"


def _result(
    case: Case, points: Sequence[SweepPoint[VariedRow]], rows: Sequence[VariedRow]
) -> VariedSweepResult:
    trials = [point.trial for point in points if point.trial]
    orders = {trial.order for trial in trials}
    # One line of each kind, since each point would put its own number into it.
    notes = {note[-40:]: note for trial in trials for note in trial.case.warnings()}
    order = orders.pop() if len(orders) == 1 else ()
    return VariedSweepResult(case, order, tuple(rows), notes=tuple(notes.values()))


def _check_scatter(case: Case, total: int) -> None:
    check_sampling(case, total)
    if case.damage.pit_depth or case.damage.broken_wires or len(set(case.damage.degree)) > 1:
        raise InputError(
            "sweep.samples: the samples need one degree of corrosion, without pit depths or broken "
            "wires; change [damage], or leave out the samples"
        )


def _with_bands(
    sweep: Sweep,
    points: Sequence[SweepPoint[VariedRow]],
    rows: Sequence[VariedRow],
    progress: Progress,
) -> list[VariedRow]:
    from tendonfem.analyses.studies.sweep_bands import own_band

    banded: list[VariedRow] = []
    for point, row in zip(points, rows, strict=True):
        progress("sampling", len(banded), len(rows))
        band = own_band(point.trial.case, sweep, row) if point.trial else None
        banded.append(replace(row, band=band))
    return banded
