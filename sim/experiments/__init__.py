"""Comparisons of policies, their statistics, and the paper's numerical section."""

from .comparison import Comparison, compare
from .workers import WorkerError

__all__ = ["Comparison", "WorkerError", "compare"]
