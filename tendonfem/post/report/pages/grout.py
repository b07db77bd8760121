"""The part of a run's report that shows its solids cut open, and the stress in the grout."""

from tendonfem.post.frames import frames_of
from tendonfem.post.grout import GroutState, grout_state, has_grout_stress, tensile_strength
from tendonfem.post.report.page import Block, Picture, Section
from tendonfem.post.scene.lengthwise import cut_layers
from tendonfem.post.scene.pictures import cut_picture
from tendonfem.results.run import RunResult
from tendonfem.results.table import TextTable

_ORIGINS = {
    "given": "as given in grout.tensile_strength",
    "estimated": "estimated from grout.strength as EN 1992-1-1 does for concrete",
    "assumed": "an assumed value; set grout.tensile_strength if you know it",
}
_CAPTIONS = {
    "axial_stress": "Axial stress in the strands, cut along the axis at a grout face. "
    "The line in the cross-section shows the cut, and thin lines are the borders of elements.",
    "grout_shear": "The grout's lengthwise shear, which hands a broken strand its force back.",
    "grout_principal": "The grout's largest principal stress. Compression has the colour of 0.",
    "grout_strength_used": "That principal stress as a share of the grout's tensile strength.",
}
_LENGTHS_NAMED = 4


def grout_sections(result: RunResult) -> list[Section]:
    """Empty unless the run has solid grout and kept its stress."""
    case, fields = result.case, result.fields
    if fields is None or not has_grout_stress(fields):
        return []
    states = {
        frame.stage: grout_state(case, fields, index)
        for index, frame in enumerate(frames_of(result))
        if frame.is_settled
    }
    blocks: list[Block] = [_verdict(result, states)] if states else []
    if cut_layers(case, fields).any():
        blocks += [Picture(cut_picture(field), caption) for field, caption in _CAPTIONS.items()]
    rows = [
        [str(stage), f"{state.shear / 1e6:.1f}", f"{state.principal / 1e6:z.1f}", _where(state)]
        for stage, state in states.items()
    ]
    header = ["Stage", "Lengthwise shear MPa", "Principal stress MPa", "Past tensile strength at"]
    caption = (
        "The largest stresses in the solid grout. They lie at the rim of a strand on a grout "
        "face, where they grow as the mesh is refined: read them as orders of magnitude."
    )
    blocks += [TextTable(header, rows, caption)] if rows else []
    return [Section("Stress in the grout", blocks)] if blocks else []


def _verdict(result: RunResult, states: dict[int, GroutState]) -> str:
    strength, origin = tensile_strength(result.case)
    limit = f"its tensile strength of {strength / 1e6:.3g} MPa ({_ORIGINS[origin]})"
    past = [stage for stage, state in states.items() if state.overstressed]
    if not past:
        return f"At the end of each stage that stands, the solid grout is below {limit}."
    return (
        f"The grout first passes {limit} at stage {past[0]}. At stage {past[-1]} it does so at "
        f"{_where(states[past[-1]])}. The model keeps it elastic, but real grout would crack "
        "there, and a broken strand would re-anchor over a longer length than is shown. A "
        "[bond] table in the beam model lets the strands slide instead."
    )


def _where(state: GroutState) -> str:
    if not state.overstressed:
        return "nowhere"
    lengths = state.overstressed
    text = " and ".join(f"{start:.3f} to {end:.3f} m" for start, end in lengths)
    if len(lengths) > _LENGTHS_NAMED:
        text = f"{len(lengths)} places from {lengths[0][0]:.3f} to {lengths[-1][1]:.3f} m"
    return text + ", and perhaps beyond the solids" * state.reaches_beams
