"""One state of a span beside OpenSeesPy: the answers, and the time after compilation."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from benchmarks import summary
from benchmarks.measure import time_call
from tendonfem.files.case_file import read_case, read_tables
from tendonfem.results.table import TextTable
from tendonfem.tools.span.axles import as_placed
from tendonfem.tools.span.case import Span, SpanCase
from tendonfem.tools.span.loading import Loading, load_to_limit
from tendonfem.tools.span.tendon_law import TendonLaw

if TYPE_CHECKING:
    from benchmarks.opensees_span import SpanPath

_REPEATS = 9
_MOST_SECONDS = 0.5
_FINER = 4  # for the answers; the times are of OpenSees' coarser model


def shipped_span(damaged: bool) -> Span:
    """The shipped case, with its like tendons joined as the `span` command joins them."""
    case = read_case("span", SpanCase)
    pitted, _, sound, _ = case.merged({})["span"]["tendon"]
    tendons = [pitted | {"count": 2}, sound | {"count": 6}] if damaged else [sound | {"count": 8}]
    return case.replace(span={"tendon": tendons}).span


def unequal_span() -> Span:
    """Three kinds of tendon, of which one is fixed at its deviator, and an axle off centre."""
    tables = read_tables("span")
    sound = tables["span"]["tendon"][2]

    def profile(*points: tuple[float, float]) -> list[list[str]]:
        return [[f"{x} m", f"{height} m"] for x, height in points]

    tables["span"]["live"]["axles"] = [{"load": "1200 kN", "at": "15 m"}]
    tables["span"]["tendon"] = [
        sound | {"name": "A", "count": 4},
        sound
        | {"name": "B", "count": 2, "strands": 12, "stressing": 0.6, "friction": "fixed"}
        | {"profile": profile((0, 1.3), (18, 0.35), (40, 1.7))},
        sound
        | {"name": "C", "count": 2, "strands": 22, "duct_diameter": "120 mm", "stressing": 0.7}
        | {"profile": profile((0, 1.8), (9, 0.7), (22, 0.3), (32, 0.6), (40, 1.2))},
    ]
    return SpanCase.parse(tables).span


def ours(span: Span) -> Loading:
    laws = [TendonLaw.of(tendon) for tendon in span.tendon]
    return load_to_limit(span, laws, [tendon.count for tendon in span.tendon], as_placed(span))


def curves_of(span: Span) -> list[list[np.ndarray]]:
    """Each free length's curve, up to the first rupture of a wire."""
    return [TendonLaw.of(tendon).curves([0] * len(tendon.voids)) for tendon in span.tendon]


def compared(mine: Loading, theirs: "SpanPath") -> dict[str, tuple[float, float]]:
    """Ours and theirs, by name."""
    sags, factors = np.transpose(mine.curve)
    pairs = {
        "opening factor": (mine.opening or 0.0, theirs.opening_factor),
        "limit factor": (mine.limit, theirs.factors[-1]),
    }
    for share in (0.25, 0.5):
        sag = share * sags[-1]
        pairs[f"factor at a sag of {sag * 1e3:.0f} mm"] = (
            float(np.interp(sag, sags, factors)),
            float(np.interp(sag, theirs.sags, theirs.factors)),
        )
    for number, forces in enumerate(zip(mine.forces, theirs.forces[:, -1], strict=True), 1):
        pairs[f"tendon {number} at the limit, kN"] = (forces[0] / 1e3, forces[1] / 1e3)
    return pairs


def report(options: Namespace, folder: Path) -> Iterator[str]:
    if find_spec("openseespy") is None:
        raise RuntimeError("OpenSeesPy is missing; run pip install '.[bench]'")
    from benchmarks.opensees_span import solve

    span = unequal_span()
    pairs = compared(ours(span), solve(span, curves_of(span), _FINER))
    rows = [[name, f"{a:.4g}", f"{b:.4g}", f"{a / b - 1:+.2%}"] for name, (a, b) in pairs.items()]
    yield str(TextTable(["", "ours", "OpenSees", "difference"], rows, "Unequal tendons"))
    rows, slowest = [], 0.0
    for name, span in (("as inspected", shipped_span(True)), ("intact", shipped_span(False))):
        mine, peer = partial(ours, span), partial(solve, span, curves_of(span))
        (our_cost, found), (their_cost, path) = (time_call(f, f, _REPEATS) for f in (mine, peer))
        label = f"{name}, limits {path.factors[-1]:.3f} and {found.limit:.3f}"
        rows.append(summary.speed_row(label, their_cost, our_cost, 1))
        slowest = max(slowest, our_cost.seconds)
    yield summary.speed_table("OpenSees", rows)
    is_quick = summary.verdict(slowest <= _MOST_SECONDS)
    yield (
        f"Each time is the best of {_REPEATS}, with the building of the model. Only ours includes "
        f"the tendons' curves. At most {_MOST_SECONDS} s: {is_quick}"
    )
