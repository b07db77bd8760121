"""What every result can do: state its finding, tabulate itself and be saved."""

from abc import ABC, abstractmethod
from html import escape
from pathlib import Path
from typing import Any, Self

from tendonfem.files.atomic import make_folder
from tendonfem.files.results_folder import save_results
from tendonfem.results.table import TextTable
from tendonfem.runtime.printable import printable


class Result(ABC):
    """The base of every result. Its module names the subclass `RESULT`, so that it loads back."""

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
        return f"<p>{escape(self.finding())}</p>{self.table()._repr_html_()}"
