"""The hub: a Mesa model in which trucks wait, negotiate and depart."""

from .departures import Departure
from .model import HubModel
from .records.metrics import register_metric
from .records.results import Results
from .registries import register_model
from .release.policies import policy_names, register_policy
from .release.pool import Pool

__all__ = [
    "Departure",
    "HubModel",
    "Pool",
    "Results",
    "policy_names",
    "register_metric",
    "register_model",
    "register_policy",
]
