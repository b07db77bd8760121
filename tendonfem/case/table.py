"""The base of every table in a case file."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from tendonfem.runtime.errors import InputError


class FieldError(ValueError):
    """Raised by a check across fields, to name the one at fault relative to its table."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class Table(BaseModel):
    """Immutable and checked. Keys may be in any letter case; unknown keys are refused."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        known = {name.lower(): name for name in cls.model_fields}
        matched = {}
        for key, value in given.items():
            name = known.get(str(key).lower())
            if name is None:
                nearest = get_close_matches(str(key).lower(), known, n=1, cutoff=0.5)
                fix = f"did you mean {known[nearest[0]]!r}?" if nearest else ""
                raise FieldError(key, f"unknown key; {fix or 'use one of ' + ', '.join(known)}")
            if name in matched:
                raise FieldError(key, "is given twice; remove one")
            matched[name] = value
        return matched

    @classmethod
    def parse(cls, given: Mapping[str, Any], source: str = "case") -> Self:
        """Check `given`; an InputError names `source` and each bad field."""
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            lines = [f"{source}: {_describe(problem)}" for problem in error.errors()[:10]]
            raise InputError("\n".join(lines)) from None

    def resolved(self) -> dict[str, Any]:
        """Every input, defaults included, in a form that `parse` reads back."""
        return self.model_dump(mode="json", exclude_none=True)

    def replace(self, **changes: Any) -> Self:
        """A checked copy, as in `case.replace(tendon={"length": "12 m"})`."""
        merged = self.model_dump(mode="json", exclude_unset=True)
        for key, value in changes.items():
            both_tables = isinstance(value, Mapping) and isinstance(merged.get(key), dict)
            merged[key] = {**merged[key], **value} if both_tables else value
        return self.parse(merged)


def _describe(problem: Any) -> str:
    path = [f"[item {part + 1}]" if isinstance(part, int) else part for part in problem["loc"]]
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, FieldError):
        path.append(cause.field)
    if cause is not None:
        message = str(cause)
    elif problem["type"] == "missing":
        message = "is missing; add it"
    elif problem["type"] == "model_type":
        message = f"must be a table; write [{'.'.join(path)}] and put its keys below"
    elif problem["type"] == "tuple_type":
        message = f"must be a list in square brackets, not {problem['input']!r}"
    else:
        message = f"{problem['msg'].removeprefix('Input ')}, not {problem['input']!r}"
    return f"{'.'.join(path).replace('.[', ' [')}: {message}" if path else message
