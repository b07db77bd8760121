"""Fill numba's cache with the tendon's kernels.

With --list, write their signatures to the list that the first start compiles from. Do that after
adding a kernel or changing its arguments; a test says when it is due.
"""

import sys
import tempfile
import time
import warnings
from pathlib import Path

import numba
from numba import types
from numba.core import event

import tendonfem


def usual_work():
    """A small case with each model, and a sampled assessment."""
    warnings.simplefilter("ignore", tendonfem.TendonfemWarning)
    case = tendonfem.load_case("lee-kang").replace(damage={"breaks": [2]})
    for model in ("mixed", "beam", "axial"):
        tendonfem.run(case, model)
    tendonfem.assess(Path(__file__).parents[1] / "examples/inspection.csv", workers=1, samples=100)


def written(kind):
    if isinstance(kind, types.Array):
        axes = [":"] * kind.ndim
        if kind.layout != "A":
            axes[-1 if kind.layout == "C" else 0] = "::1"
        whole = f"{written(kind.dtype)}[{', '.join(axes)}]"
        return whole if kind.mutable else f"{whole}.copy(readonly=True)"
    if isinstance(kind, types.BaseTuple):
        name = kind.instance_class.__name__ if isinstance(kind, types.BaseNamedTuple) else ""
        return f"{name}({', '.join(map(written, kind))},)"
    return "boolean" if kind == types.boolean else str(kind)


class Timer(event.Listener):
    """Of the kernels that Python calls. What they call is compiled with them."""

    def __init__(self):
        self.starts, self.rows = [], []

    def on_start(self, _):
        self.starts.append(time.process_time())

    def on_end(self, compiled):
        effort = max(1, round(2 * (time.process_time() - self.starts.pop())))
        function, arguments = compiled.data["dispatcher"].py_func, compiled.data["args"]
        if not self.starts and function.__module__.startswith("tendonfem."):
            signature = ", ".join(map(written, arguments))
            self.rows.append((-effort, f"{function.__module__} {function.__name__} {signature}"))


def write_list():
    with tempfile.TemporaryDirectory() as numba.config.CACHE_DIR:
        from tendonfem.analyses.tendon import precompile

        precompile._mark = lambda: None  # so that each kernel is compiled here, when it is called
        with event.install_listener("numba:compile", timer := Timer()):
            usual_work()
    # Longest first, so that the cores finish together.
    precompile.LIST.write_text("".join(f"{-e} {call}\n" for e, call in sorted(timer.rows)))


if __name__ == "__main__":
    if "--list" in sys.argv:
        write_list()
    else:
        from tendonfem.analyses.tendon.precompile import precompile

        precompile(lambda activity, done, total: None)
