"""The keys under `route` and `places`: what a platoon drives, and who saves how much in it."""

from typing import Any, Self

from pydantic import field_validator, model_validator

from ..limits import MAX_PLATOON
from .about import key
from .conditions import ONE_HUB
from .fields import Positive, PositiveShare, Section, Share


class Route(Section):
    distance_km: Positive = key(
        300.0, "distance together", "km", group="Platoons", needs=ONE_HUB, stated="always", log_column="distance_km"
    )
    """A trip's length, where a log gives none"""

    max_platoon: int = key(
        15, "largest platoon", "trucks", ge=1, le=MAX_PLATOON, group="Platoons", choice=True, stated="always"
    )
    """Trucks in a platoon"""

    coupled_share: PositiveShare = key(
        1.0, "share of the distance in formation", "%", group="Platoons", stated="always"
    )
    """The share of the distance on which a platoon drives in close formation"""


class Places(Section):
    """What a truck saves in the lead and in the last place, as shares of its saving in the middle."""

    leader: Share = key(0.0, "leader's saving", "% of the middle's", group="Platoons", stated="always")
    """What a truck [saves in the lead](model.md#savings-by-place), as a share of its saving in the middle"""

    tail: Share = key(1.0, "last truck's saving", "% of the middle's", group="Platoons", stated="always")
    """Likewise in the last place, and no less"""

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
