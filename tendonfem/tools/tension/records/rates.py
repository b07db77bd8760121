"""The rates that a file or the user claims, as opposed to the one that time stamps show."""

from dataclasses import dataclass
from typing import Self

from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records.stamps import RATE_AGREEMENT


class StatedRate(float):
    """A rate in Hz that a file gives under a `name`, for all channels or for one `column`.

    It `is_inferred` if only that name suggests that the number is the sampling rate.
    """

    name = ""
    column: int | None = None
    is_inferred = False

    def under(self, name: str, column: int | None = None, is_inferred: bool = False) -> Self:
        self.name, self.column, self.is_inferred = name, column, is_inferred
        return self


def rates_agree(rate: float, other: float) -> bool:
    return abs(rate / other - 1) <= RATE_AGREEMENT


@dataclass(frozen=True)
class RateClaim:
    """The rate that the user gives, and those that the file states."""

    given: float | None
    stated: list[StatedRate]

    @property
    def rate(self) -> float | None:
        if self.given or not self.stated or not rates_agree(min(self.stated), max(self.stated)):
            return self.given
        return float(f"{self.stated[0]:.9g}")

    @property
    def listed(self) -> str:
        return " and ".join(
            f"{r:.6g} Hz" + f" ({r.name!r})" * bool(r.name) for r in self.stated[:8]
        )

    def missing(self, source: str) -> InputError:
        if self.stated:
            return InputError(f"{source}: the rate could be {self.listed}; choose with --rate")
        return InputError(f"{source}: has no column 'time'; add one, or give --rate in Hz")
