"""What a table's columns hold, and how a header cell is matched to one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from tendonfem.files.tables.cells import (
    FEET_DASH_INCHES,
    Dated,
    Exact,
    MixedFonts,
    feet_and_inches,
    is_percent,
    is_unitless,
    split_number,
    tidy,
    to_si,
)

_BRACKETED_UNIT = re.compile(r"(.*?)[\[(]([^\[\]()]*)[\])][\s:*]*", re.DOTALL)
_TRAILING_UNIT = re.compile(r"(.+?)(?:\s+in\s+|[\s_,/-]+|(?=%))([^\s_,/-]+)", re.DOTALL | re.I)
_TRAILING_RATE = re.compile(r"(.+?)(?:\s+in\s+|[\s_,]+)([^\s_,]+)", re.DOTALL | re.I)
_LONGEST_HEADER = 100
_APPROXIMATELY = re.compile(r"^(?:[~≈]|approx\.?|about|ca\.) ?| ?(?:±|\+/-)$", re.IGNORECASE)
_RANGE_OR_BOUND = re.compile(r"[<>≤≥]=? ?\d.*|[\d.,]+ ?%? ?(?:-|~|to) ?[\d.,]+[^\d/]*")
_ABBREVIATIONS = {
    "dia": "diameter",
    "diam": "diameter",
    "ø": "diameter",
    "len": "length",
    "lgth": "length",
    "inside": "inner",
    "internal": "inner",
    "ult": "ultimate",
    "eff": "effective",
    "max": "maximum",
    "yrs": "years",
    "of": "",
    "the": "",
    "approx": "",
    "estimated": "",
    "est": "",
    "measured": "",
    "nominal": "",
    "nom": "",
}
# "No. of strands" is a count and "Tendon No." a name, but "Strand No." is not a count.
_COUNT_WORDS = re.compile(r"^(?:no|nr|num|number|qty|count|total|#)\W+|^#|\W+(?:qty|count)\W*$")
_NAME_WORDS = re.compile(r"\W+(?:no|nr|number|id|name|label|mark|ref)\W*$")
INCH = 0.0254


@dataclass(frozen=True)
class Column:
    """A column to look for. A quantity is read as a float in `unit`, which is SI.

    A `required` column must be in the header and filled in every row. `unit_optional` lets bare
    numbers stand for `unit`, where no other is in use.
    """

    name: str
    kind: Literal["text", "count", "ratio", "quantity"]
    unit: str = ""
    aliases: tuple[str, ...] = ()
    required: bool = False
    unit_optional: bool = False
    suffixes: tuple[str, ...] = ()
    """Words that may follow a count or a ratio and change nothing, as in "19 strands"."""
    largest: float = 0.0
    """The largest believable value. It refuses nothing, but tells which readings are possible."""
    bare_units: tuple[str, ...] = ()
    """A number with no unit takes the first of these that keeps it within `largest`."""
    instead_of: str = ""
    """A required column that this one stands in for. Beside that one, this one is not used."""
    is_date: bool = False
    """In such a text column, a workbook's date is read in ISO form, however it is shown."""
    needed_without: tuple[str, ...] = ()
    """If given, the header must have this column or one of those."""

    def factor(self, unit: str) -> float:
        """What a number in `unit` is multiplied by. Raises ValueError if the unit does not fit."""
        if self.kind == "quantity":
            if unit:
                return to_si(unit, self.unit)
            if self.unit_optional:
                return 1.0
            raise ValueError(
                f"has no unit; put one in the cell or the header, as in '{self.name} [{self.unit}]'"
            )
        unit = self._without_suffix(unit)
        if self.kind == "ratio" and is_percent(unit):
            return 0.01
        if is_unitless(unit):
            return 1.0
        allowed = "a ratio or %" if self.kind == "ratio" else f"a plain count of {self.name}"
        raise ValueError(f"{unit[:40]!r} does not fit here; write {allowed}")

    def accepts(self, unit: str) -> bool:
        try:
            self.factor(unit)
        except ValueError:
            return False
        return True

    def inches_in(self, unit: str) -> float | None:
        """12 if this is a length and `unit` is feet, 1 if it is inches, or else None."""
        if self.unit != "m" or not unit or not self.accepts(unit):
            return None
        inches = round(self.factor(unit) / INCH, 9)
        return inches if inches in (1, 12) else None

    def read(self, cell: str, header_unit: str, mark: str | None) -> float | int:
        """A numeric cell's value. A unit in the cell overrides the header's."""
        number, unit = self._split(cell, header_unit, mark)
        if not unit and header_unit.lower() in FEET_DASH_INCHES and number % 1 and "/" not in cell:
            raise ValueError(
                f"{cell.strip()[:40]!r} could be decimal feet or feet and inches; write it as "
                "46.5 ft or 46'-6\""
            )
        unit = unit or header_unit
        unit = unit or next((u for u in self.bare_units if self._believes(number, u)), "")
        value = float(f"{number * self.factor(unit):.15g}")
        if self.kind != "count":
            return value
        if value < 0 or not value.is_integer():
            raise ValueError(
                f"{cell.strip()[:40]!r} is not a count; write a whole number, 0 or more"
            )
        return int(value)

    def _believes(self, number: float, unit: str) -> bool:
        return number * self.factor(unit) <= self.largest

    def _without_suffix(self, unit: str) -> str:
        words = re.findall(r"%|[^\s%]+", unit.lower())
        if words and words[-1].strip(".") in self.suffixes:
            return " ".join(word for word in words[:-1] if word != "of")
        return unit

    def _split(self, cell: str, header_unit: str, mark: str | None) -> tuple[float, str]:
        if isinstance(cell, Exact):
            return split_number(cell, mark)
        if isinstance(cell, Dated):
            raise ValueError(
                f"{cell.shown or cell!r} is stored as a date; format the cell as a number and "
                "type it again"
            )
        if isinstance(cell, MixedFonts):
            raise ValueError(
                f"the digits of {cell[:40]!r} are formatted differently, as with a footnote mark "
                "or a struck-out digit; type the number alone"
            )
        text = _APPROXIMATELY.sub("", tidy(cell))
        if text.lower() in ("none", "nil") and self.kind != "quantity":
            return 0.0, ""
        if header_unit.lower() in FEET_DASH_INCHES:
            text = re.sub(r"^(\d+)-(?=\d+(?![\d/]))", r"\1'", text)
        if "/" in text:
            bare_inches = self.inches_in(header_unit or next(iter(self.bare_units), ""))
            if (inches := feet_and_inches(text, bare_inches)) is not None:
                return inches, "in"
        if _RANGE_OR_BOUND.fullmatch(text):
            feet = ", or feet and inches as 46'-6\"" if self.inches_in(header_unit) == 12 else ""
            raise ValueError(
                f"{text[:40]!r} is not a number but a range or a bound; write the one value to "
                f"use{feet}"
            )
        return split_number(text, mark)


