"""What a truck tells the hub, what it is asked, and what it learns from."""

from typing import Any, NamedTuple


class Declaration(NamedTuple):
    """What a truck says that it saves on its leg in the middle of a platoon, and that an hour of waiting costs it.

    >>> Declaration(saving_eur=16.8, waiting_cost=24).saving_eur
    16.8
    """

    saving_eur: float
    waiting_cost: float


class Proposal(NamedTuple):
    """An agreement to leave together, as the truck that is asked sees it.

    Attributes:
        trucks: Its members, that truck included, in the order of their declared savings.
        departure_min: When the last of them expects to be ready.
        gain_eur: How much more the truck would truly net than as things stand.
        walks_out: Whether it leaves out a partner that the truck has now.

    >>> from platoonhub.agents import Truck
    >>> from platoonhub.sim.hub import HubModel
    >>> class Picky(Truck):
    ...     def accepts(self, proposal):
    ...         return len(proposal.trucks) == 2 and super().accepts(proposal)
    >>> class PickyHub(HubModel):
    ...     truck_class = Picky
    >>> model = PickyHub("agreements", hours=2)
    >>> model.run_model()
    >>> model.summary()["mean_platoon_size"]
    2.0
    """

    trucks: tuple[Any, ...]
    departure_min: float
    gain_eur: float
    walks_out: bool


class LegResult(NamedTuple):
    """What came of a truck's leg, as in its row of trucks.csv. `let_down` is how often its partners left it.

    >>> LegResult(payoff_eur=15.0, net_eur=11.0, shapley_eur=14.0, wait_min=10.0, let_down=0).net_eur
    11.0
    """

    payoff_eur: float
    net_eur: float
    shapley_eur: float
    wait_min: float
    let_down: int
