"""Dotted keys such as `void.length`, which name one input of any kind of case."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, cached_property
from numbers import Real
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import TypeAdapter, ValidationError

from tendonfem.case.table import Table
from tendonfem.runtime.errors import InputError

Settings = Mapping[str, Any]
"""Values by dotted key. Text is read as on the command line, a number is in SI, and None
removes the key."""


@dataclass(frozen=True)
class CaseKey:
    """One input of a schema. Items of a list are counted from 1, as in `deviator.2.at`."""

    path: tuple[str | int | None, ...]
    """None stands for every item of a list of tables, as in `deviator.friction`."""
    annotation: Any

    def __str__(self) -> str:
        return ".".join(str(part) for part in self.path if part is not None)

    @cached_property
    def is_list(self) -> bool:
        return any(get_origin(choice) is tuple for choice in _choices(self.annotation))

    @property
    def is_table(self) -> bool:
        return _table_in(self.annotation) is not None

    @cached_property
    def si_unit(self) -> str:
        """Empty for a plain number."""
        written = self._with_unit(1.0)
        written = written[0] if isinstance(written, list) else written
        return written.partition(" ")[2] if isinstance(written, str) else ""

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(self.annotation)

    def typed(self, given: Any) -> Any:
        """A value of `Settings`, as a case file would hold it."""
        if hasattr(given, "tolist"):
            given = given.tolist()
        if isinstance(given, str):
            return self._from_text(given.strip())
        return self._with_unit(given)

    def checked(self, typed: Any) -> Any:
        """The value in SI. It is not checked against the other keys."""
        try:
            return self._adapter.validate_python(typed)
        except ValidationError as error:
            problem = error.errors()[0]
            plain = f"{problem['msg'].removeprefix('Input ')}, not {problem['input']!r}"
            raise InputError(f"{self}: {problem.get('ctx', {}).get('error', plain)}") from None

    def put(self, tables: dict[str, Any], typed: Any) -> None:
        """Write a value into the tables of a case file."""
        self._put(tables, self.path, typed)

    def values_in(self, case: Table) -> list[Any]:
        """In SI. There is one for each item that the key names, and none if its table is absent."""
        found: list[Any] = [case]
        for part in self.path:
            if part is None:
                found = [item for items in found for item in items]
            elif isinstance(part, int):
                found = [item for items in found for item in items[part - 1 : part]]
            else:
                found = [getattr(table, part) for table in found]
            found = [value for value in found if value is not None]
        return found

    def _from_text(self, text: str) -> Any:
        if not text:
            return None
        is_only_text = set(_choices(self.annotation)) == {str}
        try:
            # TOML's true and false are in lower case.
            line = text.lower() if text.lower() in ("true", "false") else text
            value = tomllib.loads(f"value = {line}")["value"]
        except tomllib.TOMLDecodeError:
            if self.is_list and ("," in text or text[0] == "["):
                return [self._from_text(item.strip()) for item in text.strip("[],").split(",")]
            return text
        return text if is_only_text and not isinstance(value, str) else value

    def _with_unit(self, given: Any) -> Any:
        is_list = isinstance(given, list | tuple)
        numbers = given if is_list else [given]
        if not all(isinstance(n, Real) and not isinstance(n, bool) for n in numbers):
            return given
        if isinstance(given, int) and self.si_unit:
            given = float(given)
        if self.is_list:
            given = tuple(map(_plain, numbers))
        return self._adapter.dump_python(given, mode="json", warnings=False)

    def _put(self, holder: Any, path: tuple[str | int | None, ...], typed: Any) -> None:
        part, rest = path[0], path[1:]
        if not isinstance(part, str) and isinstance(holder, list):
            return self._put_in_list(holder, part, rest, typed)
        if not isinstance(part, str) or not isinstance(holder, dict):
            raise InputError(f"{self}: the case has no such table or list; give the whole of it")
        name = next((key for key in holder if str(key).lower() == part.lower()), part)
        if not rest:
            holder.pop(name, None)
            holder.update({} if typed is None else {name: typed})
            return None
        inner = holder.get(name)
        if inner is None and typed is None:
            return None
        if not isinstance(rest[0], str):
            inner = [] if inner is None else inner
            inner = list(inner) if isinstance(inner, list | tuple) else [inner]
        elif name.lower() == "mesh" and isinstance(inner, str):
            inner = {"preset": inner}
        holder[name] = {} if inner is None else inner
        return self._put(holder[name], rest, typed)

    def _put_in_list(
        self, items: list[Any], number: int | None, rest: tuple[str | int | None, ...], typed: Any
    ) -> None:
        if number is None:
            if not items:
                items.append({})
            for item in items:
                self._put(item, rest, typed)
            return
        if not 1 <= number <= len(items) + (typed is not None):
            raise InputError(
                f"{self}: there is no item {number}; the case lists {len(items)}, counted from 1"
            )
        if number > len(items):
            items.append({})
        if rest:
            self._put(items[number - 1], rest, typed)
        else:
            items[number - 1 : number] = [] if typed is None else [typed]


@cache
def find_key(schema: type[Table], name: str) -> CaseKey:
    """Raises InputError, with the nearest key, if `schema` has no key of this name."""
    path: list[str | int | None] = []
    annotation: Any = schema
    for word in re.sub(r"\[(\d+)\]", r".\1", name.strip()).lower().split("."):
        item = _item_of(annotation)
        if word.isdecimal() and item is not None:
            path.append(int(word))
            annotation = item
            continue
        if item is not None:
            path.append(None)
        table = _table_in(annotation)
        fields = table.model_fields if table else {}
        field = next((field for field in fields if field.lower() == word), None)
        if field is None:
            raise InputError(f"{name}: unknown key; {_nearest(schema, name, list(fields))}")
        path.append(field)
        metadata = fields[field].metadata
        annotation = fields[field].annotation
        annotation = Annotated[annotation, *metadata] if metadata else annotation
    return CaseKey(tuple(path), annotation)


def as_settings(given: object) -> Settings:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f'set: give a dict such as {{"void.length": "200 mm"}}, not {given!r}')
    return given or {}


def with_settings(
    tables: Mapping[str, Any], schema: type[Table], settings: Settings
) -> dict[str, Any]:
    """A copy of a case file's tables, with each key set in turn."""
    changed = deepcopy(dict(tables))
    for name, given in as_settings(settings).items():
        key = find_key(schema, str(name))
        key.put(changed, key.typed(given))
    return changed


