"""The keys under `hindsight` and `side_deals`: what is worked out after a run."""

from .about import Condition, key, when
from .fields import Amount, Section

_MEASURED = Condition("side_deals.enabled", lambda scenario: scenario.side_deals.are_measured)


class Hindsight(Section):
    enabled: bool = key(False, "hindsight optimum", group="After the run")
    """Whether to find the [hindsight optimum](model.md#the-hindsight-optimum). For one hub only"""

    time_limit_s: Amount = key(60.0, "solver's time limit", "s", needs=when("hindsight.enabled"))
    """For the solver, in each run"""


class SideDeals(Section):
    enabled: bool = key(False, "side deals measured", group="After the run")
    """Whether to work out each truck's best [side deal](side-deals.md) after the run. For one hub only"""

    notable_eur: Amount = key(1.0, "notable side deal", "€", group="After the run", needs=_MEASURED)
    """A truck is tempted by a side deal that gains it more than this"""

    pooled: bool = key(False, "pooled settlement", group="After the run")
    """Whether to work out the side deals and the [pooled settlement](side-deals.md#the-pooled-settlement)"""

    @property
    def are_measured(self) -> bool:
        """Whether a run works out each truck's best side deal, as the pooled settlement needs too."""
        return self.enabled or self.pooled
