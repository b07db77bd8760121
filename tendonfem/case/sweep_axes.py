"""The keys that a sweep with `[sweep.vary]` varies."""

from tendonfem.case.table import Table
from tendonfem.case.tendon_tables import Sweep
from tendonfem.case.variation import Variation, read_variations
from tendonfem.runtime.errors import InputError

# Each list of `[sweep]`, and the case's keys that it stands in for.
STANDS_FOR = {
    "stressing": ("tendon.stressing",),
    "degree": ("damage.degree", "damage.pit_depth"),
    "corroded_share": ("damage.corroded",),
    "order": ("damage.breaks",),
}
_WITHOUT_EFFECT = ("title", "analysis.modes", "sweep.samples", "sweep.seed", "sweep.vary")


def sweep_axes(schema: type[Table], sweep: Sweep) -> list[Variation]:
    """The lists that `[sweep]` gives and `vary` does not replace, then the keys of `vary`."""
    varied = read_variations(schema, sweep.vary or {})
    names = {axis.name for axis in varied}
    for name in names.intersection(_WITHOUT_EFFECT):
        raise InputError(f"{name}: does not describe the tendon; vary another key")
    lists = {}
    for name, own_keys in STANDS_FOR.items():
        key, same = f"sweep.{name}", names.intersection(own_keys)
        if key in names and same:
            raise InputError(f"{key}: sets the same input as {min(same)}; vary only one of them")
        if name in sweep.model_fields_set and key not in names and not same:
            given = getattr(sweep, name)
            lists[key] = [given] if name == "order" else sorted(given)
    return read_variations(schema, lists) + varied
