"""How much the model and the mesh change a run. It takes about ten minutes.

Add `paper` to the command for the paper's mesh alone, which needs 6 GB.
"""

import sys
import warnings

import numpy as np

import tendonfem
from tendonfem.runtime.errors import TendonfemWarning

warnings.simplefilter("ignore", TendonfemWarning)


def compare(label, result, reference):
    """Print the largest differences over all stages, in per cent."""
    ours, theirs = (
        np.array([[stage.force, *stage.frequencies] for stage in run.stages])
        for run in (result, reference)
    )
    change = 100 * abs(ours / theirs - 1).max(axis=0)
    worst = max(result.stages[-1].strands, key=lambda strand: strand.void_strain or 0)
    peak = max(strand.void_peak_strain or 0 for strand in result.stages[-1].strands)
    print(
        f"{label}: {result.unknowns:,} unknowns, force {change[0]:.2f}, "
        f"f1-f4 {change[1:5].max():.2f}, f5-f9 {change[5:10].max():.2f}, f10 {change[10]:.2f}; "
        f"last stage's strain: mean {worst.void_strain:.2%}, peak {peak:.2%}",
        flush=True,
    )


lee_kang = tendonfem.load_case("lee-kang", "solid")
default = tendonfem.run(lee_kang)
meshes = {
    "default": {},
    "coarse": {"preset": "coarse"},
    "layers halved": {"split_layers": 2},
    "finer section": {"strand_size": "4 mm", "grout_size": "10 mm"},
}
if "paper" in sys.argv:
    meshes = {"paper": {"preset": "paper"}}
for label, mesh in meshes.items():
    compare(label, tendonfem.run(lee_kang.replace(mesh=mesh)) if mesh else default, default)

for name in () if "paper" in sys.argv else ("lee-kang", "parametric"):
    for start in ("4.85 m", "0 m"):
        case = tendonfem.load_case(name).replace(
            void={"start": start}, analysis={"rupture": "none"}
        )
        solid = tendonfem.run(case, "solid")
        for model in ("mixed", "beam"):
            compare(f"{name}, void at {start}, {model}", tendonfem.run(case, model), solid)
