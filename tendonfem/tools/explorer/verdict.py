"""The corrosion margin that `assess` gives the tendon on show, and what it assumes."""

from tendonfem.analyses.tendon.margin import corrosion_margin
from tendonfem.case.as_built import FIXED
from tendonfem.case.options import Options
from tendonfem.case.tendon import Case
from tendonfem.results.loss import loss_rule
from tendonfem.tools.assess.basis import cases_on_basis
from tendonfem.tools.assess.inspection import Inspected


def assessed_margins(case: Case) -> tuple[list[float], list[str]]:
    """Each stage's margin on the cautious basis, and its assumptions. `case` needs a void."""
    cases = cases_on_basis(_as_inspected(case), Options(force_loss=case.analysis.force_loss))
    margins = [
        min(corrosion_margin(_at_stage(each, stage)).margin for each in cases)
        for stage in range(len(case.damage.breaks) + 1)
    ]
    return margins, _assumptions(case, cases)


def _at_stage(case: Case, stage: int) -> Case:
    """Unchecked, for speed: fewer breaks cannot make a case invalid."""
    damage = case.damage.model_copy(update={"breaks": case.damage.breaks[:stage]})
    return case.model_copy(update={"damage": damage})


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
        f"has shed {loss_rule(case.analysis.force_loss)}. It comes from the axial model, wire by "
        "wire, as in “tendonfem assess” on its cautious basis, with no scatter or safety factor.",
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
