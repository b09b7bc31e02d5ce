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
from .report import Report


class Route(Section):
    distance_km: Positive = Field(default=300.0, title="Distance (km)")
    max_platoon: int = Field(default=15, ge=1, le=MAX_PLATOON, title="Platoon limit (trucks)")
    coupled_share: Annotated[Positive, Field(le=1)] = Field(default=1.0, title="Coupled share of the distance")


class Places(Section):
    """What a truck saves in the lead and in the last place, as shares of its saving in the middle."""

    leader: Share = Field(default=0.0, title="The leader saves (share)")
    tail: Share = Field(default=1.0, title="The last truck saves (share)")

    @field_validator("leader", "tail", mode="before")
    @classmethod
    def _saves_most_in_the_middle(cls, share: Any) -> Any:
        if isinstance(share, int | float) and not 0 <= share <= 1:
            raise ValueError(
                "should be from 0 to 1 (it is a share of the saving in the middle, and above 1 there may be no stable "
                "way to share)"
            )
        return share

    @model_validator(mode="after")
    def _saves_least_in_the_lead(self) -> Self:
        if self.leader > self.tail:
            raise ValueError(
                f"places.leader = {self.leader:g} is above places.tail = {self.tail:g}, but the game holds only where "
                "a truck saves at least as much in the last place as in the lead"
            )
        return self


class Fleet(Section):
    electric_share: Share = Field(default=0.3, title="ET share")
    fpt_saving: Positive = Field(default=0.07, title="FPT saving (€/km)")
    et_saving: Positive = Field(default=0.048, title="ET saving (€/km)")
    saving_spread: float = Field(default=0.0, ge=0, lt=1, title="Spread of savings")
    waiting_cost: Amount = Field(default=24.0, title="Waiting cost (€/hour)")
    max_wait_min: Amount = Field(default=30.0, title="Wait limit (minutes)")
    loyal_share: Share = Field(default=0.0, title="Loyal share")
    min_gain_eur: Amount = Field(default=0.0, title="Threshold to walk out (€)")
    stubborn_share: Share = Field(default=0.0, title="Stubborn share")
    max_delay_share: Amount | None = Field(default=None, title="Trip wait limit (share of driving)")
    equipped_share: Share = Field(default=1.0, title="Equipped share")


class Energy(Section):
    """Savings from consumption and prices. The default prices are those that the paper's savings imply."""

    fpt_litres_per_km: Positive = 0.4
    et_kwh_per_km: Positive = 1.34
    diesel_eur_per_litre: Positive = Field(default=1.75, title="Diesel (€/litre)")
    electricity_eur_per_kwh: Positive = Field(default=0.048 / 0.134, title="Electricity (€/kWh)")
    saved_share: Annotated[Positive, Field(le=1)] = 0.1
    carbon_eur_per_tonne: Amount = Field(default=0.0, title="Carbon price (€/tonne)")
    co2_kg_per_litre: Amount = 2.69


class Release(Section):
    policy: str = Field(default="timetable", title="Release policy")
    every_min: Positive = Field(default=15.0, title="Departure every (minutes)")
    quorum: int = Field(default=7, ge=1, le=MAX_TRUCKS, title="Quorum (trucks)")
    notice_min: Amount = Field(default=60.0, title="Notice (minutes)")
    notice_error_min: Amount = Field(default=0.0, title="Error of the notice (minutes)")
    partners: Literal["any", "own"] = Field(default="any", title="Partners")


class Negotiation(Section):
    rule: str = Field(default="stable-fair", title="Rule")
    xi: Share | None = Field(default=None, title="Leader's share ξ")
    search: Literal["exact", "random"] = Field(default="exact", title="Search for objections")
    tries: int = Field(default=1, ge=0, le=100_000, title="Subgroups drawn")
    rounds: int = Field(default=0, ge=0, le=10_000, title="Rounds of counter-offers")
    round_min: Amount = Field(default=0.0, title="A round takes (minutes)")
    players: Literal["trucks", "carriers"] = Field(default="trucks", title="Players")


class Charging(Section):
    share: Share = Field(default=0.0, title="Share of ETs that charge")
    mean_min: Positive = 45.0
    distribution: Literal["exponential", "fixed"] = "exponential"
    chargers: int = Field(default=4, ge=1, le=100_000, title="Chargers")


class Carriers(Section):
    enabled: bool = Field(default=False, title="Carriers learn")
    count: int = Field(default=40, ge=2, le=100_000, title="Carriers")
    learning_rate: Share = 0.1
    fairness_weight: Amount = 1.0
    scale_eur: Positive = 4.0
    warm_up_hours: Amount = 0.0


class Hindsight(Section):
    enabled: bool = Field(default=False, title="Hindsight optimum")
    time_limit_s: Amount = 60.0


class SideDeals(Section):
    enabled: bool = Field(default=False, title="Measure side deals")
    notable_eur: Amount = Field(default=1.0, title="A notable side deal (€)")
    pooled: bool = Field(default=False, title="Pooled settlement")

    @property
    def are_measured(self) -> bool:
        """Whether a run works out each truck's best side deal, as the pooled settlement needs too."""
        return self.enabled or self.pooled


class Scenario(Section):
    """Checked, unchangeable settings, with an attribute for each key of a scenario file. See `load_scenario`.

    >>> Scenario(hours=8).fleet.waiting_cost
    24.0
    """

    seed: int = Field(default=1, ge=0, lt=2**63, title="Seed")
    hours: float = Field(default=24.0, ge=0, le=1e6, title="Hours")
    model: str = Field(default="hub", title="Model")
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
    places: Places = Places()
    side_deals: SideDeals = SideDeals()
    report: Report = Report()
    own: dict[str, Any] = {}

    @field_validator("own")
    @classmethod
    def _can_be_written(cls, own: dict[str, Any]) -> dict[str, Any]:
        """Refuse values that a run's scenario.toml, or a comparison's saved runs, could not hold."""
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
        policy, on_network = self.release.policy, bool(self.network.roads)
        if policy == "own-plan" and self.release.notice_error_min:
            raise ValueError(
                "release.policy = own-plan needs exact announcements, since trucks meet at the announced minute: set "
                "release.notice_error_min = 0, or choose look-ahead"
            )
        if policy == "own-plan" and on_network and self.network.time_spread:
            raise ValueError(
                "release.policy = own-plan needs exact driving times, since trucks meet at the announced minute: set "
                "network.time_spread = 0, or choose look-ahead"
            )
        if on_network and self.side_deals.are_measured:
            key = "side_deals.pooled" if self.side_deals.pooled else "side_deals.enabled"
            raise ValueError(
                f"{key} cannot be used with network.roads, since waiting for one leg may pay off further on: side "
                "deals are known for one hub only"
            )
        if self.negotiation.players == "carriers" and (self.places.leader, self.places.tail) != (0, 1):
            raise ValueError(
                "negotiation.players = carriers cannot be combined with places.leader or places.tail, since one truck "
                "can speak for its carrier only where the leader saves nothing and all others save in full"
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
        """What an ET and an FPT save in the middle of a platoon, in euros a coupled kilometre, however given."""
        energy = self.energy
        if energy is None:
            return self.fleet.et_saving, self.fleet.fpt_saving
        litre_eur = energy.diesel_eur_per_litre + energy.co2_kg_per_litre * energy.carbon_eur_per_tonne / 1000
        return (
            energy.saved_share * energy.et_kwh_per_km * energy.electricity_eur_per_kwh,
            energy.saved_share * energy.fpt_litres_per_km * litre_eur,
        )
