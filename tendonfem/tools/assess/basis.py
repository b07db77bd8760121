"""What an assessment assumes where the sheet is silent."""

from typing import Any

from tendonfem.case.options import Options
from tendonfem.case.tendon import Case
from tendonfem.materials.steel import BRITTLE_DEGREE
from tendonfem.tools.assess.inspection import Inspected
from tendonfem.tools.assess.inspection_columns import LONGEST_TENDON

GUARANTEED_STRAIN = 0.035  # by ASTM A416, EN 10138 and JIS G 3536


def cases_on_basis(tendon: Inspected, options: Options) -> list[Case]:
    """The tendon fixed at the ends of its free length; then, if it may, free to slide."""
    case = tendon.case.replace(analysis={"force_loss": options.force_loss})
    if options.basis == "paper":
        is_for_vecino = case.damage.law is None and max(case.damage.degree) <= BRITTLE_DEGREE
        return [case.replace(damage={"law": "vecino"}) if is_for_vecino else case]
    changes: dict[str, dict[str, Any]] = {"damage": {"law": "pit"}}
    if not tendon.given & {"ultimate strain", "grade"}:
        changes["steel"] = {"ultimate_strain": GUARANTEED_STRAIN}
    if "transfer length" not in tendon.given:
        changes["void"] = {"transfer_length": "0 m"}
    case = _bare_over_the_gauge_length(case.replace(**changes))
    if tendon.whole_length is None or tendon.whole_length <= case.tendon.length * (1 + 1e-9):
        return [case]
    return [case, _free_to_slide(case, tendon.whole_length)]


def _free_to_slide(case: Case, whole_length: float) -> Case:
    """A deviator without friction still holds the tendon sideways.

    It then makes no difference how the rest of the tendon is shared between the two ends.
    """
    length, least = case.tendon.length, 5.001 * case.tendon.duct_diameter
    if length + least > LONGEST_TENDON:
        return case.replace()
    return case.replace(
        tendon={"length": f"{max(whole_length, length + least)} m"},
        deviator=[{"at": f"{length} m", "friction": 0}],
    )


def _bare_over_the_gauge_length(case: Case) -> Case:
    assert case.void and case.bare_span
    least, (start, end) = min(case.gauge_length, case.tendon.length), case.bare_span
    if end - start >= least:
        return case
    start = min(max((start + end - least) / 2, 0), case.tendon.length - least)
    return case.replace(
        void={"start": f"{start} m", "length": f"{least} m", "transfer_length": "0 m"}
    )
