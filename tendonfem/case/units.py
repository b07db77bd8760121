"""Field types for quantities: text with a unit outside, a float in SI inside."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainSerializer

from tendonfem.case.numerals import NUMBER_THEN_UNIT, number_and_unit, plain_signs

# `++` keeps a word whole. Trying every way to split a long one into six would never end.
_UNIT_TEXT = re.compile(r"(?:1 ?/ ?)?(?:[^\W\d]++(?:(?:\^|\*\*)?-?\d)?[ */·]{0,3}){1,6}")
_LONGEST_UNIT = 60
_WORD = re.compile(r"[^\W\d]+")
_SIGNS = str.maketrans("−∕⁄⋅×", "-//**")
# Spellings in the wrong letter case that can mean nothing else in this field.
_USUAL_SPELLING = {
    unit.lower(): unit for unit in ("Pa", "MPa", "GPa", "kPa", "kN", "Hz", "kHz")
} | {unit: unit for unit in ("mm", "cm", "m", "ft", "in", "kg", "ksi", "psi", "lb", "kip", "rpm")}
# Engineers' abbreviations that pint lacks or reads otherwise: its mil is an angle.
_ABBREVIATIONS = {
    "mil": "thou",
    "mils": "thou",
    "mpy": "(thou/year)",
    "y": "year",
    "yr": "year",
    "yrs": "year",
    "pcf": "(lb/ft^3)",
    "psf": "(lbf/ft^2)",
    "lbm": "lb",
    "cpm": "(cycle/minute)",
}
_FOOT_AND_INCH_SIGNS = dict.fromkeys(("'", "ft.", "lf"), "ft") | dict.fromkeys(('"', "''"), "in")
_WEIGHTS = dict.fromkeys(("lb", "lbs"), "lbf") | dict.fromkeys(("tonne", "tonnes"), "tf")
_WEIGHTS |= {ton: f"{ton}_force" for ton in ("short_ton", "long_ton")}
_FORCE_TIMES_LENGTH = re.compile(r"([kM]?N)([cm]?m)")  # kNm2 is kN·m², not (kNm)²
_AMBIGUOUS = dict.fromkeys(
    ("ton", "tons", "mt"), "tonne (1000 kg), short_ton (907 kg) or long_ton (1016 kg)"
) | dict.fromkeys(
    ("tonf", "ton_force", "force_ton"), "tf (9.81 kN), short_ton_force (8.90 kN) or kN"
)
# Starting pint takes a second, which would be a third of a beam run. A test holds these to pint.
EVERYDAY_FACTORS = {
    ("mm", "m"): 1e-3,
    ("mm^2", "m^2"): 1e-6,
    ("MPa", "Pa"): 1e6,
    ("GPa", "Pa"): 1e9,
    ("kN", "N"): 1e3,
}

_numbers_are_si = ContextVar("numbers_are_si", default=False)


@contextmanager
def numbers_in_si() -> Iterator[None]:
    """Inside the block, a quantity may be an int or a float in SI. Text still needs its unit."""
    token = _numbers_are_si.set(True)
    try:
        yield
    finally:
        _numbers_are_si.reset(token)


def is_si_number(value: object) -> bool:
    return _numbers_are_si.get() and type(value) in (int, float)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@lru_cache(maxsize=256)
def unit_factor(unit: str, si_unit: str) -> float:
    """How many `si_unit` make one `unit`. Raises ValueError if they do not convert."""
    if unit == si_unit:
        return 1.0
    # A time is never in megaseconds, and a mass that is given for a force is its weight.
    meant = {"s": unit.lower(), "N": _WEIGHTS.get(unit.lower(), unit)}.get(si_unit, unit)
    spelled = _spell_for_pint(_FOOT_AND_INCH_SIGNS.get(unit.lower(), meant))
    if (spelled, si_unit) in EVERYDAY_FACTORS:
        return EVERYDAY_FACTORS[spelled, si_unit]
    try:
        # Letter case counts only where it tells two units apart, so MM/YEAR is understood.
        spelled = _WORD.sub(lambda w: w[0] if w[0] in _registry() else w[0].lower(), spelled)
        one = _registry().Quantity(1.0, spelled)
        radians = dict(one.to_root_units().unit_items()).get("radian", 0)
    except Exception:  # pint's parser raises many unrelated types
        raise ValueError(f"{unit!r} is not a known unit") from None
    # To pint an angle is a plain number, so that it takes 1 rad/s for 1 Hz.
    turns_per_second = radians == 1 and si_unit == "Hz"
    angles_match = turns_per_second or radians == int(si_unit.startswith("rad"))
    if not (angles_match and one.is_compatible_with(si_unit)):
        raise ValueError(f"{unit!r} does not convert to {si_unit}")
    return float(f"{one.to('turn/s' if turns_per_second else si_unit).magnitude:.15g}")


def _spell_for_pint(unit: str) -> str:
    # NFKC spells out superscripts and the one-character units of East Asian fonts, such as ㎟.
    plain = unicodedata.normalize("NFKC", unit).translate(_SIGNS)
    plain = re.sub(r"(?i)^sq(?:uare |\.? ?)([a-z]+)\.?$", r"\1^2", plain)
    plain = re.sub(r"(?i)in\.", "in", plain)
    if len(plain) > _LONGEST_UNIT or not _UNIT_TEXT.fullmatch(plain):
        raise ValueError(f"{unit[:_LONGEST_UNIT]!r} is not a unit")
    with_powers = re.sub(r"(?<=[^\W\d])(-?\d)", r"^\1", plain)
    return _WORD.sub(lambda word: _spell_word(word[0]), with_powers)


def _spell_word(word: str) -> str:
    lower = word.lower()
    if lower in _AMBIGUOUS:
        raise ValueError(f"{word!r} is ambiguous; write {_AMBIGUOUS[lower]}")
    if product := _FORCE_TIMES_LENGTH.fullmatch(word.replace("KN", "kN")):
        return f"{product[1]}*{product[2]}"
    return _ABBREVIATIONS.get(lower) or _USUAL_SPELLING.get(lower, word)


def _split(value: object, hint: str) -> tuple[float, str]:
    """A point is a decimal point here. A comma before three digits is refused as ambiguous."""
    text = plain_signs(str(value))
    if text.lstrip("-") in ("nan", "inf"):
        raise ValueError(f"{text} is not a finite number; {hint}")
    if not NUMBER_THEN_UNIT.fullmatch(text):
        raise ValueError(f"cannot read {value!r}; {hint}")
    return number_and_unit(text, None if "," in text else ".")


def parse_quantity(value: object, si_unit: str, example: str) -> float:
    """Read text such as "33 ft" as a number of `si_unit`."""
    hint = f'write a number and a unit in quotes, such as "{example}"'
    number, unit = _split(value, hint)
    if is_si_number(value):
        return number
    if not unit:
        raise ValueError(f"{value!r} has no unit; {hint}")
    try:
        return number * unit_factor(unit, si_unit)
    except ValueError as error:
        has_fix = ";" in str(error)
        raise ValueError(str(error) if has_fix else f"{error}; {hint}") from None


def parse_ratio(value: object) -> float:
    """Read 0.7 or "70 %"."""
    hint = 'write a ratio such as 0.7 or "70 %"'
    number, unit = _split(value, hint)
    if unit not in ("", "%"):
        raise ValueError(f"cannot read {value!r}; {hint}")
    return number / (100 if unit else 1)


def _unquoted(given: object) -> object:
    return int(given) if isinstance(given, str) and given.strip().isdecimal() else given


def reads(si_unit: str, example: str) -> BeforeValidator:
    return BeforeValidator(lambda value: parse_quantity(value, si_unit, example))


def writes(si_unit: str) -> PlainSerializer:
    """Dump as text with a unit, so that resolved input reads back as a case."""
    return PlainSerializer(lambda value: f"{value!r} {si_unit}", return_type=str)


# Strict, so that `true` is refused rather than read as 1.
Whole = Annotated[int, Field(strict=True), BeforeValidator(_unquoted)]
Ratio = Annotated[float, BeforeValidator(parse_ratio)]
Coordinate = Annotated[float, reads("m", "17.5 mm"), writes("m")]
Length = Annotated[Coordinate, Field(gt=0)]
LengthOrZero = Annotated[Coordinate, Field(ge=0)]
Area = Annotated[float, reads("m^2", "140 mm^2"), writes("m^2"), Field(gt=0)]
SignedStress = Annotated[float, reads("Pa", "1860 MPa"), writes("Pa")]
Stress = Annotated[SignedStress, Field(gt=0)]
Force = Annotated[float, reads("N", "150 kN"), writes("N"), Field(gt=0)]
Density = Annotated[float, reads("kg/m^3", "7850 kg/m^3"), writes("kg/m^3"), Field(gt=0)]
