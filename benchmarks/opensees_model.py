"""The beam model's counterpart in OpenSees.

It imports nothing from tendonfem, so that its process holds only what OpenSees needs.
"""

import math
import os
from collections.abc import Iterator
from itertools import count, pairwise

import numpy as np
import openseespy.opensees as ops

from benchmarks.answers import Answer, bending_frequencies
from benchmarks.fibre_tendon import FibreTendon

_TRANSFORM = 1
_ARM_STIFFNESS = 1e3  # of a strand's
_MOST_ITERATIONS = 25
_SMALLEST_INCREMENT = 1e-4
_OTHER_MODES = 2  # along the tendon; the model has no mass in torsion


def solve(tendon: FibreTendon, system: str, numberer: str) -> list[Answer]:
    """The grouted state, then each break."""
    return list(stages(tendon, system, numberer))


def stages(
    tendon: FibreTendon, system: str, numberer: str, with_strain: bool = False
) -> Iterator[Answer]:
    """The same, one at a time. Reading strains is left out of a timed run."""
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    model = _Model(tendon)
    ops.constraints("Plain")
    ops.numberer(numberer)
    ops.system(system)
    ops.test("NormUnbalance", tendon.tolerance, _MOST_ITERATIONS, 0, 2)
    # Plain Newton and one increment a break proved quicker than KrylovNewton or two increments.
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1)
    ops.analysis("Static")
    advance()
    yield model.answer(with_strain)
    for number in tendon.breaks:
        model.cut(number)
        advance()
        ops.remove("loadPattern", number)
        yield model.answer(with_strain)


def advance(largest: float = 1.0) -> None:
    """Through one unit of time, with cutback."""
    left = size = 1.0
    while left > 1e-9:
        size = min(size, left, largest)
        ops.integrator("LoadControl", size)
        if ops.analyze(1) == 0:
            left, size = left - size, 1.5 * size
        elif (size := size / 3) < _SMALLEST_INCREMENT:
            raise RuntimeError(f"OpenSees found no equilibrium beyond time {ops.getTime():.4f}")


def _steel_material(tendon: FibreTendon, tags: Iterator[int]) -> int:
    """Bilinear, and stressed from the start."""
    hardening = tendon.modulus * tendon.slope / (tendon.modulus - tendon.slope)
    plain, stressed = next(tags), next(tags)
    ops.uniaxialMaterial("Hardening", plain, tendon.modulus, tendon.yield_stress, hardening, 0)
    ops.uniaxialMaterial("InitStrainMaterial", stressed, plain, tendon.prestress / tendon.modulus)
    return stressed


