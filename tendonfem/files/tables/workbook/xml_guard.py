"""Stream the XML inside a workbook once, to refuse what a library would spend gigabytes on."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO
from xml.parsers import expat

from tendonfem.runtime.errors import InputError

MOST_HELD_ELEMENTS = 400_000
MOST_ELEMENTS = 8_000_000
_LONGEST_ELEMENT_MB = 1
_LONGEST_FORMAT = 1000
_STREAMED = ("row", "si")  # a row and a shared string are dropped once they are read

OnElement = Callable[[str, dict[str, str]], None]


class XmlGuard:
    """Counts the elements of all the parts of one workbook, and those held in memory at once."""

    def __init__(self, path: Path, streamed: tuple[str, ...] = _STREAMED) -> None:
        self._path, self._streamed = path, streamed
        self._total = self._held = 0

    def scan(self, part: IO[bytes], on_element: OnElement | None = None) -> None:
        """Call `on_element` with each element's name, without its prefix, and its attributes."""
        held_before = []

        def start(tag: str, attributes: dict[str, str]) -> None:
            name = tag.rpartition(":")[2]
            if name in self._streamed:
                held_before.append(self._held)
            self._total += 1
            self._held += 1 + len(attributes) // 8
            if self._held > MOST_HELD_ELEMENTS:
                raise self._too_large(f"{MOST_HELD_ELEMENTS:,} XML elements held at once")
            if self._total > MOST_ELEMENTS:
                raise self._too_large(f"{MOST_ELEMENTS:,} XML elements")
            if len(attributes.get("formatCode", "")) > _LONGEST_FORMAT:
                raise self._too_large(f"{_LONGEST_FORMAT:,} characters for a number format")
            if on_element:
                on_element(name, attributes)

        def end(tag: str) -> None:
            if tag.rpartition(":")[2] in self._streamed:
                self._held = held_before.pop()

        def entity(*declaration: object) -> None:
            raise InputError(
                f"{self._path}: declares XML entities, as no workbook does; save it again"
            )

        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.EntityDeclHandler = entity
        size = _LONGEST_ELEMENT_MB * 1_000_000
        # Pictures and Excel's legacy drawings are not XML. The library reports a damaged part.
        with suppress(expat.ExpatError):
            while chunk := part.read(size):
                total_before = self._total
                parser.Parse(chunk)
                if len(chunk) == size and self._total == total_before:
                    raise self._too_large(f"{_LONGEST_ELEMENT_MB} MB for one XML element")

    def _too_large(self, limit: str) -> InputError:
        return InputError(
            f"{self._path}: is past the limit of {limit}; copy the table into a new workbook, "
            "or save it as CSV"
        )
