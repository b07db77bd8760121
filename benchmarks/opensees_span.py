"""A span with external tendons in OpenSeesPy. It shares only the materials' curves with ours.

The girder is a row of corotational force-based fibre beams with Concrete04, which is Mander's
curve. Stiff arms carry the anchorages and deviators, and tendons are corotational trusses. Where a
tendon slides freely, it hangs from its deviator on a stiff link along the bisector of its turn.
"""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, pairwise

import numpy as np
import openseespy.opensees as ops

from tendonfem.tools.span.case import Span
from tendonfem.tools.span.tendon_table import SpanTendon

_ELEMENTS, _POINTS = 20, 5
_FIBRES, _TOP_FIBRES = 8, 12
_SAG_STEP = 1 / 8000  # of the span
_LINK_LENGTH, _STIFF = 2.0, 1e12
_SOFT = 1e3  # N; the EA of a tendon whose force is held


@dataclass(frozen=True)
class SpanPath:
    """A value for each step, from the damaged span under its dead load up to the limit."""

    sags: np.ndarray
    factors: np.ndarray
    soffit_strains: np.ndarray
    forces: np.ndarray
    """The largest in one tendon of each table."""

    @property
    def opening_factor(self) -> float:
        """The strain is linear until the soffit opens, so it is extended from below."""
        last = np.flatnonzero(self.soffit_strains < 0)[-1]
        strains, factors = self.soffit_strains[[last - 1, last]], self.factors[[last - 1, last]]
        return float(factors[1] - strains[1] * np.diff(factors)[0] / np.diff(strains)[0])


def solve(span: Span, curves: Sequence[Sequence[np.ndarray]], fineness: int = 1) -> SpanPath:
    """`curves` has rows of forces and extensions for each free length of each table of tendons.

    The path ends when the load falls, a step fails, or a force passes the end of its curve.
    """
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    tags = count(1)
    girder = _Girder(span, tags, fineness)
    parts = [girder.tendon_parts(tendon) for tendon in span.tendon]
    trusses: list[list[int]] = []
    for tendon, pairs in zip(span.tendon, parts, strict=True):
        ops.uniaxialMaterial("Elastic", soft := next(tags), _SOFT)
        ops.uniaxialMaterial("InitStrainMaterial", held := next(tags), soft, tendon.force / _SOFT)
        trusses.append([_truss(tags, pair, tendon.count, held) for pair in pairs])
    girder.load(span.dead_load, ())
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-7, 25)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    _settle()
    intact = girder.sags()
    for index, tendon in enumerate(span.tendon):
        for part, pair in enumerate(parts[index]):
            ops.remove("element", trusses[index][part])
            law = _anchored_law(tags, pair, curves[index][part])
            trusses[index][part] = _truss(tags, pair, tendon.count, law)
    _settle()
    girder.load(span.live.uniform, [(axle.at, axle.load) for axle in span.live.axles])
    pushed = girder.node_at(span.live.axles[0].at)
    ops.integrator("DisplacementControl", pushed, 2, -_SAG_STEP * span.length / fineness)

    def reading() -> np.ndarray:
        forces = [
            np.array([ops.basicForce(tag)[0] for tag in own]) / tendon.count
            for tendon, own in zip(span.tendon, trusses, strict=True)
        ]
        ends = [[curve[0, -1] for curve in own] for own in curves]
        used = max((force / end).max() for force, end in zip(forces, ends, strict=True))
        sag = (girder.sags() - intact).max()
        return np.array([used, sag, ops.getTime(), girder.soffit_strain(), *map(max, forces)])

    rows = [reading()]
    while ops.analyze(1) == 0 and (row := reading())[2] > rows[-1][2]:
        if row[0] >= 1:
            rows.append(rows[-1] + (row - rows[-1]) * (1 - rows[-1][0]) / (row[0] - rows[-1][0]))
            break
        rows.append(row)
    _, sags, factors, strains, *forces = np.transpose(rows)
    return SpanPath(sags, factors, strains, np.array(forces))


def _settle() -> None:
    if ops.analyze(1):
        raise RuntimeError("OpenSees found no equilibrium under the dead load")
    ops.loadConst("-time", 0.0)


def _truss(tags: Iterator[int], pair: tuple[int, int], area: float, material: int) -> int:
    ops.element("corotTruss", tag := next(tags), *pair, float(area), material)
    return tag


def _anchored_law(tags: Iterator[int], pair: tuple[int, int], curve: np.ndarray) -> int:
    """Force against strain, with no extension at the present distance between the nodes."""
    first, second = (np.array(ops.nodeCoord(node)) for node in pair)
    moved = np.subtract(ops.nodeDisp(pair[1]), ops.nodeDisp(pair[0]))[:2]
    strains = (curve[1] + np.hypot(*(second - first + moved))) / np.hypot(*(second - first)) - 1
    ops.uniaxialMaterial(
        "ElasticMultiLinear", tag := next(tags), 0.0, "-strain", *strains, "-stress", *curve[0]
    )
    return tag


