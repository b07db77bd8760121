"""What `tendonfem tension` is told about a tendon and its measured vibration."""

import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from tendonfem.case.table import FieldError, Table
from tendonfem.case.units import Length, Ratio, parse_quantity, reads, writes

Ends = Literal["clamped", "pinned"]
HIGHEST_ORDER = 20
MOST_FREQUENCIES = 40


def _hertz(value: object) -> float:
    text = str(value).strip()
    return parse_quantity(text if text[-1:].isalpha() else f"{text} Hz", "Hz", "14.1 Hz")


def _split_list(typed: str) -> list[str]:
    """The items of "14.1,28.5" or "14,1; 28,5". A unit at the end applies to each."""
    last_unit = re.search(r"(?<=[\d.])\s*([^\W\d][^\s\d,;]*)$", typed.strip())
    unit = last_unit[1] if last_unit else "Hz"
    text = re.sub(rf"\s*{re.escape(unit)}", "", typed.strip(), flags=re.IGNORECASE)
    commas_are_decimal = "." not in text and re.search(r";|\d\s+\d", text)
    items = re.findall(r"[^;\s]+" if commas_are_decimal else r"[^,;\s]+", text)
    if all(map(str.isdecimal, items)) and any(int(b) < int(a) for a, b in pairwise(items)):
        raise ValueError(
            f"{typed!r} does not rise, so its commas may be decimal; "
            "write a rising list with decimal points, as in 14.1,28.5"
        )
    return [item.replace(",", ".") + (f" {unit}" if last_unit else "") for item in items]


def _last_digit(typed: str) -> float:
    """What one unit of the last typed digit is worth, in Hz."""
    _hertz(typed)
    match = re.match(r"\s*\+?\d*(?:[.,](\d*))?(?:[eE]([+-]?\d+))?(.*)", typed, re.DOTALL)
    assert match
    return _hertz(f"1e{int(match[2] or 0) - len(match[1] or '')} {match[3]}")


Frequency = Annotated[float, BeforeValidator(_hertz), Field(gt=0, le=1e6)]
Mass = Annotated[float, reads("kg/m", "31 kg/m"), writes("kg/m"), Field(ge=0.01, le=1e4)]
Stiffness = Annotated[float, reads("N*m^2", "300 kN*m^2"), writes("N*m^2"), Field(gt=0)]
Margin = Annotated[Ratio, Field(ge=0, le=0.2)]
Order = Annotated[int, Field(ge=1, le=HIGHEST_ORDER)]


class TensionCase(Table):
    """Every error is the half-width of a 95 % interval, as a share of the value."""

    title: str = "Tendon force from vibration"
    length: Annotated[Length, Field(ge=0.1, le=1000)]
    mass: Mass
    ends: Ends = "clamped"
    frequencies: tuple[Frequency, ...] | None = None
    orders: tuple[Order, ...] | None = None
    record: str | None = None
    rate: Frequency | None = None
    column: str | None = None
    worksheet: str | None = None
    max_stiffness: Stiffness | None = None
    frequency_error: Margin | None = None
    length_error: Margin = 0.0
    mass_error: Margin = 0.0
    model_error: Margin = 0.02
    frequency_steps: tuple[Annotated[float, Field(ge=0)], ...] | None = None
    """The worth of each frequency's last digit in Hz. Frequencies given as text set it."""

    @property
    def other_ends(self) -> Ends:
        return "pinned" if self.ends == "clamped" else "clamped"

    @field_validator("ends", mode="before")
    @classmethod
    def _any_letter_case(cls, given: Any) -> Any:
        return given.strip().lower() if isinstance(given, str) else given

    @field_validator("frequencies", "orders", mode="before")
    @classmethod
    def _split(cls, given: Any) -> Any:
        if isinstance(given, int | float):
            return [given]
        return _split_list(given) if isinstance(given, str) else given

    @model_validator(mode="before")
    @classmethod
    def _keep_typed_digits(cls, given: Any) -> Any:
        """A float forgets that 0.400 was typed with three decimals."""
        typed = given.get("frequencies") if isinstance(given, Mapping) else None
        with suppress(ValueError):  # reported by the field's validator
            items = _split_list(typed) if isinstance(typed, str) else typed
            if isinstance(items, list | tuple) and all(isinstance(item, str) for item in items):
                return {**given, "frequency_steps": [_last_digit(item) for item in items]}
        return given

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if (self.frequencies is None) == (self.record is None):
            raise FieldError("frequencies", "give either frequencies or a record")
        if self.frequencies is None:
            if self.orders is not None:
                raise FieldError("orders", "goes with frequencies, not with a record; remove it")
            return self
        for name in ("rate", "column", "worksheet"):
            if getattr(self, name) is not None:
                raise FieldError(name, "goes with a record, not with frequencies; remove it")
        if not 1 <= len(self.frequencies) <= MOST_FREQUENCIES:
            raise FieldError("frequencies", f"give between 1 and {MOST_FREQUENCIES}")
        if self.frequency_steps and len(self.frequency_steps) != len(self.frequencies):
            raise FieldError("frequency_steps", "give one for each frequency, or none")
        if self.orders is not None:
            if len(self.orders) != len(self.frequencies):
                raise FieldError("orders", f"give {len(self.frequencies)}, one for each frequency")
            pairs = sorted(zip(self.orders, self.frequencies, strict=True))
            if any(higher[1] <= lower[1] for lower, higher in pairwise(pairs)):
                raise FieldError("orders", "frequencies must rise with their order; correct them")
        return self
