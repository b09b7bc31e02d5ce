"""The keys under `arrivals`: where the trucks come from, and how their file is read."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, StrictBool, field_validator, model_validator

from .about import key, when
from .conditions import A_FILE, BATCHES, GENERATED
from .fields import Amount, Count, Positive, Section, Text, TruckType

FILE_KINDS = ("log", "counts", "profile", "flows")
HOURS_IN_A_CYCLE = (24, 168)


def _values(given: object) -> object:
    """Refuse what is neither a value nor a list of them. A union's own error would name each of its arms."""
    if isinstance(given, dict) or (isinstance(given, list) and any(isinstance(item, dict | list) for item in given)):
        raise ValueError("should be a value or a list of values")
    return given


def _filter(given: object) -> object:
    if not isinstance(given, dict):
        return _values(given if isinstance(given, list) else [given])
    numbers = all(type(bound) in (int, float) and abs(bound) < 1e15 for bound in given.values())
    if not (given and numbers and set(given) <= {"min", "max"} and given.get("min", -1e15) <= given.get("max", 1e15)):
        raise ValueError("should be a range such as {min = 8, max = 25}, where one end may be absent")
    return given


Headers = Annotated[Text | list[Text], BeforeValidator(_values)]
Filter = Annotated[list[Text] | dict[str, float], BeforeValidator(_filter)]


def _seen(given: object) -> object:
    """Return true, false or a list of headers, of which one may stand alone."""
    return given if isinstance(given, bool | list) and _values(given) is given else [_values(given)]


Ignored = Annotated[StrictBool | list[Text], BeforeValidator(_seen)]


class Columns(Section):
    """A file's header for each thing read. None looks for the usual names; "" reads no such column.

    Several headers of a time or a date are joined, and several of a count are added up.
    """

    time: Headers | None = None
    date: Headers | None = None
    truck: Text | None = None
    type: Text | None = None
    destination: Text | None = None
    distance_km: Text | None = None
    saving: Text | None = None
    carrier: Text | None = None
    charge_min: Text | None = None
    count: Headers | None = None
    """In counts; a list is added up. It makes the kind `counts`, unless one is given"""

    weight: Text | None = None
    origin: Text | None = None
    route: Text | None = None
    platoon: Text | None = key(None, read_by="settle")
    role: Text | None = key(None, read_by="settle")
    vehicle_class: Text | None = None
    """The column that tells trucks from cars, which is doubted until `where` filters it; `""` if all are trucks"""

    place: Text | None = key(None, read_by="settle")
    saving_eur: Text | None = key(None, read_by="settle")
    wait_min: Text | None = key(None, read_by="settle")
    waiting_cost_eur: Text | None = key(None, read_by="settle")


