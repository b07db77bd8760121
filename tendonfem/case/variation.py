"""The values that a study gives to one key: a list, or a range `LOW..HIGH:COUNT`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tendonfem.case.field_types import flattened, no_repeats
from tendonfem.case.keys import CaseKey, find_key
from tendonfem.case.shown_units import shown_unit
from tendonfem.case.table import Table
from tendonfem.runtime.errors import InputError

MOST_VALUES = 20_000
_RANGE = re.compile(r"(.*?)\.\.(.*?)(?::(.*))?", re.DOTALL)

Value = float | int | bool | str
"""A number is in SI. A list of several items is held as its text."""


@dataclass(frozen=True)
class Variation:
    key: CaseKey
    listed: Mapping[Value, Any]
    """Each listed value, with its form in a case file. For a range, these are its two ends."""
    is_range: bool = False
    count: int | None = None

    @cached_property
    def name(self) -> str:
        return str(self.key)

    @property
    def bounds(self) -> tuple[float, float]:
        low, high = map(float, self.listed)
        return low, high

    @property
    def is_whole(self) -> bool:
        return all(type(value) is int for value in self.listed)

    @property
    def is_numeric(self) -> bool:
        return all(map(_is_number, self.listed))

    def grid(self) -> list[Value]:
        """A range of whole numbers needs no count, and then gives every one."""
        if not self.is_range:
            return list(self.listed)
        low, high = self.bounds
        if self.count is None and not self.is_whole:
            raise InputError(f"{self.name}: the range has no count; add one, as in LOW..HIGH:5")
        values = np.linspace(low, high, self.count or min(int(high - low), MOST_VALUES) + 1)
        tidy = (round(x) if self.is_whole else float(f"{x:.12g}") for x in values.tolist())
        return list(dict.fromkeys(tidy))

    def at(self, share: float) -> Value:
        """The value below which this share of a uniform distribution lies."""
        if not self.is_range:
            return list(self.listed)[min(int(share * len(self.listed)), len(self.listed) - 1)]
        low, high = self.bounds
        if self.is_whole:
            return int(min(low + share * (high - low + 1), high))
        return float(low + share * (high - low))

    def put(self, tables: dict[str, Any], value: Value) -> None:
        self.key.put(tables, self.listed[value] if value in self.listed else self.key.typed(value))

    @cached_property
    def unit(self) -> tuple[str, float]:
        """The unit in which its values are shown, and the size of that unit in SI."""
        largest = max((abs(float(x)) for x in self.listed if _is_number(x)), default=0)
        return shown_unit(self.key.si_unit, largest)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit[0]})" if self.unit[0] else self.name

    def number(self, value: Value, digits: int = 6) -> str:
        """In the shown unit, without naming it."""
        if _is_number(value):
            return f"{float(value) / self.unit[1]:.{digits}g}"
        return str(value).lower() if isinstance(value, bool) else str(value)

    def text(self, value: Value, digits: int = 6) -> str:
        return f"{self.number(value, digits)} {self.unit[0] * _is_number(value)}".strip()


def read_variations(schema: type[Table], vary: Mapping[str, Any]) -> list[Variation]:
    """Read a `vary` table as a case file holds it. Each value is checked on its own."""
    found: dict[str, Variation] = {}
    for name, given in vary.items():
        key = find_key(schema, name)
        if key.is_table:
            raise InputError(f"{key}: is a table; name one of its keys, as in void.length")
        if str(key) in found:
            raise InputError(f"{key}: is given twice; remove one")
        is_range = isinstance(given, str) and _RANGE.fullmatch(given.strip())
        found[str(key)] = _range(key, *is_range.groups()) if is_range else _list(key, given)
    return list(found.values())


def as_vary_table(schema: type[Table], vary: object) -> dict[str, Any]:
    """Python's lists may hold numbers in SI, but those of a case file need units."""
    if not isinstance(vary, Mapping):
        raise InputError(f'give a dict such as {{"void.length": "100mm..400mm:4"}}, not {vary!r}')
    table = {}
    for name, given in flattened(vary).items():
        key = find_key(schema, name)
        if not isinstance(given, str):
            given = [key.typed(item) for item in (given if np.iterable(given) else [given])]
        table[str(key)] = given
    return table


def _range(key: CaseKey, first: str, last: str, count: str | None) -> Variation:
    if not (first.strip() and last.strip()):
        raise InputError(f"{key}: the range lacks an end; write LOW..HIGH")
    ends = [key.typed(end) for end in (first, last)]
    low, high = (_value(key, end) for end in ends)
    if not (_is_number(low) and _is_number(high)):
        raise InputError(f"{key}: only numbers make a range; list the values with commas")
    if float(low) >= float(high):
        raise InputError(f"{key}: the range {first}..{last} is empty; write the lower value first")
    if count is not None and not (count.strip().isdecimal() and 2 <= int(count) <= MOST_VALUES):
        raise InputError(
            f"{key}: the count of a range must be from 2 to {MOST_VALUES:,}, not {count!r}"
        )
    listed = dict(zip((low, high), ends, strict=True))
    return Variation(key, listed, is_range=True, count=int(count) if count else None)


def _list(key: CaseKey, given: Any) -> Variation:
    if isinstance(given, str):
        # Commas inside brackets belong to one value, such as a list of strands.
        items = re.findall(
            r"\s*\[.*?\]|[^,]+", given.strip() if key.is_list else given.strip("[ ]")
        )
        given = [key.typed(item) for item in items if item.strip()]
    given = given if isinstance(given, list | tuple) else [given]
    if not given or None in given:
        raise InputError(f"{key}: a value is missing; list values with commas, or write LOW..HIGH")
    values = tuple(_value(key, item) for item in given)
    try:
        no_repeats(values)
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None
    return Variation(key, dict(zip(values, given, strict=True)))


def _value(key: CaseKey, typed: Any) -> Value:
    value = key.checked(typed)
    if isinstance(value, tuple) and len(value) == 1 and _is_number(value[0]):
        value = value[0]
    if isinstance(value, tuple):
        return str(list(typed)).replace("'", "")
    return float(f"{value:.15g}") if isinstance(value, float) else value


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
