"""Comparisons of rules, policies and models, and their statistics."""

from .comparison import Comparison
from .running import compare
from .workers import WorkerError

__all__ = ["Comparison", "WorkerError", "compare"]
