"""Turn a girder, a scenario and sampled materials into arrays for the fibre analysis."""

from collections.abc import Iterator

import numpy as np

from tendonfem.materials.pitted_strand import LARGEST_PIT_RATIO, Values, WireGroups
from tendonfem.tools.girder.case import Girder
from tendonfem.tools.girder.concrete import concrete_properties
from tendonfem.tools.girder.moment_curvature import FibreSection
from tendonfem.tools.girder.pitted_bar import BarSteel, bar_area_share
from tendonfem.tools.girder.sampling import MaterialDraws, lognormal_factor
from tendonfem.tools.girder.scenarios import Scenario, corroded_counts
from tendonfem.tools.girder.section import Bars, Strands


def fibre_sections(
    girder: Girder, scenario: Scenario, draws: MaterialDraws
) -> Iterator[FibreSection]:
    """One section for each sample."""
    tops = np.cumsum([layer.height for layer in girder.layers])
    layers = np.column_stack([[0, *tops[:-1]], tops, [layer.widths for layer in girder.layers]])
    law = girder.concrete
    concrete = concrete_properties(
        draws.concrete_strengths, law.peak_strain, law.crushing_strain, law.tension == "softening"
    )
    steel = [_strand_fibres(girder.strands, scenario, draws)]
    if girder.bars:
        steel.append(_bar_fibres(girder.bars, girder.strands.wire_radius, scenario, draws))
    for sample in range(len(concrete)):
        fibres = np.concatenate([part[sample] for part in steel])
        yield FibreSection(layers, np.ascontiguousarray(concrete[sample]), fibres)


def _pit_ratios(scenario: Scenario, scores: np.ndarray | None) -> Values:
    if scores is None:
        return scenario.pit_ratio
    ratios = scenario.pit_ratio * lognormal_factor(scores, scenario.pit_scatter)
    return np.minimum(ratios, LARGEST_PIT_RATIO)


def _fibre_table(columns: list[Values], corners: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
    """The steel array of `FibreSection` for every sample, indexed (sample, fibre, column).

    Each column is broadcast over (sample, strand or row of bars, group of wires or bars). The
    corner strains and stresses of the steel's law make the last six columns.
    """
    columns += [part[:, :, None, corner] for part in corners for corner in range(3)]
    table = np.stack(np.broadcast_arrays(*columns), axis=-1)
    return table.reshape(len(table), -1, len(columns))


def _strand_fibres(strands: Strands, scenario: Scenario, draws: MaterialDraws) -> np.ndarray:
    rows, counts = strands.rows, corroded_counts(strands.rows, scenario.extent)
    heights = np.repeat([row.height for row in rows], [row.count for row in rows])
    corroded = np.concatenate(
        [np.arange(row.count) < count for row, count in zip(rows, counts, strict=True)]
    )
    wires = WireGroups.pitted(
        corroded * _pit_ratios(scenario, draws.strand_pit_scores),
        strands.outer_wire_area,
        strands.core_wire_area,
        draws.strand_steel.ultimate_strain,
        corroded * scenario.lost_wires,
    )
    # An intact strand is one fibre, since all its wires break together.
    areas = np.where(corroded[:, None], wires.areas, [0.0, 0.0, strands.area])
    prestrain = draws.prestress[..., None] / strands.modulus
    table = _fibre_table(
        [heights[:, None], areas, prestrain, wires.rupture_strains], draws.strand_steel.corners()
    )
    return table[:, (corroded[:, None] | [False, False, True]).ravel()]


def _bar_fibres(
    bars: Bars, wire_radius: float, scenario: Scenario, draws: MaterialDraws
) -> np.ndarray:
    """Two fibres a row: its sound bars, and those pitted as deeply as the strands."""
    yield_stress = bars.yield_stress * draws.bar_yield_factor
    ultimate_strain = bars.ultimate_strain * draws.bar_strain_factor
    hardening_end = np.maximum(ultimate_strain, 2 * yield_stress / bars.modulus)
    steel = BarSteel(bars.modulus, yield_stress, bars.strength_ratio, hardening_end)
    pit_depths = _pit_ratios(scenario, draws.bar_pit_scores) * wire_radius
    shares = bar_area_share(pit_depths, np.array([row.diameter for row in bars.rows]))
    limits = np.stack(np.broadcast_arrays(hardening_end, steel.rupture_strain(shares)), axis=-1)
    pitted = corroded_counts(bars.rows, scenario.extent)
    areas = [
        np.array([row.count - count, count]) * row.bar_area
        for row, count in zip(bars.rows, pitted, strict=True)
    ]
    heights = np.array([[row.height] for row in bars.rows])
    return _fibre_table([heights, np.array(areas), 0.0, limits], steel.corners())
