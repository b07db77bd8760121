"""What an assessment assumes where the sheet is silent."""

from typing import Any

from tendonfem.case.options import Options
from tendonfem.case.tendon import Case
from tendonfem.tools.assess.inspection import Inspected

GUARANTEED_STRAIN = 0.035  # by ASTM A416, EN 10138 and JIS G 3536


def cases_on_basis(tendon: Inspected, options: Options) -> list[Case]:
    """The tendon fixed at the ends of its free length; then, if it may, free to slide."""
    case = tendon.case.replace(analysis={"force_loss": options.force_loss})
    if options.basis == "paper":
        return [case]
    changes: dict[str, dict[str, Any]] = {"damage": {"law": "pit"}}
    if not tendon.given & {"ultimate strain", "grade"}:
        changes["steel"] = {"ultimate_strain": GUARANTEED_STRAIN}
    if "transfer length" not in tendon.given:
        changes["void"] = {"transfer_length": "0 m"}
    case = _bare_over_the_gauge_length(case.replace(**changes))
    if tendon.whole_length is None or tendon.whole_length <= case.tendon.length:
        return [case]
    return [case, case.replace(tendon={"length": f"{tendon.whole_length} m"})]


def _bare_over_the_gauge_length(case: Case) -> Case:
    assert case.void and case.bare_span
    least, (start, end) = min(case.gauge_length, case.tendon.length), case.bare_span
    if end - start >= least:
        return case
    start = min(max((start + end - least) / 2, 0), case.tendon.length - least)
    return case.replace(
        void={"start": f"{start} m", "length": f"{least} m", "transfer_length": "0 m"}
    )
