"""From what an inspector saw to the pits in the strands."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from tendonfem.tools.girder.case import Girder
from tendonfem.tools.girder.section import Row

# The ratio of the paper's Eqs. 2 and 1, which are fitted to scans of corroded strands.
SCANNED_PIT_SCATTER = 0.2238 / 0.4113


@dataclass(frozen=True)
class Scenario:
    intensity: str
    pit_ratio: float = 0.0
    pit_scatter: float = SCANNED_PIT_SCATTER
    lost_wires: int = 0
    category_index: float | None = None  # the paper's kint,1
    extent: float = 0.0


INTACT = Scenario("intact")
# The paper's Table 2. Its medium scatter is illegible, so that of the scans is assumed.
CATEGORIES = {
    "low": Scenario("low", 0.14, 0.07 / 0.14, category_index=0.25),
    "medium": Scenario("medium", 0.43, category_index=0.5),
    "high": Scenario("high", 0.82, 0.25 / 0.82, lost_wires=2, category_index=1.0),
}


def list_scenarios(girder: Girder) -> list[Scenario]:
    """The intact girder, then every extent at every intensity."""
    corrosion, strands = girder.corrosion, girder.strands
    if corrosion is None:
        return [INTACT]
    measured = [
        (f"{width * 1e3:.4g} mm crack", corrosion.pit_ratio_at(width, strands))
        for width in corrosion.crack_width or ()
    ] + [
        (f"{depth * 1e3:.4g} mm pit", depth / strands.wire_radius)
        for depth in corrosion.pit_depth or ()
    ]
    levels = [CATEGORIES[name] for name in corrosion.intensity or ()]
    levels += [Scenario(name, ratio, lost_wires=corrosion.lost_wires) for name, ratio in measured]
    if girder.sampling.pit_scatter is not None:
        levels = [replace(level, pit_scatter=girder.sampling.pit_scatter) for level in levels]
    corroded = [replace(level, extent=extent) for extent in corrosion.extent for level in levels]
    return [INTACT, *corroded]


def corroded_counts(rows: Sequence[Row], extent: float) -> list[int]:
    """How many corrode in each row: `extent` of the external ones, rounded up, lowest first."""
    left = math.ceil(extent * sum(row.external for row in rows) - 1e-9)
    counts = [0] * len(rows)
    for index in sorted(range(len(rows)), key=lambda index: rows[index].height):
        counts[index] = min(left, rows[index].external)
        left -= counts[index]
    return counts
