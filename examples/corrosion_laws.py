"""Both corrosion laws against 30 tensile tests on naturally pitted strands.

Each strand's section loss is derived from its measured pits by the pit law's area formulas.
Each ratio is the test's value over the law's.
"""

import numpy as np

from tendonfem.materials.steel import BRITTLE_DEGREE, SteelCurve
from tendonfem.tools.strand.analysis import compare_with_tests, tested_strand

PAPERS_YIELD_SHARE = 1760 / 1900

ratios = {}
for specimen in compare_with_tests():
    if not specimen.pit_ratio:
        continue
    strand = tested_strand(specimen.series)
    loss = 1 - strand.wires(specimen.pit_ratio).areas.sum() / strand.area
    strength = strand.ultimate_stress
    curve = SteelCurve(
        strand.modulus, 0.3, PAPERS_YIELD_SHARE * strength, strength, strand.ultimate_strain
    )
    strain = curve.rupture_strain(loss)
    predicted = {
        "vecino": (strain, curve.stress_at(strain) / 1e6),
        "pit": (specimen.model_strain, specimen.model_stress_MPa),
    }
    group = "Up to 11%" if loss <= BRITTLE_DEGREE else "Above 11%"
    for law, values in predicted.items():
        tested = np.array([specimen.test_strain, specimen.test_stress_MPa])
        ratios.setdefault((law, group), []).append(tested / values)

print("| Law | Section loss | Tests | Rupture strain: median ratio | Tests with a ratio below 1 "
      "| Strength: median ratio | Least ratio |")  # fmt: skip
print("|---" * 7 + "|")
for law in ("vecino", "pit"):
    for group in ("Up to 11%", "Above 11%"):
        strains, strengths = np.array(ratios[law, group]).T
        print(
            f"| `{law}` | {group} | {len(strains)} | {np.median(strains):.2f} "
            f"| {(strains < 1).sum()} | {np.median(strengths):.2f} | {strengths.min():.2f} |"
        )
