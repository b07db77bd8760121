"""The parts of a report page. Their text is plain, and is escaped when the page is written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tendonfem.results.table import TextTable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Chart:
    """Saved as `<folder>/<name>.png` and `.svg`, with its data as `.csv`."""

    name: str
    caption: str
    figure: Figure
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]
    folder: str = "charts"
    is_for_print: bool = False
    """It is then saved as PDF too, and its PNG is finer."""


@dataclass(frozen=True)
class VoidView:
    """Where the 3D view of the result's run goes."""

    caption: str


@dataclass(frozen=True)
class Picture:
    """A file of `pictures/`. It is left out if OpenGL could not draw it."""

    name: str
    caption: str


@dataclass(frozen=True)
class Drawing:
    """Inline SVG that our own code makes from numbers. It is not escaped: no user's text in it."""

    svg: str
    caption: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Card:
    """A box that is never split across printed pages. Keep it shorter than a page."""

    title: str
    blocks: Sequence[Block]


Block = str | TextTable | Chart | VoidView | Picture | Drawing | Bullets | Card


@dataclass(frozen=True)
class Section:
    heading: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    """What one kind of result adds to its report.

    A report runs: finding, `opening`, warnings, the result's table, `sections`, `assumptions`,
    inputs.
    """

    assumptions: Sequence[str]
    sections: Sequence[Section] = ()
    opening: Sequence[Block] = ()
    """The finding's picture. If it is empty, the first section's first chart moves here."""

    @property
    def charts(self) -> list[Chart]:
        """In the order in which the report shows them."""
        return list(_charts_in([*self.opening, *(b for s in self.sections for b in s.blocks)]))

    def with_opening(self) -> Page:
        if self.opening or not self.sections:
            return self
        first, *others = self.sections
        charts = [block for block in first.blocks if isinstance(block, Chart)][:1]
        rest = [block for block in first.blocks if not any(block is chart for chart in charts)]
        kept = [Section(first.heading, rest)] if rest else []
        return Page(self.assumptions, [*kept, *others], charts)


def _charts_in(blocks: Sequence[Block]) -> Iterator[Chart]:
    for block in blocks:
        if isinstance(block, Card):
            yield from _charts_in(block.blocks)
        elif isinstance(block, Chart):
            yield block
