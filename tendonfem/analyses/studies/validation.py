"""Run the Lee-Kang study's variants and set them beside the reference values."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tendonfem.analyses.studies import lee_kang
from tendonfem.analyses.studies.batch.dispatch import Resources
from tendonfem.analyses.studies.sweep import run_sweep
from tendonfem.analyses.tendon.staged import run_stages
from tendonfem.case.tendon import Case
from tendonfem.files.measured import Measurements
from tendonfem.results.run import RunResult
from tendonfem.results.stage import Stage
from tendonfem.results.validation import (
    ELASTIC_SMALL,
    NO_REANCHORING,
    PLASTIC_LARGE,
    PLASTIC_SMALL,
    Comparison,
    FigureStudy,
    ValidationResult,
)
from tendonfem.runtime.errors import ConvergenceError
from tendonfem.runtime.progress import Progress, silent

VARIANTS: dict[str, dict[str, Any]] = {
    NO_REANCHORING: {"reanchoring": False, "modes": 0},
    ELASTIC_SMALL: {"plasticity": False, "large_displacement": False, "modes": 0},
    PLASTIC_SMALL: {"large_displacement": False, "modes": 0},
    PLASTIC_LARGE: {},
}
_LIKE_OPENSEES = "beam model, engineering curve"
_WITH_BOND = "frictional bond"
_PLASTIC = (PLASTIC_SMALL, PLASTIC_LARGE)
_INFERRED, _IN_INFERRED_ORDER = {"breaks": lee_kang.INFERRED_ORDER}, ", inferred order"
_FORCE_CHANGE = "force change by large displacements (our limit)"
_BOND_STRESS_MPA = 3  # assumed: tests of other strands in grout give 2 to 6 MPa
_SOLVER_TOLERANCE, _BEAM_TOLERANCE = 0.02, 0.01
_ROUNDED_TOLERANCE = 0.2  # for changes and sizes that the paper gives as "about"


def run_validation(
    case: Case, measured: Measurements | None = None, progress: Progress = silent
) -> ValidationResult:
    cases = _variants(case)
    cases[_LIKE_OPENSEES] = case.replace(analysis={"model": "beam"}, steel={"curve": "engineering"})
    cases[_WITH_BOND] = cases[_LIKE_OPENSEES].replace(
        void={"transfer_length": None},
        bond={"stress": f"{_BOND_STRESS_MPA} MPa"},
        analysis={"modes": 0},
    )
    inferred = _variants(case.replace(damage=_INFERRED, analysis={"model": "beam", "modes": 0}))
    cases |= {f"{name}{_IN_INFERRED_ORDER}": inferred[name] for name in _PLASTIC}
    runs = _run_all(cases, progress)
    small, large = (runs.pop(f"{name}{_IN_INFERRED_ORDER}") for name in _PLASTIC)
    beam, bonded = runs.pop(_LIKE_OPENSEES), runs.pop(_WITH_BOND)
    comparisons = (
        *_closed_forms(runs),
        *_with_solver(runs[PLASTIC_LARGE], PLASTIC_LARGE, lee_kang.CALCULIX, _SOLVER_TOLERANCE),
        *_with_solver(beam, _LIKE_OPENSEES, lee_kang.OPENSEES, _BEAM_TOLERANCE),
        *_small_displacements(runs),
        *_frictional_bond(bonded, beam),
        *_with_paper(runs),
        *_with_inferred_order(small, large),
        *(_with_measurements(runs[PLASTIC_LARGE], measured) if measured else ()),
    )
    return ValidationResult(runs, comparisons, measured)


def run_figure_study(
    case: Case, parametric: Case, resources: Resources, progress: Progress = silent
) -> FigureStudy:
    """The four variants in the inferred order, and the sweep of the 19-strand tendon."""
    variants = _variants(case.replace(damage=_INFERRED))
    runs = _run_all({name + _IN_INFERRED_ORDER: each for name, each in variants.items()}, progress)
    sweep = run_sweep(parametric, resources, progress)
    return FigureStudy(dict(zip(variants, runs.values(), strict=True)), sweep)


def _variants(case: Case) -> dict[str, Case]:
    return {name: case.replace(analysis=changes) for name, changes in VARIANTS.items()}


def _run_all(cases: dict[str, Case], progress: Progress) -> dict[str, RunResult]:
    """Only the main variant keeps its fields."""
    runs = {}
    for index, (name, variant) in enumerate(cases.items()):

        def show(
            activity: str, done: int, total: int, name: str = name, index: int = index
        ) -> None:
            progress(f"{name}: {activity}", index * total + done, len(cases) * total)

        try:
            run = run_stages(variant, show)
        except ConvergenceError as error:
            raise ConvergenceError(f"{name}: {error}", error.partial, error.history) from None
        runs[name] = run if name == PLASTIC_LARGE else replace(run, fields=None)
    return runs


def _closed_forms(runs: dict[str, RunResult]) -> Iterator[Comparison]:
    main = runs[PLASTIC_LARGE]
    case, stressed = main.case, main.stressed_force / 1e3
    initial = case.strand_count * case.steel.area * case.prestress / 1e3
    compare = partial(Comparison, "Closed forms")
    yield compare("stressed force p·N·A·fpu", "kN", initial, stressed, "within", 1e-3)
    yield compare(
        "force after grouting", "kN", stressed, main.stages[0].force / 1e3, "within", 1e-4
    )
    for stage in runs[NO_REANCHORING].stages[1:]:
        name, expected = f"{stage.broken} broken, {NO_REANCHORING}", initial * (1 - stage.damage)
        yield compare(name, "kN", expected, stage.force / 1e3, "within", _SOLVER_TOLERANCE)


def _with_solver(
    run: RunResult, variant: str, reference: lee_kang.Reference, tolerance: float
) -> Iterator[Comparison]:
    compare = partial(Comparison, f"{variant.capitalize()}, against {reference.source}")
    for n, stage in enumerate(run.stages):
        force = reference.force_kN[n]
        yield compare(f"{n} broken: force", "kN", force, stage.force / 1e3, "within", tolerance)
        for i, theirs in enumerate(reference.frequencies_Hz[n] if reference.frequencies_Hz else ()):
            ours = stage.frequencies[i]
            yield compare(f"{n} broken: f{i + 1}", "Hz", theirs, ours, "within", tolerance)
        if reference.deflection_mm and n:
            ours = (stage.deflection or 0) * 1e3
            yield compare(f"{n} broken: sideways", "mm", reference.deflection_mm[n], ours, "shown")


def _small_displacements(runs: dict[str, RunResult]) -> Iterator[Comparison]:
    elastic, plastic = lee_kang.OPENSEES_SMALL_ELASTIC, lee_kang.OPENSEES_SMALL_PLASTIC
    yield from _with_solver(runs[ELASTIC_SMALL], ELASTIC_SMALL, elastic, _SOLVER_TOLERANCE)
    rows = list(_with_solver(runs[PLASTIC_SMALL], PLASTIC_SMALL, plastic, _SOLVER_TOLERANCE))
    yield from rows
    theirs, ours = lee_kang.OPENSEES_SMALL_DEFLECTION_MM, _deflections_mm(runs[PLASTIC_SMALL])[-1]
    yield Comparison(rows[0].group, "5 broken: sideways", "mm", theirs, ours, "within", 0.1)


def _frictional_bond(bonded: RunResult, lengthened: RunResult) -> Iterator[Comparison]:
    """The true void with friction, beside the paper's void with its added transfer length."""
    variant = f"Bond of {_BOND_STRESS_MPA} MPa, taken from other tests, with the true 300 mm void"
    reference = lee_kang.FRICTIONAL_BOND[_BOND_STRESS_MPA]
    compare = partial(Comparison, f"{variant}, against {reference.source}")
    for stage, force in zip(bonded.stages[1:], reference.force_kN[1:], strict=True):
        name = f"{stage.broken} broken: force"
        yield compare(name, "kN", force, stage.force / 1e3, "within", _BEAM_TOLERANCE)
    compare = partial(
        Comparison, "The same, against the paper's added 300 mm in the beam model", binding=False
    )
    for ours, theirs in zip(bonded.stages[1:], lengthened.stages[1:], strict=True):
        name, forces = f"{ours.broken} broken", (theirs.force / 1e3, ours.force / 1e3)
        yield compare(f"{name}: force", "kN", *forces, "within", _SOLVER_TOLERANCE)
        yield compare(f"{name}: strain", "%", _void_strain(theirs), _void_strain(ours), "shown")


