"""The span against reference values, closed forms, and the beam model of a tendon."""

import math
from itertools import pairwise

import numpy as np
import pytest

from tendonfem.analyses.tendon.cascade import cascade
from tendonfem.analyses.tendon.margin import corrosion_margin
from tendonfem.analyses.tendon.states import States
from tendonfem.fem.newton import equilibrate
from tendonfem.materials.corrosion import wire_curve
from tendonfem.runtime.errors import ConvergenceError
from tendonfem.tools.span import path
from tendonfem.tools.span.axles import bending_most
from tendonfem.tools.span.kernels import tendon_forces
from tendonfem.tools.span.model import SpanModel
from tendonfem.tools.span.stations import cell_edges, moments
from tendonfem.tools.span.tendon_law import TendonLaw
from tests.tools.span.spans import BREAKS, VOID, box, inspected, pitted

EIGHT, SIX = {"count": 8}, {"count": 6}
FOUR_BROKEN = {"count": 2, "void": VOID, "damage": {"breaks": BREAKS}}


def lost(count):
    return {"count": 8 - count}, {"count": count, "lost": True}


# From a separate program that integrates curvature, with its stated tolerances. It is not in this
# repository; `python -m benchmarks span` gives OpenSees' values for the first and last rows.
@pytest.mark.parametrize(
    ("tendons", "opening", "limit", "sag", "ends_by"),
    [
        ([EIGHT], 1.084, 1.833, 245, "peak"),
        ([EIGHT | {"friction": "fixed"}], 1.113, 2.298, 235, "peak"),
        (lost(1), 0.722, 1.399, 271, "peak"),
        (lost(2), 0.359, 0.963, 310, "peak"),
        (lost(4), 0, 0.089, 504, "peak"),
        ([EIGHT | pitted(1.0)], 1.082, 1.832, 245, "peak"),
        ([EIGHT | pitted(1.5)], 1.080, 1.791, 199, "snap"),
        ([SIX, FOUR_BROKEN], 1.081, 1.826, 245, "peak"),
        ([SIX, {"count": 2} | pitted(0.8, BREAKS)], 1.080, 1.533, 49, "snap"),
    ],
)
def test_the_reference_table(tendons, opening, limit, sag, ends_by):
    state = inspected(box(*tendons))
    print(f"\n{state.opening_factor:.3f} {state.limit_factor:.3f} {state.sag_mm:.0f} mm", end=" ")
    print(f"{state.forces['A'] / 1e3:.0f} kN")
    assert state.opening_factor == pytest.approx(opening, abs=0.02)
    assert state.limit_factor == pytest.approx(limit, rel=0.02)
    assert state.sag_mm == pytest.approx(sag, rel=0.15)
    assert state.ends_by == ends_by


@pytest.mark.parametrize(("friction", "force"), [(0, 3922e3), ("fixed", 4409e3)])
def test_the_reference_forces(friction, force):
    assert inspected(box(EIGHT | {"friction": friction})).forces["A"] == pytest.approx(force, 0.02)


def elastic_rise(span, uniform, axles):
    """The force method, with the force of the freely sliding tendons as the one redundant."""
    (tendon,) = span.tendon
    depths, widths = np.array([(layer.height, layer.width) for layer in span.layers]).T
    middles, areas = np.cumsum(depths) - depths / 2, depths * widths
    centroid = middles @ areas / areas.sum()
    inertia = areas @ (depths**2 / 12 + (middles - centroid) ** 2)
    modulus, size = 5000 * math.sqrt(45) * 1e6, span.length / 4000
    x = np.arange(size / 2, span.length, size)
    heights = np.interp(x, tendon.places, tendon.heights)
    cosines = 1 / np.hypot(1, np.gradient(heights, x))
    unit_moments = cosines * (centroid - heights)
    girder = (cosines**2 / areas.sum() + unit_moments**2 / inertia).sum() * size / modulus
    steel = tendon.free_lengths.sum() / (tendon.strands * tendon.steel.area * tendon.steel.modulus)
    gap = moments(span.length, x, uniform, axles) @ unit_moments * size / modulus / inertia
    return gap / (steel + tendon.count * girder)


@pytest.mark.parametrize("at", [20.0, 9.0])
def test_the_rise_of_force_before_opening_is_the_elastic_one(at):
    span = box(EIGHT).span
    axles = ((at, 1e6),)
    model = SpanModel(span, [TendonLaw.of(span.tendon[0])], cell_edges(span, axles))

    def loaded(state, *loads):
        load = np.array([0 * model.x, moments(span.length, model.x, *loads)]) - state.resisted
        *_, (point, event) = path.EquilibriumPath(model, state.resisted, load, 1).follow(
            state, 0, 1, {}
        )
        assert event == path.ARRIVAL
        return point.response

    dead = loaded(model.respond(np.outer([-2e-4, 0], model.x**0)), span.dead_load)
    model.anchor(dead)
    live = loaded(model.respond(dead.strains), span.dead_load + 30e3, axles)
    assert live.strains[0].max() < 0
    rises, expected = live.forces - dead.forces, elastic_rise(span, 30e3, axles)
    print(f"\n{rises[0] / 1e3:.2f} kN against the closed form's {expected / 1e3:.2f} kN")
    assert rises == pytest.approx(expected, rel=0.01)


