"""Turn a girder, a scenario and sampled materials into arrays for the fibre analysis."""

from collections.abc import Iterator, Sequence

import numpy as np

from tendonfem.materials.pitted_strand import LARGEST_PIT_RATIO, Values, WireGroups
from tendonfem.tools.girder.case import Girder
from tendonfem.tools.girder.concrete import concrete_properties
from tendonfem.tools.girder.moment_curvature import CORNER_STRESSES, FibreSection
from tendonfem.tools.girder.pitted_bar import BarSteel, bar_area_share
from tendonfem.tools.girder.sampling import GirderDraws, lognormal_factor
from tendonfem.tools.girder.scenarios import Scenario, corroded_counts
from tendonfem.tools.girder.section import Bars, Concrete, Layer, Strands


def fibre_sections(
    girder: Girder, scenario: Scenario, draws: GirderDraws
) -> Iterator[FibreSection]:
    """One section for each sample."""
    layers = _layer_table(girder.layers)
    concrete = _concrete_table(draws.concrete_strengths, girder.concrete)
    steel = [_strand_fibres(girder.strands, scenario, draws)]
    if girder.bars:
        steel.append(_bar_fibres(girder.bars, girder.strands.wire_radius, scenario, draws))
    for sample in range(len(concrete)):
        fibres = np.concatenate([part[sample] for part in steel])
        yield FibreSection(layers, np.ascontiguousarray(concrete[sample]), fibres)


def intact_section(
    layers: Sequence[Layer], law: Concrete, strands: Strands | None, bars: Bars | None
) -> FibreSection:
    """A section without corrosion, at mean values. Each row of steel is one fibre."""
    steel = [np.empty((0, CORNER_STRESSES + 3))]
    if strands:
        prestrain, corners = strands.prestress / strands.modulus, strands.steel.corners()
        steel += [
            np.r_[row.height, row.count * strands.area, prestrain, corners[0][-1], *corners]
            for row in strands.rows
        ]
    if bars:
        corners = _bar_steel(bars, np.ones(()), np.ones(())).corners()
        steel += [
            np.r_[row.height, row.count * row.bar_area, 0.0, corners[0][-1], *corners]
            for row in bars.rows
        ]
    concrete = _concrete_table(np.array([layer.strength for layer in layers]), law)
    return FibreSection(_layer_table(layers), concrete, np.vstack(steel))


def _layer_table(layers: Sequence[Layer]) -> np.ndarray:
    tops = np.cumsum([layer.height for layer in layers])
    return np.column_stack([[0, *tops[:-1]], tops, [layer.widths for layer in layers]])


def _concrete_table(strengths: np.ndarray, law: Concrete) -> np.ndarray:
    return concrete_properties(
        strengths, law.peak_strain, law.crushing_strain, law.tension == "softening"
    )


def _bar_steel(bars: Bars, yield_factor: np.ndarray, strain_factor: np.ndarray) -> BarSteel:
    yield_stress, strain = bars.yield_stress * yield_factor, bars.ultimate_strain * strain_factor
    hardening_end = np.maximum(strain, 2 * yield_stress / bars.modulus)
    return BarSteel(bars.modulus, yield_stress, bars.strength_ratio, hardening_end)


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


def _strand_fibres(strands: Strands, scenario: Scenario, draws: GirderDraws) -> np.ndarray:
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
    bars: Bars, wire_radius: float, scenario: Scenario, draws: GirderDraws
) -> np.ndarray:
    """Two fibres a row: its sound bars, and those pitted as deeply as the strands."""
    steel = _bar_steel(bars, draws.bar_yield_factor, draws.bar_strain_factor)
    pit_depths = _pit_ratios(scenario, draws.bar_pit_scores) * wire_radius
    shares = bar_area_share(pit_depths, np.array([row.diameter for row in bars.rows]))
    strains = np.broadcast_arrays(steel.ultimate_strain, steel.rupture_strain(shares))
    limits = np.stack(strains, axis=-1)
    pitted = corroded_counts(bars.rows, scenario.extent)
    areas = [
        np.array([row.count - count, count]) * row.bar_area
        for row, count in zip(bars.rows, pitted, strict=True)
    ]
    heights = np.array([[row.height] for row in bars.rows])
    return _fibre_table([heights, np.array(areas), 0.0, limits], steel.corners())
