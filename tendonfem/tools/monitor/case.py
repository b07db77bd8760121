"""What `tendonfem monitor` is told about a record of frequencies."""

from datetime import date
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from tendonfem.case.table import FieldError, Table
from tendonfem.tools.monitor.times import DateOrder

TemperatureUnit = Literal["C", "F", "K"]


class MonitorCase(Table):
    title: str = "A tendon's frequencies over time"
    table: str | None = None
    records: str | None = None
    temperatures: str | None = None
    maintenance: tuple[str, ...] = ()
    dates: DateOrder | None = None
    temperature_unit: TemperatureUnit | None = None
    worksheet: str | None = None
    encoding: str | None = None
    length: str | None = None
    mass: str | None = None
    ends: str | None = None
    rate: str | None = None
    column: str | None = None
    case: dict[str, Any] | None = None
    """The tendon whose degradation curve was computed."""

    @field_validator("maintenance", mode="before")
    @classmethod
    def _as_texts(cls, given: Any) -> Any:
        return [str(item) for item in ([given] if isinstance(given, str | date) else given)]

    @field_validator("temperature_unit", mode="before")
    @classmethod
    def _letter_alone(cls, given: Any) -> Any:
        return given.strip("°º ").upper() if isinstance(given, str) else given

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if (self.table is None) == (self.records is None):
            raise FieldError("table", "give either a table of frequencies or --records FOLDER")
        for name in ("length", "mass", "ends", "rate", "column"):
            if self.table is not None and getattr(self, name) is not None:
                raise FieldError(name, "goes with --records, not with a table; remove it")
        return self
