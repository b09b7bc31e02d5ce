"""What makes the hub behave alike on Mesa 3.3 and 3.5 when it is copied or ended."""

from itertools import count
from typing import Any

import mesa

_IDS: dict[Any, Any] = getattr(mesa.Agent, "_ids", {})
"""Mesa 3.3 keeps each model's next agent id here, outside the model, and so keeps the model alive."""


class CopyableModel(mesa.Model):  # type: ignore[misc]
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
