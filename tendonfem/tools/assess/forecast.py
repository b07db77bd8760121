"""An inspected tendon's margin, and the odds and years that scatter and a rate give it."""

from collections.abc import Sequence

import numpy as np

from tendonfem.analyses.tendon import scatter
from tendonfem.analyses.tendon.margin import (
    corrosion_margin,
    forces_left,
    sampled_margins,
    sound_breaks_to_loss,
)
from tendonfem.case.options import Options
from tendonfem.case.tendon import Case
from tendonfem.materials.corrosion import pit_ratio_of_loss
from tendonfem.materials.pitted_strand import outer_wire_radius
from tendonfem.results.estimate import DepthEstimate, Estimate
from tendonfem.tools.assess.inspection import Inspected
from tendonfem.tools.assess.outlook import Forecast, Odds, Outlook

LEAST_STANDING = 20  # fewer samples than this hold no 5% value
_CURVE_POINTS = 31
_LEAST_CURVE_DEPTH = 0.5e-3


def outlook_of(tendon: Inspected, cases: Sequence[Case], options: Options) -> Outlook:
    """`cases` are the ways in which the tendon may be held; the worst counts, sample by sample."""
    margin = min(corrosion_margin(case).margin for case in cases)
    depths = np.linspace(0, max(1.3 * margin, _LEAST_CURVE_DEPTH), _CURVE_POINTS)
    depths = np.union1d(depths, [max(margin - 1e-6, 0), margin])
    forces = np.min([forces_left(case, depths) for case in cases], axis=0)
    rate, odds = _rate(tendon), None
    if options.samples:
        is_given = "ultimate strain" in tendon.given
        strain = cases[0].steel.ultimate_strain if is_given else scatter.ULTIMATE_STRAIN_MEAN
        cov = 0.0 if is_given else scatter.ULTIMATE_STRAIN_COV
        draws = scatter.draw(cases[0].strand_count, options.samples, options.seed, strain, cov)
        margins = np.min([sampled_margins(case, draws, strain) for case in cases], axis=0)
        odds = odds_of(margins, rate, options.horizon)
    curve = tuple(depths.tolist()), tuple(forces.round(4).tolist())
    counts = map(sound_breaks_to_loss, cases if options.basis == "cautious" else ())
    breaks = min((count for count in counts if count is not None), default=None)
    return Outlook(forces.item(0), margin, *curve, rate, odds, breaks)


def odds_of(margins: np.ndarray, rate: float | None, horizon: float) -> Odds:
    standing, forecast = margins[margins > 0], None
    if rate is not None and len(standing) >= LEAST_STANDING:
        within = Estimate.chance(int((standing <= rate * horizon).sum()), len(standing))
        levels = (0.05, 0.5, 0.95) if rate else ()
        years = (Estimate.quantile(standing / rate, level) for level in levels)
        forecast = Forecast(len(standing), within, *years)
    return Odds(
        Estimate.chance(len(margins) - len(standing), len(margins)),
        DepthEstimate.quantile(margins, 0.05),
        DepthEstimate.quantile(margins, 0.5),
        forecast,
    )


def _rate(tendon: Inspected) -> float | None:
    """As given, or the present pit over the years that it took."""
    if not tendon.years_corroding:
        return tendon.corrosion_rate
    damage, radius = tendon.case.damage, outer_wire_radius(tendon.case.steel.area)
    depth = max(damage.pit_depth or [pit_ratio_of_loss(max(damage.degree)) * radius])
    return depth / tendon.years_corroding if depth else None
