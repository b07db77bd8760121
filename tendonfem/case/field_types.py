"""Field types without a unit that a tendon's tables share."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from tendonfem.case.units import Ratio, Whole, parse_ratio


def lower_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def no_repeats(values: tuple[Any, ...]) -> tuple[Any, ...]:
    for value, count in Counter(values).items():
        if count > 1:
            raise ValueError(f"{value} is listed twice; remove one")
    return values


def flattened(table: Any) -> Any:
    """TOML reads `void.length = ...` without quotes as a table within a table."""
    if not isinstance(table, Mapping):
        return table
    flat: dict[str, Any] = {}
    for name, value in table.items():
        inner = flattened(value) if isinstance(value, Mapping) else {"": value}
        flat |= {f"{name}.{key}".rstrip("."): item for key, item in inner.items()}
    return flat


def _share(value: Any) -> float:
    share = parse_ratio(value)
    if not 0 <= share <= 1:
        hint = (
            f'; for per cent write "{share:g} %"'
            if 1 < share <= 100 and "%" not in str(value)
            else ""
        )
        raise ValueError(f"must lie between 0 and 1, not {value!r}{hint}")
    return share


Word = BeforeValidator(lower_case)
Share = Annotated[float, BeforeValidator(_share)]
Shares = Annotated[tuple[Share, ...], BeforeValidator(listed)]
Grid = Annotated[Shares, AfterValidator(no_repeats), Field(min_length=1, max_length=101)]
Strands = Annotated[tuple[Whole, ...], BeforeValidator(listed), AfterValidator(no_repeats)]
Poisson = Annotated[Ratio, Field(ge=0, le=0.45)]
