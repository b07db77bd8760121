"""The input of the `span` command. x runs from the left support, and heights from the soffit."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from tendonfem.case.field_types import listed
from tendonfem.case.plausible import between
from tendonfem.case.table import FieldError, Table
from tendonfem.case.units import Coordinate, Force, Length, Ratio, Whole, reads, writes
from tendonfem.tools.girder.section import Bars, Concrete, Layer, Strands, check_rows_inside
from tendonfem.tools.span.tendon_table import Name, SpanTendon

MOST_TENDON_TABLES = 32
MOST_AXLES = 24
MOST_PROFILE_PLACES = 80
_SAME_PLACE = 1e-6  # m

LineLoad = Annotated[float, reads("N/m", "30 kN/m"), writes("N/m"), between(0, 5000, "kN/m", "N/m")]
UnitWeight = Annotated[
    float, reads("N/m^3", "25 kN/m^3"), writes("N/m^3"), between(10, 60, "kN/m^3", "N/m^3")
]
Factor = Annotated[Ratio, Field(ge=1, le=5)]


def _in_a_list(given: Any) -> Any:
    return listed(given) if isinstance(given, dict) else given


class JointedConcrete(Concrete):
    """The joints between segments carry no tension."""

    tension: Literal["none"] = "none"


class Axle(Table):
    load: Annotated[Force, between(0.1, 50_000, "kN", "N")]
    at: Coordinate


class LiveLoad(Table):
    """With `moving`, the axles keep their spacing and are moved to the worst place."""

    uniform: LineLoad = 0.0
    axles: Annotated[tuple[Axle, ...], BeforeValidator(_in_a_list)] = ()
    moving: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.axles and self.uniform < 1:
            raise FieldError("uniform", "there is no live load; give `uniform`, `axles` or both")
        if len(self.axles) > MOST_AXLES:
            fix = "join axles that are close together"
            raise FieldError(
                "axles", f"{len(self.axles)} are past the limit of {MOST_AXLES}; {fix}"
            )
        if self.moving and not self.axles:
            raise FieldError("moving", "there are no axles to move; list them in `axles`")
        return self


class LoadFactors(Table):
    dead: Factor = 1.0
    live: Factor = 1.0


class Span(Table):
    name: Name | None = None
    """As in the `span` column of an inspection sheet."""
    length: Annotated[Length, between(2, 300, "m", "m")]
    layers: Annotated[tuple[Layer, ...], Field(min_length=1, max_length=30)]
    concrete: JointedConcrete = Field(default_factory=JointedConcrete)
    unit_weight: UnitWeight = 25e3
    superimposed: LineLoad = 0.0
    strands: Strands | None = None
    bars: Bars | None = None
    live: LiveLoad
    factors: LoadFactors = Field(default_factory=LoadFactors)
    tendon: Annotated[tuple[SpanTendon, ...], BeforeValidator(_in_a_list)]
    stations: Annotated[Whole, Field(ge=10, le=200)] = 40

    @property
    def height(self) -> float:
        return sum(layer.height for layer in self.layers)

    @property
    def area(self) -> float:
        return sum(layer.height * sum(layer.widths) / 2 for layer in self.layers)

    @property
    def dead_load(self) -> float:
        """In N/m, without its factor."""
        return self.unit_weight * self.area + self.superimposed

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.length < 3 * self.height:
            raise FieldError(
                "length",
                f"{self.length:g} m is less than three times the section's height of "
                f"{self.height:g} m, so beam theory does not hold; check the units",
            )
        check_rows_inside(self.height, self.strands, self.bars)
        self._check_axles()
        self._check_tendons()
        for number, tendon in enumerate(self.tendon, start=1):
            self._check_profile(tendon, f"tendon [item {number}].profile")
        self._check_covered()
        return self

    def _check_axles(self) -> None:
        for number, axle in enumerate(self.live.axles, start=1):
            if not 0 <= axle.at <= self.length + _SAME_PLACE:
                raise FieldError(
                    f"live.axles [item {number}].at",
                    f"{axle.at:g} m is off the span; give 0 to {self.length:g} m from the left "
                    "support",
                )
        inside = any(1e-3 < axle.at / self.length < 1 - 1e-3 for axle in self.live.axles)
        if not (inside or self.live.moving or self.live.uniform >= 1):
            fix = "move them onto the span, or set moving = true"
            raise FieldError("live.axles", f"stand on the supports and bend nothing; {fix}")

    def _check_tendons(self) -> None:
        if not 1 <= len(self.tendon) <= MOST_TENDON_TABLES:
            fix = "give like tendons as one table with a `count`"
            raise FieldError("tendon", f"list 1 to {MOST_TENDON_TABLES} tendons; {fix}")
        if len({x for tendon in self.tendon for x, _ in tendon.profile}) > MOST_PROFILE_PLACES:
            raise FieldError(
                "tendon",
                f"the profiles have more than {MOST_PROFILE_PLACES} different values of x; give "
                "the tendons of one deviator the same x",
            )
        names = [tendon.name.casefold() for tendon in self.tendon]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise FieldError(
                    f"tendon [item {index + 1}].name",
                    f"{self.tendon[index].name!r} is used twice; give each tendon its own name",
                )

    def _check_profile(self, tendon: SpanTendon, key: str) -> None:
        for number, (x, height) in enumerate(tendon.profile, start=1):
            if not 0 <= x <= self.length + _SAME_PLACE:
                fix = f"give 0 to {self.length:g} m from the left support"
                raise FieldError(f"{key} [item {number}]", f"x = {x:g} m is off the span; {fix}")
            if not 0 <= height <= self.height:
                fix = f"give 0 to {self.height:g} m above the soffit"
                raise FieldError(
                    f"{key} [item {number}]", f"a height of {height:g} m is off the section; {fix}"
                )

    def _check_covered(self) -> None:
        gap = self.gap_between(self.tendon)
        if gap is not None:
            raise FieldError(
                "tendon",
                f"no profile covers x = {gap[0]:g} to {gap[1]:g} m, and concrete alone carries no "
                "moment; run a tendon from support to support, or add [span.bars]",
            )

    def gap_between(self, tendons: tuple[SpanTendon, ...]) -> tuple[float, float] | None:
        """The first part of the span that neither these tendons nor bonded steel hold together."""
        if self.strands or self.bars:
            return None
        reached = 0.0
        ends = sorted((tendon.profile[0][0], tendon.profile[-1][0]) for tendon in tendons)
        for start, end in [*ends, (self.length, self.length)]:
            if start > reached + _SAME_PLACE:
                return reached, start
            reached = max(reached, end)
        return None


class SpanCase(Table):
    """A simply supported girder with external tendons, as a case file's `[span]` gives it."""

    title: str = Field("Span with external tendons", max_length=200)
    span: Span
