"""What makes the hub behave alike on Mesa 3.3 and 3.5 when it removes trucks, is copied or ends."""

from itertools import count
from typing import Any

import mesa

from platoonhub.agents import Truck

_IS_3_3 = mesa.__version__.startswith("3.3.")
_IDS: dict[Any, Any] = getattr(mesa.Agent, "_ids", {})
"""Mesa 3.3 keeps each model's next agent id here, outside the model, and so keeps the model alive."""


class MesaModel(mesa.Model):  # type: ignore[misc]
    if _IS_3_3:
        # Mesa 3.3 formats a debug message for every agent, even where nobody reads it: a tenth of a run's time.

        def register_agent(self, agent: mesa.Agent) -> None:
            of_its_type = self._agents_by_type.get(type(agent))
            if of_its_type is None:
                super().register_agent(agent)
            else:
                self._agents[agent] = of_its_type._agents[agent] = self._all_agents._agents[agent] = None

        def deregister_agent(self, agent: mesa.Agent) -> None:
            del self._agents[agent], self._agents_by_type[type(agent)]._agents[agent], self._all_agents._agents[agent]

    def remove_trucks(self, trucks: list[Truck]) -> None:
        for truck in trucks:
            if type(truck) is Truck and _IS_3_3:  # There, that is all that `remove` does.
                self.deregister_agent(truck)
            else:
                truck.remove()

    def release_ids(self) -> None:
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
