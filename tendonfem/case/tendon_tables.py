"""The tables of a tendon's case file, each checked on its own."""

from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    model_serializer,
    model_validator,
)

from tendonfem.case.field_types import (
    Grid,
    Poisson,
    Share,
    Shares,
    Strands,
    Word,
    flattened,
    listed,
    lower_case,
    no_repeats,
)
from tendonfem.case.layout import ORDERS, USUAL_PITCH
from tendonfem.case.plausible import between
from tendonfem.case.steel import Steel as Steel
from tendonfem.case.table import FieldError, Table
from tendonfem.case.units import (
    Coordinate,
    Density,
    Length,
    LengthOrZero,
    Stress,
    Whole,
    parse_quantity,
)
from tendonfem.materials.corrosion import WIRES

MOST_STRANDS = 61
MOST_SAMPLES = 100_000
MODELS = ("solid", "mixed", "beam", "axial")
LAWS = ("vecino", "pit")
EUROCODE = "eurocode"
ASSUMED_FORCE_LOSS = 0.2  # no owner's rule was found


def _transfer_length(value: Any) -> Any:
    if value is None or lower_case(value) in (EUROCODE, "ec2"):
        return value and EUROCODE
    length = parse_quantity(value, "m", f'300 mm", or "{EUROCODE}')
    if length < 0:
        raise ValueError("cannot be negative; write a length of zero or more")
    return length


def _some_loss(share: float) -> float:
    if share < 0.001:
        raise ValueError(f'must be at least 0.001, not {share:g}; write 0.2 or "20 %"')
    return share


def _order(value: Any) -> Any:
    if isinstance(value, list | tuple) and all(type(number) is int for number in value):
        return no_repeats(tuple(value))
    if lower_case(value) not in ORDERS:
        raise ValueError(f'write "balanced", "one-sided" or a list of strands, not {value!r}')
    return lower_case(value)


def _enough_samples(count: int) -> int:
    if count != 0 and not 100 <= count <= MOST_SAMPLES:
        raise ValueError(f"give 100 to {MOST_SAMPLES:,}, or 0 for no scatter, not {count}")
    return count


ForceLoss = Annotated[Share, AfterValidator(_some_loss)]
Samples = Annotated[Whole, AfterValidator(_enough_samples)]
Seed = Annotated[Whole, Field(ge=0, lt=2**63)]


class Tendon(Table):
    length: Length
    strands: Annotated[Whole, Field(ge=1, le=MOST_STRANDS)] | None = None
    positions: tuple[tuple[Coordinate, Coordinate], ...] | None = None
    pitch: Length = USUAL_PITCH
    duct_diameter: Length
    stressing: Share

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.positions is None and self.strands is None:
            raise FieldError("strands", "is missing; give the number of strands, or `positions`")
        if self.positions is not None and not 1 <= len(self.positions) <= MOST_STRANDS:
            raise FieldError("positions", f"list between 1 and {MOST_STRANDS} strands")
        if self.positions is not None and self.strands not in (None, len(self.positions)):
            raise FieldError("strands", "differs from the number of `positions`; remove it")
        if not 5 * self.duct_diameter <= self.length <= 500:
            raise FieldError("length", "must lie between five duct diameters and 500 m")
        if self.duct_diameter > 0.5:
            raise FieldError("duct_diameter", "is past the limit of 500 mm; check its unit")
        return self


class Grout(Table):
    modulus: Annotated[Stress, Field(ge=1e8, le=1e11)] = 25e9
    poisson: Poisson = 0.2
    density: Density = 2286.0
    strength: Stress | None = None
    tensile_strength: Annotated[Stress, between(0.1, 20, "MPa", "Pa")] | None = None


class Void(Table):
    start: LengthOrZero
    length: LengthOrZero
    transfer_length: Annotated[
        float | str | None,
        BeforeValidator(_transfer_length),
        PlainSerializer(lambda value: f"{value!r} m" if isinstance(value, float) else value),
    ] = None


class Damage(Table):
    breaks: Strands = ()
    corroded: Strands = ()
    degree: Shares = (0.0,)
    pit_depth: Annotated[tuple[LengthOrZero, ...], BeforeValidator(listed)] | None = None
    law: Annotated[Literal["vecino", "pit"], Word] | None = None
    broken_wires: Annotated[tuple[Whole, ...], BeforeValidator(listed)] = ()
    """The strand of each broken wire."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.degree:
            raise FieldError("degree", "is an empty list; give a value, or remove the key")
        if self.pit_depth is not None and any(self.degree):
            raise FieldError("pit_depth", "stands in place of `degree`; give only one of them")
        for name, values in (("degree", self.degree), ("pit_depth", self.pit_depth)):
            if values is not None and any(values) and not self.corroded:
                raise FieldError(name, "applies to no strand; list them in `corroded`")
            if values is not None and len(values) not in (1, len(self.corroded)):
                fix = (
                    f"give one value, or one for each of the {len(self.corroded)} corroded strands"
                )
                raise FieldError(name, fix)
        for strand, count in Counter(self.broken_wires).items():
            if count > WIRES:
                raise FieldError(
                    "broken_wires", f"strand {strand} is listed {count} times but has {WIRES} wires"
                )
        return self


class Analysis(Table):
    model: Annotated[Literal["solid", "mixed", "beam", "axial"], Word] = "mixed"
    rupture: Annotated[Literal["mean", "peak", "none"], Word] = "mean"
    gauge_length: Length | None = None
    plasticity: bool = True
    large_displacement: bool = True
    reanchoring: bool = True
    modes: Annotated[Whole, Field(ge=0, le=30)] = 10
    yielded_steel: Annotated[Literal["elastic", "tangent"], Word] = "elastic"
    force_loss: ForceLoss = ASSUMED_FORCE_LOSS
    solver: Annotated[Literal["fast", "plain"], Word] = "fast"


class Mesh(Table):
    preset: Annotated[Literal["coarse", "default", "paper"], Word] = "default"
    strand_size: Length | None = None
    grout_size: Length | None = None
    shortest_layer: Length | None = None
    longest_layer: Length | None = None
    split_layers: Annotated[Whole, Field(ge=1, le=100)] = 1


class Sweep(Table):
    stressing: Grid = (0.4, 0.5, 0.6, 0.7, 0.8)
    degree: Grid = (0.055, 0.11)
    corroded_share: Grid = tuple(tenths / 10 for tenths in range(11))
    order: Annotated[str | tuple[int, ...], BeforeValidator(_order)] = "one-sided"
    samples: Samples = 0
    seed: Seed = 1
    vary: Annotated[dict[str, Any], BeforeValidator(flattened)] | None = None
    """Values by dotted key. With it, a list above that is not given is the case's own value."""

    @model_serializer(mode="wrap")
    def _without_unused_defaults(self, dump: Any) -> dict[str, Any]:
        unused = {"stressing", "degree", "corroded_share", "order"} - self.model_fields_set
        return {k: v for k, v in dump(self).items() if not (self.vary and k in unused)}
