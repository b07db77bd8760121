"""How many local workers the machine's cores and memory allow."""

from collections.abc import Sequence
from contextlib import suppress

from tendonfem.analyses.studies.batch.trial import Trial
from tendonfem.meshing.layers import layers_for
from tendonfem.meshing.solid_mesh import estimated_memory
from tendonfem.numerics.machine import MEMORY_SHARE, usable_cores, usable_memory
from tendonfem.runtime.errors import InputError, warn_of

_BYTES_A_PROCESS = 0.3e9  # Python, the libraries and the compiled solver


def worker_count(asked: int | None, trials: Sequence[Trial]) -> int:
    """As many as asked for, or one for each core; fewer if they would not fit in memory."""
    wanted = min(asked or usable_cores(), len(trials))
    if wanted == 1:
        return 1
    one_of_each_family = {trial.family: trial for trial in trials}.values()
    each = _BYTES_A_PROCESS + max(map(_solid_memory, one_of_each_family))
    fitting = max(1, int((MEMORY_SHARE * usable_memory() - _BYTES_A_PROCESS) // each))
    if fitting < wanted:
        warn_of(
            [
                f"using {fitting} of {wanted} workers: each needs about {each / 1e9:,.1f} GB of "
                f"memory and this machine allows {usable_memory() / 1e9:.1f} GB"
            ]
        )
    return min(wanted, fitting)


def _solid_memory(trial: Trial) -> float:
    """A trial whose mesh will be refused takes none."""
    if trial.case.analysis.model in ("solid", "mixed"):
        with suppress(InputError):
            needed = estimated_memory(trial.case, layers_for(trial.case))
            if needed <= MEMORY_SHARE * usable_memory():
                return needed
    return 0.0
