"""What every result can do: state its finding, give its tables and charts, and be saved."""

from __future__ import annotations

from abc import ABC, abstractmethod
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

from tendonfem.case.print_style import PrintStyle
from tendonfem.files.atomic import make_folder
from tendonfem.files.results_folder import save_results
from tendonfem.registry import drawing
from tendonfem.results.data_tables import Row, data_tables, is_empty_table
from tendonfem.results.table import TextTable
from tendonfem.runtime.errors import MissingLibraryError
from tendonfem.runtime.printable import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Result(ABC):
    """The base of every result. Its module names the subclass `RESULT`, so that it loads back."""

    main_table: ClassVar[str | None] = None
    """What `to_dataframe()` gives. None stands for the first table in `results.json`."""

    @abstractmethod
    def finding(self) -> str:
        """The answer in one sentence."""

    @abstractmethod
    def table(self) -> TextTable:
        """The short table that the command prints."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The content of `results.json`."""

    @classmethod
    @abstractmethod
    def from_dict(cls, saved: dict[str, Any], folder: Path) -> Self:
        """The inverse of `save`."""

    def save(self, folder: str | Path) -> Path:
        """Write the numbers to `folder`. `tendonfem.report(folder)` adds pictures.

        Files of the results that were there are removed, unless the user has changed them.
        """
        folder = make_folder(folder)
        save_results(folder, self.to_dict(), self._save_extras)
        return folder

    @property
    def tables(self) -> list[str]:
        """The names of the tables that `to_dataframe` gives."""
        return list(self._tables())

    def to_dataframe(self, name: str | None = None) -> DataFrame:
        """Give one of the result's tables, or the data of one of its charts, to pandas.

        The columns are the keys of `results.json`, so a name such as `force_kN` ends in its unit.

        Args:
            name: One of `tables` or of `charts`. A run has `"stages"` and `"strands"`, for
                example. The default is the main table: the stages of a run, the cases of a
                sweep, or the tendons of an assessment.

        Returns:
            A new `pandas.DataFrame`.

        Raises:
            InputError: There is no such table. The message lists the names.
            MissingLibraryError: pandas is not installed.
        """
        try:
            from pandas import DataFrame
        except ImportError:
            raise MissingLibraryError("to_dataframe needs pandas: pip install pandas") from None
        tables = self._tables()
        name = name or self.main_table or next(iter(tables))
        if name not in tables:
            if is_empty_table(tables, name):
                return DataFrame()
            charts = drawing().charts_of(self)
            name = drawing().named(name, list(charts | tables), "table or chart")
            if name not in tables:
                return DataFrame(list(charts[name].rows), columns=list(charts[name].columns))
        return DataFrame(tables[name])

    def _tables(self) -> dict[str, list[Row]]:
        return data_tables(self.to_dict())

    @property
    def charts(self) -> list[str]:
        """The names of the charts that `plot` draws. They are those of the report."""
        return list(drawing().charts_of(self))

    def plot(
        self,
        name: str | None = None,
        *,
        width: str | float | None = None,
        font_size: str | float | None = None,
    ) -> Figure:
        """Draw one of the report's charts.

        Args:
            name: One of `charts`. The default is the first.
            width: The width on the printed page, such as `"85 mm"`, or a number in metres.
            font_size: The size of the text in points. The default is 10.

        Returns:
            A new matplotlib figure. Edit it through its `axes`, then call its `savefig` or `show`.

        Raises:
            InputError: There is no such chart, or the width or the font size is out of range.
        """
        style = PrintStyle.of(width=width, font_size=font_size)
        figure: Figure = drawing().figure_of(self, name, style)
        return figure

    def _save_extras(self, folder: Path) -> None:  # noqa: B027
        """Write the files that go with `results.json`."""

    def __str__(self) -> str:
        return printable(f"{self.table()}\n{self.finding()}")

    def __init_subclass__(cls, **options: Any) -> None:
        """A subclass that lays its text out differently must also print in any code page."""
        super().__init_subclass__(**options)
        if layout := vars(cls).get("__str__"):
            cls.__str__ = lambda self: printable(layout(self))  # type: ignore[method-assign]

    def _repr_html_(self) -> str:
        picture = drawing().picture_html(self)
        return f"<p>{escape(self.finding())}</p>{picture}{self.table()._repr_html_()}"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        """Or IPython would print, and a notebook keep, every number of the result."""
        return {"text/plain": str(self)}
