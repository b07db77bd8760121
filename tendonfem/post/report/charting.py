"""Build a result's page and save its charts."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tendonfem.files.atomic import replacing
from tendonfem.files.csv_out import write_csv
from tendonfem.post.report.page import Block, Bullets, Card, Chart, Drawing, Picture, VoidView
from tendonfem.post.report.pages import page_of
from tendonfem.results.table import TextTable

if TYPE_CHECKING:
    from tendonfem.results.base import Result


@dataclass
class Charting:
    folder: Path
    written: list[Path]
    """Each file is added before it is written."""
    may_fork: bool = False
    """Released, and not used."""

    def page(self, kind: str, result: Result) -> dict[str, Any]:
        """What `report.html` takes from the page, as plain data."""
        page = page_of(kind, result, self.folder).with_opening()
        blocks = [*page.opening, *(block for part in page.sections for block in part.blocks)]
        self._save_charts(list(_charts_in(blocks)))
        return {
            "assumptions": page.assumptions,
            "opening": self._blocks(page.opening),
            "sections": [(part.heading, self._blocks(part.blocks)) for part in page.sections],
        }

    def _blocks(self, blocks: Sequence[Block]) -> list[dict[str, Any]]:
        return [self._block(block) for block in blocks]

    def _block(self, block: Block) -> dict[str, Any]:
        match block:
            case str():
                return {"text": block}
            case TextTable():
                return {"table": block}
            case Bullets():
                return {"bullets": block.items}
            case Card():
                return {"card": block.title, "blocks": self._blocks(block.blocks)}
            case Drawing():
                return {"svg": block.svg, "caption": block.caption}
            case Picture():
                return {"picture": block.name, "caption": block.caption}
            case VoidView():
                return {"view": True, "caption": block.caption}
        png = self._path(block, "png").read_bytes()
        return {"image": b64encode(png).decode(), "caption": block.caption}

    def _save_charts(self, charts: list[Chart]) -> None:
        from matplotlib import rc_context

        from tendonfem.post.charts.style import drop_layout_engine

        for chart in charts:
            self.written += [self._path(chart, suffix) for suffix in ("png", "svg", "csv")]
            # A chart's second format reuses the ticks and the layout of its first.
            if engine := chart.figure.get_layout_engine():
                engine.execute(chart.figure)
            drop_layout_engine(chart.figure)
            with replacing(self._path(chart, "png")) as scratch:
                chart.figure.savefig(scratch, dpi="figure", pil_kwargs={"compress_level": 2})
            settings: Any = {"svg.fonttype": "none", "svg.hashsalt": chart.name}
            with replacing(self._path(chart, "svg")) as scratch, rc_context(settings):
                chart.figure.savefig(scratch, metadata={"Date": None})
            write_csv(self._path(chart, "csv"), chart.columns, chart.rows)

    def _path(self, chart: Chart, suffix: str) -> Path:
        return self.folder / "charts" / f"{chart.name}.{suffix}"


def _charts_in(blocks: Sequence[Block]) -> Iterator[Chart]:
    for block in blocks:
        if isinstance(block, Card):
            yield from _charts_in(block.blocks)
        elif isinstance(block, Chart):
            yield block
