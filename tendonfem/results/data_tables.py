"""The tables inside any `results.json`, found by its shape alone.

A list of objects is a table with a row for each, and so is an object whose values are all objects
with the same keys. A table inside another gathers the rows of all its parents, and gains a column
that says whose each row is. What lies outside every table is the one row of `summary`.
"""

from collections import defaultdict
from typing import Any

Row = dict[str, Any]
SUMMARY = "summary"
_ENVELOPE = ("format", "version", "kind", "input")


def data_tables(saved: dict[str, Any]) -> dict[str, list[Row]]:
    """The rows of each table by its name, in the order of the file. `summary` comes last."""
    tables: dict[str, list[Row]] = defaultdict(list)
    summary = _cells(saved, "", {}, tables)
    found = {**tables, SUMMARY: [summary]}
    for row in (row for rows in found.values() for row in rows):
        for name in [name for name in tables if row.get(name) == []]:
            del row[name]  # a parent without rows in that table
    return found


def is_empty_table(tables: dict[str, list[Row]], name: str) -> bool:
    """Whether `name` is a list that is empty everywhere, as `ruptures` is if nothing ruptured."""
    cells = [row[name] for rows in tables.values() for row in rows if name in row]
    return bool(cells) and all(cell == [] for cell in cells)


def _cells(content: Row, prefix: str, parents: Row, tables: dict[str, list[Row]]) -> Row:
    """One row's own values. The tables inside it go to `tables`."""
    cells: Row = {}
    for key, value in content.items():
        if key in _ENVELOPE and "input" in content:  # of this result, or of one within it
            continue
        if rows := _rows_in(value):
            _gather(key, rows, parents, tables)
        elif isinstance(value, dict):
            cells |= _cells(value, f"{prefix}{key}.", parents, tables)
        elif parents and key == "frequencies_Hz" and isinstance(value, list):
            cells |= {f"{prefix}f{order}_Hz": hertz for order, hertz in enumerate(value, 1)}
        else:
            cells[key if "." in key else prefix + key] = value  # a case's key is a full name
    return cells


def _rows_in(value: Any) -> dict[Any, Row]:
    """By their place in a list or their key in an object. Empty if `value` is no table."""
    is_named = isinstance(value, dict)
    rows = value if is_named else dict(enumerate(value)) if isinstance(value, list) else {}
    if not all(isinstance(row, dict) for row in rows.values()):
        return {}
    return {} if is_named and len(set(map(frozenset, rows.values()))) > 1 else rows


def _gather(name: str, rows: dict[Any, Row], parents: Row, tables: dict[str, list[Row]]) -> None:
    table = tables[name]
    label = name.removesuffix("s") if name.endswith("s") else "key"
    for place, row in rows.items():
        own = {label: row.get(label, place)}  # a strand has its number; a stage has only its place
        table.append(parents | own | _cells(row, "", parents | own, tables))
