"""Dates and times as hours since 1970. The order of day and month is settled for a whole column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np

from tendonfem.tools.monitor.log import EPOCH, HOUR

DateOrder = Literal["day-first", "month-first", "year-first"]

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_PART = r"(?:\d\d?(?:st|nd|rd|th)?|[a-z]{3,9})"
_CLOCK = (
    r"(?P<hour>\d\d?)[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?"
)
_STAMP = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[,.]?\s+)?"
    rf"(?P<date>(?:19|20)\d{{6}}|(?:\d{{4}}|{_PART})[-/., 年]+{_PART}[-/., 月]+(?:\d{{4}}|\d\d?))"
    rf"[.日]?(?:(?:[t_,\s-]+|(?<=\d{{8}})){_CLOCK})?"
    r"\s*(?P<utc>z|utc|gmt)?\s*(?:(?P<sign>[+-])(?P<ahead>\d\d?):?(?P<past>\d\d)?|[a-z]{2,3}t)?"
)
_CLOCK_ALONE = re.compile(_CLOCK)
_IN_A_NAME = re.compile(
    r"(?<!\d)((?:19|20)\d\d)[-_.]?(0[1-9]|1[0-2])[-_.]?([0-3]\d)"
    r"(?:[-_.tT ]{0,2}([0-2]\d)(?:[-_.:h]?([0-5]\d)(?:[-_.:m]?([0-5]\d))?)?)?(?!\d)"
)
_YEARS = range(1970, 2100)
# Numbers that can only be dates: the lowest and highest, the hours in one, and the value in 1970.
_COUNTS = ((3e4, 7e4, 24, 25569), (7.25e5, 7.6e5, 24, 719529), (5e8, 4e9, 1 / HOUR, 0),
           (5e11, 4e12, 1e-3 / HOUR, 0))  # fmt: skip


class DateError(ValueError):
    """The dates cannot be read without a guess. `index` is that of a cell that shows why."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


@dataclass(frozen=True)
class Times:
    """`hours` is NaN where a cell holds no date. They are `utc_offset` ahead of UTC, if known."""

    hours: np.ndarray
    utc_offset: float | None = None


def is_date(cell: str) -> bool:
    match = _match(cell)
    return match is not None and bool(_readings(match["date"]))


def clock_hours(cell: str) -> float:
    """The hours since midnight of a time of day, or NaN."""
    match = _CLOCK_ALONE.fullmatch(cell.strip().lower()) if ":" in cell else None
    return _hours_of_day(match) if match else np.nan


def counted_times(numbers: np.ndarray) -> Times | None:
    """Excel's and MATLAB's serial days, and Unix time in seconds or milliseconds."""
    for lowest, highest, hours, origin in _COUNTS:
        is_inside = (numbers > lowest) & (numbers < highest)
        if is_inside.mean() > 0.5:
            counted = np.where(is_inside, (numbers - origin) * hours, np.nan)
            return Times(np.round(counted * HOUR) / HOUR, None if origin else 0.0)
    return None


def hours_in_name(name: str) -> float | None:
    """The time in a file's name or path, as in "T4_20250301_1200.csv" or "2025/03/01/12.csv"."""
    for match in reversed([*_IN_A_NAME.finditer(re.sub(r"[/\\]", "_", name))]):
        year, month, day, hour, minute, second = (int(part or 0) for part in match.groups())
        if (days := _days(year, month, day)) is not None and hour < 24:
            return 24 * days + hour + minute / 60 + second / HOUR
    return None


def read_times(cells: Sequence[str], order: DateOrder | None = None) -> Times:
    """Raises DateError if day and month cannot be told apart, and no `order` is given."""
    hours, offsets = np.full(len(cells), np.nan), np.full(len(cells), np.nan)
    rows: dict[str, list[int]] = {}
    for index, cell in enumerate(cells):
        if match := _match(cell):
            rows.setdefault(match["date"], []).append(index)
            hours[index] = _hours_of_day(match)
            if match["sign"]:
                ahead = int(match["ahead"]) + int(match["past"] or 0) / 60
                offsets[index] = ahead * int(f"{match['sign']}1") if ahead < 15 else np.nan
            elif match["utc"]:
                offsets[index] = 0.0
    readings = {text: _readings(text) for text in rows}
    chosen = order or _only_order(readings, {text: at[0] for text, at in rows.items()})
    for text, days in readings.items():
        hours[rows[text]] += 24 * days.get("plain", days.get(chosen, np.nan))
    if np.isnan(offsets).all():
        return Times(hours)
    first = float(offsets[np.nanargmin(np.where(np.isnan(offsets), np.nan, hours), axis=0)])
    return Times(hours + first - np.nan_to_num(offsets, nan=first), first)


