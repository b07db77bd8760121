"""Build a result's page and save its charts. Run as a module, it is a worker that does so."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tendonfem.files.atomic import replacing
from tendonfem.files.csv_out import write_csv
from tendonfem.post.report.page import Block, Bullets, Card, Chart, Drawing, Picture, VoidView
from tendonfem.post.report.pages import page_of
from tendonfem.post.report.worker import beside, serve
from tendonfem.results.table import TextTable

if TYPE_CHECKING:
    from tendonfem.results.base import Result


@dataclass
class Charting:
    folder: Path
    written: list[Path]
    """Each file is added before it is written."""
    may_fork: bool = False
    """Only a worker may: the user's process can hold threads and locks."""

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
        for chart in charts:
            self.written += [self._path(chart, suffix) for suffix in ("png", "svg", "csv")]
        # A chart's second format reuses the ticks and the layout of its first.
        with beside(lambda: self._save(charts[1::2]), self.may_fork):
            self._save(charts[::2])

    def _save(self, charts: list[Chart]) -> None:
        from matplotlib import rc_context

        from tendonfem.post.charts.style import drop_layout_engine

        for chart in charts:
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


def _prepare() -> Callable[..., tuple[dict[str, Any], list[Path]]]:
    import tendonfem.post.report.pages.run  # noqa: F401
    from tendonfem.post.charts.style import drop_layout_engine, new_figure

    figure, panel = new_figure(size=(1, 1))  # saving it loads the fonts and both backends
    drop_layout_engine(figure)
    panel.set(xticks=[0], yticks=[])
    for suffix in ("png", "svg"):
        figure.savefig(BytesIO(), format=suffix)

    def draw(kind: str, result: Result, folder: Path) -> tuple[dict[str, Any], list[Path]]:
        charting = Charting(folder, [], may_fork=True)
        return charting.page(kind, result), charting.written

    return draw


if __name__ == "__main__":
    serve(_prepare)
