"""The input of the `girder` command."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from tendonfem.case.table import FieldError, Table
from tendonfem.case.units import Length, LengthOrZero, Ratio
from tendonfem.materials.pitted_strand import LARGEST_PIT_RATIO
from tendonfem.tools.girder.section import MOST_STRANDS as MOST_STRANDS
from tendonfem.tools.girder.section import (
    Bars,
    Concrete,
    Count,
    Layer,
    Scatter,
    Strands,
    check_rows_inside,
)
from tendonfem.tools.girder.splitting_crack import pit_ratio_from_crack

FEWEST_SAMPLES, MOST_SAMPLES = 50, 10_000
_MEASURES = ("intensity", "crack_width", "pit_depth")


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


def _lower_case(given: Any) -> Any:
    return given.strip().lower() if isinstance(given, str) else given


_ONE_OR_MORE = BeforeValidator(_as_list)
_A_FEW = Field(min_length=1, max_length=6)
Intensity = Annotated[Literal["low", "medium", "high"], BeforeValidator(_lower_case)]
Extent = Annotated[Ratio, Field(gt=0, le=1)]


class Corrosion(Table):
    """Every extent is combined with every intensity, crack width or pit depth."""

    extent: Annotated[tuple[Extent, ...], _A_FEW, _ONE_OR_MORE]
    intensity: Annotated[tuple[Intensity, ...], _A_FEW, _ONE_OR_MORE] | None = None
    crack_width: Annotated[tuple[Length, ...], _A_FEW, _ONE_OR_MORE] | None = None
    pit_depth: Annotated[tuple[LengthOrZero, ...], _A_FEW, _ONE_OR_MORE] | None = None
    lost_wires: Annotated[Count, Field(le=6)] = 0
    cover: Annotated[Length, Field(le=0.5)] | None = None
    strand_diameter: Annotated[Length, Field(ge=1e-3, le=0.1)] | None = None
    water_cement_ratio: Annotated[Ratio, Field(ge=0.2, le=1)] | None = None

    @model_validator(mode="after")
    def _check_measure(self) -> Self:
        given = [key for key in _MEASURES if getattr(self, key) is not None]
        if len(given) != 1:
            raise FieldError(
                given[-1] if given else "intensity",
                "give exactly one of intensity, crack_width and pit_depth",
            )
        if self.intensity and self.lost_wires:
            raise FieldError("lost_wires", "is set by the intensity; use it with pit_depth")
        for key in ("cover", "strand_diameter", "water_cement_ratio"):
            if self.crack_width and getattr(self, key) is None:
                raise FieldError(key, "is needed to turn a crack width into a pit; add it")
        return self

    def pit_ratio_at(self, crack_width: float, strands: Strands) -> float:
        assert self.cover and self.strand_diameter and self.water_cement_ratio
        return pit_ratio_from_crack(
            crack_width,
            strands.wire_radius,
            prestress_share=strands.prestress / strands.ultimate_stress,
            water_cement_ratio=self.water_cement_ratio,
            cover_over_diameter=self.cover / self.strand_diameter,
        )


class Sampling(Table):
    """The scatters default to Belletti and Ravasini's Table 1, as shares of its means."""

    samples: Count = 1000
    seed: Count = 1
    strands: Literal["independent", "identical"] = "independent"
    reliability_index: Annotated[Ratio, Field(gt=0, le=6)] = 3.7
    sensitivity_factor: Annotated[Ratio, Field(gt=0, le=1)] = 0.7
    concrete_scatter: Scatter = 0.114
    strand_strength_scatter: Scatter = 0.02077
    strand_strain_scatter: Scatter = 0.07
    prestress_scatter: Scatter = 0.12
    bar_yield_scatter: Scatter = 0.05  # assumed: the paper gives none
    bar_strain_scatter: Scatter = 0.0259
    pit_scatter: Annotated[Ratio, Field(ge=0, le=1)] | None = None

    @model_validator(mode="after")
    def _check_samples(self) -> Self:
        if self.samples and not FEWEST_SAMPLES <= self.samples <= MOST_SAMPLES:
            raise FieldError(
                "samples",
                f"must be {FEWEST_SAMPLES} to {MOST_SAMPLES}, or 0 for mean values only, "
                f"not {self.samples}",
            )
        return self


class Girder(Table):
    layers: Annotated[tuple[Layer, ...], Field(min_length=1, max_length=30)]
    concrete: Concrete = Field(default_factory=Concrete)
    strands: Strands
    bars: Bars | None = None
    corrosion: Corrosion | None = None
    sampling: Sampling = Field(default_factory=Sampling)

    @property
    def height(self) -> float:
        return sum(layer.height for layer in self.layers)

    @model_validator(mode="after")
    def _check_rows(self) -> Self:
        check_rows_inside(self.height, self.strands, self.bars)
        return self

    @model_validator(mode="after")
    def _check_corrosion(self) -> Self:
        if self.corrosion is None:
            return self
        if not any(row.external for row in self.strands.rows):
            raise FieldError(
                "strands.rows", "have no strand that can corrode; give a row its `external` count"
            )
        for depth in self.corrosion.pit_depth or ():
            self.strands.check_pit_depth(depth, "corrosion.pit_depth")
        for width in self.corrosion.crack_width or ():
            if self.corrosion.pit_ratio_at(width, self.strands) > LARGEST_PIT_RATIO:
                raise FieldError(
                    "corrosion.crack_width",
                    f"{width * 1e3:g} mm implies a pit deeper than the wire is thick; "
                    "give the measured pit_depth and lost_wires instead",
                )
        return self


class GirderCase(Table):
    title: str = "Girder with corroded strands"
    girder: Girder
