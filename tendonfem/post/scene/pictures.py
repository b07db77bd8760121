"""Which 3D pictures a run gets."""

from dataclasses import replace

from tendonfem.post.frames import last_standing
from tendonfem.post.scene.data import LENGTHWISE, Choice, SceneData
from tendonfem.runtime.errors import InputError

_CUT_FIELDS = ("axial_stress", "slip", "grout_shear", "grout_principal", "grout_strength_used")


def cut_picture(field: str) -> str:
    return f"cut-{field.replace('_', '-')}.png"


def picture_choices(data: SceneData, look: Choice) -> dict[str, Choice]:
    """By file name: every frame as `look` says, then the first break cut lengthwise."""
    for name, value, known in (
        ("field", look.field, data.colourings), ("grout", look.grout, data.grout_choices),
    ):  # fmt: skip
        if value not in known:
            raise InputError(
                f"{name}: these results have no {value!r}; choose from {', '.join(known)}. Slip "
                "needs a [bond] table. The grout's stress and the lengthwise cut need gmsh, and "
                "grout beside the void"
            )
    choices = {f"{frame.name}.png": replace(look, frame=i) for i, frame in enumerate(data.frames)}
    breaks = (i for i, frame in enumerate(data.frames) if frame.broken and frame.is_settled)
    first = next(breaks, last_standing(data.frames))
    cut = Choice(first, grout=LENGTHWISE, scale=0, smooth=look.smooth, mesh=True)
    if data.slices and "slip" in data.colourings:
        cut = replace(cut, scale=1, mesh=False, slice=data.slices.places[data.slices.first])
    fields = [field for field in _CUT_FIELDS if data.cut and field in data.colourings]
    return choices | {cut_picture(field): replace(cut, field=field) for field in fields}
