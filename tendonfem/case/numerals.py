"""Numbers as people write them. Cases, options and sheets all share this grammar."""

import math
import re
import unicodedata

NUMBER_THEN_UNIT = re.compile(
    r"([+-]?(?:\d(?:[\d.,]|[ '](?=\d{3}(?!\d)))*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL
)
_EITHER_MARK = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?")
_MIXED_NUMBER = r"(?:(?:\d{1,4}[ -]+)?\d\d?/\d\d?|\d{1,6}(?:[.,]\d+)?)"
_FEET_AND_INCHES = re.compile(
    rf"(?:(?P<feet>{_MIXED_NUMBER}) ?(?:'(?!')|ft\.?|feet|foot)[ ,-]*)?"
    rf"(?:(?P<inches>{_MIXED_NUMBER}) ?(?P<sign>\"|''|in\.?|inch(?:es)?)?)?",
    re.IGNORECASE,
)
_TYPOGRAPHY: dict[int, int | str | None] = dict(
    str.maketrans("−–’′″”\u00a0\u202f\u2009", "--''\"\"   ", "\u200b\ufeff")
)
_TYPOGRAPHY |= {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # full-width forms
_TYPOGRAPHY |= {
    ord(sign): f" {unicodedata.normalize('NFKC', sign).replace('⁄', '/')}" for sign in "¼½¾⅛⅜⅝⅞"
}


def plain_signs(text: str) -> str:
    """The text with a keyboard's dashes, quotes, spaces and fractions."""
    return text.translate(_TYPOGRAPHY).strip()


def shown_mark(text: str) -> str | None:
    """The decimal mark of the number that starts `text`, if it surely is one."""
    match = NUMBER_THEN_UNIT.fullmatch(text)
    if match is None or _EITHER_MARK.fullmatch(match[1]):
        return None
    grouped = _GROUPED.fullmatch(match[1])
    found = (grouped[3] or "") if grouped else re.sub(r"[^.,]", "", match[1])
    return found if len(found) == 1 else None


def number_and_unit(text: str, mark: str | None) -> tuple[float, str]:
    """A number and the unit after it. The decimal `mark` settles 1,234 and 1.234."""
    if (inches := feet_and_inches(text)) is not None:
        return inches, "in"
    match = NUMBER_THEN_UNIT.fullmatch(text)
    if match and not re.match(r"(?!1 ?/ ?[^\W\d])[-+/:.,]?\s*\d|[-+]$", match[2]):
        digits = _plain(match[1], mark)
        if digits.count(".") < 2 and not re.search("[ ']", digits) and math.isfinite(float(digits)):
            return float(digits), match[2]
    raise ValueError(f"{text[:40]!r} is not a number; write a single number such as 12.5")


def feet_and_inches(text: str, bare_inches: float | None = None) -> float | None:
    """The inches in 46'-6 1/2" or 3 3/4", or None for any other text.

    `bare_inches` is the size in inches of the unit of a fraction that has none.
    """
    match = _FEET_AND_INCHES.fullmatch(text)
    if match is None or not ("/" in text or (match["feet"] and match["inches"])):
        return None
    unit = 1 if match["feet"] or match["sign"] else bare_inches
    feet, inches = (_mixed_number(match[part] or "0") for part in ("feet", "inches"))
    if unit is None or feet is None or inches is None:
        return None
    return 12 * feet + unit * inches


def _mixed_number(text: str) -> float | None:
    """Only the fractions of a tape count, since 3/19 or 4/2 is something else."""
    if "/" not in text:
        return float(text.replace(",", "."))
    *whole, numerator, denominator = map(int, re.findall(r"\d+", text))
    is_on_tape = numerator < denominator and denominator in (2, 4, 8, 16, 32, 64)
    return sum(whole) + numerator / denominator if is_on_tape else None


def _plain(digits: str, mark: str | None) -> str:
    if _EITHER_MARK.fullmatch(digits):
        whole, decimal = re.sub("[.,]", "", digits), digits.replace(",", ".")
        if mark is None:
            raise ValueError(
                f"{digits!r} could be {whole} or {decimal}; write {whole} or {digits}0"
            )
        return decimal if mark in digits else whole
    if grouped := _GROUPED.fullmatch(digits):
        return f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or ''}"
    return digits.replace(",", ".")
