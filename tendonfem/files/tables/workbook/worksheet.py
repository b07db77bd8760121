"""A worksheet's cells as text, with what its layout adds: merged cells, hidden rows and columns."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from pathlib import Path

from tendonfem.files.tables.cells import MergedAcross
from tendonfem.runtime.errors import InputError

UNPACKED_LIMIT_MB = 100
MOST_CELLS = 3_000_000
_CHARACTERS_PER_CELL = 32  # longer text counts as several cells
_CELLS_PER_ROW = 2  # for the memory of the row itself


@dataclass
class CellBudget:
    """Counts a workbook's cells as they are made: a small file can repeat one without end."""

    path: Path
    spent: int = 0

    def spend(self, cells: int) -> None:
        self.spent += cells
        if self.spent > MOST_CELLS:
            raise InputError(
                f"{self.path}: reaches past the limit of {MOST_CELLS:,} cells; delete any stray "
                "cells far from the table, or save it as CSV"
            )


@dataclass
class Worksheet:
    """Rows are numbered from 1, as on the screen, and columns from 0."""

    budget: CellBudget
    rows: dict[int, list[str]] = field(default_factory=dict)
    merged: list[tuple[range, range]] = field(default_factory=list)
    """The rows and the columns of each merged cell."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add_row(self, number: int, cells: list[str]) -> None:
        self.budget.spend(
            _CELLS_PER_ROW + len(cells) + sum(map(len, cells)) // _CHARACTERS_PER_CELL
        )
        if any(cells):
            self.rows[number] = cells

    def fill_merged(self) -> None:
        """Repeat each merged cell over all that it covers, in rows that have cells of their own."""
        numbers = sorted(self.rows)
        for rows, columns in self.merged:
            top = self.rows.get(rows.start, [])
            text = top[columns.start] if columns.start < len(top) else ""
            copies = [text] + [MergedAcross(text) if text else ""] * (len(columns) - 1)
            self.budget.spend(len(copies))
            first, last = bisect_left(numbers, rows.start), bisect_right(numbers, rows.stop - 1)
            for number in numbers[first:last]:
                cells = self.rows[number]
                padding = max(columns.stop - len(cells), 0)
                self.budget.spend(padding + len(copies) * (1 + len(text) // _CHARACTERS_PER_CELL))
                cells += [""] * padding
                cells[columns.start : columns.stop] = copies


def choose_worksheets(path: Path, visible: dict[str, bool], wanted: str | None) -> list[str]:
    """The worksheet that is asked for, in any letter case, or else the visible ones."""
    if wanted is None:
        names = [name for name, is_visible in visible.items() if is_visible]
    else:
        names = [name for name in visible if name.casefold() == wanted.casefold()]
    if not names:
        missing = "no visible worksheet" if wanted is None else f"no worksheet {wanted!r}"
        raise InputError(f"{path}: {missing}; choose one of {', '.join(map(repr, visible))}")
    return names