class Match(NamedTuple):
    column: Column
    unit: str
    exact: bool
    """The header spells the column's name or an alias, and not only the same words."""


class Vocabulary:
    """The names of a table's columns."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = tuple(columns)
        names = [(name, column) for column in columns for name in (column.name, *column.aliases)]
        self._by_key = {key_of(name): column for name, column in names}
        self._by_words = {_words(name): column for name, column in names}
        self.find = lru_cache(maxsize=4096)(self._find)

    def _find(self, name: str) -> Match | None:
        """The column that `name` stands for. It may end in a unit, as in "length_m"."""
        for pattern in (_TRAILING_UNIT, _TRAILING_RATE):
            if (trailing := pattern.fullmatch(name)) and (match := self._named(trailing[1])):
                column, unit = match.column, trailing[2]
                if column.kind != "text" and column.accepts(unit):
                    return Match(column, unit, match.exact)
        match = self._named(name)
        return match._replace(unit="%") if match and "%" in name else match

    def _named(self, name: str) -> Match | None:
        if column := self._by_key.get(key_of(name)):
            return Match(column, "", True)
        if column := self._by_words.get(_words(name)):
            return Match(column, "", False)
        for filler, kind in ((_COUNT_WORDS, "count"), (_NAME_WORDS, "text")):
            column = self._by_words.get(_words(filler.sub("", name.casefold().replace("_", " "))))
            if column and column.kind == kind:
                return Match(column, "", False)
        return None


def _words(name: str) -> frozenset[str]:
    """The words that matter, spelled out and in any order."""
    words = re.findall(r"[^\W_]+", name.casefold().replace("i.d.", "id"))
    return frozenset(_ABBREVIATIONS.get(word, word) for word in words) - {""}


def key_of(name: str) -> str:
    """A name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def split_header(cell: str) -> tuple[str, str]:
    """The name and the unit of "length [m]" or "length (m)"."""
    text = tidy(cell)[:_LONGEST_HEADER]
    match = _BRACKETED_UNIT.fullmatch(text)
    return (match[1].strip(), match[2].strip()) if match else (text, "")


_vocabulary_of = lru_cache(maxsize=8)(Vocabulary)


def match_header(cell: str, columns: Sequence[Column]) -> tuple[Column, str] | None:
    """The column that a header cell names, and the unit it gives."""
    name, unit = split_header(cell)
    match = _vocabulary_of(tuple(columns)).find(name)
    return (match.column, unit or match.unit) if match else None