def test_the_tangent_is_the_derivative_of_the_resisted_forces():
    span = box(SIX | {"friction": 0.01}, FOUR_BROKEN | {"friction": "fixed"}).span
    model = SpanModel(span, list(map(TendonLaw.of, span.tendon)), cell_edges(span, ()))
    model.anchor(model.respond(np.outer([-2e-4, 0], model.x**0)))
    hinge = 2e-3 * np.exp(-(((model.x - 18) / 3) ** 2))
    state = model.respond(np.array([-2e-4 + 1.9 * hinge, hinge]))
    load = np.random.default_rng(1).normal(size=state.strains.shape) * 10
    (change,), _ = model.solve(state, load[None])
    assert model.respond(state.strains + change).resisted - state.resisted == pytest.approx(
        load, abs=0.02
    )


@pytest.mark.parametrize("seed", range(20))
def test_friction_meets_the_capstan_law(seed):
    random = np.random.default_rng(seed)
    count = random.integers(2, 8)
    laws = [np.array([[0, 1e6, 3e6], np.array([-1, 0, 9]) * random.uniform(0.01, 0.1)])] * count
    ratios = np.append(0, random.choice([0, 1, 1.02, 1.3], count - 1))
    imposed = random.uniform(-0.005, 0.05, count)
    forces, extensions, _ = tendon_forces(
        np.hstack(laws), 3 * np.arange(count + 1), ratios, imposed
    )
    assert extensions == pytest.approx(np.interp(forces, *laws[0]))
    *slips, at_the_end = np.cumsum(extensions - imposed)
    assert at_the_end == pytest.approx(0, abs=1e-10)
    for slip, ratio, (before, after) in zip(slips, ratios[1:], pairwise(forces), strict=True):
        if abs(slip) > 1e-10:
            assert after / before == pytest.approx(ratio ** np.sign(slip))
        elif ratio:
            assert 1 / ratio - 1e-9 <= after / before <= ratio + 1e-9


def beam_at_its_peak(case):
    """Move the beam model's far anchorage until the tendon snaps."""
    states = States(case.replace(analysis={"model": "beam", "modes": 0}))
    limits, structure = case.condition.bar_steps(case.curve)[1], states.model.structure
    far = np.flatnonzero(states.model.unknowns.station == states.model.unknowns.station.max())
    far = far[states.model.unknowns.is_translation[far]]
    state, steps = list(cascade(states, states.grouted, limits))[-1].state, []
    for strand in case.damage.breaks:
        state = list(cascade(states, states.after(state, [strand]), limits))[-1].state
    while not state.failed:
        steps.append(state)
        moved = states.visit(state).structure.motion.copy()
        moved[far, 2] += 2.5e-4
        equilibrate(structure, supports=moved)
        states._groups_lost = state.groups_lost
        state = list(cascade(states, states._solve(state.broken, 0), limits))[-1].state
    return max(steps, key=lambda each: each.force)


def pulled(damage):
    """The tendon's case, our peak force, and the beam model's state at its own peak."""
    (tendon,) = box(EIGHT | damage).span.tendon
    law, case = TendonLaw.of(tendon), tendon.as_case(tendon.voids[0])
    ours = max(law.curves([index])[1][0, -1] for index in range(len(law.voids[0].branches)))
    theirs = beam_at_its_peak(case)
    print(f"\n{ours / 1e3:.0f} kN against the beam model's {theirs.force / 1e3:.0f} kN")
    return case, ours, theirs


def one_sided(broken, corroded, depth):
    order = box(EIGHT).span.tendon[0].as_case().break_order("one-sided")
    damage = {"breaks": order[:broken], "corroded": order[broken : broken + corroded]}
    return {"void": VOID, "damage": damage | ({"pit_depth": f"{depth} mm"} if corroded else {})}


@pytest.mark.parametrize(
    "damage",
    [
        pitted(0.8, BREAKS),
        *(
            pytest.param(damage, marks=pytest.mark.study)
            for damage in (
                pitted(1.5),
                one_sided(3, 0, 0),
                one_sided(2, 8, 1.0),
                one_sided(4, 4, 1.2),
                one_sided(1, 6, 1.6),
            )
        ),
    ],
)
def test_the_peak_force_of_a_pulled_tendon_is_the_beam_models(damage):
    _, ours, theirs = pulled(damage)
    assert ours == pytest.approx(theirs.force, rel=0.02)


