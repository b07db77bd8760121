"""The corrosion margin that `assess` gives the tendon on show, and what it assumes."""

import json
import threading
from functools import lru_cache

from tendonfem.analyses.tendon.confirm import least_margin
from tendonfem.analyses.tendon.margin import WireModel
from tendonfem.analyses.tendon.reserve import states_of
from tendonfem.analyses.tendon.state_tree import StateTree
from tendonfem.case.as_built import FIXED
from tendonfem.case.options import Options
from tendonfem.case.tendon import Case
from tendonfem.numerics.threads import serial_blas
from tendonfem.results.loss import loss_rule
from tendonfem.runtime.errors import ConvergenceError
from tendonfem.tools.assess.basis import cases_on_basis
from tendonfem.tools.assess.inspection import Inspected
from tendonfem.tools.assess.scenarios import scenarios_of

_TENDONS_KEPT, _MARGINS_KEPT = 4, 1024
_one_at_a_time = threading.Lock()  # the kept states cannot be shared between threads


def assessed_margins(case: Case) -> tuple[list[float | None], list[str]]:
    """Each stage's margin on the cautious basis, and its assumptions. `case` needs a void.

    A margin is None where its search did not converge.
    """
    model = "axial" if case.analysis.model == "axial" else "beam"
    analysis = {"model": model, "modes": 0, "force_loss": case.analysis.force_loss}
    tables = case.merged({"title": ""})
    tables.update(analysis=analysis, mesh={}, sweep=None)
    margins: list[float | None] = []
    for stage in range(len(case.damage.breaks) + 1):
        damage = tables.get("damage", {}) | {"breaks": sorted(case.damage.breaks[:stage])}
        try:
            with _one_at_a_time, serial_blas():
                margins.append(_margin(json.dumps(tables | {"damage": damage})))
        except ConvergenceError:
            margins.append(None)
    return margins, _assumptions(case, cases_on_basis(_as_inspected(case), Options()))


@lru_cache(_MARGINS_KEPT)
def _margin(tables: str) -> float:
    """The damage is placed as `assess` places it, and also where the page shows it."""
    case = Case.parse(json.loads(tables))
    void, options = _as_inspected(case), Options(force_loss=case.analysis.force_loss)
    cases = [each.case for each in scenarios_of([[void]], options)] + cases_on_basis(void, options)
    margin = min(WireModel(each).margin() for each in cases)
    for length in dict.fromkeys(each.tendon.length for each in cases):  # fixed, and then sliding
        placings = [each for each in cases if each.tendon.length == length]
        sound = json.dumps(placings[0].merged({}) | {"damage": {}})
        margin = least_margin(_sound_states(sound), placings, margin)
    return margin


@lru_cache(_TENDONS_KEPT)
def _sound_states(tables: str) -> StateTree:
    return states_of(Case.parse(json.loads(tables)))


def _as_inspected(case: Case) -> Inspected:
    """As a row of a sheet gives it: the free length that holds the void, and its whole length."""
    assert case.void
    start, end = case.free_lengths[case.void_free_length]
    held = [deviator.at for deviator in case.deviators if deviator.friction == FIXED]
    first = max(at for at in [0.0, *held] if at <= start)
    last = min(at for at in [*held, case.tendon.length] if at >= end)
    void_start = max(case.void.start - start, 0.0)
    void_length = min(case.void.length, end - start - void_start)
    free_length = case.replace(
        tendon={"length": f"{end - start} m"},
        void={"start": f"{void_start} m", "length": f"{void_length} m"},
        deviator=None,
        bond=None,
    )
    is_given = {
        "grade": case.steel.grade is not None,
        "ultimate strain": "ultimate_strain" in case.steel.model_fields_set,
        "transfer length": case.void.transfer_length is not None,
    }
    given = frozenset(column for column in is_given if is_given[column])
    return Inspected(0, case.title, "", free_length, whole_length=last - first, given=given)


def _assumptions(case: Case, cautious: list[Case]) -> list[str]:
    fixed, *sliding = cautious
    assert fixed.bare_span and case.bare_span
    strain = fixed.steel.ultimate_strain
    bare, bare_on_show = (end - start for start, end in (fixed.bare_span, case.bare_span))
    lines = [
        "It is the further pit depth, in every unbroken strand in the void, at which the tendon "
        f"has shed {loss_rule(case.analysis.force_loss)}. As in “tendonfem assess” on its "
        "cautious basis, it is the lesser of what the fast model and the beam model give. It has "
        "no scatter and no safety factor.",
        "The damage is tried where you placed it, along one side of the duct, and in opposite "
        "pairs. The worst counts.",
        f"A sound strand ruptures at {strain:.1%} strain"
        + _unlike(f"{strain:.1%}", f"{case.steel.ultimate_strain:.1%}"),
        f"The strands are bare over {bare:.3f} m"
        + _unlike(f"{bare:.3f} m", f"{bare_on_show:.3f} m"),
    ]
    if case.damage.corroded:
        lines.append("Corrosion is a loss of section by pitting.")
    if sliding:
        lines.append(
            "Friction is not relied on. The margin is the worse of two: with the free length of "
            f"{fixed.tendon.length:.2f} m fixed at its ends, and with the tendon sliding freely "
            f"over {sliding[0].tendon.length:.2f} m."
        )
    if case.bond:
        lines.append("The strands do not slip in the grout; the pictures follow [bond].")
    return lines


def _unlike(cautious: str, on_show: str) -> str:
    return "." if cautious == on_show else f"; the pictures follow the case, with {on_show}."
