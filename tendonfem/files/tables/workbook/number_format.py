"""What a stored number means under its format (ECMA-376, part 1, 18.8.31), in any workbook."""

import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache

from tendonfem.files.tables.cells import Dated, Exact

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<symbol>[^\]-]*)[^\]]*\]|[_*].|\[[^\]]*\]'
    r"|(?P<digits>(?i:general)|@|\.?[0#?][0#?,.]*(?:\\? [#?]+)?(?:/[\d#?]+)?(?:[Ee][+-]0+)?)"
    r"|(?P<other>.)",
    re.DOTALL,
)
_SHOWN_NUMBER = re.compile(
    r"(\D*?)([-−]?(?:\d+(?:[.,'\s]\d{3})*(?:[.,]\d*)?|[.,]\d+)(E[+-]?\d+|(?:\s+\d+)?/\d+)?)"
    r"(\D*|\s*[^\W\d]+\^?\d)"
)
_LONGEST_FORMAT = 255
_LONGEST_NUMBER = 100
# These built-in formats are East Asian and Thai dates, whose codes depend on the computer.
_LOCAL_DATES = (*range(27, 37), *range(50, 59), *range(71, 82))
_DATE_CODES = {"yyyy": "%Y", "yy": "%y", "mmmm": "%B", "mmm": "%b", "mm": "%m", "dd": "%d"}


@dataclass(frozen=True)
class _Section:
    """Digit placeholders, and the literal text before, between and after them."""

    literals: tuple[str, ...]
    digits: tuple[str, ...]
    scale: float


@lru_cache(maxsize=256)
def _sections(code: str) -> list[_Section]:
    """For positive numbers and, if the format has them, for negative ones and zero."""
    sections = []
    digits: list[str]
    literals, digits, scale = [""], [], 1.0
    for token in [*_TOKEN.finditer(code[:_LONGEST_FORMAT]), None]:
        if token is None or token["other"] == ";":
            sections.append(_Section(tuple(literals), tuple(digits), scale))
            literals, digits, scale = [""], [], 1.0
        elif placeholders := token["digits"]:
            digits.append(placeholders.rstrip(","))
            scale *= 0.001 ** (len(placeholders) - len(digits[-1]))  # a last comma shows thousands
            literals.append("")
        else:
            literals[-1] += token[token.lastgroup] if token.lastgroup else ""
            scale *= 100 if token["other"] == "%" else 1  # in quotes it is only a label
    return sections


def format_code(number: int, code: str | None) -> str:
    """The code of the format with this number, for which the workbook may give none."""
    return code or ("yyyy-mm-dd" if number in _LOCAL_DATES else "General")


@lru_cache(maxsize=256)
def _is_date(code: str) -> bool:
    tokens = _TOKEN.findall(code[:_LONGEST_FORMAT].partition(";")[0])
    return any(token[-1].lower() in tuple("ymdhs") for token in tokens)


def stored_cell(value: float, code: str, from_1904: bool) -> str:
    """A number of xlsx or xls, which is a date or a time if its format shows one."""
    if not _is_date(code):
        return number_cell(value, code)
    # Excel counts a 29 February 1900 that never was.
    start = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30 + (value < 60))
    try:
        moment = start + timedelta(milliseconds=round(value * 86_400_000))
    except (OverflowError, ValueError):
        return "#VALUE!"
    return date_cell(moment.time() if 0 <= value < 1 else moment, code)


def shown_cell(value: float, shown: str) -> str:
    """A number of ods, which saves the text that its format gives.

    The stored digits count only if that text is the same number, rounded. Otherwise the format
    has scaled it or spread its digits, as in 46' 06", and the text counts.
    """
    parts = _SHOWN_NUMBER.fullmatch(shown[:_LONGEST_NUMBER])
    if parts is None:
        return shown if re.search(r"\d", shown) else Exact(f"{value:.15g}")
    before, digits, fraction_or_exponent, after = parts.groups()
    for mark in ".,":
        whole, _, decimals = (re.sub(r"\D", "", part) for part in digits.partition(mark))
        error = abs(float(f"0{whole}.{decimals}") - abs(value))
        if fraction_or_exponent or error <= 0.51 * 0.1 ** len(decimals) + 1e-14 * abs(value):
            return labelled(value, before, digits, after)
    return shown


def number_cell(value: float, code: str) -> str:
    """All the stored digits, with the scale and the unit that the format shows."""
    if code == "General":
        return Exact(f"{value:.15g}")
    section = _sections(code)[0]
    value *= section.scale
    if len(section.digits) > 1:
        return _spread_digits(value, section)
    if not section.digits:
        return Exact(f"{value:.15g}")
    before, after = section.literals
    return labelled(value, before, _rounded(value, section.digits[0]), after)


def labelled(value: float, before: str, digits: str, after: str) -> Exact:
    """A number that shows as `digits` between two texts, either of which may be its unit."""
    unit = after.strip(" ()[]") or before.strip(" ()[]Øø⌀")
    cell = Exact(f"{value:.15g}{' ' * (unit not in ('', '%'))}{unit}")
    if (shown := f"{before}{digits}{after}".strip()) != cell:
        cell.shown = shown
    return cell


def _rounded(value: float, placeholders: str) -> str:
    if not re.fullmatch(r"[0#,]*(\.[0#]*)?", placeholders):
        return f"{value:.15g}"
    whole, _, decimals = placeholders.partition(".")
    text = f"{value:{',' * (',' in whole)}.{len(decimals)}f}"
    text = re.sub(rf"0{{0,{decimals.count('#')}}}$", "", text, count=1)
    return text.zfill(whole.count("0") + len(text) - len(text.partition(".")[0]))


def _spread_digits(value: float, section: _Section) -> str:
    """A whole number with text among its digits: 4606 under 0'-00\\" shows as 46'-06"."""
    left, text = f"{value:.0f}", section.literals[-1]
    for index in reversed(range(len(section.digits))):
        width = len(section.digits[index])
        left, group = (left[:-width], left[-width:]) if index else ("", left)
        text = section.literals[index] + group.zfill(section.digits[index].count("0")) + text
    return text


def date_cell(value: object, code: str) -> Dated:
    """A date, time or duration. Only a plain date is spelled as its format shows it."""
    cell = Dated(value)
    pattern = re.sub(r'\[[^\]]*\]|["\\]|;.*', "", code[:_LONGEST_FORMAT]).lower()
    if isinstance(value, date) and not re.search("[hs]", pattern):
        plain = {"d": str(value.day), "m": str(value.month)}
        cell.shown = re.sub(
            "yyyy|yy|m{1,4}|dd?",
            lambda part: plain.get(part[0]) or value.strftime(_DATE_CODES[part[0]]),
            pattern,
        )
    return cell