@pytest.mark.study
@pytest.mark.parametrize("damage", [one_sided(0, 10, 1.8), one_sided(0, 5, 2.0)])
def test_deep_pits_beside_sound_strands_miss_the_beam_models_peak_on_the_safe_side(damage):
    """The sound strands are then near yield, where the two models' steel curves differ most."""
    case, ours, theirs = pulled(damage)
    assert 0.02 < 1 - ours / theirs.force < 0.06
    wire = wire_curve(case.steel.modulus, case.steel.ultimate_stress, case.steel.ultimate_strain)
    sound = theirs.strains[case.condition.pit_ratios == 0]
    gap = sum(case.curve.nominal_stress_at(each) - (wire @ [1, each]).min() for each in sound)
    print(f"the steel curves account for {gap * case.steel.area / 1e3:.0f} kN")
    assert ours + gap * case.steel.area == pytest.approx(theirs.force, rel=0.02)


def test_one_damaged_tendon_keeps_the_force_that_it_has_alone():
    case = box({"count": 7}, FOUR_BROKEN | {"count": 1, "friction": "fixed"})
    tendon = case.span.tendon[1]
    alone = corrosion_margin(tendon.as_case(tendon.voids[0])).force_left
    assert inspected(case).dead_forces["B"] / tendon.force == pytest.approx(alone, abs=1e-3)


def test_a_wire_that_ruptures_does_not_end_the_loading():
    damage = {"void": VOID, "damage": {"corroded": [1], "pit_depth": "2.2 mm"}}
    case = box(EIGHT | damage)
    first_rupture = TendonLaw.of(case.span.tendon[0]).voids[0].branches[0][0, -1]
    state = inspected(case)
    assert case.span.tendon[0].force < first_rupture < state.forces["A"]
    assert state.ends_by == "peak"


def test_a_tendon_that_snaps_under_the_dead_load_is_lost():
    state = inspected(box(SIX, {"count": 2} | pitted(1.5, BREAKS)))
    assert state.snapped_already == ("B",)
    assert state.limit_factor == pytest.approx(inspected(box(*lost(2))).limit_factor)


@pytest.mark.parametrize("tendons", [lost(5), [EIGHT | {"lost": True}], [{"count": 2}]])
def test_a_span_that_cannot_carry_its_own_weight_is_a_result(tendons):
    state = inspected(box(*tendons))
    assert (state.opening_factor, state.limit_factor, state.ends_by) == (0, 0, "dead load")


def test_factors_act_as_more_load():
    plain = inspected(box(EIGHT, live={"uniform": "50 kN/m"}))
    case = box(EIGHT, live={"uniform": "50 kN/m"}, factors={"dead": 1.2, "live": 1.5})
    expected = (plain.limit_factor * 50e3 - 0.2 * case.span.dead_load) / 75e3
    assert inspected(case).limit_factor == pytest.approx(expected, rel=2e-3)


def test_bars_alone_carry_the_girders_capacity():
    """Without tendons the span is reinforced concrete, and a stress block gives its moment."""
    rows = [{"height": "100 mm", "count": 120, "diameter": "32 mm"}]
    bars = {"yield_stress": "500 MPa", "strength_ratio": 1.001, "rows": rows}
    case = box(EIGHT | {"lost": True}, bars=bars)
    pull = 120 * math.pi * 0.016**2 * 500e6
    capacity = pull * (2.3 - pull / (0.85 * 45e6 * 10.2) / 2)
    expected = (capacity - case.span.dead_load * 200) / (30e3 * 200 + 1e7)
    assert inspected(case).limit_factor == pytest.approx(expected, rel=0.01)


def test_moving_axles_find_a_section_away_from_midspan():
    profile = [["0 m", "1.5 m"], ["20 m", "0.3 m"], ["40 m", "1.5 m"]]

    def state(at, moving=False):
        live = {"axles": [{"load": "1500 kN", "at": f"{at} m"}], "moving": moving}
        return inspected(box(EIGHT | {"profile": profile}, live=live))

    moved, placed = state(0, moving=True), [state(at) for at in range(8, 21)]
    assert abs(moved.critical_x - 20) > 4
    assert moved.limit_factor == pytest.approx(min(each.limit_factor for each in placed), rel=2e-3)
    assert moved.opening_factor == pytest.approx(min(each.opening_factor for each in placed), 2e-3)


def test_axles_keep_their_spacing_and_may_drive_either_way():
    axles = [{"load": "100 kN", "at": "0 m"}, {"load": "300 kN", "at": "4 m"}]
    span = box(EIGHT, live={"axles": axles, "moving": True}).span
    assert bending_most(span, 10) == ((10, 300e3), (14, 100e3))
    assert bending_most(span, 30) == ((26, 100e3), (30, 300e3))


def test_a_solve_that_does_not_converge_is_no_limit(monkeypatch):
    monkeypatch.setattr(path, "_MOST_ITERATIONS", 0)
    with pytest.raises(ConvergenceError, match="not a limit of the span"):
        inspected(box(EIGHT))