def _match(cell: str) -> re.Match[str] | None:
    return _STAMP.fullmatch(cell.strip().lstrip("'").lower()[:60])


def _hours_of_day(match: re.Match[str]) -> float:
    hour, minute = int(match["hour"] or 0), int(match["minute"] or 0)
    second = round(float((match["second"] or "0").replace(",", ".")))
    if match["half"] and hour <= 12:
        hour = hour % 12 + 12 * (match["half"] == "p")
    hours = hour + minute / 60 + second / HOUR
    return hours if hours <= 24 and minute < 60 and second <= 60 else np.nan


def _days(year: int, month: int, day: int) -> int | None:
    year += 0 if year >= 100 else 2000 if year < 70 else 1900
    try:
        return (date(year, month, day) - EPOCH.date()).days if year in _YEARS else None
    except ValueError:
        return None


def _readings(text: str) -> dict[str, int]:
    """The days since 1970 under each order that gives a date. "plain" needs no choice."""
    parts = re.findall(r"\d+|[a-z]{3,}", text)
    if len(parts) == 1:
        parts = [text[:4], text[4:6], text[6:]]
    months = {name: number for number, name in enumerate(_MONTHS, 1)}
    a, b, c = (int(part) if part.isdecimal() else months.get(part[:3], 0) for part in parts)
    if len(parts[0]) == 4 and parts[0].isdecimal():
        found = {"plain": _days(a, b, c)}
    elif len(parts[2]) < 2:
        found = {}
    elif parts[0].isalpha() or parts[1].isalpha():
        found = {"plain": _days(c, a, b) if parts[0].isalpha() else _days(c, b, a)}
    else:
        found = {"day-first": _days(c, b, a)}
        if "." not in text:  # no country writes the month first with points
            found["month-first"] = _days(c, a, b)
        if len(parts[0]) == len(parts[2]) == 2:
            found["year-first"] = _days(a, b, c)
    return {order: days for order, days in found.items() if days is not None}


def _only_order(readings: dict[str, dict[str, int]], first_rows: dict[str, int]) -> str:
    unsettled = {text: days for text, days in readings.items() if days and "plain" not in days}
    if not unsettled:
        return "plain"
    example = next(iter(unsettled))
    fix = "write all dates as 2025-03-01, or give --dates day-first or --dates month-first"
    if any("plain" in days for days in readings.values()):
        raise DateError(
            first_rows[example],
            f"{example!r} is written unlike the other dates, as when a spreadsheet has mistaken "
            f"some days for months; check them, then {fix}",
        )
    by_order: dict[str, list[int]] = {}
    for days in unsettled.values():
        for order, day in days.items():
            by_order.setdefault(order, []).append(day)
    whole = {order: np.ptp(days) for order, days in by_order.items() if len(days) == len(unsettled)}
    if not whole:
        commonest = max(by_order, key=lambda order: len(by_order[order]))
        odd = next(text for text, days in unsettled.items() if commonest not in days)
        raise DateError(first_rows[odd], f"{odd!r} is not {commonest}, as most dates are; {fix}")
    # With years of two digits, an order that takes the days for years stretches over decades.
    likely = [order for order, span in whole.items() if span < min(whole.values()) + 3 * 365]
    for text, days in unsettled.items():
        if len(dates := sorted({days[order] for order in likely})) > 1:
            shown = (date.fromordinal(EPOCH.toordinal() + day) for day in dates)
            either = " or ".join(f"{each.day} {each:%B %Y}" for each in shown)
            raise DateError(
                first_rows[text], f"day and month are ambiguous: {text!r} could be {either}; {fix}"
            )
    return likely[0]
