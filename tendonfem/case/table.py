"""The base of every table in a case file."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from tendonfem.case.units import numbers_in_si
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
        """Make a checked copy with some keys changed.

        A quantity is text with a unit, as in `case.replace(tendon={"length": "12 m"})`, or a
        number as the case gives it out, as in `tendon={"length": 2 * case.tendon.length}`. Such
        numbers are in SI units, except that ages are in years.

        Args:
            **changes: New values by key. Within a table, the keys that you do not name are kept.

        Returns:
            The copy. The original is not changed.

        Raises:
            InputError: The copy is not a valid case. The message names the key.
        """
        with numbers_in_si():
            return self.parse(self.merged(changes))

    def merged(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """The given keys with `changes` laid over them, unchecked, in a form that `parse` reads."""
        merged = self.model_dump(mode="json", exclude_unset=True)
        for key, value in _without_numpy(changes).items():
            both_tables = isinstance(value, Mapping) and isinstance(merged.get(key), dict)
            merged[key] = {**merged[key], **value} if both_tables else value
        return merged


def _without_numpy(value: Any) -> Any:
    """Arrays become lists, and numpy's numbers become Python's, to any depth."""
    if isinstance(value, Mapping):
        return {key: _without_numpy(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_without_numpy(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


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
