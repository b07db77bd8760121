"""A run as the page shows it: plain data in SI units."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

import numpy as np

from tendonfem.case.tendon import Case
from tendonfem.post.force_lines import force_line
from tendonfem.post.frames import Frame, frames_of
from tendonfem.post.report.pages.run import assumptions
from tendonfem.post.scene.data import scene_data
from tendonfem.post.scene.surface import bare_layers
from tendonfem.post.scene.web_view import packed
from tendonfem.results.fields import Fields
from tendonfem.results.loss import first_loss
from tendonfem.results.run import RunResult
from tendonfem.runtime.errors import ConvergenceError
from tendonfem.tools.assess.attention import SMALL_MARGIN
from tendonfem.tools.explorer.inputs import form_values
from tendonfem.tools.explorer.verdict import assessed_margins


def attempt(solve: Callable[[], RunResult]) -> tuple[RunResult | None, str | None]:
    """The stages that converged, if any, and why the next one did not."""
    try:
        return solve(), None
    except ConvergenceError as error:
        return error.partial, str(error)


def margins_of(case: Case) -> tuple[list[float | None], list[str]]:
    return assessed_margins(case) if case.void else ([], [])


def display(
    case: Case,
    result: RunResult | None,
    error: str | None,
    begun: Future[tuple[list[float | None], list[str]]] | None = None,
) -> dict[str, Any]:
    """`begun` is the call of `margins_of`, if another thread is making it already."""
    shown = {
        "form": form_values(case),
        "model": case.analysis.model,
        "positions": case.positions.tolist(),
        "strandRadius": case.steel.diameter / 2,
        "strandStrength": case.steel.area * case.steel.ultimate_stress,
        "isCorroded": bool(case.damage.corroded or case.damage.broken_wires),
        "hasBond": case.bond is not None,
        "bareSpan": case.bare_span,
        "lostBelow": 1 - case.analysis.force_loss,
        "assumptions": assumptions(case),
        "warnings": list(result.warnings) if result else case.warnings(),
        "error": error,
        "frames": [],
    }
    if result is None or result.fields is None:
        return shown
    fields = result.fields
    scene = scene_data(result, fields, fixed_scale=True)  # so that a click changes the colours
    strain_used = scene.colourings["strain_used"].worst / 100
    places, layers = force_line(result, fields, np.arange(len(fields.planes) - 1))
    margins, margin_assumptions = begun.result() if begun else margins_of(case)
    return shown | {
        "intactForce": result.stressed_force,
        "margins": margins,
        "smallMargin": SMALL_MARGIN,
        "marginAssumptions": margin_assumptions,
        "places": places.tolist(),
        "layers": layers.tolist(),  # the one whose force is drawn at each place
        "nearVoid": scene.span,
        "scene": packed(scene),
        "frames": [
            _frame(result, fields, frame, forces, used)
            for frame, forces, used in zip(
                frames_of(result), fields.strand_force, strain_used, strict=True
            )
        ],
    }


def _frame(
    result: RunResult, fields: Fields, frame: Frame, along: np.ndarray, used: np.ndarray
) -> dict[str, Any]:
    """A settled frame has its stage's numbers. One inside a cascade is read from the fields."""
    case, stage = result.case, result.stages[frame.stage]
    if frame.is_settled and case.void:
        forces = [strand.void_force or 0.0 for strand in stage.strands]
        strain_used = [strand.strain_used or 0.0 for strand in stage.strands]
    else:
        lengths = np.diff(fields.planes) * (bare_layers(case, fields.planes) if case.void else 1)
        forces, strain_used = (along @ lengths / lengths.sum()).tolist(), used.tolist()
    spans = stage.free_lengths if frame.is_settled else ()
    force = spans[case.void_free_length].force if spans else sum(forces)
    force_left = force / result.stressed_force
    is_lost = first_loss([force_left], case.analysis.force_loss) is not None
    return {
        "stage": frame.stage,
        "step": frame.step,
        "event": frame.event,
        "status": _status(frame, is_lost, max(strain_used) > 1),
        "broken": frame.broken,
        "ruptured": frame.ruptured,
        "force": force,
        "forceLeft": force_left,
        "strandForces": forces,
        "strainUsed": strain_used,
        "brokenWires": _broken_wires(result, frame),
        "frequencies": stage.frequencies if frame.is_settled else (),
        "freeLengths": [[span.start, span.end, span.force, span.frequencies] for span in spans],
        "along": along.round().astype(int).tolist(),
    }


def _broken_wires(result: RunResult, frame: Frame) -> list[int]:
    """In each unbroken strand. Inside a cascade, those that were broken before it began."""
    counts = result.case.condition.broken_wires.tolist()
    if (stage := frame.stage - (not frame.is_settled)) >= 0:
        counts = [strand.broken_wires for strand in result.stages[stage].strands]
    return [0 if i + 1 in frame.broken else count for i, count in enumerate(counts)]


def _status(frame: Frame, is_lost: bool, is_past_rupture: bool) -> str:
    if frame.failed:
        return "failed"
    if not frame.is_settled:
        return "cascade"
    if is_past_rupture:
        return "overstrained"
    return "lost" if is_lost else "holds"
