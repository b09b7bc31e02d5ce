"""Side deals across platoons, and the pooled settlement that leaves least to gain by them.

docs/side-deals.md derives both.
"""

from .measure import SUMMARY_KEYS, SideDeals, check_size, measure_side_deals
from .progress import reporting_progress

__all__ = ["SUMMARY_KEYS", "SideDeals", "check_size", "measure_side_deals", "reporting_progress"]