def _plain(number: Any) -> Any:
    return number.item() if hasattr(number, "item") else number


def _choices(annotation: Any) -> Iterator[Any]:
    """The types that an annotation allows, without their metadata and without None."""
    if get_origin(annotation) is Annotated:
        yield from _choices(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for choice in get_args(annotation):
            yield from _choices(choice)
    elif annotation is not NoneType:
        yield annotation


def _item_of(annotation: Any) -> Any:
    lists = (choice for choice in _choices(annotation) if get_origin(choice) is tuple)
    return next((get_args(choice)[0] for choice in lists), None)


def _table_in(annotation: Any) -> type[Table] | None:
    """The table that this is, or that it is a list of."""
    for choice in _choices(_item_of(annotation) or annotation):
        if isinstance(choice, type) and issubclass(choice, Table):
            return choice
    return None


def _all_keys(table: type[Table]) -> Iterator[str]:
    for name, field in table.model_fields.items():
        inner = _table_in(field.annotation)
        yield from (f"{name}.{key}" for key in _all_keys(inner)) if inner else [name]


def _nearest(schema: type[Table], name: str, siblings: list[str]) -> str:
    known, name = list(_all_keys(schema)), name.strip().lower()
    near = [key for key in known if key.endswith(f".{name}")]
    near = near or get_close_matches(name, known, n=1, cutoff=0.75)
    if near:
        return f"did you mean {' or '.join(map(repr, near))}?"
    if siblings:
        return f"use one of {', '.join(siblings)} in that place"
    return "leave out its last part, since the key before it is not a table"
