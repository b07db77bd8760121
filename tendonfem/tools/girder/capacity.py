"""The capacity of each scenario, at mean values and over the samples."""

import warnings

import numpy as np

from tendonfem.runtime.errors import ConvergenceError, InputError, TendonfemWarning
from tendonfem.runtime.progress import Progress, silent
from tendonfem.tools.girder import moment_curvature as fibre
from tendonfem.tools.girder.case import Girder, GirderCase
from tendonfem.tools.girder.cautions import input_cautions, result_cautions
from tendonfem.tools.girder.fibres import fibre_sections
from tendonfem.tools.girder.result import GirderResult, ScenarioResult
from tendonfem.tools.girder.sampling import (
    GirderDraws,
    design_fractile,
    draw_samples,
    extreme_value_fractile,
    mean_values,
)
from tendonfem.tools.girder.scenarios import Scenario, corroded_counts, list_scenarios
from tendonfem.tools.girder.simplified import intensity_index, simplified_moment

_SAMPLES_BETWEEN_REPORTS = 100


def checked_curve(section: fibre.FibreSection) -> np.ndarray:
    """The moment-curvature curve, or an error if the analysis gave no valid one."""
    curve = fibre.trace(section)
    if curve[-1, fibre.EVENT] == fibre.CRUSHED_BY_PRESTRESS:
        raise InputError(
            "girder.strands.prestress: the prestress alone crushes the concrete, at mean values or "
            "in a sample; check it against the sizes and strengths in girder.layers"
        )
    if curve[-1, fibre.EVENT] == fibre.NO_EQUILIBRIUM:
        raise ConvergenceError("the fibre analysis found no equilibrium; no capacity is reported")
    return curve


def _cambered_branch(unloaded: fibre.FibreSection, moment: float) -> list[tuple[float, float]]:
    """The (curvature, moment) points at negative curvature, where prestress cambers the girder.

    They run from zero moment up to the `moment` at which the girder is straight.
    """
    section, tolerance = fibre.prestressed(unloaded)
    points, soffit = [(0.0, moment)], 0.0
    for curvature_times_height in np.geomspace(2e-5, 0.05, 60):
        if points[-1][1] <= 0:
            break
        curvature = -curvature_times_height / section.layers[-1, fibre.TOP]
        soffit, _, moment = fibre.balance(section, curvature, soffit, tolerance)
        if not soffit > -section.concrete[0, fibre.CRUSHING_STRAIN]:
            break
        if moment < 0:
            last_curvature, last_moment = points[-1]
            curvature += (last_curvature - curvature) * moment / (moment - last_moment)
        points.append((float(curvature), max(moment, 0.0)))
    return points[:0:-1]


def _analyse_scenario(
    girder: Girder, scenario: Scenario, draws: GirderDraws | None, progress: Progress
) -> ScenarioResult:
    section = next(fibre_sections(girder, scenario, mean_values(girder)))
    curve = checked_curve(section)
    peak = curve[np.argmax(curve[:, fibre.MOMENT])]
    ruptures = curve[curve[:, fibre.EVENT] == fibre.RUPTURE, fibre.MOMENT]
    points = np.array([*_cambered_branch(section, curve[0, fibre.MOMENT]), *curve[:, :2]])
    sampled = []
    for done, sample in enumerate(fibre_sections(girder, scenario, draws) if draws else ()):
        if done % _SAMPLES_BETWEEN_REPORTS == 0:
            progress("sampling", done, girder.sampling.samples)
        sampled.append(float(checked_curve(sample)[:, fibre.MOMENT].max()) / 1e3)
    fractile = design_fractile(girder.sampling)
    limits = {fibre.RUPTURE: "steel rupture", fibre.CRUSHING: "concrete crushing"}
    return ScenarioResult(
        extent=scenario.extent,
        intensity=scenario.intensity,
        corroded_strands=sum(corroded_counts(girder.strands.rows, scenario.extent)),
        pit_depth_mm=scenario.pit_ratio * girder.strands.wire_radius * 1e3,
        lost_wires=scenario.lost_wires,
        category_index=scenario.category_index,
        intensity_index=intensity_index(girder.strands, scenario.pit_ratio, scenario.lost_wires),
        moment_kNm=float(peak[fibre.MOMENT]) / 1e3,
        peak_curvature_per_m=float(peak[fibre.CURVATURE]),
        limited_by=limits.get(int(peak[fibre.EVENT]), "concrete softening"),
        first_rupture_moment_kNm=float(ruptures[0]) / 1e3 if len(ruptures) else None,
        simplified_moment_kNm=simplified_moment(girder, scenario) / 1e3,
        design_moment_kNm=(
            max(0.0, extreme_value_fractile(np.array(sampled), fractile)) if sampled else None
        ),
        curvatures_per_m=tuple(points[:, 0].tolist()),
        moments_kNm=tuple((points[:, 1] / 1e3).tolist()),
        sampled_moments_kNm=tuple(sampled),
    )


def _warn(cautions: list[str]) -> list[str]:
    for caution in cautions:
        warnings.warn(caution, TendonfemWarning, stacklevel=4)
    return cautions


def analyse_girder(case: GirderCase, progress: Progress = silent) -> GirderResult:
    girder = case.girder
    scenarios = list_scenarios(girder)
    cautions = _warn(input_cautions(girder, scenarios))
    progress("preparing the fibre analysis", 0, len(scenarios))
    draws = draw_samples(girder) if girder.sampling.samples else None
    outcomes: list[ScenarioResult] = []

    def report(activity: str, done: int, total: int) -> None:
        activity = f"{activity} scenario {len(outcomes) + 1} of {len(scenarios)}"
        progress(activity, len(outcomes) * total + done, len(scenarios) * total)

    for scenario in scenarios:
        outcomes.append(_analyse_scenario(girder, scenario, draws, report))
    fractile = design_fractile(girder.sampling)
    cautions += _warn(result_cautions(outcomes, fractile))
    return GirderResult(case, tuple(outcomes), fractile, tuple(cautions))
