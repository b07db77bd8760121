"""Say where a tendon's solve went wrong, and what to try."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from tendonfem.analyses.tendon.models.model import TendonModel
from tendonfem.case.tendon import Case
from tendonfem.fem.history import NoEquilibrium
from tendonfem.runtime.errors import ConvergenceError


@contextmanager
def locating(model: TendonModel) -> Iterator[None]:
    """If Newton's method fails inside this block, name the place of its largest residual."""
    try:
        yield
    except NoEquilibrium as error:
        block, direction = error.worst
        planes, station = model.layers.planes, int(model.unknowns.station[block])
        z = np.interp(station / 2, np.arange(len(planes)), planes)
        raise ConvergenceError(
            f"{error}. The largest residual is {_kind(model, block, direction)} at {z:.3f} m from "
            f"the first anchorage, {_zone(model, station)}",
            history=error.history,
        ) from None


def _kind(model: TendonModel, block: int, direction: int) -> str:
    if model.unknowns.is_rotation[block]:
        return "a torque" if direction == 2 else "a bending moment"
    if not model.unknowns.is_translation[block]:
        return "a force on a strand that can slip"
    return "an axial force" if direction == 2 else "a sideways force"


def _zone(model: TendonModel, station: int) -> str:
    layers = model.layers
    if station in [2 * plane for plane in layers.supports[1:-1]]:
        return "at a deviator"
    beside = layers.bare[max((station - 1) // 2, 0) : station // 2 + 1]
    if beside.all():
        return "where the strands are bare"
    return "at a grout face" if beside.any() else "in the grout"


def advice(case: Case) -> str:
    """What to try when this case does not converge, with the most likely remedy first."""
    analysis = case.analysis
    can_neck = analysis.plasticity and analysis.large_displacement
    remedies = {
        'Set analysis.rupture = "mean". With "none", steel is pulled past its rupture strain, '
        "where it may be unable to carry the force.": analysis.rupture == "none" and can_neck,
        'Set analysis.solver = "plain", which takes no short cut.': analysis.solver != "plain",
        "Remove [bond], to see whether the sliding of the strands is the cause.": bool(case.bond),
        'Give the deviators friction = "fixed", to see whether sliding over them is the cause.': (
            any(deviator.friction != "fixed" for deviator in case.deviators)
        ),
        "Change the mesh, with mesh.preset or mesh.split_layers.": True,
        "Run it with --model beam, which is simpler and converges more easily.": analysis.model
        != "beam",
        "Run it with --model axial, which needs no finite elements.": analysis.model == "beam",
    }
    lines = [f"- {remedy}" for remedy, applies in remedies.items() if applies]
    return "\n".join(["This does not show that the tendon fails. Try these in turn:", *lines])
