"""The Mesa agents: trucks and their carriers, with their own state and their own decisions."""

from .carrier import Carrier
from .choices import Declaration, LegResult, Proposal
from .truck import Truck

__all__ = ["Carrier", "Declaration", "LegResult", "Proposal", "Truck"]
