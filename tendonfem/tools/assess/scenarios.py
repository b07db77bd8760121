"""Every way in which an inspected tendon may really be. The worst of them counts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from tendonfem.analyses.tendon.margin import WireModel
from tendonfem.case.layout import ORDERS
from tendonfem.case.options import Options
from tendonfem.case.tendon import Case
from tendonfem.tools.assess.basis import cases_on_basis
from tendonfem.tools.assess.inspection import Inspected
from tendonfem.tools.assess.placement import ONE_SIDED, placed, with_far_side_sound

_LEAST_FORCE_LOSS = 0.001  # that a case accepts


@dataclass(frozen=True)
class TendonScenario:
    void: Inspected
    """Its case is on the basis, fixed at the ends of the free length, and not yet placed."""
    group: int
    slides: bool
    pattern: str
    case: Case
    """Its limit on the loss of force is what the tendon's other voids leave."""
    lost_elsewhere: float = 0.0
    """The share of the intact force that those other voids have taken."""


def scenarios_of(groups: Sequence[Sequence[Inspected]], options: Options) -> list[TendonScenario]:
    """For each void, each way of holding the tendon, and each placing of the damage."""
    scenarios = [
        scenario
        for number, group in enumerate(groups)
        for void in group
        for scenario in _of_void(void, number, options)
    ]
    if len(groups) == 1:
        return scenarios
    losses: dict[tuple[bool, str], list[float]] = {}
    for each in scenarios:
        by_group = losses.setdefault((each.slides, each.pattern), [0.0] * len(groups))
        by_group[each.group] = max(by_group[each.group], 1 - WireModel(each.case).force_left())

    def with_other_losses(each: TendonScenario) -> TendonScenario:
        by_group = losses[each.slides, each.pattern]
        elsewhere = sum(by_group) - by_group[each.group]
        limit = max(options.force_loss - elsewhere, _LEAST_FORCE_LOSS)
        case = each.case.replace(analysis={"force_loss": limit})
        return replace(each, case=case, lost_elsewhere=elsewhere)

    return list(map(with_other_losses, scenarios))


def _of_void(void: Inspected, group: int, options: Options) -> Iterator[TendonScenario]:
    cases = cases_on_basis(void, options)
    void = replace(void, case=cases[0])
    for held in cases:
        for pattern in ORDERS:
            case = placed(held, pattern)
            scenario = TendonScenario(void, group, held is not cases[0], pattern, case)
            yield scenario
            is_tried = pattern == ONE_SIDED and options.basis == "cautious"
            if is_tried and (uneven := with_far_side_sound(case)):
                yield replace(scenario, case=uneven)
