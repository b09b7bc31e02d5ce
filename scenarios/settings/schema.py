"""A scenario: its sections of keys, and the settings that cannot go together. See `about.py` for a key's field."""

import json
from typing import Any, Self

import tomli_w
from pydantic import field_validator, model_validator

from .about import TOP, key
from .arrivals import Arrivals
from .compare import Compare
from .conditions import GENERATED
from .fields import Section
from .fleet import Carriers, Charging, Energy, Fleet, Lying
from .hub import Negotiation, Release
from .measures import Hindsight, SideDeals
from .network import Network
from .report import Report
from .route import Places, Route


class Scenario(Section):
    """Checked, unchangeable settings, with an attribute for each key of a scenario file. See `load_scenario`.

    >>> Scenario(hours=8).fleet.waiting_cost
    24.0
    """

    seed: int = key(1, "seed", ge=0, lt=2**63, group="Traffic")
    """Fixes everything that is drawn"""

    hours: float = key(24.0, "period", "hours", ge=0, le=1e6, group="Traffic", needs=GENERATED)
    """How long Poisson arrivals and flows last. For a profile, by default its own day or week"""

    model: str = key("hub", "model", group=TOP, choice=True)
    """Or [your own](extending.md#a-model)"""

    route: Route = key(Route(), in_bills=True)
    fleet: Fleet = Fleet()
    energy: Energy | None = key(None, "savings from prices", group="Savings", in_bills=True)
    arrivals: Arrivals = Arrivals()
    release: Release = Release()
    negotiation: Negotiation = Negotiation()
    charging: Charging = Charging()
    carriers: Carriers = Carriers()
    hindsight: Hindsight = Hindsight()
    compare: Compare = Compare()
    network: Network = Network()
    places: Places = key(Places(), in_bills=True)
    side_deals: SideDeals = SideDeals()
    report: Report = Report()
    lying: Lying = Lying()
    own: dict[str, Any] = key({}, in_bills=True)
    """[Your own keys](extending.md#keys-of-your-own), as `own.NAME`"""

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
            asked = "side_deals.pooled" if self.side_deals.pooled else "side_deals.enabled"
            raise ValueError(
                f"{asked} cannot be used with network.roads, since waiting for one leg may pay off further on: side "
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
