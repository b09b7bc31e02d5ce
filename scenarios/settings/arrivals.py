"""The keys under `arrivals`: where the trucks come from, and how their file is read."""

from typing import Literal, Self

from pydantic import field_validator, model_validator

from .fields import Amount, Count, Positive, Section, Text, Texts, TruckType

FILE_KINDS = ("log", "counts", "profile", "flows")
HOURS_IN_A_CYCLE = (24, 168)


class Columns(Section):
    """A file's header for each thing read. None looks for the usual names; "" reads no such column."""

    time: Text | None = None
    date: Text | None = None
    truck: Text | None = None
    type: Text | None = None
    destination: Text | None = None
    distance_km: Text | None = None
    saving: Text | None = None
    carrier: Text | None = None
    charge_min: Text | None = None
    count: Text | None = None
    weight: Text | None = None
    origin: Text | None = None
    route: Text | None = None
    platoon: Text | None = None
    role: Text | None = None


class Arrivals(Section):
    kind: Literal["poisson", "batch", "log", "counts", "profile", "flows"] = "poisson"
    per_hour: Amount = 30.0
    et: Count = 2
    fpt: Count = 3
    rounds: Count = 1
    interval_min: Positive | None = None
    weights: list[Amount] | None = None
    start: Text | None = None
    end: Text | None = None
    file: Text | None = None
    sheet: Text | None = None
    encoding: Text | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    time_unit: Literal["seconds", "minutes", "hours", "hhmm", "unix", "excel"] | None = None
    skip_bad_rows: bool = False
    resample: bool = False
    columns: Columns = Columns()
    where: dict[str, Texts] = {}
    types: dict[str, TruckType] = {}

    @field_validator("weights")
    @classmethod
    def _covers_a_day_or_a_week(cls, weights: list[float] | None) -> list[float] | None:
        if weights is not None and (len(weights) not in HOURS_IN_A_CYCLE or not any(weights)):
            raise ValueError("should be 24 or 168 numbers, one for each hour of a day or a week, and not all 0")
        return weights

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str | None) -> str | None:
        try:
            "text".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError("should name a text encoding, such as utf-8 or cp1252") from None
        return name

    @model_validator(mode="after")
    def _has_its_file(self) -> Self:
        if self.kind in FILE_KINDS and not self.file and not (self.kind == "profile" and self.weights):
            other = ", or list arrivals.weights" if self.kind == "profile" else ""
            raise ValueError(f"the kind '{self.kind}' reads a file: give --arrivals or arrivals.file{other}")
        return self

    @property
    def reads_file(self) -> bool:
        return self.kind in FILE_KINDS and bool(self.file)
