"""Fields in which solid cells stand for the beams."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tendonfem.case.tendon import Case
from tendonfem.meshing.section import DUCT
from tendonfem.results.fields import Fields
from tendonfem.results.recovery.section import swept_section
from tendonfem.results.recovery.sweep import SweptLength
from tendonfem.results.stress_measures import lengthwise_shear
from tendonfem.runtime.errors import InputError, MissingLibraryError, ResourceError

MOST_VALUES = 20_000_000
"""Of nodes times frames. Each takes about 100 bytes while the solid is built and drawn."""


def recovery_problem(
    case: Case, fields: Fields, layers: np.ndarray | None = None, most: int | None = None
) -> str | None:
    """Why the beams in these layers cannot be shown as solids, or None if they can.

    `most` replaces the limit `MOST_VALUES`.
    """
    most = most or MOST_VALUES
    try:
        nodes = sum(length.node_count for length in _lengths(case, fields, layers))
    except MissingLibraryError:
        return "gmsh is not available"
    except InputError:
        return "the strands lie too close to each other or to the duct to be meshed"
    except ResourceError as error:
        return str(error)
    if nodes * len(fields.alive) > most:
        return f"the solid would pass the limit of {most:,} nodes times steps"
    return None


def recovered(
    case: Case, fields: Fields, layers: np.ndarray | None = None, keep_lines: bool = False
) -> Fields:
    """`fields` with the section swept along its beams, or unchanged if `recovery_problem` says why.

    `layers` says for each layer whether it is wanted; by default all are. The lines of those layers
    are dropped, unless `keep_lines`.
    """
    if recovery_problem(case, fields, layers) or not (lengths := [*_lengths(case, fields, layers)]):
        return fields
    frames, first_line = len(fields.alive), fields.solid_count
    starts = np.cumsum([0, *(length.node_count for length in lengths)])
    stress = np.zeros((frames, starts[-1], 6), np.float32)
    displacement = np.empty((frames, starts[-1], 3), np.float32)
    for length, start, end in zip(lengths, starts, starts[1:], strict=False):
        length.write_stress(stress[:, start:end])
        length.write_displacement(displacement[:, start:end])

    # Each cell takes its values from a `source`: itself, or the line that it is swept along.
    blocks, sources, is_new, strands, means = [], [], [], [], []
    solved = np.split(np.arange(first_line), [len(fields.bricks)])
    for old, cells, faces in zip(
        (fields.bricks, fields.wedges), solved, swept_section(case).faces, strict=True
    ):
        nodes, strand, lines, axial = zip(*(length.cells(faces) for length in lengths), strict=True)
        new = np.vstack([each + start for each, start in zip(nodes, starts, strict=False)])
        blocks.append(np.vstack([old, len(fields.points) + new]))
        sources += [cells, first_line + np.concatenate(lines)]
        is_new += [np.zeros(len(old), bool), np.ones(len(new), bool)]
        strands += strand
        means.append([np.hstack(axial), _mean_shear(stress, new)])
    kept = np.ones(len(fields.lines), bool)
    kept[np.concatenate(sources[1::2]) - first_line] = keep_lines
    source = np.concatenate([*sources, first_line + np.flatnonzero(kept)])
    is_recovered = np.concatenate([*is_new, np.zeros(kept.sum(), bool)])
    axial_stress, von_mises = fields.axial_stress[:, source], fields.von_mises[:, source]
    numbers = fields.strand[source]
    numbers[is_recovered] = np.concatenate(strands)
    mean_axial, mean_shear = np.concatenate(means, axis=-1)
    axial_stress[:, is_recovered] = mean_axial
    von_mises[:, is_recovered] = np.sqrt(mean_axial**2 + 3 * mean_shear**2)
    if first_line:  # the first release kept no stress tensor for its solids
        stress = None if fields.stress is None else np.hstack([fields.stress, stress])  # type: ignore[assignment]
    return replace(
        fields,
        points=np.vstack([fields.points, *(length.points() for length in lengths)]),
        bricks=blocks[0],
        wedges=blocks[1],
        lines=fields.lines[kept],
        strand=numbers,
        layer=fields.layer[source],
        displacement=np.hstack([fields.displacement, displacement]),
        alive=fields.alive[:, source],
        axial_stress=axial_stress,
        von_mises=von_mises,
        plastic_strain=fields.plastic_strain[:, source],
        strain_used=fields.strain_used[:, source],
        stress=stress,
        stress_gradient=None,
        is_recovered=is_recovered,
    )


def _mean_shear(stress: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """(frame, cell): over the nodes halfway along each cell."""
    halfway = np.hsplit(cells, 5)[-1].T
    return lengthwise_shear(stress.take(halfway, axis=1)).mean(axis=1)


def _lengths(case: Case, fields: Fields, layers: np.ndarray | None) -> Iterator[SweptLength]:
    lines, count = _line_table(case, fields), len(fields.planes) - 1
    is_wanted = (lines[1] >= 0) & (True if layers is None else layers)
    # Values jump at a grout face, at the end of the solids, and where a deviator holds the grout.
    jumps = np.diff(lines >= 0, axis=1).sum(axis=0) > 0
    for deviator in case.deviators:
        jumps[abs(fields.planes[1:-1] - deviator.at).argmin()] = True
    for smooth in np.split(np.arange(count), np.flatnonzero(jumps) + 1):
        wanted = smooth[is_wanted[smooth]]
        for piece in np.split(wanted, np.flatnonzero(np.diff(wanted) > 1) + 1):
            if len(piece):
                yield SweptLength(fields, swept_section(case), lines, smooth, piece)


def _line_table(case: Case, fields: Fields) -> np.ndarray:
    """(strand, layer): the index of each line, or -1. The last row is for the duct."""
    table = np.full((case.strand_count + 2, len(fields.planes) - 1), -1)
    cells = slice(fields.solid_count, None)
    table[fields.strand[cells], fields.layer[cells]] = np.arange(len(fields.lines))
    table[DUCT] = table[0]
    return table
