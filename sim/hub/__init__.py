"""The hub: a Mesa model in which trucks wait, negotiate and depart."""

from .model import HubModel
from .pool import Pool
from .release import policy_names, register_policy
from .results import Results

__all__ = ["HubModel", "Pool", "Results", "policy_names", "register_policy"]