class _Model:
    """Corotational beams: a composite one where grouted, and one of fibres for each bare strand."""

    def __init__(self, tendon: FibreTendon) -> None:
        self._tendon, self._tags = tendon, count(_TRANSFORM + 1)
        self._anchored: dict[int, list[int]] = {0: [], len(tendon.planes) - 1: []}
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self._kinematics = "Corotational" if tendon.large else "Linear"
        ops.geomTransf(self._kinematics, _TRANSFORM, 1, 0, 0)
        first, last = tendon.bare_planes
        self._axis: dict[int, int] = {}
        composite = self._composite_section()
        for planes in (range(first + 1), range(last, len(tendon.planes))):
            if len(planes) > 1:
                self._axis |= {plane: self._node((0, 0), plane) for plane in planes}
                self._beams([self._axis[plane] for plane in planes], composite, tendon.mass)
        section, self._strands = self._strand_section(), {}
        for number, position in enumerate(tendon.positions.tolist(), 1):
            nodes = [self._strand_node(position, plane) for plane in range(first, last + 1)]
            self._strands[number] = nodes, self._beams(nodes, section, tendon.strand_mass)

    def cut(self, number: int) -> None:
        """Swap a bare strand for its end forces, which fade over the next unit of time."""
        nodes, beams = self._strands.pop(number)
        ends = {nodes[0]: ops.eleForce(beams[0])[:6], nodes[-1]: ops.eleForce(beams[-1])[6:]}
        for beam in beams:
            ops.remove("element", beam)
        for node in nodes[1:-1]:
            ops.remove("node", node)
        now = ops.getTime()
        ops.timeSeries("Path", number, "-time", now, now + 1, "-values", 1, 0)
        ops.pattern("Plain", number, number)
        length = np.ptp(self._tendon.planes[list(self._tendon.bare_planes)])
        for node, force in ends.items():
            ops.load(node, *(-part for part in force))
            ops.mass(node, *[self._tendon.strand_mass * length / 2] * 3, 0, 0, 0)

    def answer(self, with_strain: bool) -> Answer:
        ops.reactions()
        force = -sum(ops.nodeReaction(node, 3) for node in self._anchored[0])
        orders = self._tendon.modes
        if not orders:
            strain = self._largest_strain() if with_strain else 0.0
            return Answer(force, (), 0.0 if self._tendon.large else self._deflection(), strain)
        frequencies = np.sqrt(ops.eigen(2 * orders + _OTHER_MODES)) / (2 * math.pi)
        shares = np.array(list(self._sway_shares(len(frequencies))))
        return Answer(force, bending_frequencies(frequencies, shares, orders))

    def _deflection(self) -> float:
        return max(math.hypot(*ops.nodeDisp(node)[:2]) for node in self._axis.values())

    def _largest_strain(self) -> float:
        """From the unstressed length. OpenSees measures it from the stressed one."""
        beams = [beam for _, strand in self._strands.values() for beam in strand]
        added = max(ops.eleResponse(beam, "section", "1", "deformation")[0] for beam in beams)
        initial = self._tendon.prestress / self._tendon.modulus
        return float((1 + added) / (1 - initial) - 1)

    def _sway_shares(self, modes: int) -> Iterator[float]:
        heights = self._tendon.planes[list(self._axis)]
        for mode in range(1, modes + 1):
            shape = np.array([ops.nodeEigenvector(node, mode) for node in self._axis.values()])
            yield self._tendon.mass * np.trapezoid((shape[:, :2] ** 2).sum(axis=1), heights)

    def _node(self, position: tuple[float, float], plane: int) -> int:
        node = next(self._tags)
        ops.node(node, *position, self._tendon.planes[plane])
        if plane in self._anchored:
            ops.fix(node, *[1] * 6)
            self._anchored[plane].append(node)
        return node

    def _strand_node(self, position: tuple[float, float], plane: int) -> int:
        if plane not in self._axis:
            return self._node(position, plane)
        if math.hypot(*position) < 1e-6:
            return self._axis[plane]
        # A rigidLink holds only for small rotations, so the arm is a stiff beam.
        node, tendon = self._node(position, plane), self._tendon
        transform, moment = next(self._tags), tendon.area * math.hypot(*position) ** 2
        modulus = _ARM_STIFFNESS * tendon.modulus
        ops.geomTransf(self._kinematics, transform, 0, 0, 1)
        ops.element(
            "elasticBeamColumn", next(self._tags), self._axis[plane], node, tendon.area, modulus,
            modulus, moment, moment, moment, transform,
        )  # fmt: skip
        return node

    def _beams(self, nodes: list[int], section: int, mass: float) -> list[int]:
        ops.beamIntegration("Legendre", rule := next(self._tags), section, self._tendon.sections)
        beams = [next(self._tags) for _ in nodes[1:]]
        for beam, ends in zip(beams, pairwise(nodes), strict=True):
            ops.element("dispBeamColumn", beam, *ends, _TRANSFORM, rule, "-mass", mass)
        return beams

    def _material(self, kind: str, *values: float) -> int:
        ops.uniaxialMaterial(kind, tag := next(self._tags), *values)
        return tag

    def _composite_section(self) -> int:
        tendon = self._tendon
        axial, bending, torsion = (self._material("Elastic", k) for k in tendon.rigidities)
        force = tendon.prestress * tendon.area * len(tendon.positions)
        axial = self._material("InitStrainMaterial", axial, force / tendon.rigidities[0])
        parts = (axial, "P", bending, "Mz", bending, "My", torsion, "T")
        ops.section("Aggregator", section := next(self._tags), *parts)
        return section

    def _strand_section(self) -> int:
        tendon, steel = self._tendon, _steel_material(self._tendon, self._tags)
        ops.section("Fiber", section := next(self._tags), "-GJ", tendon.strand_torsion)
        for y, z, area in tendon.fibres.T.tolist():
            ops.fiber(y, z, area, steel)
        return section
