"""A running model, with its own copy of the user's code and the sums that the page shows of it."""

import threading
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from platoonhub.agents import Truck
from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.traffic.processes import Process

from ...experiments.running.own_code import Copy, pack_for
from ...hub import Departure, Results
from ...hub.model import build_model
from ...hub.records.summary import WORSE_OFF_EUR
from .story import Member, Story, story_of

_IN_PLACE = threading.RLock()
"""The registries belong to the whole server, so one copy of the user's code runs at a time."""


class UserCode:
    """A private copy of the plugins that these scenarios use, so that their state never passes between runs.

    Code that cannot be copied is shared, and `warning` says so.
    """

    def __init__(self, *scenarios: Scenario) -> None:
        self.warning, self._copy = "", None
        with _IN_PLACE:
            try:
                packed = next(filter(None, pack_for(list(scenarios))), None)
                if packed:
                    self._copy = Copy(packed, scenarios[0].seed)
            except ScenarioError as error:
                self.warning = f"If your plugin keeps state, these figures differ from a run's, since {error}"

    @contextmanager
    def in_place(self) -> Iterator[None]:
        """Use this copy within the block."""
        if self._copy is None:
            yield
            return
        with _IN_PLACE, self._copy.in_place():
            yield


class Tally:
    """A model, with the sums that its own totals lack. They grow as groups depart, so redraws stay quick.

    `worse_off` counts the trucks that have left their last hub with less than driving alone would have given.
    """

    def __init__(self, scenario: Scenario, arrivals: Process) -> None:
        self.code = UserCode(scenario)
        with self.code.in_place():
            self.model = build_model(scenario, arrivals)
        self.model.on_departure(self._note_departure)
        self.litres_saved = 0.0
        self.worse_off = 0
        self._trips_net_eur: dict[int, float] = defaultdict(float)
        self._sums: dict[tuple[str, str], float] = defaultdict(float)
        self._counts: Counter[tuple[str, str]] = Counter()

    def advance_to(self, minute: float) -> None:
        """Run the model up to this minute."""
        with self.code.in_place():
            self.model.advance_to(minute)

    def step(self, times: int = 1) -> None:
        """Run the model through this many instants of departure."""
        with self.code.in_place():
            for _ in range(times):
                self.model.step()

    def results(self) -> Results:
        """Return the model's tables and summary."""
        with self.code.in_place():
            return self.model.results()

    def mean(self, truck_type: str, figure: str) -> float | None:
        """Return a type's mean "payoff_eur" or "shapley_eur" in negotiations, or its share that "took_part"."""
        count = self._counts[truck_type, figure]
        return self._sums[truck_type, figure] / count if count else None

    def _note_departure(self, departure: Departure) -> None:
        story = story_of(departure)
        for truck, member in zip(departure.trucks, story.members, strict=True):
            if truck.leg == 1:
                self._add_to_mean(member.type, "took_part", story.took_part)
            if departure.negotiation:
                self._add_to_mean(member.type, "payoff_eur", member.payoff_eur)
                self._add_to_mean(member.type, "shapley_eur", member.shapley_eur)
            self._add_leg(truck, member)
        self._remember_story(story, departure)

    def _add_to_mean(self, truck_type: str, figure: str, amount: float) -> None:
        self._sums[truck_type, figure] += amount
        self._counts[truck_type, figure] += 1

    def _add_leg(self, truck: Truck, member: Member) -> None:
        self._trips_net_eur[truck.number] += member.net_eur
        if truck.leg == len(truck.route) and self._trips_net_eur.pop(truck.number) < WORSE_OFF_EUR:
            self.worse_off += 1
        if member.type == "FPT" and member.saved_eur:
            settings = self.model.settings
            energy = settings.energy_as_used
            coupled_km = settings.route.coupled_share * truck.distance_km
            litres = energy.saved_share * coupled_km * energy.fpt_litres_per_km * self.model.traffic.load[truck.number]
            self.litres_saved += litres * member.saved_eur / truck.saving_eur

    def _remember_story(self, story: Story, departure: Departure) -> None:
        """Keep what the page will tell of this group. A plain tally keeps nothing."""
