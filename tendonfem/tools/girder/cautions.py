"""What a user should know before relying on a girder's result."""

from collections.abc import Sequence

from scipy import stats

from tendonfem.materials import pitted_strand as scps
from tendonfem.tools.girder.case import Girder
from tendonfem.tools.girder.result import ScenarioResult
from tendonfem.tools.girder.sampling import design_fractile
from tendonfem.tools.girder.scenarios import Scenario
from tendonfem.tools.girder.splitting_crack import WIDEST_USED_CRACK
from tendonfem.tools.strand.analysis import range_warnings

_STRONGEST_NORMAL_CONCRETE = 58e6  # the mean of C50/60; stronger concrete crushes sooner
_SIMPLIFIED_EXCESS = 0.02
_POOR_FIT_CHANCE = 0.01
_POOR_FIT_MARGIN = 0.01  # a smaller miss than this share of the design moment is not reported


def input_cautions(girder: Girder, scenarios: Sequence[Scenario]) -> list[str]:
    strands, sampling = girder.strands, girder.sampling
    deepest = max(scenario.pit_ratio for scenario in scenarios)
    found = range_warnings(strands, deepest)
    breaking_pit = scps.pit_ratio_at_rupture(strands.prestress / strands.modulus)
    if deepest >= breaking_pit:
        found.append(
            f"the prestress alone breaks wires with pits of "
            f"{breaking_pit * strands.wire_radius * 1e3:.2f} mm or more; they carry nothing"
        )
    if strands.prestress > scps.PROPORTIONAL_SHARE * strands.ultimate_stress:
        found.append(
            "the prestress is past the proportional limit, 70 % of the strength, so the strands "
            "start below it; give the stress left after losses"
        )
    widths = girder.corrosion.crack_width if girder.corrosion else None
    if widths and max(widths) > WIDEST_USED_CRACK * (1 + 1e-9):
        found.append(
            f"a crack of {max(widths) * 1e3:g} mm is past the {WIDEST_USED_CRACK * 1e3:g} mm up to "
            "which the method was used; its pit is extrapolated, so measure it"
        )
    if max(layer.strength for layer in girder.layers) > _STRONGEST_NORMAL_CONCRETE:
        found.append(
            f"concrete above {_STRONGEST_NORMAL_CONCRETE / 1e6:g} MPa is outside the range of the "
            "default concrete law; check peak_strain and crushing_strain"
        )
    if 0 < sampling.samples * design_fractile(sampling) < 1:
        found.append(
            f"{sampling.samples} samples do not reach the {design_fractile(sampling):.2g} "
            "fractile, so the design moment is extrapolated; use more samples"
        )
    return found


def result_cautions(outcomes: Sequence[ScenarioResult], fractile: float) -> list[str]:
    found = []
    worst = max(outcomes, key=lambda outcome: outcome.simplified_moment_kNm - outcome.moment_kNm)
    if worst.simplified_moment_kNm > worst.moment_kNm * (1 + _SIMPLIFIED_EXCESS):
        found.append(
            f"the simplified moment is unsafe here: {worst.simplified_moment_kNm:.0f} kNm against "
            f"{worst.moment_kNm:.0f} kNm from the fibre analysis ({worst.name})"
        )
    for outcome in outcomes:
        samples, design = outcome.sampled_moments_kNm, outcome.design_moment_kNm
        if design is None:
            continue
        below = sum(moment < design * (1 - _POOR_FIT_MARGIN) for moment in samples)
        if stats.binom.sf(below - 1, len(samples), fractile) < _POOR_FIT_CHANCE:
            found.append(
                f"the fitted distribution misses the lower tail ({outcome.name}): {below} of "
                f"{len(samples)} samples lie more than {_POOR_FIT_MARGIN:.0%} below the design "
                f"moment; the lowest is {min(samples):.0f} kNm"
            )
    return found
