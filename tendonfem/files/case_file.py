"""Find and read TOML case files."""

import re
import tomllib
import warnings
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from tendonfem.case.keys import Settings, with_settings
from tendonfem.case.table import Table
from tendonfem.files.text import ASSUMED_CODE_PAGE, check_size, open_text
from tendonfem.runtime.errors import InputError, TendonfemWarning, naming

CASE_LIMIT_MB = 1
# A pattern in the line at fault, and the fix that it calls for.
_HINTS = {
    r"\{[^}]*$|,\s*\}": (
        "A table in braces must stand on one line, with no comma after its last value. "
        "Or write its name as a heading, such as [tendon], and one key on each line below"
    ),
    r'"[^"]*\\': "Write a path with forward slashes, or put it in single quotes",
    r"[“”„‘’]|=\s*[^\s\"'\[{]": (
        'Text and quantities need straight quotes, as in "10 m", and bare numbers a decimal point'
    ),
}
Schema = TypeVar("Schema", bound=Table)


def shipped_cases() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    # A wheel holds the cases inside the package, a checkout beside it.
    folder = package / "cases" if (package / "cases").is_dir() else package.parent / "cases"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def find_case(source: str | Path) -> Path:
    if Path(source).is_file():
        return Path(source)
    shipped = shipped_cases()
    name = str(source).lower()
    if name in shipped:
        return shipped[name]
    nearest = get_close_matches(name, shipped, n=1)
    fix = f"did you mean {nearest[0]!r}?" if nearest else "`tendonfem new` lists the shipped cases"
    raise InputError(f"{source}: no such file or shipped case; {fix}")


def read_tables(source: str | Path) -> dict[str, Any]:
    path = find_case(source)
    check_size(path, CASE_LIMIT_MB)
    with open_text(path) as stream:
        text, guessed = stream.read(), stream.encoding == ASSUMED_CODE_PAGE
    try:
        # Text pasted from a page or a PDF brings spaces that TOML does not count as spaces.
        tables = tomllib.loads(re.sub("[\u00a0\u2009\u202f]", " ", text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{source}: not valid TOML: {error}{_hint(text, str(error))}") from None
    if guessed and not str(tables).isascii():
        message = f"{source}: not Unicode, so read as Windows-1252; if text looks wrong, use UTF-8"
        warnings.warn(message, TendonfemWarning, stacklevel=2)
    return tables


def _hint(text: str, error: str) -> str:
    """The line that the parser's message names, and a fix if one fits that line."""
    place = re.search(r"at line (\d+)", error)
    lines = text.split("\n")[: int(place[1])] if place else text.rstrip().split("\n")
    line = lines[-1].strip()[:200]
    fixes = [fix for pattern, fix in _HINTS.items() if re.search(pattern, line)]
    fix = fixes[0] if fixes and "overwrite" not in error else "Correct that line"
    return f", in {line!r}. {fix}"


def read_case(
    source: str | Path | Schema, schema: type[Schema], settings: Settings | None = None
) -> Schema:
    """Read a file or a shipped case as `schema`. A case already read passes through.

    `settings` change its keys before it is checked, so they may also mend or complete a file.
    """
    if isinstance(source, schema):
        if not settings:
            return source
        name, tables = "case", source.model_dump(mode="json", exclude_unset=True)
    elif isinstance(source, str | Path):
        name, tables = str(source), read_tables(source)
    else:
        raise InputError(f"expected a {schema.__name__}, a file or a name, not {type(source)}")
    with naming(name):
        tables = with_settings(tables, schema, settings or {})
    return schema.parse(tables, name)