class Arrivals(Section):
    """Where the trucks come from, and how their file is read."""

    kind: Literal["poisson", "batch", "log", "counts", "profile", "flows"] = "poisson"
    """`poisson`, `batch`, `log`, `counts`, `profile` or `flows`"""

    per_hour: Amount = key(
        30.0, "traffic", "trucks an hour", group="Traffic", needs=GENERATED, stated="always", phrase="{}"
    )
    """The Poisson rate, a profile's mean, or all of the flows' trips"""

    et: Count = key(2, "ETs in a round", group="Traffic", needs=BATCHES)
    """ETs in a batch"""

    fpt: Count = key(3, "FPTs in a round", group="Traffic", needs=BATCHES)
    """FPTs in a batch"""

    rounds: Count = key(1, "batches", needs=BATCHES)
    """The number of batches"""

    interval_min: Positive | None = key(
        None, "interval", "min", needs=when("arrivals.kind", "batch", "log", "counts", "profile")
    )
    """The time between batches, by default 60, or the length of a count's interval, by default as the file shows"""

    weights: list[Amount] | None = key(None, needs=when("arrivals.kind", "profile"))
    """A profile's 24 or 168 weights"""

    start: Text | None = None
    """The start of the [period](data.md#a-period). Not for batches"""

    end: Text | None = None
    """Its end. Without one, generated arrivals last for `hours`"""

    file: Text | None = key(None, "traffic file", in_bills=True)
    """Relative to the scenario file; after `--set`, to the working folder. scenario.toml holds a name that is not
    UTF-8 as a `file://` URI"""

    sheet: Text | None = key(None, needs=A_FILE, in_bills=True)
    """A workbook's sheet, by name or by number from 1"""

    encoding: Text | None = key(None, needs=A_FILE, in_bills=True)
    """Such as `cp1250`, for a text file without a byte-order mark"""

    decimal: Literal[".", ","] | None = key(None, needs=A_FILE, in_bills=True)
    """`.` or `,`"""

    date_order: Literal["dmy", "mdy", "ymd"] | None = key(None, needs=A_FILE, in_bills=True)
    """`dmy`, `mdy`, or `ymd` for years of two digits"""

    time_unit: Literal["seconds", "minutes", "hours", "hhmm", "unix", "excel"] | None = key(
        None, needs=A_FILE, in_bills=True
    )
    """Of bare numbers: `seconds`, `minutes`, `hours`, `hhmm` (0605 or 6.05), `unix` (seconds) or `excel` (days)"""

    time_format: Text | None = key(None, needs=A_FILE, in_bills=True)
    """How the time or the date is spelled, as for `strptime`: `"%y %j %H %M %S"`"""

    time_suffix: Literal["offset", "end"] | None = key(None, needs=A_FILE, in_bills=True)
    """What the `-07:00` of `06:00-07:00` is: `offset` or `end`. By default, as the column shows"""

    time_marks: Literal["start", "end"] | None = key(None, needs=A_FILE)
    """Whether a count's time is the `start` or the `end` of its interval. The start, unless the file shows otherwise"""

    count_unit: Literal["per_interval", "per_hour"] | None = key(None, needs=A_FILE)
    """`per_interval`, or `per_hour` for a rate. By default, as the header says"""

    zero_counts: Literal["missing", "quiet"] | None = key(None, needs=A_FILE)
    """Whether hours of zeros that are busy on other days are `missing` or `quiet`. By default, a doubt"""

    flow_period: Literal["hour", "day", "year"] | None = key(None, needs=when("arrivals.kind", "flows"))
    """`hour`, `day` or `year`: the weights of flows are trips in that time, and set the rate"""

    length_unit: Literal["km", "m", "mi", "ft"] | None = key(None, needs=A_FILE, in_bills=True)
    """`km`, `m`, `mi` or `ft`, for a column of distances. It overrules a header, but not a cell's own unit"""

    repeated_rows: Literal["keep", "drop"] | None = key(None, needs=A_FILE, in_bills=True)
    """`drop` or `keep` rows that repeat another. Unset, they are kept, with a doubt"""

    solo_ids: Annotated[list[Text], BeforeValidator(_filter)] | None = key(None, read_by="settle")
    """For `settle`: more platoon ids that mean no platoon, as `["0"]`; `[]` if none does"""

    ignore: Ignored = key(False, needs=A_FILE, in_bills=True)
    """Unread columns that you have seen, which settles their doubt: a list, or `true` for all"""

    skip_bad_rows: bool = key(False, needs=A_FILE, in_bills=True)
    """Leave out rows with a value that cannot be read"""

    resample: bool = False
    """Each seed [draws the file's days](comparing.md#resampling) with replacement, and shifts them by up to an hour"""

    resample_days: int | None = key(None, ge=1, needs=when("arrivals.resample"))
    """How many days each seed draws. By default as many as the file has; `advise` lowers it for a long file"""

    columns: Columns = key(Columns(), needs=A_FILE, in_bills=True)
    """The header of that column in a [traffic file](data.md) or for [`settle`](settlement.md); `""` for none. A time
    or a date may have a list of headers to join"""

    where: dict[str, Filter] = key({}, needs=A_FILE, in_bills=True)
    """Keeps rows by their values, `where.Class = [8, 9]`, or by a range that includes its ends,
    `where.Length = {min = 8, max = 25}`. Either end may be absent"""

    types: dict[str, TruckType] = key({}, needs=A_FILE, in_bills=True)
    """Maps a word of the file to `"FPT"` or `"ET"`: `types.LNG = "FPT"`"""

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

    @field_validator("time_format")
    @classmethod
    def _is_a_format(cls, spelling: str | None) -> str | None:
        codes = re.findall("%(.?)", (spelling or "").replace("%%", ""))
        if spelling and not (codes and set(codes) <= set("aAbBdfHIjmMpSyYz") and len(set(codes)) == len(codes)):
            raise ValueError("should have codes of strptime, each once, as in '%d.%m.%Y %H:%M' or '%y %j %H %M %S'")
        if set(codes) & set("aAbBmyY") and not set(codes) & set("dj"):
            raise ValueError("should have the day too, as %d or %j; weekdays are read without a format")
        return spelling

    @model_validator(mode="before")
    @classmethod
    def _a_count_column_means_counts(cls, given: Any) -> Any:
        columns = given.get("columns") if isinstance(given, dict) and given.get("file") else None
        return {"kind": "counts"} | given if isinstance(columns, dict) and columns.get("count") else given

    @model_validator(mode="after")
    def _has_its_file(self) -> Self:
        if self.kind in FILE_KINDS and not self.file and not (self.kind == "profile" and self.weights):
            other = ", or list arrivals.weights" if self.kind == "profile" else ""
            raise ValueError(f"the kind '{self.kind}' reads a file: give --arrivals or arrivals.file{other}")
        return self

    @property
    def reads_file(self) -> bool:
        return self.kind in FILE_KINDS and bool(self.file)
