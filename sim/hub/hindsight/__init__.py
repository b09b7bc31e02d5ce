"""What a planner who knew every arrival could have done."""

from .optimum import Optimum, hindsight_optimum

__all__ = ["Optimum", "hindsight_optimum"]
