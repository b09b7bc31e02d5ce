"""What a model needs on Mesa 3.3 to be quick, to be freed and to be copied."""

from itertools import count
from typing import Any

import mesa

from platoonhub.agents import Truck

_IS_3_3 = mesa.__version__.startswith("3.3.")
_IDS: dict[Any, Any] = getattr(mesa.Agent, "_ids", {})
"""Mesa 3.3 keeps each model's next agent id in this private table, and has no public way to it.

Without the methods below, no model would ever be freed, and a copy would number its trucks from 1 again.
"""


class ListedOnDemand(mesa.Model):  # type: ignore[misc]
    """A model that fills Mesa's sets of agents with trucks only once somebody asks for them, as few runs do.

    Mesa 3.3 keeps those sets by weak references, which is slow: see the benchmark `on_demand`. `agents` and
    `agents_by_type` behave as in any model.
    """

    def __init__(self, **arguments: Any) -> None:
        self._unlisted: dict[mesa.Agent, None] = {}
        self._has_trucks = self._is_asked = False
        super().__init__(**arguments)

    def register_agent(self, agent: mesa.Agent) -> None:
        if self._has_trucks and not self._is_asked and type(agent) is Truck:
            self._unlisted[agent] = None
            return
        self._list_trucks()
        self._has_trucks = self._has_trucks or type(agent) is Truck
        super().register_agent(agent)

    def deregister_agent(self, agent: mesa.Agent) -> None:
        if agent in self._unlisted:
            del self._unlisted[agent]
        else:
            super().deregister_agent(agent)

    def remove_all_agents(self) -> None:
        self._list_trucks()
        super().remove_all_agents()

    @property
    def agents(self) -> Any:
        self._list_trucks(for_good=True)
        return super().agents

    @property
    def agents_by_type(self) -> Any:
        self._list_trucks(for_good=True)
        return super().agents_by_type

    def _list_trucks(self, for_good: bool = False) -> None:
        """Hand Mesa the trucks so far. A set that was given out must stay up to date `for_good`."""
        self._is_asked = self._is_asked or for_good
        for truck in self._unlisted:
            super().register_agent(truck)
        self._unlisted.clear()


class MesaModel(ListedOnDemand if _IS_3_3 else mesa.Model):  # type: ignore[misc]
    """A model that takes its next agent id along when it is copied."""

    def remove_trucks(self, trucks: list[Truck]) -> None:
        """Remove trucks that have left. On Mesa 3.3, a plain truck's `remove` does no more than deregister it."""
        for truck in trucks:
            if _IS_3_3 and type(truck) is Truck:
                self.deregister_agent(truck)
            else:
                truck.remove()

    def release_ids(self) -> None:
        """Let go of the model's entry in Mesa's table."""
        _IDS.pop(self, None)

    def __getstate__(self) -> dict[str, Any]:
        state = dict(self.__dict__)
        if self in _IDS:
            state["_next_id"] = next(_IDS[self])
            _IDS[self] = count(state["_next_id"])
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if "_next_id" in state:
            _IDS[self] = count(self.__dict__.pop("_next_id"))
