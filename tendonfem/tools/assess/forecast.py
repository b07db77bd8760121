"""The odds and the years that scatter and a rate of corrosion give an inspected tendon."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from tendonfem.analyses.tendon import scatter
from tendonfem.analyses.tendon.margin import WireModel, sampled_margins
from tendonfem.case.options import Options
from tendonfem.case.tendon import Case
from tendonfem.materials.pitted_strand import outer_wire_radius
from tendonfem.results.estimate import DepthEstimate, Estimate
from tendonfem.tools.assess.basis import GUARANTEED_STRAIN
from tendonfem.tools.assess.inspection import Inspected
from tendonfem.tools.assess.outlook import Forecast, Odds, Outlook
from tendonfem.tools.assess.scenarios import TendonScenario
from tendonfem.tools.assess.voids import breaking_pit_ratio, deepest_pit_ratio

_CURVE_POINTS = 31
_LEAST_CURVE_DEPTH = 0.5e-3


def outlook_of(tendon: Inspected, cases: Sequence[Case], options: Options) -> Outlook:
    """By the fast model alone, with the damage where `cases` have it. The worst of them counts."""
    scenarios = [TendonScenario(tendon, 0, False, "", case) for case in cases]
    models = [WireModel(case) for case in cases]
    margin, force = min(m.margin() for m in models), min(m.force_left() for m in models)
    return corrected_outlook(scenarios, margin, margin, force, rate_of(tendon), options)


def corrected_outlook(
    scenarios: Sequence[TendonScenario],
    fast_margin: float,
    margin: float,
    force_left: float,
    rate: float | None,
    options: Options,
) -> Outlook:
    """From the fast model, shifted down by as much as `margin` lies below its own."""
    depths = np.linspace(0, max(1.3 * margin, _LEAST_CURVE_DEPTH), _CURVE_POINTS)
    depths = np.union1d(depths, [max(margin - 1e-6, 0), margin])
    shifted = np.where(depths < margin, depths, depths + fast_margin - margin + 1e-12)
    each_forces = [WireModel(s.case).forces_left(shifted) - s.lost_elsewhere for s in scenarios]
    forces = np.min(each_forces, axis=0).clip(0, force_left)
    if margin == 0:
        forces[0] = force_left
    odds = None
    if options.samples and margin == 0:
        nothing, certain = DepthEstimate(0.0, 0.0, 0.0), Estimate(1.0, 1.0, 1.0)
        odds = Odds(certain, nothing, nothing, None if rate is None else Forecast(0, certain))
    elif options.samples:
        margins = (_sampled(scenarios, options) - (fast_margin - margin)).clip(0)
        odds = odds_of(margins, rate, options.horizon, margin)
    curve = tuple(depths.tolist()), tuple(forces.round(4).tolist())
    return Outlook(force_left, margin, *curve, rate, odds)


def odds_of(
    margins: np.ndarray, rate: float | None, horizon: float, nominal: float = np.inf
) -> Odds:
    """Over all samples. The 5% value is kept no higher than the `nominal` margin."""
    low, middle, high = (DepthEstimate.quantile(margins, level) for level in (0.05, 0.5, 0.95))
    low = DepthEstimate(*(min(value, nominal) for value in astuple(low)))
    standing, forecast = int((margins > 0).sum()), None
    if rate is not None:
        within = Estimate.chance(int((margins <= rate * horizon).sum()), len(margins))
        depths = (low, middle, high) if rate else ()
        years = (Estimate(*(value / rate for value in astuple(depth))) for depth in depths)
        forecast = Forecast(standing, within, *years)
    return Odds(Estimate.chance(len(margins) - standing, len(margins)), low, middle, forecast, high)


def rate_of(void: Inspected) -> float | None:
    """As given, or the deepest pit over the years that it took.

    A broken wire had at least the pit that breaks a wire at the tendon's stress.
    """
    if not void.years_corroding:
        return void.corrosion_rate
    case, ratio = void.case, deepest_pit_ratio(void.case)
    if case.damage.breaks or case.damage.broken_wires:
        ratio = max(ratio, breaking_pit_ratio(case))
    return ratio * outer_wire_radius(case.steel.area) / void.years_corroding or None


def _sampled(scenarios: Sequence[TendonScenario], options: Options) -> np.ndarray:
    """The worst scenario counts, sample by sample."""
    void = scenarios[0].void
    strain, count = void.case.steel.ultimate_strain, void.case.strand_count
    if "ultimate strain" not in void.given or np.isclose(strain, GUARANTEED_STRAIN):
        strain = scatter.ULTIMATE_STRAIN_MEAN
    cov = scatter.MEASURED_FORCE_COV if void.force_stands_for_intact else scatter.FORCE_COV
    draws = scatter.draw(count, options.samples, options.seed, strain, force_cov=cov)
    margins = np.full(options.samples, np.inf)
    for each in scenarios:
        margins = sampled_margins(each.case, draws, strain, margins)
    return margins
