"""Comparisons of rules, policies and models, and their statistics."""

from .advising import advise
from .comparison import Comparison
from .running.runs import compare
from .running.workers import WorkerError

__all__ = ["Comparison", "WorkerError", "advise", "compare"]
