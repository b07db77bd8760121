"""How charts are saved for print."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator

from tendonfem.case.field_types import lower_case
from tendonfem.case.plausible import between
from tendonfem.case.table import Table
from tendonfem.case.units import Coordinate, numbers_in_si, parse_ratio


def _suffix(value: Any) -> Any:
    suffix = lower_case(value).lstrip(".") if isinstance(value, str) else value
    return "tiff" if suffix == "tif" else suffix


def _points(value: Any) -> float:
    try:
        if 5 <= (points := parse_ratio(str(value).lower().strip().removesuffix("pt"))) <= 24:
            return points
    except ValueError:
        pass
    raise ValueError(f'give a size from 5 to 24 points, such as 9 or "9 pt", not {value!r}')


class PrintStyle(Table):
    format: Annotated[Literal["pdf", "svg", "png", "tiff"], BeforeValidator(_suffix)] = "pdf"
    width: Annotated[Coordinate, between(60, 500, "mm", "m")] | None = None
    """None keeps each chart's own width."""
    font_size: Annotated[float, BeforeValidator(_points)] = 10.0
    """In points."""

    @classmethod
    def of(cls, **given: Any) -> Self | None:
        """None stands for a default. If all are None, the charts are not for print."""
        options = {key: value for key, value in given.items() if value is not None}
        with numbers_in_si():
            return cls.parse(options, "option") if options else None
