"""The hub: a Mesa model in which trucks wait, negotiate and depart."""

from .model import HubModel
from .records.results import Results
from .release.policies import policy_names, register_policy
from .release.pool import Pool

__all__ = ["HubModel", "Pool", "Results", "policy_names", "register_policy"]
