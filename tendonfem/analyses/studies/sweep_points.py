"""The points of a sweep with `[sweep.vary]`: each is the case with some keys changed."""

from collections.abc import Sequence
from copy import deepcopy
from typing import Any

from tendonfem.analyses.studies.batch.trial import Trial
from tendonfem.analyses.studies.sweep import (
    check_rupture,
    corroded_count,
)
from tendonfem.analyses.studies.sweep_solving import SweepPoint, sound_first
from tendonfem.case.tendon import Case
from tendonfem.case.tendon_tables import Sweep
from tendonfem.case.variation import Value, Variation
from tendonfem.results.varied_sweep import VariedRow
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.progress import Progress


def make_points(
    case: Case, axes: Sequence[Variation], values: Sequence[Sequence[Value]], progress: Progress
) -> list[SweepPoint[VariedRow]]:
    base: dict[str, Any] = case.model_dump(mode="json", exclude_unset=True) | {"sweep": {}}
    points: list[SweepPoint[VariedRow]] = []
    for point in values:
        progress("checking the cases", len(points), len(values))
        tables = deepcopy(base)
        for axis, value in zip(axes, point, strict=True):
            axis.put(tables, value)
        varied = {axis.name: value for axis, value in zip(axes, point, strict=True)}
        try:
            points.append(_point(tables, varied))
        except InputError as error:
            reason = "; ".join(line.removeprefix("case: ") for line in str(error).splitlines())
            points.append(SweepPoint(_invalid_row(case, varied, reason), None))
    return points


def _point(tables: dict[str, Any], varied: dict[str, Value]) -> SweepPoint[VariedRow]:
    listed, damage = tables.pop("sweep"), tables.setdefault("damage", {})
    if "stressing" in listed:
        tables["tendon"]["stressing"] = listed["stressing"]
    if "degree" in listed:
        damage["degree"] = listed["degree"]
    if "degree" in listed or "damage.degree" in varied:
        damage.pop("pit_depth", None)
    elif "damage.pit_depth" in varied:
        damage.pop("degree", None)
    if "corroded_share" in listed:
        damage["corroded"] = [1]  # until the order is known
    if "order" in listed:
        damage["breaks"] = []
    elif "tendon.strands" in varied and "damage.breaks" not in varied:
        # They only give the order, so those that a smaller tendon lacks can be passed over.
        damage["breaks"] = [n for n in damage.get("breaks", ()) if n <= varied["tendon.strands"]]
    tables.setdefault("analysis", {})["modes"] = 0
    tables["sweep"] = {"stressing": tables["tendon"]["stressing"]} | listed
    case = Case.parse(tables)
    check_rupture(case)
    sweep = case.sweep or Sweep()
    order = tuple(dict.fromkeys([*case.damage.breaks, *case.break_order(sweep.order)]))
    own_breaks = len(case.damage.breaks)
    changes: dict[str, Any] = {"breaks": ()}
    share = len(case.damage.corroded) / len(order)
    if "corroded_share" in listed:
        share = sweep.corroded_share[0]
        changes["corroded"] = order[: corroded_count(share, len(order))]
        if not changes["corroded"]:
            changes |= {"degree": (0.0,), "pit_depth": None}
    degree = max(case.damage.degree)
    case = case.model_copy(update={"damage": case.damage.model_copy(update=changes), "sweep": None})
    row = VariedRow(case.tendon.stressing, degree, share, len(case.damage.corroded), varied=varied)
    trial = Trial(case, order)
    return SweepPoint(row, trial, sound_first(trial, own_breaks))


def _invalid_row(case: Case, varied: dict[str, Any], reason: str) -> VariedRow:
    """There is no case to read, so what is not varied is taken from the sweep's own."""
    stressing = varied.get("sweep.stressing", varied.get("tendon.stressing", case.tendon.stressing))
    degree = varied.get("sweep.degree", varied.get("damage.degree", max(case.damage.degree)))
    share = varied.get("sweep.corroded_share", len(case.damage.corroded) / case.strand_count)
    corroded = corroded_count(share, case.strand_count)
    return VariedRow(
        stressing, degree, share, corroded, error=reason, varied=varied, is_valid=False
    )
