"""Every scenario key, with its default and its range."""

from collections.abc import Iterator, Mapping
from datetime import date, time
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from ..limits import MAX_PLATOON, MAX_TRUCKS

FILE_KINDS = ("log", "counts", "profile")
HOURS_IN_A_CYCLE = (24, 168)


def _not_vanishing(number: float) -> float:
    if number < 1e-9:
        raise ValueError("should be at least 1e-9")
    return number


def _as_text(given: object) -> object:
    """TOML reads 8 and 2024-03-04 as a number and a date, where a file has only text."""
    if isinstance(given, date | time):
        return given.isoformat()
    return str(given) if isinstance(given, int | float) else given


Amount = Annotated[float, Field(ge=0, le=1e9)]
Positive = Annotated[float, Field(gt=0, le=1e9), AfterValidator(_not_vanishing)]
Share = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=0, le=MAX_TRUCKS)]
Text = Annotated[str, BeforeValidator(_as_text)]
Texts = Annotated[list[Text], BeforeValidator(lambda given: given if isinstance(given, list) else [given])]
TruckType = Annotated[Literal["FPT", "ET"], BeforeValidator(lambda given: str(given).upper())]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class Route(Section):
    distance_km: Positive = 300.0
    max_platoon: int = Field(default=15, ge=1, le=MAX_PLATOON)


class Fleet(Section):
    electric_share: Share = 0.3
    fpt_saving: Positive = 0.07
    et_saving: Positive = 0.048
    saving_spread: float = Field(default=0.0, ge=0, lt=1)
    waiting_cost: Amount = 24.0
    max_wait_min: Amount = 30.0
    loyal_share: Share = 0.0
    min_gain_eur: Amount = 0.0


class Energy(Section):
    """Savings from consumption and prices. The default prices are those that the paper's savings imply."""

    fpt_litres_per_km: Positive = 0.4
    et_kwh_per_km: Positive = 1.34
    diesel_eur_per_litre: Positive = 1.75
    electricity_eur_per_kwh: Positive = 0.048 / 0.134
    saved_share: Annotated[Positive, Field(le=1)] = 0.1
    carbon_eur_per_tonne: Amount = 0.0
    co2_kg_per_litre: Amount = 2.69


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


class Arrivals(Section):
    kind: Literal["poisson", "batch", "log", "counts", "profile"] = "poisson"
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


class Release(Section):
    policy: str = "timetable"
    every_min: Positive = 15.0
    quorum: int = Field(default=7, ge=1, le=MAX_TRUCKS)


class Negotiation(Section):
    rule: str = "stable-fair"
    xi: Share | None = None
    search: Literal["exact", "random"] = "exact"
    tries: int = Field(default=1, ge=0, le=100_000)


class Charging(Section):
    share: Share = 0.0
    mean_min: Positive = 45.0
    distribution: Literal["exponential", "fixed"] = "exponential"
    chargers: int = Field(default=4, ge=1, le=100_000)


class Carriers(Section):
    enabled: bool = False
    count: int = Field(default=40, ge=2, le=100_000)
    learning_rate: Share = 0.1
    fairness_weight: Amount = 1.0
    scale_eur: Positive = 4.0
    warm_up_hours: Amount = 0.0


class Hindsight(Section):
    enabled: bool = False
    time_limit_s: Amount = 60.0


def dotted(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The values of nested tables, each under its dotted key."""
    for key, value in table.items():
        if isinstance(value, Mapping) and value:
            yield from dotted(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


class Compare(Section):
    replications: int = Field(default=20, ge=1)
    vary: dict[str, Any] = {}

    @field_validator("vary")
    @classmethod
    def _by_dotted_key(cls, vary: dict[str, Any]) -> dict[str, Any]:
        return dict(dotted(vary))


class Scenario(Section):
    """Checked, unchangeable settings, with an attribute for each key of a scenario file. See `load_scenario`."""

    seed: int = Field(default=1, ge=0, lt=2**63)
    hours: float = Field(default=24.0, ge=0, le=1e6)
    route: Route = Route()
    fleet: Fleet = Fleet()
    energy: Energy | None = None
    arrivals: Arrivals = Arrivals()
    release: Release = Release()
    negotiation: Negotiation = Negotiation()
    charging: Charging = Charging()
    carriers: Carriers = Carriers()
    hindsight: Hindsight = Hindsight()
    compare: Compare = Compare()

    @model_validator(mode="after")
    def _gives_savings_once(self) -> Self:
        direct = sorted(self.fleet.model_fields_set & {"fpt_saving", "et_saving"})
        if direct and self.energy is not None:
            raise ValueError(
                f"savings are given twice, as fleet.{' and fleet.'.join(direct)} and by [energy]: remove one of the two"
            )
        return self

    @property
    def energy_as_used(self) -> Energy:
        """Where savings are given in euros, litres, kWh and CO2 still follow from the paper's consumption."""
        return self.energy or Energy()

    @property
    def savings_per_km(self) -> tuple[float, float]:
        """What an ET and an FPT save as followers, in euros a kilometre, in whichever form they were given."""
        energy = self.energy
        if energy is None:
            return self.fleet.et_saving, self.fleet.fpt_saving
        litre_eur = energy.diesel_eur_per_litre + energy.co2_kg_per_litre * energy.carbon_eur_per_tonne / 1000
        return (
            energy.saved_share * energy.et_kwh_per_km * energy.electricity_eur_per_kwh,
            energy.saved_share * energy.fpt_litres_per_km * litre_eur,
        )
