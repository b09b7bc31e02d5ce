"""What a model needs on Mesa 3.3 to be freed and copied."""

from itertools import count
from typing import Any

import mesa

_IDS: dict[Any, Any] = getattr(mesa.Agent, "_ids", {})
"""Mesa 3.3 keeps each model's next agent id in this private table, and has no public way to it.

Without the methods below, no model would ever be freed, and a copy would number its trucks from 1 again.
"""


class MesaModel(mesa.Model):  # type: ignore[misc]
    """A model that takes its next agent id along when it is copied."""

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