def _void_strain(stage: Stage) -> float:
    return 100 * max(strand.void_strain or 0 for strand in stage.strands)


def _deflections_mm(run: RunResult) -> list[float]:
    return [(stage.deflection or 0) * 1e3 for stage in run.stages]


def _with_paper(runs: dict[str, RunResult]) -> Iterator[Comparison]:
    main = runs[PLASTIC_LARGE]
    damage = [stage.damage for stage in main.stages]
    frequencies = np.array([stage.frequencies for stage in main.stages])
    compare = partial(Comparison, f"Against {lee_kang.PAPER}", binding=False)

    def fall(at: float) -> np.ndarray:
        """Of each order, interpolated between the stages."""
        return np.array([f[0] - np.interp(at, damage, f) for f in frequencies.T])

    limit, ours = lee_kang.PAPER_LARGEST_DEFLECTION_MM, max(_deflections_mm(main))
    yield compare("largest sideways, large displacements", "mm", limit, ours, "below", binding=True)
    theirs, ours = lee_kang.PAPER_SMALL_DEFLECTION_MM, _deflections_mm(runs[PLASTIC_SMALL])[-1]
    yield compare(
        "sideways at D = 0.7, small displacements", "mm", theirs, ours, "within", _ROUNDED_TOLERANCE
    )
    change = _force_change(runs[PLASTIC_SMALL], main)
    yield compare(_FORCE_CHANGE, "%", lee_kang.STRONG_DEPENDENCE_PERCENT, change, "below")
    tenth = lee_kang.PAPER_TENTH_FREQUENCY_HZ
    yield compare("intact f10", "Hz", tenth, float(frequencies[0, 9]), "within", _SOLVER_TOLERANCE)
    for at, hertz in lee_kang.PAPER_TENTH_FALL_HZ.items():
        ours = float(fall(at)[9])
        yield compare(f"fall of f10 by D = {at}", "Hz", hertz, ours, "within", _ROUNDED_TOLERANCE)
    for at, percent in lee_kang.PAPER_SEVENTH_FALL_PERCENT.items():
        ours = float(100 * fall(at)[6] / frequencies[0, 6])
        yield compare(f"fall of f7 by D = {at}", "%", percent, ours, "within", _ROUNDED_TOLERANCE)
    for at, percent in lee_kang.PAPER_LARGEST_FALL_PERCENT.items():
        ours = float(100 * (fall(at) / frequencies[0]).max())
        yield compare(f"largest fall by D = {at}", "%", percent, ours, "below")


