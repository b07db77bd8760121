"""Where in the duct the damaged strands lie. An inspection rarely tells."""

import numpy as np

from tendonfem.analyses.tendon.margin import WireModel
from tendonfem.case.layout import ORDERS
from tendonfem.case.tendon import Case

ONE_SIDED = ORDERS[0]
_NOTICEABLE = 1e-6  # m


def placed(case: Case, pattern: str) -> Case:
    """Lay the strands along a break order, the most damaged first.

    Args:
        case: A tendon whose damage may be on any strands.
        pattern: `"one-sided"` or `"balanced"`.

    Returns:
        The same tendon and damage, on other strands.
    """
    damage, condition = case.damage, case.condition
    is_whole = ~np.isin(np.arange(case.strand_count) + 1, damage.breaks)
    ranked = np.lexsort(
        (condition.strain_caps, -condition.pit_ratios, -condition.broken_wires, is_whole)
    )
    place = dict(zip((ranked + 1).tolist(), case.break_order(pattern), strict=True))
    changes = {
        key: [place[number] for number in getattr(damage, key)]
        for key in ("corroded", "breaks", "broken_wires")
    }
    return case.replace(damage=changes)


def with_far_side_sound(case: Case) -> Case | None:
    """A one-sided case with less corrosion on its far side, if that leaves it less margin.

    Corrosion on the far side evens out the bundle. A sheet gives only the deepest pit, so the
    verdict must not count on that.
    """
    model, order = WireModel(case), np.array(case.break_order(ONE_SIDED))
    least, sound = model.margin() - _NOTICEABLE, None
    for count in range(len(order) // 3, len(order)):
        pits = model.strands.pit_ratios.copy()
        if least > 0 and pits[order[count] - 1]:
            pits[order[count:] - 1] = 0
            if (margin := model.margin(model.strands._replace(pit_ratios=pits))) < least:
                least, sound = margin, order[count:]
    if sound is None:
        return None
    damage, is_near = case.damage, ~np.isin(case.damage.corroded, sound)
    values = np.resize(damage.pit_depth or damage.degree, len(is_near)) * is_near
    if damage.pit_depth:
        return case.replace(damage={"pit_depth": [f"{depth} m" for depth in values.tolist()]})
    return case.replace(damage={"degree": values.tolist()})
