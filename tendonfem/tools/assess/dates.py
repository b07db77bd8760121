"""Dates of inspection as people write them, and the dates that follow from them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

_FIRST_YEAR = 1950
_PLAIN = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")
_IN_PART = ("%Y %m", "%m %Y", "%b %Y", "%B %Y", "%Y")  # they count from their first day
_DAY_FIRST, _MONTH_FIRST = ("%d %m %Y", "%d %m %y"), ("%m %d %Y", "%m %d %y")
_TIME_OF_DAY = re.compile(r"[T ]+\d{1,2}:\d\d.*")


def _parsed(text: str, formats: Iterable[str]) -> date | None:
    bare = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _TIME_OF_DAY.sub("", text[:60]))
    words = " ".join(re.findall(r"[^\W_]+", bare))
    for form in formats:
        with suppress(ValueError):
            return datetime.strptime(words, form).date()
    return None


class DateReader:
    """Reads one column. Whether the day or the month comes first is settled by all its cells."""

    def __init__(self, texts: Iterable[str]) -> None:
        orders = (_DAY_FIRST, _MONTH_FIRST)
        fits = [[order for order in orders if _parsed(text, order)] for text in set(texts)]
        self._orders = {fit[0] for fit in fits if len(fit) == 1} or set(orders)

    def read(self, text: str) -> date:
        """Raises ValueError with the fix."""
        fix = "write it as year-month-day, such as 2024-05-31"
        orders = [_DAY_FIRST] if "." in _TIME_OF_DAY.sub("", text) else self._orders
        readings = {_parsed(text, _PLAIN + order + _IN_PART) for order in orders}
        found = sorted(reading for reading in readings if reading)
        if len(found) > 1:
            raise ValueError(f"{text[:40]!r} could be {found[0]} or {found[1]}; {fix}")
        if not found or found[0].year < _FIRST_YEAR:
            raise ValueError(f"{text[:40]!r} is not a date of inspection; {fix}")
        if found[0] > date.today():
            raise ValueError(f"{found[0]} lies in the future; give the day of the inspection")
        return found[0]


def years_after(day: str, years: float) -> date:
    """`day` is in ISO form."""
    return date.fromisoformat(day) + timedelta(days=365.25 * years)
