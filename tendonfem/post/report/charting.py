"""Build a result's page and save its charts. Run as a module, it is a worker that does so."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tendonfem.files.atomic import replacing
from tendonfem.files.csv_out import write_csv
from tendonfem.post.report.page import Block, Bullets, Card, Chart, Drawing, Picture, VoidView
from tendonfem.post.report.pages import page_of
from tendonfem.post.report.worker import serve
from tendonfem.results.table import TextTable
from tendonfem.runtime.child import beside

if TYPE_CHECKING:
    from tendonfem.case.print_style import PrintStyle
    from tendonfem.results.base import Result

_PRINT_DPI = 400
# Without dates, the same results give the same files.
_FORMAT_OPTIONS: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 2}},
    "tiff": {"pil_kwargs": {"compression": "tiff_lzw"}},
    "svg": {"metadata": {"Date": None}},
    "pdf": {"metadata": {"CreationDate": None}},
}


@dataclass
class Charting:
    folder: Path
    written: list[Path]
    """Each file is added before it is written."""
    may_fork: bool = False
    """Only a worker may: the user's process can hold threads and locks."""
    style: PrintStyle | None = None

    def page(self, kind: str, result: Result) -> dict[str, Any]:
        """What `report.html` takes from the page, as plain data."""
        page = page_of(kind, result, self.folder).with_opening()
        # A chart for print has another layout, so it is drawn apart from the page's own.
        saved = page_of(kind, result, self.folder) if self.style else page
        self.save(*saved.charts)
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
        png = _screen_png(block) if self._printed(block) else self._path(block, "png").read_bytes()
        return {"image": b64encode(png).decode(), "caption": block.caption}

    def save(self, *charts: Chart) -> None:
        """Write each chart's pictures and its data."""
        for chart in charts:
            self.written += [self._path(chart, end) for end in [*self._formats(chart), "csv"]]
        with beside(lambda: self._write(charts[1::2]), self.may_fork):
            self._write(charts[::2])

    def _write(self, charts: Sequence[Chart]) -> None:
        from matplotlib import rc_context

        from tendonfem.post.charts.printing import fit_to_page

        for chart in charts:
            if self.style:
                fit_to_page(chart.figure, self.style)
            _settle(chart)
            dpi = _PRINT_DPI if self._printed(chart) else "figure"
            settings: Any = {"svg.fonttype": "none", "svg.hashsalt": chart.name}
            settings |= {"pdf.fonttype": 42, "savefig.bbox": None}  # publishers refuse Type 3 fonts
            for suffix in self._formats(chart):
                with replacing(self._path(chart, suffix)) as scratch, rc_context(settings):
                    chart.figure.savefig(scratch, dpi=dpi, **_FORMAT_OPTIONS[suffix])
            write_csv(self._path(chart, "csv"), chart.columns, chart.rows)

    def _printed(self, chart: Chart) -> str | None:
        """Its format for print, if it has one."""
        return self.style.format if self.style else "pdf" if chart.is_for_print else None

    def _formats(self, chart: Chart) -> list[str]:
        return list(dict.fromkeys(["png", "svg", self._printed(chart) or "png"]))

    def _path(self, chart: Chart, suffix: str) -> Path:
        return self.folder / chart.folder / f"{chart.name}.{suffix}"


def _settle(chart: Chart) -> None:
    """Lay the chart out once, for all its formats."""
    from tendonfem.post.charts.style import drop_layout_engine

    if engine := chart.figure.get_layout_engine():
        engine.execute(chart.figure)
    drop_layout_engine(chart.figure)


def _screen_png(chart: Chart) -> bytes:
    _settle(chart)
    chart.figure.savefig(png := BytesIO(), format="png", dpi="figure", **_FORMAT_OPTIONS["png"])
    return png.getvalue()


def _prepare() -> Callable[..., tuple[dict[str, Any], list[Path]]]:
    import tendonfem.post.report.pages.run  # noqa: F401
    from tendonfem.post.charts.style import drop_layout_engine, new_figure

    figure, panel = new_figure(size=(1, 1))  # saving it loads the fonts and both backends
    drop_layout_engine(figure)
    panel.set(xticks=[0], yticks=[])
    for suffix in ("png", "svg"):
        figure.savefig(BytesIO(), format=suffix)

    def draw(charting: Charting, kind: str, result: Result) -> tuple[dict[str, Any], list[Path]]:
        charting.may_fork = True
        return charting.page(kind, result), charting.written

    return draw


if __name__ == "__main__":
    serve(_prepare)
