"""A tendon's whole case: checks across its tables, and what follows from them."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, field_validator, model_validator

from tendonfem.case import as_built, layout
from tendonfem.case.as_built import Bond, Deviator
from tendonfem.case.condition import Condition, condition_of, law_warnings
from tendonfem.case.duct import GROUT_DENSITY_WITHOUT_DUCT, Duct, DuctRing
from tendonfem.case.field_types import listed, lower_case
from tendonfem.case.sweep_axes import sweep_axes
from tendonfem.case.table import FieldError, Table
from tendonfem.case.tendon_tables import (
    EUROCODE,
    Analysis,
    Damage,
    Grout,
    Mesh,
    Steel,
    Sweep,
    Tendon,
    Void,
)
from tendonfem.case.variation import as_vary_table
from tendonfem.materials import pitted_strand
from tendonfem.materials.bond import strand_transmission_length
from tendonfem.materials.steel import SteelCurve
from tendonfem.runtime.errors import InputError

_TRANSFER_DIAMETERS = 22
_GAUGE_DIAMETERS = 3
_LEAST_BARE_DIAMETERS = 2  # a strand necks over about this length, however short the void


class Case(Table):
    title: str = Field("Tendon", max_length=200)
    tendon: Tendon
    steel: Steel = Field(default_factory=Steel)
    grout: Grout = Field(default_factory=Grout)
    duct: Duct | None = None
    void: Void | None = None
    deviator: Annotated[tuple[Deviator, ...], BeforeValidator(listed)] | None = None
    bond: Bond | None = None
    damage: Damage = Field(default_factory=Damage)
    analysis: Analysis = Field(default_factory=Analysis)
    mesh: Mesh = Field(default_factory=Mesh)
    sweep: Sweep | None = None

    @property
    def positions(self) -> np.ndarray:
        """Row i holds x and y of strand i + 1."""
        if self.tendon.positions is not None:
            return np.array(self.tendon.positions)
        return self.tendon.pitch * layout.ring_layout(self.strand_count)

    @property
    def strand_count(self) -> int:
        return self.tendon.strands or len(self.tendon.positions or ())

    @property
    def grout_area(self) -> float:
        return np.pi * self.tendon.duct_diameter**2 / 4 - self.strand_count * self.steel.area

    @property
    def mass_per_length(self) -> float:
        """Of the grouted tendon."""
        steel = self.strand_count * self.steel.area * self.steel.density
        return steel + self.grout_area * self.grout.density + self.duct_ring.mass

    @property
    def duct_ring(self) -> DuctRing:
        return self.duct.ring(self.tendon.duct_diameter) if self.duct else DuctRing()

    @property
    def bare_density(self) -> float:
        """Of the bare strands. Over them the duct is only a mass, which they carry."""
        return self.steel.density + self.duct_ring.mass / (self.strand_count * self.steel.area)

    @property
    def prestress(self) -> float:
        return self.tendon.stressing * self.steel.ultimate_stress

    @property
    def curve(self) -> SteelCurve:
        steel = self.steel
        return SteelCurve(
            steel.modulus, steel.poisson, steel.yield_stress, steel.ultimate_stress,
            steel.ultimate_strain, steel.curve, self.analysis.large_displacement,
        )  # fmt: skip

    @property
    def transfer_length(self) -> float:
        """What is added to the void. With `[bond]` nothing is, since the strands slide."""
        if self.bond is not None:
            return 0.0
        given = self.void.transfer_length if self.void else None
        if given is None:
            return _TRANSFER_DIAMETERS * self.steel.diameter
        if isinstance(given, str):
            wire = 2 * pitted_strand.outer_wire_radius(self.steel.area)
            nominal = wire * (2 + pitted_strand.CORE_OVER_OUTER_DIAMETER)
            return strand_transmission_length(nominal, self.prestress, self.grout.strength or 0)
        return given

    @property
    def deviators(self) -> tuple[Deviator, ...]:
        """In order from the first anchorage."""
        return tuple(sorted(self.deviator or (), key=lambda deviator: deviator.at))

    @property
    def free_lengths(self) -> tuple[tuple[float, float], ...]:
        """Start and end of each length between anchorages and deviators."""
        return as_built.free_lengths(self.tendon.length, self.deviators)

    @property
    def void_free_length(self) -> int:
        """The index of the free length that holds the void."""
        return as_built.holding(self.void, self.free_lengths)

    @property
    def bare_span(self) -> tuple[float, float] | None:
        """The void with half the transfer length at each grout face, inside its free length."""
        if self.void is None:
            return None
        first, last = self.free_lengths[self.void_free_length]
        start = max(self.void.start - self.transfer_length / 2, first)
        end = min(self.void.start + self.void.length + self.transfer_length / 2, last)
        least = _LEAST_BARE_DIAMETERS * self.steel.diameter
        if end - start < least:
            start = min(max((start + end - least) / 2, first), last - least)
            end = start + least
        # A sliver of grout at a support holds nothing and cannot be meshed.
        sliver = self.steel.diameter / 10
        return (first if start < first + sliver else start, last if end > last - sliver else end)

    @property
    def gauge_length(self) -> float:
        return self.analysis.gauge_length or _GAUGE_DIAMETERS * self.steel.diameter

    @property
    def condition(self) -> Condition:
        return condition_of(self.damage, self.steel, self.curve, self.strand_count)

    def strand_condition(self) -> tuple[np.ndarray, np.ndarray]:
        """Each strand's share of area where it is bare, and the strain of its first rupture."""
        shares, strains = self.condition.bar_steps(self.curve)
        return shares[:, 0], strains[:, 0]

    def warnings(self) -> list[str]:
        found = law_warnings(max(self.damage.degree), self.damage.law)
        if self.condition.pit_ratios.max() > pitted_strand.LARGEST_TESTED_PIT_RATIO:
            radius = pitted_strand.outer_wire_radius(self.steel.area)
            tested = pitted_strand.LARGEST_TESTED_PIT_RATIO * radius
            pit = "the pit depth" if self.damage.pit_depth else "the pit of that section loss"
            found.append(f"{pit} is past the {tested * 1e3:.1f} mm that tests cover")
        if self.duct and self.grout.density == Grout().density:
            found.append(
                f"grout.density is {self.grout.density:g} kg/m3, which includes a duct, and [duct] "
                "adds another; remove grout.density, or give the grout's own"
            )
        return found

    def break_order(self, order: str | Sequence[int]) -> tuple[int, ...]:
        """Strand numbers in a named order. A list passes through."""
        if not isinstance(order, str):
            return tuple(order)
        if lower_case(order) not in layout.ORDERS:
            raise InputError(
                f'order: write "balanced", "one-sided" or a list of strands, not {order!r}'
            )
        if lower_case(order) == "balanced":
            return layout.balanced_order(self.positions, self.steel.diameter)
        return layout.one_sided_order(self.positions)

    @field_validator("mesh", mode="before")
    @classmethod
    def _preset_by_name(cls, given: Any) -> Any:
        return {"preset": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._fit_default_pitch()
        if self.duct and "density" not in self.grout.model_fields_set:
            values: dict[str, Any] = dict(self.grout) | {"density": GROUT_DENSITY_WITHOUT_DUCT}
            self.__dict__["grout"] = Grout.model_construct(self.grout.model_fields_set, **values)
        self._check_layout()
        self._check_stressing("tendon.stressing", self.tendon.stressing)
        self._check_void()
        if self.analysis.model == "axial" and not self.analysis.reanchoring:
            raise FieldError("analysis.reanchoring", 'the axial model needs it; use "beam"')
        as_built.check_as_built(
            self.tendon, self.void, self.analysis, self.deviator or (), self.bond
        )
        self._check_numbers("damage.broken_wires", self.damage.broken_wires)
        self._check_numbers("damage.breaks", self.damage.breaks)
        self._check_numbers("damage.corroded", self.damage.corroded)
        wire = pitted_strand.outer_wire_radius(self.steel.area) * pitted_strand.LARGEST_PIT_RATIO
        if max(self.damage.pit_depth or (0,)) > wire:
            raise FieldError(
                "damage.pit_depth",
                f"cannot exceed the wire's {wire * 1e3:.2f} mm; give a deeper loss as a corrosion "
                "degree, or as broken wires",
            )
        if self.sweep is not None and self.sweep.vary:
            self._check_vary(self.sweep)
        elif self.sweep is not None:
            for level in self.sweep.stressing:
                self._check_stressing("sweep.stressing", level)
            if not isinstance(self.sweep.order, str):
                self._check_numbers("sweep.order", self.sweep.order)
                if len(self.sweep.order) != self.strand_count:
                    raise FieldError("sweep.order", f"list all {self.strand_count} strands")
        return self

    def _check_vary(self, sweep: Sweep) -> None:
        """The sweep checks each point against the other keys."""
        try:
            sweep_axes(type(self), sweep)
        except InputError as error:
            raise FieldError("sweep.vary", str(error)) from None
        # `replace` lets numbers in SI through, which a saved case must hold with their units.
        sweep.__dict__["vary"] = as_vary_table(type(self), sweep.vary)

    def _fit_default_pitch(self) -> None:
        tendon, diameter = self.tendon, self.steel.diameter
        if "pitch" in tendon.model_fields_set or tendon.positions is not None:
            return
        reach = layout.USUAL_PITCH * np.hypot(*layout.ring_layout(self.strand_count).T).max()
        pitch, cover = layout.USUAL_PITCH, (tendon.duct_diameter - diameter) / 2 - reach
        fitting = layout.fitting_pitch(self.strand_count, diameter, tendon.duct_diameter)
        if diameter >= pitch or cover <= 0 or (cover < layout.LEAST_COVER and fitting < pitch):
            pitch = fitting
        # It stays a default, so that `replace` fits it afresh.
        values: dict[str, Any] = dict(tendon) | {"pitch": pitch}
        self.__dict__["tendon"] = Tendon.model_construct(tendon.model_fields_set, **values)

    def _check_layout(self) -> None:
        positions, diameter = self.positions, self.steel.diameter
        by_hand = self.tendon.positions is not None
        distances = np.linalg.norm(positions[:, None] - positions, axis=2)
        np.fill_diagonal(distances, np.inf)
        if distances.min() <= diameter:
            first, second = np.unravel_index(distances.argmin(), distances.shape)
            raise FieldError(
                "tendon.positions" if by_hand else "tendon.pitch",
                f"strands {first + 1} and {second + 1} overlap; keep their centres more than "
                f"{diameter * 1e3:.2f} mm apart",
            )
        reach = np.hypot(*positions.T) + diameter / 2
        if reach.max() >= self.tendon.duct_diameter / 2:
            raise FieldError(
                "tendon.positions" if by_hand else "tendon.duct_diameter",
                f"strand {reach.round(9).argmax() + 1} lies outside the duct; move the strands in "
                f"or make duct_diameter more than {reach.max() * 2e3:.1f} mm",
            )

    def _check_stressing(self, field: str, level: float) -> None:
        curve = self.curve
        at_yield = curve.nominal_stress_at(curve.yield_strain) / curve.ultimate_stress
        if level >= at_yield:
            raise FieldError(field, f"{level:g} is past yield; keep it below {at_yield:.3f}")
        if level < 0.01:
            raise FieldError(field, f"{level:g} leaves the tendon slack; give 0.01 or more")

    def _check_void(self) -> None:
        void = self.void
        if void is None:
            if self.damage.breaks or self.damage.corroded or self.damage.broken_wires or self.sweep:
                raise FieldError(
                    "void", "strands break in a void; add [void] with start and length"
                )
            return
        if void.start + void.length > self.tendon.length * (1 + 1e-9):
            raise FieldError(
                "void.start" if void.start >= self.tendon.length else "void.length",
                f"the void ends at {void.start + void.length:g} m, past the tendon's end at "
                f"{self.tendon.length:g} m; move or shorten it",
            )
        if void.transfer_length == EUROCODE and not 12e6 <= (self.grout.strength or 0) <= 90e6:
            raise FieldError(
                "grout.strength",
                "the Eurocode transfer length needs a cylinder strength from 12 to 90 MPa",
            )

    def _check_numbers(self, field: str, numbers: Sequence[int]) -> None:
        for number in numbers:
            if not 1 <= number <= self.strand_count:
                fix = f"they are numbered 1 to {self.strand_count}"
                raise FieldError(field, f"there is no strand {number}; {fix}")
