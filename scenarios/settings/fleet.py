"""The keys under `fleet`, `energy`, `lying`, `charging` and `carriers`: the trucks, and those who own them."""

from typing import Literal

from .about import Condition, key, when
from .conditions import ANY_WAITING, BARGAINING, CHARGING, LEARNING, NO_PRICES, PRICES, WAITING
from .fields import Amount, Positive, PositiveShare, Section, Share

_SOME_MAY_CHARGE = Condition(
    "charging.share", lambda scenario: scenario.charging.share > 0 or scenario.arrivals.kind == "log"
)
_SOME_LIE = when("lying.share")
_CARRIERS_ARE_DRAWN = Condition("carriers.enabled", lambda scenario: scenario.draws_carriers)


class Fleet(Section):
    electric_share: Share = key(
        0.3, "electric share", "%", group="Traffic", needs=WAITING, stated="always", log_column="type"
    )
    """The chance that a truck is an ET, where a file gives no type"""

    fpt_saving: Positive = key(
        0.07,
        "diesel truck's saving",
        "€ a km",
        group="Savings",
        needs=NO_PRICES,
        stated="always",
        log_column="saving",
        in_bills=True,
    )
    """Euros per kilometre in the middle of a platoon"""

    et_saving: Positive = key(
        0.048,
        "electric truck's saving",
        "€ a km",
        group="Savings",
        needs=NO_PRICES,
        stated="always",
        log_column="saving",
        in_bills=True,
    )
    """Likewise, for an ET"""

    saving_spread: float = key(
        0.0, "spread of savings", ge=0, lt=1, group="Savings", stated="if changed", log_column="saving"
    )
    """Each saving is scaled by uniform(1 − spread, 1 + spread)"""

    waiting_cost: Amount = key(24.0, "cost of waiting", "€ an hour", group="Waiting", stated="always", in_bills=True)
    """Euros per hour"""

    max_wait_min: Amount = key(
        30.0, "longest wait", "min", group="Waiting", needs=ANY_WAITING, choice=True, stated="always"
    )
    """The wait limit at a hub"""

    loyal_share: Share = key(0.0, "loyal share", "%", group="Bargaining", stated="if changed")
    """The chance that a truck never walks out of its group"""

    min_gain_eur: Amount = key(0.0, "least gain to walk out for", "€", group="Bargaining", stated="if changed")
    """A truck walks out only to gain more than this"""

    stubborn_share: Share = key(0.0, "stubborn share", "%", group="Bargaining", needs=BARGAINING, stated="if changed")
    """The chance that a truck never concedes"""

    max_delay_share: Amount | None = key(
        None, "longest delay", "% of the drive", group="Waiting", needs=ANY_WAITING, choice=True, stated="if changed"
    )
    """A limit on all of a trip's waiting, as a share of its driving time"""

    equipped_share: Share = key(1.0, "equipped share", "%", group="Traffic", stated="always")
    """The chance that a truck can platoon"""


class Lying(Section):
    share: Share = key(0.0, "share of liars", "%", group="Lying", stated="if changed")
    """The chance that a truck [lies](model.md#declarations)"""

    saving: Positive = key(0.8, "liar's saving", "% of the truth", group="Lying", needs=_SOME_LIE, stated="always")
    """The saving that a liar declares, as a multiple of the true one"""

    waiting_cost: Positive = key(
        1.0, "liar's cost of waiting", "% of the truth", group="Lying", needs=_SOME_LIE, stated="always"
    )
    """Likewise, its cost of waiting"""


class Energy(Section):
    """Savings from consumption and prices. The default prices are those that the paper's savings imply."""

    fpt_litres_per_km: Positive = key(0.4, "diesel truck's consumption", "litres a km", needs=PRICES, stated="always")
    """Any `energy` key makes savings follow from prices, in place of those under `fleet`"""

    et_kwh_per_km: Positive = key(1.34, "electric truck's consumption", "kWh a km", needs=PRICES, stated="always")
    """An ET's consumption"""

    diesel_eur_per_litre: Positive = key(
        1.75, "price of diesel", "€ a litre", group="Savings", needs=PRICES, stated="always"
    )
    """The default prices give the default savings"""

    electricity_eur_per_kwh: Positive = key(
        0.048 / 0.134, "price of electricity", "€ a kWh", group="Savings", needs=PRICES, stated="always"
    )
    """Exactly, 0.048/0.134"""

    saved_share: PositiveShare = key(0.1, "energy saved", "%", needs=PRICES, stated="always")
    """Of the consumption, in the middle"""

    carbon_eur_per_tonne: Amount = key(
        0.0, "price of carbon", "€ a tonne", group="Savings", needs=PRICES, stated="always"
    )
    """On tailpipe CO2"""

    co2_kg_per_litre: Amount = key(2.69, "CO2 of diesel", "kg a litre", needs=PRICES, stated="always")
    """Of diesel"""


class Charging(Section):
    share: Share = key(
        0.0,
        "share of electric trucks that charge",
        "%",
        group="More",
        needs=WAITING,
        stated="if changed",
        log_column="charge_min",
    )
    """The chance that an ET charges"""

    mean_min: Positive = key(45.0, "time at a charger", "min", needs=CHARGING, log_column="charge_min")
    """Its mean time at a charger"""

    distribution: Literal["exponential", "fixed"] = key("exponential", needs=CHARGING, log_column="charge_min")
    """`exponential` or `fixed`"""

    chargers: int = key(4, "chargers", ge=1, le=100_000, group="More", needs=_SOME_MAY_CHARGE, choice=True)
    """At each hub"""


class Carriers(Section):
    enabled: bool = key(False, "carriers learn", group="More")
    """Whether [carriers learn](model.md#carriers-that-come-back)"""

    count: int = key(40, "carriers", ge=2, le=100_000, group="More", needs=_CARRIERS_ARE_DRAWN)
    """How many carriers are drawn, where a log names none"""

    learning_rate: Share = key(0.1, "carriers' learning rate", needs=LEARNING)
    """From 0 to 1"""

    fairness_weight: Amount = key(1.0, "weight of fairness", needs=LEARNING)
    """The weight of a euro short of the Shapley value, where a euro lost weighs 1"""

    scale_eur: Positive = key(4.0, needs=LEARNING)
    """A trip of this worth pulls participation towards 73%"""

    warm_up_hours: Amount = key(0.0, "warm-up", "hours", needs=LEARNING)
    """Left out of the participation figures"""
