"""Every scenario key, with its default and its range."""

import json
from typing import Annotated, Any, Literal, Self

import tomli_w
from pydantic import Field, field_validator, model_validator

from ..limits import MAX_PLATOON, MAX_TRUCKS
from .arrivals import Arrivals
from .compare import Compare
from .fields import Amount, Positive, Section, Share
from .network import Network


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
    stubborn_share: Share = 0.0
    max_delay_share: Amount | None = None


class Energy(Section):
    """Savings from consumption and prices. The default prices are those that the paper's savings imply."""

    fpt_litres_per_km: Positive = 0.4
    et_kwh_per_km: Positive = 1.34
    diesel_eur_per_litre: Positive = 1.75
    electricity_eur_per_kwh: Positive = 0.048 / 0.134
    saved_share: Annotated[Positive, Field(le=1)] = 0.1
    carbon_eur_per_tonne: Amount = 0.0
    co2_kg_per_litre: Amount = 2.69


class Release(Section):
    policy: str = "timetable"
    every_min: Positive = 15.0
    quorum: int = Field(default=7, ge=1, le=MAX_TRUCKS)
    notice_min: Amount = 60.0
    notice_error_min: Amount = 0.0


class Negotiation(Section):
    rule: str = "stable-fair"
    xi: Share | None = None
    search: Literal["exact", "random"] = "exact"
    tries: int = Field(default=1, ge=0, le=100_000)
    rounds: int = Field(default=0, ge=0, le=10_000)
    round_min: Amount = 0.0
    players: Literal["trucks", "carriers"] = "trucks"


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


class Scenario(Section):
    """Checked, unchangeable settings, with an attribute for each key of a scenario file. See `load_scenario`."""

    seed: int = Field(default=1, ge=0, lt=2**63)
    hours: float = Field(default=24.0, ge=0, le=1e6)
    model: str = "hub"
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
    network: Network = Network()
    own: dict[str, Any] = {}

    @field_validator("own")
    @classmethod
    def _can_be_written(cls, own: dict[str, Any]) -> dict[str, Any]:
        """A run's scenario.toml, and a comparison's saved runs, must hold them."""
        for name, value in own.items():
            try:
                json.dumps(value, allow_nan=False)
                tomli_w.dumps({name: value})
            except (TypeError, ValueError):
                raise ValueError(f"own.{name} must be a number, text, true, false or a list of those") from None
        return own

    @model_validator(mode="after")
    def _gives_savings_once(self) -> Self:
        direct = sorted(self.fleet.model_fields_set & {"fpt_saving", "et_saving"})
        if direct and self.energy is not None:
            raise ValueError(
                f"savings are given twice, as fleet.{' and fleet.'.join(direct)} and by [energy]: remove one of the two"
            )
        return self

    @model_validator(mode="after")
    def _has_features_that_combine(self) -> Self:
        if self.hindsight.enabled and self.fleet.max_delay_share is not None:
            raise ValueError(
                "hindsight.enabled cannot be combined with fleet.max_delay_share, since the planner keeps one wait "
                "limit for all trucks: use fleet.max_wait_min"
            )
        return self

    @property
    def draws_carriers(self) -> bool:
        """Whether trucks get a carrier where their file names none."""
        return self.carriers.enabled or self.negotiation.players == "carriers"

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
