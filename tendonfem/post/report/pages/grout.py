"""The parts of a run's report that show the tendon cut open, and the stress in the grout."""

from tendonfem.case.tendon import Case
from tendonfem.post.frames import frames_of
from tendonfem.post.grout import GroutState, grout_state, has_grout_stress, tensile_strength
from tendonfem.post.report.page import Block, Picture, Section
from tendonfem.post.scene.pictures import cut_picture
from tendonfem.post.scene.surface import shown_layers
from tendonfem.results.recovery.solid import recovered
from tendonfem.results.run import RunResult
from tendonfem.results.table import TextTable

_ORIGINS = {
    "given": "as given in grout.tensile_strength",
    "estimated": "estimated from grout.strength as EN 1992-1-1 does for concrete",
    "assumed": "an assumed value; set grout.tensile_strength if you know it",
}
_CAPTIONS = {
    "axial_stress": "The axial stress in the strands after the first break. The tendon is cut open "
    "along its axis, and the black line in the cross-section shows where.",
    "slip": "How far each strand has slipped against the grout after the first break.",
    "grout_shear": "The grout's lengthwise shear, which gives a broken strand its force back.",
    "grout_principal": "The grout's largest principal stress. Compression has the colour of 0.",
}
_PERFECT_BOND = (
    "The grout's peak stress at the face belongs to the idealisation of perfect bond: a real "
    "strand slips first, which a [bond] table in the beam model shows."
)
_RECOVERED = (
    "The grout's stress is recovered from the beams after the analysis. Its axial stress is the "
    "beam's, and its lengthwise shear balances the bond force of each strand. It leaves out the "
    "strands' swelling and wedging, so it says nothing about splitting."
)
_LENGTHS_NAMED = 4


def cut_pictures(*fields: str) -> list[Block]:
    """The report leaves out any that were not drawn."""
    return [Picture(cut_picture(field), _CAPTIONS[field]) for field in fields]


def grout_sections(result: RunResult) -> list[Section]:
    """Empty unless the run kept the stress of solid grout, or its strands can slide."""
    case, fields = result.case, result.fields
    if fields is not None and case.bond:
        fields = recovered(case, fields, shown_layers(case, fields.planes))
    if fields is None or not has_grout_stress(fields):
        return []
    states = {
        frame.stage: grout_state(case, fields, index)
        for index, frame in enumerate(frames_of(result))
        if frame.is_settled
    }
    if case.bond:
        blocks = [_RECOVERED, *cut_pictures("grout_shear", "grout_principal")]
        caption = "The largest recovered stresses in the length that the 3D view shows"
    else:
        blocks = [_PERFECT_BOND, *cut_pictures("grout_shear")]
        caption = (
            "The largest stresses in the solid grout. They lie at the rim of a strand on a grout "
            "face, and they grow as the mesh is refined. Do not compare them with a strength."
        )
    rows = [
        [str(stage), f"{state.shear / 1e6:.1f}", f"{state.principal / 1e6:z.1f}", _where(state)]
        for stage, state in states.items()
    ]
    header = ["Stage", "Lengthwise shear MPa", "Principal stress MPa", "Past tensile strength at"]
    blocks += [_verdict(case, states), TextTable(header, rows, caption)] if states else []
    return [Section("Stress in the grout", blocks)]


def _verdict(case: Case, states: dict[int, GroutState]) -> str:
    strength, origin = tensile_strength(case)
    limit = f"its tensile strength of {strength / 1e6:.3g} MPa ({_ORIGINS[origin]})"
    past = [stage for stage, state in states.items() if state.overstressed]
    if not past:
        return f"At the end of each stage that stands, the grout beside the void is below {limit}."
    effect = "The strands would then carry the tension that the model gives to the grout."
    if not case.bond:
        effect = "A broken strand would then re-anchor over a longer length than is shown."
    return (
        f"The grout first passes {limit} at stage {past[0]}. At stage {past[-1]} it does so at "
        f"{_where(states[past[-1]])}. The model keeps the grout elastic, but real grout would "
        f"crack there. {effect}"
    )


def _where(state: GroutState) -> str:
    if not state.overstressed:
        return "nowhere"
    lengths = state.overstressed
    text = " and ".join(f"{start:.3f} to {end:.3f} m" for start, end in lengths)
    if len(lengths) > _LENGTHS_NAMED:
        text = f"{len(lengths)} places from {lengths[0][0]:.3f} to {lengths[-1][1]:.3f} m"
    return text + ", and perhaps further" * state.reaches_beams
