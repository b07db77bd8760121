"""Margin and years left of a corroded bundle, after Rugarli (2024)."""

import numpy as np

from tendonfem.tools.bundle.case import Bundle, BundleCase
from tendonfem.tools.bundle.loads import (
    Floats,
    LoadPath,
    bare_levels,
    cascade,
    load_path,
)
from tendonfem.tools.bundle.margin import (
    LinearProfile,
    MeasuredProfile,
    worst_damages,
    years_left,
)
from tendonfem.tools.bundle.result import BundleResult

Profile = LinearProfile | MeasuredProfile

_FEWEST_BREAKS_FOR_A_SMOOTH_CURVE = 10  # section 5.2 asks for "8-10 or more"
_CLOSED_FORM_SLACK = 1.01
_TESTED_ALPHA = (1.3, 3.1)  # section 3
_STUDIED_LOAD_LEVELS = (0.4, 0.72)  # Tables 1 and 3


def analyse_bundle(case: BundleCase) -> BundleResult:
    bundle = case.bundle
    path = load_path(bundle)
    worst = worst_damages(path.levels, bundle.alpha)
    profile = _profile(bundle)
    damages = profile.damages()
    strengths = np.maximum(0.0, 1 - bundle.alpha * damages)
    broken = cascade(strengths, path.levels)

    exact_margin = margin = None
    method = "no corrosion"
    if damages.any():
        exact_margin = profile.unit_by_unit_margin(worst)
        margin, method = _choose_margin(bundle, profile, path, worst, exact_margin)
    design_margin = margin and margin / bundle.safety_factor
    years = _years(bundle, margin)
    year = bundle.inspection_year
    limit = profile.damages(margin) if margin else None
    line = profile if isinstance(profile, LinearProfile) else None
    is_bare = bundle.concrete is None

    return BundleResult(
        case=case,
        margin=margin,
        margin_method=method,
        unit_by_unit_margin=exact_margin,
        depth_only_margin=(
            profile.depth_only_margin(worst) if isinstance(profile, MeasuredProfile) else None
        ),
        design_margin=design_margin,
        years_left=years,
        design_years_left=_years(bundle, design_margin),
        limit_year=None if years is None or year is None else year + years,
        broken_units=broken,
        breaks_to_collapse=int(np.count_nonzero(worst)),
        cracking_breaks=path.cracking.breaks if path.cracking else None,
        cracking_load_level=path.cracking.load_level if path.cracking else None,
        capacity=float((strengths / bare_levels(bundle.count, 1.0)).max()) if is_bare else None,
        area_loss=float(damages.mean()),
        worst_area_loss=float(worst.mean()),
        limit_area_loss=None if limit is None else float(limit.mean()),
        limit_line_area=line.area_under_line(margin) if line and margin else None,
        damages=damages.tolist(),
        worst_damages=worst.tolist(),
        limit_damages=None if limit is None else limit.tolist(),
        load_levels=_finite(path.levels),
        crack_depths=None if path.crack_depths is None else _finite(path.crack_depths),
        warnings=[*_range_warnings(bundle, path), *path.warnings],
    )


def _profile(bundle: Bundle) -> Profile:
    if bundle.max_damage is None or bundle.first_intact_unit is None:
        return MeasuredProfile(np.array(bundle.damages))
    return LinearProfile(bundle.count, bundle.max_damage, bundle.first_intact_unit)


def _choose_margin(
    bundle: Bundle, profile: Profile, path: LoadPath, worst: Floats, exact_margin: float
) -> tuple[float, str]:
    """The paper's closed form where it applies, and otherwise the unit-by-unit margin."""
    by_unit = exact_margin, "unit by unit"
    if isinstance(profile, MeasuredProfile):
        return by_unit
    if bundle.concrete is None:
        breaks = float(np.count_nonzero(worst))
        margin, method = profile.tangent_margin(bundle.load_level, bundle.alpha), "tangent line"
    elif path.cracking and path.cracking.load_level < 1:
        breaks = path.cracking.breaks
        damage = (1 - path.cracking.load_level) / bundle.alpha
        margin, method = profile.factor_to_reach(breaks, damage), "first cracking"
    else:
        return by_unit
    # The closed forms let fractions of a unit break, which can flatter the bundle.
    slack = _CLOSED_FORM_SLACK if breaks >= _FEWEST_BREAKS_FOR_A_SMOOTH_CURVE else 1.0
    too_coarse = margin > slack * exact_margin
    hides_collapse = exact_margin <= 1 < margin
    return by_unit if too_coarse or hides_collapse else (margin, method)


def _years(bundle: Bundle, margin: float | None) -> float | None:
    if margin is None or bundle.age is None:
        return None
    return years_left(margin, bundle.age, bundle.growth)


def _finite(values: Floats) -> list[float | None]:
    return [float(value) if np.isfinite(value) else None for value in values]


def _range_warnings(bundle: Bundle, path: LoadPath) -> list[str]:
    found = []
    for key, (low, high), source in (
        ("alpha", _TESTED_ALPHA, "tests on corroded strands"),
        ("load_level", _STUDIED_LOAD_LEVELS, "the paper's examples"),
    ):
        value = getattr(bundle, key)
        if not low <= value <= high:
            found.append(f"{key} {value:g} is outside {low:g} to {high:g}, the range of {source}")
    if bundle.concrete and path.cracking is None:
        found.append(
            "the concrete stays uncracked with every unit broken, which the paper does not "
            "cover; collapse here means that all the units break"
        )
    elif path.cracking and path.cracking.load_level >= 1:
        found.append(
            "intact units break before the concrete cracks, which the paper does not cover; "
            "the margin is found unit by unit"
        )
    return found