class _Girder:
    def __init__(self, span: Span, tags: Iterator[int], fineness: int) -> None:
        self._tags = tags
        marks = {x for tendon in span.tendon for x, _ in tendon.profile}
        marks |= {0.0, span.length, *(axle.at for axle in span.live.axles)}
        size = span.length / _ELEMENTS / fineness
        self._x = np.unique(
            np.concatenate(
                [
                    np.linspace(a, b, round((b - a) / size + 0.49) + 1)
                    for a, b in pairwise(sorted(marks))
                ]
            )
        )
        section, self._axis = self._section(span, fineness)
        self._nodes = [self._node(x, self._axis) for x in self._x]
        ops.fix(self._nodes[0], 1, 1, 0)
        ops.fix(self._nodes[-1], 0, 1, 0)
        ops.geomTransf("Corotational", 1)
        ops.beamIntegration("Lobatto", 1, section, _POINTS)
        self._beams = [next(tags) for _ in self._nodes[1:]]
        for tag, pair in zip(self._beams, pairwise(self._nodes), strict=True):
            ops.element("forceBeamColumn", tag, *pair, 1, 1)
        ops.uniaxialMaterial("Elastic", stiff := next(tags), _STIFF)
        self._stiff = stiff
        self._arms: dict[tuple[float, float], int] = {}

    def _section(self, span: Span, fineness: int) -> tuple[int, float]:
        """Its tag, and the height of its centroid, about which OpenSees takes strains."""
        fibres, bottom, law = [], 0.0, span.concrete
        for layer in span.layers:
            modulus = 5000 * (layer.strength * 1e6) ** 0.5
            ops.uniaxialMaterial(
                "Concrete04", concrete := next(self._tags), -layer.strength, -law.peak_strain,
                -law.crushing_strain, modulus,
            )  # fmt: skip
            parts = fineness * (_TOP_FIBRES if layer is span.layers[-1] else _FIBRES)
            for share in (np.arange(parts) + 0.5) / parts:
                area = np.interp(share, [0, 1], layer.widths) * layer.height / parts
                fibres.append((bottom + share * layer.height, area, concrete))
            bottom += layer.height
        axis = sum(y * area for y, area, _ in fibres) / span.area
        ops.section("Fiber", section := next(self._tags))
        for y, area, concrete in fibres:
            ops.fiber(y - axis, 0.0, area, concrete)
        return section, axis

    def _node(self, x: float, y: float) -> int:
        ops.node(tag := next(self._tags), float(x), float(y))
        return tag

    def node_at(self, x: float) -> int:
        return self._nodes[int(np.abs(self._x - x).argmin())]

    def _arm(self, station: float, x: float, y: float) -> int:
        if (x, y) not in self._arms:
            self._arms[x, y] = tip = self._node(x, y)
            root = self.node_at(station)
            ops.element("elasticBeamColumn", next(self._tags), root, tip, 1.0, _STIFF, 1.0, 1)
        return self._arms[x, y]

    def tendon_parts(self, tendon: SpanTendon) -> list[tuple[int, int]]:
        """The two nodes of each free length."""
        if tendon.lost or tendon.friction not in ((0,), ("fixed",)):
            raise RuntimeError("this model takes standing tendons that are fixed or slide freely")
        points = np.array(tendon.profile)
        directions = np.diff(points, axis=0) / tendon.free_lengths[:, None]
        nodes = []
        for index, (x, y) in enumerate(tendon.profile):
            if index in (0, len(directions)) or tendon.friction == ("fixed",):
                nodes.append(self._arm(x, x, y))
                continue
            away = directions[index - 1] - directions[index]
            pivot = self._arm(x, *(points[index] + _LINK_LENGTH * away / np.hypot(*away)))
            nodes.append(self._node(x, y))
            ops.fix(nodes[-1], 0, 0, 1)
            _truss(self._tags, (pivot, nodes[-1]), 1.0, self._stiff)
        return list(pairwise(nodes))

    def load(self, uniform: float, axles: Sequence[tuple[float, float]]) -> None:
        ops.timeSeries("Linear", tag := next(self._tags))
        ops.pattern("Plain", tag, tag)
        ops.eleLoad("-ele", *self._beams, "-type", "-beamUniform", -uniform)
        for x, load in axles:
            ops.load(self.node_at(x), 0.0, -load, 0.0)

    def sags(self) -> np.ndarray:
        return -np.array([ops.nodeDisp(node, 2) for node in self._nodes])

    def soffit_strain(self) -> float:
        """The largest at the start of an element."""
        strains = np.array([ops.sectionDeformation(beam, 1) for beam in self._beams])
        return float((strains[:, 0] + self._axis * strains[:, 1]).max())
