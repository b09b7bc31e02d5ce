"""What the report of a run adds on a network."""

from .sections import NETWORK_FIGURES, network_sections

__all__ = ["NETWORK_FIGURES", "network_sections"]
