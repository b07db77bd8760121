"""A result's resolved input, which is in SI to 17 digits, as an engineer would write it."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from tendonfem.case.shown_units import SHOWN_UNITS, shown_unit
from tendonfem.results.table import TextTable

_QUANTITY = re.compile(
    rf"(-?\d+(?:\.\d+)?(?:e[+-]\d+)?) ({'|'.join(map(re.escape, SHOWN_UNITS))})(?![\w^*/])"
)
# These are saved as bare numbers.
_BARE_UNITS = {"frequencies": "Hz", "rate": "Hz", "horizon": "years"}
_IN_PER_CENT = {"force_loss"}
_USERS_TEXT = {"title", "name", "record", "sheet", "column", "worksheet"}


def input_tables(given: dict[str, Any], path: str = "") -> Iterator[TextTable]:
    """A table without a header for each table of the case; one with a header for each list."""
    rows = [
        (_label(key), _entry(key, value))
        for key, value in given.items()
        if not isinstance(value, dict) and not _is_records(value) and (path or key != "title")
    ]
    if rows:
        yield TextTable((), rows, _label(path))
    for key, value in given.items():
        inner = f"{path}: {key}" if path else key
        if isinstance(value, dict):
            yield from input_tables(value, inner)
        elif _is_records(value):
            yield _records_table(value, inner)
            yield from _tables_within(value, inner)


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict) or _is_records(value)


def _tables_within(records: list[dict[str, Any]], path: str) -> Iterator[TextTable]:
    """The tables inside a list's records. One that several records share is shown once."""
    shared: dict[str, tuple[str, Any, list[str]]] = {}
    for number, record in enumerate(records, start=1):
        for key, value in record.items():
            if _is_nested(value):
                owners = shared.setdefault(repr((key, value)), (key, value, []))[2]
                owners.append(str(record.get("name", number)))
    for key, value, owners in shared.values():
        yield from input_tables({f"{key} of {', '.join(owners)}": value}, path)


def written(value: Any, peers: Any = None) -> str:
    """A quantity takes the unit that suits the largest of `peers`, so that lists share one."""
    peers = value if peers is None else peers
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return _number(value)
    if isinstance(value, list) and not value:
        return "none"
    items = value if isinstance(value, list) else [value]
    matches = [match for item in items if (match := _QUANTITY.fullmatch(str(item)))]
    if len(matches) == len(items) and len({match[2] for match in matches}) == 1:
        si_unit = matches[0][2]
        sizes = [
            abs(float(size)) for size, unit in _QUANTITY.findall(str(peers)) if unit == si_unit
        ]
        unit, size = shown_unit(si_unit, max(sizes))
        return f"{', '.join(_number(float(match[1]) / size) for match in matches)} {unit}"
    if not isinstance(value, list):
        return str(value)
    return ", ".join(
        f"({written(item, peers)})" if isinstance(item, list) else written(item) for item in value
    )


def _entry(key: str, value: Any, peers: Any = None) -> str:
    if value is None:
        return "-"
    if key in _USERS_TEXT and isinstance(value, str):
        return value
    if key in _IN_PER_CENT and isinstance(value, float):
        return f"{_number(100 * value)}%"
    text = written(value, peers)
    return f"{text} {_BARE_UNITS[key]}" if key in _BARE_UNITS and text[-1].isdigit() else text


def _number(value: float) -> str:
    return np.format_float_positional(value + 0.0, precision=6, fractional=False, trim="-")


def _label(key: str) -> str:
    text = key.replace("_", " ")
    return text[:1].upper() + text[1:]


def _is_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _records_table(records: list[dict[str, Any]], path: str) -> TextTable:
    nested = {key for record in records for key, value in record.items() if _is_nested(value)}
    keys = dict.fromkeys(key for record in records for key in record if key not in nested)
    columns = {key: [record.get(key) for record in records] for key in keys}
    rows = [[_entry(key, record.get(key), columns[key]) for key in keys] for record in records]
    return TextTable([_label(key) for key in keys], rows, _label(path))