def _force_change(small: RunResult, large: RunResult) -> float:
    """The largest difference over the stages, in per cent of the force with large displacements."""
    pairs = zip(small.stages, large.stages, strict=True)
    return 100 * max(abs(with_small.force / stage.force - 1) for with_small, stage in pairs)


def _with_inferred_order(small: RunResult, large: RunResult) -> Iterator[Comparison]:
    order = " ".join(map(str, lee_kang.INFERRED_ORDER))
    group = f"The inferred order {order} in the beam model, against the statements it comes from"
    compare = partial(Comparison, group, binding=False)
    change = _force_change(small, large)
    yield compare(_FORCE_CHANGE, "%", lee_kang.STRONG_DEPENDENCE_PERCENT, change, "below")
    theirs, ours = lee_kang.PAPER_SMALL_DEFLECTION_MM, max(_deflections_mm(small))
    name = "largest sideways, small displacements"
    yield compare(name, "mm", theirs, ours, "within", _ROUNDED_TOLERANCE)


def _with_measurements(run: RunResult, measured: Measurements) -> Iterator[Comparison]:
    """Points past the last stage have nothing to be compared with; the charts still show them."""
    stages, count = run.stages, run.case.strand_count
    damages = measured.damage or [broken / count for broken in measured.broken or ()]
    series = [
        ("force", "kN", 1e-3, measured.force, [stage.force for stage in stages]),
        ("sideways", "mm", 1e3, measured.deflection, [stage.deflection or 0 for stage in stages]),
    ]
    for order, values in measured.frequencies.items():
        series.append((f"f{order}", "Hz", 1, values, [s.frequencies[order - 1] for s in stages]))
    for row, damage in enumerate(damages):
        for name, unit, factor, values, ours in series:
            value = values[row]
            if value is not None and damage <= stages[-1].damage + 0.01:
                here = float(np.interp(damage, [stage.damage for stage in stages], ours))
                yield Comparison(
                    "Against your measurements", f"D = {damage:.2f}: {name}", unit,
                    value * factor, here * factor, "shown",
                )  # fmt: skip
